//! The instructions that compute with integers, or only move a value. `processor/execute.rs` says what each does.

use dynasmrt::{DynasmApi, DynasmLabelApi};

use super::writer::{Place, Writer, double, float, integer};
use crate::isa::mips32::processor::{USER_LOCAL, bits_up_to};
use crate::isa::mips32::state::Registers;
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::Decoded;

/// Where an instruction puts what it has computed, which is in `eax`, or for HI and LO in `edx` and `eax`.
#[derive(Clone, Copy, Debug)]
enum Destination {
    /// No register whose results a trace records.
    Unrecorded,
    Rd,
    Rt,
    Hi,
    Lo,
    HiAndLo,
}

fn destination(i: &Decoded) -> Option<Destination> {
    use Op::*;
    Some(match i.op {
        Nop | Teq | Mtc1 | Mthc1 | MovS | MovD => Destination::Unrecorded,
        Add | Sub | Addu | Subu | Slt | Sltu | And | Or | Xor | Nor | MulLow | Mfhi | Mflo => Destination::Rd,
        Sll | Srl | Sra | Rotr | Sllv | Srlv | Srav | Rotrv | Wsbh | Seb | Seh | Clz | Movz | Movn => Destination::Rd,
        Addi | Addiu | Slti | Sltiu | Andi | Ori | Xori | Lui | Ext | Ins | Mfc1 | Mfhc1 => Destination::Rt,
        Rdhwr if i.rd == USER_LOCAL => Destination::Rt,
        Mthi => Destination::Hi,
        Mtlo => Destination::Lo,
        Mult | Multu | Madd | Maddu | Msub | Msubu | Div | Divu => Destination::HiAndLo,
        _ => return None,
    })
}

/// Whether `i` is one that is translated here.
pub(super) fn has(i: &Decoded) -> bool {
    destination(i).is_some()
}

impl Writer {
    pub(super) fn compute(&mut self, i: &Decoded, place: Place) {
        self.operation(i, place);
        match destination(i) {
            None | Some(Destination::Unrecorded) => {}
            Some(Destination::Rd) => self.set(i.rd, place.pc),
            Some(Destination::Rt) => self.set(i.rt, place.pc),
            Some(Destination::HiAndLo) => self.set_hi_lo(place.pc),
            Some(Destination::Hi) => {
                x64!(self; mov [guest + Registers::HI], eax);
                self.log_result(place.pc.0);
            }
            Some(Destination::Lo) => {
                x64!(self; mov [guest + Registers::LO], eax);
                self.log_result(place.pc.0);
            }
        }
    }

