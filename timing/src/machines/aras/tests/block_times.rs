//! A block's times with a field for each activity, so that a test can write them out.

use crate::{Activity, Summary};

/// The picoseconds that a block spent in each activity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct BlockTimes {
    pub(super) idle: u64,
    pub(super) busy: u64,
    pub(super) wasted: u64,
    pub(super) hazard: u64,
    pub(super) successor: u64,
}

pub(super) fn block_times(summary: &Summary) -> Vec<BlockTimes> {
    let blocks = summary.figures.blocks.as_ref().unwrap();
    let times = blocks.each.iter().map(|block| BlockTimes {
        idle: block.times[Activity::Idle],
        busy: block.times[Activity::Busy],
        wasted: block.times[Activity::Wasted],
        hazard: block.times[Activity::Hazard],
        successor: block.times[Activity::Successor],
    });
    times.collect()
}
