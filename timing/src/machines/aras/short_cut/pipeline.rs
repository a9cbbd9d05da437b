//! Takes one instruction after another all the way through the blocks.

use tandem_shared::Pc;

use super::gates::Gates;
use super::rooms::{Arrival, Rooms};
use super::stays::{Exit, Stay, Stays};
use crate::event::Activity;
use crate::figures::BlockUse;
use crate::machines::aras::critical_path::{CriticalPath, HandOver, Moment};
use crate::machines::aras::design::Design;
use crate::machines::aras::micro_op::{MicroOp, MicroOps};
use crate::machines::aras::plan::Plan;
use crate::machines::aras::record::{RecordRef, Sequel};
use crate::parts::registers::Registers;
use crate::time::Time;

#[derive(Debug)]
pub(super) struct Pipeline {
    pub(super) rooms: Rooms,
    pub(super) gates: Gates,
    pub(super) fetch: Fetch,
    pub(super) critical_path: CriticalPath,
    /// By block.
    pub(super) figures: Vec<BlockUse>,
}

/// What fetch has still to reckon with.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Fetch {
    pub(super) flush: Option<Flush>,
    /// Whether its delay slot comes before the ghosts.
    is_slot_due: bool,
    /// The misses of the instruction cache that may be under way, the latest last.
    pub(super) misses: Vec<CodeMiss>,
}

/// A `transfer` that ghosts are to follow, until it has `resolved`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Flush {
    pub(super) transfer: Pc,
    pub(super) resolved: Moment,
}

/// The block with this number arrives when it is `ready`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CodeMiss {
    pub(super) block: u32,
    pub(super) ready: Time,
}

/// An instruction that has been looked up in the caches.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traveller<'a> {
    pub(super) record: RecordRef<'a>,
    /// Those of `itag` and `mem` in which it misses.
    pub(super) misses: MicroOps,
    pub(super) own_time: u64,
}

impl Pipeline {
    pub(super) fn new(design: &Design, registers: Registers, critical_path: CriticalPath) -> Self {
        Self {
            rooms: Rooms::new(design),
            gates: Gates::new(registers),
            fetch: Fetch::default(),
            critical_path,
            figures: vec![BlockUse::default(); design.blocks.len()],
        }
    }

    /// When the next instruction or ghost is admitted.
    pub(super) fn now(&self) -> Time {
        self.rooms.vacated(self.rooms.entrance()).time
    }

    /// Begins counting afresh with the next instruction, and says when that is admitted.
    #[cold]
    pub(super) fn end_warm_up(&mut self, stays: &Stays) -> Time {
        self.run_due_ghosts(stays);
        self.figures.fill(BlockUse::default());
        self.critical_path.restart(self.now());
        self.now()
    }

    #[inline(always)]
    fn run_due_ghosts(&mut self, stays: &Stays) {
        if let Some(flush) = self.fetch.flush.take_if(|_| !self.fetch.is_slot_due) {
            self.run_ghosts(flush, stays);
        }
    }

    /// Takes `traveller` all the way through the pipeline.
    #[inline(always)]
    pub(super) fn admit(&mut self, traveller: &Traveller<'_>, stays: &Stays, plan: &Plan) {
        let record = &traveller.record;
        self.run_due_ghosts(stays);
        self.fetch.is_slot_due = record.sequel == Sequel::SlotThenGhosts;
        let block = self.rooms.entrance();
        let admitted = self.rooms.vacated(block);
        self.critical_path.admit(record.who, admitted.path, admitted.time);

        // The micro-operations in which it may wait for more than a register, or that another waits for.
        let eventful = (traveller.misses.with(stays.in_several_blocks))
            .with_if(self.fetch.misses.last().is_some_and(|miss| miss.ready > admitted.time), MicroOp::Itag)
            .with_if(record.sequel != Sequel::GoesOn, MicroOp::Resolve);
        let (miss_rules, stays) = (stays.miss_rules, stays.of(record.needs.recipe));
        let mut stay = &stays[block];
        let mut work = self.begin(traveller, stay, Arrival { block, now: admitted, hand_over: HandOver::ADMISSION });
        loop {
            let is_eventful = !stay.ops.within(eventful).is_empty();
            if is_eventful || (stay.ops.has(MicroOp::Read) && !self.reads_at_once(traveller, stay, work)) {
                work = self.stop(traveller, stay, work, miss_rules, plan);
            }
            let arrival = match stay.exit {
                Exit::Retires => break,
                Exit::Only(block) => self.rooms.arrival_in_line(block, work),
                Exit::Chooses => self.rooms.arrival(stay, work),
            };
            let (left, done) = (stay, work.time);
            stay = &stays[arrival.block];
            work = self.begin(traveller, stay, arrival);

            let moved = Moment { time: arrival.now.time, path: work.path };
            self.rooms.leave(left, moved);
            self.figures[left.block].times[Activity::Successor] += moved.time.0 - done.0;
            if is_eventful && moved.time == done {
                self.gates.note_move(left, moved);
            }
        }
        self.rooms.leave(stay, work);
        self.gates.retire(record, work);
    }

    /// Has `traveller` begin its `stay`. Says when it will be done if it need not wait, with all its steps as one leg.
    #[inline(always)]
    fn begin(&mut self, traveller: &Traveller<'_>, stay: &Stay, Arrival { block, now, hand_over }: Arrival) -> Moment {
        let length = stay.length.with(traveller.own_time);
        let figures = &mut self.figures[block];
        figures.instructions += 1;
        figures.times[Activity::Busy] += length;
        let span = now.time.until(Time(now.time.0 + length));
        let path = self.critical_path.work(now.path, hand_over, traveller.record.who.pc, stay.first_step, span);
        Moment { time: span.end, path }
    }

    /// Has it begin its `read` and says so, if it need not wait for that in the course of this `work`.
    #[inline(always)]
    fn reads_at_once(&mut self, traveller: &Traveller<'_>, stay: &Stay, work: Moment) -> bool {
        let now = Time(work.time.0 - stay.from_read.with(traveller.own_time));
        let is_open = !self.gates.is_read_shut(&traveller.record, now);
        if is_open {
            self.gates.turns.read = Moment { time: now, ..work };
        }
        is_open
    }
}
