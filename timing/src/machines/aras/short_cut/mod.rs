//! A short cut for pipelines in which no instruction can hold up an older one. Each instruction's times then follow
//! from those of the ones before, with no events to order. A test holds it equal to the [engine](super::engine).
//!
//! An instruction has a *stay* in each block that it passes, which `stays` lays out. `rooms` says when it can move on,
//! `gates` when it can begin a step, `stops` what comes of a wait, and `ghosts` what the wrong path does.

mod gates;
mod ghosts;
mod rooms;
mod stays;
mod stops;

use tandem_shared::trace::Steps;
use tandem_shared::{Pc, TraceError};

use self::gates::Gates;
use self::rooms::{Arrival, Rooms};
pub(super) use self::stays::Stays;
use self::stays::{Exit, Stay};
use super::critical_path::HandOver;
use super::design::Design;
use super::micro_op::{MicroOp, MicroOps};
use super::plan::Plan;
use super::record::{Needs, RecordRef, Records, Sequel};
use super::resources::{Findings, Moment, Resources};
use crate::by_position::ByPosition;
use crate::event::Activity;
use crate::time::Time;

/// The trace is read so many instructions ahead. The host runs two short loops more quickly than one long one.
const BATCH: usize = 256;

#[derive(Debug)]
pub(super) struct ShortCut {
    resources: Resources,
    rooms: Rooms,
    gates: Gates,
    flush: Option<Flush>,
    /// Whether its delay slot comes before the ghosts.
    is_slot_due: bool,
    /// When the latest miss of the instruction cache ends.
    code_ready: Time,
}

/// A `transfer` that ghosts are to follow, until it has `resolved`.
#[derive(Clone, Copy, Debug)]
struct Flush {
    transfer: Pc,
    resolved: Moment,
}

/// An instruction that has been looked up in the caches. Each sees instructions in program order, whatever the timing.
#[derive(Clone, Copy, Debug)]
struct Traveller<'a> {
    record: RecordRef<'a>,
    findings: Findings,
    own_time: u64,
    /// The micro-operations in which it may wait for more than a register, or that another waits for.
    eventful: MicroOps,
}

impl ShortCut {
    pub(super) fn new(design: &Design, resources: Resources) -> Self {
        let rooms = Rooms::new(design);
        Self { resources, rooms, gates: Gates::new(), flush: None, is_slot_due: false, code_ready: Time(0) }
    }

    /// When the last of the instructions so far retires.
    pub(super) fn last_retirement(&self) -> Moment {
        self.gates.last_retirement
    }

    pub(super) fn into_resources(mut self) -> Resources {
        self.resources.blocks = self.rooms.figures();
        self.resources
    }

    /// Admits each of `steps` that is left, and finishes them.
    #[inline(never)]
    pub(super) fn admit_all(
        &mut self,
        mut steps: Steps<'_>,
        records: &mut Records,
        needs: &ByPosition<Needs>,
        stays: &Stays,
        plan: &Plan,
    ) -> Result<(), TraceError> {
        let mut batch = Vec::with_capacity(BATCH);
        while let Some(step) = steps.next_step() {
            batch.push(self.look_up(records.record(&step, needs), stays, plan));
            if batch.len() == BATCH {
                self.admit_each(&batch, stays, plan);
                batch.clear();
            }
        }
        self.admit_each(&batch, stays, plan);
        steps.finish()
    }

    pub(super) fn admit_one(&mut self, record: &RecordRef<'_>, stays: &Stays, plan: &Plan) {
        let traveller = self.look_up(*record, stays, plan);
        self.admit_each(&[traveller], stays, plan);
    }

    #[inline(always)]
    fn look_up<'a>(&mut self, record: RecordRef<'a>, stays: &Stays, plan: &Plan) -> Traveller<'a> {
        let findings = self.resources.look_up(plan.ops(record.needs.recipe), &record);
        let eventful = (stays.in_several_blocks)
            .with_if(!findings.code.hit, MicroOp::Itag)
            .with_if(!findings.data.hit, MicroOp::Mem)
            .with_if(record.sequel != Sequel::GoesOn, MicroOp::Resolve);
        Traveller { record, findings, own_time: plan.own_time(&record), eventful }
    }

    #[inline(never)]
    fn admit_each(&mut self, travellers: &[Traveller<'_>], stays: &Stays, plan: &Plan) {
        for traveller in travellers {
            self.admit(traveller, stays, plan);
        }
    }

    /// Takes `traveller` all the way through the pipeline.
    #[inline(always)]
    fn admit(&mut self, traveller: &Traveller<'_>, stays: &Stays, plan: &Plan) {
        let record = &traveller.record;
        if let Some(flush) = self.flush.take_if(|_| !self.is_slot_due) {
            self.run_ghosts(flush, stays);
        }
        self.is_slot_due = record.sequel == Sequel::SlotThenGhosts;
        let block = self.rooms.entrance();
        let admitted = self.rooms.vacated(block);
        self.resources.admit(record.who, admitted);
        if self.resources.is_first_counted(record.who) {
            self.rooms.forget_figures();
        }

        let stays = stays.of(record.needs.recipe);
        let eventful = traveller.eventful.with_if(admitted.time < self.code_ready, MicroOp::Itag);
        let mut stay = &stays[block];
        let mut work = self.begin(traveller, stay, Arrival { block, now: admitted, hand_over: HandOver::ADMISSION });
        loop {
            let is_eventful = !stay.ops.within(eventful).is_empty();
            if is_eventful || (stay.ops.has(MicroOp::Read) && !self.reads_at_once(traveller, stay, work)) {
                work = self.stop(traveller, stay, work, plan);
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
            self.rooms.leave(left, moved).times[Activity::Successor] += moved.time.0 - done.0;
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
        let figures = self.rooms.figures_of(block);
        figures.instructions += 1;
        figures.times[Activity::Busy] += length;
        let span = now.time.until(Time(now.time.0 + length));
        let path =
            self.resources.critical_path.work(now.path, hand_over, traveller.record.who.pc, stay.first_step, span);
        Moment { time: span.end, path }
    }

    /// Has it begin its `read` and says so, if it need not wait for that in the course of this `work`.
    #[inline(always)]
    fn reads_at_once(&mut self, traveller: &Traveller<'_>, stay: &Stay, work: Moment) -> bool {
        let now = Time(work.time.0 - stay.from_read.with(traveller.own_time));
        let is_open = !self.gates.is_read_shut(&traveller.record, now);
        if is_open {
            self.gates.read = Moment { time: now, ..work };
        }
        is_open
    }
}
