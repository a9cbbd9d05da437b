//! What each kind of instruction does in each block, as steps that run without a pause.
//!
//! Micro-operations are joined into one step unless something can happen between them. The clocked twin is
//! just another way of joining them: all of a block's in one.

use super::adder::Propagate;
use super::config::Config;
use super::design::Design;
use super::record::Record;
use super::work::{Class, MicroOp, MicroOps};

/// A class, and whether the instruction has a destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape(u8);

impl Shape {
    const COUNT: usize = 2 * Class::ALL.len();
    pub(super) const GHOST: Self = Self::new(Class::Logic, false);

    pub(super) const fn new(class: Class, has_destination: bool) -> Self {
        Self(2 * class as u8 + has_destination as u8)
    }

    #[inline]
    pub(super) fn class(self) -> Class {
        Class::ALL[usize::from(self.0 / 2) % Class::ALL.len()]
    }

    fn needs(self) -> MicroOps {
        self.class().needs(self.0 % 2 == 1)
    }
}

/// Its gates are tested and its caches looked up as it starts; it frees and flushes as it ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    pub(super) ops: MicroOps,
    fixed: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// By block, then by shape.
    steps: Vec<[Vec<Step>; Shape::COUNT]>,
    needs: [MicroOps; Shape::COUNT],
    /// The clock of the twin.
    pub(super) period: Option<u64>,
}

impl Plan {
    pub(super) fn new(design: &Design, config: &Config) -> Self {
        let needs = std::array::from_fn(|shape| Shape(shape as u8).needs());
        let steps = design.blocks.iter().map(|block| needs.map(|needs| steps(&block.ops, needs, config))).collect();
        Self { steps, needs, period: config.is_clocked.then(|| period(design, config)) }
    }

    #[inline]
    pub(super) fn needs(&self, shape: Shape) -> MicroOps {
        self.needs[usize::from(shape.0) % Shape::COUNT]
    }

    #[inline]
    pub(super) fn steps(&self, block: usize, shape: Shape) -> &[Step] {
        &self.steps[block][usize::from(shape.0) % Shape::COUNT]
    }

    /// How long `record` takes over `step`, if the caches keep it waiting for `miss`.
    #[inline(always)]
    pub(super) fn duration(&self, step: &Step, record: &Record, miss: u64) -> u64 {
        let long = if step.ops.has(MicroOp::Long) { record.long } else { 0 };
        let addition = if step.ops.has(MicroOp::Add) || step.ops.has(MicroOp::Target) { record.addition } else { 0 };
        match self.period {
            None => step.fixed + addition + long + miss,
            Some(period) if miss + long == 0 => period,
            Some(period) => period * (1 + (miss + long).div_ceil(period)),
        }
    }
}

fn steps(ops: &[MicroOp], needs: MicroOps, config: &Config) -> Vec<Step> {
    use MicroOp::{Itag, Mem, Read, Resolve, Write};
    let mut steps = vec![Step { fixed: config.handshake, ..Step::default() }];
    for &op in ops.iter().filter(|&&op| needs.has(op)) {
        let mut step = steps.pop().unwrap_or_default();
        let must_begin_step = matches!(op, Itag | Read | Resolve | Mem);
        let must_end_step = [Resolve, Mem, Write].into_iter().any(|op| step.ops.has(op));
        if (must_begin_step || must_end_step) && !config.is_clocked {
            steps.push(std::mem::take(&mut step));
        }
        steps.push(Step { ops: step.ops.with(MicroOps::of(&[op])), fixed: step.fixed + config.fixed(op) });
    }
    // A handshake of zero is no step.
    steps.retain(|step| config.is_clocked || step.fixed > 0 || !step.ops.is_empty());
    steps
}

/// The latch and the slowest block, with hits, the slowest addition and no long operation.
fn period(design: &Design, config: &Config) -> u64 {
    let delay = |&op: &MicroOp| match op {
        MicroOp::Add | MicroOp::Target => config.adder.delay(Propagate::WORST),
        _ => config.fixed(op),
    };
    let sums = design.blocks.iter().flat_map(|block| {
        block
            .accepts
            .iter()
            .map(move |class| block.ops.iter().filter(|&&op| class.needs(true).has(op)).map(delay).sum())
    });
    config.latch + sums.max().unwrap_or(0)
}
