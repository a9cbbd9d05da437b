//! Random changes to a pipeline.

use rand::RngExt;

use super::classes::Classes;
use super::order::{Order, onward_from, up_to};
use super::sketch::{Block, Sketch, Stage};
use crate::class::Class;
use crate::declaration::space::Random;
use crate::machines::aras::micro_op::{MicroOp, MicroOps};

/// No mutation makes a larger buffer.
const MOST_SLOTS: usize = 8;

/// The block that a mutation is made at.
#[derive(Clone, Copy, Debug)]
struct Place {
    stage: usize,
    block: usize,
}

type Mutation = fn(&mut Sketch, Place, &mut Random);

/// One that is listed twice is drawn twice as often.
const MUTATIONS: &[Mutation] = &[
    split_stage,
    split_stage,
    join_stages,
    bring_forward,
    bring_forward,
    put_off,
    put_off,
    copy_block,
    divide_block,
    add_specialist,
    remove_block,
    change_filter,
    change_filter,
    swap_blocks,
    reorder,
    add_buffer,
    resize_buffer,
];

/// Makes one change.
pub(super) fn mutate(sketch: &mut Sketch, random: &mut Random) {
    apply(one_of(MUTATIONS, random), sketch, random);
}

/// Takes a block away, if there are several.
pub(super) fn shrink(sketch: &mut Sketch, random: &mut Random) {
    apply(remove_block, sketch, random);
}

/// Keeps the first stages of `sketch`, and goes on with those of `other` that come further.
pub(super) fn cross(sketch: &mut Sketch, other: &Sketch, random: &mut Random) {
    let kept = random.random_range(1..=sketch.stages.len());
    let done = sketch.before(kept);
    let comes_no_further = |stage: &&Stage| stage.work(Classes::ALL, &done).is_empty();
    sketch.stages.truncate(kept);
    sketch.stages.extend(other.stages.iter().skip_while(comes_no_further).cloned());
    sketch.mend();
}

fn apply(mutation: Mutation, sketch: &mut Sketch, random: &mut Random) {
    let stage = random.random_range(0..sketch.stages.len());
    let block = random.random_range(0..sketch.stages[stage].blocks.len());
    mutation(sketch, Place { stage, block }, random);
    sketch.mend();
}

/// One of `choices`, of which there is at least one.
fn one_of<T: Copy>(choices: &[T], random: &mut Random) -> T {
    choices[random.random_range(0..choices.len())]
}

fn coin(random: &mut Random) -> bool {
    random.random()
}

/// One class, those that need some micro-operation, or any at all.
fn some_classes(random: &mut Random) -> Classes {
    match random.random_range(0..3) {
        0 => Classes::only(one_of(&Class::ALL, random)),
        1 => {
            let op = one_of(&[MicroOp::Resolve, MicroOp::Add, MicroOp::Mem, MicroOp::Write], random);
            Classes::that(|class| MicroOps::for_class(class).has(op))
        }
        _ => Classes::that(|_| coin(random)),
    }
}

impl Sketch {
    fn block(&mut self, place: Place) -> &mut Block {
        &mut self.stages[place.stage].blocks[place.block]
    }

    /// One of the micro-operations of the block at `place`, unless that is a buffer.
    fn some_op(&self, place: Place, random: &mut Random) -> Option<MicroOp> {
        let stage = &self.stages[place.stage];
        let ops = Order::USUAL.arrange(stage.work(stage.blocks[place.block].accepts, &self.before(place.stage)));
        if ops.is_empty() { None } else { Some(one_of(&ops, random)) }
    }

    /// The classes for which a micro-operation moves: all, or only those of the block at `place`.
    fn moving_classes(&mut self, place: Place, random: &mut Random) -> Classes {
        if coin(random) { Classes::ALL } else { self.block(place).accepts }
    }
}

