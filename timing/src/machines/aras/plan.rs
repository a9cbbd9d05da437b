//! What each kind of instruction does in each block, as steps that run without a pause.
//!
//! Micro-operations are joined into one step unless something can happen between them. The clocked twin is
//! just another way of joining them: all of a block's in one.

use super::adder::Propagate;
use super::config::Config;
use super::design::{Design, DesignBlock};
use super::micro_op::{MicroOp, MicroOps, Recipe};
use super::record::RecordRef;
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

impl Step {
    /// Whether it has a gate, or looks up a cache.
    pub(super) fn may_wait(&self) -> bool {
        self.ops.has_any(&[MicroOp::Itag, MicroOp::Read, MicroOp::Resolve, MicroOp::Mem])
    }

    /// Whether its end can open a gate.
    fn is_awaited(&self) -> bool {
        self.ops.has_any(&[MicroOp::Resolve, MicroOp::Mem, MicroOp::Write])
    }
}

/// The number of a step among all those of a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct StepId(u16);

impl StepId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

/// The causes that the time of a step can have, in the order in which it spends that time.
pub(super) const WORK: [Cause; 5] = [Cause::Handshake, Cause::Fetch, Cause::Decode, Cause::Execution, Cause::Clock];

/// Where a step is, and what it and the later ones there spend their time on. Only the time of execution differs
/// between instructions.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepMakeup {
    pub(super) block: usize,
    /// How long after its start the handshake ends, and fetching, and decoding.
    ends: [u64; 3],
    clock: u64,
}

impl StepMakeup {
    fn new(block: usize, step: &Step, config: &Config, period: Option<u64>) -> Self {
        let time_of =
            |ops: &[MicroOp]| -> u64 { ops.iter().filter(|&&op| step.ops.has(op)).map(|&op| config.fixed(op)).sum() };
        let work = MicroOp::ALL.into_iter().filter(|&op| step.ops.has(op)).map(|op| worst_delay(op, config)).sum();
        let handshake = if period.is_some() { 0 } else { step.fixed - time_of(&MicroOp::ALL) };
        let fetch = handshake + time_of(&[MicroOp::Pc, MicroOp::Itag, MicroOp::Idata]);
        let decode = fetch + time_of(&[MicroOp::Dec1, MicroOp::Dec2]);
        Self { block, ends: [handshake, fetch, decode], clock: period.map_or(0, |period| period.saturating_sub(work)) }
    }

    /// The time of each cause of [`WORK`] in the first so many picoseconds, `until`, of a `duration` beyond any misses.
    #[inline(always)]
    pub(super) fn times(&self, until: u64, duration: u64) -> [u64; WORK.len()] {
        let [handshake, fetch, decode] = self.ends.map(|end| end.min(until));
        let execution = (duration - self.clock).min(until);
        [handshake, fetch - handshake, decode - fetch, execution - decode, until - execution]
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
            for steps in by_recipe {
                let mut onward = Step::default();
                for step in steps.iter_mut().rev() {
                    onward = Step { ops: onward.ops.with(step.ops), fixed: onward.fixed + step.fixed, ..onward };
                    step.id = StepId(makeups.len() as u16);
                    makeups.push(StepMakeup::new(block, &onward, config, period));
                }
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

    /// What `record` takes in all beyond the time that is the same for any instruction: that of its addition or its `long`.
    #[inline(always)]
    pub(super) fn own_time(&self, record: &RecordRef<'_>) -> u64 {
        match self.period {
            None => record.addition + record.needs.long,
            Some(_) if record.needs.long == 0 => 0,
            Some(period) => record.needs.long.next_multiple_of(period),
        }
    }

    /// How long `record` takes over `step`, if the caches keep it waiting for `miss`.
    #[inline(always)]
    pub(super) fn duration(&self, step: &Step, record: &RecordRef<'_>, miss: u64) -> u64 {
        let long = if step.ops.has(MicroOp::Long) { record.needs.long } else { 0 };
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
        let alone = Step { ops: MicroOps::of(&[op]), ..Step::default() };
        if (alone.may_wait() || step.is_awaited()) && !config.is_clocked {
            steps.push(std::mem::take(&mut step));
        }
        step.ops = step.ops.with(alone.ops);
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
