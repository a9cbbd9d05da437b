//! Finding a line that can go between an instruction and the one that waits for its result.

use std::iter::successors;

use tandem_shared::instruction::{DelaySlot, Direction, Flow, Link, Location};
use tandem_shared::{Instruction, Pc, Program, RegisterSet};

use super::hint::{Filler, TooClose};
use crate::cause::Cause;
use crate::profile::{Blame, Profile};
use crate::summary::Summary;

/// How many lines away a filler is looked for.
const REACH: usize = 16;

/// Every wait for a source that the run was charged with, with no filler yet.
pub(super) fn waits(summary: &Summary) -> Vec<TooClose> {
    let mut waits = Vec::new();
    for loss in summary.profile.losses.iter().filter(|loss| loss.blame.cause == Cause::Raw) {
        let (consumer, register) = (loss.blame.pc, loss.blame.register);
        if let Some(producer) = loss.blame.culprit {
            let executions = summary.profile.executions[consumer.index()];
            waits.push(TooClose { consumer, producer, register, waited: loss.time, executions, filler: None });
        }
    }
    waits
}

/// Those of `waits` for which there is something to advise.
pub(super) fn hints(waits: impl Iterator<Item = TooClose>, program: &Program, summary: &Summary) -> Vec<TooClose> {
    let mut hints: Vec<TooClose> = Vec::new();
    for hint in waits.filter_map(|wait| with_filler(wait, program, summary)) {
        if hints.iter().all(|earlier| !repeats(&hint, earlier)) {
            hints.push(hint);
        }
    }
    hints
}

/// A line can go to only one place, two lines swap only once, and to unroll is said once.
fn repeats(hint: &TooClose, earlier: &TooClose) -> bool {
    let is_same_swap = match (hint.filler, earlier.filler) {
        (Some(Filler::Later(up)), Some(Filler::Earlier(_))) => up == earlier.producer,
        (Some(Filler::Earlier(down)), Some(Filler::Later(_))) => down == earlier.consumer,
        _ => false,
    };
    is_same_swap || hint.filler.map(Filler::pc) == earlier.filler.map(Filler::pc)
}

/// `wait` with a filler if it has one; `None` if it has none and is in no loop.
fn with_filler(wait: TooClose, program: &Program, summary: &Summary) -> Option<TooClose> {
    let code = Code { program, profile: &summary.profile };
    let (producer, consumer) = (code.line_at(wait.producer)?, code.line_at(wait.consumer)?);
    // Nothing can go between the parts of a pseudo-instruction, or shorten the wait of a line for itself.
    if producer.first == consumer.first {
        return None;
    }
    let later = code.later_filler(consumer, producer).map(Filler::Later);
    let filler = later.or_else(|| code.earlier_filler(producer, consumer).map(Filler::Earlier));
    let is_in_loop = wait.executions > 1 && code.is_in_loop(wait.consumer);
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
    is_vector: bool,
    location: Location,
    /// Whether a label is written on it, which would move with it.
    has_label: bool,
    /// Whether it can send control elsewhere, or lies in the delay slot of one that can.
    is_pinned: bool,
}

impl Line {
    fn has(&self, pc: Pc) -> bool {
        (self.first..=self.last).contains(&pc)
    }

    /// Whether the two give the same results in either order. Any store may be to any address.
    fn can_pass(&self, other: &Self) -> bool {
        let needs = |one: &Self, another: &Self| {
            one.writes.overlaps(another.reads | another.writes) || (one.stores && another.accesses_memory)
        };
        !needs(self, other) && !needs(other, self)
    }

    /// A scalar instruction would fill next to nothing of the wait for a vector.
    fn can_fill_wait_for(&self, producer: &Self) -> bool {
        self.is_vector || !producer.is_vector
    }
}

/// One instruction lost time to another's use of a register.
#[derive(Clone, Copy, Debug)]
struct Wait {
    waiter: Pc,
    holder: Pc,
}

impl Wait {
    fn spans(&self, line: &Line) -> bool {
        self.holder < line.first && line.last < self.waiter
    }
}

struct Code<'a> {
    program: &'a Program,
    profile: &'a Profile,
}

