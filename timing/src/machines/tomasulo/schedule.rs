//! An instruction's times, from those of the instructions before it. These are the rules of `docs/tomasulo.md`.

use tandem_shared::instruction::Direction;
use tandem_shared::{RegisterId, RegisterSet};

use super::calendar::Calendar;
use super::config::Config;
use super::front_end::{FetchPath, Op};
use super::grants::Grants;
use super::memory::{Extent, Misses, Pending};
use super::needs::{Needs, StationKind, UnitKind};
use super::resources::{InOrderStep, Slots};
use super::tag::Tag;
use super::timeline::{Availability, CacheVisit, DataAccess, Timeline, Waits};
use crate::cause::Cause;
use crate::figures::{Count, Figure};
use crate::parts::hierarchy::{Level, WordOutcome};
use crate::time::{Span, Time};

/// By [`StationKind`].
pub(super) const STATIONS_FULL: [Figure; StationKind::ALL.len()] = [
    Figure { name: "load_stations_full", label: "load stations" },
    Figure { name: "store_stations_full", label: "store stations" },
    Figure { name: "integer_stations_full", label: "integer stations" },
    Figure { name: "branch_stations_full", label: "branch stations" },
    Figure { name: "fp_adder_stations_full", label: "adder stations" },
    Figure { name: "fp_multiplier_stations_full", label: "multiplier stations" },
];
pub(super) const OTHERS_FULL: [Figure; 3] = [
    Figure { name: "reorder_buffer_full", label: "reorder buffer" },
    Figure { name: "result_buses_full", label: "result buses" },
    Figure { name: "miss_buffers_full", label: "miss buffers" },
];

/// All that the instructions so far have taken of the machine, however far in the future.
#[derive(Clone, Debug)]
pub(super) struct Scheduler {
    /// How many those are.
    scheduled: u64,
    /// The cycle after they have all finished, and the last to finish.
    drained: Availability,
    /// The cycle after the Exec of the latest branch or jump.
    resolved: Availability,
    /// For each register, the cycle after the Write of its latest writer. This is all that renaming needs.
    values: Box<[Availability; RegisterId::COUNT]>,

    issues: InOrderStep,
    /// By [`StationKind`].
    stations: [Slots; StationKind::ALL.len()],
    reorder_buffer: Slots,
    addresses: InOrderStep,
    /// The starts in each pipelined unit, by [`UnitKind`].
    pipelined: [Calendar; UnitKind::ALL.len()],
    pub(super) unpipelined: Grants,
    /// The cycle after the latest instruction in each of those has executed.
    executed: [Availability; UnitKind::ALL.len()],
    load_ports: Calendar,
    /// The bytes that a younger load must wait for, and those that a younger store must.
    loadable: Pending,
    storable: Pending,
    misses: Misses,
    result_buses: Calendar,
    commits: InOrderStep,
}

impl Scheduler {
    pub(super) fn new(config: &Config) -> Self {
        let units = |kind: UnitKind| if kind == UnitKind::Integer { config.integer_units } else { 1 };
        Self {
            scheduled: 0,
            drained: Availability::ALWAYS,
            resolved: Availability::ALWAYS,
            values: Box::new([Availability::ALWAYS; RegisterId::COUNT]),
            issues: InOrderStep::new(config.issue_width),
            stations: config.stations.map(Slots::new),
            reorder_buffer: Slots::new(config.reorder_buffer.unwrap_or(u64::MAX)),
            addresses: InOrderStep::new(config.address_units),
            pipelined: UnitKind::ALL.map(|kind| Calendar::new(units(kind))),
            unpipelined: Grants::new(),
            executed: [Availability::ALWAYS; UnitKind::ALL.len()],
            load_ports: Calendar::new(config.address_units),
            loadable: Pending::default(),
            storable: Pending::default(),
            misses: Misses::new(config),
            result_buses: Calendar::new(config.result_buses),
            commits: InOrderStep::new(config.commit_width),
        }
    }

    /// Times the next instruction of the run, and leaves in `waits` what held it.
    #[inline(always)]
    pub(super) fn schedule(&mut self, op: Op, needs: &Needs, config: &Config, waits: &mut Waits) -> Timeline {
        let mut timeline = self.wait_to_issue(op, needs, config, waits);
        let Timeline { who, issue, .. } = timeline;
        self.scheduled += 1;
        self.issues.take(who, issue);
        if let Some(&full) = waits.all.last().filter(|wait| wait.cause == Cause::FullStations) {
            self.imagine_station(full.span.start, needs, config, waits);
        }

        if needs.station.is_some() {
            self.wait_to_execute(needs, config, waits);
            timeline.execution = Some(self.execute(&timeline, needs.unit, config, waits));
        }
        match needs.direction {
            Some(Direction::Load) => self.load(op, needs, &mut timeline, config, waits),
            Some(Direction::Store) => self.store(op, needs, &mut timeline, config, waits),
            None => self.write_and_commit(needs, &mut timeline, config, waits),
        }

        timeline.end = waits.now.previous();
        if let Some(kind) = needs.station {
            self.stations[kind as usize].hold(who, issue, timeline.release);
        }
        if waits.now >= self.drained.from {
            self.drained = Availability { from: waits.now, held_by: who };
        }
        timeline
    }

