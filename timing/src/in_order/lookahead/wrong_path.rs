//! The fetch that follows a stretch and never runs.

use tandem_shared::instruction::{DelaySlot, Flow};
use tandem_shared::trace::Stretch;
use tandem_shared::{Address, Pc};

use super::code::Code;
use crate::in_order::passage::WrongFetch;
use crate::parts::hierarchy::Level;
use crate::parts::predictor::{Prediction, Predictor, Resolution};

/// Whether nothing can run after `stretch`. A system call may end the run too, but does not say so.
pub(super) fn ends_run(stretch: &Stretch, code: &Code) -> bool {
    stretch.flow == Flow::Halt || stretch.next.index() == code.size()
}

/// Where fetch goes in vain after `stretch`: on past a halt, and past a transfer to wherever `predictor` says.
///
/// A delay slot takes the place of that fetch, and by its end the transfer is decided. So the predictor's mistake
/// then costs nothing, and the only fetch that is wasted is a slot that is annulled.
#[inline(always)]
pub(super) fn wrong_pc(stretch: &Stretch, predictor: &mut Predictor) -> Option<Pc> {
    let prediction = predictor.predict(Resolution::ending(stretch));
    match (stretch.delay_slot, prediction) {
        (DelaySlot::Always, _) => None,
        (DelaySlot::IfTaken, _) => (!stretch.taken).then(|| stretch.last().plus(1)),
        (DelaySlot::None, Prediction::Wrong { fetched }) => Some(fetched),
        (DelaySlot::None, Prediction::Right) => (stretch.flow == Flow::Halt).then(|| stretch.last().plus(1)),
    }
}

/// Whether the pipeline makes no such fetch after `stretch`, since the run is over.
pub(super) fn stops_fetching(stretch: &Stretch, code: &Code) -> bool {
    ends_run(stretch, code) && !code.cache_use.fetches_after_the_end
}

/// Makes the fetch at `wrong_pc` with `fetch`, if there is anything there.
#[inline(always)]
pub(super) fn wrong_fetch(wrong_pc: Pc, code: &Code, fetch: impl FnOnce(Address) -> Level) -> WrongFetch {
    if wrong_pc.index() < code.size() { WrongFetch::From(fetch(code.address(wrong_pc))) } else { WrongFetch::PastEnd }
}
