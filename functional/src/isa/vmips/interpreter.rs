//! The VMIPS interpreter.

use std::sync::Arc;

use multiversion::multiversion;
use tandem_shared::instruction::Direction;
use tandem_shared::state::{Cell, Space, split_words};
use tandem_shared::vector::{ELEMENTS, SCALAR_WORDS, VECTOR_WORDS, active_elements, ones};
use tandem_shared::{Address, Diagnostic, Pc, Program};

use super::fault::{Fault, offsets_advice};
use super::state::{Registers, SCALARS, VECTORS};
use super::table::Op;
use super::vector::{Vector, combine, compare, merge, pack, unpack};
use crate::interpreter::{Interpreter, Progress, Sink, Stop, Turn};
use crate::options::{BranchOffsets, Division, Options};
use crate::table::Decoded;

#[derive(Clone, Debug)]
pub(super) struct Vmips {
    code: Arc<[Decoded<Op>]>,
    division: Division,
    branch_offsets: BranchOffsets,
    /// By position: whether it is a branch that has been taken.
    ever_taken: Vec<bool>,
}

impl Vmips {
    pub(super) fn new(program: &Program, options: &Options) -> Result<Self, Diagnostic> {
        Ok(Self {
            code: Decoded::all_of(program)?.into(),
            division: options.division,
            branch_offsets: options.branch_offsets,
            ever_taken: vec![false; program.size()],
        })
    }
}

impl Interpreter for Vmips {
    type Fault = Fault;

    fn run(&mut self, Turn { state, pc, budget, .. }: Turn<'_>, sink: impl Sink) -> Progress<Fault> {
        let mut registers = Registers::of(state);
        let Some(memories) = state.vector_memories_mut() else {
            return Progress { pc, executed: 0, stop: None };
        };

        let core = Core {
            registers: &mut registers,
            scalar_memory: &mut memories.scalar,
            vector_memory: &mut memories.vector,
            ever_taken: &mut self.ever_taken,
            program_size: self.code.len(),
            division: self.division,
            sink,
        };
        let progress = run(core, &self.code, pc, budget);
        registers.store(state);
        progress
    }

    fn advice(&self, program: &Program) -> Option<String> {
        let mut taken = (0..).map(Pc).zip(self.code.iter()).filter(|(pc, _)| self.ever_taken[pc.index()]);
        taken.find_map(|(pc, branch)| offsets_advice(program, pc, branch.imm, self.branch_offsets))
    }
}

/// This is built once for each set of vector instructions, and the host's is picked when it first runs.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn run<S: Sink>(mut core: Core<'_, S>, code: &[Decoded<Op>], mut pc: Pc, budget: u64) -> Progress<Fault> {
    for executed in 0..budget {
        let Some(instruction) = code.get(pc.index()) else {
            return Progress { pc, executed, stop: None };
        };
        match core.execute(instruction, pc).and_then(|taken| core.follow(instruction, pc, taken)) {
            Ok(next) => pc = next,
            Err(stop) => return Progress { pc, executed: executed + u64::from(stop.has_executed()), stop: Some(stop) },
        }
    }
    Progress { pc, executed: budget, stop: None }
}

/// All that an instruction can reach.
struct Core<'a, S> {
    registers: &'a mut Registers,
    scalar_memory: &'a mut [i32; SCALAR_WORDS],
    vector_memory: &'a mut [i32; VECTOR_WORDS],
    ever_taken: &'a mut [bool],
    program_size: usize,
    division: Division,
    sink: S,
}

/// For a branch, whether it is taken.
type Taken = Result<Option<bool>, Stop<Fault>>;

