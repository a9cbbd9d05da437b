//! The warm-up: instructions that fill the caches and train the predictor, and are not counted.

use tandem_shared::Diagnostic;

use crate::settings::{Key, Values};

pub(crate) const WARM_UP: Key<u64> =
    Key::large("warm-up", 0, "Instructions at the start that are timed but not counted");

/// Checks that a trace of so many `instructions` has any beyond the warm-up.
pub(crate) fn check(values: &Values, instructions: u64) -> Result<(), Diagnostic> {
    let warm_up = values.get(WARM_UP);
    if warm_up == 0 || warm_up < instructions {
        return Ok(());
    }
    let message = format!("a warm-up of {warm_up} leaves nothing to count: the trace has {instructions} instructions");
    Err(values.error(&[&WARM_UP], message))
}
