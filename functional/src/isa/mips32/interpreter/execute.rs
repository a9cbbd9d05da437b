//! What each instruction does.

use tandem_shared::Pc;
use tandem_shared::state::join_words;

use super::{Core, Exception, Transfer, raise};
use crate::interpreter::{Sink, Stop};
use crate::isa::mips32::fault::{Fault, Slip};
use crate::isa::mips32::float::{condition_holds, to_word};
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::Decoded;
use crate::standard::{RETURN_ADDRESS, Size};

impl<S: Sink> Core<'_, S> {
    /// Executes the instruction `i`, which is at `pc`.
    #[inline(always)]
    pub(super) fn execute(&mut self, i: &Decoded, pc: Pc) -> Transfer {
        let (rs, rt) = (self.registers.integer(i.rs), self.registers.integer(i.rt));
        match i.op {
            Op::Nop => Ok(None),
            Op::Add => self.set_checked(i.rd, pc, rs.checked_add(rt)),
            Op::Addi => self.set_checked(i.rt, pc, rs.checked_add(i.imm)),
            Op::Sub => self.set_checked(i.rd, pc, rs.checked_sub(rt)),
            Op::Addu => self.set(i.rd, pc, rs.wrapping_add(rt)),
            Op::Addiu => self.set(i.rt, pc, rs.wrapping_add(i.imm)),
            Op::Subu => self.set(i.rd, pc, rs.wrapping_sub(rt)),
            Op::Slt => self.set(i.rd, pc, (rs < rt).into()),
            Op::Slti => self.set(i.rt, pc, (rs < i.imm).into()),
            Op::Sltu => self.set(i.rd, pc, ((rs as u32) < rt as u32).into()),
            Op::Sltiu => self.set(i.rt, pc, ((rs as u32) < i.imm as u32).into()),
            Op::And => self.set(i.rd, pc, rs & rt),
            Op::Or => self.set(i.rd, pc, rs | rt),
            Op::Xor => self.set(i.rd, pc, rs ^ rt),
            Op::Nor => self.set(i.rd, pc, !(rs | rt)),
            Op::Andi => self.set(i.rt, pc, rs & i.imm),
            Op::Ori => self.set(i.rt, pc, rs | i.imm),
            Op::Xori => self.set(i.rt, pc, rs ^ i.imm),
            Op::Lui => self.set(i.rt, pc, i.imm << 16),
            Op::Sll => self.set(i.rd, pc, rt << (i.shift & 31)),
            Op::Srl => self.set(i.rd, pc, (rt as u32 >> (i.shift & 31)) as i32),
            Op::Sra => self.set(i.rd, pc, rt >> (i.shift & 31)),
            Op::Sllv => self.set(i.rd, pc, rt << (rs & 31)),
            Op::Srlv => self.set(i.rd, pc, (rt as u32 >> (rs & 31)) as i32),
            Op::Srav => self.set(i.rd, pc, rt >> (rs & 31)),
            Op::Clz => self.set(i.rd, pc, rs.leading_zeros() as i32),
            Op::Clo => self.set(i.rd, pc, rs.leading_ones() as i32),
            Op::Movz => self.move_if(i, pc, rt == 0),
            Op::Movn => self.move_if(i, pc, rt != 0),
            Op::Movf => self.move_if(i, pc, !self.registers.flag(i.flag)),
            Op::Movt => self.move_if(i, pc, self.registers.flag(i.flag)),

            Op::Mul => self.multiply_into(i.rd, pc, product(rs, rt)),
            Op::Mult => self.set_hi_lo(pc, product(rs, rt)),
            Op::Multu => self.set_hi_lo(pc, unsigned_product(rs, rt)),
            Op::Madd => self.set_hi_lo(pc, self.hi_lo().wrapping_add(product(rs, rt))),
            Op::Maddu => self.set_hi_lo(pc, self.hi_lo().wrapping_add(unsigned_product(rs, rt))),
            Op::Msub => self.set_hi_lo(pc, self.hi_lo().wrapping_sub(product(rs, rt))),
            Op::Msubu => self.set_hi_lo(pc, self.hi_lo().wrapping_sub(unsigned_product(rs, rt))),
            Op::Div | Op::Divu if rt == 0 => {
                self.environment.slip(pc, &Slip::Division);
                self.set_hi_lo(pc, self.hi_lo())
            }
            // The quotient goes to LO, and the remainder to HI.
            Op::Div => self.set_hi_lo(pc, join_words(rs.wrapping_div(rt), rs.wrapping_rem(rt))),
            Op::Divu => self.set_hi_lo(pc, join_words((rs as u32 / rt as u32) as i32, (rs as u32 % rt as u32) as i32)),
            Op::Mfhi => self.set(i.rd, pc, self.registers.hi),
            Op::Mflo => self.set(i.rd, pc, self.registers.lo),
            Op::Mthi => {
                self.registers.hi = rs;
                self.record(pc, rs)
            }
            Op::Mtlo => {
                self.registers.lo = rs;
                self.record(pc, rs)
            }

            Op::Lb => self.load(i, pc, Size::Byte, |byte| (byte as i8).into()),
            Op::Lbu => self.load(i, pc, Size::Byte, |byte| byte as i32),
            Op::Lh => self.load(i, pc, Size::Half, |half| (half as i16).into()),
            Op::Lhu => self.load(i, pc, Size::Half, |half| half as i32),
            Op::Lw | Op::Ll => self.load(i, pc, Size::Word, |word| word as i32),
            Op::Lwl => self.load_part(i, pc, |word, below| merge(rt, word << (24 - below), u32::MAX << (24 - below))),
            Op::Lwr => self.load_part(i, pc, |word, below| merge(rt, word >> below, u32::MAX >> below)),
            Op::Sb => self.write(pc, self.address(i), Size::Byte, rt as u64),
            Op::Sh => self.write(pc, self.address(i), Size::Half, rt as u64),
            Op::Sw => self.write(pc, self.address(i), Size::Word, rt as u64),
            Op::Swl => {
                self.store_part(i, pc, |word, below| merge(word, rt as u32 >> (24 - below), u32::MAX >> (24 - below)))
            }
            Op::Swr => self.store_part(i, pc, |word, below| merge(word, (rt as u32) << below, u32::MAX << below)),
            // With one processor, nothing can come between `ll` and `sc`.
            Op::Sc => {
                self.write(pc, self.address(i), Size::Word, rt as u64)?;
                self.set(i.rt, pc, 1)
            }
            Op::Lwc1 => {
                let bits = self.read(pc, self.address(i), Size::Word)?;
                self.set_word(i.ft(), bits as i32)
            }
            Op::Ldc1 => {
                let bits = self.read(pc, self.address(i), Size::Double)?;
                self.set_pair(i.ft(), bits)
            }
            Op::Swc1 => self.write(pc, self.address(i), Size::Word, self.registers.word(i.ft()) as u64),
            Op::Sdc1 => self.write(pc, self.address(i), Size::Double, self.registers.pair(i.ft())),

            Op::Beq => self.branch(i, rs == rt),
            Op::Bne => self.branch(i, rs != rt),
            Op::Blez => self.branch(i, rs <= 0),
            Op::Bgtz => self.branch(i, rs > 0),
            Op::Bltz => self.branch(i, rs < 0),
            Op::Bgez => self.branch(i, rs >= 0),
            Op::Bltzal => self.branch_and_link(i, pc, rs < 0),
            Op::Bgezal => self.branch_and_link(i, pc, rs >= 0),
            Op::Bc1f => self.branch(i, !self.registers.flag(i.flag)),
            Op::Bc1t => self.branch(i, self.registers.flag(i.flag)),
            Op::J => Ok(Some(i.target())),
            Op::Jal => self.call(RETURN_ADDRESS, pc, i.target()),
            Op::Jr => self.jump_through(i.rs, pc, rs),
            Op::Jalr => {
                let target = self.target_at(rs)?;
                self.call(i.rd, pc, target)
            }

            Op::Syscall => Err(Stop::Fault(Exception::SystemCall)),
            Op::Break => Err(raise(Fault::of_break(i.imm))),
            Op::Tge => trap_if(rs >= rt),
            Op::Tgeu => trap_if(rs as u32 >= rt as u32),
            Op::Tlt => trap_if(rs < rt),
            Op::Tltu => trap_if((rs as u32) < rt as u32),
            Op::Teq => trap_if(rs == rt),
            Op::Tne => trap_if(rs != rt),
            Op::Tgei => trap_if(rs >= i.imm),
            Op::Tgeiu => trap_if(rs as u32 >= i.imm as u32),
            Op::Tlti => trap_if(rs < i.imm),
            Op::Tltiu => trap_if((rs as u32) < i.imm as u32),
            Op::Teqi => trap_if(rs == i.imm),
            Op::Tnei => trap_if(rs != i.imm),
            Op::Mfc0 | Op::Mtc0 | Op::Eret => Err(raise(Fault::Kernel)),
            Op::Reserved => Err(raise(Fault::Reserved(i.imm))),
            Op::OddDouble => Err(raise(Fault::OddDouble(i.imm))),
            Op::Absent => Err(raise(Fault::Gap(self.memory.code.address_of(pc)))),

            Op::AddS => self.set_single(i.fd(), self.s(i.fs()) + self.s(i.ft())),
            Op::AddD => self.set_double(i.fd(), self.d(i.fs()) + self.d(i.ft())),
            Op::SubS => self.set_single(i.fd(), self.s(i.fs()) - self.s(i.ft())),
            Op::SubD => self.set_double(i.fd(), self.d(i.fs()) - self.d(i.ft())),
            Op::MulS => self.set_single(i.fd(), self.s(i.fs()) * self.s(i.ft())),
            Op::MulD => self.set_double(i.fd(), self.d(i.fs()) * self.d(i.ft())),
            Op::DivS => self.set_single(i.fd(), self.s(i.fs()) / self.s(i.ft())),
            Op::DivD => self.set_double(i.fd(), self.d(i.fs()) / self.d(i.ft())),
            Op::SqrtS => self.set_single(i.fd(), self.s(i.fs()).sqrt()),
            Op::SqrtD => self.set_double(i.fd(), self.d(i.fs()).sqrt()),
            Op::AbsS => self.set_word(i.fd(), self.s(i.fs()).abs().to_bits() as i32),
            Op::AbsD => self.set_pair(i.fd(), self.d(i.fs()).abs().to_bits()),
            Op::NegS => self.set_word(i.fd(), (-self.s(i.fs())).to_bits() as i32),
            Op::NegD => self.set_pair(i.fd(), (-self.d(i.fs())).to_bits()),
            Op::MovS => self.set_word(i.fd(), self.registers.word(i.fs())),
            Op::MovD => self.set_pair(i.fd(), self.registers.pair(i.fs())),
            Op::MovfS => self.move_single_if(i, !self.registers.flag(i.flag)),
            Op::MovfD => self.move_double_if(i, !self.registers.flag(i.flag)),
            Op::MovtS => self.move_single_if(i, self.registers.flag(i.flag)),
            Op::MovtD => self.move_double_if(i, self.registers.flag(i.flag)),
            Op::MovzS => self.move_single_if(i, rt == 0),
            Op::MovzD => self.move_double_if(i, rt == 0),
            Op::MovnS => self.move_single_if(i, rt != 0),
            Op::MovnD => self.move_double_if(i, rt != 0),
            Op::RoundWS => self.set_word(i.fd(), to_word(self.s(i.fs()).round_ties_even().into())),
            Op::RoundWD => self.set_word(i.fd(), to_word(self.d(i.fs()).round_ties_even())),
            Op::TruncWS => self.set_word(i.fd(), to_word(self.s(i.fs()).trunc().into())),
            Op::TruncWD => self.set_word(i.fd(), to_word(self.d(i.fs()).trunc())),
            Op::CeilWS => self.set_word(i.fd(), to_word(self.s(i.fs()).ceil().into())),
            Op::CeilWD => self.set_word(i.fd(), to_word(self.d(i.fs()).ceil())),
            Op::FloorWS => self.set_word(i.fd(), to_word(self.s(i.fs()).floor().into())),
            Op::FloorWD => self.set_word(i.fd(), to_word(self.d(i.fs()).floor())),
            // MARS truncates here, to the nearest word that there is.
            Op::CvtWS => self.set_word(i.fd(), self.s(i.fs()) as i32),
            Op::CvtWD => self.set_word(i.fd(), self.d(i.fs()) as i32),
            Op::CvtSD => self.set_single(i.fd(), self.d(i.fs()) as f32),
            Op::CvtSW => self.set_single(i.fd(), self.registers.word(i.fs()) as f32),
            Op::CvtDS => self.set_double(i.fd(), self.s(i.fs()).into()),
            Op::CvtDW => self.set_double(i.fd(), self.registers.word(i.fs()).into()),
            Op::Mfc1 => self.set(i.rt, pc, self.registers.word(i.fs())),
            Op::Mtc1 => self.set_word(i.fs(), rt),
            Op::CompareS => self.set_flag(i, condition_holds(i.imm, self.s(i.fs()).partial_cmp(&self.s(i.ft())))),
            Op::CompareD => self.set_flag(i, condition_holds(i.imm, self.d(i.fs()).partial_cmp(&self.d(i.ft())))),
        }
    }
}

#[inline(always)]
fn product(left: i32, right: i32) -> u64 {
    (i64::from(left) * i64::from(right)) as u64
}

#[inline(always)]
fn unsigned_product(left: i32, right: i32) -> u64 {
    u64::from(left as u32) * u64::from(right as u32)
}

/// `old`, with the bits that `mask` picks taken from `new`.
#[inline(always)]
fn merge(old: i32, new: u32, mask: u32) -> i32 {
    (old as u32 & !mask | new & mask) as i32
}

#[inline(always)]
fn trap_if(holds: bool) -> Transfer {
    if holds { Err(raise(Fault::Trap)) } else { Ok(None) }
}
