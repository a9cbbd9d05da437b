//! A short trace that stands in for a long one.
//!
//! Slices from all over the trace are joined into one straight-line program, in which each branch leads to the
//! instruction after it. What a slice owes to the instructions that were left out is written into it: the operands of
//! an addition become constants, and an access goes to a new line only if it missed in the whole run.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use tandem_shared::instruction::{Addition, DelaySlot, Flow, Operand};
use tandem_shared::trace::{Access, Detail, Recorder, Step, Stepper};
use tandem_shared::{
    Address, Block, Diagnostic, Header, Instruction, InvalidProgram, Pc, Program, RegisterId, State, Text, TraceError,
};

use super::candidate::Candidate;
use crate::declaration::space::Random;
use crate::error::TimingError;
use crate::parts::cache::{Cache, DCACHE, Effect, ICACHE, ShapeKeys};
use crate::parts::warm_up;
use crate::setup::Settings;
use crate::simulation::Simulation;

/// How many consecutive instructions a slice has. That is far more than a pipeline holds, so the joins matter little.
const SLICE: u64 = 50;
/// The largest size. With its delay slots, a sample then fits in one block.
const MOST_INSTRUCTIONS: u64 = 50_000;

/// Takes a [`Sample`] of a trace.
#[derive(Debug)]
pub struct Sampler {
    stepper: Stepper,
    slices: Slices,
    settings: Settings,
}

/// A short trace, on which a pipeline has nearly the speed that it has on a long one.
#[derive(Debug)]
pub struct Sample {
    header: Header,
    block: Block,
    settings: Settings,
}

impl Sampler {
    /// Will take about `size` of the `instructions` in the trace that begins with `header`, or all if there are fewer.
    /// The `seed` decides which.
    pub fn new(
        header: &Header,
        settings: &Settings,
        instructions: u64,
        size: u64,
        seed: u64,
    ) -> Result<Self, Diagnostic> {
        settings.check(header)?;
        warm_up::check(settings.stored(), instructions)?;
        if instructions == 0 {
            return Err(Diagnostic::new("the trace has no instructions to time"));
        }
        let counted = instructions - settings.warm_up();
        let spacing = (counted / size.clamp(1, MOST_INSTRUCTIONS).div_ceil(SLICE)).max(SLICE);
        let mut starts = Starts { next_part: settings.warm_up(), spacing, random: Random::seed_from_u64(seed) };
        let start_value = |index: usize| RegisterId::new(index).map_or(0, |id| header.start_value(id) as i32);
        let slices = Slices {
            header: header.clone(),
            seen: 0,
            next_slice: starts.draw(),
            starts,
            registers: std::array::from_fn(start_value),
            fetches: Lines::new(ICACHE, settings, Address(0)),
            data: Lines::new(DCACHE, settings, Address(1 << 31)),
            kept: Vec::new(),
            is_slot_due: false,
        };
        Ok(Self { stepper: Stepper::new(header, Detail::Full), slices, settings: settings.without_warm_up() })
    }

    /// Goes through the next block of the trace.
    pub fn feed(&mut self, block: &Block) -> Result<(), TraceError> {
        self.stepper.walk(block, |step| self.slices.visit(step))
    }

    /// Joins the slices.
    pub fn finish(self) -> Result<Sample, InvalidProgram> {
        let Slices { header, kept, .. } = self.slices;
        let architecture = header.program().architecture().clone();
        // The last instruction needs a place to lead to, beyond any delay slot.
        let size = kept.last().map_or(0, |last| last.pc.index()) + 2;
        let program = Program::new(architecture.clone(), Text::new("the sample", ""), size)?;

        let mut recorder = Recorder::new(&program);
        let instructions = kept.len() as u32;
        for kept in kept {
            kept.record(&mut recorder);
            program.describe(kept.pc, [kept.instruction])?;
        }
        let mut block = Block::default();
        recorder.finish_block(instructions, &mut block);

        let detail = if header.is_lean() { Detail::Lean } else { Detail::Full };
        let header = Header::new(Arc::new(program), &State::of(architecture), detail).allowing_partial();
        Ok(Sample { header, block, settings: self.settings })
    }
}

impl Sample {
    /// How many instructions it has.
    pub fn instructions(&self) -> u64 {
        self.block.instructions().into()
    }

    /// The MIPS of `candidate` on it.
    pub fn mips(&self, candidate: &Candidate) -> Result<f64, TimingError> {
        let settings = candidate.under(&self.settings);
        let mut simulation = Simulation::new(&self.header, &settings, ()).map_err(TimingError::Unsupported)?;
        simulation.feed(&self.block)?;
        let (summary, ()) = simulation.finish()?;
        Ok(summary.mips().unwrap_or_default())
    }
}

/// Where the slices begin. The run is cut into equal parts, and each slice begins at a random place in its part.
/// Evenly spaced slices could fall into step with a loop, and all be of the same few lines.
#[derive(Debug)]
struct Starts {
    next_part: u64,
    /// The length of a part.
    spacing: u64,
    random: Random,
}

