//! Following a trace through its program, a stretch of straight-line code at a time.
//!
//! A checksum says only that the bytes are as written, so the walk checks that they also make sense.

use std::slice::Iter;

use super::block::Previous;
use super::{Block, TraceError};
use crate::isa::Flow;
use crate::{Address, Pc, Program};

/// Instructions that ran one after another. Only the last can be a branch, jump or halt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub first: Pc,
    pub length: u32,
    /// What the last instruction is.
    pub flow: Flow,
    pub taken: bool,
    /// What runs afterwards.
    pub next: Pc,
}

impl Stretch {
    /// Longer straight-line code is walked in pieces.
    pub const LONGEST: u32 = 16;

    #[inline]
    pub fn last(&self) -> Pc {
        self.first.plus(self.length - 1)
    }
}

/// The stretch that begins at some instruction.
#[derive(Clone, Copy, Debug)]
struct Ahead {
    length: u8,
    flow: Flow,
    target: Pc,
}

/// The position after a halt, which is in no program.
const HALTED: Pc = Pc(u32::MAX);

/// The state that carries from one block to the next.
#[derive(Clone, Debug)]
pub struct Walker {
    ahead: Vec<Ahead>,
    previous: Vec<Previous>,
    pc: Pc,
}

impl Walker {
    pub fn new(program: &Program) -> Self {
        let mut ahead: Vec<Ahead> = Vec::with_capacity(program.size());
        for pc in program.pcs().rev() {
            ahead.push(match (program.flow(pc), ahead.last()) {
                ((Flow::Next, _), Some(&next)) if u32::from(next.length) < Stretch::LONGEST => {
                    Ahead { length: next.length + 1, ..next }
                }
                ((flow, target), _) => Ahead { length: 1, flow, target },
            });
        }
        ahead.reverse();
        Self { ahead, previous: vec![Previous::default(); program.size()], pc: Pc(0) }
    }

    /// Begins on the next block of the trace.
    #[inline]
    pub fn enter<'a>(&'a mut self, block: &'a Block) -> Cursor<'a> {
        Cursor {
            ahead: &self.ahead,
            previous: &mut self.previous,
            pc: self.pc,
            resume: &mut self.pc,
            left: block.instructions,
            taken: block.taken.iter(),
            addresses: block.addresses.iter(),
            operands: block.operands.iter(),
            results: block.results.iter(),
            sound: true,
        }
    }

    /// Checks that the walk stopped where a program can: at a halt, or just past the last instruction.
    pub fn finish(&self) -> Result<(), TraceError> {
        let ended = self.pc == HALTED || self.pc.index() == self.ahead.len();
        ended.then_some(()).ok_or(TraceError::Damaged("it stops in the middle of the program"))
    }
}

/// A position in one block. A column that runs out gives zeros, and [`Cursor::finish`] then reports it.
#[derive(Debug)]
pub struct Cursor<'a> {
    ahead: &'a [Ahead],
    previous: &'a mut [Previous],
    pc: Pc,
    resume: &'a mut Pc,
    left: u32,
    taken: Iter<'a, bool>,
    addresses: Iter<'a, i32>,
    operands: Iter<'a, i32>,
    results: Iter<'a, i32>,
    sound: bool,
}

#[inline]
fn take<T: Copy + Default>(column: &mut Iter<'_, T>, sound: &mut bool) -> T {
    column.next().copied().unwrap_or_else(|| {
        *sound = false;
        T::default()
    })
}

impl Cursor<'_> {
    /// The next stretch. The caller then takes the addresses, operands and results of its instructions, in order.
    #[inline(always)]
    pub fn stretch(&mut self) -> Option<Stretch> {
        let first = self.pc;
        let ahead = *self.ahead.get(first.index()).filter(|_| self.left > 0)?;
        let length = self.left.min(ahead.length.into());
        let flow = if length == u32::from(ahead.length) { ahead.flow } else { Flow::Next };
        let (taken, target) = match flow {
            Flow::Branch => (take(&mut self.taken, &mut self.sound), ahead.target),
            Flow::Jump => (true, ahead.target),
            Flow::Indirect => (true, Pc(self.operand() as u32)),
            Flow::Next | Flow::Halt => (false, ahead.target),
        };
        let next = if taken { target } else { first.plus(length) };
        if next.index() > self.ahead.len() {
            return None;
        }
        self.left -= length;
        self.pc = if flow == Flow::Halt { HALTED } else { next };
        Some(Stretch { first, length, flow, taken, next })
    }

    #[inline(always)]
    pub fn address(&mut self, pc: Pc) -> Address {
        let address = &mut self.previous[pc.index()].address;
        *address = address.wrapping_add(take(&mut self.addresses, &mut self.sound));
        Address(*address as u32)
    }

    #[inline(always)]
    pub(super) fn result(&mut self, pc: Pc) -> i32 {
        let result = &mut self.previous[pc.index()].result;
        *result = result.wrapping_add(take(&mut self.results, &mut self.sound));
        *result
    }

    #[inline(always)]
    pub(super) fn operand(&mut self) -> i32 {
        take(&mut self.operands, &mut self.sound)
    }

    /// Notes a value that no run could have recorded.
    pub(super) fn reject(&mut self) {
        self.sound = false;
    }

    pub(super) fn unread_results(&self) -> usize {
        self.results.len()
    }

    /// Checks that the block held just what its instructions needed.
    #[inline]
    pub fn finish(self) -> Result<(), TraceError> {
        *self.resume = self.pc;
        let unread = self.left as usize + self.taken.len() + self.addresses.len() + self.operands.len();
        (self.sound && unread == 0).then_some(()).ok_or(TraceError::Damaged("a block does not fit the program"))
    }
}
