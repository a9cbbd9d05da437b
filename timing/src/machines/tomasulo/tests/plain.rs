//! Tomasulo's machine by the rules of `docs/tomasulo.md`: every cycle is stepped, and the table is all the state.

use tandem_shared::instruction::{DelaySlot, Direction, Flow, Work};
use tandem_shared::{Instruction, Pc, RegisterSet};
use tandem_testing::Trace;

use crate::Settings;
use crate::figures::Caches;
use crate::machines::tests::plain::executed;
use crate::machines::tests::plain_parts::{Latencies, MemorySystem, Predictor};
use crate::machines::tests::values::Values;

const STATIONS: [&str; 6] = ["load", "store", "integer", "branch", "fp-adder", "fp-multiplier"];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Row {
    pub(super) issue: Option<u64>,
    pub(super) exec: Option<u64>,
    pub(super) memory: Option<u64>,
    pub(super) write: Option<u64>,
    pub(super) commit: Option<u64>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Table {
    pub(super) rows: Vec<Row>,
    pub(super) caches: Caches,
    pub(super) cycles: u64,
    /// The cycles with none free: of each kind of station, of the reorder buffer and of the result buses.
    pub(super) full: Vec<u64>,
}

/// A miss, or a store that is written through.
#[derive(Clone, Copy)]
struct Request {
    cycles: u64,
    on_bus: u64,
    is_from_memory: bool,
    /// When it got the bus.
    start: Option<u64>,
}

impl Request {
    fn last_cycle(self) -> Option<u64> {
        Some(self.start? + self.cycles - 1)
    }
}

/// One executed instruction, and how far it has come.
struct Entry {
    instruction: Instruction,
    address: u64,
    /// Whether a taken or mispredicted branch or jump leads to it, and which, if it is mispredicted.
    begins_a_fetch: bool,
    behind_mispredicted: Option<usize>,
    fetch_miss: Option<Request>,
    data_request: Option<Request>,
    /// When it began to execute, and when a load began its access.
    start: Option<u64>,
    access: Option<u64>,
    row: Row,
}

impl Entry {
    fn is(&self, direction: Direction) -> bool {
        self.instruction.access.is_some_and(|access| access.direction == direction)
    }

    fn unit(&self) -> &'static str {
        match self.instruction.work {
            _ if self.instruction.flow.is_transfer() => "branch",
            _ if self.instruction.flow != Flow::Next => "integer",
            _ if self.instruction.access.is_some() => "address",
            Work::FloatAdd => "fp-adder",
            Work::Multiply | Work::FloatMultiply => "fp-multiplier",
            Work::Divide | Work::FloatDivide => "fp-divider",
            Work::Logic | Work::Add | Work::Shuffle => "integer",
        }
    }

    fn station(&self) -> Option<&'static str> {
        match self.unit() {
            _ if self.instruction.flow == Flow::Halt => None,
            "address" => Some(if self.is(Direction::Load) { "load" } else { "store" }),
            "fp-divider" => Some("fp-multiplier"),
            unit => Some(unit),
        }
    }

    /// The sources that it needs to execute.
    fn operands(&self) -> RegisterSet {
        let Instruction { reads, writes, is_conditional, access, .. } = self.instruction;
        access.map_or(if is_conditional { reads | writes } else { reads }, |access| access.address_registers)
    }

    /// Those that a load or store needs later.
    fn data(&self) -> RegisterSet {
        let access = self.instruction.access.unwrap();
        access.data_registers | (self.instruction.reads - access.address_registers)
    }

    fn shares_bytes_with(&self, other: &Self) -> bool {
        let bytes =
            |entry: &Self| entry.address..entry.address + entry.instruction.access.map_or(0, |it| u64::from(it.bytes));
        bytes(self).any(|byte| bytes(other).contains(&byte))
    }
}

