//! A trace as one executed instruction after another.

use std::sync::Arc;

use super::block::Block;
use super::results::{BlockResults, RegisterValue, ResultReader};
use super::stretch::Stretch;
use super::walker::{Cursor, Walker};
use super::{Detail, Header, TraceError};
use crate::architecture::{Architecture, RegisterFile};
use crate::hardware::{Address, Pc};
use crate::instruction::{Addressing, Instruction};
use crate::program::{Program, Section};
use crate::register_set::RegisterSet;
use crate::state::join_words;
use crate::vector::{ELEMENTS, SCALAR_WORDS, VECTOR_WORDS, active_elements, ones};

/// The data addresses of one executed instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access<'a> {
    /// It is no load or store.
    None,
    /// One scalar access.
    At(Address),
    /// `base + i * stride` for each element i that is `active`.
    Strided {
        /// The address of element 0.
        base: i32,
        /// From one element to the next.
        stride: i32,
        /// A bit for each element.
        active: u64,
    },
    /// A gather's or a scatter's, for its active elements.
    Listed(&'a [Address]),
}

impl Access<'_> {
    /// Each address, by rising element.
    #[inline]
    pub fn addresses(&self) -> impl Iterator<Item = Address> {
        // One iterator serves for all four: some elements a stride apart, and then a list.
        let (base, stride, active, listed) = match *self {
            Self::None => (0, 0, 0, &[][..]),
            Self::At(address) => (address.0 as i32, 0, 1, &[][..]),
            Self::Strided { base, stride, active } => (base, stride, active, &[][..]),
            Self::Listed(addresses) => (0, 0, 0, addresses),
        };
        let mut elements = ones(active);
        let mut listed = listed.iter().copied();
        std::iter::from_fn(move || match elements.next() {
            Some(element) => Some(Address(base.wrapping_add(stride.wrapping_mul(element as i32)) as u32)),
            None => listed.next(),
        })
    }
}

/// One executed instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// Which instruction of the program it is.
    pub pc: Pc,
    /// Where control goes, once any delay slot has run.
    pub next: Pc,
    /// Whether it is a jump, or a branch that was taken.
    pub taken: bool,
    /// What it loaded or stored.
    pub access: Access<'a>,
    /// What it wrote to recorded registers, if results are being read.
    pub results: &'a [RegisterValue],
    /// The vector length, as this instruction leaves it.
    pub length: i32,
    /// The vector mask, as this instruction leaves it.
    pub mask: u64,
}

impl Step<'_> {
    /// A copy without its access and its results, which can outlive its block.
    pub fn bare(&self) -> Step<'static> {
        let Self { pc, next, taken, length, mask, .. } = *self;
        Step { pc, next, taken, access: Access::None, results: &[], length, mask }
    }
}

/// What a block holds for an instruction each time that it runs, beside its results.
#[derive(Clone, Copy, Debug, Default)]
struct Entries {
    resolved: Resolved,
    is_vector: bool,
}

/// Its entries in the columns of addresses and operands.
#[derive(Clone, Copy, Debug, Default)]
enum Resolved {
    #[default]
    Nothing,
    Address,
    /// An address in the vector architecture's scalar memory.
    ScalarAddress,
    VectorAddresses(Addressing),
    Length,
    Mask,
}

/// The registers that decide an instruction's [`Entries`].
#[derive(Clone, Copy, Debug)]
struct Roles {
    length: RegisterSet,
    mask: RegisterSet,
}

impl Entries {
    fn of(instruction: &Instruction, architecture: &Architecture, roles: &Roles) -> Self {
        let resolved = match instruction.access.map(|access| access.addressing) {
            Some(Addressing::Scalar) if architecture.is_vector() => Resolved::ScalarAddress,
            Some(Addressing::Scalar) => Resolved::Address,
            Some(addressing) => Resolved::VectorAddresses(addressing),
            None if instruction.writes.overlaps(roles.length) => Resolved::Length,
            None if instruction.writes.overlaps(roles.mask) => Resolved::Mask,
            None => Resolved::Nothing,
        };
        Self { resolved, is_vector: instruction.is_vector }
    }
}

/// What is known of each instruction of the program.
#[derive(Clone, Debug)]
struct Code {
    program: Arc<Program>,
    roles: Roles,
    /// By position.
    entries: Vec<Entries>,
}

impl Code {
    fn learn(&mut self, sections: &[Section]) {
        for &section in sections {
            for (pc, instruction) in self.program.instructions_in(section) {
                self.entries[pc.index()] = Entries::of(instruction, self.program.architecture(), &self.roles);
            }
        }
    }
}

/// What steps borrow. Vector length and mask are recorded only when they are set, and so are carried here.
#[derive(Clone, Debug)]
struct Latest {
    length: i32,
    mask: u64,
    addresses: [Address; ELEMENTS],
}

/// Turns blocks into [`Step`]s.
#[derive(Clone, Debug)]
pub struct Stepper {
    walker: Walker,
    code: Code,
    latest: Box<Latest>,
    results: ResultReader,
}

