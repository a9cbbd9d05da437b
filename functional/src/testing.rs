//! What the crate's tests share.

use std::io::{self, Cursor, Write};
use std::sync::{Arc, Mutex};

use tandem_shared::{Diagnostics, Instruction, Outcome, Pc, Program, State, Text};
pub(crate) use tandem_testing::says;

use crate::{Dialect, Execution, Finished, Options, Sandbox, StateFile, assemble, load};

/// `source` assembled as the file `prog.s`.
pub(crate) fn try_assemble(source: &str) -> Result<Program, Diagnostics> {
    assemble(Text::new("prog.s", source), &Options::default())
}

/// `source`, ready to run from the state that `files` give.
pub(crate) fn start(source: &str, files: &[(StateFile, &str)], options: &Options) -> Execution {
    let program = assemble(Text::new("prog.s", source), options).unwrap_or_else(|errors| panic!("{errors}"));
    let mut state = State::new(program.isa());
    for (file, text) in files {
        file.load(&Text::new("state", text), &mut state).unwrap();
    }
    Execution::new(Arc::new(program), state, options).unwrap()
}

/// Runs `source` from a new state.
pub(crate) fn run(source: &str) -> Finished {
    start(source, &[], &Options::default()).finish()
}

/// The message of a run that must have faulted.
#[track_caller]
pub(crate) fn fault(finished: Finished) -> String {
    assert!(matches!(finished.end.outcome, Outcome::Faulted(_)), "{:?}", finished.end);
    finished.error.unwrap().to_string()
}

/// The program of `source` as a forged trace might hold it, with `edit` made to its first instruction's encoding.
pub(crate) fn forged(source: &str, edit: impl Fn(u64) -> u64) -> Arc<Program> {
    let honest = try_assemble(source).unwrap();
    let mut instructions: Vec<Instruction> = honest.instructions().map(|(_, one)| one.clone()).collect();
    instructions[0].encoding = edit(instructions[0].encoding);

    let program = Program::new(honest.architecture().clone(), honest.source().clone(), honest.size()).unwrap();
    program.describe(Pc(0), instructions).unwrap();
    Arc::new(program)
}

/// What has been written to it or to any of its clones.
#[derive(Clone, Default)]
pub(crate) struct Captured(Arc<Mutex<Vec<u8>>>);

impl Captured {
    pub(crate) fn bytes(&self) -> Vec<u8> {
        self.0.lock().unwrap().clone()
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The run of a standard or compiled program.
pub(crate) struct Ran {
    pub(crate) finished: Finished,
    pub(crate) output: String,
    /// Those of the assembler, and then those of the run.
    pub(crate) warnings: String,
}

impl Ran {
    /// Runs `code` in `dialect`, with `input`. A `|` in it stands for a line's end.
    pub(crate) fn of(dialect: &str, code: &str, input: &str) -> Self {
        Self::in_sandbox(dialect, code, Sandbox::default().with_input(Cursor::new(input.to_owned())))
    }

    pub(crate) fn in_sandbox(dialect: &str, code: &str, sandbox: Sandbox) -> Self {
        let options = options_for(dialect);
        let assembled = load(lines_of(code), &options).unwrap_or_else(|errors| panic!("{errors}"));
        let execution = Execution::new(Arc::new(assembled.program), assembled.start, &options).unwrap();
        let ran = Self::of_execution(execution, sandbox);
        Self { warnings: assembled.warnings.iter().map(ToString::to_string).collect::<String>() + &ran.warnings, ..ran }
    }

    pub(crate) fn of_execution(execution: Execution, sandbox: Sandbox) -> Self {
        let output = Captured::default();
        let finished = execution.with_host(sandbox.with_output(output.clone()).into()).finish();
        let warnings = finished.warnings.iter().map(ToString::to_string).collect();
        Self { finished, output: String::from_utf8_lossy(&output.bytes()).into_owned(), warnings }
    }

    /// The value of the register `name`, after a run that must have ended well.
    #[track_caller]
    pub(crate) fn register(&self, name: &str) -> i64 {
        let Finished { end, state, .. } = &self.finished;
        assert!(end.outcome.is_success(), "{:?}", end.outcome);
        let (id, _) = state.architecture().registers().find(|(_, it)| it.name.eq_ignore_ascii_case(name)).unwrap();
        state.value(id).unwrap()
    }

    #[track_caller]
    pub(crate) fn fault(self) -> String {
        fault(self.finished)
    }
}

pub(crate) fn options_for(dialect: &str) -> Options {
    Options { dialect: Some(Dialect::named(dialect).unwrap()), ..Options::default() }
}

/// `code`, which has `|` between its lines, as the file `prog.s`.
pub(crate) fn lines_of(code: &str) -> Text {
    Text::new("prog.s", &code.replace('|', "\n"))
}

/// The errors of `code`, which `dialect` must refuse.
#[track_caller]
pub(crate) fn refusal(dialect: &str, code: &str) -> String {
    load(lines_of(code), &options_for(dialect)).unwrap_err().to_string()
}
