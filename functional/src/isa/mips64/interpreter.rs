//! The MIPS64 interpreter.

use std::sync::Arc;

use tandem_shared::state::{Memory, split_words};
use tandem_shared::{Address, Diagnostic, Pc, Program};

use super::calls::Call;
use super::decoded::{Decoded, INSTRUCTION_BYTES, address_of};
use super::fault::{Fault, Slip};
use super::simulator::Simulator;
use super::state::Registers;
use super::table::{ARGUMENTS, Op, RESULT};
use super::terminal::{self, Terminal};
use crate::interpreter::{self, Environment, Frame, Interpreter, Progress, Sink, Stop, Turn, run_code};
use crate::standard::Size::{self, Byte, Double, Half, Word};
use crate::standard::{ByteMemory, RETURN_ADDRESS};

/// Hosts differ in the NaNs that they make, so arithmetic always gives this one.
const CANONICAL_NAN: u64 = 0x7ff8_0000_0000_0000;
const LOW_WORD: u64 = 0xffff_ffff;

#[derive(Clone, Debug)]
pub(super) struct Mips64 {
    code: Arc<[Decoded]>,
    simulator: Simulator,
    terminal: Terminal,
}

impl Mips64 {
    pub(super) fn new(program: &Program) -> Result<Self, Diagnostic> {
        let decode = |pc| Decoded::from_encoding(program.instruction(pc)?.encoding, program.size());
        let code = (0..program.size() as u32).map(Pc).map(decode).collect();
        match (code, program.dialect().and_then(Simulator::named)) {
            (Some(code), Some(simulator)) => Ok(Self { code, simulator, terminal: Terminal::default() }),
            _ => Err(Diagnostic::new("cannot execute the program: Tandem's MIPS64 assembler did not make it")),
        }
    }
}

impl Interpreter for Mips64 {
    type Fault = Fault;

    #[inline(never)]
    fn run(&mut self, Turn { state, environment, pc, budget, .. }: Turn<'_>, sink: impl Sink) -> Progress<Fault> {
        let mut registers = Registers::of(state);
        let Some(memory) = state.memory_mut() else {
            return Progress { pc, executed: 0, stop: None };
        };
        let mut core = Core {
            registers: &mut registers,
            memory,
            environment,
            terminal: &mut self.terminal,
            simulator: self.simulator,
            program_size: self.code.len(),
            sink,
        };
        let progress = run_code(
            &self.code,
            pc,
            budget,
            #[inline(always)]
            |instruction, pc| core.execute(instruction, pc),
        );
        registers.store(state);
        progress
    }
}

/// All that an instruction can reach.
struct Core<'a, S> {
    registers: &'a mut Registers,
    memory: &'a mut Memory,
    environment: &'a mut Environment,
    terminal: &'a mut Terminal,
    simulator: Simulator,
    program_size: usize,
    sink: S,
}

type Transfer = interpreter::Transfer<Fault>;

