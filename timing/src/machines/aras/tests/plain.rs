//! `aras` by the rules of `docs/aras.md`: a micro-operation at a time, looking at every instruction again after
//! anything happens. Times are picoseconds, and classes and micro-operations go by their names in a pipeline's file.

use std::collections::VecDeque;

use tandem_shared::instruction::{DelaySlot, Direction, Flow, Work};
use tandem_shared::{Pc, RegisterId};
use tandem_testing::Trace;

use super::block_times::BlockTimes;
use crate::Settings;
use crate::machines::aras::design::Design;
use crate::machines::tests::plain::{Cache, Executed, Replacement, executed, instruction_address};
use crate::machines::tests::values::Values;

/// All that the model knows of one executed instruction.
struct Instruction {
    executed: Executed,
    class: &'static str,
    /// The key that has the time of its `long`.
    long_key: Option<&'static str>,
    sources: Vec<RegisterId>,
    destinations: Vec<RegisterId>,
    is_system_call: bool,
    /// The bits of its `add` or `target` that pass a carry on.
    propagate: Option<u32>,
}

fn describe(trace: &Trace, executed: Executed) -> Instruction {
    let description = trace.header.program().instruction(Pc(executed.pc as u32)).unwrap();
    let long_key = match description.work {
        Work::FloatAdd => Some("long-add"),
        Work::Multiply | Work::FloatMultiply => Some("long-multiply"),
        Work::Divide | Work::FloatDivide => Some("long-divide"),
        Work::Logic | Work::Add | Work::Shuffle => None,
    };
    let class = match (description.access, description.flow) {
        (Some(access), _) if access.direction == Direction::Load => "load",
        (Some(_), _) => "store",
        (None, Flow::Branch) => "branch",
        (None, Flow::Jump | Flow::Indirect) => "jump",
        (None, Flow::Halt) => "halt",
        (None, Flow::SystemCall) => "logic",
        (None, _) if long_key.is_some() => "long",
        (None, _) if description.work == Work::Add => "add",
        (None, _) => "logic",
    };

    Instruction {
        executed,
        class,
        long_key,
        sources: description.reads.iter().collect(),
        destinations: description.writes.iter().collect(),
        is_system_call: description.flow == Flow::SystemCall,
        propagate: propagate(&description.text, description.encoding, &executed).map(|bits| bits as u32),
    }
}

/// The bits of an instruction's addition that pass a carry on, if it has one.
///
/// They come from its mnemonic and its fields. The machine takes them from its described addition, so this checks that.
fn propagate(text: &str, encoding: u64, executed: &Executed) -> Option<i32> {
    let without_label = text.rsplit(':').next().unwrap();
    let mnemonic = without_label.split_whitespace().next().unwrap().to_uppercase();

    // MIPS is encoded as a byte each for the opcode, Rd, Ra and Rb, and then a word for the number.
    let [_opcode, _rd, ra, rb, ..] = encoding.to_be_bytes();
    let number = encoding as i32;
    let register = |field: u8| executed.registers[usize::from(field)];

    match mnemonic.as_str() {
        "DADD" => Some(register(ra) ^ register(rb)),
        "DADDI" | "LW" | "SW" | "L.D" | "S.D" => Some(register(ra) ^ number),
        "DSUB" | "SLT" => Some(register(ra) ^ !register(rb)),
        "DSUBI" | "SLTI" => Some(register(ra) ^ !number),
        // The number is the target's position. The adder gets the next instruction's address and an offset in bytes.
        "BEQ" | "BNE" | "BEQZ" | "BNEZ" => {
            let next = 4 * (executed.pc as i32 + 1);
            Some(next ^ (4 * number - next))
        }
        _ => None,
    }
}

fn instructions(trace: &Trace) -> Vec<Instruction> {
    executed(trace).into_iter().map(|executed| describe(trace, executed)).collect()
}

/// A block of the pipeline, in the words of its file.
struct PipelineBlock {
    stage: usize,
    ops: Vec<&'static str>,
    accepts: Vec<&'static str>,
    /// The blocks that it leads to, in the order in which they are tried.
    links: Vec<usize>,
    slots: usize,
}

