//! The pipelines that a [search](crate::search) can reach.
//!
//! A design becomes a `sketch`, which a `mutation` changes, and `building` makes a design of it again. That may break
//! the rules, and is then thrown away.

mod building;
mod classes;
mod mutation;
mod order;
mod sketch;

use std::any::Any;
use std::sync::Arc;

use rand::RngExt;

use self::sketch::Sketch;
use super::design::{Design, MOST_BLOCKS};
use super::rules;
use crate::declaration::space::{Cost, Parents, Random, Space};
use crate::settings::Structure;

pub(super) static SPACE: Space = Space { most_blocks: MOST_BLOCKS, smallest, cost, child };

/// The chance that a child has the later stages of its other parent.
const CROSSOVER: f64 = 0.15;
/// The chance that one more mutation follows. Many a gain needs two at once, such as a cut and a copy.
const ANOTHER_MUTATION: f64 = 0.45;

fn as_design(structure: &dyn Structure) -> Option<&Design> {
    (structure as &dyn Any).downcast_ref()
}

fn smallest() -> Option<Arc<dyn Structure>> {
    legal(Sketch::single_block().build())
}

fn cost(structure: &dyn Structure) -> Cost {
    let blocks = as_design(structure).map_or(&[][..], |design| &design.blocks);
    let hardware = blocks.iter().map(|block| if block.ops.is_empty() { block.slots } else { block.ops.len() });
    Cost { blocks: blocks.len(), hardware: hardware.sum() }
}

fn child(parents: Parents<'_>, bounds: Cost, random: &mut Random) -> Option<Arc<dyn Structure>> {
    let mut sketch = Sketch::of(as_design(parents.main)?);
    if random.random_bool(CROSSOVER) {
        mutation::cross(&mut sketch, &Sketch::of(as_design(parents.other)?), random);
    } else {
        mutation::mutate(&mut sketch, random);
    }
    while random.random_bool(ANOTHER_MUTATION) {
        mutation::mutate(&mut sketch, random);
    }
    // At the bound, a block that is added in one place must be taken from another.
    for _ in bounds.blocks..sketch.blocks() {
        mutation::shrink(&mut sketch, random);
    }

    let design = sketch.build();
    if !cost(&design).is_within(bounds) {
        return None;
    }
    legal(design)
}

fn legal(design: Design) -> Option<Arc<dyn Structure>> {
    if rules::check(&design).is_empty() { Some(Arc::new(design)) } else { None }
}

#[cfg(test)]
mod tests;
