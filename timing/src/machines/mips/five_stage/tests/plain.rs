//! The five-stage pipeline by the rules of `docs/five-stage.md`: one cycle at a time, with a slot for every stage of
//! every unit. Instructions go by their number in the run, from 0.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::instruction::{Direction, Flow, Work};
use tandem_shared::trace::Walker;
use tandem_shared::{Architecture, Instruction, Pc, RegisterSet};
use tandem_testing::Trace;

use self::Model::{Edu, Textbook, Win};
use crate::Settings;
use crate::figures::Caches;
use crate::machines::tests::plain::{Executed, executed, instruction_address};
use crate::machines::tests::plain_parts::{MemorySystem, Predictor};
use crate::machines::tests::values::Values;

#[derive(Clone, Copy, PartialEq)]
enum Model {
    Textbook,
    Edu,
    Win,
}

// The units, by their positions in `Pipeline::units`.
const EX: usize = 0;
const ADDER: usize = 1;
const MULTIPLIER: usize = 2;
const DIVIDER: usize = 3;

/// The cycle of something that has not happened yet.
const NOT_YET: u64 = u64::MAX;

/// The last cycle of an instruction in each stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Row {
    pub(super) fetch: u64,
    pub(super) decode: u64,
    pub(super) unit: u64,
    pub(super) memory: u64,
    pub(super) write_back: u64,
}

#[derive(Debug, PartialEq)]
pub(super) struct Table {
    /// Those of the instructions that ran.
    pub(super) rows: Vec<Row>,
    pub(super) caches: Caches,
}

pub(super) fn run(trace: &Trace, settings: &Settings) -> Table {
    let values = Values::of(settings);
    let mut pipeline = Pipeline::new(trace, &values);
    while !pipeline.is_finished() {
        pipeline.cycle += 1;
        // Fetch asks for the bus before MEM does, and so wins a tie.
        pipeline.work_in_fetch();
        pipeline.work_in_memory();

        // At the end of the cycle the stages move from the last to the first, so that each finds the room just made.
        pipeline.leave_memory();
        let order = match pipeline.model {
            Textbook | Edu => [DIVIDER, MULTIPLIER, ADDER, EX],
            Win => [MULTIPLIER, ADDER, DIVIDER, EX],
        };
        for unit in order {
            pipeline.advance(unit);
        }
        pipeline.leave_decode();
        pipeline.leave_fetch();
    }
    Table { rows: pipeline.rows, caches: pipeline.memory_system.counts() }
}

/// For each instruction of the run, whether it is a conditional move that did not move.
fn failed_moves(trace: &Trace) -> Vec<bool> {
    let program = trace.header.program();
    let mut walker = Walker::new(&trace.header);
    let mut failed = Vec::new();
    for block in &trace.blocks {
        let mut cursor = walker.enter(block);
        while let Some(stretch) = cursor.stretch() {
            for pc in (0..stretch.length).map(|offset| stretch.first.plus(offset)) {
                failed.push(stretch.is_write_cancelled && pc == stretch.last());
                if program.instruction(pc).unwrap().access.is_some() {
                    cursor.address(pc);
                }
            }
        }
        cursor.finish().unwrap();
    }
    failed
}

/// What IF or ID holds.
#[derive(Clone, Copy)]
enum Slot {
    Instruction(usize),
    /// A fetch on the wrong path, or in ID the bubble that it leaves.
    Wasted,
}

struct Fetch {
    slot: Slot,
    /// Its last cycle, which is not known while a miss waits for the bus.
    end: u64,
}

struct MemoryStage {
    number: usize,
    /// For how long its access will hold the bus, if it is waiting for that.
    bus_time: Option<u64>,
    /// Its last cycle, once it has begun.
    end: u64,
}

struct Unit {
    /// One for each cycle that it takes.
    stages: Vec<Option<usize>>,
    is_pipelined: bool,
}

impl Unit {
    fn long(values: &Values, name: &str) -> Self {
        let stages = vec![None; values.count(&format!("fp-{name}-cycles")) as usize];
        Self { stages, is_pipelined: values.is_on(&format!("fp-{name}-pipelined")) }
    }

    fn has_room(&self) -> bool {
        if self.is_pipelined { self.stages[0].is_none() } else { self.stages.iter().all(Option::is_none) }
    }
}

