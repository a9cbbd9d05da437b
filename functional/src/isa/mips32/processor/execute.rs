//! What each instruction does.

use tandem_shared::instruction::Sign;
use tandem_shared::state::join_words;
use tandem_shared::{Address, Pc};

use super::{Processor, Request, System, Transfer, USER_LOCAL, bits_up_to, raise, request};
use crate::interpreter::{Sink, Stop};
use crate::isa::mips32::fault::Fault;
use crate::isa::mips32::fpu::Operation::{Add, Divide, Multiply, Subtract};
use crate::isa::mips32::fpu::Round::{NearestTiesToEven, TowardNegative, TowardPositive, TowardZero};
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::Decoded;
use crate::standard::{RETURN_ADDRESS, Size};

impl<Y: System, S: Sink> Processor<'_, Y, S> {
    /// Executes the instruction `i`, which is at `pc`.
    #[inline(always)]
    pub(crate) fn execute(&mut self, i: &Decoded, pc: Pc) -> Transfer<Y> {
        if S::IS_DEBUGGING { self.pause_or_perform(i, pc) } else { self.perform(i, pc) }
    }

    /// Each loop that has all the instructions inlined takes a minute to compile, so only those of plain runs do.
    #[inline(never)]
    fn pause_or_perform(&mut self, i: &Decoded, pc: Pc) -> Transfer<Y> {
        // An instruction that has yet to be decoded comes here again.
        if i.op != Op::Undecoded && self.sink.pauses_before(pc, |number| self.registers.integer(number).into()) {
            return Err(Stop::Watch);
        }
        self.perform(i, pc)
    }

    #[inline(always)]
    fn perform(&mut self, i: &Decoded, pc: Pc) -> Transfer<Y> {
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
            Op::Rotr => self.set(i.rd, pc, rt.rotate_right(i.shift.into())),
            Op::Rotrv => self.set(i.rd, pc, rt.rotate_right(rs as u32)),
            Op::Ext => self.set(i.rt, pc, (rs as u32 >> (i.shift & 31) & bits_up_to(i.rd)) as i32),
            Op::Ins => {
                let field = bits_up_to(i.rd) & u32::MAX << (i.shift & 31);
                self.set(i.rt, pc, merge(rt, (rs as u32) << (i.shift & 31), field))
            }
            Op::Wsbh => self.set(i.rd, pc, rt.swap_bytes().rotate_left(16)),
            Op::Seb => self.set(i.rd, pc, (rt as i8).into()),
            Op::Seh => self.set(i.rd, pc, (rt as i16).into()),
            Op::Clz => self.set(i.rd, pc, rs.leading_zeros() as i32),
            Op::Clo => self.set(i.rd, pc, rs.leading_ones() as i32),
            Op::Movz => self.move_if(i, pc, rt == 0),
            Op::Movn => self.move_if(i, pc, rt != 0),
            Op::Movf => self.move_if(i, pc, !self.registers.flag(i.flag)),
            Op::Movt => self.move_if(i, pc, self.registers.flag(i.flag)),

            Op::Mul => self.multiply_into(i.rd, pc, product(rs, rt)),
            Op::MulLow => self.set(i.rd, pc, rs.wrapping_mul(rt)),
            Op::Mult => self.set_hi_lo(pc, product(rs, rt)),
            Op::Multu => self.set_hi_lo(pc, unsigned_product(rs, rt)),
            Op::Madd => self.set_hi_lo(pc, self.hi_lo().wrapping_add(product(rs, rt))),
            Op::Maddu => self.set_hi_lo(pc, self.hi_lo().wrapping_add(unsigned_product(rs, rt))),
            Op::Msub => self.set_hi_lo(pc, self.hi_lo().wrapping_sub(product(rs, rt))),
            Op::Msubu => self.set_hi_lo(pc, self.hi_lo().wrapping_sub(unsigned_product(rs, rt))),
            Op::Div | Op::Divu if rt == 0 => self.divide_by_zero(pc, rs),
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
            Op::Lw => self.load(i, pc, Size::Word, |word| word as i32),
            Op::Ll => self.load_linked(i, pc),
            Op::Lwl => self.load_part(i, pc, |word, below| merge(rt, word << (24 - below), u32::MAX << (24 - below))),
            Op::Lwr => self.load_part(i, pc, |word, below| merge(rt, word >> below, u32::MAX >> below)),
            Op::Sb => self.write(pc, self.address(i), Size::Byte, rt as u64),
            Op::Sh => self.write(pc, self.address(i), Size::Half, rt as u64),
            Op::Sw => self.write(pc, self.address(i), Size::Word, rt as u64),
            Op::Swl => {
                self.store_part(i, pc, |word, below| merge(word, rt as u32 >> (24 - below), u32::MAX >> (24 - below)))
            }
            Op::Swr => self.store_part(i, pc, |word, below| merge(word, (rt as u32) << below, u32::MAX << below)),
            Op::Sc => self.store_conditional(i, pc, rt),
            Op::Lwc1 => self.load_real::<f32>(i.ft(), pc, self.address(i)),
            Op::Ldc1 => self.load_real::<f64>(i.ft(), pc, self.address(i)),
            Op::Swc1 => self.store_real::<f32>(i.ft(), pc, self.address(i)),
            Op::Sdc1 => self.store_real::<f64>(i.ft(), pc, self.address(i)),
            Op::Lwxc1 => self.load_real::<f32>(i.fd(), pc, indexed(rs, rt)),
            Op::Ldxc1 => self.load_real::<f64>(i.fd(), pc, indexed(rs, rt)),
            Op::Swxc1 => self.store_real::<f32>(i.fs(), pc, indexed(rs, rt)),
            Op::Sdxc1 => self.store_real::<f64>(i.fs(), pc, indexed(rs, rt)),

            Op::Beq => self.branch(i, rs == rt),
            Op::Bne => self.branch(i, rs != rt),
            Op::Blez => self.branch(i, rs <= 0),
            Op::Bgtz => self.branch(i, rs > 0),
            Op::Bltz => self.branch(i, rs < 0),
            Op::Bgez => self.branch(i, rs >= 0),
            Op::Bltzal => self.link_if(i, pc, rs < 0).and_then(|taken| self.branch(i, taken)),
            Op::Bgezal => self.link_if(i, pc, rs >= 0).and_then(|taken| self.branch(i, taken)),
            Op::Bc1f => self.branch(i, !self.registers.flag(i.flag)),
            Op::Bc1t => self.branch(i, self.registers.flag(i.flag)),
            Op::Beql => self.branch_likely(i, rs == rt),
            Op::Bnel => self.branch_likely(i, rs != rt),
            Op::Blezl => self.branch_likely(i, rs <= 0),
            Op::Bgtzl => self.branch_likely(i, rs > 0),
            Op::Bltzl => self.branch_likely(i, rs < 0),
            Op::Bgezl => self.branch_likely(i, rs >= 0),
            Op::Bltzall => self.link_if(i, pc, rs < 0).and_then(|taken| self.branch_likely(i, taken)),
            Op::Bgezall => self.link_if(i, pc, rs >= 0).and_then(|taken| self.branch_likely(i, taken)),
            Op::Bc1fl => self.branch_likely(i, !self.registers.flag(i.flag)),
            Op::Bc1tl => self.branch_likely(i, self.registers.flag(i.flag)),
            Op::J => Ok(Some(i.target())),
            Op::Jal => self.call(RETURN_ADDRESS, pc, i.target()),
            Op::Jr => self.jump_through(i.rs, pc, rs),
            Op::Jalr => {
                let target = self.target_at(rs)?;
                self.call(i.rd, pc, target)
            }

            Op::Syscall => request(Request::SystemCall),
            Op::Undecoded => request(Request::Decode),
            Op::Rdhwr if i.rd == USER_LOCAL => self.set(i.rt, pc, self.registers.thread_pointer),
            Op::Rdhwr => request(Request::ReadHardware),
            Op::Break => Err(raise(Fault::of_break(i.imm))),
            Op::Tge => self.trap_if(rs >= rt, code(i)),
            Op::Tgeu => self.trap_if(rs as u32 >= rt as u32, code(i)),
            Op::Tlt => self.trap_if(rs < rt, code(i)),
            Op::Tltu => self.trap_if((rs as u32) < rt as u32, code(i)),
            Op::Teq => self.trap_if(rs == rt, code(i)),
            Op::Tne => self.trap_if(rs != rt, code(i)),
            Op::Tgei => self.trap_if(rs >= i.imm, 0),
            Op::Tgeiu => self.trap_if(rs as u32 >= i.imm as u32, 0),
            Op::Tlti => self.trap_if(rs < i.imm, 0),
            Op::Tltiu => self.trap_if((rs as u32) < i.imm as u32, 0),
            Op::Teqi => self.trap_if(rs == i.imm, 0),
            Op::Tnei => self.trap_if(rs != i.imm, 0),
            Op::Mfc0 | Op::Mtc0 | Op::Eret => Err(raise(Fault::Kernel)),
            Op::Reserved => Err(raise(Fault::Reserved(i.imm))),
            Op::OddDouble => Err(raise(Fault::OddDouble(i.imm))),
            Op::Absent => Err(raise(Fault::Gap(self.system.code().address_of(pc)))),

            Op::AddS => self.compute::<f32>(i, Add),
            Op::AddD => self.compute::<f64>(i, Add),
            Op::SubS => self.compute::<f32>(i, Subtract),
            Op::SubD => self.compute::<f64>(i, Subtract),
            Op::MulS => self.compute::<f32>(i, Multiply),
            Op::MulD => self.compute::<f64>(i, Multiply),
            Op::DivS => self.compute::<f32>(i, Divide),
            Op::DivD => self.compute::<f64>(i, Divide),
            Op::SqrtS => self.square_root::<f32>(i),
            Op::SqrtD => self.square_root::<f64>(i),
            Op::RecipS => self.reciprocal::<f32>(i),
            Op::RecipD => self.reciprocal::<f64>(i),
            Op::RsqrtS => self.reciprocal_root::<f32>(i),
            Op::RsqrtD => self.reciprocal_root::<f64>(i),
            Op::MaddS => self.multiply_add::<f32>(i, Add, Sign::Plus),
            Op::MaddD => self.multiply_add::<f64>(i, Add, Sign::Plus),
            Op::MsubS => self.multiply_add::<f32>(i, Subtract, Sign::Plus),
            Op::MsubD => self.multiply_add::<f64>(i, Subtract, Sign::Plus),
            Op::NmaddS => self.multiply_add::<f32>(i, Add, Sign::Minus),
            Op::NmaddD => self.multiply_add::<f64>(i, Add, Sign::Minus),
            Op::NmsubS => self.multiply_add::<f32>(i, Subtract, Sign::Minus),
            Op::NmsubD => self.multiply_add::<f64>(i, Subtract, Sign::Minus),
            Op::AbsS => self.set_real(i.fd(), self.real::<f32>(i.fs()).abs()),
            Op::AbsD => self.set_real(i.fd(), self.real::<f64>(i.fs()).abs()),
            Op::NegS => self.set_real(i.fd(), -self.real::<f32>(i.fs())),
            Op::NegD => self.set_real(i.fd(), -self.real::<f64>(i.fs())),
            Op::MovS => self.set_real(i.fd(), self.real::<f32>(i.fs())),
            Op::MovD => self.set_real(i.fd(), self.real::<f64>(i.fs())),
            Op::MovfS => self.move_real_if::<f32>(i, !self.registers.flag(i.flag)),
            Op::MovfD => self.move_real_if::<f64>(i, !self.registers.flag(i.flag)),
            Op::MovtS => self.move_real_if::<f32>(i, self.registers.flag(i.flag)),
            Op::MovtD => self.move_real_if::<f64>(i, self.registers.flag(i.flag)),
            Op::MovzS => self.move_real_if::<f32>(i, rt == 0),
            Op::MovzD => self.move_real_if::<f64>(i, rt == 0),
            Op::MovnS => self.move_real_if::<f32>(i, rt != 0),
            Op::MovnD => self.move_real_if::<f64>(i, rt != 0),
            Op::RoundWS => self.round_to_word::<f32>(i, NearestTiesToEven),
            Op::RoundWD => self.round_to_word::<f64>(i, NearestTiesToEven),
            Op::TruncWS => self.round_to_word::<f32>(i, TowardZero),
            Op::TruncWD => self.round_to_word::<f64>(i, TowardZero),
            Op::CeilWS => self.round_to_word::<f32>(i, TowardPositive),
            Op::CeilWD => self.round_to_word::<f64>(i, TowardPositive),
            Op::FloorWS => self.round_to_word::<f32>(i, TowardNegative),
            Op::FloorWD => self.round_to_word::<f64>(i, TowardNegative),
            Op::RoundLS => self.round_to_long::<f32>(i, NearestTiesToEven),
            Op::RoundLD => self.round_to_long::<f64>(i, NearestTiesToEven),
            Op::TruncLS => self.round_to_long::<f32>(i, TowardZero),
            Op::TruncLD => self.round_to_long::<f64>(i, TowardZero),
            Op::CeilLS => self.round_to_long::<f32>(i, TowardPositive),
            Op::CeilLD => self.round_to_long::<f64>(i, TowardPositive),
            Op::FloorLS => self.round_to_long::<f32>(i, TowardNegative),
            Op::FloorLD => self.round_to_long::<f64>(i, TowardNegative),
            Op::CvtWS => self.convert_to_word::<f32>(i),
            Op::CvtWD => self.convert_to_word::<f64>(i),
            Op::CvtLS => self.round_to_long::<f32>(i, self.registers.fpu.control.rounding()),
            Op::CvtLD => self.round_to_long::<f64>(i, self.registers.fpu.control.rounding()),
            Op::CvtSD => self.convert::<f64, f32>(i),
            Op::CvtDS => self.convert::<f32, f64>(i),
            Op::CvtSW => self.convert_integer::<f32>(i, self.registers.word(i.fs()).into()),
            Op::CvtDW => self.convert_integer::<f64>(i, self.registers.word(i.fs()).into()),
            Op::CvtSL => self.convert_integer::<f32>(i, self.registers.pair(i.fs()) as i64),
            Op::CvtDL => self.convert_integer::<f64>(i, self.registers.pair(i.fs()) as i64),
            Op::CompareS => self.compare::<f32>(i),
            Op::CompareD => self.compare::<f64>(i),
            Op::Mfc1 => self.set(i.rt, pc, self.registers.word(i.fs())),
            Op::Mfhc1 => self.set(i.rt, pc, self.registers.word(i.fs() | 1)),
            Op::Mtc1 => self.set_word(i.fs(), rt),
            Op::Mthc1 => self.set_pair(i.fs() & !1, join_words(self.registers.word(i.fs() & !1), rt)),
            Op::Cfc1 => self.set(i.rt, pc, self.control_register(i.rd) as i32),
            Op::Ctc1 => self.set_control_register(i.rd, rt as u32),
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
fn indexed(base: i32, index: i32) -> Address {
    Address(base.wrapping_add(index) as u32)
}

/// The code of a trap that compares two registers.
#[inline(always)]
fn code(i: &Decoded) -> i32 {
    i.imm >> 6 & 0x3ff
}
