//! The design rules that can be checked before a pipeline runs.

use rustc_hash::FxHashSet;

use super::design::Design;
use super::micro_op::{MicroOp, MicroOps};
use crate::class::Class;

/// A broken rule, and the block at which it shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Breach {
    pub(super) block: usize,
    pub(super) message: String,
}

pub(super) fn check(design: &Design) -> Vec<Breach> {
    let mut breaches = early_refusals(design);
    if breaches.is_empty() {
        breaches = wrong_sequences(design);
    }
    breaches.extend(early_changes(design));
    breaches
}

/// One instruction of `class`, in a sentence.
fn example(class: Class) -> String {
    match class {
        Class::Add => "an add".to_owned(),
        Class::Logic | Class::Long => format!("a {} instruction", class.name()),
        Class::Load | Class::Store | Class::Branch | Class::Jump | Class::Halt => format!("a {}", class.name()),
    }
}

/// No block can choose by class until the instruction has been decoded.
fn early_refusals(design: &Design) -> Vec<Breach> {
    let decoded = design.last_stage_with(&[MicroOp::Dec2]).unwrap_or(0);
    let mut breaches = Vec::new();
    for (index, block) in design.blocks.iter().enumerate().filter(|(_, block)| block.stage <= decoded) {
        if let Some(refused) = Class::ALL.into_iter().find(|class| !block.accepts.contains(class)) {
            let message = format!(
                "sequence rule: {} refuses {}, but a class is known only after the last dec2",
                block.name,
                example(refused)
            );
            breaches.push(Breach { block: index, message });
        }
    }
    breaches
}

/// On every path that it can take, an instruction must do each of its micro-operations once, in a possible order.
fn wrong_sequences(design: &Design) -> Vec<Breach> {
    let mut breaches: Vec<Breach> = Vec::new();
    for class in Class::ALL {
        let mut search = Search { design, class, path: Vec::new(), seen: FxHashSet::default() };
        let found = design.stage(0).find_map(|block| search.enter(block, MicroOps::default()).err());
        // One slip usually breaks several classes at the same block.
        if let Some(found) = found.filter(|found| breaches.iter().all(|breach| breach.block != found.block)) {
            breaches.push(found);
        }
    }
    breaches
}

/// An instruction on the wrong path must not change anything.
fn early_changes(design: &Design) -> Vec<Breach> {
    let front = design.front();
    let mut breaches = Vec::new();
    for (index, block) in design.blocks.iter().enumerate() {
        let Some(&op) = block.ops.iter().find(|op| matches!(op, MicroOp::Mem | MicroOp::Write)) else { continue };
        let place = if block.stage < front {
            "before the last stage that reads or resolves"
        } else if block.stage == front && design.stage(front).len() > 1 {
            "beside another block, in the last stage that reads or resolves"
        } else {
            continue;
        };
        let class = block.accepts.iter().find(|&&class| MicroOps::for_class(class).has(op));
        let who = class.map_or("an instruction".to_owned(), |&class| example(class));
        let message = format!("control rule: {who} would {} in {}, {place}", op.name(), block.name);
        breaches.push(Breach { block: index, message });
    }
    breaches
}

/// A walk along every path that one class can take.
struct Search<'a> {
    design: &'a Design,
    class: Class,
    path: Vec<usize>,
    /// Paths are far too many to list, but what lies ahead depends only on the block and on what is done.
    seen: FxHashSet<(usize, MicroOps)>,
}

impl Search<'_> {
    /// Follows every path from the block at `index`, for an instruction that has `done` these.
    fn enter(&mut self, index: usize, done: MicroOps) -> Result<(), Breach> {
        if !self.seen.insert((index, done)) {
            return Ok(());
        }
        self.path.push(index);
        let done = self.work(index, done)?;

        let blocks = &self.design.blocks;
        let mut onward = blocks[index].links.clone();
        onward.retain(|&link| blocks[link].accepts.contains(&self.class));
        let left = MicroOps::for_class(self.class).without(done);
        if onward.is_empty()
            && let Some(missing) = MicroOp::ALL.into_iter().find(|&op| left.has(op))
        {
            return Err(self.breach(index, &format!("reach a dead end without {}", missing.name())));
        }
        for link in onward {
            self.enter(link, done)?;
        }
        self.path.pop();
        Ok(())
    }

    /// What is `done` after the block at `index`.
    fn work(&self, index: usize, mut done: MicroOps) -> Result<MicroOps, Breach> {
        let needed = MicroOps::for_class(self.class);
        for &op in self.design.blocks[index].ops.iter().filter(|&&op| needed.has(op)) {
            if done.has(op) {
                return Err(self.breach(index, &format!("{} twice", op.name())));
            }
            if let Some(missed) = op.predecessors().iter().find(|&&earlier| needed.without(done).has(earlier)) {
                return Err(self.breach(index, &format!("{} before {}", op.name(), missed.name())));
            }
            done = done.with(MicroOps::of(&[op]));
        }
        Ok(done)
    }

    fn breach(&self, block: usize, deed: &str) -> Breach {
        let path: Vec<&str> = self.path.iter().map(|&block| self.design.blocks[block].name.as_str()).collect();
        let message = format!("sequence rule: {} would {deed}, on {}", example(self.class), path.join(" -> "));
        Breach { block, message }
    }
}
