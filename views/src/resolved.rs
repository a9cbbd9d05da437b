//! An executed instruction with what running resolved filled in.

use std::fmt::Write;

use tandem_shared::Program;
use tandem_shared::isa::vmips::Kind;
use tandem_shared::program::Code;
use tandem_shared::trace::{Access, Step};

/// Appends `step` to `out`. For VMIPS this is the course's form: `LV VR1 (0,1,2)`, `LS SR1 (0)` or `B (12)`.
pub fn write_resolved(program: &Program, step: &Step<'_>, out: &mut String) {
    let Code::Vmips(code) = program.code() else {
        out.push_str(program.text(step.pc));
        // Writing to a string cannot fail.
        let _ = match step.access {
            Access::At(address) => write!(out, " ({address})"),
            _ if step.taken => write!(out, " (taken, to {})", step.next.address()),
            _ => Ok(()),
        };
        return;
    };
    let (instruction, mut digits) = (&code[step.pc.index()], itoa::Buffer::new());
    if instruction.kind() == Kind::Branch {
        return out.extend(["B (", digits.format(step.next.0), ")"]);
    }
    let definition = instruction.definition();
    let named = if step.access == Access::None { definition.operands } else { &definition.operands[..1] };
    out.push_str(definition.mnemonic);
    for (file, number) in named.iter().filter_map(|&operand| instruction.field(operand)) {
        out.extend([" ", file.prefix(), digits.format(number)]);
    }
    if step.access != Access::None {
        out.push_str(" (");
        step.access.for_each(|address| out.extend([digits.format(address.0), ","]));
        out.truncate(out.trim_end_matches(',').len());
        out.push(')');
    }
}
