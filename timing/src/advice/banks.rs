//! Finding the vector loads and stores whose elements fall into few banks.

use std::collections::BTreeMap;

use tandem_shared::Pc;
use tandem_shared::trace::{Access, Step};

use super::hint::FewBanks;
use crate::cause::Cause;
use crate::declaration::BankShape;
use crate::parts::strides::banks_visited;
use crate::summary::Summary;

/// A program could have a new stride every time, so patterns beyond so many are not counted.
const MOST_PATTERNS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    pc: Pc,
    stride: Option<i32>,
    used: u64,
}

#[derive(Debug)]
pub(super) struct BankPatterns {
    banks: u64,
    /// How many elements went in each pattern that leaves banks idle.
    elements: BTreeMap<Pattern, u64>,
}

impl BankPatterns {
    pub(super) fn new(shape: BankShape) -> Self {
        Self { banks: shape.banks, elements: BTreeMap::new() }
    }

    pub(super) fn note(&mut self, step: &Step<'_>) {
        let stride = match step.access {
            Access::None | Access::At(_) => return,
            Access::Strided { stride, .. } => Some(stride),
            Access::Listed(_) => None,
        };
        // A stride that goes round all the banks is not to blame if the mask picks out a few of them.
        if stride.is_some_and(|stride| self.uses_all_banks(stride)) {
            return;
        }
        let mut banks: Vec<u64> = step.access.addresses().map(|address| u64::from(address.0) % self.banks).collect();
        let elements = banks.len() as u64;
        banks.sort_unstable();
        banks.dedup();

        // Even scattered addresses miss some banks, so only a pattern that misses half of them counts.
        let pattern = Pattern { pc: step.pc, stride, used: banks.len() as u64 };
        let has_room = self.elements.len() < MOST_PATTERNS || self.elements.contains_key(&pattern);
        if elements > 0 && 2 * pattern.used <= elements.min(self.banks) && has_room {
            *self.elements.entry(pattern).or_default() += elements;
        }
    }

    fn uses_all_banks(&self, stride: i32) -> bool {
        u64::from(banks_visited(self.banks as u32, stride)) == self.banks
    }

    /// One for each load or store that had such a pattern.
    pub(super) fn hints(&self, summary: &Summary) -> Vec<FewBanks> {
        let mut lost: BTreeMap<Pc, u64> = BTreeMap::new();
        for loss in summary.profile.losses.iter().filter(|loss| loss.blame.cause == Cause::BankConflict) {
            *lost.entry(loss.blame.culprit.unwrap_or(loss.blame.pc)).or_default() += loss.time;
        }

        let patterns: Vec<(&Pattern, &u64)> = self.elements.iter().collect();
        let of_each_instruction = patterns.chunk_by(|(one, _), (other, _)| one.pc == other.pc);
        let commonest = of_each_instruction.filter_map(|patterns| patterns.iter().max_by_key(|(_, elements)| elements));
        let hint = |&(&Pattern { pc, stride, used }, _): &(&Pattern, &u64)| FewBanks {
            pc,
            stride,
            used,
            banks: self.banks,
            better_stride: stride.and_then(|stride| self.better_stride(stride)),
            lost: lost.get(&pc).copied().unwrap_or(0),
        };
        commonest.map(hint).collect()
    }

    fn better_stride(&self, stride: i32) -> Option<i32> {
        let longer = |stride: &i32| stride.checked_add(stride.signum()).filter(|_| *stride != 0);
        std::iter::successors(longer(&stride), longer).find(|&stride| self.uses_all_banks(stride))
    }
}
