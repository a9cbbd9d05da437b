//! An executed instruction with what running resolved filled in.

use tandem_shared::Program;
use tandem_shared::isa::vmips::{ELEMENTS, Kind};
use tandem_shared::program::Code;
use tandem_shared::text::{NUMBER_BYTES, TextBuffer};
use tandem_shared::trace::{Access, Step};

/// Any 32-bit address, and a comma.
const ADDRESS_BYTES: usize = 11;

/// `step` as text. For VMIPS this is the course's form: `LV VR1 (0,1,2)`, `LS SR1 (0)` or `B (12)`.
pub fn resolved(program: &Program, step: &Step<'_>) -> String {
    let mut text = TextBuffer::default();
    write_resolved(program, step, &mut text);
    String::from_utf8_lossy(text.bytes()).into_owned()
}

/// Appends what [`resolved`] gives.
pub(crate) fn write_resolved(program: &Program, step: &Step<'_>, out: &mut TextBuffer) {
    let Code::Vmips(code) = program.code() else {
        let remark = match step.access {
            Access::At(address) => format!(" ({address})"),
            _ if step.taken => format!(" (taken, to {})", step.next.address()),
            _ => String::new(),
        };
        let text = program.text(step.pc).to_owned() + &remark;
        return out.add(text.len(), |writer| writer.text(text.as_bytes()));
    };
    let (instruction, has_access) = (&code[step.pc.index()], step.access != Access::None);
    out.add(2 * NUMBER_BYTES + if has_access { ADDRESS_BYTES * ELEMENTS } else { 0 }, |writer| {
        if instruction.kind() == Kind::Branch {
            writer.text(b"B (");
            writer.number(step.next.0.into());
            return writer.text(b")");
        }
        let definition = instruction.definition();
        writer.text(definition.mnemonic.as_bytes());
        let named = if has_access { &definition.operands[..1] } else { definition.operands };
        for (file, number) in named.iter().filter_map(|&operand| instruction.field(operand)) {
            writer.text(b" ");
            writer.text(file.prefix().as_bytes());
            writer.number(number.into());
        }
        if has_access {
            writer.text(b" (");
            for (index, address) in step.access.addresses().enumerate() {
                if index > 0 {
                    writer.text(b",");
                }
                writer.number(address.0.into());
            }
            writer.text(b")");
        }
    });
}
