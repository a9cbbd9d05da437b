//! Branches and jumps.

use dynasmrt::{DynasmApi, DynasmLabelApi};
use tandem_shared::Pc;

use super::frame::Frame;
use super::logs::Jump;
use super::writer::{Place, Then, Writer, integer};
use crate::isa::mips32::state::SP;
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::Decoded;
use crate::standard::RETURN_ADDRESS;

/// The kinds that are translated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Transfer {
    Branch(Condition),
    Jump,
    Call,
    /// `bal`, which is a conditional call whose condition always holds.
    RelativeCall,
    JumpThroughRegister,
    CallThroughRegister,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    Equal,
    Unequal,
    AtMostZero,
    AboveZero,
    BelowZero,
    AtLeastZero,
}

impl Transfer {
    pub(super) fn of(i: &Decoded) -> Option<Self> {
        Some(match i.op {
            Op::Beq => Self::Branch(Condition::Equal),
            Op::Bne => Self::Branch(Condition::Unequal),
            Op::Blez => Self::Branch(Condition::AtMostZero),
            Op::Bgtz => Self::Branch(Condition::AboveZero),
            Op::Bltz => Self::Branch(Condition::BelowZero),
            Op::Bgez => Self::Branch(Condition::AtLeastZero),
            Op::Bgezal if i.rs == 0 => Self::RelativeCall,
            Op::J => Self::Jump,
            Op::Jal => Self::Call,
            Op::Jr => Self::JumpThroughRegister,
            Op::Jalr => Self::CallThroughRegister,
            _ => return None,
        })
    }

    pub(super) fn is_conditional(self) -> bool {
        matches!(self, Self::Branch(_))
    }
}

impl Writer {
    /// Writes the `transfer` `i`, and has `slot` write its delay slot for each way that it can go. A branch that is
    /// not taken runs on into whatever is written next.
    pub(super) fn transfer(
        &mut self,
        transfer: Transfer,
        i: &Decoded,
        place: Place,
        mut slot: impl FnMut(&mut Self, Then),
    ) {
        let pc = place.pc;
        let not_taken = self.code.new_dynamic_label();
        match transfer {
            Transfer::Branch(condition) => {
                self.get(i.rs);
                match condition {
                    Condition::Equal => x64!(self; cmp eax, [guest + integer(i.rt)]; jne =>not_taken),
                    Condition::Unequal => x64!(self; cmp eax, [guest + integer(i.rt)]; je =>not_taken),
                    Condition::AtMostZero => x64!(self; test eax, eax; jg =>not_taken),
                    Condition::AboveZero => x64!(self; test eax, eax; jle =>not_taken),
                    Condition::BelowZero => x64!(self; test eax, eax; jns =>not_taken),
                    Condition::AtLeastZero => x64!(self; test eax, eax; js =>not_taken),
                }
                self.log_that(true);
            }
            Transfer::Jump => {}
            Transfer::Call | Transfer::RelativeCall => {
                if transfer == Transfer::RelativeCall {
                    self.log_that(true);
                }
                x64!(self; mov target, i.target().0 as i32);
                self.log_jump(pc);
                self.link(RETURN_ADDRESS, pc);
            }
            Transfer::JumpThroughRegister | Transfer::CallThroughRegister => {
                self.find_target(i.rs, place);
                self.log_jump(pc);
                if transfer == Transfer::CallThroughRegister {
                    self.link(i.rd, pc);
                }
                slot(self, Then::ToTarget);
                x64!(self; mov eax, target);
                return self.go_to_eax();
            }
        }
        slot(self, Then::To(i.target()));
        self.go_to(i.target());
        if transfer.is_conditional() {
            x64!(self; =>not_taken);
            self.log_that(false);
            slot(self, Then::Next);
        }
    }

    /// Puts the position whose address the register `number` has into `target`.
    fn find_target(&mut self, number: u8, place: Place) {
        let refusal = self.refusal(place);
        // The low bits of an address between instructions go to the top, and so put it beyond the code.
        x64!(self
            ; mov target, [guest + integer(number)]
            ; sub target, self.extent.start.0 as i32
            ; ror target, 2
            ; cmp target, self.extent.size as i32
            ; ja =>refusal
        );
    }

    /// Logs that the instruction at `pc` goes to `target`.
    fn log_jump(&mut self, pc: Pc) {
        self.get(SP);
        x64!(self
            ; mov rcx, [frame + Frame::JUMP_LOG]
            ; mov DWORD rcx => Jump.pc, pc.0 as i32
            ; mov rcx => Jump.target, target
            ; mov rcx => Jump.stack_pointer, eax
            ; add rcx, size_of::<Jump>() as i32
            ; mov [frame + Frame::JUMP_LOG], rcx
        );
    }

    /// Gives the register `number` the address after the delay slot of the call at `pc`.
    fn link(&mut self, number: u8, pc: Pc) {
        x64!(self; mov eax, self.extent.address_of(pc.plus(2)).0 as i32);
        self.set(number, pc);
    }
}
