//! The MIPS32 interpreter.

use std::sync::Arc;

use tandem_shared::state::{join_words, split_words};
use tandem_shared::{Address, Diagnostic, Pc, Program};

use super::fault::{Fault, Slip};
use super::float::{condition_holds, to_word};
use super::memory_map::Code;
use super::services::{Call, Services};
use super::simulator::Simulator;
use super::space::AddressSpace;
use super::state::{A0, A1, Registers, SP, V0};
use super::table::Op;
use super::word::{Decoded, Word};
use crate::interpreter::{self, Environment, Interpreter, Progress, Sink, Stop, Turn, run_code};
use crate::standard::{RETURN_ADDRESS, Size};

#[derive(Clone, Debug)]
pub(super) struct Mips32 {
    code: Code,
    /// Both are by position.
    words: Arc<[u32]>,
    decoded: Arc<[Decoded]>,
    simulator: Simulator,
    services: Services,
}

impl Mips32 {
    pub(super) fn new(program: &Program) -> Result<Self, Diagnostic> {
        let (Some(first), Some(simulator)) = (program.instruction(Pc(0)), program.dialect().and_then(Simulator::named))
        else {
            return Err(Diagnostic::new("cannot execute the program: Tandem's MIPS32 assembler did not make it"));
        };
        let code = Code { start: first.address, size: program.size() as u32 };
        let mut words = vec![0; program.size()];
        let mut decoded = vec![Decoded::ABSENT; program.size()];
        for (pc, instruction) in program.instructions() {
            words[pc.index()] = instruction.encoding as u32;
            decoded[pc.index()] = Word::new(instruction.encoding as u32, pc, code).decoded();
        }
        Ok(Self { code, words: words.into(), decoded: decoded.into(), simulator, services: Services::new(simulator) })
    }
}

impl Interpreter for Mips32 {
    type Fault = Fault;

    #[inline(never)]
    fn run(&mut self, Turn { state, environment, pc, budget }: Turn<'_>, sink: impl Sink) -> Progress<Fault> {
        let mut registers = Registers::of(state);
        let Some(data) = state.memory_mut() else {
            return Progress { pc, executed: 0, stop: None };
        };
        let memory = AddressSpace { data, code: self.code, words: &self.words };
        let mut core = Core { registers: &mut registers, memory, environment, simulator: self.simulator, sink };

        // As on the real machine, a system call leaves the program, is served, and comes back to the next instruction.
        let mut progress = Progress { pc, executed: 0, stop: None };
        while progress.stop.is_none() {
            let left = budget - progress.executed;
            let ran = run_code(
                &self.decoded,
                progress.pc,
                left,
                #[inline(always)]
                |i, pc| core.execute(i, pc),
            );
            progress.pc = ran.pc;
            progress.executed += ran.executed;
            let Some(stop) = ran.stop else { break };
            progress.stop = stop.or_handle(|exception| match exception {
                Exception::Fault(fault) => Some(Stop::Fault(*fault)),
                Exception::SystemCall => core.serve(&mut self.services, &mut progress),
            });
        }
        registers.store(state);
        progress
    }
}

/// What takes control away from the program.
enum Exception {
    SystemCall,
    /// It is boxed so that what every instruction returns stays small.
    Fault(Box<Fault>),
}

type Transfer = interpreter::Transfer<Exception>;

#[cold]
fn raise(fault: Fault) -> Stop<Exception> {
    Stop::Fault(Exception::Fault(Box::new(fault)))
}

/// All that an instruction can reach.
struct Core<'a, S> {
    registers: &'a mut Registers,
    memory: AddressSpace<'a>,
    environment: &'a mut Environment,
    simulator: Simulator,
    sink: S,
}