    fn operation(&mut self, i: &Decoded, place: Place) {
        let (rs, rt, rd) = (integer(i.rs), integer(i.rt), integer(i.rd));
        let (hi, lo, shift) = (Registers::HI, Registers::LO, (i.shift & 31) as i8);
        match i.op {
            Op::Addu | Op::Add => x64!(self; mov eax, [guest + rs]; add eax, [guest + rt]),
            Op::Addiu | Op::Addi => x64!(self; mov eax, [guest + rs]; add eax, i.imm),
            Op::Subu | Op::Sub => x64!(self; mov eax, [guest + rs]; sub eax, [guest + rt]),
            Op::Slt => x64!(self; mov ecx, [guest + rs]; xor eax, eax; cmp ecx, [guest + rt]; setl al),
            Op::Sltu => x64!(self; mov ecx, [guest + rs]; xor eax, eax; cmp ecx, [guest + rt]; setb al),
            Op::Slti => x64!(self; xor eax, eax; cmp DWORD [guest + rs], i.imm; setl al),
            Op::Sltiu => x64!(self; xor eax, eax; cmp DWORD [guest + rs], i.imm; setb al),
            Op::And => x64!(self; mov eax, [guest + rs]; and eax, [guest + rt]),
            Op::Or => x64!(self; mov eax, [guest + rs]; or eax, [guest + rt]),
            Op::Xor => x64!(self; mov eax, [guest + rs]; xor eax, [guest + rt]),
            Op::Nor => x64!(self; mov eax, [guest + rs]; or eax, [guest + rt]; not eax),
            Op::Andi => x64!(self; mov eax, [guest + rs]; and eax, i.imm),
            Op::Ori => x64!(self; mov eax, [guest + rs]; or eax, i.imm),
            Op::Xori => x64!(self; mov eax, [guest + rs]; xor eax, i.imm),
            Op::Lui => x64!(self; mov eax, i.imm << 16),
            Op::Sll => x64!(self; mov eax, [guest + rt]; shl eax, shift),
            Op::Srl => x64!(self; mov eax, [guest + rt]; shr eax, shift),
            Op::Sra => x64!(self; mov eax, [guest + rt]; sar eax, shift),
            Op::Rotr => x64!(self; mov eax, [guest + rt]; ror eax, shift),
            Op::Sllv => x64!(self; mov eax, [guest + rt]; mov ecx, [guest + rs]; shl eax, cl),
            Op::Srlv => x64!(self; mov eax, [guest + rt]; mov ecx, [guest + rs]; shr eax, cl),
            Op::Srav => x64!(self; mov eax, [guest + rt]; mov ecx, [guest + rs]; sar eax, cl),
            Op::Rotrv => x64!(self; mov eax, [guest + rt]; mov ecx, [guest + rs]; ror eax, cl),
            Op::Ext => x64!(self; mov eax, [guest + rs]; shr eax, shift; and eax, bits_up_to(i.rd) as i32),
            Op::Ins => {
                let field = (bits_up_to(i.rd) & u32::MAX << shift) as i32;
                x64!(self; mov eax, [guest + rs]; shl eax, shift; xor eax, [guest + rt]; and eax, field; xor eax, [guest + rt]);
            }
            Op::Wsbh => x64!(self; mov eax, [guest + rt]; bswap eax; rol eax, 16),
            Op::Seb => x64!(self; movsx eax, BYTE [guest + rt]),
            Op::Seh => x64!(self; movsx eax, WORD [guest + rt]),
            // With a one put below it, the highest one of any word is at 32 less its leading zeros.
            Op::Clz => {
                x64!(self; mov ecx, [guest + rs]; lea rcx, [rcx + rcx + 1]; bsr rcx, rcx; mov eax, 32; sub eax, ecx)
            }
            Op::Movz => x64!(self; mov eax, [guest + rd]; cmp DWORD [guest + rt], 0; cmove eax, [guest + rs]; sete cl),
            Op::Movn => {
                x64!(self; mov eax, [guest + rd]; cmp DWORD [guest + rt], 0; cmovne eax, [guest + rs]; setne cl)
            }

            Op::MulLow => x64!(self; mov eax, [guest + rs]; imul eax, [guest + rt]),
            Op::Mult | Op::Madd | Op::Msub => x64!(self; mov eax, [guest + rs]; imul DWORD [guest + rt]),
            Op::Multu | Op::Maddu | Op::Msubu => x64!(self; mov eax, [guest + rs]; mul DWORD [guest + rt]),
            Op::Div | Op::Divu => {
                // The host traps if it divides by 0, and can if by -1.
                let refusal = self.refusal(place);
                x64!(self; mov ecx, [guest + rt]; lea eax, [rcx + 1]; cmp eax, 1; jbe =>refusal; mov eax, [guest + rs]);
                if i.op == Op::Div { x64!(self; cdq; idiv ecx) } else { x64!(self; xor edx, edx; div ecx) }
            }
            Op::Mfhi => x64!(self; mov eax, [guest + hi]),
            Op::Mflo => x64!(self; mov eax, [guest + lo]),
            Op::Mthi | Op::Mtlo => x64!(self; mov eax, [guest + rs]),
            Op::Rdhwr => x64!(self; mov eax, [guest + Registers::THREAD_POINTER]),
            Op::Mfc1 => x64!(self; mov eax, [guest + float(i.fs())]),
            Op::Mfhc1 => x64!(self; mov eax, [guest + float(i.fs() | 1)]),
            Op::Mtc1 => x64!(self; mov eax, [guest + rt]; mov [guest + float(i.fs())], eax),
            Op::Mthc1 => x64!(self; mov eax, [guest + rt]; mov [guest + float(i.fs() | 1)], eax),
            Op::MovS => x64!(self; mov eax, [guest + float(i.fs())]; mov [guest + float(i.fd())], eax),
            Op::MovD => x64!(self; mov rax, [guest + double(i.fs())]; mov [guest + double(i.fd())], rax),
            Op::Teq => {
                let refusal = self.refusal(place);
                x64!(self; mov eax, [guest + rs]; cmp eax, [guest + rt]; je =>refusal);
            }
            _ => {}
        }

        // Some have a second part.
        match i.op {
            Op::Add | Op::Addi | Op::Sub => {
                let refusal = self.refusal(place);
                x64!(self; jo =>refusal);
            }
            Op::Movz | Op::Movn => self.log_condition(),
            Op::Madd | Op::Maddu => x64!(self; add eax, [guest + lo]; adc edx, [guest + hi]),
            Op::Msub | Op::Msubu => x64!(self; not eax; not edx; stc; adc eax, [guest + lo]; adc edx, [guest + hi]),
            _ => {}
        }
    }
}
