//! `vmips` by the rules of `docs/vmips.md`: one cycle at a time, with a countdown in every unit and every bank.
//!
//! The benchmark includes this file to time it, so of its crate it uses only `Settings`.

use std::collections::VecDeque;

use tandem_shared::instruction::{Flow, Work};
use tandem_shared::trace::{Detail, Stepper};
use tandem_shared::{Architecture, Block, Header, Instruction, Register};

use crate::Settings;

/// All that the model knows of an instruction of the program.
struct Description {
    /// Nothing, for the halt.
    unit: Option<Unit>,
    sources: Vec<Source>,
    destination: Option<Register>,
}

struct Source {
    register: Register,
    role: Role,
}

/// What an instruction reads a register for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// To compute with it, or to store it.
    Data,
    /// As a base, a stride, an index vector or a branch's operand.
    Address,
}

fn describe(instruction: &Instruction, architecture: &Architecture) -> Description {
    let register = |id| architecture.register(id).unwrap();

    let mut sources = Vec::new();
    for id in instruction.reads.iter() {
        let is_address = match instruction.access {
            Some(access) => access.address_registers.contains(id),
            None => instruction.flow == Flow::Branch,
        };
        // A scatter may have one register in both roles.
        let is_stored = instruction.access.is_some_and(|access| access.data_registers.contains(id));

        if is_address {
            sources.push(Source { register: register(id), role: Role::Address });
        }
        if is_stored || !is_address {
            sources.push(Source { register: register(id), role: Role::Data });
        }
    }

    Description { unit: unit_of(instruction), sources, destination: instruction.writes.first().map(register) }
}

fn unit_of(instruction: &Instruction) -> Option<Unit> {
    if instruction.flow == Flow::Halt {
        return None;
    }
    if !instruction.is_vector {
        return Some(Unit::Scalar);
    }
    if instruction.access.is_some() {
        return Some(Unit::Memory);
    }
    match instruction.work {
        Work::Add => Some(Unit::Add),
        Work::Multiply => Some(Unit::Multiply),
        Work::Divide => Some(Unit::Divide),
        Work::Shuffle => Some(Unit::Shuffle),
        other => panic!("no vector instruction of the course needs {other:?}"),
    }
}

fn is_length_or_mask(register: Register) -> bool {
    matches!(register, Register::Length | Register::Mask)
}

fn is_vector(register: Register) -> bool {
    matches!(register, Register::Vector(_))
}

/// In the order in which the published model lets them make progress.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Multiply,
    Divide,
    Add,
    Shuffle,
    Scalar,
    Memory,
}

const UNITS: [Unit; 6] = [Unit::Multiply, Unit::Divide, Unit::Add, Unit::Shuffle, Unit::Scalar, Unit::Memory];

#[derive(Clone, Copy)]
enum Queue {
    Compute,
    Scalar,
    Data,
}

const QUEUES: [Queue; 3] = [Queue::Compute, Queue::Scalar, Queue::Data];

impl Unit {
    fn queue(self) -> Queue {
        match self {
            Self::Multiply | Self::Divide | Self::Add | Self::Shuffle => Queue::Compute,
            Self::Scalar => Queue::Scalar,
            Self::Memory => Queue::Data,
        }
    }
}

struct Parameters {
    /// By unit.
    depths: [u64; 6],
    /// By queue.
    queue_depths: [u64; 3],
    lanes: u64,
    banks: usize,
    bank_busy_time: u64,
    memory_lanes: u64,
    is_first_ready: bool,
    chains: bool,
    has_war_hazards: bool,
    is_published: bool,
}

impl Parameters {
    fn of(settings: &Settings) -> Self {
        let word = |key: &str| settings.value(key).unwrap().to_string();
        let count = |key: &str| word(key).parse::<u64>().unwrap();
        Self {
            depths: UNITS.map(|unit| match unit {
                Unit::Multiply => count("pipelineDepthMul"),
                Unit::Divide => count("pipelineDepthDiv"),
                Unit::Add => count("pipelineDepthAdd"),
                Unit::Shuffle => count("pipelineDepthShuffle"),
                Unit::Scalar => 1,
                Unit::Memory => count("vlsPipelineDepth"),
            }),
            queue_depths: QUEUES.map(|queue| match queue {
                Queue::Compute => count("computeQueueDepth"),
                Queue::Scalar => count("scalarQueueDepth"),
                Queue::Data => count("dataQueueDepth"),
            }),
            lanes: count("numLanes"),
            banks: count("vdmNumBanks") as usize,
            bank_busy_time: count("vdmBankBusyTime"),
            memory_lanes: count("vlsLanes"),
            is_first_ready: word("bankScheduling") == "firstReady",
            chains: word("chaining") == "yes",
            has_war_hazards: word("warHazards") == "yes",
            is_published: word("model") == "published",
        }
    }

    fn depth(&self, unit: Unit) -> u64 {
        self.depths[unit as usize]
    }

    fn room(&self, queue: Queue) -> usize {
        let depth = self.queue_depths[queue as usize] as usize;
        if self.is_published { depth + 1 } else { depth }
    }

