//! The MIPS interpreter.

use tandem_shared::isa::mips::{Instruction, LINK, Op};
use tandem_shared::state::{Memory, MipsState};
use tandem_shared::{Address, Pc};

use super::{Fault, Progress, Sink, Stop};
use crate::{Options, Unaligned};

const CANONICAL_NAN: u64 = 0x7ff8_0000_0000_0000;

/// Executes from `pc` until the program stops or `budget` instructions are done.
#[inline(never)]
pub(super) fn run(
    code: &[Instruction],
    state: &mut MipsState,
    pc: Pc,
    budget: u64,
    options: &Options,
    sink: impl Sink,
) -> Progress {
    let mut integers = [0; 256];
    integers[..32].copy_from_slice(&state.integers);
    let address_mask = if options.unaligned == Unaligned::RoundDown { !3 } else { !0 };
    let mut core = Core { integers: &mut integers, state, address_mask, size: code.len(), sink };

    // Instructions are counted at taken transfers. Between two, the budget is just an earlier end of the code.
    let (mut pc, mut left) = (pc.index(), budget as usize);
    let stop = 'run: loop {
        let (start, reachable) = (pc, &code[..code.len().min(pc.saturating_add(left))]);
        loop {
            let Some(instruction) = reachable.get(pc) else {
                left -= pc - start;
                break 'run None;
            };
            match core.execute(instruction, Pc(pc as u32)) {
                Ok(None) => pc += 1,
                Ok(Some(target)) => {
                    (left, pc) = (left - (pc + 1 - start), target.index());
                    break;
                }
                Err(stop) => {
                    left -= pc - start + usize::from(stop == Stop::Halt);
                    break 'run Some(stop);
                }
            }
        }
    };
    state.integers.copy_from_slice(&integers[..32]);
    Progress { pc: Pc(pc as u32), executed: budget - left as u64, stop }
}

struct Core<'a, S> {
    /// Any byte is a valid index, so reading a register needs no check.
    integers: &'a mut [i32; 256],
    state: &'a mut MipsState,
    address_mask: u32,
    size: usize,
    sink: S,
}

/// Where control goes, if not to the next instruction.
type Transfer = Result<Option<Pc>, Stop>;

impl<S: Sink> Core<'_, S> {
    #[inline(always)]
    fn execute(&mut self, i: &Instruction, pc: Pc) -> Transfer {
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
            Op::Jal => self.set(LINK, pc, pc.plus(1).address().0 as i32).and(Ok(Some(i.target()))),
            Op::Jr => self.jump_to(Address(self.r(i.a) as u32)),
            Op::Hlt => Err(Stop::Halt),
        }
    }

    #[inline(always)]
    fn r(&self, number: u8) -> i32 {
        self.integers[usize::from(number)]
    }

    #[inline(always)]
    fn f(&self, number: u8) -> f64 {
        f64::from_bits(self.state.floats[usize::from(number) % 32])
    }

    #[inline(always)]
    fn set(&mut self, number: u8, pc: Pc, value: i32) -> Transfer {
        self.integers[usize::from(number)] = value;
        self.sink.result(pc, value);
        Ok(None)
    }

    /// Hosts differ in the NaNs that they make.
    #[inline(always)]
    fn set_float(&mut self, number: u8, value: f64) -> Transfer {
        self.state.floats[usize::from(number) % 32] = if value.is_nan() { CANONICAL_NAN } else { value.to_bits() };
        Ok(None)
    }

    /// The address of the word `offset` bytes into what `i` loads or stores.
    #[inline(always)]
    fn address(&self, i: &Instruction, offset: i32) -> Result<Address, Fault> {
        let address = Address(self.r(i.a).wrapping_add(i.imm).wrapping_add(offset) as u32 & self.address_mask);
        match address {
            _ if Memory::holds(address) => Ok(address),
            _ if address < Memory::START => Err(Fault::LowAddress(address)),
            _ => Err(Fault::Unaligned(address)),
        }
    }

    #[inline(always)]
    fn write(&mut self, address: Address, value: i32) -> Result<(), Fault> {
        self.state.memory.write(address, value).map_err(|_| Fault::MemoryFull(address))
    }

    #[inline(always)]
    fn load_word(&mut self, i: &Instruction, pc: Pc) -> Transfer {
        let address = self.address(i, 0)?;
        self.sink.address(pc, address);
        self.set(i.d, pc, self.state.memory.read(address))
    }

    #[inline(always)]
    fn store_word(&mut self, i: &Instruction, pc: Pc) -> Transfer {
        let address = self.address(i, 0)?;
        self.write(address, self.r(i.d))?;
        self.sink.address(pc, address);
        Ok(None)
    }

    #[inline(always)]
    fn load_double(&mut self, i: &Instruction, pc: Pc) -> Transfer {
        let (high, low) = (self.address(i, 0)?, self.address(i, 4)?);
        let word = |address: Address| u64::from(self.state.memory.read(address) as u32);
        self.state.floats[usize::from(i.d) % 32] = word(high) << 32 | word(low);
        self.sink.address(pc, high);
        Ok(None)
    }

    #[inline(always)]
    fn store_double(&mut self, i: &Instruction, pc: Pc) -> Transfer {
        let (high, low) = (self.address(i, 0)?, self.address(i, 4)?);
        let bits = self.state.floats[usize::from(i.d) % 32];
        self.write(high, (bits >> 32) as i32)?;
        self.write(low, bits as i32)?;
        self.sink.address(pc, high);
        Ok(None)
    }

    #[inline(always)]
    fn branch(&mut self, i: &Instruction, taken: bool) -> Transfer {
        self.sink.branch(taken);
        Ok(taken.then_some(i.target()))
    }

    #[inline(always)]
    fn jump_to(&mut self, address: Address) -> Transfer {
        let target = Pc(address.0 / 4);
        if target.address() != address || target.index() > self.size {
            return Err(Fault::Jump(address).into());
        }
        self.sink.operand(target.0 as i32);
        Ok(Some(target))
    }
}
