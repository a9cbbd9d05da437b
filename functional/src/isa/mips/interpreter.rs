//! The MIPS interpreter.

use std::sync::Arc;

use tandem_shared::state::{Cell, Memory, join_words, split_words};
use tandem_shared::{Address, Diagnostic, Pc, Program};

use super::fault::Fault;
use super::state::{DATA_START, FLOATS, Registers};
use super::table::{LINK, Op};
use crate::interpreter::{self, CallStack, Frame, Interpreter, Progress, Sink, Stop, Turn, run_code};
use crate::options::{Options, Unaligned};
use crate::table::{Decoded, address_of, position_at};

/// Hosts differ in the NaNs that they make, so arithmetic always gives this one.
const CANONICAL_NAN: u64 = 0x7ff8_0000_0000_0000;

#[derive(Clone, Debug)]
pub(super) struct Mips {
    code: Arc<[Decoded<Op>]>,
    unaligned: Unaligned,
}

impl Mips {
    pub(super) fn new(program: &Program, options: &Options) -> Result<Self, Diagnostic> {
        Ok(Self { code: Decoded::all_of(program)?.into(), unaligned: options.unaligned })
    }
}

impl Interpreter for Mips {
    type Fault = Fault;

    #[inline(never)]
    fn run(&mut self, Turn { state, environment, pc, budget, .. }: Turn<'_>, sink: impl Sink) -> Progress<Fault> {
        let mut registers = Registers::of(state);
        let Some(memory) = state.memory_mut() else {
            return Progress { pc, executed: 0, stop: None };
        };
        let address_mask = match self.unaligned {
            Unaligned::Error => !0,
            Unaligned::RoundDown => !3,
        };

        let (calls, program_size) = (&mut environment.calls, self.code.len());
        let mut core = Core { registers: &mut registers, memory, calls, address_mask, program_size, sink };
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
    calls: &'a mut CallStack,
    /// The bits of an address that count.
    address_mask: u32,
    program_size: usize,
    sink: S,
}

type Transfer = interpreter::Transfer<Fault>;

impl<S: Sink> Core<'_, S> {
    /// Executes the instruction `i`, which is at `pc`.
    #[inline(always)]
    fn execute(&mut self, i: &Decoded<Op>, pc: Pc) -> Transfer {
        if self.sink.pauses_before(pc, |number| self.registers.integers[usize::from(number)].into()) {
            return Err(Stop::Watch);
        }
        match i.op {
            Op::Lw => self.load_word(i, pc),
            Op::Sw => self.store_word(i, pc),
            Op::Ld => self.load_double(i, pc),
            Op::Sd => self.store_double(i, pc),
            Op::Dadd => self.set(i.d, pc, self.r(i.a).wrapping_add(self.r(i.b))),
            Op::Dsub => self.set(i.d, pc, self.r(i.a).wrapping_sub(self.r(i.b))),
            Op::Slt => self.set(i.d, pc, (self.r(i.a) < self.r(i.b)).into()),
            Op::Daddi => self.set(i.d, pc, self.r(i.a).wrapping_add(i.imm)),
            Op::Dsubi => self.set(i.d, pc, self.r(i.a).wrapping_sub(i.imm)),
            Op::Slti => self.set(i.d, pc, (self.r(i.a) < i.imm).into()),
            Op::And => self.set(i.d, pc, self.r(i.a) & self.r(i.b)),
            Op::Or => self.set(i.d, pc, self.r(i.a) | self.r(i.b)),
            Op::Xor => self.set(i.d, pc, self.r(i.a) ^ self.r(i.b)),
            Op::Andi => self.set(i.d, pc, self.r(i.a) & i.imm),
            Op::Ori => self.set(i.d, pc, self.r(i.a) | i.imm),
            Op::Xori => self.set(i.d, pc, self.r(i.a) ^ i.imm),
            Op::Li => self.set(i.d, pc, i.imm),
            Op::Lui => self.set(i.d, pc, i.imm << 16),
            Op::Nop => Ok(None),
            Op::Dsll => self.set(i.d, pc, self.r(i.a) << (self.r(i.b) & 31)),
            Op::Dsrl => self.set(i.d, pc, (self.r(i.a) as u32 >> (self.r(i.b) & 31)) as i32),
            Op::Dsra => self.set(i.d, pc, self.r(i.a) >> (self.r(i.b) & 31)),
            Op::Dslli => self.set(i.d, pc, self.r(i.a) << (i.imm & 31)),
            Op::Dsrli => self.set(i.d, pc, (self.r(i.a) as u32 >> (i.imm & 31)) as i32),
            Op::Dsrai => self.set(i.d, pc, self.r(i.a) >> (i.imm & 31)),
            Op::Dmul => self.set(i.d, pc, self.r(i.a).wrapping_mul(self.r(i.b))),
            Op::Ddiv if self.r(i.b) == 0 => Err(Fault::Division(self.r(i.a)).into()),
            Op::Ddiv => self.set(i.d, pc, self.r(i.a).wrapping_div(self.r(i.b))),
            Op::AddD => self.set_float(i.d, self.f(i.a) + self.f(i.b)),
            Op::SubD => self.set_float(i.d, self.f(i.a) - self.f(i.b)),
            Op::MulD => self.set_float(i.d, self.f(i.a) * self.f(i.b)),
            Op::DivD => self.set_float(i.d, self.f(i.a) / self.f(i.b)),
            Op::Beq => self.branch(i, self.r(i.a) == self.r(i.b)),
            Op::Bne => self.branch(i, self.r(i.a) != self.r(i.b)),
            Op::Beqz => self.branch(i, self.r(i.a) == 0),
            Op::Bnez => self.branch(i, self.r(i.a) != 0),
            Op::J => Ok(Some(i.target())),
            Op::Jal => self.call(i, pc),
            Op::Jr => self.jump_to(Address(self.r(i.a) as u32)),
            Op::Hlt => Err(Stop::Halt),
        }
    }