/// Every executed instruction, with what the caches and the predictor make of it.
fn entries(trace: &Trace, values: &Values) -> (Vec<Entry>, Caches) {
    let mut memory = MemorySystem::new(values);
    // A miss holds the bus for its time without the levels below.
    let transfers_only =
        Latencies { memory: 0, l2: 0, icache: values.count("i-cache"), dcache: values.count("d-cache") };
    let mut bus = MemorySystem::with_latencies(values, transfers_only);
    let mut predictor = Predictor::new(values);

    let mut entries: Vec<Entry> = Vec::new();
    let mut transfers = Vec::new();
    for (position, step) in executed(trace).into_iter().enumerate() {
        let instruction = trace.header.program().instruction(Pc(step.pc as u32)).unwrap().clone();
        let misses = !(memory.fetch_hits(instruction.address.0) & bus.fetch_hits(instruction.address.0));
        let request = |cycles, on_bus, is_from_memory| Request { cycles, on_bus, is_from_memory, start: None };
        let fetch_miss = misses.then(|| request(memory.fetch_miss_time, 0, false));

        let mut data_request = None;
        if let (Some(access), Some(address)) = (instruction.access, step.address) {
            let l2_hits = memory.counts().l2.map(|l2| l2.hits);
            let times = memory.access(address, access.direction).zip(bus.access(address, access.direction));
            let is_from_memory = memory.counts().l2.map(|l2| l2.hits) == l2_hits;
            data_request = times.map(|(cycles, on_bus)| request(cycles, on_bus, is_from_memory));
        }
        if instruction.flow.is_transfer() {
            let runs_slot =
                step.delay_slot == DelaySlot::Always || (step.delay_slot == DelaySlot::IfTaken && step.taken);
            let is_wrong = predictor.misprediction(instruction.flow, &step).is_some();
            transfers.push((position, position + 1 + usize::from(runs_slot), step.taken, is_wrong));
        }
        entries.push(Entry {
            instruction,
            address: step.address.unwrap_or(0).into(),
            begins_a_fetch: false,
            behind_mispredicted: None,
            fetch_miss,
            data_request,
            start: None,
            access: None,
            row: Row::default(),
        });
    }
    for (transfer, next, is_taken, is_wrong) in transfers {
        if let Some(entry) = entries.get_mut(next) {
            entry.begins_a_fetch = is_taken || is_wrong;
            entry.behind_mispredicted = is_wrong.then_some(transfer);
        }
    }
    (entries, memory.counts())
}

struct Machine {
    values: Values,
    speculates: bool,
    writes_through: bool,
    entries: Vec<Entry>,
    /// All before the first have finished, with their misses, and none from the second on has issued.
    oldest: usize,
    issued: usize,
    now: u64,
    bus_free_from: u64,
    full: Vec<u64>,
}

impl Machine {
    fn is_past(&self, cell: Option<u64>) -> bool {
        cell.is_some_and(|cycle| cycle < self.now)
    }

    /// The instructions that are in the machine, and older than the one at `position`.
    fn older(&self, position: usize) -> &[Entry] {
        &self.entries[self.oldest.min(position)..position]
    }

    /// How many of those have this cycle as their `cell`.
    fn in_this_cycle(&self, cell: impl Fn(&Entry) -> Option<u64>) -> u64 {
        self.older(self.issued).iter().filter(|entry| cell(entry) == Some(self.now)).count() as u64
    }

    /// Whether the latest writer of each of `sources`, before `position`, has written it.
    fn has(&self, position: usize, sources: RegisterSet) -> bool {
        sources.iter().all(|source| {
            let writer = self.older(position).iter().rfind(|older| older.instruction.writes.contains(source));
            writer.is_none_or(|writer| self.is_past(writer.row.write))
        })
    }

    fn reaches_memory(&self, store: &Entry) -> Option<u64> {
        if self.speculates { store.row.commit } else { store.row.memory }
    }

    /// The last cycle of its work, but for any Write and Commit.
    fn work_ends(&self, entry: &Entry) -> Option<u64> {
        match entry.station() {
            None => entry.row.issue,
            Some("load") => entry.row.memory,
            Some("store") if !self.speculates => entry.row.memory,
            Some(_) => entry.row.exec,
        }
    }

    fn is_complete(&self, entry: &Entry) -> bool {
        self.is_past(if entry.instruction.writes.is_empty() { self.work_ends(entry) } else { entry.row.write })
    }

    fn has_finished(&self, entry: &Entry) -> bool {
        if self.speculates { self.is_past(entry.row.commit) } else { self.is_complete(entry) }
    }

    fn is_any_free(&self, station: &str) -> bool {
        let has_left =
            |entry: &Entry| if station == "store" { self.has_finished(entry) } else { self.is_complete(entry) };
        let held = self.older(self.issued).iter().filter(|entry| entry.station() == Some(station) && !has_left(entry));
        (held.count() as u64) < self.values.count(&format!("{station}-stations"))
    }

    fn has_free_entry(&self) -> bool {
        let held = self.older(self.issued).iter().filter(|entry| !self.has_finished(entry)).count() as u64;
        !self.speculates || held < self.values.count("reorder-buffer")
    }

    fn is_written_through(&self, entry: &Entry) -> bool {
        self.writes_through && entry.is(Direction::Store)
    }

