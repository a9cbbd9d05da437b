//! `mips` by the rules of `docs/mips.md`: one cycle at a time, with a slot for every stage of every unit.

use std::cmp::Reverse;
use std::collections::VecDeque;

use tandem_shared::instruction::{self, Direction, Flow};
use tandem_shared::{Instruction, RegisterId};
use tandem_testing::Trace;

use crate::Settings;
use crate::figures::Caches;
use crate::machines::tests::plain::{Executed, executed, instruction_address};
use crate::machines::tests::plain_parts::{MemorySystem, Predictor};
use crate::machines::tests::values::Values;

/// All that the model knows of an instruction of the program.
struct Description {
    work: Work,
    /// How many words it loads or stores.
    words: u32,
    sources: Vec<RegisterId>,
    destinations: Vec<RegisterId>,
    is_system_call: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Work {
    Integer,
    Load,
    Store,
    /// It needs the floating-point unit at this position of [`UNITS`].
    Float(usize),
    Branch,
    Jump,
    Halt,
}

const UNITS: [&str; 3] = ["adder", "multiplier", "divider"];

fn describe(instruction: &Instruction) -> Description {
    Description {
        work: work_of(instruction),
        words: instruction.access.map_or(0, |access| access.bytes.div_ceil(4).into()),
        sources: instruction.reads.iter().collect(),
        destinations: instruction.writes.iter().collect(),
        is_system_call: instruction.flow == Flow::SystemCall,
    }
}

/// By the table "What the machines make of a description" in `docs/trace.md`.
fn work_of(instruction: &Instruction) -> Work {
    use instruction::Work::{Add, Divide, FloatAdd, FloatDivide, FloatMultiply, Logic, Multiply, Shuffle};

    if let Some(access) = instruction.access {
        return if access.direction == Direction::Load { Work::Load } else { Work::Store };
    }
    match instruction.flow {
        Flow::Branch => Work::Branch,
        Flow::Jump | Flow::Indirect => Work::Jump,
        Flow::Halt => Work::Halt,
        Flow::SystemCall => Work::Integer,
        Flow::Next => match instruction.work {
            Logic | Add | Shuffle => Work::Integer,
            FloatAdd => Work::Float(0),
            Multiply | FloatMultiply => Work::Float(1),
            Divide | FloatDivide => Work::Float(2),
        },
    }
}

/// A row of the course's table: the last cycle in each stage, and the hazards.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Row {
    pub(super) fetch: Option<u64>,
    pub(super) decode: Option<u64>,
    pub(super) execute: Option<u64>,
    pub(super) write_back: Option<u64>,
    pub(super) raw: bool,
    pub(super) waw: bool,
    pub(super) structural: bool,
}

#[derive(Debug, PartialEq)]
pub(super) struct Table {
    pub(super) rows: Vec<Row>,
    pub(super) caches: Caches,
}

impl Table {
    /// The length of the run, which is the largest cell.
    pub(super) fn cycles(&self) -> u64 {
        let cells = self.rows.iter().flat_map(|row| [row.fetch, row.decode, row.execute, row.write_back]);
        cells.flatten().max().unwrap()
    }
}

pub(super) fn run(trace: &Trace, settings: &Settings) -> Table {
    let program: Vec<_> = trace.header.program().instructions().map(|(_, one)| describe(one)).collect();
    let values = Values::of(settings);
    let mut pipeline = Pipeline::new(&program, executed(trace), &values);

    // The stages act from the last to the first, so that each finds the room that the next has just made.
    while !pipeline.is_finished() {
        pipeline.cycle += 1;
        pipeline.write_back();
        pipeline.advance_units();
        pipeline.enter_memory();
        pipeline.issue();
        pipeline.note_results();
        pipeline.enter_decode();
        // Fetch asks for the bus before MEM does, and so wins a tie.
        pipeline.begin_fetch();
        pipeline.serve_fetch_miss();
        pipeline.access_next_word();
        pipeline.check_registers();
    }

    let Pipeline { mut rows, memory_system, .. } = pipeline;
    rows.retain(|row| row.fetch.is_some());
    Table { rows, caches: memory_system.counts() }
}