fn pipeline_blocks(settings: &Settings) -> Vec<PipelineBlock> {
    let design = Design::of(settings.stored());
    let blocks = design.blocks.iter().map(|block| PipelineBlock {
        stage: block.stage,
        ops: block.ops.iter().map(|op| op.name()).collect(),
        accepts: block.accepts.iter().map(|class| class.name()).collect(),
        links: block.links.clone(),
        slots: block.slots,
    });
    blocks.collect()
}

/// The micro-operations that an instruction of `class` needs, if it has a destination.
fn needs(class: &str) -> Vec<&'static str> {
    let own: &[&str] = match class {
        "logic" => &["read", "logic", "write"],
        "add" => &["read", "add", "write"],
        "long" => &["read", "long", "write"],
        "load" => &["read", "add", "mem", "write"],
        "store" => &["read", "add", "mem"],
        "branch" => &["target", "read", "resolve"],
        "jump" => &["read", "resolve", "write"],
        "halt" => &[],
        other => panic!("`{other}` is not a class"),
    };
    [&["pc", "itag", "idata", "dec1", "dec2"], own].concat()
}

/// The longest run of ones in the `width` bits of `bits` from bit `lowest` up.
fn carry_chain(bits: u32, lowest: u32, width: u32) -> u64 {
    let mut longest = 0;
    let mut run = 0;
    for bit in lowest..lowest + width {
        run = if bits >> bit & 1 == 1 { run + 1 } else { 0 };
        longest = longest.max(run);
    }
    longest
}

/// How many additions of `trace` have a longest carry chain of 0 bits, of 1 bit, and so on to 32.
pub(super) fn carry_chains(trace: &Trace) -> [u64; 33] {
    let mut counts = [0; 33];
    for instruction in instructions(trace) {
        if let Some(propagate) = instruction.propagate {
            counts[carry_chain(propagate, 0, 32) as usize] += 1;
        }
    }
    counts
}

fn addition_time(values: &Values, propagate: u32) -> u64 {
    let base = values.picoseconds("adder-base");
    let bit = values.picoseconds("adder-bit");
    let mux = values.picoseconds("adder-mux");
    let fields: u32 = match values.word("adder") {
        "CSA" => return base + 5 * mux,
        "RCA" => 1,
        select => select.strip_prefix("SEL").unwrap().parse().unwrap(),
    };

    let width = 32 / fields;
    let mut carry = bit * carry_chain(propagate, 0, width);
    for field in 1..fields {
        let ripple = bit * carry_chain(propagate, field * width, width);
        carry = carry.max(ripple) + mux;
    }
    base + carry
}

/// The latch plus the slowest block, with cache hits, the slowest addition and no `long`.
fn clock_period(values: &Values, blocks: &[PipelineBlock]) -> u64 {
    let delay = |op: &str| match op {
        "add" | "target" => addition_time(values, u32::MAX),
        "long" => 0,
        _ => values.picoseconds(op),
    };

    let mut slowest = 0;
    for block in blocks {
        for class in &block.accepts {
            let time: u64 = needs(class).into_iter().filter(|op| block.ops.contains(op)).map(delay).sum();
            slowest = slowest.max(time);
        }
    }
    values.picoseconds("latch") + slowest
}

#[derive(Debug, PartialEq)]
pub(super) struct Outcome {
    pub(super) time: u64,
    /// When each instruction retired, in program order.
    pub(super) retirements: Vec<u64>,
    pub(super) blocks: Vec<BlockTimes>,
}

pub(super) fn run(trace: &Trace, settings: &Settings) -> Outcome {
    let instructions = instructions(trace);
    let values = Values::of(settings);
    let blocks = pipeline_blocks(settings);
    let mut pipeline = Pipeline::new(&instructions, &values, &blocks);

    loop {
        // In one instant the oldest instruction that can act does so, again and again. Only then is one admitted.
        while pipeline.let_oldest_act() {}
        if pipeline.admit() {
            continue;
        }
        if pipeline.tokens.is_empty() {
            return Outcome { time: pipeline.now, retirements: pipeline.retirements, blocks: pipeline.block_times };
        }
        pipeline.advance();
    }
}

