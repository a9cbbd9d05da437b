//! The machine's short cuts change nothing: it gives the plain model's table, whoever observes it.

use std::ops::RangeInclusive;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_testing::{Trace, random};

use super::plain::{self, Table};
use super::row;
use crate::Machine;
use crate::machines::tests::foreign::any_source;
use crate::machines::tests::recorder::{WHOLE_RUN, assert_observing_changes_nothing, record};
use crate::machines::tests::{assert_breakdown_adds_up, settings, with_any_caches};

const CHOICES: &[(&str, &str)] = &[
    ("fp-adder-units", "1 2 4"),
    ("fp-adder-cycles", "1 2 5"),
    ("fp-multiplier-units", "1 2 3"),
    ("fp-multiplier-cycles", "1 4 30"),
    ("fp-divider-units", "1 2"),
    ("fp-divider-cycles", "1 7 50"),
    ("integer-units", "1 1 3"),
    ("load-store-units", "1 1 3"),
    ("shared-integer-unit", "no no yes"),
    ("war-stall", "no yes"),
    ("double-accesses", "1 2"),
    ("first-cycle", "0 1"),
    ("icache-sets", "1 3 4 16"),
    ("icache-block-words", "1 3 4 8"),
];

fn assert_equals_plain_model(trace: &Trace, assignments: &str, window: RangeInclusive<u64>) {
    let settings = settings(Machine::Scoreboard, assignments);
    let whole = record(trace, &settings, WHOLE_RUN);
    let rows = whole.journeys.iter().map(|journey| row(journey, &settings)).collect();
    let table = Table { rows, caches: whole.summary.figures.caches.unwrap(), cycles: whole.summary.time.0 };

    assert_eq!(table, plain::run(trace, &settings));
    assert_breakdown_adds_up(&whole.summary);
    assert_observing_changes_nothing(trace, &settings, &whole, window);
}

proptest! {
    #![proptest_config(random::seeded(1000))]

    #[test]
    fn any_program_is_timed_as_the_plain_model_times_it(
        source in any_source(),
        assignments in with_any_caches(CHOICES),
        window in random::window(),
    ) {
        assert_equals_plain_model(&source.trace(), &assignments, window);
    }
}

#[test]
fn testcases_are_timed_as_the_plain_model_times_them_under_each_preset() {
    for name in ["daxpy", "mips-tour", "mars-newton"] {
        for preset in ["course", "textbook", "embedded"] {
            assert_equals_plain_model(&Trace::testcase(name), &format!("preset={preset}"), 20..=30);
        }
    }
}
