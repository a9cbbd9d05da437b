//! The commands that run the program forwards.

use std::collections::VecDeque;

use tandem_functional::{Event, Pause, Search};
use tandem_shared::effects::Executed;

use super::goal::Goal;
use super::session::{Calls, Session, Stride};
use super::stops::Hit;
use crate::failure::{Failure, Result};
use crate::interrupt;

/// A long step shows only its last so many instructions.
const MOST_SHOWN: usize = 12;

/// `Err` if the run has stopped short of where a command was taking it.
pub(super) type Moved = Result<(), Pause<Hit>>;

impl Session {
    fn check_not_ended(&self) -> Result {
        match self.timeline.ending() {
            Some(_) => Err(Failure::with_help(
                "the program cannot go on from here",
                "`back` goes back, and `run` starts again",
            )),
            None => Ok(()),
        }
    }

    pub(super) fn step(&mut self, stride: Stride, calls: Calls, count: u64) -> Result {
        self.check_not_ended()?;
        let mut last = VecDeque::new();
        self.stops.begin(&self.timeline.now());
        let moved = (0..count).try_for_each(|_| self.stride(stride, calls, &mut last));
        // A compiled line's registers mean little to whoever wrote it.
        if stride == Stride::Instruction || !self.info.program().is_compiled() {
            let mut listing = self.listing();
            self.show(&last.iter().map(|executed| listing.executed(executed)).collect::<String>())?;
        }
        self.report(moved.err())
    }

    /// Makes one step, and keeps the `last` instructions that it has not passed over.
    fn stride(&mut self, stride: Stride, calls: Calls, last: &mut VecDeque<Executed>) -> Moved {
        let (line, depth) = (self.line_of(self.timeline.now().pc), self.timeline.now().depth);
        loop {
            let pc = self.timeline.now().pc;
            self.one_instruction(last)?;
            let now = self.timeline.now();
            let has_no_source = stride == Stride::Line && line.is_some() && self.line_of(now.pc).is_none();
            if now.depth > depth && (calls == Calls::Pass || has_no_source) {
                self.run_to_return()?;
            }

            let now = self.timeline.now();
            // A line of assembly that branches to itself begins anew, but a loop of C may be all on one line.
            let has_looped = now.pc <= pc && !self.info.program().is_compiled();
            let is_within_line = line.is_some() && self.line_of(now.pc) == line && now.depth == depth && !has_looped;
            if stride == Stride::Instruction || !is_within_line {
                return Ok(());
            }
        }
    }

    fn one_instruction(&mut self, last: &mut VecDeque<Executed>) -> Moved {
        if interrupt::was_pressed() {
            return Err(Pause::Interrupted);
        }
        let Some(executed) = self.timeline.step() else {
            return Err(if self.timeline.ending().is_some() { Pause::NoFurther } else { Pause::Interrupted });
        };
        if last.len() == MOST_SHOWN {
            last.pop_front();
        }
        last.push_back(executed);

        let (now, has_ended) = (self.timeline.now(), self.timeline.ending().is_some());
        match self.stops.judge(Event::Write, &now) {
            Some(hit) => Err(Pause::Hit(hit)),
            None if has_ended => Err(Pause::NoFurther),
            None => self.stops.judge(Event::Arrival, &now).map_or(Ok(()), |hit| Err(Pause::Hit(hit))),
        }
    }

    fn run_to_return(&mut self) -> Moved {
        self.run_to(Goal::end_of_call(&self.timeline.now(), &self.timeline.backtrace(), &self.info))
    }

    fn run_to(&mut self, goal: Option<Goal>) -> Moved {
        self.stops.goal = goal;
        let pause = self.timeline.run_forward(&mut self.stops);
        self.stops.goal = None;
        if pause == Pause::Hit(Hit::Goal) { Ok(()) } else { Err(pause) }
    }

    pub(super) fn check_in_a_call(&self) -> Result {
        self.timeline.now().frame.map(drop).ok_or_else(|| Failure::new("the run is in no function that was called"))
    }

    pub(super) fn finish(&mut self) -> Result {
        self.check_not_ended()?;
        self.check_in_a_call()?;
        let moved = self.run_to_return();
        if let (Ok(()), Some(result)) = (&moved, self.info.result_register()) {
            let name = self.info.program().architecture().register_name(result).to_owned();
            self.print(&name)?;
        }
        self.report(moved.err())
    }

    /// Runs on, until breakpoints and watches have been met `count` times.
    pub(super) fn resume(&mut self, count: u64) -> Result {
        self.check_not_ended()?;
        let mut pause = self.timeline.run_forward(&mut self.stops);
        for _ in 1..count {
            let Pause::Hit(_) = pause else { break };
            pause =
                if interrupt::was_pressed() { Pause::Interrupted } else { self.timeline.run_forward(&mut self.stops) };
        }
        self.report_with_writer(pause)
    }

    /// A watch stops the run just after the instruction that has changed it, so that one is shown too.
    fn report_with_writer(&mut self, pause: Pause<Hit>) -> Result {
        let Pause::Hit(hit @ Hit::Watch { .. }) = pause else { return self.report(Some(pause)) };
        self.announce(hit)?;
        self.timeline.go_to(self.timeline.now().executed - 1);
        if let Some(writer) = self.timeline.step() {
            self.show(&self.listing().executed(&writer))?;
        }
        self.announce_any_breakpoint()?;
        self.show_place()
    }

    pub(super) fn restart(&mut self) -> Result {
        self.relaunch()?;
        match self.stops.judge(Event::Arrival, &self.timeline.now()) {
            Some(hit) => self.report(Some(Pause::Hit(hit))),
            None => self.resume(1),
        }
    }

    /// An assembled program begins at `main` anyway, and a compiled one in its library.
    pub(super) fn start(&mut self) -> Result {
        let main = if self.info.program().is_compiled() { self.positions("main")?.first().copied() } else { None };
        self.relaunch()?;
        let moved = main.map_or(Ok(()), |pc| self.run_to(Some(Goal::at_any_depth(pc))));
        self.report(moved.err())
    }

    /// Runs on to the place `text`, or any breakpoint or watch before that.
    pub(super) fn until(&mut self, text: &str) -> Result {
        self.check_not_ended()?;
        let moved = self.run_to(Some(Goal::at_any_depth(self.positions(text)?[0])));
        self.report(moved.err())
    }

    /// Goes either way, past any breakpoint, until the instruction that has this `number` is next.
    pub(super) fn go_before(&mut self, number: u64) -> Result {
        self.timeline.go_to(number - 1);
        let is_short = self.timeline.now().executed < number - 1 && self.timeline.ending().is_none();
        self.report(is_short.then_some(Pause::Interrupted))
    }
}