/// An instruction, or a ghost of the wrong path, on its way through the blocks.
struct Token<'a> {
    /// Nothing, for a ghost.
    instruction: Option<&'a Instruction>,
    /// Its position in the run, from 0. A ghost's is never used.
    number: usize,
    class: &'static str,
    block: usize,
    /// Orders the tokens in a buffer.
    arrival: u64,
    unstarted: Vec<&'static str>,
    running: Vec<&'static str>,
    /// When its handshake or its running micro-operations end.
    busy_until: Option<u64>,
    /// Under a clock, whether it has had its one step in this block.
    has_stepped: bool,
}

impl Token<'_> {
    fn accesses_memory(&self) -> bool {
        self.class == "load" || self.class == "store"
    }
}

/// The time of a micro-operation.
#[derive(Default)]
struct Delay {
    /// The part that a clock period allows for.
    usual: u64,
    /// The wait for a miss, or a `long`.
    extra: u64,
}

struct Pipeline<'a> {
    values: &'a Values,
    blocks: &'a [PipelineBlock],
    /// The last stage that holds `read` or `resolve`.
    front: usize,
    /// Nothing, unless it is clocked.
    period: Option<u64>,

    /// The instructions that are still to be admitted.
    stream: VecDeque<&'a Instruction>,
    is_on_wrong_path: bool,
    /// Whether the wrong path begins after the next instruction, which is in a delay slot.
    is_slot_due: bool,
    /// The oldest is first.
    tokens: Vec<Token<'a>>,
    reserved: Vec<RegisterId>,
    icache: Cache,
    dcache: Cache,
    l2: Cache,

    now: u64,
    arrivals: u64,
    retirements: Vec<u64>,
    block_times: Vec<BlockTimes>,
}

impl<'a> Pipeline<'a> {
    fn new(instructions: &'a [Instruction], values: &'a Values, blocks: &'a [PipelineBlock]) -> Self {
        let last_of_front = blocks.iter().rfind(|block| block.ops.contains(&"read") || block.ops.contains(&"resolve"));
        Self {
            values,
            blocks,
            front: last_of_front.unwrap().stage,
            period: if values.is_on("clocked") { Some(clock_period(values, blocks)) } else { None },
            stream: instructions.iter().collect(),
            is_on_wrong_path: false,
            is_slot_due: false,
            tokens: Vec::new(),
            reserved: Vec::new(),
            icache: Cache::new(values, "icache", Replacement::Lru),
            dcache: Cache::new(values, "dcache", Replacement::Lru),
            l2: Cache::new(values, "l2", Replacement::Lru),
            now: 0,
            arrivals: 0,
            retirements: vec![0; instructions.len()],
            block_times: vec![BlockTimes::default(); blocks.len()],
        }
    }

    fn stage(&self, token: &Token<'_>) -> usize {
        self.blocks[token.block].stage
    }

    fn has_room(&self, block: usize) -> bool {
        self.tokens.iter().filter(|token| token.block == block).count() < self.blocks[block].slots
    }

    /// The token that has been in `block` for longest.
    fn head(&self, block: usize) -> Option<usize> {
        let inside = (0..self.tokens.len()).filter(|&index| self.tokens[index].block == block);
        inside.min_by_key(|&index| self.tokens[index].arrival)
    }

    /// Puts the next instruction, or a ghost, in a free block of the first stage. Says whether it could.
    fn admit(&mut self) -> bool {
        let free = (0..self.blocks.len()).find(|&block| self.blocks[block].stage == 0 && self.has_room(block));
        let Some(block) = free else { return false };
        if self.stream.is_empty() {
            return false;
        }

        let number = self.retirements.len() - self.stream.len();
        let instruction = if self.is_on_wrong_path { None } else { self.stream.pop_front() };
        if let Some(Instruction { executed, .. }) = instruction.filter(|_| !self.values.is_on("perfect-branches")) {
            let has_slot_to_run = executed.taken && executed.delay_slot != DelaySlot::None;
            self.is_on_wrong_path = self.is_slot_due || (misleads_fetch(executed) && !has_slot_to_run);
            self.is_slot_due = has_slot_to_run;
        }

        // A ghost is a logic instruction with no registers.
        let class = instruction.map_or("logic", |instruction| instruction.class);
        let mut unstarted = needs(class);
        if instruction.is_none_or(|instruction| instruction.destinations.is_empty()) {
            unstarted.retain(|&op| op != "write");
        }

        self.tokens.push(Token {
            instruction,
            number,
            class,
            block,
            arrival: 0,
            unstarted,
            running: Vec::new(),
            busy_until: None,
            has_stepped: false,
        });
        self.enter(self.tokens.len() - 1, block);
        true
    }

