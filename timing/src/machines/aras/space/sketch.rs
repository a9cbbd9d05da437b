//! A pipeline in a form that is easy to change.
//!
//! Every block is linked to all of the next stage, so each class does the same work in a stage whichever block it
//! takes. A sketch therefore says how far each class has come after each stage, and which classes each block accepts.
//! A block's micro-operations follow from that, and it never has one that nothing needs.

use super::classes::Classes;
use super::order::Order;
use crate::class::Class;
use crate::machines::aras::design::{Design, DesignBlock};
use crate::machines::aras::micro_op::{MicroOp, MicroOps};

/// The micro-operations that each class has done, by class.
pub(super) type Progress = [MicroOps; Class::ALL.len()];

/// It has at least one stage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sketch {
    pub(super) stages: Vec<Stage>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stage {
    /// By the end of this stage.
    pub(super) done: Progress,
    /// At least one, in the order in which they are tried.
    pub(super) blocks: Vec<Block>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Block {
    pub(super) accepts: Classes,
    pub(super) order: Order,
    /// It is a buffer of this size whenever its classes have nothing to do in its stage.
    pub(super) slots: usize,
}

impl Block {
    pub(super) const PLAIN: Self = Self { accepts: Classes::ALL, order: Order::USUAL, slots: 1 };

    fn of(block: &DesignBlock) -> Self {
        let accepts = Classes::that(|class| block.accepts.contains(&class));
        Self { accepts, order: Order::of(&block.ops), slots: block.slots }
    }
}

impl Stage {
    /// What `classes` do in it, if they come with `before` done.
    pub(super) fn work(&self, classes: Classes, before: &Progress) -> MicroOps {
        let of_class = |class: Class| self.done[class as usize].without(before[class as usize]);
        classes.iter().map(of_class).fold(MicroOps::default(), MicroOps::with)
    }

    /// Makes its blocks accept the classes that come to it, and no others.
    fn settle_classes(&mut self, before: &Progress) {
        let arriving = unfinished(before);
        let is_decoded = before[Class::Halt as usize].has(MicroOp::Dec2);
        for block in &mut self.blocks {
            block.accepts = if is_decoded { block.accepts.within(arriving) } else { arriving };
        }
        for class in arriving.iter() {
            if self.blocks.iter().any(|block| block.accepts.has(class)) {
                continue;
            }
            let needed = self.work(Classes::only(class), before);
            let lacks = |&index: &usize| needed.without(self.work(self.blocks[index].accepts, before)).count();
            if let Some(index) = (0..self.blocks.len()).min_by_key(lacks) {
                self.blocks[index].accepts = self.blocks[index].accepts.with(Classes::only(class));
            }
        }
        self.blocks.retain(|block| !block.accepts.is_empty());
    }
}

/// The classes that still have work after `done`. The others have retired.
pub(super) fn unfinished(done: &Progress) -> Classes {
    Classes::that(|class| done[class as usize] != MicroOps::for_class(class))
}

impl Sketch {
    pub(super) fn single_block() -> Self {
        Self { stages: vec![Stage { done: Class::ALL.map(MicroOps::for_class), blocks: vec![Block::PLAIN] }] }
    }

    /// `design`, without any links of its own.
    pub(super) fn of(design: &Design) -> Self {
        let mut stages = Vec::new();
        let mut done = Progress::default();
        for blocks in design.blocks.chunk_by(|one, next| one.stage == next.stage) {
            for class in Class::ALL {
                if let Some(block) = blocks.iter().find(|block| block.accepts.contains(&class)) {
                    done[class as usize] = done[class as usize].with(MicroOps::of(&block.ops));
                }
            }
            stages.push(Stage { done, blocks: blocks.iter().map(Block::of).collect() });
        }
        let mut sketch = Self { stages };
        sketch.mend();
        sketch
    }

    pub(super) fn blocks(&self) -> usize {
        self.stages.iter().map(|stage| stage.blocks.len()).sum()
    }

    /// What is done before `stage`.
    pub(super) fn before(&self, stage: usize) -> Progress {
        stage.checked_sub(1).map_or(Progress::default(), |previous| self.stages[previous].done)
    }

    /// After a change, sees that each class finishes, that it has a block in each stage until then, and that no block
    /// or stage is left with nothing coming to it.
    pub(super) fn mend(&mut self) {
        if let Some(last) = self.stages.last_mut() {
            last.done = Class::ALL.map(MicroOps::for_class);
        }
        let mut before = Progress::default();
        for stage in &mut self.stages {
            for class in Class::ALL {
                let done = stage.done[class as usize].with(before[class as usize]);
                stage.done[class as usize] = done.within(MicroOps::for_class(class));
            }
            stage.settle_classes(&before);
            before = stage.done;
        }
        self.stages.retain(|stage| !stage.blocks.is_empty());
    }
}
