//! The order of micro-operations: what the sequence rule fixes, and what it leaves open.

use crate::machines::aras::micro_op::MicroOp::{self, Idata, Itag, Pc, Read, Target};
use crate::machines::aras::micro_op::MicroOps;

/// `op` and all that must come before it.
pub(super) fn up_to(op: MicroOp) -> MicroOps {
    op.predecessors().iter().fold(MicroOps::of(&[op]), |ops, &earlier| ops.with(up_to(earlier)))
}

/// `op` and all that must come after it.
pub(super) fn onward_from(op: MicroOp) -> MicroOps {
    let mut ops = MicroOps::of(&[op]);
    // The list has each after its predecessors.
    for later in MicroOp::ALL {
        if later.predecessors().iter().any(|&earlier| ops.has(earlier)) {
            ops = ops.with(MicroOps::of(&[later]));
        }
    }
    ops
}

/// The order within one block. Any two others are either fixed by the rule, or never needed by one instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Order {
    pub(super) fetch: [MicroOp; 3],
    pub(super) branch: [MicroOp; 2],
}

impl Order {
    pub(super) const FETCHES: [[MicroOp; 3]; 3] = [[Pc, Itag, Idata], [Itag, Pc, Idata], [Itag, Idata, Pc]];
    pub(super) const BRANCHES: [[MicroOp; 2]; 2] = [[Target, Read], [Read, Target]];
    /// That of the presets.
    pub(super) const USUAL: Self = Self { fetch: Self::FETCHES[0], branch: Self::BRANCHES[0] };

    /// An order that `ops` are in.
    pub(super) fn of(ops: &[MicroOp]) -> Self {
        let agrees = |order: &[MicroOp]| {
            ops.iter().filter(|op| order.contains(op)).eq(order.iter().filter(|op| ops.contains(op)))
        };
        Self {
            fetch: Self::FETCHES.into_iter().find(|order| agrees(order)).unwrap_or(Self::USUAL.fetch),
            branch: Self::BRANCHES.into_iter().find(|order| agrees(order)).unwrap_or(Self::USUAL.branch),
        }
    }

    /// `ops` in this order.
    pub(super) fn arrange(self, ops: MicroOps) -> Vec<MicroOp> {
        let (mut fetch, mut branch) = (self.fetch.into_iter(), self.branch.into_iter());
        let in_place_of = |op: MicroOp| match op {
            Pc | Itag | Idata => fetch.next(),
            Target | Read => branch.next(),
            _ => Some(op),
        };
        MicroOp::ALL.into_iter().filter_map(in_place_of).filter(|&op| ops.has(op)).collect()
    }
}
