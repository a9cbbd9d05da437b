//! The block of which a second is likely to gain most.

use std::cmp::Reverse;

use crate::figures::{Bottleneck, CriticalTime};
use crate::machines::aras::design::Design;

/// A block that is contended for less of the run than this is not worth sending anyone to.
const LEAST_SHARE: f64 = 0.03;

/// `times` has each block's part in the critical path. If none was contended, it is the one with most of the path.
pub(in crate::machines::aras) fn bottleneck(design: &Design, times: &[CriticalTime]) -> Bottleneck {
    let with_its_equals = |block: usize| {
        let mut sum = CriticalTime::default();
        for equal in design.equals(block) {
            sum.all += times[equal].all;
            sum.contended += times[equal].contended;
        }
        sum
    };
    // A second block is also a buffer before the next one, and a buffer gains about half of what a second of that would.
    let promise = |block: usize| {
        let next = design.blocks[block].links.iter().map(|&link| with_its_equals(link).contended).max();
        with_its_equals(block).contended + next.unwrap_or(0) / 2
    };
    let rank = |&block: &usize| (promise(block), with_its_equals(block).all, Reverse(block));
    let block = (0..times.len()).max_by_key(rank).unwrap_or(0);
    let run: u64 = times.iter().map(|time| time.all).sum();
    Bottleneck { block, stands_out: promise(block) as f64 >= LEAST_SHARE * run as f64 }
}