    /// The timeline of the next instruction up to its Issue. This takes nothing.
    #[inline(always)]
    pub(super) fn wait_to_issue(&self, op: Op, needs: &Needs, config: &Config, waits: &mut Waits) -> Timeline {
        let turn = match op.path {
            FetchPath::InLine => self.issues.next().from,
            FetchPath::Taken | FetchPath::Redirected => self.issues.latest().from + 1,
        };
        waits.restart(turn);
        if op.path == FetchPath::Redirected {
            let from = self.resolved.from + config.redirect_cycles;
            waits.until(Availability { from, ..self.resolved }, Cause::Branch);
        }

        let mut fetch = waits.now.lasting(1);
        if op.fetch != Level::First {
            fetch = waits.now.lasting(config.access_times.fetch(op.fetch).cycles);
            waits.until(Availability::with_no_holder(fetch.end), Cause::IcacheMiss);
        }

        if needs.is_system_call {
            waits.until(self.drained, Cause::Order);
        }
        waits.until(self.reorder_buffer.first_free, Cause::FullReorderBuffer);
        if let Some(kind) = needs.station {
            waits.until(self.stations[kind as usize].first_free, Cause::FullStations);
        }
        let issue = waits.spend(1).start;
        let who = Tag::new(self.next_number(), op.pc);
        Timeline {
            who,
            turn,
            fetch,
            issue,
            execution: None,
            access: None,
            write: None,
            release: issue,
            commit: None,
            end: issue,
        }
    }

    /// Waits in its station for all but its unit. This takes nothing either.
    #[inline(always)]
    pub(super) fn wait_to_execute(&self, needs: &Needs, config: &Config, waits: &mut Waits) {
        self.wait_for(needs.operands, waits);
        if !config.speculates() {
            waits.until(self.resolved, Cause::UnresolvedBranch);
        }
    }

    /// Notes what the next instruction would wait for if it had a station `from` that cycle on.
    fn imagine_station(&self, from: Time, needs: &Needs, config: &Config, waits: &mut Waits) {
        let mut imagined = Waits { now: from, all: std::mem::take(&mut waits.in_station), ..Waits::default() };
        self.wait_to_execute(needs, config, &mut imagined);
        imagined.until(self.executed[needs.unit as usize], Cause::BusyUnit);
        self.wait_for(needs.data, &mut imagined);
        waits.in_station = imagined.all;
    }

    /// Waits for the last of `sources` to be written.
    #[inline(always)]
    fn wait_for(&self, sources: RegisterSet, waits: &mut Waits) {
        if let Some(last) = sources.iter().max_by_key(|source| self.values[source.index()].from) {
            waits.for_register(last, self.values[last.index()]);
        }
    }

    #[inline(always)]
    fn execute(&mut self, timeline: &Timeline, unit: UnitKind, config: &Config, waits: &mut Waits) -> Span {
        let who = timeline.who;
        if unit == UnitKind::Address {
            waits.until(self.addresses.latest(), Cause::Order);
            waits.until(self.addresses.next(), Cause::BusyUnit);
            self.addresses.take(who, waits.now);
        } else if config.is_unpipelined(unit) {
            waits.until(self.unpipelined.take(who, unit, waits.now.lasting(config.latency(unit))), Cause::BusyUnit);
            self.executed[unit as usize] = Availability { from: waits.now + config.latency(unit), held_by: who };
        } else {
            waits.until(self.pipelined[unit as usize].book(who, waits.now, timeline.issue), Cause::BusyUnit);
        }

        let execution = waits.spend(config.latency(unit));
        if unit == UnitKind::Branch {
            self.resolved = Availability { from: execution.end, held_by: who };
        }
        execution
    }

