//! `vmips`, one cycle at a time, with a countdown in every unit and every bank. The benchmark times this too.

use std::collections::VecDeque;

use tandem_shared::isa::vmips::{Instruction, Kind};
use tandem_shared::isa::{File, Operand};
use tandem_shared::program::Code;
use tandem_shared::trace::Stepper;
use tandem_shared::{Block, Header, Register};
use tandem_timing::Settings;

const SHUFFLE: usize = 3;
const SCALAR: usize = 4;
const MEMORY: usize = 5;

/// The cycles of an instruction's fetch, decode, dispatch and completion.
pub(crate) type Row = [Option<u64>; 4];

struct Op {
    row: usize,
    instruction: Instruction,
    unit: usize,
    length: u64,
    /// The addresses that have yet to be requested.
    requests: Vec<u32>,
    /// Cycles to go, once the last request has been made.
    left: u64,
    /// When its first elements are ready, once that is known.
    first: Option<u64>,
    /// The rows of the instructions that it is chained to.
    producers: Vec<usize>,
}

struct Machine {
    depths: [u64; 6],
    is_published: bool,
    first_ready: bool,
    busy_time: u64,
    memory_lanes: u64,
    /// The cycles until each bank is free.
    banks: Vec<u64>,
}

impl Machine {
    fn request(&mut self, op: &mut Op, t: u64) {
        for _ in 0..self.memory_lanes {
            let tried = if self.first_ready { op.requests.len() } else { 1 };
            let count = self.banks.len();
            let Some(index) =
                op.requests.iter().take(tried).position(|&address| self.banks[address as usize % count] == 0)
            else {
                break;
            };
            self.banks[op.requests.remove(index) as usize % count] = self.busy_time;
            op.first.get_or_insert(t + self.depths[MEMORY]);
        }
    }

    fn sources(&self, instruction: &Instruction) -> Vec<Register> {
        let operands = instruction.definition().operands.iter();
        let sources = match instruction.kind() {
            Kind::Memory(_) | Kind::ScalarMemory | Kind::Branch if self.is_published => operands
                .filter(|operand| matches!(operand, Operand::Data(_)))
                .filter_map(|&operand| instruction.register(operand))
                .collect(),
            _ => instruction.sources().collect::<Vec<_>>(),
        };
        sources.into_iter().filter(|&register| self.is_awaited(register)).collect()
    }

    fn is_awaited(&self, register: Register) -> bool {
        !(self.is_published && matches!(register, Register::Length | Register::Mask))
    }
}

/// Whether `op` takes `register` only element by element.
fn streams(op: &Op, register: Register) -> bool {
    let is_index = op.unit == MEMORY
        && op.instruction.definition().operands.contains(&Operand::B(File::Vector))
        && register == Register::Vector(op.instruction.b);
    matches!(register, Register::Vector(_)) && op.unit != SHUFFLE && !is_index
}

fn ops(header: &Header, blocks: &[Block]) -> impl Iterator<Item = Op> {
    let Code::Vmips(code) = header.program().code() else { panic!("not VMIPS") };
    let mut stepper = Stepper::new(header, false);
    blocks.iter().flat_map(move |block| {
        let mut ops = Vec::new();
        let walked = stepper.walk(block, |step| {
            let instruction = code[step.pc.index()];
            let unit = match instruction.kind() {
                Kind::Multiply => 0,
                Kind::Divide => 1,
                Kind::Add | Kind::Compare => 2,
                Kind::Shuffle => SHUFFLE,
                Kind::Memory(_) => MEMORY,
                _ => SCALAR,
            };
            let requests = step.access.addresses().filter(|_| unit == MEMORY).map(|address| address.0).collect();
            ops.push(Op {
                row: 0,
                instruction,
                unit,
                length: step.length as u64,
                requests,
                left: 0,
                first: None,
                producers: Vec::new(),
            });
        });
        walked.map(|()| ops).unwrap()
    })
}

