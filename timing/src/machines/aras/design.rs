//! A pipeline as its designer describes it.

use super::work::{Class, MicroOp};

pub(super) const MOST_BLOCKS: usize = 256;
pub(super) const MOST_SLOTS: u64 = 256;

/// A pipeline that keeps the design rules.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Design {
    pub name: String,
    /// Stage by stage.
    pub blocks: Vec<DesignBlock>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct DesignBlock {
    pub name: String,
    pub stage: usize,
    /// None, for a buffer.
    pub(super) ops: Vec<MicroOp>,
    pub accepts: Vec<Class>,
    /// Blocks of the next stage, in the order in which they are tried.
    pub links: Vec<usize>,
    pub slots: usize,
}

impl DesignBlock {
    pub fn op_names(&self) -> Vec<&'static str> {
        self.ops.iter().map(|op| op.name()).collect()
    }
}

/// A name as a TOML string. It holds no control characters.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

impl Design {
    /// The blocks of `stage`.
    pub(super) fn stage(&self, stage: usize) -> std::ops::Range<usize> {
        self.blocks.partition_point(|block| block.stage < stage)
            ..self.blocks.partition_point(|block| block.stage <= stage)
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

    /// Its stages, as a pipeline's file has them.
    pub(crate) fn to_toml(&self) -> String {
        fn list<'a>(key: &str, names: impl Iterator<Item = &'a str>) -> String {
            format!("{key} = [{}]\n", names.map(quoted).collect::<Vec<String>>().join(", "))
        }
        let mut text =
            "\n# Each block has a `name` and its `ops` in order, or for a buffer `slots`. It may limit the classes\n\
            # that it `accepts`, and its `links` to the next stage. Blocks of one stage work in parallel.\n"
                .to_owned();
        for (index, block) in self.blocks.iter().enumerate() {
            if self.stage(block.stage).start == index {
                text += "\n[[stage]]\n";
            }
            text += &format!("[[stage.block]]\nname = {}\n", quoted(&block.name));
            text += &if block.ops.is_empty() {
                format!("slots = {}\n", block.slots)
            } else {
                list("ops", block.op_names().into_iter())
            };
            if block.accepts != Class::ALL {
                text += &list("accepts", block.accepts.iter().map(|class| class.name()));
            }
            if !block.links.iter().copied().eq(self.stage(block.stage + 1)) {
                text += &list("links", block.links.iter().map(|&link| self.blocks[link].name.as_str()));
            }
        }
        text
    }
}
