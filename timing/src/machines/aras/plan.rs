//! What each kind of instruction does in each block, as steps that run without a pause.
//!
//! Micro-operations are joined into one step unless something can happen between them. The clocked twin is
//! just another way of joining them: all of a block's in one.

use super::adder::Propagate;
use super::config::Config;
use super::design::{Design, DesignBlock};
use super::micro_op::{MicroOp, MicroOps, Recipe};
use super::record::Record;
use crate::cause::Cause;
use crate::class::Class;

/// Its gates are tested and its caches looked up as it starts; it frees and flushes as it ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    pub(super) ops: MicroOps,
    /// The part of its delay that is the same for every instruction.
    fixed: u64,
    pub(super) id: StepId,
}

/// The number of a step among all those of a plan.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StepId(u16);

impl StepId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

/// The causes that the time of a step can have, in the order in which it spends that time.
pub(super) const WORK: [Cause; 5] = [Cause::Handshake, Cause::Fetch, Cause::Decode, Cause::Execution, Cause::Clock];

/// Where a step is, and what it spends its time on. Only the time of execution differs between instructions.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepMakeup {
    pub(super) block: usize,
    handshake: u64,
    fetch: u64,
    decode: u64,
    clock: u64,
}

impl StepMakeup {
    fn new(block: usize, step: &Step, config: &Config, period: Option<u64>) -> Self {
        let time_of = |ops: &[MicroOp]| ops.iter().filter(|&&op| step.ops.has(op)).map(|&op| config.fixed(op)).sum();
        let work = MicroOp::ALL.into_iter().filter(|&op| step.ops.has(op)).map(|op| worst_delay(op, config)).sum();
        Self {
            block,
            handshake: if period.is_some() { 0 } else { step.fixed - time_of(&MicroOp::ALL) },
            fetch: time_of(&[MicroOp::Pc, MicroOp::Itag, MicroOp::Idata]),
            decode: time_of(&[MicroOp::Dec1, MicroOp::Dec2]),
            clock: period.map_or(0, |period| period.saturating_sub(work)),
        }
    }

    /// The time of each cause of [`WORK`], when the step takes `duration` beyond its misses.
    #[inline]
    pub(super) fn times(&self, duration: u64) -> [u64; WORK.len()] {
        let Self { handshake, fetch, decode, clock, .. } = *self;
        [handshake, fetch, decode, duration - (handshake + fetch + decode + clock), clock]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// By block, then by recipe.
    steps: Vec<[Vec<Step>; Recipe::COUNT]>,
    /// By [`StepId`].
    pub(super) makeups: Vec<StepMakeup>,
    /// By recipe.
    ops: [MicroOps; Recipe::COUNT],
    /// The clock of the twin.
    pub(super) period: Option<u64>,
}

impl Plan {
    pub(super) fn new(design: &Design, config: &Config) -> Self {
        let ops = Recipe::all().map(Recipe::ops);
        let period = config.is_clocked.then(|| period(design, config));
        let mut steps: Vec<_> =
            design.blocks.iter().map(|block| ops.map(|needed| steps(block, needed, config))).collect();
        let mut makeups = Vec::new();
        for (block, by_recipe) in steps.iter_mut().enumerate() {
            for step in by_recipe.iter_mut().flatten() {
                step.id = StepId(makeups.len() as u16);
                makeups.push(StepMakeup::new(block, step, config, period));
            }
        }
        Self { steps, makeups, ops, period }
    }

    #[inline]
    pub(super) fn ops(&self, recipe: Recipe) -> MicroOps {
        self.ops[recipe.index()]
    }

    #[inline]
    pub(super) fn steps(&self, block: usize, recipe: Recipe) -> &[Step] {
        &self.steps[block][recipe.index()]
    }

    /// How long `record` takes over `step`, if the caches keep it waiting for `miss`.
    #[inline(always)]
    pub(super) fn duration(&self, step: &Step, record: &Record, miss: u64) -> u64 {
        let long = if step.ops.has(MicroOp::Long) { record.long } else { 0 };
        let addition = if step.ops.adds() { record.addition } else { 0 };
        match self.period {
            None => step.fixed + addition + long + miss,
            // The period allows for all but misses and long operations, which take whole periods more.
            Some(period) if miss + long == 0 => period,
            Some(period) => period * (1 + (miss + long).div_ceil(period)),
        }
    }
}

/// The steps in `block` of an instruction whose micro-operations are `needed`.
fn steps(block: &DesignBlock, needed: MicroOps, config: &Config) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut step = Step { fixed: config.handshake, ..Step::default() };
    for &op in block.ops.iter().filter(|&&op| needed.has(op)) {
        let must_begin_step = matches!(op, MicroOp::Itag | MicroOp::Read | MicroOp::Resolve | MicroOp::Mem);
        let must_end_step = [MicroOp::Resolve, MicroOp::Mem, MicroOp::Write].into_iter().any(|op| step.ops.has(op));
        if (must_begin_step || must_end_step) && !config.is_clocked {
            steps.push(std::mem::take(&mut step));
        }
        step.ops = step.ops.with(MicroOps::of(&[op]));
        step.fixed += config.fixed(op);
    }
    steps.push(step);
    // A handshake of zero is no step.
    steps.retain(|step| config.is_clocked || step.fixed > 0 || !step.ops.is_empty());
    steps
}

/// The latch, and the slowest block with the class that is slowest there.
fn period(design: &Design, config: &Config) -> u64 {
    let mut slowest = 0;
    for block in &design.blocks {
        for &class in &block.accepts {
            slowest = slowest.max(worst_time(block, class, config));
        }
    }
    config.latch + slowest
}

/// The time of `class` in `block` with hits, the slowest addition and no long operation.
fn worst_time(block: &DesignBlock, class: Class, config: &Config) -> u64 {
    block.ops.iter().filter(|&&op| MicroOps::for_class(class).has(op)).map(|&op| worst_delay(op, config)).sum()
}

fn worst_delay(op: MicroOp, config: &Config) -> u64 {
    match op {
        MicroOp::Add | MicroOp::Target => config.adder.delay(Propagate::WORST),
        _ => config.fixed(op),
    }
}
