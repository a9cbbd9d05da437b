//! Following a trace through its program, a stretch of straight-line code at a time.
//!
//! A checksum says only that the bytes are as written, so the walk checks that they also make sense.

mod map;
mod scout;

use std::slice::Iter;
use std::sync::Arc;

pub use self::scout::Scout;
use super::block::Block;
use super::stretch::Stretch;
use super::{Header, MISFIT, TraceError};
use crate::hardware::{Address, Pc};
use crate::instruction::{DelaySlot, Flow, Link};
use crate::program::{Program, Section};

/// The longest stretch that begins at some instruction, and what its last instruction does.
#[derive(Clone, Copy, Debug)]
struct Extent {
    length: u8,
    accesses: u8,
    flow: Flow,
    link: Link,
    delay_slot: DelaySlot,
    is_conditional: bool,
    target: Pc,
}

impl Extent {
    /// That of an instruction that has no description, and so cannot run.
    const NOTHING: Self = Self {
        length: 0,
        accesses: 0,
        flow: Flow::Next,
        link: Link::None,
        delay_slot: DelaySlot::None,
        is_conditional: false,
        target: Pc(0),
    };

    /// Whether one more instruction fits in front, which has so many `accesses`.
    fn has_room_for(&self, accesses: u8) -> bool {
        u32::from(self.length) < Stretch::LONGEST && self.accesses + accesses <= Stretch::MOST_ACCESSES
    }
}

// Two positions that are in no program. The usual case need not test for them: they fail its test for the end.
/// The position after a halt.
const HALTED: Pc = Pc(u32::MAX);
/// The position between a transfer and its delay slot.
const BEFORE_DELAY_SLOT: Pc = Pc(u32::MAX - 1);

pub(super) const STOPS_SHORT: TraceError = TraceError::Damaged("it stops in the middle of the program");

/// Turns blocks into [`Stretch`]es.
#[derive(Clone, Debug)]
pub struct Walker {
    program: Arc<Program>,
    /// These two are by position.
    extents: Vec<Extent>,
    /// The address of its latest load or store.
    previous: Vec<i32>,
    place: Place,
    may_stop_anywhere: bool,
}

/// How far a walk has come.
#[derive(Clone, Copy, Debug)]
struct Place {
    pc: Pc,
    /// The delay slot that is due, if `pc` says that one is.
    slot: Stretch,
    /// Whether the latest block ended with a system call, which may have ended the run.
    is_after_system_call: bool,
}

impl Walker {
    /// A walker at the start of the trace that begins with `header`.
    pub fn new(header: &Header) -> Self {
        let program = header.program().clone();
        let after_slot = header.excerpt().and_then(|excerpt| excerpt.after_slot);
        let slot =
            Stretch { first: program.entry(), length: 1, next: after_slot.unwrap_or_default(), ..Stretch::EMPTY };
        let pc = if after_slot.is_some() { BEFORE_DELAY_SLOT } else { program.entry() };
        let mut walker = Self {
            extents: vec![Extent::NOTHING; program.size()],
            previous: vec![0; program.size()],
            place: Place { pc, slot, is_after_system_call: false },
            may_stop_anywhere: header.may_stop_anywhere(),
            program,
        };
        for &section in header.sections() {
            walker.learn(section);
        }
        walker
    }

    fn learn(&mut self, section: Section) {
        let mut following: Option<Extent> = None;
        for (pc, instruction) in self.program.instructions_in(section).rev() {
            let ends_stretch = instruction.flow != Flow::Next || instruction.is_conditional;
            let accesses = u8::from(instruction.access.is_some());
            let extent = match following {
                Some(rest) if !ends_stretch && rest.has_room_for(accesses) => {
                    Extent { length: rest.length + 1, accesses: rest.accesses + accesses, ..rest }
                }
                _ => Extent {
                    length: 1,
                    accesses,
                    flow: instruction.flow,
                    link: instruction.link,
                    delay_slot: instruction.delay_slot,
                    is_conditional: instruction.is_conditional,
                    target: instruction.target,
                },
            };
            self.extents[pc.index()] = extent;
            following = Some(extent);
        }
    }

    /// Begins on the next block of the trace.
    #[inline]
    pub fn enter<'a>(&'a mut self, block: &'a Block) -> Cursor<'a> {
        let mut is_sound = true;
        for &section in &block.sections {
            if section.pcs().all(|pc| self.program.instruction(pc).is_some()) {
                self.learn(section);
            } else {
                is_sound = false;
            }
        }
        Cursor {
            extents: &self.extents,
            previous: &mut self.previous,
            pc: self.place.pc,
            place: &mut self.place,
            left: block.instructions,
            left_after_system_call: None,
            taken: block.taken.iter(),
            addresses: block.addresses.iter(),
            operands: block.operands.iter(),
            is_sound,
        }
    }

    /// Checks that the walk stopped where a program can: at a halt or a system call, or just past the last instruction.
    /// An excerpt or a partial run may stop anywhere.
    pub fn finish(&self) -> Result<(), TraceError> {
        if self.is_at_an_end() || self.may_stop_anywhere { Ok(()) } else { Err(STOPS_SHORT) }
    }