struct Pipeline<'a> {
    trace: &'a Trace,
    architecture: &'a Architecture,
    executed: Vec<Executed>,
    failed_moves: Vec<bool>,
    model: Model,
    forwards: bool,
    memory_system: MemorySystem,
    predictor: Predictor<'a>,

    fetch: Option<Fetch>,
    decode: Option<Slot>,
    units: [Unit; 4],
    memory: Option<MemoryStage>,

    cycle: u64,
    /// The last cycle for which the bus is held.
    bus_end: u64,
    /// Where the next fetch wrongly goes.
    wrong_path: Option<usize>,
    /// One for each instruction that has been fetched.
    rows: Vec<Row>,
}

/// How instructions move.
impl<'a> Pipeline<'a> {
    fn new(trace: &'a Trace, values: &'a Values) -> Self {
        let model = match values.word("model") {
            "textbook" => Textbook,
            "edumips64" => Edu,
            "winmips64" => Win,
            other => panic!("`{other}` has no five stages"),
        };
        let ex = Unit { stages: vec![None], is_pipelined: true };
        Self {
            trace,
            architecture: trace.header.program().architecture(),
            executed: executed(trace),
            failed_moves: failed_moves(trace),
            model,
            forwards: values.is_on("forwarding"),
            memory_system: MemorySystem::new(values),
            predictor: Predictor::new(values),
            fetch: None,
            decode: None,
            units: [ex, Unit::long(values, "adder"), Unit::long(values, "multiplier"), Unit::long(values, "divider")],
            memory: None,
            cycle: 0,
            bus_end: 0,
            wrong_path: None,
            rows: Vec::new(),
        }
    }

    fn is_finished(&self) -> bool {
        self.rows.len() == self.executed.len() && self.rows.iter().all(|row| row.write_back != NOT_YET)
    }

    fn instruction(&self, number: usize) -> &'a Instruction {
        self.trace.header.program().instruction(Pc(self.executed[number].pc as u32)).unwrap()
    }

    /// Holds the bus for `cycles` if it is free, and gives the last of them.
    fn take_bus(&mut self, cycles: u64) -> u64 {
        if self.bus_end >= self.cycle {
            return NOT_YET;
        }
        self.bus_end = self.cycle + cycles - 1;
        self.bus_end
    }

    /// Nothing is fetched after the last instruction of the run.
    fn work_in_fetch(&mut self) {
        if self.fetch.is_none() && self.rows.len() < self.executed.len() {
            self.fetch = Some(self.next_fetch());
        }
        if let Some(Fetch { slot, end: NOT_YET }) = self.fetch {
            self.fetch = Some(Fetch { slot, end: self.take_bus(self.memory_system.fetch_miss_time) });
        }
    }

    fn next_fetch(&mut self) -> Fetch {
        let (slot, pc) = match self.wrong_path.take() {
            Some(pc) => (Slot::Wasted, pc),
            None => {
                let number = self.rows.len();
                let (executed, flow) = (self.executed[number], self.instruction(number).flow);
                if flow.is_transfer() {
                    self.wrong_path = self.predictor.wrong_path(flow, &executed);
                }
                self.rows.push(Row {
                    fetch: NOT_YET,
                    decode: NOT_YET,
                    unit: NOT_YET,
                    memory: NOT_YET,
                    write_back: NOT_YET,
                });
                (Slot::Instruction(number), executed.pc)
            }
        };
        let end = if pc >= self.trace.header.program().size() {
            // Past the end of the program there is nothing to look up.
            self.cycle
        } else if self.memory_system.fetch_hits(instruction_address(pc)) {
            self.cycle + self.memory_system.icache_hit_time - 1
        } else {
            NOT_YET
        };
        if let Slot::Instruction(number) = slot
            && let Some(access) = self.instruction(number).access
        {
            self.memory_system.look_up(self.executed[number].address.unwrap(), access.direction);
        }
        Fetch { slot, end }
    }

    /// Rule 1: a load or store is one access, whatever its size. Anything else takes one cycle.
    fn work_in_memory(&mut self) {
        let Some(mut memory) = self.memory.take_if(|memory| memory.end == NOT_YET) else { return };
        memory.end = match self.instruction(memory.number).access {
            None => self.cycle,
            Some(_) => {
                if memory.bus_time.is_none() {
                    memory.bus_time = self.memory_system.next_bus_time();
                }
                match memory.bus_time {
                    None => self.cycle + self.memory_system.dcache_hit_time - 1,
                    Some(cycles) => self.take_bus(cycles),
                }
            }
        };
        self.memory = Some(memory);
    }

    fn leave_memory(&mut self) {
        if let Some(memory) = self.memory.take_if(|memory| memory.end <= self.cycle) {
            self.rows[memory.number].memory = self.cycle;
            self.rows[memory.number].write_back = self.cycle + 1;
        }
    }

    /// Rule 3: each operation moves on a stage if that is free, and from the last stage into MEM.
    fn advance(&mut self, unit: usize) {
        for stage in (0..self.units[unit].stages.len()).rev() {
            let Some(number) = self.units[unit].stages[stage] else { continue };
            if stage == 0 && self.waits_in_first_stage(number) {
                continue;
            }
            match self.units[unit].stages.get(stage + 1) {
                Some(None) => self.units[unit].stages.swap(stage, stage + 1),
                None if self.memory.is_none() => {
                    self.units[unit].stages[stage] = None;
                    self.rows[number].unit = self.cycle;
                    self.memory = Some(MemoryStage { number, bus_time: None, end: NOT_YET });
                }
                Some(Some(_)) | None => {}
            }
        }
    }

    fn leave_decode(&mut self) {
        match self.decode {
            None => {}
            // Rule 7.
            Some(Slot::Wasted) if self.model == Edu && !self.units[EX].has_room() => {}
            Some(Slot::Wasted) => self.decode = None,
            Some(Slot::Instruction(number)) => {
                let unit = self.unit_of(number);
                if self.units[unit].has_room() && !self.waits_in_decode(number) {
                    self.units[unit].stages[0] = Some(number);
                    self.rows[number].decode = self.cycle;
                    self.decode = None;
                }
            }
        }
    }

    fn leave_fetch(&mut self) {
        if self.decode.is_none()
            && let Some(fetch) = self.fetch.take_if(|fetch| fetch.end <= self.cycle)
        {
            if let Slot::Instruction(number) = fetch.slot {
                self.rows[number].fetch = self.cycle;
            }
            self.decode = Some(fetch.slot);
        }
    }
}

