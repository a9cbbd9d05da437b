//! Why a VMIPS run goes wrong, and what the user might try.

use tandem_shared::text::integer;
use tandem_shared::vector::{ELEMENTS, SCALAR_WORDS, VECTOR_WORDS};
use tandem_shared::{Pc, Program};

use crate::interpreter;
use crate::options::BranchOffsets;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("the branch goes outside the program, to instruction {0} counted from 0")]
    Branch(i32),
    #[error("the address {0} is outside scalar memory (0 to {last})", last = SCALAR_WORDS - 1)]
    ScalarAddress(i64),
    #[error("element {element} has the address {address}, outside vector memory (0 to {})", VECTOR_WORDS - 1)]
    VectorAddress { element: usize, address: i64 },
    #[error("element {element} divides {dividend} by 0")]
    ElementDivision { element: usize, dividend: i32 },
    #[error("the vector length is {0}, outside 0 to {ELEMENTS}")]
    Length(i32),
    #[error("the shift amount {0} is negative")]
    Shift(i32),
}

impl interpreter::Fault for Fault {
    fn advice(&self) -> Option<&'static str> {
        match self {
            Self::ElementDivision { .. } => Some("a mask can guard a division: an element that is off cannot fault"),
            Self::Branch(_)
            | Self::ScalarAddress(_)
            | Self::VectorAddress { .. }
            | Self::Length(_)
            | Self::Shift(_) => None,
        }
    }
}

/// Advice, if the `branch` to position `target` would go elsewhere with its offset counted the other way.
/// A program that was written for the other way goes wrong at its first such branch.
pub(super) fn offsets_advice(program: &Program, branch: Pc, target: i32, counted: BranchOffsets) -> Option<String> {
    let last_operand = program.text(branch).rsplit([' ', ',']).next().unwrap_or_default();
    let has_offset = integer(last_operand).is_ok();

    let target = Pc(target.clamp(0, program.size() as i32 - 1) as u32);
    let lines_apart = program.line(branch).abs_diff(program.line(target));
    let instructions_apart = branch.0.abs_diff(target.0);
    if !has_offset || lines_apart == instructions_apart {
        return None;
    }

    let other = match counted {
        BranchOffsets::Instructions => "lines",
        BranchOffsets::Lines => "instructions",
    };
    Some(format!(
        "the branch on line {} crosses a blank or comment line; \
         if its offset counts {other}, use `--branch-offsets {other}`",
        program.line(branch)
    ))
}
