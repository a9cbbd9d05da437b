//! The design rules that can be checked before a pipeline runs.

use rustc_hash::FxHashSet;

use super::design::Design;
use super::work::{Class, MicroOp, MicroOps};

/// A broken rule, and the block at which it shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Breach {
    pub(super) block: usize,
    pub(super) message: String,
}

pub(super) fn check(design: &Design) -> Vec<Breach> {
    let mut breaches = filters(design);
    if breaches.is_empty() {
        for class in Class::ALL {
            let mut search =
                Search { design, class, needs: class.needs(true), path: Vec::new(), seen: FxHashSet::default() };
            // One slip usually breaks several classes at the same block.
            let found = design.stage(0).find_map(|block| search.enter(block, MicroOps::default()).err());
            breaches.extend(found.filter(|found| breaches.iter().all(|breach| breach.block != found.block)));
        }
    }
    breaches.extend(control(design));
    breaches
}

fn filters(design: &Design) -> Vec<Breach> {
    let decoded = design.last_stage_with(&[MicroOp::Dec2]).unwrap_or(0);
    let early = design.blocks.iter().enumerate().filter(|(_, block)| block.stage <= decoded);
    let breaches = early.filter_map(|(index, block)| {
        let refused = Class::ALL.into_iter().find(|class| !block.accepts.contains(class))?.example();
        let message =
            format!("sequence rule: {} refuses {refused}, but a class is known only after the last dec2", block.name);
        Some(Breach { block: index, message })
    });
    breaches.collect()
}

/// An instruction on the wrong path must not change anything.
fn control(design: &Design) -> Vec<Breach> {
    let front = design.front();
    let breaches = design.blocks.iter().enumerate().filter_map(|(index, block)| {
        let op = block.ops.iter().find(|op| matches!(op, MicroOp::Mem | MicroOp::Write))?;
        let place = match block.stage {
            stage if stage < front => "before the last stage that reads or resolves",
            stage if stage == front && design.stage(front).len() > 1 => {
                "beside another block, in the last stage that reads or resolves"
            }
            _ => return None,
        };
        let class = block.accepts.iter().find(|class| class.needs(true).has(*op));
        let who = class.map_or("an instruction".to_owned(), |class| class.example());
        Some(Breach {
            block: index,
            message: format!("control rule: {who} would {} in {}, {place}", op.name(), block.name),
        })
    });
    breaches.collect()
}

/// A walk along every path that one class can take.
struct Search<'a> {
    design: &'a Design,
    class: Class,
    needs: MicroOps,
    path: Vec<usize>,
    /// Paths are far too many to list, but what lies ahead depends only on the block and on what is done.
    seen: FxHashSet<(usize, MicroOps)>,
}

impl Search<'_> {
    fn enter(&mut self, index: usize, mut done: MicroOps) -> Result<(), Breach> {
        if !self.seen.insert((index, done)) {
            return Ok(());
        }
        self.path.push(index);
        let (block, needs, class) = (&self.design.blocks[index], self.needs, self.class);
        for &op in block.ops.iter().filter(|&&op| needs.has(op)) {
            if done.has(op) {
                return Err(self.breach(index, &format!("{} twice", op.name())));
            }
            if let Some(missed) = op.predecessors().iter().find(|&&earlier| needs.without(done).has(earlier)) {
                return Err(self.breach(index, &format!("{} before {}", op.name(), missed.name())));
            }
            done = done.with(MicroOps::of(&[op]));
        }
        let blocks = &self.design.blocks;
        let mut onward = block.links.iter().filter(|&&link| blocks[link].accepts.contains(&class)).peekable();
        if let Some(missing) = MicroOp::ALL.into_iter().find(|&op| needs.without(done).has(op))
            && onward.peek().is_none()
        {
            return Err(self.breach(index, &format!("reach a dead end without {}", missing.name())));
        }
        onward.try_for_each(|&link| self.enter(link, done))?;
        self.path.pop();
        Ok(())
    }

    fn breach(&self, block: usize, deed: &str) -> Breach {
        let path: Vec<&str> = self.path.iter().map(|&block| self.design.blocks[block].name.as_str()).collect();
        Breach {
            block,
            message: format!("sequence rule: {} would {deed}, on {}", self.class.example(), path.join(" -> ")),
        }
    }
}
