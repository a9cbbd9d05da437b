//! Finding a line that can go between an instruction and the one that waits for its result.

use std::iter::successors;

use tandem_shared::instruction::{DelaySlot, Direction, Flow};
use tandem_shared::{Instruction, Pc, Program, RegisterSet};

use super::hint::{Filler, TooClose};
use crate::cause::Cause;
use crate::summary::Summary;

/// How many lines away a filler is looked for.
const REACH: usize = 16;

/// Every wait for a source that the run was charged with, with no filler yet.
pub(super) fn waits(summary: &Summary) -> Vec<TooClose> {
    let mut waits = Vec::new();
    for loss in summary.profile.losses.iter().filter(|loss| loss.blame.cause == Cause::Raw) {
        let (consumer, register) = (loss.blame.pc, loss.blame.register);
        if let Some(producer) = loss.blame.culprit {
            waits.push(TooClose { consumer, producer, register, waited: loss.time, filler: None });
        }
    }
    waits
}

/// `wait` with a filler if it has one; `None` if there is nothing to advise.
pub(super) fn with_filler(wait: TooClose, program: &Program, summary: &Summary) -> Option<TooClose> {
    let code = Code { program, executions: &summary.profile.executions };
    let (producer, consumer) = (code.line_at(wait.producer)?, code.line_at(wait.consumer)?);
    // Nothing can go between the parts of a pseudo-instruction, or shorten the wait of a line for itself.
    if producer.first == consumer.first {
        return None;
    }
    let later = code.later_filler(consumer, producer).map(Filler::Later);
    let filler = later.or_else(|| code.earlier_filler(producer, consumer).map(Filler::Earlier));
    let is_in_loop = code.executions[wait.consumer.index()] > 1;
    (filler.is_some() || is_in_loop).then_some(TooClose { filler, ..wait })
}

/// All the instructions of one line of the source, which can only move together.
#[derive(Clone, Copy, Debug)]
struct Line {
    first: Pc,
    last: Pc,
    reads: RegisterSet,
    writes: RegisterSet,
    accesses_memory: bool,
    stores: bool,
    /// Whether it can send control elsewhere, or lies in the delay slot of one that can.
    is_pinned: bool,
}

impl Line {
    /// Whether the two give the same results in either order. Any store may be to any address.
    fn can_pass(&self, other: &Self) -> bool {
        let needs = |one: &Self, another: &Self| {
            one.writes.overlaps(another.reads | another.writes) || (one.stores && another.accesses_memory)
        };
        !needs(self, other) && !needs(other, self)
    }
}

struct Code<'a> {
    program: &'a Program,
    executions: &'a [u64],
}

impl Code<'_> {
    /// The nearest line after `consumer` that could come before it, and would not wait for `producer` there.
    fn later_filler(&self, consumer: Line, producer: Line) -> Option<Pc> {
        if self.is_in_delay_slot(consumer.first) {
            return None;
        }
        let lines: Vec<Line> = successors(Some(consumer), |line| self.next(line)).take(REACH).collect();
        first_that_passes(&lines, |line| line.can_pass(&producer))
    }

    /// The nearest line before `producer` that could come after it, and would not keep `consumer` waiting there.
    fn earlier_filler(&self, producer: Line, consumer: Line) -> Option<Pc> {
        let lines: Vec<Line> = successors(Some(producer), |line| self.previous(line)).take(REACH).collect();
        first_that_passes(&lines, |line| line.can_pass(&consumer))
    }

    fn next(&self, line: &Line) -> Option<Line> {
        self.line_at(line.last.plus(1)).filter(|next| self.always_follows(next, line))
    }

    fn previous(&self, line: &Line) -> Option<Line> {
        self.line_at(Pc(line.first.0.checked_sub(1)?)).filter(|previous| self.always_follows(line, previous))
    }

    /// Whether control comes to `second` from `first` alone. Only the counts can tell of a jump through a register.
    fn always_follows(&self, second: &Line, first: &Line) -> bool {
        let leads_there = |it: &Instruction| matches!(it.flow, Flow::Branch | Flow::Jump) && it.target == second.first;
        let is_target = self.program.instructions().any(|(_, instruction)| leads_there(instruction));
        let ran_as_often = self.executions[first.first.index()] == self.executions[second.first.index()];
        !first.is_pinned && !second.is_pinned && !is_target && ran_as_often
    }

    fn is_in_delay_slot(&self, pc: Pc) -> bool {
        let before = pc.0.checked_sub(1).and_then(|before| self.program.instruction(Pc(before)));
        before.is_some_and(|before| before.delay_slot != DelaySlot::None)
    }

    fn line_at(&self, pc: Pc) -> Option<Line> {
        let location = self.program.instruction(pc).filter(|instruction| instruction.line > 0)?.location();
        let of_line = |position: u32| self.program.instruction(Pc(position)).filter(|it| it.location() == location);
        let first = Pc((0..=pc.0).rev().take_while(|&position| of_line(position).is_some()).last()?);

        let mut line = Line {
            first,
            last: first,
            reads: RegisterSet::EMPTY,
            writes: RegisterSet::EMPTY,
            accesses_memory: false,
            stores: false,
            is_pinned: self.is_in_delay_slot(first),
        };
        for (position, instruction) in (first.0..).map_while(|position| Some((position, of_line(position)?))) {
            line.last = Pc(position);
            line.reads |= instruction.reads;
            line.writes |= instruction.writes;
            line.accesses_memory |= instruction.access.is_some();
            line.stores |= instruction.access.is_some_and(|access| access.direction == Direction::Store);
            line.is_pinned |= instruction.flow != Flow::Next;
        }
        Some(line)
    }
}

/// The first of `lines`, after the one that they begin with, that can pass all before it and `is_free`.
fn first_that_passes(lines: &[Line], is_free: impl Fn(&Line) -> bool) -> Option<Pc> {
    let passes = |&index: &usize| lines[..index].iter().all(|nearer| lines[index].can_pass(nearer));
    (1..lines.len()).filter(passes).map(|index| lines[index]).find(is_free).map(|line| line.first)
}
