//! The segments of a program that a run has come to, and the ways that lead from one to the next.

use std::collections::HashMap;

use super::Extent;
use crate::hardware::Pc;
use crate::instruction::{DelaySlot, Flow};
use crate::program::Program;
use crate::trace::route::{Segment, SegmentId};
use crate::trace::stretch::Stretch;

/// What begins at one position: a segment, or if that ends in a condition two, of which the trace chooses one.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Fork {
    pub(super) length: u8,
    pub(super) has_condition: bool,
    /// Whether the trace says where control goes.
    pub(super) is_indirect: bool,
    /// The segment if no condition holds. The other has the next number.
    pub(super) segment: SegmentId,
    /// Where control goes after each of the two.
    pub(super) next: [Pc; 2],
    /// How many of its instructions load or store, and their positions.
    pub(super) accesses: u8,
    pub(super) sites: Sites,
}

/// As many positions as a segment can have, of which only some at the front mean anything.
pub(super) type Sites = [Pc; Segment::MOST_ACCESSES];

/// What tells the byways from one position apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Byway {
    first: Pc,
    length: u32,
    taken: bool,
    is_write_cancelled: bool,
}

// These are beyond any fork's number, once 1 is taken from them.
const UNEXPLORED: u32 = 0;
const NO_FORK: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Map {
    segment_count: u32,
    /// The latest segments, until they are handed on.
    pub(super) new_segments: Vec<Segment>,
    forks: Vec<Fork>,
    /// By position, which of the forks begins there, counted from 1.
    fork_numbers: Vec<u32>,
    /// The segments that no fork has: those that are seldom met, or that the end of a block has cut short.
    byways: HashMap<Byway, Fork>,
}

impl Map {
    pub(super) fn new(program: &Program) -> Self {
        let fork_numbers = vec![UNEXPLORED; program.size()];
        Self { segment_count: 0, new_segments: Vec::new(), forks: Vec::new(), fork_numbers, byways: HashMap::new() }
    }

    #[inline(always)]
    pub(super) fn fork_at(&self, first: Pc) -> Option<&Fork> {
        self.forks.get(self.fork_numbers.get(first.index())?.wrapping_sub(1) as usize)
    }

    /// Looks at what begins at `first`, and says whether that is news.
    pub(super) fn explore(&mut self, first: Pc, extents: &[Extent], program: &Program) -> bool {
        if self.fork_numbers.get(first.index()) != Some(&UNEXPLORED) || extents[first.index()].length == 0 {
            return false;
        }
        self.fork_numbers[first.index()] = match self.new_fork(first, extents, program) {
            Some(fork) => {
                self.forks.push(fork);
                self.forks.len() as u32
            }
            None => NO_FORK,
        };
        true
    }

    fn new_fork(&mut self, first: Pc, extents: &[Extent], program: &Program) -> Option<Fork> {
        let Extent { length, flow, link, delay_slot, is_conditional, target, .. } = extents[first.index()];
        let length = u32::from(length);
        let has_slot = match delay_slot {
            _ if matches!(flow, Flow::SystemCall | Flow::Halt) || target.index() > extents.len() => return None,
            DelaySlot::None => false,
            DelaySlot::Always if extents.get(first.plus(length).index())?.begins_plainly() => true,
            DelaySlot::Always | DelaySlot::IfTaken => return None,
        };

        let segments = [false, true].map(|holds| {
            let taken = if flow == Flow::Branch { holds } else { flow.is_transfer() };
            let next = if taken { target } else { first.plus(length + u32::from(has_slot)) };
            let is_write_cancelled = is_conditional && !holds;
            Segment {
                stretch: Stretch { first, length, flow, taken, is_write_cancelled, next, link, delay_slot },
                has_slot,
            }
        });
        let fork = Fork {
            has_condition: flow == Flow::Branch || is_conditional,
            is_indirect: flow == Flow::Indirect,
            next: segments.map(|segment| segment.stretch.next),
            ..self.add(segments[0], program)
        };
        if fork.has_condition {
            self.number(segments[1]);
        }
        Some(fork)
    }

    /// A fork whose only segment is just `stretch`.
    pub(super) fn byway(&mut self, stretch: Stretch, program: &Program) -> Fork {
        let Stretch { first, length, taken, is_write_cancelled, .. } = stretch;
        let byway = Byway { first, length, taken, is_write_cancelled };
        if let Some(&fork) = self.byways.get(&byway) {
            return fork;
        }
        let fork = self.add(Segment { stretch, has_slot: false }, program);
        self.byways.insert(byway, fork);
        fork
    }

    /// Gives `segment` its number, and a fork that has only it.
    fn add(&mut self, segment: Segment, program: &Program) -> Fork {
        let mut fork = Fork {
            length: segment.length() as u8,
            has_condition: false,
            is_indirect: false,
            segment: self.number(segment),
            next: [segment.stretch.next; 2],
            accesses: 0,
            sites: Sites::default(),
        };
        for pc in segment.pcs().filter(|&pc| program.instruction(pc).is_some_and(|it| it.access.is_some())) {
            fork.sites[usize::from(fork.accesses)] = pc;
            fork.accesses += 1;
        }
        fork
    }

    fn number(&mut self, segment: Segment) -> SegmentId {
        self.new_segments.push(segment);
        self.segment_count += 1;
        SegmentId(self.segment_count - 1)
    }
}

impl Extent {
    /// Whether its first instruction is described, and neither transfers control nor has a condition.
    fn begins_plainly(&self) -> bool {
        self.length > 1 || (self.length == 1 && self.flow == Flow::Next && !self.is_conditional)
    }
}