    /// The value of R`number`.
    #[inline(always)]
    fn r(&self, number: u8) -> i32 {
        self.registers.integers[usize::from(number)]
    }

    /// The value of F`number`.
    #[inline(always)]
    fn f(&self, number: u8) -> f64 {
        f64::from_bits(self.registers.floats[usize::from(number) % FLOATS])
    }

    #[inline(always)]
    fn set(&mut self, number: u8, pc: Pc, value: i32) -> Transfer {
        self.registers.integers[usize::from(number)] = value;
        self.sink.result(pc, value);
        Ok(None)
    }

    #[inline(always)]
    fn set_float(&mut self, number: u8, value: f64) -> Transfer {
        self.registers.floats[usize::from(number) % FLOATS] =
            if value.is_nan() { CANONICAL_NAN } else { value.to_bits() };
        Ok(None)
    }

    /// The address of the word `offset` bytes into what `i` loads or stores.
    #[inline(always)]
    fn address(&self, i: &Decoded<Op>, offset: i32) -> Result<Address, Fault> {
        let address = Address(self.r(i.a).wrapping_add(i.imm).wrapping_add(offset) as u32 & self.address_mask);
        if address >= DATA_START && address.0.is_multiple_of(4) {
            Ok(address)
        } else if address < DATA_START {
            Err(Fault::LowAddress(address))
        } else {
            Err(Fault::Unaligned(address))
        }
    }

    #[inline(always)]
    fn write(&mut self, address: Address, value: i32) -> Result<(), Fault> {
        self.memory.write(address, value).map_err(|_| Fault::MemoryFull(address))
    }

    #[inline(always)]
    fn load_word(&mut self, i: &Decoded<Op>, pc: Pc) -> Transfer {
        let address = self.address(i, 0)?;
        let word = self.memory.read(address);
        self.sink.address(pc, address);
        self.sink.load(Cell::of_bytes(address, 4), word as u64);
        self.set(i.d, pc, word)
    }

    #[inline(always)]
    fn store_word(&mut self, i: &Decoded<Op>, pc: Pc) -> Transfer {
        let address = self.address(i, 0)?;
        let word = self.r(i.d);
        self.sink.store(Cell::of_bytes(address, 4), word as u64, || self.memory.read(address) as u64);
        self.write(address, word)?;
        self.sink.address(pc, address);
        Ok(None)
    }

    /// A double's high word comes first in memory.
    #[inline(always)]
    fn load_double(&mut self, i: &Decoded<Op>, pc: Pc) -> Transfer {
        let high = self.address(i, 0)?;
        let low = self.address(i, 4)?;
        let bits = join_words(self.memory.read(low), self.memory.read(high));
        self.registers.floats[usize::from(i.d) % FLOATS] = bits;
        self.sink.load(Cell::of_bytes(high, 8), bits);
        self.sink.address(pc, high);
        Ok(None)
    }

    #[inline(always)]
    fn store_double(&mut self, i: &Decoded<Op>, pc: Pc) -> Transfer {
        let high = self.address(i, 0)?;
        let low = self.address(i, 4)?;
        let bits = self.registers.floats[usize::from(i.d) % FLOATS];
        self.sink.store(Cell::of_bytes(high, 8), bits, || join_words(self.memory.read(low), self.memory.read(high)));
        let [low_word, high_word] = split_words(bits);
        self.write(high, high_word)?;
        self.write(low, low_word)?;
        self.sink.address(pc, high);
        Ok(None)
    }

    #[inline(always)]
    fn branch(&mut self, i: &Decoded<Op>, taken: bool) -> Transfer {
        self.sink.branch(taken);
        Ok(taken.then_some(i.target()))
    }

    #[inline(always)]
    fn call(&mut self, i: &Decoded<Op>, pc: Pc) -> Transfer {
        let return_address = address_of(pc.plus(1));
        self.set(LINK, pc, return_address.0 as i32)?;
        if S::IS_DEBUGGING {
            self.calls.call(Frame::new(pc, i.target()));
        }
        Ok(Some(i.target()))
    }

    /// A jump to just past the last instruction ends the run.
    #[inline(always)]
    fn jump_to(&mut self, address: Address) -> Transfer {
        match position_at(address) {
            Some(target) if target.index() <= self.program_size => {
                self.sink.operand(target.0 as i32);
                if S::IS_DEBUGGING {
                    self.calls.jump(target);
                }
                Ok(Some(target))
            }
            _ => Err(Fault::Jump(address).into()),
        }
    }
}