/// Cuts a stage in two, before or after one of its micro-operations. Either half may do without its parallel blocks.
fn split_stage(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let Some(op) = sketch.some_op(place, random) else { return };
    let mut first_half = sketch.stages[place.stage].clone();
    let kept = if coin(random) { up_to(op) } else { MicroOps::of(&MicroOp::ALL).without(onward_from(op)) };
    first_half.done = first_half.done.map(|done| done.within(kept));
    sketch.stages.insert(place.stage, first_half);
    for half in &mut sketch.stages[place.stage..=place.stage + 1] {
        if coin(random) {
            half.blocks.truncate(1);
        }
    }
}

/// Makes one stage of this and a neighbour, with the neighbour's blocks.
fn join_stages(sketch: &mut Sketch, place: Place, random: &mut Random) {
    if sketch.stages.len() == 1 {
        return;
    }
    let removed = sketch.stages.remove(place.stage);
    // Work that no earlier stage takes falls to the next.
    if place.stage > 0 && coin(random) {
        sketch.stages[place.stage - 1].done = removed.done;
    }
}

/// Moves a micro-operation into the previous stage, with all that must come before it.
fn bring_forward(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let (Some(op), Some(previous)) = (sketch.some_op(place, random), place.stage.checked_sub(1)) else { return };
    for class in sketch.moving_classes(place, random).iter() {
        let done = &mut sketch.stages[previous].done[class as usize];
        *done = done.with(up_to(op));
    }
}

/// Moves a micro-operation into the next stage, with all that must come after it.
fn put_off(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let Some(op) = sketch.some_op(place, random) else { return };
    for class in sketch.moving_classes(place, random).iter() {
        let done = &mut sketch.stages[place.stage].done[class as usize];
        *done = done.without(onward_from(op));
    }
}

fn copy_block(sketch: &mut Sketch, place: Place, _: &mut Random) {
    let copy = *sketch.block(place);
    sketch.stages[place.stage].blocks.insert(place.block, copy);
}

/// Makes two blocks of one, which share its classes out.
fn divide_block(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let whole = *sketch.block(place);
    let part = Block { accepts: whole.accepts.within(some_classes(random)), ..whole };
    sketch.block(place).accepts = whole.accepts.without(part.accepts);
    sketch.stages[place.stage].blocks.insert(place.block, part);
}

/// Adds a block for some of the classes, which the others still take too.
fn add_specialist(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let specialist = Block { accepts: some_classes(random), ..Block::PLAIN };
    sketch.stages[place.stage].blocks.insert(place.block, specialist);
}

fn remove_block(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let blocks = &mut sketch.stages[place.stage].blocks;
    if blocks.len() > 1 {
        blocks.remove(place.block);
    } else {
        join_stages(sketch, place, random);
    }
}

/// Lets a block take more classes, or leaves some of them to its neighbours.
fn change_filter(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let classes = some_classes(random);
    let accepts = sketch.block(place).accepts;
    if coin(random) {
        sketch.block(place).accepts = accepts.with(classes);
        return;
    }
    let blocks = &mut sketch.stages[place.stage].blocks;
    let neighbour = random.random_range(0..blocks.len());
    blocks[place.block].accepts = accepts.without(classes);
    blocks[neighbour].accepts = blocks[neighbour].accepts.with(accepts.within(classes));
}

/// Changes which block of a stage is tried first.
fn swap_blocks(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let blocks = &mut sketch.stages[place.stage].blocks;
    let other = random.random_range(0..blocks.len());
    blocks.swap(place.block, other);
}

/// Changes the order of the micro-operations in a block, or in all of its stage.
fn reorder(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let order = Order { fetch: one_of(&Order::FETCHES, random), branch: one_of(&Order::BRANCHES, random) };
    sketch.block(place).order = order;
    if coin(random) {
        for block in &mut sketch.stages[place.stage].blocks {
            block.order = order;
        }
    }
}

/// Puts a buffer before a stage.
fn add_buffer(sketch: &mut Sketch, place: Place, random: &mut Random) {
    let buffer = Block { slots: one_of(&[1, 2, 2, 3, 4], random), ..Block::PLAIN };
    sketch.stages.insert(place.stage, Stage { done: sketch.before(place.stage), blocks: vec![buffer] });
}

fn resize_buffer(sketch: &mut Sketch, place: Place, random: &mut Random) {
    sketch.block(place).slots = random.random_range(1..=MOST_SLOTS);
}
