//! `mips`, one cycle at a time, with a slot for every stage of every unit.

use std::collections::HashMap;

use tandem_shared::isa::mips::Kind;
use tandem_timing::Settings;

use super::{Cache, Executed, executed};
use crate::support::Trace;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Row {
    pub(crate) stages: [Option<u64>; 4],
    pub(crate) raw: bool,
    pub(crate) waw: bool,
    pub(crate) structural: bool,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Table {
    pub(crate) rows: Vec<Row>,
    /// Requests and hits, of the instruction cache and then the data cache.
    pub(crate) counts: [u64; 4],
}

#[derive(Clone, Copy)]
struct Op {
    row: usize,
    run: Executed,
    /// The cycle in which its result was worked out, once that is known.
    result: Option<u64>,
}

struct Fetch {
    row: usize,
    /// Nothing, on the wrong path.
    run: Option<Executed>,
    end: Option<u64>,
}

struct Memory {
    op: Op,
    words: Vec<u32>,
    /// The cycles of the next word, if it is waiting for the bus.
    waiting: Option<u64>,
    end: u64,
}

struct Unit {
    slots: Vec<Option<Op>>,
    latency: u64,
    is_pipelined: bool,
    /// When an unpipelined unit's operation ends.
    end: u64,
}

struct Machine<'a> {
    settings: &'a Settings,
    icache: Cache,
    dcache: Cache,
    /// By entry: the branch, its target and its counter.
    targets: HashMap<u64, (u32, u32, u8)>,
}

impl Machine<'_> {
    fn is(&self, key: &str, word: &str) -> bool {
        self.settings.value(key).to_string() == word
    }

    fn miss_time(&self, cache: &str, hit: &str) -> u64 {
        let get = |key: &str| self.settings.get(key);
        get(&format!("{cache}-block-words")).div_ceil(get("memory-interleave")) * (get("main-memory") + get(hit))
    }

    fn fetch_hits(&mut self, pc: u32) -> bool {
        let is_lru = self.is("replacement", "lru");
        if self.is("perfect-caches", "yes") {
            self.icache.fill(4 * pc, false, 0);
        }
        let hit = self.icache.find(4 * pc, is_lru).is_some();
        if !hit {
            self.icache.fill(4 * pc, false, 0);
        }
        hit
    }

    /// The cycles for which a word needs the bus, if it does.
    fn word(&mut self, address: u32, is_store: bool) -> Option<u64> {
        let (is_lru, is_through) =
            (self.is("replacement", "lru"), is_store && self.is("write-policy", "write-through"));
        if self.is("perfect-caches", "yes") {
            (self.dcache.requests, self.dcache.hits) = (self.dcache.requests + 1, self.dcache.hits + 1);
            return None;
        }
        match self.dcache.find(address, is_lru) {
            _ if is_through => Some(self.settings.get("main-memory") + self.settings.get("d-cache")),
            Some(line) => {
                line.dirty |= is_store;
                None
            }
            None => {
                let extra = u64::from(self.dcache.fill(address, is_store, 0)) * self.settings.get("dirty-eviction");
                Some((1 + extra) * self.miss_time("dcache", "d-cache"))
            }
        }
    }

    /// Where fetch wrongly goes after `run`, if it does.
    fn wrong_path(&mut self, run: &Executed) -> Option<u32> {
        let kind = run.instruction.kind();
        if !matches!(kind, Kind::Branch | Kind::Jump) {
            return (kind == Kind::Halt).then_some(run.pc + 1);
        }
        let entry = u64::from(run.pc) % self.settings.get("predictor-entries");
        let known = self.targets.get(&entry).copied().filter(|&(branch, ..)| branch == run.pc);
        let guess = known.filter(|&(_, target, counter)| {
            self.is("branch-predictor", "two-bit") && counter >= 2
                || self.is("branch-predictor", "backward-taken") && (kind == Kind::Jump || target <= run.pc)
        });
        match (known, run.taken) {
            (Some((_, target, counter)), false) => self.targets.insert(entry, (run.pc, target, counter.max(1) - 1)),
            (_, true) => self.targets.insert(entry, (run.pc, run.next, known.map_or(2, |known| 3.min(known.2 + 1)))),
            (None, false) => None,
        };
        match guess {
            Some((_, target, _)) => (!run.taken || target != run.next).then_some(target),
            None => run.taken.then_some(run.pc + 1),
        }
    }
}

