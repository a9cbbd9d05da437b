//! The three machines written as plainly as their rules are, with no short cuts. The fast ones are held equal to these.

pub(crate) mod aras;
pub(crate) mod mips;
pub(crate) mod vmips;

use tandem_shared::isa::mips::Instruction;
use tandem_shared::program::Code;
use tandem_shared::trace::{Access, Stepper};
use tandem_timing::Settings;

use crate::support::Trace;

/// One executed MIPS instruction.
#[derive(Clone, Copy)]
struct Executed {
    instruction: Instruction,
    pc: u32,
    next: u32,
    taken: bool,
    address: u32,
    /// The integer registers before it.
    registers: [i32; 32],
}

fn executed(trace: &Trace) -> Vec<Executed> {
    let Code::Mips(code) = trace.header.program().code() else { panic!("not MIPS") };
    let (mut stepper, mut all, mut registers) =
        (Stepper::new(&trace.header, true), Vec::new(), trace.header.registers());
    for block in &trace.blocks {
        let walked = stepper.walk(block, |step| {
            let address = if let Access::At(address) = step.access { address.0 } else { 0 };
            all.push(Executed {
                instruction: code[step.pc.index()],
                pc: step.pc.0,
                next: step.next.0,
                taken: step.taken,
                address,
                registers,
            });
            step.result.into_iter().for_each(|(register, value)| registers[usize::from(register)] = value);
        });
        walked.unwrap();
    }
    all
}

#[derive(Clone, Copy)]
struct Line {
    block: u64,
    dirty: bool,
    ready: u64,
}

/// Each set is a list with the next victim first.
struct Cache {
    sets: Vec<Vec<Line>>,
    ways: usize,
    block_bytes: u64,
    requests: u64,
    hits: u64,
}

impl Cache {
    fn new(settings: &Settings, name: &str) -> Self {
        let get = |key| settings.get(&format!("{name}-{key}"));
        Self {
            sets: vec![Vec::new(); get("sets") as usize],
            ways: get("ways") as usize,
            block_bytes: 4 * get("block-words"),
            requests: 0,
            hits: 0,
        }
    }

    fn set(&mut self, address: u32) -> (&mut Vec<Line>, u64) {
        let (block, sets) = (u64::from(address) / self.block_bytes, self.sets.len());
        (&mut self.sets[block as usize % sets], block)
    }

    fn find(&mut self, address: u32, is_lru: bool) -> Option<&mut Line> {
        self.requests += 1;
        let (set, block) = self.set(address);
        let way = set.iter().position(|line| line.block == block)?;
        self.hits += 1;
        let set = self.set(address).0;
        if !is_lru {
            return set.get_mut(way);
        }
        set[way..].rotate_left(1);
        set.last_mut()
    }

    /// Says whether a dirty block was evicted.
    fn fill(&mut self, address: u32, dirty: bool, ready: u64) -> bool {
        let ways = self.ways;
        let (set, block) = self.set(address);
        set.push(Line { block, dirty, ready });
        set.len() > ways && set.remove(0).dirty
    }
}