/// The total cycles, and a row for each instruction.
pub(crate) fn run(header: &Header, blocks: &[Block], settings: &Settings) -> (u64, Vec<Row>) {
    let get = |key| settings.get(key);
    let mut machine = Machine {
        depths: [
            get("pipelineDepthMul"),
            get("pipelineDepthDiv"),
            get("pipelineDepthAdd"),
            get("pipelineDepthShuffle"),
            1,
            get("vlsPipelineDepth"),
        ],
        is_published: settings.value("model").to_string() == "published",
        first_ready: settings.value("bankScheduling").to_string() == "firstReady",
        busy_time: get("vdmBankBusyTime"),
        memory_lanes: get("vlsLanes"),
        banks: vec![0; get("vdmNumBanks") as usize],
    };
    let (lanes, chains, minds_war) = (get("numLanes"), get("chaining") == 1, get("warHazards") == 1);
    let room = ["computeQueueDepth", "scalarQueueDepth", "dataQueueDepth"]
        .map(|key| get(key) + u64::from(machine.is_published));
    let (mut queues, mut units) = (<[VecDeque<Op>; 3]>::default(), <[Option<Op>; 6]>::default());
    let (mut stream, mut rows, mut decode, mut has_ended) = (ops(header, blocks), Vec::<Row>::new(), None::<Op>, false);

    for t in 1.. {
        // Complete.
        let first_occupied = units.iter().position(Option::is_some);
        let is_published = machine.is_published;
        let progresses = |unit: usize| !is_published || first_occupied == Some(unit);
        if progresses(MEMORY) {
            machine.banks.iter_mut().for_each(|bank| *bank = bank.saturating_sub(1));
        }
        for (index, unit) in units.iter_mut().enumerate().filter(|&(index, _)| progresses(index)) {
            let Some(op) = unit else { continue };
            if !op.requests.is_empty() {
                machine.request(op, t);
                continue;
            }
            op.left = op.left.saturating_sub(1);
            let has_all_operands = |&row: &usize| rows[row][3].is_some_and(|made| made + machine.depths[index] < t);
            if op.left == 0 && op.producers.iter().all(has_all_operands) {
                rows[op.row][3] = Some(t);
                *unit = None;
            }
        }

        // Dispatch.
        for queue in &mut queues {
            if queue.front().is_none_or(|op| units[op.unit].is_some()) {
                continue;
            }
            let mut op = queue.pop_front().unwrap();
            let (unit, depth) = (op.unit, machine.depths[op.unit]);
            op.left = match unit {
                SCALAR | MEMORY => depth,
                _ if is_published => (depth + op.length / lanes - 1).max(1),
                _ => depth + op.length.div_ceil(lanes).max(1) - 1,
            };
            op.first = (op.requests.is_empty() && unit != SHUFFLE).then_some(t + depth);
            machine.request(&mut op, t);
            rows[op.row][2] = Some(t);
            units[unit] = Some(op);
        }

        // Decode.
        if let Some(op) = &mut decode {
            let queue = op.unit.saturating_sub(SHUFFLE);
            let (sources, destination) =
                (machine.sources(&op.instruction), op.instruction.destination().filter(|&own| machine.is_awaited(own)));
            let mut is_held = queues[queue].len() as u64 == room[queue];
            op.producers.clear();
            for other in queues.iter().flatten().chain(units.iter().flatten()) {
                let written = other.instruction.destination();
                if let Some(source) = written.filter(|written| sources.contains(written)) {
                    is_held |= !(chains && streams(op, source) && other.first.is_some_and(|first| first <= t));
                    op.producers.push(other.row);
                }
                is_held |= destination.is_some() && written == destination;
                is_held |= minds_war && other.instruction.sources().any(|source| Some(source) == destination);
            }
            if !is_held {
                rows[op.row][1] = Some(t);
                queues[queue].extend(decode.take());
            }
        }

        // Fetch.
        if decode.is_none() && !has_ended {
            let fetched = stream.next().map(|op| Op { row: rows.len(), ..op });
            rows.extend(fetched.as_ref().map(|_| [Some(t), None, None, None]));
            decode = fetched.filter(|op| op.instruction.kind() != Kind::Halt);
            has_ended = decode.is_none();
        }
        if has_ended && queues.iter().all(VecDeque::is_empty) && units.iter().all(Option::is_none) {
            return (t, rows);
        }
    }
    unreachable!()
}