pub(crate) fn run(trace: &Trace, settings: &Settings) -> Table {
    let mut machine = Machine {
        settings,
        icache: Cache::new(settings, "icache"),
        dcache: Cache::new(settings, "dcache"),
        targets: HashMap::new(),
    };
    let mut units = ["adder", "multiplier", "divider"].map(|name| {
        let (latency, is_pipelined) =
            (settings.get(&format!("fp-{name}-cycles")), settings.get(&format!("fp-{name}-pipelined")) == 1);
        Unit { slots: vec![None; if is_pipelined { latency as usize } else { 1 }], latency, is_pipelined, end: 0 }
    });
    let (mut stream, mut rows) = (executed(trace).into_iter().peekable(), Vec::<Row>::new());
    let (mut fetch, mut decode, mut integer, mut memory) =
        (None::<Fetch>, None::<(Op, bool)>, None::<Op>, None::<Memory>);
    let (mut bus_end, mut wrong_path, mut is_redirecting, mut has_halted) = (0, None, false, false);
    let forwards = machine.is("forwarding", "yes");

    for t in 1.. {
        // Write-back.
        let finished = units.iter().enumerate().filter_map(|(index, unit)| {
            let op = unit.slots.last().unwrap().filter(|_| unit.is_pipelined || unit.end < t)?;
            Some((unit.is_pipelined, -(unit.latency as i64), op.row, index))
        });
        let in_memory = memory.as_ref().filter(|memory| memory.words.is_empty() && memory.end < t);
        let mut finished: Vec<_> = finished.chain(in_memory.map(|memory| (true, -1, memory.op.row, 3))).collect();
        finished.sort_unstable();
        finished.iter().skip(1).for_each(|&(_, _, row, _)| rows[row].structural = true);
        if let Some(&(_, _, row, index)) = finished.first() {
            rows[row].stages[2..].copy_from_slice(&[Some(t - 1), Some(t)]);
            match units.get_mut(index) {
                Some(unit) => *unit.slots.last_mut().unwrap() = None,
                None => memory = None,
            }
        }

        // The units advance.
        for unit in &mut units {
            for slot in (1..unit.slots.len()).rev() {
                match (unit.slots[slot - 1], unit.slots[slot]) {
                    (Some(op), Some(_)) => rows[op.row].structural = true,
                    (Some(_), None) => unit.slots.swap(slot - 1, slot),
                    _ => {}
                }
            }
        }
        if let Some(op) = integer.take_if(|_| memory.is_none()) {
            let words: Vec<u32> =
                (0..op.run.instruction.kind().words()).map(|word| op.run.address + 4 * u32::from(word)).collect();
            memory = Some(Memory { op, end: if words.is_empty() { t } else { 0 }, words, waiting: None });
        }
        integer.iter().for_each(|op| rows[op.row].structural = true);

        // Issue.
        if let Some((op, true)) = decode {
            let kind = op.run.instruction.kind();
            let unit = [Kind::FpAdd, Kind::Multiply, Kind::Divide]
                .iter()
                .position(|&own| own == kind)
                .map(|index| &mut units[index]);
            match unit {
                Some(unit) if unit.slots[0].is_none() => {
                    (unit.slots[0], unit.end, decode) = (Some(op), t + unit.latency - 1, None)
                }
                None if integer.is_none() => {
                    (integer, decode) = (Some(Op { result: (kind.words() == 0).then_some(t), ..op }), None)
                }
                _ => rows[op.row].structural = true,
            }
            rows[op.row].stages[1] = Some(t - 1);
        }
        for unit in &mut units {
            if let Some(op) = unit.slots.last_mut().unwrap() {
                op.result.get_or_insert(if unit.is_pipelined { t } else { unit.end });
            }
        }

        // Into decode, or off the wrong path.
        if decode.is_none() && fetch.as_ref().is_none_or(|fetch| fetch.end.is_some_and(|end| end < t)) {
            is_redirecting = false;
            match fetch.take() {
                Some(Fetch { row, run: Some(run), .. }) => {
                    (rows[row].stages[0], decode) = (Some(t - 1), Some((Op { row, run, result: None }, false)));
                    wrong_path = machine.wrong_path(&run);
                    (is_redirecting, has_halted) = (wrong_path.is_some(), run.instruction.kind() == Kind::Halt);
                }
                Some(Fetch { row, end, .. }) if has_halted => rows[row].stages[0] = end,
                Some(Fetch { row, end, .. }) => {
                    rows[row].stages[0] = rows[row - 1].stages[1].filter(|&resolved| end <= Some(resolved))
                }
                None => {}
            }
        }

        // Fetch.
        if fetch.is_none() {
            let stray = wrong_path.take().filter(|&pc| (pc as usize) < trace.header.program().size());
            let run = stream.next_if(|_| !is_redirecting);
            if let Some(pc) = stray.or(run.map(|run| run.pc)) {
                fetch = Some(Fetch {
                    row: rows.len(),
                    run,
                    end: machine.fetch_hits(pc).then(|| t + settings.get("i-cache") - 1),
                });
                rows.push(Row::default());
            }
        }
        if let Some(fetch) = fetch.as_mut().filter(|fetch| fetch.end.is_none() && bus_end < t) {
            bus_end = t + machine.miss_time("icache", "i-cache") - 1;
            fetch.end = Some(bus_end);
        }

        // MEM's next word.
        if let Some(memory) = memory.as_mut().filter(|memory| !memory.words.is_empty() && memory.end < t) {
            let is_store = matches!(memory.op.run.instruction.kind(), Kind::Store { .. });
            memory.waiting = memory.waiting.or_else(|| machine.word(memory.words[0], is_store));
            if memory.waiting.is_none() || bus_end < t {
                memory.end = t + memory.waiting.unwrap_or(settings.get("d-cache")) - 1;
                bus_end = memory.waiting.take().map_or(bus_end, |_| memory.end);
                memory.words.remove(0);
                memory.op.result = memory.words.is_empty().then_some(memory.end);
            }
        }

        // The register check.
        let in_units = units.iter().flat_map(|unit| unit.slots.iter().flatten());
        let executing: Vec<Op> =
            in_units.chain(&integer).chain(memory.as_ref().map(|memory| &memory.op)).copied().collect();
        if let Some((op, false)) = decode {
            let instruction = op.run.instruction;
            let stays = matches!(instruction.kind(), Kind::Branch | Kind::Jump | Kind::Halt);
            let pending =
                executing.iter().filter(|op| !forwards || op.result.is_none_or(|result| result + u64::from(stays) > t));
            let pending: Vec<_> = pending.filter_map(|op| op.run.instruction.destination()).collect();
            let raw = instruction.sources().any(|source| pending.contains(&source));
            let waw = instruction.destination().is_some_and(|destination| pending.contains(&destination));
            (rows[op.row].raw, rows[op.row].waw) = (rows[op.row].raw | raw, rows[op.row].waw | waw);
            if !raw && !waw {
                (rows[op.row].stages[1], decode) = (Some(t), (!stays).then_some((op, true)));
            }
        }
        if stream.peek().is_none() && fetch.is_none() && decode.is_none() && executing.is_empty() {
            break;
        }
    }
    rows.retain(|row| row.stages[0].is_some());
    Table { rows, counts: [machine.icache.requests, machine.icache.hits, machine.dcache.requests, machine.dcache.hits] }
}
