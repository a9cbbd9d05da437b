//! What the crate's tests share.

use std::sync::Arc;

use tandem_shared::{Diagnostics, Instruction, Outcome, Pc, Program, State, Text};
pub(crate) use tandem_testing::says;

use crate::{Execution, Finished, Options, StateFile, assemble};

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
