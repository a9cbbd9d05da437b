//! A program that is being debugged, and how the debugger says where that is.

use std::io;

use tandem_functional::{DebugInfo, Ending, Event, Execution, Pause, Search, Timeline};
use tandem_shared::Pc;
use tandem_timing::Settings;
use tandem_views::layout::{count, wrapped};
use tandem_views::values::Listing;

use super::stops::{Hit, Stops};
use crate::console::{self, Console};
use crate::failure::Result;
use crate::inspecting::Scene;
use crate::traces::ending;
use crate::{history, hosting, interrupt};

/// How far one step goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stride {
    Instruction,
    Line,
}

/// What a step does with a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Calls {
    Enter,
    Pass,
}

/// A line of one of the program's source files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct SourceLine {
    pub(super) path: String,
    pub(super) number: u32,
}

pub(super) struct Session {
    pub(super) timeline: Timeline,
    pub(super) info: DebugInfo,
    pub(super) stops: Stops,
    /// Those of the machine that `pipeline` shows.
    pub(super) settings: Settings,
    /// Where `list` goes on, unless the run has moved since.
    pub(super) next_listed: Option<SourceLine>,
    pub(super) has_quit: bool,
    /// Whether it prints through a library that waits until it has much to write.
    holds_output_back: bool,
}

impl Session {
    pub(super) fn new(execution: Execution, settings: Settings) -> Self {
        let info = execution.debug_info();
        Self {
            holds_output_back: info.program().is_compiled() && !execution.options().has_terminal,
            timeline: Timeline::new(execution).with_interrupt(interrupt::was_pressed),
            stops: Stops::new(info.clone()),
            info,
            settings,
            next_listed: None,
            has_quit: false,
        }
    }

    pub(super) fn greet(&mut self) -> Result {
        let program = self.info.program();
        let mut text =
            format!("Debugging {} ({}). `help` lists the commands.", program.file_name(), program.architecture());
        if program.is_compiled() {
            text += " `start` runs to `main`.";
        }
        if self.holds_output_back {
            text += " Without `--tty`, what it prints may appear only at its end.";
        }
        self.say(&text)?;
        self.show_place()
    }

    pub(super) fn quit(&mut self, _: &str) -> Result {
        self.has_quit = true;
        Ok(())
    }

    /// Whether the program's input or output has failed, so that there is no going on.
    pub(super) fn has_lost_its_host(&self) -> bool {
        self.timeline.ending().is_some_and(|ending| ending.host_error.is_some())
    }

    pub(super) fn width(&self) -> usize {
        Console::Out.width()
    }

    /// Prints `lines` as they are.
    pub(super) fn show(&self, lines: &str) -> Result {
        hosting::end_line_of_output();
        Console::Out.print(lines)
    }

    pub(super) fn say(&self, sentence: &str) -> Result {
        self.show(&(wrapped(sentence, self.width(), 2) + "\n"))
    }

    pub(super) fn listing(&self) -> Listing<'_> {
        Listing::new(self.info.program(), self.width())
    }

    /// The next instruction, unless the program has ended well.
    pub(super) fn next_pc(&self) -> Option<Pc> {
        let has_ended = self.timeline.ending().is_some_and(|ending| ending.outcome.is_success());
        Some(self.timeline.now().pc).filter(|_| !has_ended)
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        Scene { info: &self.info, state: self.timeline.now().state, pc: self.next_pc() }
    }

    pub(super) fn line_of(&self, pc: Pc) -> Option<SourceLine> {
        let instruction = self.info.instruction(pc)?;
        Some(SourceLine { path: self.info.path_of(instruction)?.to_owned(), number: instruction.line })
    }

    pub(super) fn announce(&mut self, hit: Hit) -> Result {
        self.stops.announce(hit).map_or(Ok(()), |text| self.say(&text))
    }

    /// A watch may have stopped the run just where a breakpoint would.
    pub(super) fn announce_any_breakpoint(&mut self) -> Result {
        let hit = self.next_pc().and_then(|_| self.stops.judge(Event::Arrival, &self.timeline.now()));
        hit.map_or(Ok(()), |hit| self.announce(hit))
    }

    /// Says why the run has stopped, and where.
    pub(super) fn report(&mut self, pause: Option<Pause<Hit>>) -> Result {
        match pause {
            Some(Pause::Hit(hit @ Hit::Watch { .. })) => {
                self.announce(hit).and_then(|()| self.announce_any_breakpoint())?
            }
            Some(Pause::Hit(hit)) => self.announce(hit)?,
            Some(Pause::NoFurther) if self.timeline.ending().is_none() => self.say("This is the start of the run.")?,
            Some(Pause::Interrupted) => self.say("Interrupted.")?,
            Some(Pause::NoFurther) | None => {}
        }
        self.show_place()
    }

    /// Shows the next instruction, and why it cannot run if it cannot.
    pub(super) fn show_place(&mut self) -> Result {
        self.next_listed = None;
        hosting::end_line_of_output();
        console::warn_of_all(self.timeline.warnings());
        let now = self.timeline.now();
        let mut sources = String::new();
        match self.timeline.ending() {
            None => {}
            Some(Ending { host_error: Some(error), .. }) => return Err(io::Error::from(error.clone()).into()),
            Some(Ending { error: Some(error), .. }) => {
                self.show(&(error.render_on(Console::Out.screen()) + "\n"))?;
                sources = history::sources(now.pc, now.state, &self.info);
            }
            Some(Ending { outcome, exit_status, .. }) => {
                let status = exit_status.map_or(String::new(), |status| format!(", with exit status {status}"));
                let instructions = count(now.executed, "instruction");
                return self.say(&format!("It {} after {instructions}{status}.", ending(outcome)));
            }
        }
        if self.info.instruction(now.pc).is_none() {
            return self.say("The run has left the program's code.");
        }
        self.show(&self.listing().next(now.executed + 1, now.pc, &sources))
    }
}
