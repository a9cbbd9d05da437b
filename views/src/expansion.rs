//! Lines that stand for other instructions, as a pseudo-instruction or the use of a macro does.
//!
//! A view shows such a line as the user wrote it, and beneath it the real instructions: its expansion.

use std::borrow::Cow;

use tandem_shared::{Pc, Program};

/// What sets an expansion in from its line.
pub(crate) const INDENT: &str = "  ";

/// The real instruction at `pc`, if its line says something else.
#[inline]
pub(crate) fn expansion(program: &Program, pc: Pc) -> Option<&str> {
    let disassembly = &*program.instruction(pc)?.disassembly;
    // A vector program has one for every instruction, in the form of the VMIPS course's traces.
    if disassembly.is_empty() || program.architecture().is_vector() { None } else { Some(disassembly) }
}

/// Whether the instructions at `one` and `other` are both of the expansion of one line.
pub(crate) fn are_of_one_expansion(program: &Program, one: Pc, other: Pc) -> bool {
    let line = |pc: Pc| {
        expansion(program, pc)?;
        program.instruction(pc).map(|instruction| (instruction.location(), &instruction.text))
    };
    line(one).is_some_and(|first| Some(first) == line(other))
}

/// The user's `text` and any `expansion`, for a view that has only one line for both.
pub(crate) fn on_one_line<'a>(text: &'a str, expansion: Option<&str>) -> Cow<'a, str> {
    match expansion {
        Some(expansion) => format!("{text}  =>  {expansion}").into(),
        None => text.into(),
    }
}