/// Who waits for whom.
impl Pipeline<'_> {
    /// Rules 2 and 6.
    fn unit_of(&self, number: usize) -> usize {
        let instruction = self.instruction(number);
        match instruction.work {
            _ if instruction.flow != Flow::Next => EX,
            Work::Logic | Work::Add | Work::Shuffle => EX,
            Work::Multiply | Work::Divide if self.model == Edu => EX,
            Work::FloatAdd => ADDER,
            Work::Multiply | Work::FloatMultiply => MULTIPLIER,
            Work::Divide | Work::FloatDivide => DIVIDER,
        }
    }

    fn reads(&self, number: usize) -> RegisterSet {
        self.instruction(number).reads | self.instruction(number).zero_reads
    }

    /// The destinations that the model minds.
    fn writes(&self, number: usize) -> RegisterSet {
        let instruction = self.instruction(number);
        if self.model == Textbook {
            return instruction.writes;
        }
        let mut writes = (instruction.writes | instruction.zero_writes) - self.architecture.file(RegisterFile::Flag);
        let hi_and_lo = self.architecture.file(RegisterFile::Special);
        if writes.overlaps(hi_and_lo) {
            writes |= hi_and_lo;
        }
        writes
    }

    fn is_float(&self, registers: RegisterSet) -> bool {
        registers.overlaps(self.architecture.file(RegisterFile::Float))
    }

    fn is_in_first_stage(&self, number: usize) -> bool {
        self.units[self.unit_of(number)].stages[0] == Some(number)
    }

    /// The instructions before `number` that had not finished WB when this cycle began.
    fn older(&self, number: usize) -> impl Iterator<Item = usize> {
        (0..number).filter(|&older| self.rows[older].write_back >= self.cycle)
    }

    /// The instructions before `reader` that it must have one of `registers` from.
    fn writers(&self, reader: usize, registers: RegisterSet) -> impl Iterator<Item = usize> {
        self.older(reader).filter(move |&writer| {
            let mut writes = self.writes(writer);
            // Rule 9.
            if self.model == Win && !self.is_in_first_stage(writer) {
                writes -= if self.failed_moves[writer] { writes } else { self.instruction(writer).zero_writes };
            }
            writes.overlaps(registers)
        })
    }

    /// Whether the result of `writer` can be forwarded at all (rule 11).
    fn is_forwarded(&self, writer: usize) -> bool {
        self.forwards && !(self.model == Edu && self.instruction(writer).flow == Flow::SystemCall)
    }

    /// The cycle in which the result of `writer` is ready.
    fn ready(&self, writer: usize) -> u64 {
        let row = self.rows[writer];
        if !self.is_forwarded(writer) {
            row.write_back
        } else if self.instruction(writer).access.is_some() {
            row.memory
        } else {
            row.unit
        }
    }

    /// Rule 4: the source that `number` needs only in MEM, if it is a store that may go without.
    fn late_value(&self, number: usize) -> RegisterSet {
        let instruction = self.instruction(number);
        let Some(store) = instruction.access.filter(|access| access.direction == Direction::Store) else {
            return RegisterSet::EMPTY;
        };
        let base = if store.address_registers.is_empty() { instruction.zero_reads } else { store.address_registers };
        let value = self.reads(number) - base;
        if self.forwards && !(self.model == Edu && self.is_float(value)) { value } else { RegisterSet::EMPTY }
    }

    /// Rule 8: whether `number` leaves ID without its operands.
    fn reads_in_first_stage(&self, number: usize) -> bool {
        self.model == Win && self.forwards && !self.instruction(number).flow.is_transfer()
    }

    fn waits_in_decode(&self, number: usize) -> bool {
        let flow = self.instruction(number).flow;
        let (reads, writes) = (self.reads(number), self.writes(number));

        // A branch has a forwarded value a cycle after anything else.
        let is_late = |writer: usize| {
            let delay = u64::from(flow.is_transfer() && self.is_forwarded(writer));
            self.ready(writer) > self.cycle - delay
        };
        let lacks_operand =
            !self.reads_in_first_stage(number) && self.writers(number, reads - self.late_value(number)).any(is_late);

        // Rule 5.
        let is_unwritten =
            |older: usize| self.is_float(writes & self.writes(older)) && self.rows[older].memory > self.cycle;
        let is_second_writer = self.model != Win && self.older(number).any(is_unwritten);

        // Rule 8.
        let is_in_the_way = |older: usize| {
            let unread =
                if self.instruction(older).flow.is_transfer() { RegisterSet::EMPTY } else { self.reads(older) };
            self.is_in_first_stage(older) && (self.writes(older).overlaps(reads | writes) || unread.overlaps(writes))
        };
        let is_held = self.model == Win && self.older(number).any(is_in_the_way);

        let is_running = |older: usize| self.rows[older].write_back > self.cycle;
        let is_early_call = flow == Flow::SystemCall && self.model != Edu && self.older(number).any(is_running);

        lacks_operand || is_second_writer || is_held || is_early_call
    }

    fn waits_in_first_stage(&self, number: usize) -> bool {
        // Rule 8.
        let operands = self.reads(number) - self.late_value(number);
        let lacks_operand = self.reads_in_first_stage(number)
            && self.writers(number, operands).any(|writer| self.ready(writer) >= self.cycle);

        // Rule 4.
        let lacks_value = self.writers(number, self.late_value(number)).any(|writer| self.rows[writer].unit == NOT_YET);

        // Rule 5.
        let own_unit = self.unit_of(number);
        let writes = self.writes(number);
        let is_load = self.instruction(number).access.is_some_and(|access| access.direction == Direction::Load);
        let is_exempt = own_unit == DIVIDER || (is_load && !self.is_float(writes));
        let other_units = [ADDER, MULTIPLIER, DIVIDER].into_iter().filter(|&unit| unit != own_unit);
        let mut started = other_units.flat_map(|unit| self.units[unit].stages[1..].iter().flatten());
        let is_second_writer =
            self.model == Win && !is_exempt && started.any(|&other| self.writes(other).overlaps(writes));

        lacks_operand || lacks_value || is_second_writer
    }
}