impl<S: Sink> Core<'_, S> {
    /// Executes the instruction `i`, which is at `pc`.
    #[inline(always)]
    fn execute(&mut self, i: &Decoded, pc: Pc) -> Transfer {
        if self.sink.pauses_before(pc, |number| self.registers.integers[usize::from(number % 32)] as i64) {
            return Err(Stop::Watch);
        }
        let (a, b, imm) = (self.r(i.a), self.r(i.b), i64::from(i.imm));
        match i.op {
            Op::Lb => self.load(i, pc, Byte, |byte| Byte.extend_sign(byte)),
            Op::Lh => self.load(i, pc, Half, |half| Half.extend_sign(half)),
            Op::Lw => self.load(i, pc, Word, |word| Word.extend_sign(word)),
            Op::Lbu => self.load(i, pc, Byte, u64::cast_signed),
            Op::Lhu => self.load(i, pc, Half, u64::cast_signed),
            Op::Lwu => self.load(i, pc, Word, u64::cast_signed),
            Op::Ld => self.load(i, pc, Double, u64::cast_signed),
            Op::Sb => self.store(i, pc, Byte, b as u64),
            Op::Sh => self.store(i, pc, Half, b as u64),
            Op::Sw => self.store(i, pc, Word, b as u64),
            Op::Sd => self.store(i, pc, Double, b as u64),
            // EduMIPS64 rounds the address of this one load down.
            Op::Ldc1 if self.simulator == Simulator::Edu => self.load_float(i, pc, self.address(i) & !7, Double),
            Op::Ldc1 => self.load_float(i, pc, self.address(i), Double),
            Op::Lwc1 => self.load_float(i, pc, self.address(i), Word),
            Op::Sdc1 => self.store(i, pc, Double, self.bits(i.b)),
            Op::Swc1 => self.store(i, pc, Word, self.bits(i.b)),

            Op::Dadd => self.set_checked(i.d, pc, a.checked_add(b), a.wrapping_add(b)),
            Op::Daddi => self.set_checked(i.d, pc, a.checked_add(imm), a.wrapping_add(imm)),
            Op::Dsub => self.set_checked(i.d, pc, a.checked_sub(b), a.wrapping_sub(b)),
            Op::Daddu => self.set(i.d, pc, a.wrapping_add(b)),
            Op::Daddiu => self.set(i.d, pc, a.wrapping_add(imm)),
            Op::Dsubu => self.set(i.d, pc, a.wrapping_sub(b)),
            Op::Slt => self.set(i.d, pc, a < b),
            Op::Slti => self.set(i.d, pc, a < imm),
            Op::Sltu => self.set(i.d, pc, (a as u64) < b as u64),
            Op::Sltiu => self.set(i.d, pc, (a as u64) < imm as u64),
            Op::And => self.set(i.d, pc, a & b),
            Op::Or => self.set(i.d, pc, a | b),
            Op::Xor => self.set(i.d, pc, a ^ b),
            Op::Andi => self.set(i.d, pc, a & imm),
            Op::Ori => self.set(i.d, pc, a | imm),
            Op::Xori => self.set(i.d, pc, a ^ imm),
            Op::Lui => self.set(i.d, pc, imm << 16),
            Op::Dsll => self.set(i.d, pc, a << (imm & 63)),
            Op::Dsrl => self.set(i.d, pc, (a as u64 >> (imm & 63)) as i64),
            Op::Dsra => self.set(i.d, pc, a >> (imm & 63)),
            Op::Dsllv => self.set(i.d, pc, a << (b & 63)),
            Op::Dsrlv => self.set(i.d, pc, (a as u64 >> (b & 63)) as i64),
            Op::Dsrav => self.set(i.d, pc, a >> (b & 63)),
            Op::Movz => self.move_if(i, pc, b == 0),
            Op::Movn => self.move_if(i, pc, b != 0),
            Op::Nop => Ok(None),
            Op::Dmul => self.set(i.d, pc, a.wrapping_mul(b)),
            Op::Dmuhu => self.set(i.d, pc, (unsigned_product(a, b) >> 64) as i64),
            Op::Ddiv | Op::Ddivu | Op::Dmod if b == 0 => {
                self.go_on_after(pc, Fault::Division, Slip::GivesZero)?;
                self.set(i.d, pc, 0)
            }
            Op::Ddiv => self.set(i.d, pc, a.wrapping_div(b)),
            Op::Ddivu => self.set(i.d, pc, (a as u64 / b as u64) as i64),
            Op::Dmod => self.set(i.d, pc, a.wrapping_rem(b)),

            // A result of 32 bits has its sign extended.
            Op::Add => self.set_checked(i.d, pc, (a as i32).checked_add(b as i32), (a as i32).wrapping_add(b as i32)),
            Op::Addi => self.set_checked(i.d, pc, (a as i32).checked_add(i.imm), (a as i32).wrapping_add(i.imm)),
            Op::Sub => self.set_checked(i.d, pc, (a as i32).checked_sub(b as i32), (a as i32).wrapping_sub(b as i32)),
            Op::Addu => self.set(i.d, pc, a.wrapping_add(b) as i32),
            Op::Addiu => self.set(i.d, pc, a.wrapping_add(imm) as i32),
            Op::Subu => self.set(i.d, pc, a.wrapping_sub(b) as i32),
            Op::Sll => self.set(i.d, pc, (a as i32) << (imm & 31)),
            Op::Srl => self.set(i.d, pc, (a as u32 >> (imm & 31)) as i32),
            Op::Sra => self.set(i.d, pc, a as i32 >> (imm & 31)),
            Op::Sllv => self.set(i.d, pc, (a as i32) << (b & 31)),
            Op::Srlv => self.set(i.d, pc, (a as u32 >> (b & 31)) as i32),
            Op::Srav => self.set(i.d, pc, a as i32 >> (b & 31)),

            Op::Mult => {
                let product = i64::from(a as i32) * i64::from(b as i32);
                self.set_hi_lo(pc, (product >> 32) as i32, product as i32)
            }
            // EduMIPS64 extends these halves with zeros.
            Op::Multu => {
                let product = u64::from(a as u32) * u64::from(b as u32);
                self.set_hi_lo(pc, (product >> 32) as u32, product as u32)
            }
            Op::Dmult => {
                let product = i128::from(a) * i128::from(b);
                self.set_hi_lo(pc, (product >> 64) as i64, product as i64)
            }
            Op::Dmultu => self.set_hi_lo(pc, (unsigned_product(a, b) >> 64) as i64, a.wrapping_mul(b)),
            Op::Div | Op::Divu if b as i32 == 0 => Err(Fault::Division.into()),
            Op::DdivHiLo | Op::DdivuHiLo if b == 0 => Err(Fault::Division.into()),
            Op::Div => self.set_hi_lo(pc, (a as i32).wrapping_rem(b as i32), (a as i32).wrapping_div(b as i32)),
            Op::Divu => self.set_hi_lo(pc, (a as u32 % b as u32) as i32, (a as u32 / b as u32) as i32),
            Op::DdivHiLo => self.set_hi_lo(pc, a.wrapping_rem(b), a.wrapping_div(b)),
            Op::DdivuHiLo => self.set_hi_lo(pc, (a as u64 % b as u64) as i64, (a as u64 / b as u64) as i64),
            Op::Mfhi => self.set(i.d, pc, self.registers.hi as i64),
            Op::Mflo => self.set(i.d, pc, self.registers.lo as i64),

            Op::Beq => self.branch(i, a == b),
            Op::Bne => self.branch(i, a != b),
            Op::Beqz => self.branch(i, a == 0),
            Op::Bnez => self.branch(i, a != 0),
            Op::Bgez => self.branch(i, a >= 0),
            Op::Bc1t => self.branch(i, self.flag(i.b)),
            Op::Bc1f => self.branch(i, !self.flag(i.b)),
            Op::J => Ok(Some(i.target())),
            Op::Jal => self.call(pc, i.target()),
            Op::Jr => self.jump_to(a as u64),
            Op::Jalr => {
                let target = self.target_at(a as u64)?;
                self.call(pc, target)
            }
            Op::Halt => Err(Stop::Halt),
            Op::Syscall => self.system_call(pc, i.imm),

            Op::AddD => self.set_double(i.d, self.f(i.a) + self.f(i.b)),
            Op::SubD => self.set_double(i.d, self.f(i.a) - self.f(i.b)),
            // A zero from EduMIPS64's multiplier has no sign, and adding +0 takes the sign of -0 away.
            Op::MulD if self.simulator == Simulator::Edu => self.set_double(i.d, self.f(i.a) * self.f(i.b) + 0.0),
            Op::MulD => self.set_double(i.d, self.f(i.a) * self.f(i.b)),
            Op::DivD if self.f(i.b) == 0.0 => {
                self.go_on_after(pc, Fault::Division, Slip::GivesZero)?;
                self.set_double(i.d, 0.0)
            }
            Op::DivD => self.set_double(i.d, self.f(i.a) / self.f(i.b)),
            Op::MovD => self.set_bits(i.d, self.bits(i.a)),
            Op::CvtDL => self.set_double(i.d, self.bits(i.a) as i64 as f64),
            Op::CvtLD => self.set_bits(i.d, self.f(i.a) as i64 as u64),
            Op::CvtDW => self.set_double(i.d, f64::from(self.bits(i.a) as i32)),
            Op::CvtWD => self.set_bits(i.d, self.f(i.a) as i32 as u64),
            Op::CLtD => self.set_flag(i.d, self.f(i.a) < self.f(i.b)),
            Op::CEqD => self.set_flag(i.d, self.f(i.a) == self.f(i.b)),
            Op::CLeD => self.set_flag(i.d, self.f(i.a) <= self.f(i.b)),
            Op::MovtD => self.move_float_if(i, self.flag(i.b)),
            Op::MovfD => self.move_float_if(i, !self.flag(i.b)),
            Op::MovzD => self.move_float_if(i, b == 0),
            Op::MovnD => self.move_float_if(i, b != 0),
            Op::Mtc1 => self.set_bits(i.d, self.bits(i.d) & !LOW_WORD | a as u64 & LOW_WORD),
            Op::Dmtc1 => self.set_bits(i.d, a as u64),
            Op::Mfc1 => self.set(i.d, pc, self.bits(i.a) as i32),
            Op::Dmfc1 => self.set(i.d, pc, self.bits(i.a) as i64),
        }
    }

    /// The value of R`number`.
    #[inline(always)]
    fn r(&self, number: u8) -> i64 {
        self.registers.integers[usize::from(number % 32)] as i64
    }

    /// The bits of F`number`.
    #[inline(always)]
    fn bits(&self, number: u8) -> u64 {
        self.registers.floats[usize::from(number % 32)]
    }

    /// The value of F`number`.
    #[inline(always)]
    fn f(&self, number: u8) -> f64 {
        f64::from_bits(self.bits(number))
    }

    #[inline(always)]
    fn flag(&self, number: u8) -> bool {
        self.registers.flags[usize::from(number % 8)] != 0
    }

    /// R0 stays 0.
    #[inline(always)]
    fn set(&mut self, number: u8, pc: Pc, value: impl Into<i64>) -> Transfer {
        if !number.is_multiple_of(32) {
            let bits = value.into() as u64;
            self.registers.integers[usize::from(number % 32)] = bits;
            let [low, high] = split_words(bits);
            self.sink.result(pc, low);
            self.sink.further_result(high);
        }
        Ok(None)
    }

    /// `exact` is `None` if the result overflows.
    #[inline(always)]
    fn set_checked<T: Into<i64>>(&mut self, number: u8, pc: Pc, exact: Option<T>, wrapped: T) -> Transfer {
        if exact.is_none() {
            self.go_on_after(pc, Fault::Overflow, Slip::Wraps)?;
        }
        self.set(number, pc, wrapped)
    }

    #[inline(always)]
    fn set_hi_lo<T: Into<i64>>(&mut self, pc: Pc, hi: T, lo: T) -> Transfer {
        self.registers.hi = hi.into() as u64;
        self.registers.lo = lo.into() as u64;
        let [first, second] = split_words(self.registers.hi);
        let [third, fourth] = split_words(self.registers.lo);
        self.sink.result(pc, first);
        for word in [second, third, fourth] {
            self.sink.further_result(word);
        }
        Ok(None)
    }

    #[inline(always)]
    fn set_bits(&mut self, number: u8, bits: u64) -> Transfer {
        self.registers.floats[usize::from(number % 32)] = bits;
        Ok(None)
    }

    #[inline(always)]
    fn set_double(&mut self, number: u8, value: f64) -> Transfer {
        self.set_bits(number, if value.is_nan() { CANONICAL_NAN } else { value.to_bits() })
    }

    #[inline(always)]
    fn set_flag(&mut self, number: u8, holds: bool) -> Transfer {
        self.registers.flags[usize::from(number % 8)] = holds.into();
        Ok(None)
    }

    #[inline(always)]
    fn move_if(&mut self, i: &Decoded, pc: Pc, moves: bool) -> Transfer {
        self.sink.branch(moves);
        self.set(i.d, pc, self.r(if moves { i.a } else { i.d }))
    }

    #[inline(always)]
    fn move_float_if(&mut self, i: &Decoded, moves: bool) -> Transfer {
        self.sink.branch(moves);
        self.set_bits(i.d, self.bits(if moves { i.a } else { i.d }))
    }

    /// EduMIPS64 stops at `fault`. WinMIPS64 goes on, in the way that `slip` says.
    #[cold]
    fn go_on_after(&mut self, pc: Pc, fault: Fault, slip: fn(Fault) -> Slip) -> Result<(), Fault> {
        match self.simulator {
            Simulator::Edu => return Err(fault),
            Simulator::Win => self.environment.slip(pc, &slip(fault)),
        }
        Ok(())
    }

    #[inline(always)]
    fn address(&self, i: &Decoded) -> u64 {
        self.r(i.a).wrapping_add(i.imm.into()) as u64
    }

    /// Checks that `address` is aligned, and is in data memory or in WinMIPS64's terminal.
    #[inline(always)]
    fn check(&self, address: u64, size: Size) -> Result<Address, Fault> {
        let data_bytes = self.simulator.data_bytes();
        if !address.is_multiple_of(size.bytes().into()) {
            Err(Fault::Misaligned { address, bytes: size.bytes() })
        } else if address < data_bytes.into() || terminal::ADDRESSES.contains(&address) {
            Ok(Address(address as u32))
        } else {
            Err(Fault::Absent { address, size: data_bytes })
        }
    }

    #[inline(always)]
    fn read(&mut self, pc: Pc, address: u64, size: Size) -> Result<u64, Fault> {
        let value = match self.check(address, size) {
            Ok(address) => {
                let value = self.memory.load(address, size);
                self.sink.load(size.cell_at(address), value);
                value
            }
            Err(fault) => {
                self.go_on_after(pc, fault, Slip::GivesZero)?;
                0
            }
        };
        self.sink.address(pc, Address(address as u32));
        Ok(value)
    }

    #[inline(always)]
    fn load(&mut self, i: &Decoded, pc: Pc, size: Size, extend: impl Fn(u64) -> i64) -> Transfer {
        let value = self.read(pc, self.address(i), size)?;
        self.set(i.d, pc, extend(value))
    }

    #[inline(always)]
    fn load_float(&mut self, i: &Decoded, pc: Pc, address: u64, size: Size) -> Transfer {
        let value = self.read(pc, address, size)?;
        self.set_bits(i.d, size.extend_sign(value) as u64)
    }

    #[inline(always)]
    fn store(&mut self, i: &Decoded, pc: Pc, size: Size, value: u64) -> Transfer {
        let address = self.address(i);
        match self.check(address, size) {
            Ok(address) => {
                self.sink.store(size.cell_at(address), value, || self.memory.load(address, size));
                self.memory.store(address, size, value).map_err(Fault::from)?;
            }
            Err(fault) => self.go_on_after(pc, fault, Slip::StoresNothing)?,
        }
        if address == terminal::ADDRESSES.start && self.simulator == Simulator::Win {
            self.terminal.obey(pc, self.memory, self.environment)?;
            self.sink.served(&mut self.environment.filled);
        }
        self.sink.address(pc, Address(address as u32));
        Ok(None)
    }

    #[inline(always)]
    fn branch(&mut self, i: &Decoded, taken: bool) -> Transfer {
        self.sink.branch(taken);
        Ok(taken.then_some(i.target()))
    }

    #[inline(always)]
    fn call(&mut self, pc: Pc, target: Pc) -> Transfer {
        self.set(RETURN_ADDRESS, pc, address_of(pc.plus(1)).0)?;
        if S::IS_DEBUGGING {
            self.environment.calls.call(Frame::new(pc, target));
        }
        Ok(Some(target))
    }

    #[inline(always)]
    fn jump_to(&mut self, address: u64) -> Transfer {
        let target = self.target_at(address)?;
        if S::IS_DEBUGGING {
            self.environment.calls.jump(target);
        }
        Ok(Some(target))
    }

    /// Where a jump to `address` goes. One to just past the last instruction ends the run.
    #[inline(always)]
    fn target_at(&mut self, address: u64) -> Result<Pc, Fault> {
        let position = address / u64::from(INSTRUCTION_BYTES);
        if !address.is_multiple_of(INSTRUCTION_BYTES.into()) || position > self.program_size as u64 {
            return Err(Fault::Jump(address));
        }
        self.sink.operand(position as i32);
        Ok(Pc(position as u32))
    }

    fn system_call(&mut self, pc: Pc, number: i32) -> Transfer {
        let arguments = self.r(ARGUMENTS) as u64;
        let result = Call { memory: self.memory, environment: self.environment, pc, arguments }.make(number)?;
        self.sink.served(&mut self.environment.filled);
        self.set(RESULT, pc, result)
    }
}

#[inline(always)]
fn unsigned_product(a: i64, b: i64) -> u128 {
    u128::from(a as u64) * u128::from(b as u64)
}