/// An instruction that has been decoded.
#[derive(Clone, Copy)]
struct Operation<'a> {
    row: usize,
    description: &'a Description,
    /// The cycle in which its result is worked out, once that is known.
    result: Option<u64>,
}

struct Fetch {
    row: usize,
    /// Nothing, on the wrong path.
    executed: Option<Executed>,
    /// Its last cycle; nothing while a miss waits for the bus.
    end: Option<u64>,
}

#[derive(Clone, Copy)]
struct Decode<'a> {
    operation: Operation<'a>,
    /// Whether it has passed the register check, and waits only for its unit.
    is_checked: bool,
}

struct MemoryStage<'a> {
    operation: Operation<'a>,
    /// The words that it has yet to begin.
    words_left: u32,
    /// For how long the next word will hold the bus, if it is waiting for that.
    bus_time: Option<u64>,
    /// The last cycle of the work that it has begun.
    end: u64,
}

struct Unit<'a> {
    /// One for each stage if it is pipelined, and otherwise one in all.
    slots: Vec<Option<Operation<'a>>>,
    latency: u64,
    is_pipelined: bool,
    /// The last cycle of an unpipelined unit's operation.
    end: u64,
}

impl Unit<'_> {
    fn new(values: &Values, name: &str) -> Self {
        let latency = values.count(&format!("fp-{name}-cycles"));
        let is_pipelined = values.is_on(&format!("fp-{name}-pipelined"));
        let stages = if is_pipelined { latency as usize } else { 1 };
        Self { slots: vec![None; stages], latency, is_pipelined, end: 0 }
    }
}

/// An instruction that is ready to write back.
struct Contender {
    row: usize,
    /// Its floating-point unit; nothing for MEM.
    unit: Option<usize>,
    is_pipelined: bool,
    latency: u64,
}

struct Pipeline<'a> {
    program: &'a [Description],
    /// The instructions that are still to be fetched.
    stream: VecDeque<Executed>,
    forwards: bool,
    memory_system: MemorySystem,
    predictor: Predictor<'a>,

    fetch: Option<Fetch>,
    decode: Option<Decode<'a>>,
    integer: Option<Operation<'a>>,
    memory: Option<MemoryStage<'a>>,
    units: [Unit<'a>; 3],

    cycle: u64,
    /// The last cycle for which the bus is held.
    bus_end: u64,
    /// Where the next fetch wrongly goes.
    wrong_path: Option<usize>,
    /// Whether the right path must wait for the instruction in decode.
    is_redirecting: bool,
    has_halted: bool,
    rows: Vec<Row>,
}

impl<'a> Pipeline<'a> {
    fn new(program: &'a [Description], stream: Vec<Executed>, values: &'a Values) -> Self {
        Self {
            program,
            stream: stream.into(),
            forwards: values.is_on("forwarding"),
            memory_system: MemorySystem::new(values),
            predictor: Predictor::new(values),
            fetch: None,
            decode: None,
            integer: None,
            memory: None,
            units: UNITS.map(|name| Unit::new(values, name)),
            cycle: 0,
            bus_end: 0,
            wrong_path: None,
            is_redirecting: false,
            has_halted: false,
            rows: Vec::new(),
        }
    }

    fn is_finished(&self) -> bool {
        self.stream.is_empty() && self.fetch.is_none() && self.decode.is_none() && self.executing().is_empty()
    }

