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
use crate::inspecting::{Query, Scene};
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

/// Gives the program before its first instruction, with a new host.
pub(super) type Launch = Box<dyn Fn() -> Result<Execution>>;

pub(super) struct Session {
    pub(super) timeline: Timeline,
    pub(super) info: DebugInfo,
    pub(super) stops: Stops,
    /// Those of the machine that `pipeline` shows.
    pub(super) settings: Settings,
    /// Where `list` goes on, unless the run has moved since.
    pub(super) next_listed: Option<SourceLine>,
    pub(super) has_quit: bool,
    /// What is printed at each stop.
    pub(super) displayed: Vec<Query>,
    launch: Launch,
}

impl Session {
    pub(super) fn new(launch: Launch, settings: Settings) -> Result<Self> {
        let timeline = timeline_of(launch()?);
        let info = timeline.debug_info();
        let stops = Stops::new(info.clone());
        Ok(Self { timeline, info, stops, settings, next_listed: None, has_quit: false, displayed: Vec::new(), launch })
    }

    /// Begins a new run, which reads and writes for itself.
    pub(super) fn relaunch(&mut self) -> Result {
        self.timeline = timeline_of((self.launch)()?);
        Ok(())
    }

    pub(super) fn greet(&mut self) -> Result {
        let program = self.info.program();
        let mut text =
            format!("Debugging {} ({}). `help` lists the commands.", program.file_name(), program.architecture());
        if program.is_compiled() {
            text += " `start` runs to `main`.";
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
        Listing::new(self.info.program(), self.width()).reaching(self.timeline.now().executed + 1)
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

    /// Shows where the run is, and what is to be displayed.
    pub(super) fn show_place(&mut self) -> Result {
        self.show_next_instruction()?;
        self.displayed.iter().try_for_each(|query| match query.line(self.scene(), self.width()) {
            Ok(line) => self.show(&line),
            Err(error) => self.say(&format!("{}: {}", query.text, error.message())),
        })
    }

    /// It also says why that cannot run, if it cannot.
    fn show_next_instruction(&mut self) -> Result {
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

fn timeline_of(execution: Execution) -> Timeline {
    Timeline::new(execution).with_interrupt(interrupt::was_pressed)
}