impl<S: Sink> Core<'_, S> {
    /// Executes the instruction `i`, which is at `pc`.
    #[inline(always)]
    fn execute(&mut self, i: &Decoded, pc: Pc) -> Transfer {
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
            // A run begins with 0 in `$ra`.
            Op::Jr if rs == 0 && i.rs == RETURN_ADDRESS => {
                self.sink.operand(self.memory.code.size as i32);
                Err(Stop::Return)
            }
            Op::Jr => Ok(Some(self.target_at(rs)?)),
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

    /// The float in `$f` `number`.
    #[inline(always)]
    fn s(&self, number: u8) -> f32 {
        self.registers.single(number)
    }

    /// The double there and in the next.
    #[inline(always)]
    fn d(&self, even: u8) -> f64 {
        self.registers.double(even)
    }

    #[inline(always)]
    fn record(&mut self, pc: Pc, result: i32) -> Transfer {
        self.sink.result(pc, result);
        Ok(None)
    }

    /// `$zero` stays 0.
    #[inline(always)]
    fn set(&mut self, number: u8, pc: Pc, value: i32) -> Transfer {
        if number == 0 {
            return Ok(None);
        }
        self.registers.set_integer(number, value);
        self.record(pc, value)
    }

    /// `value` is `None` if it overflows.
    #[inline(always)]
    fn set_checked(&mut self, number: u8, pc: Pc, value: Option<i32>) -> Transfer {
        self.set(number, pc, value.ok_or_else(|| raise(Fault::Overflow))?)
    }

    #[inline(always)]
    fn move_if(&mut self, i: &Decoded, pc: Pc, moves: bool) -> Transfer {
        self.sink.branch(moves);
        self.set(i.rd, pc, self.registers.integer(if moves { i.rs } else { i.rd }))
    }

    /// HI and LO as one number.
    #[inline(always)]
    fn hi_lo(&self) -> u64 {
        join_words(self.registers.lo, self.registers.hi)
    }

    #[inline(always)]
    fn set_hi_lo(&mut self, pc: Pc, value: u64) -> Transfer {
        [self.registers.lo, self.registers.hi] = split_words(value);
        self.sink.result(pc, self.registers.hi);
        self.sink.further_result(self.registers.lo);
        Ok(None)
    }

    /// `mul` leaves its product in HI and LO too, as both simulators do.
    #[inline(always)]
    fn multiply_into(&mut self, number: u8, pc: Pc, product: u64) -> Transfer {
        if number == 0 {
            return self.set_hi_lo(pc, product);
        }
        [self.registers.lo, self.registers.hi] = split_words(product);
        self.set(number, pc, self.registers.lo)?;
        self.sink.further_result(self.registers.hi);
        self.sink.further_result(self.registers.lo);
        Ok(None)
    }

    #[inline(always)]
    fn address(&self, i: &Decoded) -> Address {
        Address(self.registers.integer(i.rs).wrapping_add(i.imm) as u32)
    }

    #[inline(always)]
    fn fetch(&self, address: Address, size: Size) -> Result<u64, Stop<Exception>> {
        self.memory.load(address, size).map_err(|bad| raise(bad.fault(self.registers.integer(SP))))
    }

    #[inline(always)]
    fn read(&mut self, pc: Pc, address: Address, size: Size) -> Result<u64, Stop<Exception>> {
        let value = self.fetch(address, size)?;
        self.sink.address(pc, address);
        Ok(value)
    }

    #[inline(always)]
    fn write(&mut self, pc: Pc, address: Address, size: Size, value: u64) -> Transfer {
        self.memory.store(address, size, value).map_err(|bad| raise(bad.fault(self.registers.integer(SP))))?;
        self.sink.address(pc, address);
        Ok(None)
    }

    #[inline(always)]
    fn load(&mut self, i: &Decoded, pc: Pc, size: Size, extend: impl Fn(u64) -> i32) -> Transfer {
        let value = self.read(pc, self.address(i), size)?;
        self.set(i.rt, pc, extend(value))
    }

    /// Loads what `combine` makes of the word that the address lies in, and of how many of its bits lie below that.
    #[inline(always)]
    fn load_part(&mut self, i: &Decoded, pc: Pc, combine: impl Fn(u32, u32) -> i32) -> Transfer {
        let Address(address) = self.address(i);
        let word = self.read(pc, Address(address & !3), Size::Word)?;
        self.set(i.rt, pc, combine(word as u32, 8 * (address % 4)))
    }

    /// Replaces that word with what `combine` makes of the same two.
    #[inline(always)]
    fn store_part(&mut self, i: &Decoded, pc: Pc, combine: impl Fn(i32, u32) -> i32) -> Transfer {
        let Address(address) = self.address(i);
        let word = self.fetch(Address(address & !3), Size::Word)?;
        self.write(pc, Address(address & !3), Size::Word, combine(word as i32, 8 * (address % 4)) as u64)
    }

    #[inline(always)]
    fn branch(&mut self, i: &Decoded, taken: bool) -> Transfer {
        self.sink.branch(taken);
        Ok(taken.then_some(i.target()))
    }

    /// With no delay slot, a call comes back to the very next instruction.
    #[inline(always)]
    fn return_address(&self, pc: Pc) -> i32 {
        self.memory.code.address_of(pc.plus(1)).0 as i32
    }

    /// MARS links only if the branch is taken.
    #[inline(always)]
    fn branch_and_link(&mut self, i: &Decoded, pc: Pc, taken: bool) -> Transfer {
        let link = if taken { self.return_address(pc) } else { self.registers.integer(RETURN_ADDRESS) };
        self.set(RETURN_ADDRESS, pc, link)?;
        self.branch(i, taken)
    }

    #[inline(always)]
    fn call(&mut self, link: u8, pc: Pc, target: Pc) -> Transfer {
        self.set(link, pc, self.return_address(pc))?;
        Ok(Some(target))
    }

    /// Where a jump to `address` goes. One to just past the last instruction ends the run.
    #[inline(always)]
    fn target_at(&mut self, address: i32) -> Result<Pc, Stop<Exception>> {
        let address = Address(address as u32);
        let target = self.memory.code.position_at(address).ok_or_else(|| raise(Fault::Jump(address)))?;
        self.sink.operand(target.0 as i32);
        Ok(target)
    }

    #[inline(always)]
    fn set_word(&mut self, number: u8, bits: i32) -> Transfer {
        self.registers.set_word(number, bits);
        Ok(None)
    }

    #[inline(always)]
    fn set_pair(&mut self, even: u8, bits: u64) -> Transfer {
        self.registers.set_pair(even, bits);
        Ok(None)
    }

    #[inline(always)]
    fn set_single(&mut self, number: u8, value: f32) -> Transfer {
        self.set_word(number, if value.is_nan() { self.simulator.nan().single } else { value.to_bits() } as i32)
    }

    #[inline(always)]
    fn set_double(&mut self, even: u8, value: f64) -> Transfer {
        self.set_pair(even, if value.is_nan() { self.simulator.nan().double } else { value.to_bits() })
    }

    #[inline(always)]
    fn set_flag(&mut self, i: &Decoded, holds: bool) -> Transfer {
        self.registers.set_flag(i.flag, holds);
        Ok(None)
    }

    #[inline(always)]
    fn move_single_if(&mut self, i: &Decoded, moves: bool) -> Transfer {
        self.sink.branch(moves);
        self.set_word(i.fd(), self.registers.word(if moves { i.fs() } else { i.fd() }))
    }

    #[inline(always)]
    fn move_double_if(&mut self, i: &Decoded, moves: bool) -> Transfer {
        self.sink.branch(moves);
        self.set_pair(i.fd(), self.registers.pair(if moves { i.fs() } else { i.fd() }))
    }

    /// Serves the system call that `progress` has come to, and moves that on. Gives the end of the run, if it is that.
    fn serve(&mut self, services: &mut Services, progress: &mut Progress<Fault>) -> Option<Stop<Fault>> {
        let pc = progress.pc;
        let now = self.environment.executed + progress.executed;
        let call = Call { registers: self.registers, memory: &mut self.memory, environment: self.environment, pc, now };
        let exit_status = match services.serve(call) {
            Ok(exit_status) => exit_status,
            Err(fault) => return Some(Stop::Fault(fault)),
        };
        self.sink.result(pc, self.registers.integer(V0));
        self.sink.further_result(self.registers.integer(A0));
        self.sink.further_result(self.registers.integer(A1));
        progress.executed += 1;
        if exit_status.is_none() {
            progress.pc = pc.plus(1);
        }
        exit_status.map(Stop::Exit)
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