    fn enter(&mut self, index: usize, block: usize) {
        let handshake = if self.period.is_some() { 0 } else { self.values.picoseconds("handshake") };
        self.arrivals += 1;

        let token = &mut self.tokens[index];
        token.block = block;
        token.arrival = self.arrivals;
        token.has_stepped = false;
        if handshake > 0 {
            token.busy_until = Some(self.now + handshake);
        }
    }

    /// Says whether any token could act.
    fn let_oldest_act(&mut self) -> bool {
        for index in 0..self.tokens.len() {
            if self.act(index) {
                return true;
            }
        }
        false
    }

    /// Starts the token's next step, retires it or moves it on. Says whether it could.
    fn act(&mut self, index: usize) -> bool {
        let token = &self.tokens[index];
        if token.busy_until.is_some() {
            false
        } else if let Some(ops) = self.next_step(token) {
            self.start_step(index, ops)
        } else if token.unstarted.is_empty() {
            self.retire(index)
        } else {
            self.move_on(index)
        }
    }

    /// The micro-operations of the token's next step in its block, if it has one. Without a clock a step is one
    /// micro-operation. Under a clock there is one step in each block, even if it has nothing to do.
    fn next_step(&self, token: &Token<'_>) -> Option<Vec<&'static str>> {
        let mut wanted = self.blocks[token.block].ops.iter().copied().filter(|op| token.unstarted.contains(op));
        match self.period {
            None => wanted.next().map(|op| vec![op]),
            Some(_) if token.has_stepped => None,
            Some(_) => Some(wanted.collect()),
        }
    }

    fn start_step(&mut self, index: usize, ops: Vec<&'static str>) -> bool {
        if !ops.iter().all(|op| self.is_gate_open(index, op)) {
            return false;
        }

        let mut total = Delay::default();
        for op in &ops {
            let delay = self.start(self.tokens[index].instruction, op);
            total.usual += delay.usual;
            total.extra += delay.extra;
        }
        let duration = match self.period {
            None => total.usual + total.extra,
            Some(period) => period * (1 + total.extra.div_ceil(period)),
        };

        let token = &mut self.tokens[index];
        token.busy_until = Some(self.now + duration);
        token.unstarted.retain(|op| !ops.contains(op));
        token.running = ops;
        token.has_stepped = true;
        true
    }

    fn is_gate_open(&self, index: usize, op: &str) -> bool {
        let older = &self.tokens[..index];
        let all_have_begun = older.iter().all(|token| !token.unstarted.contains(&op));
        let is_system_call = self.tokens[index].instruction.is_some_and(|instruction| instruction.is_system_call);
        match op {
            "read" if is_system_call => older.is_empty(),
            "read" => all_have_begun && !self.uses_reserved_register(&self.tokens[index]),
            "resolve" | "mem" => all_have_begun && older.iter().all(|token| !token.running.contains(&op)),
            _ => true,
        }
    }

    fn uses_reserved_register(&self, token: &Token<'_>) -> bool {
        let Some(instruction) = token.instruction else { return false };
        let mut registers = instruction.sources.iter().chain(&instruction.destinations);
        registers.any(|register| self.reserved.contains(register))
    }

    /// Does what `op` does as it starts, and gives its time.
    fn start(&mut self, instruction: Option<&Instruction>, op: &str) -> Delay {
        let values = self.values;
        // A ghost uses no registers and no caches.
        let Some(instruction) = instruction else { return Delay { usual: values.picoseconds(op), extra: 0 } };
        if op == "read" {
            self.reserved.extend(&instruction.destinations);
        }

        let usual = match op {
            "add" | "target" => addition_time(values, instruction.propagate.unwrap()),
            "long" => 0,
            _ => values.picoseconds(op),
        };
        let extra = match op {
            "long" => values.picoseconds(instruction.long_key.unwrap()),
            "itag" => {
                let address = instruction_address(instruction.executed.pc);
                wait_for_line(&mut self.icache, &mut self.l2, address, self.now, values)
            }
            "mem" => {
                let address = instruction.executed.address.unwrap();
                wait_for_line(&mut self.dcache, &mut self.l2, address, self.now, values)
            }
            _ => 0,
        };
        Delay { usual, extra }
    }

    fn retire(&mut self, index: usize) -> bool {
        // A ghost stays until it is flushed.
        if self.tokens[index].instruction.is_none() {
            return false;
        }
        let token = self.tokens.remove(index);
        self.retirements[token.number] = self.now;
        true
    }

    fn move_on(&mut self, index: usize) -> bool {
        let token = &self.tokens[index];
        if self.head(token.block) != Some(index) {
            return false;
        }
        if self.tokens[..index].iter().any(|older| self.must_stay_behind(token, older)) {
            return false;
        }

        for &next in &self.blocks[token.block].links {
            if self.blocks[next].accepts.contains(&token.class) && self.has_room(next) {
                self.enter(index, next);
                return true;
            }
        }
        false
    }

    /// Instructions keep their order in the front, and loads and stores keep theirs everywhere.
    fn must_stay_behind(&self, token: &Token<'_>, older: &Token<'_>) -> bool {
        let would_overtake = self.stage(older) <= self.stage(token);
        let is_in_front = self.stage(token) <= self.front;
        let both_access_memory = token.accesses_memory() && older.accesses_memory();
        would_overtake && (is_in_front || both_access_memory)
    }

    /// Goes to the next time at which a handshake or a step ends.
    fn advance(&mut self) {
        let next = self.tokens.iter().filter_map(|token| token.busy_until).min().expect("something is under way");
        for block in 0..self.blocks.len() {
            self.account(block, next - self.now);
        }
        self.now = next;

        let mut flushes = false;
        for token in &mut self.tokens {
            if token.busy_until != Some(next) {
                continue;
            }
            token.busy_until = None;
            let ended = std::mem::take(&mut token.running);

            let Some(instruction) = token.instruction else { continue };
            // A store or a branch has no `write`.
            let writes_in = match instruction.class {
                "store" => "mem",
                "branch" => "resolve",
                _ => "write",
            };
            if ended.contains(&writes_in) {
                self.reserved.retain(|register| !instruction.destinations.contains(register));
            }
            if ended.contains(&"resolve") && misleads_fetch(&instruction.executed) {
                flushes = true;
            }
        }

        if flushes {
            self.tokens.retain(|token| token.instruction.is_some());
            self.is_on_wrong_path = false;
            self.is_slot_due = false;
        }
    }

    /// Adds `duration` to what `block` is doing. A buffer does what its head does.
    fn account(&mut self, block: usize, duration: u64) {
        let Some(head) = self.head(block) else {
            self.block_times[block].idle += duration;
            return;
        };
        let token = &self.tokens[head];
        let has_work_here = self.next_step(token).is_some();

        let times = &mut self.block_times[block];
        match token.busy_until {
            Some(_) if token.instruction.is_some() => times.busy += duration,
            Some(_) => times.wasted += duration,
            None if has_work_here => times.hazard += duration,
            None => times.successor += duration,
        }
    }
}

/// Fetch assumes that nothing is taken, and that no slot is annulled.
fn misleads_fetch(executed: &Executed) -> bool {
    executed.taken || executed.delay_slot == DelaySlot::IfTaken
}

/// How long an access waits for memory. A miss installs its line at once, and any access to the line then waits
/// until the level below has answered.
fn wait_for_line(cache: &mut Cache, l2: &mut Cache, address: u32, now: u64, values: &Values) -> u64 {
    if values.is_on("perfect-caches") {
        return 0;
    }
    if let Some(line) = cache.look_up(address) {
        return line.ready.saturating_sub(now);
    }

    let mut ready = now + values.picoseconds("main-memory");
    if values.is_on("l2-cache") {
        let looked_up = now + values.picoseconds("l2-hit");
        ready = match l2.look_up(address) {
            Some(line) => line.ready.max(looked_up),
            None => {
                let answered = looked_up + values.picoseconds("main-memory");
                l2.fill(address).ready = answered;
                answered
            }
        };
    }
    cache.fill(address).ready = ready;
    ready - now
}