    /// Whether the bus is free, and every older request has had it.
    fn has_turn_on_bus(&self, position: usize) -> bool {
        let have_started =
            self.older(position).iter().all(|older| older.data_request.is_none_or(|it| it.start.is_some()));
        have_started && self.bus_free_from <= self.now
    }

    /// Starts the data cache's request for the instruction at `position`, if it can. Says whether that has started.
    fn request(&mut self, position: usize) -> bool {
        let Some(request) = self.entries[position].data_request.filter(|it| it.start.is_none()) else { return true };
        let is_under_way = |older: &&Entry| older.data_request.is_some_and(|it| !self.is_past(it.last_cycle()));
        let buffers_held = self.older(position).iter().filter(is_under_way).count() as u64;
        if !self.has_turn_on_bus(position) || buffers_held == self.values.count("miss-buffers") {
            return false;
        }
        self.bus_free_from = self.now + request.on_bus;
        self.entries[position].data_request = Some(Request { start: Some(self.now), ..request });
        true
    }

    /// Whether the block of the load or store at `position` is in the cache by the end of this cycle.
    fn has_block(&self, position: usize) -> bool {
        let entry = &self.entries[position];
        let shares = |older: &Entry, cache: &str| {
            let bytes = 4 * self.values.count(&format!("{cache}-block-words"));
            older.address / bytes == entry.address / bytes
        };
        let is_awaited = |older: &Entry| match (entry.data_request, older.data_request) {
            _ if self.is_written_through(older) => false,
            (None, Some(_)) => shares(older, "dcache"),
            (Some(own), Some(other)) => !own.is_from_memory && other.is_from_memory && shares(older, "l2"),
            (_, None) => false,
        };
        let has_ended = entry.data_request.is_none_or(|own| own.last_cycle().is_some_and(|last| last <= self.now));
        has_ended && (self.oldest..position).all(|older| !is_awaited(&self.entries[older]) || self.has_block(older))
    }

    /// Lets the store at `position`, which is otherwise ready, reach memory if it can.
    fn store(&mut self, position: usize) -> bool {
        if !self.has(position, self.entries[position].data()) {
            return false;
        }
        if self.is_written_through(&self.entries[position]) { self.request(position) } else { self.has_block(position) }
    }

    fn issue(&mut self) {
        while let Some(entry) = self.entries.get(self.issued) {
            let position = self.issued;
            let is_in_cycle_of_transfer =
                entry.begins_a_fetch && self.entries[position - 1].row.issue == Some(self.now);
            let redirect = self.values.count("redirect-cycles") + self.values.count("i-cache") - 1;
            let is_redirected =
                |transfer: usize| self.is_past(self.entries[transfer].row.exec.map(|exec| exec + redirect));
            if self.in_this_cycle(|entry| entry.row.issue) == self.values.count("issue-width")
                || is_in_cycle_of_transfer
                || !entry.behind_mispredicted.is_none_or(is_redirected)
            {
                return;
            }

            if let Some(miss) = entry.fetch_miss.filter(|miss| !self.is_past(miss.last_cycle())) {
                self.entries[position].fetch_miss = Some(Request { start: miss.start.or(Some(self.now)), ..miss });
                return;
            }

            let waits_for_older = entry.instruction.flow == Flow::SystemCall
                && !self.older(position).iter().all(|it| self.has_finished(it));
            if waits_for_older || !self.has_free_entry() || !entry.station().is_none_or(|kind| self.is_any_free(kind)) {
                return;
            }
            self.entries[position].row.issue = Some(self.now);
            self.issued += 1;
        }
    }

    fn execute(&mut self, position: usize) {
        let entry = &self.entries[position];
        if entry.start.is_some() || entry.station().is_none() || !self.is_past(entry.row.issue) {
            return;
        }
        let unit = entry.unit();
        let waits_for = |older: &Entry| match older.unit() {
            "branch" => !self.speculates && !self.is_past(older.row.exec),
            "address" => unit == "address" && older.start.is_none(),
            _ => false,
        };
        if !self.has(position, entry.operands()) || self.older(position).iter().any(waits_for) {
            return;
        }

        let is_floating = unit.starts_with("fp");
        let units = if matches!(unit, "integer" | "address") { self.values.count(&format!("{unit}-units")) } else { 1 };
        let is_pipelined = !is_floating || self.values.is_on(&format!("{unit}-pipelined"));
        let holds_it = |other: &&Entry| {
            let is_working = other.start.is_some() && !self.is_past(other.row.exec);
            other.unit() == unit && if is_pipelined { other.start == Some(self.now) } else { is_working }
        };
        if (self.older(self.issued).iter().filter(holds_it).count() as u64) < units {
            let latency = if is_floating { self.values.count(&format!("{unit}-cycles")) } else { 1 };
            self.entries[position].start = Some(self.now);
            self.entries[position].row.exec = Some(self.now + latency - 1);
        }
    }