impl Stepper {
    /// A stepper at the start of the trace. Its steps have results if `detail` asks for them, and the trace has them.
    pub fn new(header: &Header, detail: Detail) -> Self {
        let program = header.program();
        let architecture = program.architecture();
        let roles =
            Roles { length: architecture.file(RegisterFile::Length), mask: architecture.file(RegisterFile::Mask) };
        let mut code = Code { program: program.clone(), roles, entries: vec![Entries::default(); program.size()] };
        code.learn(header.sections());
        let latest = Box::new(Latest { length: ELEMENTS as i32, mask: u64::MAX, addresses: [Address(0); ELEMENTS] });
        Self { walker: Walker::new(header), code, latest, results: ResultReader::new(header, detail) }
    }

    /// Begins on the next block of the trace.
    #[inline]
    pub fn enter<'a>(&'a mut self, block: &'a Block) -> Steps<'a> {
        self.code.learn(block.sections());
        Steps {
            cursor: self.walker.enter(block),
            entries: &self.code.entries,
            latest: &mut self.latest,
            results: self.results.enter(block),
            rest: Stretch::EMPTY,
        }
    }

    /// Calls `visit` with each step of the next block.
    #[inline]
    pub fn walk(&mut self, block: &Block, mut visit: impl FnMut(&Step<'_>)) -> Result<(), TraceError> {
        let mut steps = self.enter(block);
        while let Some(step) = steps.next_step() {
            visit(&step);
        }
        steps.finish()
    }

    /// Checks that the program came to an end.
    pub fn finish(&self) -> Result<(), TraceError> {
        self.walker.finish()
    }
}

/// The steps of one block.
#[derive(Debug)]
pub struct Steps<'a> {
    cursor: Cursor<'a>,
    /// By position.
    entries: &'a [Entries],
    latest: &'a mut Latest,
    results: BlockResults<'a>,
    /// What is left of the current stretch.
    rest: Stretch,
}

impl Steps<'_> {
    /// The next one. After the last, [`Steps::finish`] says whether they were all sound.
    #[inline(always)]
    pub fn next_step(&mut self) -> Option<Step<'_>> {
        if self.rest.length == 0 {
            self.rest = self.cursor.stretch()?;
        }
        let pc = self.rest.first;
        self.rest.first = pc.plus(1);
        self.rest.length -= 1;
        let is_last = self.rest.length == 0;
        let next = if is_last { self.rest.next } else { pc.plus(1) };
        let taken = is_last && self.rest.taken;

        let entries = self.entries[pc.index()];
        if entries.is_vector && self.latest.length as u32 > ELEMENTS as u32 {
            self.cursor.reject();
            return None;
        }
        let results = self.results.of(pc);
        let (cursor, latest) = (&mut self.cursor, &mut *self.latest);
        let access = match entries.resolved {
            Resolved::Nothing => Access::None,
            Resolved::Address => Access::At(cursor.address(pc)),
            Resolved::ScalarAddress => {
                let address = cursor.address(pc);
                if address.0 as usize >= SCALAR_WORDS {
                    cursor.reject();
                }
                Access::At(address)
            }
            Resolved::VectorAddresses(addressing) => {
                let active = active_elements(latest.length as u32, latest.mask);
                vector_access(cursor, pc, addressing, active, &mut latest.addresses)
            }
            Resolved::Length => {
                latest.length = cursor.operand();
                Access::None
            }
            Resolved::Mask => {
                latest.mask = join_words(cursor.operand(), cursor.operand());
                Access::None
            }
        };
        Some(Step { pc, next, taken, access, results, length: latest.length, mask: latest.mask })
    }

    /// Checks that the block held just what its instructions needed.
    #[inline]
    pub fn finish(self) -> Result<(), TraceError> {
        self.cursor.finish()?;
        self.results.finish()
    }
}

#[inline(always)]
fn vector_access<'a>(
    cursor: &mut Cursor<'_>,
    pc: Pc,
    addressing: Addressing,
    active: u64,
    listed: &'a mut [Address; ELEMENTS],
) -> Access<'a> {
    let base = cursor.address(pc).0 as i32;
    if addressing == Addressing::Indexed {
        let listed = &mut listed[..active.count_ones() as usize];
        let mut address = base;
        // The memory's size is a power of two, so one test of these bits serves for every address.
        let mut all_bits = 0;
        for slot in listed.iter_mut() {
            address = address.wrapping_add(cursor.operand());
            all_bits |= address as u32;
            *slot = Address(address as u32);
        }
        if all_bits as usize >= VECTOR_WORDS {
            cursor.reject();
        }
        return Access::Listed(listed);
    }
    let stride = if addressing == Addressing::Strided { cursor.operand() } else { 1 };
    let is_in_memory =
        |element: u32| (0..VECTOR_WORDS as i64).contains(&(i64::from(base) + i64::from(stride) * i64::from(element)));
    // If the first and the last active element are in memory, so are those between.
    if active != 0 && !(is_in_memory(active.trailing_zeros()) && is_in_memory(active.ilog2())) {
        cursor.reject();
    }
    Access::Strided { base, stride, active }
}