impl<S: Sink> Core<'_, S> {
    /// Executes the instruction `i`, which is at `pc`.
    #[inline(always)]
    fn execute(&mut self, i: &Decoded<Op>, pc: Pc) -> Taken {
        if self.sink.pauses_before(pc, |number| self.registers.scalars[usize::from(number) % SCALARS].into()) {
            return Err(Stop::Watch);
        }
        let a = self.s(i.a);
        let b = self.s(i.b);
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
            Op::Pop => self.set(i, pc, self.registers.mask.count_ones() as i32),
            Op::Mtcl => self.set_length(a),
            Op::Mfcl => self.set(i, pc, self.registers.length),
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

    /// The value of SR`number`.
    #[inline(always)]
    fn s(&self, number: u8) -> i32 {
        self.registers.scalars[usize::from(number) % SCALARS]
    }

    /// The value of VR`number`.
    #[inline(always)]
    fn v(&self, number: u8) -> Vector {
        self.registers.vectors[usize::from(number) % VECTORS]
    }

    #[inline(always)]
    fn length(&self) -> Result<u32, Fault> {
        let length = self.registers.length;
        if (0..=ELEMENTS as i32).contains(&length) { Ok(length as u32) } else { Err(Fault::Length(length)) }
    }

    /// The elements that take part. This alone knows how length and mask combine.
    #[inline(always)]
    fn active(&self) -> Result<u64, Fault> {
        Ok(active_elements(self.length()?, self.registers.mask))
    }

    /// Where the instruction `i` leads, now that it is known whether it is a branch and `taken`.
    #[inline(always)]
    fn follow(&mut self, i: &Decoded<Op>, pc: Pc, taken: Option<bool>) -> Result<Pc, Stop<Fault>> {
        let Some(taken) = taken else { return Ok(pc.plus(1)) };
        self.ever_taken[pc.index()] |= taken;
        if taken && i.target().index() > self.program_size {
            return Err(Fault::Branch(i.imm).into());
        }
        self.sink.branch(taken);
        Ok(if taken { i.target() } else { pc.plus(1) })
    }

    #[inline(always)]
    fn set(&mut self, i: &Decoded<Op>, pc: Pc, value: i32) -> Taken {
        self.registers.scalars[usize::from(i.d) % SCALARS] = value;
        self.sink.result(pc, value);
        Ok(None)
    }

    #[inline(always)]
    fn set_vector(&mut self, i: &Decoded<Op>, values: &Vector, active: u64) -> Taken {
        merge(&mut self.registers.vectors[usize::from(i.d) % VECTORS], values, active);
        Ok(None)
    }

    #[inline(always)]
    fn set_length(&mut self, length: i32) -> Taken {
        self.registers.length = length;
        self.sink.operand(length);
        Ok(None)
    }

    #[inline(always)]
    fn set_mask(&mut self, mask: u64) -> Taken {
        self.registers.mask = mask;
        let [low, high] = split_words(mask);
        self.sink.operand(low);
        self.sink.operand(high);
        Ok(None)
    }

    #[inline(always)]
    fn arithmetic(&mut self, i: &Decoded<Op>, b: Vector, operation: impl Fn(i32, i32) -> i32) -> Taken {
        self.set_vector(i, &combine(&self.v(i.a), &b, operation), self.active()?)
    }

    #[inline(always)]
    fn divide(&mut self, i: &Decoded<Op>, divisors: Vector) -> Taken {
        let zeros = compare(&divisors, &[0; ELEMENTS], i32::eq);
        if let Some(element) = ones(self.active()? & zeros).next() {
            return Err(Fault::ElementDivision { element, dividend: self.v(i.a)[element] }.into());
        }
        let division = self.division;
        self.arithmetic(i, divisors, |a, b| quotient(a, b, division))
    }

    /// A comparison sets the whole mask, unless the length is 0.
    #[inline(always)]
    fn compare(&mut self, i: &Decoded<Op>, b: Vector, holds: impl Fn(&i32, &i32) -> bool) -> Taken {
        let mask = if self.length()? == 0 { self.registers.mask } else { compare(&self.v(i.a), &b, holds) };
        self.set_mask(mask)
    }

    /// Shuffles ignore the mask, and leave the last element of an odd length.
    #[inline(always)]
    fn shuffle(&mut self, i: &Decoded<Op>, arrange: impl Fn(&Vector, &Vector, usize) -> Vector) -> Taken {
        let half = self.length()? / 2;
        let values = arrange(&self.v(i.a), &self.v(i.b), half as usize);
        self.set_vector(i, &values, active_elements(2 * half, u64::MAX))
    }

    #[inline(always)]
    fn consecutive(&mut self, i: &Decoded<Op>, pc: Pc, direction: Direction) -> Taken {
        let base = self.s(i.a);
        let active = self.active()?;
        let register = &mut self.registers.vectors[usize::from(i.d) % VECTORS];
        let words = self.vector_memory.get_mut(base as u32 as usize..).and_then(<[i32]>::first_chunk_mut::<ELEMENTS>);
        if let Some(words) = words.as_ref().filter(|_| S::IS_DEBUGGING) {
            for element in ones(active) {
                let cell = Cell::word(Space::VectorWords, Address(base as u32 + element as u32));
                report(&mut self.sink, cell, direction, words[element], register[element]);
            }
        }
        match (words, direction) {
            (Some(words), Direction::Load) => merge(register, words, active),
            (Some(words), Direction::Store) => merge(words, register, active),
            // Not all 64 words are in memory, but the active ones may be.
            (None, _) => self.transfer(i, direction, |element| element as i64)?,
        }
        self.sink.address(pc, Address(base as u32));
        Ok(None)
    }

    #[inline(always)]
    fn strided(&mut self, i: &Decoded<Op>, pc: Pc, direction: Direction) -> Taken {
        let stride = self.s(i.b);
        self.transfer(i, direction, |element| element as i64 * i64::from(stride))?;
        self.sink.address(pc, Address(self.s(i.a) as u32));
        self.sink.operand(stride);
        Ok(None)
    }

    #[inline(always)]
    fn indexed(&mut self, i: &Decoded<Op>, pc: Pc, direction: Direction) -> Taken {
        let indices = self.v(i.b);
        self.transfer(i, direction, |element| indices[element].into())?;
        self.sink.address(pc, Address(self.s(i.a) as u32));

        // The trace has each address as its distance from the one before.
        let mut previous = 0;
        for element in ones(self.active()?) {
            self.sink.operand(indices[element].wrapping_sub(previous));
            previous = indices[element];
        }
        Ok(None)
    }

    /// Moves each active element, in rising order, to or from the word `offset(element)` past the base.
    #[inline(always)]
    fn transfer(&mut self, i: &Decoded<Op>, direction: Direction, offset: impl Fn(usize) -> i64) -> Result<(), Fault> {
        let base = i64::from(self.s(i.a));
        for element in ones(self.active()?) {
            let address = base + offset(element);
            if !(0..VECTOR_WORDS as i64).contains(&address) {
                return Err(Fault::VectorAddress { element, address });
            }
            let register = &mut self.registers.vectors[usize::from(i.d) % VECTORS][element];
            let word = &mut self.vector_memory[address as usize];
            report(
                &mut self.sink,
                Cell::word(Space::VectorWords, Address(address as u32)),
                direction,
                *word,
                *register,
            );
            match direction {
                Direction::Load => *register = *word,
                Direction::Store => *word = *register,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn scalar_word(&mut self, i: &Decoded<Op>, pc: Pc, direction: Direction) -> Result<&mut i32, Fault> {
        let address = i64::from(self.s(i.a)) + i64::from(i.imm);
        if !(0..SCALAR_WORDS as i64).contains(&address) {
            return Err(Fault::ScalarAddress(address));
        }
        self.sink.address(pc, Address(address as u32));
        let register = self.s(i.d);
        let word = &mut self.scalar_memory[address as usize];
        report(&mut self.sink, Cell::word(Space::ScalarWords, Address(address as u32)), direction, *word, register);
        Ok(word)
    }

    #[inline(always)]
    fn load_scalar(&mut self, i: &Decoded<Op>, pc: Pc) -> Taken {
        let value = *self.scalar_word(i, pc, Direction::Load)?;
        self.set(i, pc, value)
    }

    #[inline(always)]
    fn store_scalar(&mut self, i: &Decoded<Op>, pc: Pc) -> Taken {
        *self.scalar_word(i, pc, Direction::Store)? = self.s(i.d);
        Ok(None)
    }
}

/// Tells `sink` of a move that is about to be made between `cell`, which holds `word`, and a `register`'s element.
#[inline(always)]
fn report(sink: &mut impl Sink, cell: Cell, direction: Direction, word: i32, register: i32) {
    match direction {
        Direction::Load => sink.load(cell, word as u64),
        Direction::Store => sink.store(cell, register as u64, || word as u64),
    }
}

/// An element that is off may have a divisor of 0. Its quotient is never used.
#[inline(always)]
fn quotient(dividend: i32, divisor: i32, division: Division) -> i32 {
    let divisor = if divisor == 0 { 1 } else { divisor };
    let truncated = dividend.wrapping_div(divisor);
    let is_negative = (dividend < 0) != (divisor < 0);
    let rounds_down = division == Division::Floor && dividend.wrapping_rem(divisor) != 0 && is_negative;
    truncated - i32::from(rounds_down)
}