    fn access_memory(&mut self, position: usize) {
        let entry = &self.entries[position];
        if entry.unit() != "address" || !self.is_past(entry.row.exec) || entry.row.memory.is_some() {
            return;
        }
        if !self.is_written_through(entry) {
            self.request(position);
        }

        let entry = &self.entries[position];
        let mut conflicts = (self.oldest..position).filter(|&older| self.entries[older].shares_bytes_with(entry));
        if entry.is(Direction::Store) {
            let is_in_order = conflicts.all(|older| self.is_past(self.entries[older].row.memory));
            if !self.speculates && is_in_order && self.store(position) {
                self.entries[position].row.memory = Some(self.now);
            }
            return;
        }

        let lets_it_go = |older: usize| {
            let other = &self.entries[older];
            let forwards = self.values.is_on("store-forwarding") && self.has(older, other.data());
            other.is(Direction::Load) || forwards || self.is_past(self.reaches_memory(other))
        };
        let has_port = self.in_this_cycle(|entry| entry.access) < self.values.count("address-units");
        if entry.access.is_none() && has_port && self.has(position, entry.data()) && conflicts.all(lets_it_go) {
            self.entries[position].access = Some(self.now);
        }
        let hit_ends = self.entries[position].access.map(|access| access + self.values.count("d-cache") - 1);
        if hit_ends.is_some_and(|end| end <= self.now) && self.has_block(position) {
            self.entries[position].row.memory = Some(self.now);
        }
    }

    fn write(&mut self, position: usize) {
        let entry = &self.entries[position];
        let has_data = !entry.is(Direction::Store) || self.has(position, entry.data());
        let is_due =
            !entry.instruction.writes.is_empty() && entry.row.write.is_none() && self.is_past(self.work_ends(entry));
        if is_due && has_data && self.in_this_cycle(|entry| entry.row.write) < self.values.count("result-buses") {
            self.entries[position].row.write = Some(self.now);
        }
    }

    fn commit(&mut self, position: usize) {
        let entry = &self.entries[position];
        let is_next = entry.row.commit.is_none() && self.older(position).iter().all(|older| older.row.commit.is_some());
        let has_turn = is_next && self.in_this_cycle(|entry| entry.row.commit) < self.values.count("commit-width");
        if has_turn && self.is_complete(entry) && (!entry.is(Direction::Store) || self.store(position)) {
            self.entries[position].row.commit = Some(self.now);
        }
    }

    fn cycle(&mut self) {
        let mut full = STATIONS.map(|station| !self.is_any_free(station)).to_vec();
        full.push(!self.has_free_entry());

        // The oldest goes first.
        for position in self.oldest..self.issued {
            self.execute(position);
            self.access_memory(position);
            self.write(position);
            if self.speculates {
                self.commit(position);
            }
        }
        self.issue();

        full.push(self.in_this_cycle(|entry| entry.row.write) == self.values.count("result-buses"));
        self.full.iter_mut().zip(full).for_each(|(cycles, is_full)| *cycles += u64::from(is_full));
        self.now += 1;
        let is_gone = |entry: &Entry| {
            self.has_finished(entry) && entry.data_request.is_none_or(|it| self.is_past(it.last_cycle()))
        };
        self.oldest += self.older(self.issued).iter().take_while(|entry| is_gone(entry)).count();
    }
}

pub(super) fn run(trace: &Trace, settings: &Settings) -> Table {
    let values = Values::of(settings);
    let (entries, caches) = entries(trace, &values);
    let mut machine = Machine {
        speculates: values.count("reorder-buffer") > 0,
        writes_through: values.word("write-policy") == "write-through" && !values.is_on("perfect-caches"),
        values,
        entries,
        oldest: 0,
        issued: 0,
        now: 1,
        bus_free_from: 0,
        full: vec![0; STATIONS.len() + 2],
    };
    while machine.oldest < machine.entries.len() {
        machine.cycle();
    }

    let rows: Vec<Row> = machine.entries.iter().map(|entry| entry.row).collect();
    let cycles = rows.iter().flat_map(|row| [row.issue, row.exec, row.memory, row.write, row.commit]).flatten().max();
    Table { rows, caches, cycles: cycles.unwrap(), full: machine.full }
}
