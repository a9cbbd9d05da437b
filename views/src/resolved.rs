//! An executed instruction with what running resolved filled in.

use tandem_shared::instruction::Flow;
use tandem_shared::text::{NUMBER_BYTES, TextBuffer};
use tandem_shared::trace::{Access, Step};
use tandem_shared::vector::ELEMENTS;
use tandem_shared::{Address, Instruction, Pc, Program};

use crate::expansion::{expansion, on_one_line};

/// Any 32-bit address, and a comma.
const ADDRESS_BYTES: usize = 11;

/// `step` as text: the instruction, with any expansion, and its address or where it went.
///
/// A vector program's has the VMIPS course's form: `LV VR1 (0,1,2)`, `LS SR1 (0)` or `B (12)`.
pub fn resolved(program: &Program, step: &Step<'_>) -> String {
    let mut text = TextBuffer::default();
    write_resolved(program, step, &mut text);
    String::from_utf8_lossy(text.bytes()).into_owned()
}

/// The values that `step` wrote, such as `R4 = 12` or `HI = 0, LO = 6`; empty if it has none.
pub fn results(program: &Program, step: &Step<'_>) -> String {
    let mut assignments = Vec::new();
    for result in step.results {
        assignments.push(format!("{} = {}", program.architecture().name_of(result.register), result.value));
    }
    assignments.join(", ")
}

/// Appends what [`resolved`] gives.
pub(crate) fn write_resolved(program: &Program, step: &Step<'_>, out: &mut TextBuffer) {
    let Some(instruction) = program.instruction(step.pc) else { return };
    if program.architecture().is_vector() {
        write_vector_form(instruction, step, out);
    } else {
        let text = format!("{}{}", on_one_line(&instruction.text, expansion(program, step.pc)), remark(program, step));
        out.add(text.len(), |line| line.text(text.as_bytes()));
    }
}

fn remark(program: &Program, step: &Step<'_>) -> String {
    if let Access::At(address) = step.access {
        return format!(" ({address})");
    }
    if !step.taken {
        return String::new();
    }
    match address_of(program, step.next) {
        Some(target) => format!(" (taken, to {target})"),
        None => " (taken)".to_owned(),
    }
}

/// The address of `pc`, which may be just past the last instruction.
fn address_of(program: &Program, pc: Pc) -> Option<Address> {
    if pc.index() == program.size() {
        let last = program.instruction(Pc(pc.0 - 1))?;
        return Some(last.address.plus(last.size.into()));
    }
    program.instruction(pc).map(|instruction| instruction.address)
}

fn write_vector_form(instruction: &Instruction, step: &Step<'_>, out: &mut TextBuffer) {
    if instruction.flow == Flow::Branch {
        out.add(2 * NUMBER_BYTES, |line| {
            line.text(b"B (");
            line.number(step.next.0.into());
            line.text(b")");
        });
        return;
    }
    let has_access = step.access != Access::None;
    let room_for_addresses = if has_access { ADDRESS_BYTES * ELEMENTS + NUMBER_BYTES } else { 0 };
    out.add(instruction.disassembly.len() + room_for_addresses, |line| {
        line.text(instruction.disassembly.as_bytes());
        if has_access {
            line.text(b" (");
            for (index, address) in step.access.addresses().enumerate() {
                if index > 0 {
                    line.text(b",");
                }
                line.number(address.0.into());
            }
            line.text(b")");
        }
    });
}
