//! Reading start files.

mod directives;
mod registers;
mod words;

use tandem_shared::{Diagnostics, State, Text};

use crate::InstructionSet;

fn set(name: &str) -> &'static InstructionSet {
    InstructionSet::all().iter().find(|set| set.name() == name).unwrap()
}

/// The state that `text` gives, as the file of `option` for the instruction set called `name`.
fn start(name: &str, option: &str, text: &str) -> Result<State, Diagnostics> {
    let mut state = set(name).new_state();
    let warnings = set(name).start_file(option).unwrap().load(&Text::new("file", text), &mut state)?;
    assert_eq!(warnings, []);
    Ok(state)
}