impl Code<'_> {
    /// The nearest line after `consumer` that could come before it, and would not wait for `producer` there.
    fn later_filler(&self, consumer: Line, producer: Line) -> Option<Pc> {
        if consumer.has_label || self.is_in_delay_slot(consumer.first) {
            return None;
        }
        let lines: Vec<Line> = successors(Some(consumer), |line| self.next(line)).take(REACH).collect();
        first_that_passes(&lines, |line| {
            // Moved up, it would take its own wait along, and lengthen any that it now fills.
            let is_needed = |wait: &Wait| line.has(wait.waiter) || (wait.holder >= consumer.first && wait.spans(line));
            let is_free = !producer.writes.overlaps(line.reads | line.writes);
            is_free && line.can_fill_wait_for(&producer) && !self.waits().any(|wait| is_needed(&wait))
        })
    }

    /// The nearest line before `producer` that could come after it, and would not keep `consumer` waiting there.
    fn earlier_filler(&self, producer: Line, consumer: Line) -> Option<Pc> {
        let lines: Vec<Line> = successors(Some(producer), |line| self.previous(line)).take(REACH).collect();
        first_that_passes(&lines, |line| {
            // Moved down, it would lengthen any wait for itself, and any that it now fills.
            let is_needed = |wait: &Wait| line.has(wait.holder) || (wait.waiter <= producer.last && wait.spans(line));
            let is_free = !line.has_label && !line.writes.overlaps(consumer.reads);
            is_free && line.can_fill_wait_for(&producer) && !self.waits().any(|wait| is_needed(&wait))
        })
    }

    fn waits(&self) -> impl Iterator<Item = Wait> {
        self.profile.losses.iter().filter_map(|loss| match loss.blame {
            Blame { pc, cause: Cause::Raw | Cause::Waw | Cause::War, culprit: Some(holder), .. } => {
                Some(Wait { waiter: pc, holder })
            }
            _ => None,
        })
    }

    fn next(&self, line: &Line) -> Option<Line> {
        self.line_at(line.last.plus(1)).filter(|next| self.always_follows(next, line))
    }

    fn previous(&self, line: &Line) -> Option<Line> {
        self.line_at(Pc(line.first.0.checked_sub(1)?)).filter(|previous| self.always_follows(line, previous))
    }

    /// Whether control can come to `second` from `first` alone, and nothing else is written between them.
    fn always_follows(&self, second: &Line, first: &Line) -> bool {
        let leads_there = |it: &Instruction| matches!(it.flow, Flow::Branch | Flow::Jump) && it.target == second.first;
        let is_target =
            second.has_label || self.program.instructions().any(|(_, instruction)| leads_there(instruction));
        !first.is_pinned && !second.is_pinned && !is_target && self.are_neighbours(first.location, second.location)
    }

    /// What else stands between two lines is a label or a directive, and either can change what the second means.
    fn are_neighbours(&self, first: Location, second: Location) -> bool {
        let Some(text) = self.program.file(first.file).filter(|_| first.file == second.file) else { return false };
        text.statements().find(|(line, _)| line.number > first.line).is_some_and(|(line, _)| line.number == second.line)
    }

    fn is_in_loop(&self, pc: Pc) -> bool {
        let closes_loop = |it: &Instruction| matches!(it.flow, Flow::Branch | Flow::Jump) && it.link == Link::None;
        self.program
            .instructions()
            .any(|(end, last)| closes_loop(last) && (last.target..=end.plus(1)).contains(&pc) && last.target <= end)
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
            is_vector: false,
            location,
            has_label: has_label(self.program.text(first)),
            is_pinned: self.is_in_delay_slot(first),
        };
        for (position, instruction) in (first.0..).map_while(|position| Some((position, of_line(position)?))) {
            line.last = Pc(position);
            line.reads |= instruction.reads;
            line.writes |= instruction.writes;
            line.accesses_memory |= instruction.access.is_some();
            line.stores |= instruction.access.is_some_and(|access| access.direction == Direction::Store);
            line.is_vector |= instruction.is_vector;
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

/// Every assembly language here ends a label with a colon.
fn has_label(text: &str) -> bool {
    text.contains(':')
}
