//! Standard output and standard error.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

use tandem_shared::text::{USUAL_WIDTH, wrapped};
use tandem_shared::{Diagnostic, Diagnostics, FirstLine, Screen};
use terminal_size::{Width, terminal_size_of};

use crate::failure::Result;
use crate::progress::SharedTerminal;
use crate::writer::{NamedWriter, Output};

/// Nothing is fitted to less than this: a row of figures would not be readable.
const NARROWEST: usize = 40;
/// How much further in than its line the rest of a broken line begins.
const HANGING_INDENT: usize = 2;

/// Where reports go: to standard error while an output has standard output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Console {
    Out,
    Error,
}

impl Console {
    pub(crate) fn is_terminal(self) -> bool {
        match self {
            Self::Out => io::stdout().is_terminal(),
            Self::Error => io::stderr().is_terminal(),
        }
    }

    pub(crate) fn has_colour(self) -> bool {
        let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        self.is_terminal() && !is_declined && !is_dumb
    }

    /// The columns that text for people must fit: `COLUMNS`, or else the terminal's, or else 80.
    pub(crate) fn width(self) -> usize {
        let chosen = std::env::var("COLUMNS").ok().and_then(|columns| columns.trim().parse::<u16>().ok());
        let columns = chosen.filter(|&columns| columns > 0).or_else(|| self.terminal_width());
        columns.map_or(USUAL_WIDTH, usize::from).max(NARROWEST)
    }

    fn terminal_width(self) -> Option<u16> {
        let (Width(columns), _) = match self {
            Self::Out => terminal_size_of(io::stdout()),
            Self::Error => terminal_size_of(io::stderr()),
        }?;
        Some(columns)
    }

    pub(crate) fn writer(self) -> Output {
        match self {
            Self::Out => NamedWriter::buffered("standard output", SharedTerminal::new(io::stdout())),
            Self::Error => NamedWriter::buffered("standard error", SharedTerminal::new(io::stderr())),
        }
    }

    pub(crate) fn print(self, text: &str) -> Result {
        let mut out = self.writer();
        out.write_all(text.as_bytes())?;
        out.flush()?;
        Ok(())
    }

    /// Prints `text` for a person, with its long lines broken.
    pub(crate) fn print_wrapped(self, text: &str) -> Result {
        self.print(&wrapped(text, self.width(), HANGING_INDENT))
    }

    /// How errors are shown here. Where no person is watching, an editor or `grep` may be.
    pub(crate) fn screen(self) -> Screen {
        let first_line = if self.is_terminal() { FirstLine::Wrapped } else { FirstLine::Unbroken };
        Screen { width: self.width(), first_line, colour: self.has_colour() }
    }
}

pub(crate) fn complain(errors: &Diagnostics) {
    let text = errors.render_on(Console::Error.screen()) + "\n";
    // If standard error cannot be written there is nobody left to tell.
    let _ = Console::Error.print(&text);
}

/// Prints the help, or what is wrong with the arguments. `clap` does not wrap all of either.
pub(crate) fn show_usage(usage: &clap::Error) -> Result {
    let console = if usage.use_stderr() { Console::Error } else { Console::Out };
    let Screen { first_line, colour, .. } = console.screen();
    let text = if colour { usage.render().ansi().to_string() } else { usage.render().to_string() };
    match text.split_once('\n') {
        Some((cause, rest)) if first_line == FirstLine::Unbroken && cause.starts_with("error:") => {
            console.print(&format!("{cause}\n"))?;
            console.print_wrapped(rest)
        }
        _ => console.print_wrapped(&text),
    }
}

/// Gives `warning`, but only once: a sweep reads some files many times.
pub(crate) fn warn(warning: Diagnostic) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

    let is_new = GIVEN.lock().unwrap_or_else(PoisonError::into_inner).insert(warning.to_string());
    if is_new {
        complain(&warning.into_warning().into());
    }
}

pub(crate) fn warn_of_all(warnings: impl IntoIterator<Item = Diagnostic>) {
    for warning in warnings {
        warn(warning);
    }
}

pub(crate) fn warn_of_no_effect(option: &str, why: &str) {
    warn(Diagnostic::new(format!("`{option}` has no effect: {why}")));
}
