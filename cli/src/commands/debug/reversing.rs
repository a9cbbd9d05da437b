//! The commands that take the program backwards. Only `reverse-continue` heeds breakpoints and watches.

use tandem_functional::Pause;

use super::goal::Goal;
use super::running::Moved;
use super::session::{Calls, Session, Stride};
use super::stops::Hit;
use crate::failure::Result;
use crate::interrupt;

impl Session {
    pub(super) fn back(&mut self, count: u64) -> Result {
        let moved = self.undo(count);
        self.report(moved.err())
    }

    fn undo(&mut self, count: u64) -> Moved {
        let executed = self.timeline.now().executed;
        self.timeline.go_to(executed.saturating_sub(count));
        if count > executed { Err(Pause::NoFurther) } else { Ok(()) }
    }

    pub(super) fn reverse_step(&mut self, stride: Stride, calls: Calls, count: u64) -> Result {
        let moved = (0..count).try_for_each(|_| {
            self.undo_one(stride, calls)?;
            if stride == Stride::Line { self.back_to_start_of_line(calls) } else { Ok(()) }
        });
        self.report(moved.err())
    }

    /// Undoes one instruction. If that has ended a call that is to be passed over, it undoes all of the call.
    fn undo_one(&mut self, stride: Stride, calls: Calls) -> Moved {
        if interrupt::was_pressed() {
            return Err(Pause::Interrupted);
        }
        let (had_source, depth) = (self.line_of(self.timeline.now().pc).is_some(), self.timeline.now().depth);
        self.undo(1)?;
        let has_no_source = stride == Stride::Line && had_source && self.line_of(self.timeline.now().pc).is_none();
        while self.timeline.now().depth > depth && (calls == Calls::Pass || has_no_source) {
            self.back_to_call()?;
        }
        Ok(())
    }

    fn back_to_start_of_line(&mut self, calls: Calls) -> Moved {
        let (line, depth) = (self.line_of(self.timeline.now().pc), self.timeline.now().depth);
        while line.is_some() && self.timeline.now().executed > 0 {
            let (pc, executed) = (self.timeline.now().pc, self.timeline.now().executed);
            self.undo_one(Stride::Line, calls)?;
            let now = self.timeline.now();
            let has_looped = now.pc >= pc && !self.info.program().is_compiled();
            if self.line_of(now.pc) != line || now.depth != depth || has_looped {
                self.timeline.go_to(executed);
                break;
            }
        }
        Ok(())
    }

    fn back_to_call(&mut self) -> Moved {
        let mut call = Goal::call(&self.timeline.now()).ok_or(Pause::NoFurther)?;
        match self.timeline.run_backward(&mut call) {
            Pause::Hit(()) => Ok(()),
            Pause::NoFurther => Err(Pause::NoFurther),
            Pause::Interrupted => Err(Pause::Interrupted),
        }
    }

    pub(super) fn reverse_finish(&mut self) -> Result {
        self.check_in_a_call()?;
        let moved = self.back_to_call();
        self.report(moved.err())
    }

    /// Runs back, until breakpoints and watches have been met `count` times.
    pub(super) fn reverse_resume(&mut self, count: u64) -> Result {
        let mut pause = self.timeline.run_backward(&mut self.stops);
        for _ in 1..count {
            let Pause::Hit(_) = pause else { break };
            pause = self.timeline.run_backward(&mut self.stops);
        }
        let Pause::Hit(hit @ Hit::Watch { .. }) = pause else { return self.report(Some(pause)) };
        let text = self.stops.announce(hit).unwrap_or_default();
        self.say(&format!("{text}, by the next instruction"))?;
        self.show_place()
    }
}
