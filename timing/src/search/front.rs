//! Comparing pipelines in speed, blocks and hardware together.

use super::candidate::Timed;
use crate::declaration::space::Cost;

/// The *front* of the pipelines within `bounds`: each that no other beats, by rising blocks and then hardware.
///
/// One beats another if it is as fast, and has no more blocks and no more hardware. Of equals, the first beats the rest.
pub fn front<'a>(timed: impl IntoIterator<Item = &'a Timed>, bounds: Cost) -> Vec<&'a Timed> {
    let mut sorted: Vec<&Timed> = timed.into_iter().filter(|timed| timed.cost().is_within(bounds)).collect();
    // In this order, whatever beats a pipeline comes before it.
    sorted.sort_by(|one, other| one.cost().cmp(&other.cost()).then(other.mips().total_cmp(&one.mips())));

    let mut front: Vec<&Timed> = Vec::new();
    for timed in sorted {
        if best_within(front.iter().copied(), timed.cost()).is_none_or(|best| timed.mips() > best.mips()) {
            front.push(timed);
        }
    }
    front
}

/// The fastest pipeline within `bounds`. Of equally fast ones it is the cheapest, and then the first.
pub(super) fn best_within<'a>(timed: impl IntoIterator<Item = &'a Timed>, bounds: Cost) -> Option<&'a Timed> {
    let within = timed.into_iter().filter(|timed| timed.cost().is_within(bounds));
    within.min_by(|one, other| other.mips().total_cmp(&one.mips()).then(one.cost().cmp(&other.cost())))
}
