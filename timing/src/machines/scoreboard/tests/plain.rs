//! The scoreboard by the rules of `docs/scoreboard.md`: every cycle is stepped, and the table is all the state.

use std::collections::VecDeque;

use tandem_shared::instruction::{DelaySlot, Flow, Work};
use tandem_shared::{Instruction, Pc};
use tandem_testing::Trace;

use crate::figures::Caches;
use crate::machines::tests::plain::executed;
use crate::machines::tests::plain_parts::{Latencies, MemorySystem};
use crate::machines::tests::values::Values;
use crate::{Hazards, Settings};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Row {
    pub(super) fetch: Option<u64>,
    pub(super) issue: Option<u64>,
    pub(super) read: Option<u64>,
    pub(super) exec: Option<u64>,
    pub(super) write: Option<u64>,
    pub(super) hazards: Hazards,
}

#[derive(Debug, PartialEq)]
pub(super) struct Table {
    pub(super) rows: Vec<Row>,
    pub(super) caches: Caches,
    pub(super) cycles: u64,
}

/// One fetch, and how far it has come.
#[derive(Default)]
struct Entry {
    /// `None` if it is dropped.
    instruction: Option<Instruction>,
    /// Whether it stands for a dropped fetch that does not happen, as nothing is there.
    is_nothing: bool,
    /// The unit that it holds, as that is named in its keys.
    unit: Option<&'static str>,
    /// The cycles for which its fetch needs the bus, and those for each word that it has yet to load or store.
    fetch_miss: Option<u64>,
    words: VecDeque<Option<u64>>,
    has_asked: bool,
    arrives: Option<u64>,
    row: Row,
}

impl Entry {
    fn flow(&self) -> Flow {
        self.instruction.as_ref().map_or(Flow::Next, |instruction| instruction.flow)
    }

    fn is_branch(&self) -> bool {
        matches!(self.flow(), Flow::Branch | Flow::Indirect)
    }

    fn is_access(&self) -> bool {
        self.instruction.as_ref().is_some_and(|instruction| instruction.access.is_some())
    }

    fn last_cell(&self) -> Option<u64> {
        match (&self.instruction, self.unit) {
            (None, _) => self.row.fetch,
            (Some(_), Some(_)) => self.row.write,
            (Some(_), None) if self.is_branch() => self.row.read,
            (Some(_), None) => self.row.issue,
        }
    }
}

fn is_before(cell: Option<u64>, now: u64) -> bool {
    cell.is_some_and(|cycle| cycle < now)
}

fn unit(instruction: &Instruction, values: &Values) -> Option<&'static str> {
    if instruction.flow.is_transfer() || instruction.flow == Flow::Halt {
        return (!instruction.writes.is_empty()).then_some("integer");
    }
    Some(match instruction.work {
        _ if instruction.flow == Flow::SystemCall => "integer",
        _ if instruction.access.is_some() && !values.is_on("shared-integer-unit") => "load-store",
        Work::FloatAdd => "fp-adder",
        Work::Multiply | Work::FloatMultiply => "fp-multiplier",
        Work::Divide | Work::FloatDivide => "fp-divider",
        Work::Logic | Work::Add | Work::Shuffle => "integer",
    })
}

/// Every fetch of the run, with what the caches make of it.
fn entries(trace: &Trace, values: &Values, memory: &mut MemorySystem) -> Vec<Entry> {
    let program = trace.header.program();
    let mut entries = Vec::new();
    let fetch = |instruction: &Instruction, memory: &mut MemorySystem| {
        let hits = memory.fetch_hits(instruction.address.0);
        Entry { fetch_miss: (!hits).then_some(memory.fetch_miss_time), ..Entry::default() }
    };
    for step in executed(trace) {
        let instruction = program.instruction(Pc(step.pc as u32)).unwrap();
        let mut entry = fetch(instruction, memory);
        entry.instruction = Some(instruction.clone());
        entry.unit = unit(instruction, values);
        if let (Some(access), Some(address)) = (instruction.access, step.address) {
            let words = if access.bytes == 8 { values.count("double-accesses") as u32 } else { 1 };
            entry.words = (0..words).map(|word| memory.access(address + 4 * word, access.direction)).collect();
        }
        entries.push(entry);

        let drops_the_next = match instruction.delay_slot {
            DelaySlot::None => step.taken || instruction.flow == Flow::Halt,
            DelaySlot::Always => false,
            DelaySlot::IfTaken => !step.taken,
        };
        if drops_the_next {
            entries.push(match program.instruction(Pc(step.pc as u32 + 1)) {
                Some(next) => fetch(next, memory),
                None => Entry { is_nothing: true, ..Entry::default() },
            });
        }
    }
    entries
}

struct Machine {
    values: Values,
    entries: Vec<Entry>,
    /// All before this one have ended.
    oldest: usize,
    now: u64,
    bus_free_from: u64,
    dcache_free_from: u64,
}

impl Machine {
    /// The positions of the instructions that issued before this cycle, and did not end before it.
    fn in_flight(&self) -> Vec<usize> {
        let fetched = (self.oldest..self.entries.len()).take_while(|&position| self.entries[position].has_asked);
        let is_in_flight =
            |entry: &Entry| is_before(entry.row.issue, self.now) && !is_before(entry.last_cell(), self.now);
        fetched.filter(|&position| is_in_flight(&self.entries[position])).collect()
    }

    fn instruction(&self, position: usize) -> &Instruction {
        self.entries[position].instruction.as_ref().unwrap()
    }

    fn has_unresolved_branch(&self) -> bool {
        let is_unresolved = |entry: &Entry| entry.is_branch() && !is_before(entry.row.read, self.now);
        self.in_flight().into_iter().any(|position| is_unresolved(&self.entries[position]))
    }