impl Starts {
    fn draw(&mut self) -> u64 {
        let part = self.next_part;
        self.next_part += self.spacing;
        let takes_all = self.spacing == SLICE;
        if takes_all { part } else { self.random.random_range(part..self.next_part) }
    }
}

/// Follows a whole run, and keeps slices of it.
#[derive(Debug)]
struct Slices {
    header: Header,
    /// How many instructions have gone by.
    seen: u64,
    /// How many go by before the slice that is under way, or else the next.
    next_slice: u64,
    starts: Starts,
    /// The low word of each, which is all that an adder takes.
    registers: [i32; RegisterId::COUNT],
    fetches: Lines,
    data: Lines,
    kept: Vec<Kept>,
    /// Whether the latest that was kept has a delay slot that runs. No slice may end there.
    is_slot_due: bool,
}

impl Slices {
    fn visit(&mut self, step: &Step<'_>) {
        let is_in_slice = self.seen >= self.next_slice && (self.kept.len() as u64) < MOST_INSTRUCTIONS;
        self.seen += 1;
        if self.seen == self.next_slice + SLICE {
            self.next_slice = self.starts.draw().max(self.seen);
        }

        let Some(instruction) = self.header.program().instruction(step.pc) else { return };
        self.fetches.access(instruction.address);
        if let Access::At(address) = step.access {
            self.data.access(address);
        }
        if is_in_slice || self.is_slot_due {
            self.keep(instruction.clone(), step);
        }
        for result in step.results {
            self.registers[result.register.index()] = result.value as i32;
        }
    }

    fn keep(&mut self, mut instruction: Instruction, step: &Step<'_>) {
        let pc = self.kept.last().map_or(Pc(0), Kept::next);
        instruction.address = self.fetches.stand_in();
        // The sample has no source, and a move takes the same time whether it moves or not.
        instruction.file = 0;
        instruction.macro_line = None;
        instruction.is_conditional = false;
        if instruction.flow == Flow::Indirect {
            instruction.flow = Flow::Jump;
        }
        if instruction.flow.is_transfer() {
            instruction.target = pc.plus(if instruction.delay_slot == DelaySlot::None { 1 } else { 2 });
        }
        if let Some(Addition { left, right, .. }) = &mut instruction.addition {
            for operand in [left, right] {
                if let Operand::Register(register) = *operand {
                    *operand = Operand::Constant(self.registers[register.index()]);
                }
            }
        }

        self.is_slot_due = match instruction.delay_slot {
            DelaySlot::None => false,
            DelaySlot::Always => true,
            DelaySlot::IfTaken => step.taken,
        };
        let architecture = self.header.program().architecture();
        let written = step.results.iter().filter_map(|result| architecture.definition(result.register));
        let result_words = written.map(|register| register.words).sum();
        let address = instruction.access.map(|_| self.data.stand_in());
        self.kept.push(Kept { pc, instruction, is_taken: step.taken, address, result_words });
    }
}

/// One instruction of a sample, and what it resolves.
#[derive(Debug)]
struct Kept {
    pc: Pc,
    instruction: Instruction,
    is_taken: bool,
    address: Option<Address>,
    /// A trace must have them, though nothing reads them any more.
    result_words: usize,
}

impl Kept {
    /// The position of the instruction that runs after it.
    fn next(&self) -> Pc {
        let annuls_slot = self.instruction.delay_slot == DelaySlot::IfTaken && !self.is_taken;
        self.pc.plus(if annuls_slot { 2 } else { 1 })
    }

    fn record(&self, recorder: &mut Recorder) {
        if self.instruction.flow == Flow::Branch {
            recorder.branch(self.is_taken);
        }
        if let Some(address) = self.address {
            recorder.address(self.pc, address);
        }
        for _ in 0..self.result_words {
            recorder.result(self.pc, 0);
        }
    }
}

/// A cache that sees the whole run, and gives addresses that hit and miss in the sample as they did there.
#[derive(Debug)]
struct Lines {
    cache: Cache,
    line_bytes: u32,
    has_just_missed: bool,
    /// The line that the sample used last.
    latest: Address,
}

impl Lines {
    fn new(keys: ShapeKeys, settings: &Settings, first: Address) -> Self {
        let line_bytes = keys.shape(settings.stored()).block_bytes() as u32;
        Self { cache: Cache::new(keys, settings.stored()), line_bytes, has_just_missed: false, latest: first }
    }

    fn access(&mut self, address: Address) {
        self.has_just_missed = !self.cache.access(address, Effect::KeepsClean).hit;
    }

    /// The address that stands for the latest access.
    fn stand_in(&mut self) -> Address {
        if self.has_just_missed {
            self.latest = Address(self.latest.0.wrapping_add(self.line_bytes));
        }
        self.latest
    }
}
