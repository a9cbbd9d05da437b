//! The registers of each system call.
//!
//! By its word, a call might be for any service, and so uses the registers of them all. But nearly every program
//! names the service just before, with `li $v0`. The call then has only that one's, and causes no false hazard.

use std::collections::HashSet;

use tandem_shared::instruction::{Flow, Link};
use tandem_shared::{Architecture, Instruction, Pc, Register};

use crate::isa::mips32::memory_map::Code;
use crate::isa::mips32::services::registers_of;
use crate::isa::mips32::state::V0;
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::Word;

/// Narrows the descriptions of the calls among `instructions`, some of which are `labelled`.
pub(super) fn narrow_system_calls(
    instructions: &mut [(Pc, Instruction)],
    labelled: impl Iterator<Item = Pc>,
    code: Code,
    architecture: &Architecture,
) {
    let targets = instructions.iter().filter(|(_, it)| it.flow.is_transfer()).map(|(_, it)| it.target);
    let entrances: HashSet<Pc> = targets.chain(labelled).collect();
    let v0 = architecture.set_of([Register::Integer(V0)]);

    // What `$v0` holds, however the run has come here.
    let mut service: Option<i32> = None;
    for (pc, instruction) in instructions {
        if entrances.contains(pc) {
            service = None;
        }
        if instruction.flow == Flow::SystemCall
            && let Some(used) = service.and_then(registers_of)
        {
            instruction.reads = v0 | architecture.set_of(used.arguments.iter().copied());
            instruction.writes = architecture.set_of(used.results.iter().copied());
        }
        if instruction.writes.overlaps(v0) || instruction.link == Link::Call {
            service = constant(Word::new(instruction.encoding as u32, *pc, code));
        }
    }
}

/// The number that `word` loads, if it is a `li`.
fn constant(word: Word) -> Option<i32> {
    let decoded = word.decoded();
    (matches!(decoded.op, Op::Addi | Op::Addiu | Op::Ori) && decoded.rs == 0).then_some(decoded.imm)
}
