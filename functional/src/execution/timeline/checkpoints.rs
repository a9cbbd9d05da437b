//! Copies of a run, from which any moment of it can soon be reached again.

use std::ops::Range;

use crate::execution::runner::Runner;
use crate::interpreter::Footprint;

/// The copies take no more than this in all, unless the first does by itself.
const MOST_BYTES: usize = 256 << 20;
/// About the most that a copy takes apart from the program's own memory: its tables of pages, and each decoded
/// instruction.
const BYTES_OF_TABLES: usize = 8 << 20;
const BYTES_OF_AN_INSTRUCTION: usize = 16;

/// A part of the run, from one copy to the next.
#[derive(Debug)]
struct Segment {
    start: Runner,
    footprint: Footprint,
}

impl Segment {
    fn starting(runner: &Runner) -> Self {
        Self { start: runner.clone(), footprint: Footprint::new(&runner.program) }
    }
}

fn bytes_of(runner: &Runner) -> usize {
    runner.memory_bytes() + BYTES_OF_TABLES + BYTES_OF_AN_INSTRUCTION * runner.program.size()
}

#[derive(Debug)]
pub(super) struct Checkpoints {
    /// In order. The first begins with the run, and the last reaches as far as that has come.
    segments: Vec<Segment>,
    /// The instructions from one copy to the next. Whenever the copies take too much room, every other one goes.
    interval: u64,
    /// When the next is due.
    due: u64,
    /// One more, from just before where the run last went back to. Small steps back are the usual kind.
    recent: Option<Runner>,
}

impl Checkpoints {
    pub(super) fn new(start: &Runner, interval: u64) -> Self {
        Self { segments: vec![Segment::starting(start)], interval, due: start.executed() + interval, recent: None }
    }

    pub(super) fn first(&self) -> &Runner {
        &self.segments[0].start
    }

    /// The segment that has the instruction which follows so many `executed` ones.
    fn index_at(&self, executed: u64) -> usize {
        self.segments.partition_point(|segment| segment.start.executed() <= executed).saturating_sub(1)
    }

    /// The counts of executed instructions that that segment lies between.
    pub(super) fn segment_at(&self, executed: u64) -> Range<u64> {
        let index = self.index_at(executed);
        let end = self.segments.get(index + 1).map_or(self.due, |next| next.start.executed());
        self.segments[index].start.executed()..end
    }

    pub(super) fn footprint_at(&mut self, executed: u64) -> &mut Footprint {
        let index = self.index_at(executed);
        &mut self.segments[index].footprint
    }

    /// The latest copy that has executed no more than so many instructions.
    pub(super) fn before(&self, executed: u64) -> &Runner {
        let start = &self.segments[self.index_at(executed)].start;
        let is_better = |recent: &&Runner| (start.executed()..=executed).contains(&recent.executed());
        self.recent.as_ref().filter(is_better).unwrap_or(start)
    }

    pub(super) fn keep_as_recent(&mut self, runner: &Runner) {
        self.recent = None;
        if bytes_of(runner) <= MOST_BYTES / 2 {
            self.recent = Some(runner.clone());
        }
    }

    /// Keeps a copy of `runner`, if one is due and there is room for it.
    pub(super) fn offer(&mut self, runner: &Runner) {
        if runner.executed() < self.due {
            return;
        }
        let fits = |segments: &[Segment]| {
            segments.iter().map(|segment| bytes_of(&segment.start)).sum::<usize>() + bytes_of(runner) <= MOST_BYTES
        };
        if !fits(&self.segments) {
            self.drop_every_other();
        }
        if fits(&self.segments) {
            self.segments.push(Segment::starting(runner));
        }
        self.due = runner.executed().saturating_add(self.interval);
    }

    fn drop_every_other(&mut self) {
        let mut old = std::mem::take(&mut self.segments).into_iter();
        while let Some(mut segment) = old.next() {
            if let Some(next) = old.next() {
                segment.footprint.join(&next.footprint);
            }
            self.segments.push(segment);
        }
        self.interval = self.interval.saturating_mul(2);
    }

    #[cfg(test)]
    pub(super) fn count(&self) -> usize {
        self.segments.len()
    }
}
