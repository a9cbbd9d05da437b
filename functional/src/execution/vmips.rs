//! The VMIPS interpreter.

use multiversion::multiversion;
use tandem_shared::isa::ones;
use tandem_shared::isa::vmips::{ELEMENTS, Instruction, Op, active_elements};
use tandem_shared::state::{SCALAR_WORDS, VECTOR_WORDS, Vector, VmipsState};
use tandem_shared::{Address, Pc};

use super::vector::{combine, compare, merge, pack, unpack};
use super::{Fault, Progress, Sink, Stop};
use crate::Division;

pub(super) struct Core<'a, S> {
    pub(super) state: &'a mut VmipsState,
    pub(super) division: Division,
    pub(super) sink: S,
}

/// Executes from `pc` until the program stops or `budget` instructions are done.
/// It is built once for each set of vector instructions, and the host's is picked when it first runs.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub(super) fn run<S: Sink>(
    mut core: Core<'_, S>,
    code: &[Instruction],
    mut pc: Pc,
    budget: u64,
    ever_taken: &mut [bool],
) -> Progress {
    for executed in 0..budget {
        let Some(instruction) = code.get(pc.index()) else { return Progress { pc, executed, stop: None } };
        let next = core.execute(instruction, pc).and_then(|branch| {
            let Some(taken) = branch else { return Ok(pc.plus(1)) };
            ever_taken[pc.index()] |= taken;
            if taken && instruction.target().index() > code.len() {
                return Err(Fault::Branch(instruction.imm).into());
            }
            core.sink.branch(taken);
            Ok(if taken { instruction.target() } else { pc.plus(1) })
        });
        match next {
            Ok(next) => pc = next,
            Err(stop) => return Progress { pc, executed: executed + u64::from(stop == Stop::Halt), stop: Some(stop) },
        }
    }
    Progress { pc, executed: budget, stop: None }
}

/// For a branch, whether it is taken.
type Taken = Result<Option<bool>, Stop>;

/// Which way a vector moves.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Load,
    Store,
}

