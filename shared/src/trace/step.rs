//! A trace as one resolved instruction after another.

use super::{Block, Cursor, Header, Stretch, TraceError, Walker};
use crate::isa::ones;
use crate::isa::vmips::{self, Addressing, ELEMENTS, active_elements};
use crate::isa::{Flow, mips};
use crate::program::Code;
use crate::state::{SCALAR_WORDS, VECTOR_WORDS};
use crate::{Address, Pc, Register};

/// The data addresses of one instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access<'a> {
    None,
    /// One scalar access.
    At(Address),
    /// `base + i * stride` for each element i in `active`.
    Strided {
        base: i32,
        stride: i32,
        active: u64,
    },
    /// A gather's or a scatter's, for its active elements.
    Listed(&'a [Address]),
}

impl Access<'_> {
    /// Each address, by rising element.
    #[inline]
    pub fn addresses(&self) -> impl Iterator<Item = Address> {
        let (base, stride, active, listed) = match *self {
            Self::None => (0, 0, 0, &[][..]),
            Self::At(address) => (address.0 as i32, 0, 1, &[][..]),
            Self::Strided { base, stride, active } => (base, stride, active, &[][..]),
            Self::Listed(addresses) => (0, 0, 0, addresses),
        };
        let (mut elements, mut listed) = (ones(active), listed.iter().copied());
        let strided = move |i: usize| Address(base.wrapping_add(stride.wrapping_mul(i as i32)) as u32);
        std::iter::from_fn(move || elements.next().map(strided).or_else(|| listed.next()))
    }
}

/// One executed instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step<'a> {
    pub pc: Pc,
    pub next: Pc,
    pub taken: bool,
    pub access: Access<'a>,
    /// The integer or scalar register that it wrote, and the value; only if results are being read.
    pub result: Option<(u8, i32)>,
    /// The vector length, as this instruction leaves it.
    pub length: i32,
    /// The vector mask, as this instruction leaves it.
    pub mask: u64,
}

/// What the trace holds for an instruction, apart from its result.
#[derive(Clone, Copy, Debug)]
enum Resolves {
    Nothing,
    /// An address below the limit.
    Address(u32),
    Vector(Addressing),
    Length,
    Mask,
}

#[derive(Clone, Copy, Debug)]
struct Shape {
    resolves: Resolves,
    uses_length: bool,
    result: Option<u8>,
}

impl Shape {
    fn mips(instruction: &mips::Instruction) -> Self {
        let resolves = if instruction.kind().words() > 0 { Resolves::Address(u32::MAX) } else { Resolves::Nothing };
        Self { resolves, uses_length: false, result: Self::result(instruction.destination()) }
    }

    fn vmips(instruction: &vmips::Instruction) -> Self {
        let resolves = match (instruction.kind(), instruction.destination()) {
            (vmips::Kind::Memory(addressing), _) => Resolves::Vector(addressing),
            (vmips::Kind::ScalarMemory, _) => Resolves::Address(SCALAR_WORDS as u32),
            (_, Some(Register::Length)) => Resolves::Length,
            (_, Some(Register::Mask)) => Resolves::Mask,
            _ => Resolves::Nothing,
        };
        Self { resolves, uses_length: instruction.kind().is_vector(), result: Self::result(instruction.destination()) }
    }

    fn result(destination: Option<Register>) -> Option<u8> {
        match destination {
            Some(Register::Integer(number) | Register::Scalar(number)) => Some(number),
            _ => None,
        }
    }
}

/// Vector length and mask are recorded when they are set, and carried here.
#[derive(Clone, Debug)]
struct VectorUnit {
    length: i32,
    mask: u64,
    listed: [Address; ELEMENTS],
}

/// Turns blocks into [`Step`]s.
#[derive(Clone, Debug)]
pub struct Stepper {
    walker: Walker,
    shapes: Vec<Shape>,
    vector: VectorUnit,
    reads_results: bool,
}

impl Stepper {
    /// Steps have results if they are `wanted` and the trace has them.
    pub fn new(header: &Header, wanted: bool) -> Self {
        let reads_results = wanted && !header.is_lean();
        let mut shapes: Vec<Shape> = match header.program().code() {
            Code::Mips(code) => code.iter().map(Shape::mips).collect(),
            Code::Vmips(code) => code.iter().map(Shape::vmips).collect(),
        };
        if !reads_results {
            shapes.iter_mut().for_each(|shape| shape.result = None);
        }
        let vector = VectorUnit { length: ELEMENTS as i32, mask: u64::MAX, listed: [Address(0); ELEMENTS] };
        Self { walker: Walker::new(header.program()), shapes, vector, reads_results }
    }

    /// Begins on the next block of the trace.
    #[inline]
    pub fn enter<'a>(&'a mut self, block: &'a Block) -> Steps<'a> {
        Steps {
            cursor: self.walker.enter(block),
            shapes: &self.shapes,
            vector: &mut self.vector,
            reads_results: self.reads_results,
            rest: Stretch { first: Pc(0), length: 0, flow: Flow::Next, taken: false, next: Pc(0) },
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
    shapes: &'a [Shape],
    vector: &'a mut VectorUnit,
    reads_results: bool,
    rest: Stretch,
}

impl Steps<'_> {
    #[inline(always)]
    pub fn next_step(&mut self) -> Option<Step<'_>> {
        if self.rest.length == 0 {
            self.rest = self.cursor.stretch()?;
        }
        let pc = self.rest.first;
        self.rest.first = pc.plus(1);
        self.rest.length -= 1;
        let (next, taken) = if self.rest.length == 0 { (self.rest.next, self.rest.taken) } else { (pc.plus(1), false) };

        let shape = self.shapes[pc.index()];
        let (cursor, vector) = (&mut self.cursor, &mut *self.vector);
        if shape.uses_length && vector.length as u32 > ELEMENTS as u32 {
            cursor.reject();
            return None;
        }
        let result = shape.result.map(|register| (register, cursor.result(pc)));
        let access = match shape.resolves {
            Resolves::Nothing => Access::None,
            Resolves::Address(limit) => {
                let address = cursor.address(pc);
                if address.0 >= limit {
                    cursor.reject();
                }
                Access::At(address)
            }
            Resolves::Vector(addressing) => {
                let active = active_elements(vector.length as u32, vector.mask);
                vector_access(cursor, pc, addressing, active, &mut vector.listed)
            }
            Resolves::Length => {
                vector.length = cursor.operand();
                Access::None
            }
            Resolves::Mask => {
                vector.mask = u64::from(cursor.operand() as u32) | u64::from(cursor.operand() as u32) << 32;
                Access::None
            }
        };
        Some(Step { pc, next, taken, access, result, length: vector.length, mask: vector.mask })
    }

    /// Checks that the block held just what its instructions needed.
    #[inline]
    pub fn finish(mut self) -> Result<(), TraceError> {
        if self.reads_results && self.cursor.unread_results() > 0 {
            self.cursor.reject();
        }
        self.cursor.finish()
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
        let (mut address, mut all_bits) = (base, 0);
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
    let in_memory = |i: u32| (0..VECTOR_WORDS as i64).contains(&(i64::from(base) + i64::from(stride) * i64::from(i)));
    if active != 0 && !(in_memory(active.trailing_zeros()) && in_memory(active.ilog2())) {
        cursor.reject();
    }
    Access::Strided { base, stride, active }
}