    fn is_at_an_end(&self) -> bool {
        let Place { pc, is_after_system_call, .. } = self.place;
        pc == HALTED || pc.index() == self.extents.len() || is_after_system_call
    }
}

/// A position in one block. A column that runs out gives zeros, and [`Cursor::finish`] then reports it.
#[derive(Debug)]
pub struct Cursor<'a> {
    extents: &'a [Extent],
    previous: &'a mut [i32],
    /// A copy of the place's own, which the host can keep in a register.
    pc: Pc,
    place: &'a mut Place,
    /// The instructions of the block that have not been walked.
    left: u32,
    /// How many were left after its latest system call.
    left_after_system_call: Option<u32>,
    taken: Iter<'a, bool>,
    addresses: Iter<'a, i32>,
    operands: Iter<'a, i32>,
    is_sound: bool,
}

/// The next entry of `column`. One that has run out gives a zero, and is no longer sound.
#[inline]
pub(super) fn take<T: Copy + Default>(column: &mut Iter<'_, T>, is_sound: &mut bool) -> T {
    column.next().copied().unwrap_or_else(|| {
        *is_sound = false;
        T::default()
    })
}

impl Cursor<'_> {
    /// The next stretch. The caller then takes the address of each load and store in it, in order.
    #[inline(always)]
    pub fn stretch(&mut self) -> Option<Stretch> {
        let first = self.pc;
        let Some(&extent) = self.extents.get(first.index()) else { return self.delay_slot() };
        let length = self.left.min(extent.length.into());
        if length == 0 {
            return None;
        }
        // A block may end in the middle of a stretch, where control just goes on.
        let extent = if length == u32::from(extent.length) { extent } else { Extent::NOTHING };
        let Extent { flow, link, delay_slot, .. } = extent;
        let (taken, target) = match flow {
            Flow::Branch => (take(&mut self.taken, &mut self.is_sound), extent.target),
            Flow::Jump => (true, extent.target),
            Flow::Indirect => (true, Pc(self.operand() as u32)),
            Flow::Next | Flow::SystemCall | Flow::Halt => (false, extent.target),
        };
        let following = first.plus(length);
        let next = if taken { target } else { following };
        let is_write_cancelled = flow == Flow::Next && self.is_write_cancelled(extent);
        let mut stretch = Stretch { first, length, flow, taken, is_write_cancelled, next, link, delay_slot };
        if stretch.next.index() > self.extents.len() {
            return None;
        }
        self.left -= length;
        self.pc = stretch.next;
        if flow == Flow::Halt {
            self.pc = HALTED;
        } else if flow == Flow::SystemCall {
            self.left_after_system_call = Some(self.left);
        } else if delay_slot != DelaySlot::None {
            if !taken {
                stretch.next = following.plus(1);
                self.pc = stretch.next;
            }
            if taken || delay_slot == DelaySlot::Always {
                self.place.slot = Stretch { first: following, next: stretch.next, ..self.place.slot };
                self.pc = BEFORE_DELAY_SLOT;
            }
        }
        Some(stretch)
    }

    /// The instruction in a delay slot, if one is due. It may not itself transfer control.
    #[inline(always)]
    fn delay_slot(&mut self) -> Option<Stretch> {
        if self.pc != BEFORE_DELAY_SLOT || self.left == 0 {
            return None;
        }
        let slot = self.place.slot;
        let extent = *self.extents.get(slot.first.index())?;
        if extent.length == 0 || extent.length == 1 && extent.flow != Flow::Next {
            return None;
        }
        self.left -= 1;
        self.pc = slot.next;
        Some(Stretch { is_write_cancelled: extent.length == 1 && self.is_write_cancelled(extent), ..slot })
    }

    /// Whether the last instruction of `extent` is a conditional move that did not move.
    #[inline(always)]
    fn is_write_cancelled(&mut self, extent: Extent) -> bool {
        extent.is_conditional && !take(&mut self.taken, &mut self.is_sound)
    }

    /// The address of the load or store at `pc`, which is the next in the latest stretch.
    #[inline(always)]
    pub fn address(&mut self, pc: Pc) -> Address {
        let Some(previous) = self.previous.get_mut(pc.index()) else {
            self.is_sound = false;
            return Address(0);
        };
        *previous = previous.wrapping_add(take(&mut self.addresses, &mut self.is_sound));
        Address(*previous as u32)
    }

    #[inline(always)]
    pub(super) fn operand(&mut self) -> i32 {
        take(&mut self.operands, &mut self.is_sound)
    }

    /// Notes a value that no run could have recorded.
    pub(super) fn reject(&mut self) {
        self.is_sound = false;
    }

    /// Checks that the block held just what its instructions needed.
    #[inline]
    pub fn finish(self) -> Result<(), TraceError> {
        self.place.pc = self.pc;
        self.place.is_after_system_call = self.left_after_system_call == Some(0);
        let is_undescribed = self.extents.get(self.pc.index()).is_some_and(|extent| extent.length == 0);
        if self.left > 0 && is_undescribed {
            return Err(TraceError::Damaged("it runs an instruction that has not been described"));
        }
        let unread = self.left as usize + self.taken.len() + self.addresses.len() + self.operands.len();
        if !self.is_sound || unread > 0 {
            return Err(MISFIT);
        }
        Ok(())
    }
}