impl<S: Sink> Core<'_, S> {
    #[inline(always)]
    fn execute(&mut self, i: &Instruction, pc: Pc) -> Taken {
        let (a, b) = (self.s(i.a), self.s(i.b));
        match i.op {
            Op::Addvv => self.arithmetic(i, self.v(i.b), i32::wrapping_add),
            Op::Subvv => self.arithmetic(i, self.v(i.b), i32::wrapping_sub),
            Op::Mulvv => self.arithmetic(i, self.v(i.b), i32::wrapping_mul),
            Op::Divvv => self.divide(i, self.v(i.b)),
            Op::Addvs => self.arithmetic(i, [b; ELEMENTS], i32::wrapping_add),
            Op::Subvs => self.arithmetic(i, [b; ELEMENTS], i32::wrapping_sub),
            Op::Mulvs => self.arithmetic(i, [b; ELEMENTS], i32::wrapping_mul),
            Op::Divvs => self.divide(i, [b; ELEMENTS]),
            Op::Seqvv => self.compare(i, self.v(i.b), i32::eq),
            Op::Snevv => self.compare(i, self.v(i.b), i32::ne),
            Op::Sgtvv => self.compare(i, self.v(i.b), i32::gt),
            Op::Sltvv => self.compare(i, self.v(i.b), i32::lt),
            Op::Sgevv => self.compare(i, self.v(i.b), i32::ge),
            Op::Slevv => self.compare(i, self.v(i.b), i32::le),
            Op::Seqvs => self.compare(i, [b; ELEMENTS], i32::eq),
            Op::Snevs => self.compare(i, [b; ELEMENTS], i32::ne),
            Op::Sgtvs => self.compare(i, [b; ELEMENTS], i32::gt),
            Op::Sltvs => self.compare(i, [b; ELEMENTS], i32::lt),
            Op::Sgevs => self.compare(i, [b; ELEMENTS], i32::ge),
            Op::Slevs => self.compare(i, [b; ELEMENTS], i32::le),
            Op::Unpacklo => self.shuffle(i, |a, b, half| unpack(a, b, half, 0)),
            Op::Unpackhi => self.shuffle(i, |a, b, half| unpack(a, b, half, half)),
            Op::Packlo => self.shuffle(i, |a, b, half| pack(a, b, half, 0)),
            Op::Packhi => self.shuffle(i, |a, b, half| pack(a, b, half, 1)),
            Op::Lv => self.consecutive(i, pc, Direction::Load),
            Op::Sv => self.consecutive(i, pc, Direction::Store),
            Op::Lvws => self.strided(i, pc, Direction::Load),
            Op::Svws => self.strided(i, pc, Direction::Store),
            Op::Lvi => self.indexed(i, pc, Direction::Load),
            Op::Svi => self.indexed(i, pc, Direction::Store),
            Op::Cvm => self.set_mask(u64::MAX),
            Op::Pop => self.set(i, pc, self.state.mask.count_ones() as i32),
            Op::Mtcl => self.set_length(a),
            Op::Mfcl => self.set(i, pc, self.state.length),
            Op::Ls => self.load_scalar(i, pc),
            Op::Ss => self.store_scalar(i, pc),
            Op::Add => self.set(i, pc, a.wrapping_add(b)),
            Op::Sub => self.set(i, pc, a.wrapping_sub(b)),
            Op::And => self.set(i, pc, a & b),
            Op::Or => self.set(i, pc, a | b),
            Op::Xor => self.set(i, pc, a ^ b),
            Op::Sll | Op::Srl | Op::Sra if b < 0 => Err(Fault::Shift(b).into()),
            Op::Sll => self.set(i, pc, a.unbounded_shl(b as u32)),
            Op::Srl => self.set(i, pc, (a as u32).unbounded_shr(b as u32) as i32),
            Op::Sra => self.set(i, pc, a.unbounded_shr(b as u32)),
            Op::Beq => Ok(Some(a == b)),
            Op::Bne => Ok(Some(a != b)),
            Op::Bgt => Ok(Some(a > b)),
            Op::Blt => Ok(Some(a < b)),
            Op::Bge => Ok(Some(a >= b)),
            Op::Ble => Ok(Some(a <= b)),
            Op::Halt => Err(Stop::Halt),
        }
    }

    #[inline(always)]
    fn s(&self, number: u8) -> i32 {
        self.state.scalars[usize::from(number) % 8]
    }

    #[inline(always)]
    fn v(&self, number: u8) -> Vector {
        self.state.vectors[usize::from(number) % 8]
    }

    #[inline(always)]
    fn length(&self) -> Result<u32, Fault> {
        let length = self.state.length;
        u32::try_from(length).ok().filter(|&length| length <= ELEMENTS as u32).ok_or(Fault::Length(length))
    }

    /// The elements that take part. This alone knows how length and mask combine.
    #[inline(always)]
    fn active(&self) -> Result<u64, Fault> {
        Ok(active_elements(self.length()?, self.state.mask))
    }

    #[inline(always)]
    fn set(&mut self, i: &Instruction, pc: Pc, value: i32) -> Taken {
        self.state.scalars[usize::from(i.d) % 8] = value;
        self.sink.result(pc, value);
        Ok(None)
    }

    #[inline(always)]
    fn set_vector(&mut self, i: &Instruction, values: &Vector, active: u64) -> Taken {
        merge(&mut self.state.vectors[usize::from(i.d) % 8], values, active);
        Ok(None)
    }

    #[inline(always)]
    fn set_length(&mut self, length: i32) -> Taken {
        self.state.length = length;
        self.sink.operand(length);
        Ok(None)
    }

    #[inline(always)]
    fn set_mask(&mut self, mask: u64) -> Taken {
        self.state.mask = mask;
        self.sink.operand(mask as i32);
        self.sink.operand((mask >> 32) as i32);
        Ok(None)
    }

    #[inline(always)]
    fn arithmetic(&mut self, i: &Instruction, b: Vector, operation: impl Fn(i32, i32) -> i32) -> Taken {
        self.set_vector(i, &combine(&self.v(i.a), &b, operation), self.active()?)
    }

    #[inline(always)]
    fn divide(&mut self, i: &Instruction, divisors: Vector) -> Taken {
        if let Some(element) = ones(self.active()? & compare(&divisors, &[0; ELEMENTS], i32::eq)).next() {
            return Err(Fault::ElementDivision { element, dividend: self.v(i.a)[element] }.into());
        }
        let floors = self.division == Division::Floor;
        self.arithmetic(i, divisors, |a, b| {
            let b = if b == 0 { 1 } else { b };
            a.wrapping_div(b) - i32::from(floors && a.wrapping_rem(b) != 0 && (a < 0) != (b < 0))
        })
    }

    #[inline(always)]
    fn compare(&mut self, i: &Instruction, b: Vector, holds: impl Fn(&i32, &i32) -> bool) -> Taken {
        self.set_mask(if self.length()? == 0 { self.state.mask } else { compare(&self.v(i.a), &b, holds) })
    }

    /// Shuffles ignore the mask, and leave the last element of an odd length.
    #[inline(always)]
    fn shuffle(&mut self, i: &Instruction, arrange: impl Fn(&Vector, &Vector, usize) -> Vector) -> Taken {
        let half = self.length()? / 2;
        self.set_vector(i, &arrange(&self.v(i.a), &self.v(i.b), half as usize), active_elements(2 * half, u64::MAX))
    }

    #[inline(always)]
    fn consecutive(&mut self, i: &Instruction, pc: Pc, direction: Direction) -> Taken {
        let (base, active) = (self.s(i.a), self.active()?);
        let register = &mut self.state.vectors[usize::from(i.d) % 8];
        let words = self.state.vector_memory.get_mut(base as u32 as usize..).and_then(<[i32]>::first_chunk_mut);
        match (words, direction) {
            (Some(words), Direction::Load) => merge(register, words, active),
            (Some(words), Direction::Store) => merge(words, register, active),
            (None, _) => self.transfer(i, direction, |element| element as i64)?,
        }
        self.sink.address(pc, Address(base as u32));
        Ok(None)
    }

    #[inline(always)]
    fn strided(&mut self, i: &Instruction, pc: Pc, direction: Direction) -> Taken {
        let stride = self.s(i.b);
        self.transfer(i, direction, |element| element as i64 * i64::from(stride))?;
        self.sink.address(pc, Address(self.s(i.a) as u32));
        self.sink.operand(stride);
        Ok(None)
    }

    #[inline(always)]
    fn indexed(&mut self, i: &Instruction, pc: Pc, direction: Direction) -> Taken {
        let indices = self.v(i.b);
        self.transfer(i, direction, |element| indices[element].into())?;
        self.sink.address(pc, Address(self.s(i.a) as u32));
        let mut previous = 0;
        for element in ones(self.active()?) {
            self.sink.operand(indices[element].wrapping_sub(previous));
            previous = indices[element];
        }
        Ok(None)
    }

    /// Moves each active element, in rising order, to or from the word `offset(element)` past the base.
    #[inline(always)]
    fn transfer(&mut self, i: &Instruction, direction: Direction, offset: impl Fn(usize) -> i64) -> Result<(), Fault> {
        let base = i64::from(self.s(i.a));
        for element in ones(self.active()?) {
            let address = base + offset(element);
            if !(0..VECTOR_WORDS as i64).contains(&address) {
                return Err(Fault::VectorAddress { element, address });
            }
            let register = &mut self.state.vectors[usize::from(i.d) % 8][element];
            let word = &mut self.state.vector_memory[address as usize];
            match direction {
                Direction::Load => *register = *word,
                Direction::Store => *word = *register,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn scalar_word(&mut self, i: &Instruction, pc: Pc) -> Result<&mut i32, Fault> {
        let address = i64::from(self.s(i.a)) + i64::from(i.imm);
        if !(0..SCALAR_WORDS as i64).contains(&address) {
            return Err(Fault::ScalarAddress(address));
        }
        self.sink.address(pc, Address(address as u32));
        Ok(&mut self.state.scalar_memory[address as usize])
    }

    #[inline(always)]
    fn load_scalar(&mut self, i: &Instruction, pc: Pc) -> Taken {
        let value = *self.scalar_word(i, pc)?;
        self.set(i, pc, value)
    }

    #[inline(always)]
    fn store_scalar(&mut self, i: &Instruction, pc: Pc) -> Taken {
        *self.scalar_word(i, pc)? = self.s(i.d);
        Ok(None)
    }
}
