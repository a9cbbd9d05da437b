//! Working out each instruction's times at once changes nothing: the machine gives the plain model's table.

use std::ops::RangeInclusive;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_testing::foreign::{Describing, translated};
use tandem_testing::{Trace, random};

use super::plain::{self, Table};
use super::row;
use crate::Machine;
use crate::machines::tests::foreign::any_source;
use crate::machines::tests::recorder::{WHOLE_RUN, assert_observing_changes_nothing, record};
use crate::machines::tests::{assert_breakdown_adds_up, replay, settings, with_any_caches};

const CHOICES: &[(&str, &str)] = &[
    ("issue-width", "1 2 4"),
    ("result-buses", "1 2 4"),
    ("commit-width", "1 2 4"),
    ("reorder-buffer", "0 0 0 1 5 16 64"),
    ("load-stations", "1 3 8"),
    ("store-stations", "1 3 8"),
    ("integer-stations", "1 3 8"),
    ("branch-stations", "1 3 8"),
    ("fp-adder-stations", "1 3 8"),
    ("fp-multiplier-stations", "1 2 8"),
    ("integer-units", "1 2"),
    ("address-units", "1 2"),
    ("fp-adder-cycles", "1 2 5"),
    ("fp-adder-pipelined", "yes no"),
    ("fp-multiplier-cycles", "1 3 10"),
    ("fp-multiplier-pipelined", "yes no"),
    // With the last, bookings lie beyond a calendar's near cycles.
    ("fp-divider-cycles", "1 7 7 40 128"),
    ("fp-divider-pipelined", "yes no no"),
    ("store-forwarding", "no yes"),
    ("branch-predictor", "perfect not-taken backward-taken two-bit gshare"),
    ("predictor-entries", "1 3 16"),
    ("predictor-history", "0 2 6"),
    ("return-stack", "0 1 4"),
    ("redirect-cycles", "0 1 4"),
    ("miss-buffers", "1 2 8"),
    ("i-cache", "1 1 2"),
];

fn assert_equals_plain_model(trace: &Trace, assignments: &str, window: RangeInclusive<u64>) {
    let settings = settings(Machine::Tomasulo, assignments);
    let expected = plain::run(trace, &settings);
    let whole = record(trace, &settings, WHOLE_RUN);
    let figures = &whole.summary.figures;
    let table = Table {
        rows: whole.journeys.iter().map(|journey| row(journey, &settings)).collect(),
        caches: figures.caches.unwrap(),
        cycles: whole.summary.time.0,
        full: figures.full.iter().take(expected.full.len()).map(|count| count.value).collect(),
    };

    assert_eq!(table, expected);
    assert_breakdown_adds_up(&whole.summary);
    assert_observing_changes_nothing(trace, &settings, &whole, window);
}

proptest! {
    #![proptest_config(random::seeded(600))]

    #[test]
    fn any_program_is_timed_as_the_plain_model_times_it(
        source in any_source(),
        assignments in with_any_caches(CHOICES),
        window in random::window(),
    ) {
        assert_equals_plain_model(&source.trace(), &assignments, window);
    }

    #[test]
    fn so_it_is_with_perfect_caches(
        source in any_source(),
        assignments in random::assignments(CHOICES),
        window in random::window(),
    ) {
        assert_equals_plain_model(&source.trace(), &assignments, window);
    }

    #[test]
    fn looking_ahead_for_a_unit_does_not_depend_on_where_blocks_end(
        program in random::mips_program(),
        assignments in with_any_caches(CHOICES),
        block_length in 1..9_u32,
        warm_up in 0..6,
    ) {
        let settings = settings(Machine::Tomasulo, &format!("{assignments} warm-up={warm_up}"));
        let summary = |describing| replay(&translated(&Trace::of(&program), describing, |_| {}), &settings);
        let whole = summary(Describing::AtOnce);
        assert_breakdown_adds_up(&whole);
        assert_eq!(summary(Describing::Lazily(block_length)), whole);
    }
}

#[test]
fn testcases_are_timed_as_the_plain_model_times_them_under_each_preset() {
    for name in ["daxpy", "mips-tour", "mars-newton", "quicksort"] {
        for preset in ["textbook", "embedded", "modern"] {
            assert_equals_plain_model(&Trace::testcase(name), &format!("preset={preset}"), 20..=30);
        }
    }
}