    /// The cycles that `unit` takes over `length` elements; for memory, those after the last request.
    fn duration(&self, unit: Unit, length: u64) -> u64 {
        let depth = self.depth(unit);
        match unit.queue() {
            Queue::Scalar | Queue::Data => depth,
            Queue::Compute if self.is_published => (depth + length / self.lanes - 1).max(1),
            Queue::Compute => depth + length.div_ceil(self.lanes).max(1) - 1,
        }
    }
}

/// The cycles in which an instruction passed each step. The halt is only fetched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Row {
    pub(super) fetch: u64,
    pub(super) decode: Option<u64>,
    pub(super) dispatch: Option<u64>,
    pub(super) complete: Option<u64>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Table {
    pub(super) cycles: u64,
    pub(super) rows: Vec<Row>,
}

pub(super) fn run(header: &Header, blocks: &[Block], settings: &Settings) -> Table {
    let architecture = header.program().architecture();
    let program: Vec<_> = header.program().instructions().map(|(_, one)| describe(one, architecture)).collect();
    let mut stream = executed(header, blocks);
    let mut processor = Processor::new(&program, Parameters::of(settings));

    while !processor.is_finished() {
        processor.cycle += 1;
        processor.complete();
        processor.dispatch();
        processor.decode();
        processor.fetch(&mut stream);
    }
    Table { cycles: processor.cycle, rows: processor.rows }
}

/// What the trace says of one executed instruction.
struct Executed {
    pc: usize,
    length: u64,
    addresses: Vec<u32>,
}

/// Unpacks a block at a time, since a long run has too many addresses to hold.
fn executed(header: &Header, blocks: &[Block]) -> impl Iterator<Item = Executed> {
    let mut stepper = Stepper::new(header, Detail::Lean);
    blocks.iter().flat_map(move |block| {
        let mut all = Vec::new();
        let walked = stepper.walk(block, |step| {
            let addresses = step.access.addresses().map(|address| address.0).collect();
            all.push(Executed { pc: step.pc.index(), length: step.length as u64, addresses });
        });
        walked.unwrap();
        all
    })
}

/// An instruction that has been fetched, and has not completed.
struct Operation<'a> {
    row: usize,
    description: &'a Description,
    unit: Unit,
    length: u64,
    /// The addresses of vector memory that it has yet to request.
    requests: Vec<u32>,
    /// Cycles to go, once the last request has been made.
    cycles_left: u64,
    /// When its first elements are ready for a chained consumer, once that is known.
    first_ready: Option<u64>,
    /// The rows of the instructions that it is chained to.
    producers: Vec<usize>,
}

