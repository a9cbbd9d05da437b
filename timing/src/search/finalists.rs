//! Which pipelines to time on the whole programs, if there is time for only some.

use std::sync::Arc;

use super::candidate::{Candidate, Timed};
use super::front::{best_within, front};
use crate::declaration::space::Cost;

/// The presets other than the fastest wait until there are this many finalists.
const BEFORE_PRESETS: usize = 8;

/// The `most` pipelines that matter most, in that order. A shorter list is the start of a longer one.
///
/// First come the fastest of those `found`, the fastest of the `presets`, and the fastest with no more hardware than
/// that. The rest of the front follows, spread out along it. Last are those nearest to the front, since a sample
/// may have put them behind it unfairly.
pub(super) fn choose(found: &[&Timed], presets: &[Timed], bounds: Cost, most: usize) -> Vec<Candidate> {
    let front = front(found.iter().copied(), bounds);
    let best = |bounds: Cost| best_within(front.iter().copied(), bounds);
    let gaps = front.iter().map(|&timed| Gap { timed, best_chosen: 0.0 }).collect();
    let mut list = List { chosen: Vec::new(), gaps, most };

    list.extend(best(bounds));
    if let Some(preset) = presets.iter().max_by(|one, other| one.mips().total_cmp(&other.mips())) {
        list.extend([preset]);
        list.extend(best(Cost { hardware: preset.cost().hardware, ..bounds }));
    }
    list.fill_gaps(BEFORE_PRESETS);
    list.extend(presets);
    list.fill_gaps(most);

    let nearness = |timed: &Timed| best(timed.cost()).map_or(1.0, |best| timed.mips() / best.mips());
    let mut others: Vec<_> = found.iter().map(|&timed| (nearness(timed), timed)).collect();
    others.sort_by(|(one, _), (other, _)| other.total_cmp(one));
    list.extend(others.into_iter().map(|(_, timed)| timed));
    list.chosen
}

struct List<'a> {
    chosen: Vec<Candidate>,
    gaps: Vec<Gap<'a>>,
    most: usize,
}

/// A pipeline of the front that is not yet chosen.
struct Gap<'a> {
    timed: &'a Timed,
    /// The MIPS of the fastest that is chosen and costs no more.
    best_chosen: f64,
}

impl<'a> List<'a> {
    /// Chooses those of `more` that are new, while there is room, and narrows the gaps by each.
    fn extend(&mut self, more: impl IntoIterator<Item = &'a Timed>) {
        for timed in more {
            let is_same = |other: &Candidate| Arc::ptr_eq(&other.structure, &timed.candidate.structure);
            if self.chosen.len() == self.most || self.chosen.iter().any(is_same) {
                continue;
            }
            self.chosen.push(timed.candidate.clone());
            self.gaps.retain(|gap| !is_same(&gap.timed.candidate));
            for gap in self.gaps.iter_mut().filter(|gap| timed.cost().is_within(gap.timed.cost())) {
                gap.best_chosen = gap.best_chosen.max(timed.mips());
            }
        }
    }

    /// Chooses from the front until there are `length`: each time the pipeline that does most to close all the gaps.
    fn fill_gaps(&mut self, length: usize) {
        while self.chosen.len() < length.min(self.most) {
            let merits = self.gaps.iter().map(|gap| (self.merit(gap.timed), gap.timed));
            let Some((_, next)) = merits.max_by(|(one, _), (other, _)| one.total_cmp(other)) else { return };
            self.extend([next]);
        }
    }

    fn merit(&self, timed: &Timed) -> f64 {
        let mips = timed.mips();
        let within_reach = self.gaps.iter().filter(|gap| timed.cost().is_within(gap.timed.cost()));
        within_reach.map(|gap| (mips - gap.best_chosen).max(0.0)).sum()
    }
}