    /// The instructions that have issued, and have not written back.
    fn executing(&self) -> Vec<Operation<'a>> {
        let mut all = Vec::new();
        for unit in &self.units {
            all.extend(unit.slots.iter().flatten());
        }
        all.extend(self.integer);
        all.extend(self.memory.as_ref().map(|memory| memory.operation));
        all
    }

    fn contenders(&self) -> Vec<Contender> {
        let mut contenders = Vec::new();
        for (index, unit) in self.units.iter().enumerate() {
            let Some(operation) = unit.slots.last().unwrap() else { continue };
            if unit.is_pipelined || unit.end < self.cycle {
                let Unit { is_pipelined, latency, .. } = *unit;
                contenders.push(Contender { row: operation.row, unit: Some(index), is_pipelined, latency });
            }
        }
        if let Some(memory) = &self.memory
            && memory.words_left == 0
            && memory.end < self.cycle
        {
            contenders.push(Contender { row: memory.operation.row, unit: None, is_pipelined: true, latency: 1 });
        }
        contenders
    }

    /// One instruction writes back: unpipelined units go first, then the longer latency, then the earlier issue.
    fn write_back(&mut self) {
        let mut contenders = self.contenders();
        contenders.sort_by_key(|contender| (contender.is_pipelined, Reverse(contender.latency), contender.row));
        let Some((winner, losers)) = contenders.split_first() else { return };

        for loser in losers {
            self.rows[loser.row].structural = true;
        }
        self.rows[winner.row].execute = Some(self.cycle - 1);
        self.rows[winner.row].write_back = Some(self.cycle);
        match winner.unit {
            Some(unit) => *self.units[unit].slots.last_mut().unwrap() = None,
            None => self.memory = None,
        }
    }

    /// Each operation in a pipelined unit moves on a stage, if that is free.
    fn advance_units(&mut self) {
        for unit in &mut self.units {
            for next in (1..unit.slots.len()).rev() {
                let Some(operation) = unit.slots[next - 1] else { continue };
                if unit.slots[next].is_none() {
                    unit.slots.swap(next - 1, next);
                } else {
                    self.rows[operation.row].structural = true;
                }
            }
        }
    }

    /// The instruction in IU moves to MEM, if that is free.
    fn enter_memory(&mut self) {
        let Some(operation) = self.integer else { return };
        if self.memory.is_some() {
            self.rows[operation.row].structural = true;
            return;
        }

        let words_left = operation.description.words;
        // With no word to access, it spends just this cycle in MEM.
        let end = if words_left == 0 { self.cycle } else { 0 };
        self.memory = Some(MemoryStage { operation, words_left, bus_time: None, end });
        self.integer = None;
    }

    /// An instruction that has passed the register check enters its unit, if that can take it.
    fn issue(&mut self) {
        let Some(Decode { mut operation, is_checked: true }) = self.decode else { return };
        let row = &mut self.rows[operation.row];
        row.decode = Some(self.cycle - 1);

        if let Work::Float(unit) = operation.description.work {
            let unit = &mut self.units[unit];
            if unit.slots[0].is_some() {
                row.structural = true;
                return;
            }
            unit.slots[0] = Some(operation);
            unit.end = self.cycle + unit.latency - 1;
        } else {
            if self.integer.is_some() {
                row.structural = true;
                return;
            }
            if operation.description.work == Work::Integer {
                operation.result = Some(self.cycle);
            }
            self.integer = Some(operation);
        }
        self.decode = None;
    }

    /// A floating-point result is worked out in its unit's last stage.
    fn note_results(&mut self) {
        for unit in &mut self.units {
            if let Some(operation) = unit.slots.last_mut().unwrap()
                && operation.result.is_none()
            {
                operation.result = Some(if unit.is_pipelined { self.cycle } else { unit.end });
            }
        }
    }

    /// Once decode is free, a finished fetch enters it, or is thrown away if it was on the wrong path.
    fn enter_decode(&mut self) {
        let is_fetching = self.fetch.as_ref().is_some_and(|fetch| fetch.end.is_none_or(|end| end >= self.cycle));
        if self.decode.is_some() || is_fetching {
            return;
        }
        self.is_redirecting = false;

        let Some(Fetch { row, executed, end }) = self.fetch.take() else { return };
        let Some(executed) = executed else {
            // The fetch after the halt always has a row. The one after a branch has one only if it ended by the
            // branch's last cycle in decode, and it stays in IF until then.
            let resolved = self.rows[row - 1].decode;
            if self.has_halted {
                self.rows[row].fetch = end;
            } else if end <= resolved {
                self.rows[row].fetch = resolved;
            }
            return;
        };

        let description = &self.program[executed.pc];
        let operation = Operation { row, description, result: None };
        self.rows[row].fetch = Some(self.cycle - 1);
        self.decode = Some(Decode { operation, is_checked: false });

        self.has_halted = description.work == Work::Halt;
        self.wrong_path = match description.work {
            Work::Branch => self.predictor.wrong_path(Flow::Branch, &executed),
            Work::Jump => self.predictor.wrong_path(Flow::Jump, &executed),
            Work::Halt => Some(executed.pc + 1),
            Work::Integer | Work::Load | Work::Store | Work::Float(_) => None,
        };
        self.is_redirecting = self.wrong_path.is_some();
    }

    fn begin_fetch(&mut self) {
        if self.fetch.is_some() {
            return;
        }
        let executed = if self.is_redirecting { None } else { self.stream.pop_front() };
        let pc = match (executed, self.wrong_path.take()) {
            (Some(executed), _) => executed.pc,
            (None, Some(pc)) if pc < self.program.len() => pc,
            // Past the end of the program there is nothing to fetch.
            (None, _) => return,
        };

        let hits = self.memory_system.fetch_hits(instruction_address(pc));
        if let Some(address) = executed.and_then(|executed| executed.address) {
            let Description { work, words, .. } = self.program[pc];
            let direction = if work == Work::Store { Direction::Store } else { Direction::Load };
            (0..words).for_each(|word| self.memory_system.look_up(address + 4 * word, direction));
        }
        let end = if hits { Some(self.cycle + self.memory_system.icache_hit_time - 1) } else { None };
        self.fetch = Some(Fetch { row: self.rows.len(), executed, end });
        self.rows.push(Row::default());
    }

    fn serve_fetch_miss(&mut self) {
        if let Some(fetch) = &mut self.fetch
            && fetch.end.is_none()
            && self.bus_end < self.cycle
        {
            self.bus_end = self.cycle + self.memory_system.fetch_miss_time - 1;
            fetch.end = Some(self.bus_end);
        }
    }

    /// MEM begins its next word, once the one before is done.
    fn access_next_word(&mut self) {
        let Some(memory) = &mut self.memory else { return };
        if memory.words_left == 0 || memory.end >= self.cycle {
            return;
        }

        if memory.bus_time.is_none() {
            memory.bus_time = self.memory_system.next_bus_time();
        }
        match memory.bus_time {
            None => memory.end = self.cycle + self.memory_system.dcache_hit_time - 1,
            Some(_) if self.bus_end >= self.cycle => return,
            Some(bus_time) => {
                memory.end = self.cycle + bus_time - 1;
                memory.bus_time = None;
                self.bus_end = memory.end;
            }
        }

        memory.words_left -= 1;
        if memory.words_left == 0 {
            memory.operation.result = Some(memory.end);
        }
    }

    /// Decode holds its instruction while an issued one has yet to write a source or a destination, and a system
    /// call while any has yet to write back.
    fn check_registers(&mut self) {
        let Some(Decode { operation, is_checked: false }) = self.decode else { return };
        let description = operation.description;
        let ends_in_decode = matches!(description.work, Work::Branch | Work::Jump | Work::Halt);
        // A branch uses its operands in decode itself, so a forwarded one reaches it a cycle later.
        let delay = if ends_in_decode { 1 } else { 0 };

        let mut unwritten: Vec<RegisterId> = Vec::new();
        for writer in self.executing() {
            let is_forwarded = self.forwards && writer.result.is_some_and(|result| result + delay <= self.cycle);
            if !is_forwarded {
                unwritten.extend(&writer.description.destinations);
            }
        }
        let raw = description.sources.iter().any(|source| unwritten.contains(source));
        let waw = description.destinations.iter().any(|destination| unwritten.contains(destination));
        let waits_for_older = description.is_system_call && !self.executing().is_empty();

        let row = &mut self.rows[operation.row];
        row.raw |= raw;
        row.waw |= waw;
        if raw || waw {
            return;
        }
        if waits_for_older {
            row.structural = true;
        } else {
            row.decode = Some(self.cycle);
            self.decode = if ends_in_decode { None } else { Some(Decode { operation, is_checked: true }) };
        }
    }
}
