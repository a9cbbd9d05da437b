//! `aras`, a micro-operation at a time, looking at every instruction again after anything happens.

use tandem_shared::Register;
use tandem_shared::isa::mips::{Kind, Op};
use tandem_timing::Settings;
use tandem_timing::detail::{Class, Design};

use super::{Cache, Executed, executed};
use crate::support::Trace;

#[derive(Debug, PartialEq)]
pub(crate) struct Outcome {
    pub(crate) time: u64,
    pub(crate) retirements: Vec<u64>,
    /// Idle, busy, wasted, hazard and successor.
    pub(crate) blocks: Vec<[u64; 5]>,
}

struct Token {
    /// Nothing, for a ghost.
    run: Option<(usize, Executed)>,
    class: Class,
    block: usize,
    arrival: u64,
    unstarted: Vec<&'static str>,
    running: Vec<&'static str>,
    end: Option<u64>,
    /// In the twin, whether it has had its one step in this block.
    has_stepped: bool,
}

fn needs(class: Class, has_destination: bool) -> Vec<&'static str> {
    let own = match class {
        Class::Logic => "read logic write",
        Class::Add => "read add write",
        Class::Long => "read long write",
        Class::Load => "read add mem write",
        Class::Store => "read add mem",
        Class::Branch => "target read resolve",
        Class::Jump => "read resolve write",
        Class::Halt => "",
    };
    "pc itag idata dec1 dec2"
        .split(' ')
        .chain(own.split_whitespace())
        .filter(|&op| has_destination || op != "write")
        .collect()
}

struct Machine<'a> {
    settings: &'a Settings,
    design: &'a Design,
    period: Option<u64>,
    caches: [Cache; 2],
    tokens: Vec<Token>,
    reserved: Vec<Register>,
    now: u64,
    arrivals: u64,
    outcome: Outcome,
}

fn addition(settings: &Settings, p: u32) -> u64 {
    let [base, bit, mux] = ["adder-base", "adder-bit", "adder-mux"].map(|key| settings.get(key));
    let fields: usize = match settings.value("adder").to_string().as_str() {
        "CSA" => return base + 5 * mux,
        "RCA" => 1,
        name => name[3..].parse().unwrap(),
    };
    let bits: Vec<bool> = (0..32).map(|bit| p >> bit & 1 == 1).collect();
    let ripples =
        bits.chunks(32 / fields).map(|field| bit * field.split(|&one| !one).map(<[bool]>::len).max().unwrap() as u64);
    base + ripples.reduce(|carry, ripple| carry.max(ripple) + mux).unwrap()
}

fn propagate(run: &Executed) -> u32 {
    let i = run.instruction;
    let (a, b) = match i.op {
        _ if i.kind() == Kind::Branch => (4 * (run.pc as i32 + 1), 4 * (i.imm - run.pc as i32 - 1)),
        Op::Dadd | Op::Dsub | Op::Slt => (run.registers[usize::from(i.a)], run.registers[usize::from(i.b)]),
        _ => (run.registers[usize::from(i.a)], i.imm),
    };
    (a ^ if i.kind() == Kind::Subtract { !b } else { b }) as u32
}

