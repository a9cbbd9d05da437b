//! The warm-up: instructions that fill the caches and train the predictor, and are not counted.

use tandem_shared::Diagnostic;

use crate::settings::{Key, Values};

pub(crate) const WARM_UP: Key<u64> =
    Key::large("warm-up", 0, "Instructions at the start that are timed but not counted");

/// The number of the instruction that follows the warm-up, if `values` ask for one.
pub(crate) fn first_counted(values: &Values) -> Option<u64> {
    let warm_up = values.get(WARM_UP);
    (warm_up > 0).then_some(warm_up + 1)
}

/// Checks that a trace of so many `instructions` has any beyond the warm-up.
pub(crate) fn check(values: &Values, instructions: u64) -> Result<(), Diagnostic> {
    let warm_up = values.get(WARM_UP);
    if warm_up == 0 || warm_up < instructions {
        return Ok(());
    }
    let message = format!("a warm-up of {warm_up} leaves nothing to count: the trace has {instructions} instructions");
    Err(values.error(&[&WARM_UP], message))
}
