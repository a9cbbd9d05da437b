//! What a search needs to know of a machine whose pipeline the user designs.

use std::sync::Arc;

use crate::settings::Structure;

/// It gives the same numbers from the same seed on every host.
pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

/// The pipelines that a machine can have, and the ways from one to another.
#[derive(Debug)]
pub(crate) struct Space {
    /// The most blocks that a pipeline's file may have.
    pub(crate) most_blocks: usize,
    /// The pipeline that has the fewest blocks, and also the least hardware.
    pub(crate) smallest: fn() -> Option<Arc<dyn Structure>>,
    pub(crate) cost: fn(&dyn Structure) -> Cost,
    pub(crate) child: Child,
}

/// Changes a parent at random. It gives nothing if the outcome is not legal, or costs more than the bounds allow.
type Child = fn(Parents<'_>, bounds: Cost, &mut Random) -> Option<Arc<dyn Structure>>;

/// What a new pipeline is made from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parents<'a> {
    pub(crate) main: &'a dyn Structure,
    /// It may give the child some of its stages.
    pub(crate) other: &'a dyn Structure,
}

/// What a pipeline costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    /// How many blocks it has, buffers included.
    pub blocks: usize,
    /// The number of micro-operations and buffer slots in all its blocks.
    pub hardware: usize,
}

impl Cost {
    /// Whether it is no more than `bounds`, in blocks and in hardware.
    pub fn is_within(self, bounds: Self) -> bool {
        self.blocks <= bounds.blocks && self.hardware <= bounds.hardware
    }
}
