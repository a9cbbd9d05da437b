//! What a run that goes wrong has to say, and where in the program that points.

use tandem_shared::text::{plain_name, quote};
use tandem_shared::{Address, Diagnostic, Pc};

use super::Execution;
use crate::debug_info::Compiled;
use crate::executable::{Executable, Provenance};
use crate::interpreter::FaultReport;

/// No more calls than these are searched for one with a line.
const MOST_CALLERS: usize = 64;

impl Execution {
    pub(super) fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings: Vec<Diagnostic> = self.compiled.iter().filter_map(|it| it.executable.warning()).collect();
        for slip in &self.runner.environment.slips {
            // A compiled program slips in a system call, which some line of its library makes.
            let mut warning = match self.compiled {
                Some(_) => Diagnostic::new(slip.message.clone()),
                None => self.runner.program.error(slip.pc, slip.message.clone()),
            };
            if let Some(advice) = slip.advice {
                warning = warning.help(advice);
            }
            warnings.push(warning.into_warning());
        }
        warnings
    }

    fn fault_message(&self, fault: &FaultReport) -> String {
        format!("{}, at instruction {} of the run", fault.message, self.runner.executed() + 1)
    }

    /// The instruction that the run stopped at; if it ran into a gap in the code, the last one before that.
    fn place_of_stop(&self) -> Pc {
        let (program, pc) = (&self.runner.program, self.runner.pc);
        (0..=pc.0).rev().map(Pc).find(|&pc| program.instruction(pc).is_some()).unwrap_or(pc)
    }

    /// Where a compiled program has stopped, and then the calls that led there. An assembled one has none.
    fn backtrace(&self) -> Vec<Site> {
        let Some(Compiled { executable, code }) = &self.compiled else { return Vec::new() };
        let calls = self.runner.backtrace().frames.into_iter().map(|frame| frame.call);
        let positions = std::iter::once(self.runner.pc).chain(calls).take(MOST_CALLERS);
        positions.map(|pc| Site::new(executable, code.address_of(pc))).collect()
    }

    /// The fault in one line, as a trace holds it.
    pub(super) fn fault_reason(&self, fault: &FaultReport) -> String {
        let program = &self.runner.program;
        let place = match self.backtrace().first() {
            Some(site) => site.name(),
            None => program.instruction(self.place_of_stop()).map(|it| program.place_of(it)).unwrap_or_default(),
        };
        format!("{place}: {}", self.fault_message(fault))
    }

    pub(super) fn fault_error(&self, fault: &FaultReport) -> Diagnostic {
        self.error(self.fault_message(fault), fault.advice)
    }

    pub(super) fn step_limit_error(&self) -> Diagnostic {
        let message = format!("still running at the step limit of {} instructions", self.runner.executed());
        self.error(message, Some("if the loop is meant to be this long, raise `--max-steps`; 0 lifts the limit"))
    }

    /// An error at the instruction where the run stopped, with `advice` and any that the interpreter has.
    fn error(&self, message: String, advice: Option<&str>) -> Diagnostic {
        let program = &self.runner.program;
        let mut error = match self.backtrace().split_first() {
            Some((site, callers)) => site.error(&message, callers),
            None => program.error(self.place_of_stop(), message),
        };
        if let Some(advice) = advice {
            error = error.help(advice);
        }
        if let Some(advice) = self.runner.interpreter.advice(program) {
            error = error.help(advice);
        }
        error
    }
}

/// An instruction of a compiled program.
struct Site {
    address: Address,
    provenance: Provenance,
}

/// How much can be shown of a [`Site`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Known {
    Address,
    Line,
    Text,
}

impl Site {
    fn new(executable: &Executable, address: Address) -> Self {
        Self { address, provenance: executable.provenance(address) }
    }

    fn known(&self) -> Known {
        match &self.provenance {
            Provenance { line: 0, .. } => Known::Address,
            Provenance { origin, .. } if origin.source.is_empty() => Known::Line,
            Provenance { .. } => Known::Text,
        }
    }

    /// Such as "0x400720 in `main` (list.c:12)".
    fn name(&self) -> String {
        let Provenance { origin, line } = &self.provenance;
        let mut name = self.address.to_string();
        if !origin.function.is_empty() {
            name += &format!(" in {}", quote(&plain_name(&origin.function)));
        }
        if *line > 0 {
            name += &format!(" ({}:{line})", origin.file_name());
        }
        name
    }

    /// An error here. Inside a library, it also shows the innermost of `callers` that is the user's own.
    fn error(&self, message: &str, callers: &[Self]) -> Diagnostic {
        let at = |site: &Self, message| site.provenance.origin.error(site.provenance.line, message);
        let error = at(self, format!("at {}: {message}", self.name()));
        let best_known = callers.iter().map(Self::known).max().filter(|&best| best > self.known());
        match callers.iter().find(|caller| Some(caller.known()) == best_known) {
            Some(caller) => error.note(at(caller, format!("the call at {} has led there", caller.name()))),
            None => error,
        }
    }
}
