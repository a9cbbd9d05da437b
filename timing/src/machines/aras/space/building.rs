//! From a sketch to the design that it stands for.

use super::classes::Classes;
use super::sketch::{Sketch, unfinished};
use crate::class::Class;
use crate::machines::aras::design::{Design, DesignBlock};
use crate::machines::aras::micro_op::{MicroOp, MicroOps};

/// A block is named for the first of these that it has work of.
const ROLES: [(&str, &[MicroOp]); 8] = [
    ("IF", &[MicroOp::Itag, MicroOp::Idata]),
    ("ID", &[MicroOp::Dec1, MicroOp::Dec2]),
    ("EX", &[MicroOp::Logic, MicroOp::Add, MicroOp::Long]),
    ("MEM", &[MicroOp::Mem]),
    ("BR", &[MicroOp::Target, MicroOp::Resolve]),
    ("OF", &[MicroOp::Read]),
    ("WB", &[MicroOp::Write]),
    ("PC", &[MicroOp::Pc]),
];
const BUFFER: &str = "BUF";

impl Sketch {
    /// Its design, which may break the rules.
    pub(super) fn build(&self) -> Design {
        let mut blocks = Vec::new();
        for (number, stage) in self.stages.iter().enumerate() {
            let before = self.before(number);
            let next_stage = blocks.len() + stage.blocks.len();
            let next_size = self.stages.get(number + 1).map_or(0, |next| next.blocks.len());
            for (position, block) in stage.blocks.iter().enumerate() {
                let ops = stage.work(block.accepts, &before);
                let letter = if stage.blocks.len() > 1 { letter(position) } else { String::new() };
                blocks.push(DesignBlock {
                    name: format!("{}{}{letter}", role(ops), number + 1),
                    stage: number,
                    ops: block.order.arrange(ops),
                    accepts: filter(block.accepts, unfinished(&before), ops).iter().collect(),
                    links: (next_stage..next_stage + next_size).collect(),
                    slots: if ops.is_empty() { block.slots } else { 1 },
                });
            }
        }
        Design { name: "a pipeline that the search found".to_owned(), blocks }
    }
}

/// A block that takes all the `arriving` classes needs no filter, unless the rules would have another repeat its `ops`.
fn filter(accepts: Classes, arriving: Classes, ops: MicroOps) -> Classes {
    let would_repeat = |class: Class| !MicroOps::for_class(class).within(ops).is_empty();
    let needs_filter = accepts != arriving || Classes::ALL.without(arriving).iter().any(would_repeat);
    if needs_filter { accepts } else { Classes::ALL }
}

fn role(ops: MicroOps) -> &'static str {
    ROLES.iter().find(|(_, own)| own.iter().any(|&op| ops.has(op))).map_or(BUFFER, |&(name, _)| name)
}

/// What tells parallel blocks apart.
fn letter(position: usize) -> String {
    ('a'..='z').nth(position).map_or_else(|| format!(".{}", position + 1), String::from)
}