    fn next_to_issue(&self) -> Option<usize> {
        (self.oldest..self.entries.len())
            .find(|&it| self.entries[it].instruction.is_some() && self.entries[it].row.issue.is_none())
    }

    fn issue(&mut self) {
        let Some(next) = self.next_to_issue().filter(|&next| is_before(self.entries[next].row.fetch, self.now)) else {
            return;
        };
        if self.has_unresolved_branch() {
            return;
        }
        let older = self.in_flight();
        let is_waw = older.iter().any(|&older| self.instruction(older).writes.overlaps(self.instruction(next).writes));
        let are_units_held = self.entries[next].unit.is_some_and(|unit| {
            let held = older.iter().filter(|&&older| self.entries[older].unit == Some(unit)).count();
            held as u64 == self.values.count(&format!("{unit}-units"))
        });
        let is_structural = are_units_held || (self.entries[next].flow() == Flow::SystemCall && !older.is_empty());

        let row = &mut self.entries[next].row;
        row.hazards.waw |= is_waw;
        row.hazards.structural |= is_structural;
        if !is_waw && !is_structural {
            row.issue = Some(self.now);
        }
    }

    fn may_begin_fetch(&self, position: usize) -> bool {
        let Some(previous) = position.checked_sub(1).map(|previous| &self.entries[previous]) else { return true };
        let waits_for_issue =
            previous.flow() != Flow::Next && previous.flow() != Flow::SystemCall && previous.row.issue.is_none();
        is_before(previous.row.fetch, self.now) && !waits_for_issue && !self.has_unresolved_branch()
    }

    /// Takes the bus for so many cycles from now, if it is needed and free. Gives the cycle of the hit that follows.
    fn fill(&mut self, bus_time: Option<u64>) -> Option<u64> {
        let Some(cycles) = bus_time else { return Some(self.now) };
        if self.bus_free_from > self.now {
            return None;
        }
        self.bus_free_from = self.now + cycles;
        Some(self.bus_free_from)
    }

    fn fetch(&mut self) {
        let Some(position) = (self.oldest..self.entries.len()).find(|&it| self.entries[it].row.fetch.is_none()) else {
            return;
        };
        self.entries[position].has_asked |= self.may_begin_fetch(position);
        if self.entries[position].has_asked && self.entries[position].arrives.is_none() {
            self.entries[position].arrives = self.fill(self.entries[position].fetch_miss);
        }
        let has_room = self.next_to_issue().is_none_or(|next| next >= position);
        if has_room && is_before(self.entries[position].arrives, self.now + 1) {
            self.entries[position].row.fetch = Some(self.now);
        }
    }

    fn access_memory(&mut self) {
        let is_unfinished = |entry: &Entry| entry.is_access() && entry.row.exec.is_none();
        let Some(position) = self.in_flight().into_iter().find(|&it| is_unfinished(&self.entries[it])) else { return };
        if !is_before(self.entries[position].row.read, self.now) || self.dcache_free_from > self.now {
            return;
        }
        let Some(hit) = self.fill(self.entries[position].words[0]) else { return };
        self.dcache_free_from = hit + self.values.count("d-cache");
        let entry = &mut self.entries[position];
        entry.words.pop_front();
        if entry.words.is_empty() {
            entry.row.exec = Some(self.dcache_free_from - 1);
        }
    }

    fn read_and_write(&mut self) {
        let in_flight = self.in_flight();
        for (count, &position) in in_flight.iter().enumerate() {
            let (older, own) = (&in_flight[..count], self.instruction(position));
            let is_raw = older.iter().any(|&older| self.instruction(older).writes.overlaps(own.reads));
            let has_yet_to_read = |&older: &usize| {
                self.instruction(older).reads.overlaps(own.writes) && !is_before(self.entries[older].row.read, self.now)
            };
            let is_war = self.values.is_on("war-stall") && older.iter().any(has_yet_to_read);

            let entry = &self.entries[position];
            let latency = match entry.unit {
                Some(unit) if unit.starts_with("fp") => Some(self.values.count(&format!("{unit}-cycles"))),
                Some(_) if !entry.is_access() => Some(1),
                _ => None,
            };
            let row = &mut self.entries[position].row;
            if row.read.is_none() {
                row.hazards.raw |= is_raw;
                if !is_raw {
                    row.read = Some(self.now);
                    row.exec = latency.map(|latency| self.now + latency);
                }
            } else if is_before(row.exec, self.now) {
                row.hazards.war |= is_war;
                if !is_war {
                    row.write = Some(self.now);
                }
            }
        }
    }
}

pub(super) fn run(trace: &Trace, settings: &Settings) -> Table {
    let values = Values::of(settings);
    // The hit that follows a miss is no part of its time on the bus.
    let latencies =
        Latencies { memory: values.count("main-memory"), l2: values.count("l2-cycles"), icache: 0, dcache: 0 };
    let mut memory = MemorySystem::with_latencies(&values, latencies);
    let entries = entries(trace, &values, &mut memory);

    let now = values.count("first-cycle");
    let mut machine = Machine { values, entries, oldest: 0, now, bus_free_from: 0, dcache_free_from: 0 };
    while machine.oldest < machine.entries.len() {
        machine.issue();
        machine.fetch();
        machine.access_memory();
        machine.read_and_write();
        machine.now += 1;
        while machine.entries.get(machine.oldest).is_some_and(|entry| entry.last_cell().is_some()) {
            machine.oldest += 1;
        }
    }

    machine.entries.retain(|entry| !entry.is_nothing);
    let cycles = machine.entries.iter().filter_map(Entry::last_cell).max().unwrap();
    Table { rows: machine.entries.iter().map(|entry| entry.row).collect(), caches: memory.counts(), cycles }
}