impl Machine<'_> {
    fn stage(&self, token: &Token) -> usize {
        self.design.blocks[token.block].stage
    }

    fn has_room(&self, block: usize) -> bool {
        self.tokens.iter().filter(|token| token.block == block).count() < self.design.blocks[block].slots
    }

    fn head(&self, block: usize) -> Option<usize> {
        (0..self.tokens.len())
            .filter(|&index| self.tokens[index].block == block)
            .min_by_key(|&index| self.tokens[index].arrival)
    }

    fn enter(&mut self, index: usize, block: usize) {
        self.arrivals += 1;
        let handshake = if self.period.is_some() { 0 } else { self.settings.get("handshake") };
        let token = &mut self.tokens[index];
        (token.block, token.arrival, token.has_stepped) = (block, self.arrivals, false);
        token.end = (handshake > 0).then_some(self.now + handshake);
    }

    /// The micro-operations of its next step in its block, if it has one.
    fn next_step(&self, token: &Token) -> Option<Vec<&'static str>> {
        let mut ops = self.design.blocks[token.block].op_names().into_iter().filter(|op| token.unstarted.contains(op));
        if self.period.is_some() { (!token.has_stepped).then(|| ops.collect()) } else { ops.next().map(|op| vec![op]) }
    }

    fn is_open(&self, index: usize, op: &str) -> bool {
        let mut older = self.tokens[..index].iter();
        let registers = self.tokens[index]
            .run
            .iter()
            .flat_map(|(_, run)| run.instruction.sources().chain(run.instruction.destination()));
        match op {
            "read" => {
                older.all(|other| !other.unstarted.contains(&op))
                    && registers.into_iter().all(|own| !self.reserved.contains(&own))
            }
            "resolve" | "mem" => older.all(|other| !other.unstarted.contains(&op) && !other.running.contains(&op)),
            _ => true,
        }
    }

    /// Starts `op`, and gives its usual time and what the twin must add.
    fn start(&mut self, run: Option<Executed>, op: &str) -> (u64, u64) {
        let settings = self.settings;
        let Some(run) = run else { return (settings.get(op), 0) };
        match op {
            "add" | "target" => return (addition(settings, propagate(&run)), 0),
            "long" if run.instruction.kind() == Kind::FpAdd => return (0, settings.get("long-add")),
            "long" if run.instruction.kind() == Kind::Multiply => return (0, settings.get("long-multiply")),
            "long" => return (0, settings.get("long-divide")),
            "read" => self.reserved.extend(run.instruction.destination()),
            "itag" | "mem" if settings.get("perfect-caches") == 0 => {
                let (cache, address) =
                    if op == "itag" { (&mut self.caches[0], 4 * run.pc) } else { (&mut self.caches[1], run.address) };
                let ready = cache.find(address, true).map(|line| line.ready).unwrap_or_else(|| {
                    cache.fill(address, false, self.now + settings.get("main-memory"));
                    self.now + settings.get("main-memory")
                });
                return (settings.get(op), ready.saturating_sub(self.now));
            }
            _ => {}
        }
        (settings.get(op), 0)
    }

    /// Says whether the instruction did anything.
    fn act(&mut self, index: usize) -> bool {
        let token = &self.tokens[index];
        let run = token.run.map(|(_, run)| run);
        if token.end.is_some() {
            return false;
        }
        if let Some(ops) = self.next_step(token) {
            if !ops.iter().all(|op| self.is_open(index, op)) {
                return false;
            }
            let (usual, extra) =
                ops.iter().map(|op| self.start(run, op)).fold((0, 0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
            let token = &mut self.tokens[index];
            token.end =
                Some(self.now + self.period.map_or(usual + extra, |period| period * (1 + extra.div_ceil(period))));
            token.unstarted.retain(|op| !ops.contains(op));
            (token.running, token.has_stepped) = (ops, true);
            return true;
        }
        if token.unstarted.is_empty() {
            let Some((number, _)) = token.run else { return false };
            self.outcome.retirements[number] = self.now;
            self.tokens.remove(index);
            return true;
        }
        let is_front = self.design.blocks.iter().any(|block| {
            block.stage >= self.stage(token) && block.op_names().iter().any(|op| ["read", "resolve"].contains(op))
        });
        let accesses = |token: &Token| [Class::Load, Class::Store].contains(&token.class);
        let is_behind =
            |other: &Token| self.stage(other) <= self.stage(token) && (is_front || accesses(token) && accesses(other));
        if self.head(token.block) != Some(index) || self.tokens[..index].iter().any(is_behind) {
            return false;
        }
        let mut links = self.design.blocks[token.block].links.iter().copied();
        let next = links.find(|&link| self.design.blocks[link].accepts.contains(&token.class) && self.has_room(link));
        next.map(|next| self.enter(index, next)).is_some()
    }

    /// Goes to the next step's end, and says whether a taken transfer resolved.
    fn advance(&mut self) -> bool {
        let next = self.tokens.iter().filter_map(|token| token.end).min().expect("something is under way");
        for block in 0..self.design.blocks.len() {
            let activity = self.head(block).map(|head| &self.tokens[head]).map_or(0, |token| match token.end {
                Some(_) => 1 + usize::from(token.run.is_none()),
                None => 3 + usize::from(self.next_step(token).is_none()),
            });
            self.outcome.blocks[block][activity] += next - self.now;
        }
        let mut flushes = false;
        for token in self.tokens.iter_mut().filter(|token| token.end == Some(next)) {
            let (ended, run) = (std::mem::take(&mut token.running), token.run.map(|(_, run)| run));
            self.reserved.retain(|&register| {
                !ended.contains(&"write") || run.unwrap().instruction.destination() != Some(register)
            });
            flushes |= ended.contains(&"resolve") && run.unwrap().taken;
            token.end = None;
        }
        self.tokens.retain(|token| !flushes || token.run.is_some());
        self.now = next;
        flushes
    }
}

pub(crate) fn run(trace: &Trace, settings: &Settings) -> Outcome {
    let (design, records) = (settings.design().unwrap(), executed(trace));
    let slowest = design.blocks.iter().flat_map(|block| {
        let delay = |op| {
            if ["add", "target"].contains(&op) {
                addition(settings, u32::MAX)
            } else if op == "long" {
                0
            } else {
                settings.get(op)
            }
        };
        block.accepts.iter().map(move |&class| {
            needs(class, true).into_iter().filter(|op| block.op_names().contains(op)).map(delay).sum::<u64>()
        })
    });
    let period = (settings.get("clocked") == 1).then(|| settings.get("latch") + slowest.max().unwrap());
    let outcome = Outcome { time: 0, retirements: vec![0; records.len()], blocks: vec![[0; 5]; design.blocks.len()] };
    let caches = ["icache", "dcache"].map(|name| Cache::new(settings, name));
    let mut machine = Machine {
        settings,
        design,
        period,
        caches,
        tokens: Vec::new(),
        reserved: Vec::new(),
        now: 0,
        arrivals: 0,
        outcome,
    };
    let (mut records, mut is_astray) = (records.into_iter().enumerate().peekable(), false);
    loop {
        while (0..machine.tokens.len()).any(|index| machine.act(index)) {}
        let free = (0..design.blocks.len()).find(|&block| design.blocks[block].stage == 0 && machine.has_room(block));
        if let Some(block) = free.filter(|_| records.peek().is_some()) {
            let run = records.next_if(|_| !is_astray);
            is_astray = run.is_none_or(|(_, run)| run.taken);
            let class = run.map_or(Class::Logic, |(_, run)| Class::of(run.instruction.kind()));
            let unstarted = needs(class, run.is_some_and(|(_, run)| run.instruction.destination().is_some()));
            machine.tokens.push(Token {
                run,
                class,
                block,
                arrival: 0,
                unstarted,
                running: Vec::new(),
                end: None,
                has_stepped: false,
            });
            machine.enter(machine.tokens.len() - 1, block);
        } else if machine.tokens.is_empty() {
            return Outcome { time: machine.now, ..machine.outcome };
        } else if machine.advance() {
            is_astray = false;
        }
    }
}
