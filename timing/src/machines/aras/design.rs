//! A pipeline as its designer describes it.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use super::micro_op::MicroOp;
use crate::class::Class;
use crate::settings::{Structure, Values};

pub(super) const MOST_BLOCKS: usize = 256;
pub(super) const MOST_SLOTS: u64 = 256;

const EXPLANATION: &str = "
# Each block has a `name` and its `ops` in order, or for a buffer `slots`. It may limit the classes
# that it `accepts`, and its `links` to the next stage. Blocks of one stage work in parallel.
";

/// A pipeline that keeps the design rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Design {
    pub(super) name: String,
    /// Stage by stage.
    pub(super) blocks: Vec<DesignBlock>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct DesignBlock {
    pub(super) name: String,
    pub(super) stage: usize,
    /// None, for a buffer.
    pub(super) ops: Vec<MicroOp>,
    pub(super) accepts: Vec<Class>,
    /// Blocks of the next stage, in the order in which they are tried.
    pub(super) links: Vec<usize>,
    /// How many instructions it holds.
    pub(super) slots: usize,
}

impl Design {
    /// The pipeline that `values` have.
    pub(super) fn of(values: &Values) -> Arc<Self> {
        let structure = values.structure().map(|structure| structure.clone() as Arc<dyn Any + Send + Sync>);
        structure.and_then(|structure| structure.downcast().ok()).expect("the default preset keeps the design rules")
    }

    /// The blocks of `stage`.
    pub(super) fn stage(&self, stage: usize) -> Range<usize> {
        let first = self.blocks.partition_point(|block| block.stage < stage);
        let end = self.blocks.partition_point(|block| block.stage <= stage);
        first..end
    }

    /// The blocks of its stage that do the same work as the one at `position`, that one included.
    pub(super) fn equals(&self, position: usize) -> impl Iterator<Item = usize> {
        let block = &self.blocks[position];
        self.stage(block.stage)
            .filter(|&other| self.blocks[other].ops == block.ops && self.blocks[other].accepts == block.accepts)
    }

    /// The last stage that holds one of `ops`.
    pub(super) fn last_stage_with(&self, ops: &[MicroOp]) -> Option<usize> {
        self.blocks.iter().rfind(|block| ops.iter().any(|op| block.ops.contains(op))).map(|block| block.stage)
    }

    /// The last stage of the front, which runs in order.
    pub(super) fn front(&self) -> usize {
        self.last_stage_with(&[MicroOp::Read, MicroOp::Resolve]).unwrap_or(0)
    }

    /// Whether it is a single file of blocks that hold one instruction each.
    pub(super) fn is_linear(&self) -> bool {
        self.blocks.iter().enumerate().all(|(index, block)| block.stage == index && block.slots == 1)
    }

    /// `block` as its file has it, without what is its default.
    fn block_to_file(&self, block: &DesignBlock) -> String {
        let mut text = format!("[[stage.block]]\nname = {}\n", quoted(&block.name));
        if block.ops.is_empty() {
            text += &format!("slots = {}\n", block.slots);
        } else {
            text += &list("ops", block.ops.iter().map(|op| op.name()));
        }
        if block.accepts != Class::ALL {
            text += &list("accepts", block.accepts.iter().map(|class| class.name()));
        }
        if !block.links.iter().copied().eq(self.stage(block.stage + 1)) {
            text += &list("links", block.links.iter().map(|&link| self.block_name(link)));
        }
        text
    }
}

impl Structure for Design {
    fn name(&self) -> &str {
        &self.name
    }

    fn block_name(&self, position: usize) -> &str {
        self.blocks.get(position).map_or("", |block| &block.name)
    }

    fn to_file(&self) -> String {
        let mut text = EXPLANATION.to_owned();
        for stage in self.blocks.chunk_by(|one, next| one.stage == next.stage) {
            text += "\n[[stage]]\n";
            text.extend(stage.iter().map(|block| self.block_to_file(block)));
        }
        text
    }
}

fn list<'a>(key: &str, names: impl Iterator<Item = &'a str>) -> String {
    let names: Vec<String> = names.map(quoted).collect();
    format!("{key} = [{}]\n", names.join(", "))
}

/// A name as a TOML string. It holds no control characters.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}