    #[inline(always)]
    fn load(&mut self, op: Op, needs: &Needs, timeline: &mut Timeline, config: &Config, waits: &mut Waits) {
        let Timeline { who, issue, .. } = *timeline;
        let addressed = waits.now;
        let bytes = Extent { address: op.address, length: needs.bytes };
        let miss = self.misses.look_up(who, op.address, op.access, addressed, config);

        self.wait_for(needs.data, waits);
        waits.until(self.loadable.free(bytes, addressed), Cause::MemoryOrder);
        waits.until(self.load_ports.book(who, waits.now, issue), Cause::BusyUnit);
        let start = waits.spend(config.access_times.word(WordOutcome::Hit).cycles - 1).start;
        if let Some(miss) = &miss {
            miss.wait(waits);
        }
        let memory = start.until(waits.spend(1).end);

        let cache = miss.and_then(|miss| miss.own).unwrap_or(CacheVisit::hit(memory));
        timeline.access = Some(DataAccess { address: op.address, cache, memory: Some(memory) });
        // With speculation a younger store reaches memory only as it commits, and so after this anyway.
        if !config.speculates() {
            self.storable.hold(bytes, Availability { from: memory.end, held_by: who }, addressed);
        }
        self.write_and_commit(needs, timeline, config, waits);
    }

    #[inline(always)]
    fn store(&mut self, op: Op, needs: &Needs, timeline: &mut Timeline, config: &Config, waits: &mut Waits) {
        let who = timeline.who;
        let addressed = waits.now;
        let bytes = Extent { address: op.address, length: needs.bytes };
        let miss = self.misses.look_up(who, op.address, op.access, addressed, config);

        self.wait_for(needs.data, waits);
        let has_data = waits.now;
        if config.speculates() {
            self.write(needs, timeline, waits);
            waits.now = waits.now.max(self.commits.next().from);
        }
        waits.until(self.storable.free(bytes, addressed), Cause::MemoryOrder);
        let mut cache = miss.and_then(|miss| miss.own);
        if let Some(miss) = &miss {
            miss.wait(waits);
        } else if op.access == WordOutcome::WriteThrough {
            cache = Some(self.misses.write_through(who, waits, config));
        }

        let reached = waits.now.lasting(1);
        let mut access =
            DataAccess { address: op.address, cache: cache.unwrap_or(CacheVisit::hit(reached)), memory: None };
        let loads_from = if config.store_forwarding { has_data } else { reached.end };
        self.loadable.hold(bytes, Availability { from: loads_from, held_by: who }, addressed);
        if config.speculates() {
            self.commit(timeline, waits);
        } else {
            access.memory = Some(waits.spend(1));
            self.storable.hold(bytes, Availability { from: reached.end, held_by: who }, addressed);
            self.write(needs, timeline, waits);
        }
        timeline.access = Some(access);
        timeline.release = waits.now.previous();
    }

    /// The steps that end any instruction but a store.
    #[inline(always)]
    fn write_and_commit(&mut self, needs: &Needs, timeline: &mut Timeline, config: &Config, waits: &mut Waits) {
        self.write(needs, timeline, waits);
        timeline.release = waits.now.previous();
        if config.speculates() {
            self.commit(timeline, waits);
        }
    }

    #[inline(always)]
    fn write(&mut self, needs: &Needs, timeline: &mut Timeline, waits: &mut Waits) {
        if needs.writes.is_empty() {
            return;
        }
        let who = timeline.who;
        waits.until(self.result_buses.book(who, waits.now, timeline.issue), Cause::ResultBus);
        let write = waits.spend(1);
        for register in needs.writes.iter() {
            self.values[register.index()] = Availability { from: write.end, held_by: who };
        }
        timeline.write = Some(write.start);
    }

    /// Waiting for its turn to commit is no stall: the machine is busy with older instructions.
    #[inline(always)]
    fn commit(&mut self, timeline: &mut Timeline, waits: &mut Waits) {
        waits.now = waits.now.max(self.commits.next().from);
        let commit = waits.spend(1).start;
        self.commits.take(timeline.who, commit);
        self.reorder_buffer.hold(timeline.who, timeline.issue, commit);
        timeline.commit = Some(commit);
    }

    /// The number in the run of the next instruction.
    #[inline(always)]
    pub(super) fn next_number(&self) -> u64 {
        self.scheduled + 1
    }

    /// The last cycle in which any instruction so far does anything.
    pub(super) fn last_cycle(&self) -> Time {
        Time(self.drained.from - Time(1))
    }

    pub(super) fn full_cycles(&self) -> Vec<Count> {
        let stations = self.stations.iter().map(|stations| stations.full_cycles);
        let others = [self.reorder_buffer.full_cycles, self.result_buses.full_cycles, self.misses.buffers.full_cycles];
        let figures = STATIONS_FULL.into_iter().chain(OTHERS_FULL);
        figures.zip(stations.chain(others)).map(|(figure, cycles)| figure.is(cycles)).collect()
    }

    pub(super) fn forget_counts(&mut self) {
        for slots in self.stations.iter_mut().chain([&mut self.reorder_buffer]) {
            slots.full_cycles = 0;
        }
        self.misses.buffers.full_cycles = 0;
        self.result_buses.full_cycles = 0;
    }
}