struct Processor<'a> {
    program: &'a [Description],
    parameters: Parameters,

    in_decode: Option<Operation<'a>>,
    queues: [VecDeque<Operation<'a>>; 3],
    units: [Option<Operation<'a>>; 6],
    /// The cycles until each bank is free.
    banks: Vec<u64>,

    cycle: u64,
    has_fetched_all: bool,
    rows: Vec<Row>,
}

impl<'a> Processor<'a> {
    fn new(program: &'a [Description], parameters: Parameters) -> Self {
        Self {
            program,
            banks: vec![0; parameters.banks],
            parameters,
            in_decode: None,
            queues: Default::default(),
            units: Default::default(),
            cycle: 0,
            has_fetched_all: false,
            rows: Vec::new(),
        }
    }

    fn is_finished(&self) -> bool {
        self.has_fetched_all && self.in_flight().next().is_none()
    }

    /// The instructions in the queues and the units.
    fn in_flight(&self) -> impl Iterator<Item = &Operation<'a>> {
        self.queues.iter().flatten().chain(self.units.iter().flatten())
    }

    fn complete(&mut self) {
        if !self.parameters.is_published {
            for unit in UNITS {
                self.make_progress(unit);
            }
        } else if let Some(first) = UNITS.into_iter().find(|&unit| self.units[unit as usize].is_some()) {
            self.make_progress(first);
        }
    }

    /// Gives `unit` one cycle. The banks count as part of the memory unit.
    fn make_progress(&mut self, unit: Unit) {
        if unit == Unit::Memory {
            for bank in &mut self.banks {
                *bank = bank.saturating_sub(1);
            }
        }

        let Some(mut operation) = self.units[unit as usize].take() else { return };
        if operation.requests.is_empty() {
            operation.cycles_left = operation.cycles_left.saturating_sub(1);
            if operation.cycles_left == 0 && self.has_outlasted_its_producers(&operation) {
                self.rows[operation.row].complete = Some(self.cycle);
                return;
            }
        } else {
            self.make_requests(&mut operation);
        }
        self.units[unit as usize] = Some(operation);
    }

    /// A chained consumer completes no sooner than its own depth plus one after its producer.
    fn has_outlasted_its_producers(&self, operation: &Operation<'_>) -> bool {
        let depth = self.parameters.depth(operation.unit);
        let is_long_done = |producer: usize| self.rows[producer].complete.is_some_and(|done| done + depth < self.cycle);
        operation.producers.iter().all(|&producer| is_long_done(producer))
    }

    /// Makes one request for each memory lane, as long as a free bank can be found.
    fn make_requests(&mut self, operation: &mut Operation<'_>) {
        let bank_of = |address: u32| address as usize % self.parameters.banks;
        for _ in 0..self.parameters.memory_lanes {
            // In order, only the oldest request is tried.
            let tried = if self.parameters.is_first_ready { operation.requests.len() } else { 1 };
            let mut candidates = operation.requests.iter().take(tried);
            let Some(chosen) = candidates.position(|&address| self.banks[bank_of(address)] == 0) else { return };

            let address = operation.requests.remove(chosen);
            self.banks[bank_of(address)] = self.parameters.bank_busy_time;
            if operation.first_ready.is_none() {
                operation.first_ready = Some(self.cycle + self.parameters.depth(Unit::Memory));
            }
        }
    }

    /// The head of each queue moves to its unit, if that is free.
    fn dispatch(&mut self) {
        for queue in QUEUES {
            let queue = &mut self.queues[queue as usize];
            let Some(head) = queue.front() else { continue };
            let unit = head.unit;
            if self.units[unit as usize].is_some() {
                continue;
            }

            let mut operation = queue.pop_front().unwrap();
            operation.cycles_left = self.parameters.duration(unit, operation.length);
            if !operation.requests.is_empty() {
                self.make_requests(&mut operation);
            } else if unit != Unit::Shuffle {
                operation.first_ready = Some(self.cycle + self.parameters.depth(unit));
            }
            self.rows[operation.row].dispatch = Some(self.cycle);
            self.units[unit as usize] = Some(operation);
        }
    }

    /// The fetched instruction joins its queue, unless that is full or an earlier instruction holds it back.
    fn decode(&mut self) {
        let Some(mut operation) = self.in_decode.take() else { return };
        let queue = operation.unit.queue();
        let is_full = self.queues[queue as usize].len() == self.parameters.room(queue);
        if is_full || self.in_flight().any(|earlier| self.must_wait(&operation, earlier)) {
            self.in_decode = Some(operation);
            return;
        }

        // It is chained to any instruction that has yet to finish writing one of its sources.
        let producers = self.in_flight().filter(|earlier| self.sources_from(&operation, earlier).next().is_some());
        operation.producers = producers.map(|producer| producer.row).collect();
        self.rows[operation.row].decode = Some(self.cycle);
        self.queues[queue as usize].push_back(operation);
    }

    fn must_wait(&self, operation: &Operation<'_>, earlier: &Operation<'_>) -> bool {
        let raw = self.sources_from(operation, earlier).any(|source| !self.can_chain(operation, source, earlier));

        let Some(destination) = operation.description.destination else { return raw };
        let waw = self.is_tracked(destination) && earlier.description.destination == Some(destination);
        let war = self.parameters.has_war_hazards
            && earlier.description.sources.iter().any(|source| source.register == destination);
        raw || waw || war
    }

    /// The sources of `operation` that `earlier` writes, and that the model waits for.
    fn sources_from<'o>(&self, operation: &Operation<'o>, earlier: &Operation<'_>) -> impl Iterator<Item = &'o Source> {
        let written = earlier.description.destination;
        operation
            .description
            .sources
            .iter()
            .filter(move |source| Some(source.register) == written && self.awaits(source))
    }

    /// The published model waits for no base, stride, index vector or branch's operand.
    fn awaits(&self, source: &Source) -> bool {
        if self.parameters.is_published && source.role == Role::Address {
            return false;
        }
        self.is_tracked(source.register)
    }

    /// Nor does it wait for the length or the mask.
    fn is_tracked(&self, register: Register) -> bool {
        !(self.parameters.is_published && is_length_or_mask(register))
    }

    /// Whether `consumer` takes `source` element by element, and `producer` has the first elements ready.
    fn can_chain(&self, consumer: &Operation<'_>, source: &Source, producer: &Operation<'_>) -> bool {
        let is_streamed = is_vector(source.register) && source.role == Role::Data && consumer.unit != Unit::Shuffle;
        let has_begun = producer.first_ready.is_some_and(|ready| ready <= self.cycle);
        self.parameters.chains && is_streamed && has_begun
    }

    fn fetch(&mut self, stream: &mut impl Iterator<Item = Executed>) {
        if self.in_decode.is_some() || self.has_fetched_all {
            return;
        }
        let Some(executed) = stream.next() else {
            self.has_fetched_all = true;
            return;
        };

        let row = self.rows.len();
        self.rows.push(Row { fetch: self.cycle, decode: None, dispatch: None, complete: None });
        let description = &self.program[executed.pc];
        let Some(unit) = description.unit else {
            self.has_fetched_all = true;
            return;
        };

        // Scalar memory has no banks.
        let requests = if unit == Unit::Memory { executed.addresses } else { Vec::new() };
        self.in_decode = Some(Operation {
            row,
            description,
            unit,
            length: executed.length,
            requests,
            cycles_left: 0,
            first_ready: None,
            producers: Vec::new(),
        });
    }
}
