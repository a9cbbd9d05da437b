//! The pipeline's short cuts change nothing: it gives the plain model's table, whoever observes it.

use std::ops::RangeInclusive;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_testing::foreign::with_delay_slots;
use tandem_testing::{Trace, random};

use super::plain::{self, Table};
use super::{MODELS, row};
use crate::machines::mips::tests::CHOICES;
use crate::machines::tests::foreign::with_what_the_course_lacks;
use crate::machines::tests::recorder::{WHOLE_RUN, assert_observing_changes_nothing, record};
use crate::machines::tests::{assert_breakdown_adds_up, observe, settings, with_any_caches};
use crate::{Event, Machine, Observer};

/// Wants all that the caches and the bus do, so the pipeline steps through every cycle and remembers nothing.
#[derive(Default)]
struct CacheAccesses(u64);

impl Observer for CacheAccesses {
    fn event(&mut self, event: &Event<'_>) {
        self.0 += u64::from(matches!(event, Event::CacheAccess { .. }));
    }
}

fn assert_equals_plain_model(trace: &Trace, assignments: &str, window: RangeInclusive<u64>) {
    let settings = settings(Machine::Mips, assignments);
    let expected = plain::run(trace, &settings);
    let whole = record(trace, &settings, WHOLE_RUN);
    let summary = &whole.summary;
    let caches = summary.figures.caches.unwrap();

    let rows = whole.journeys.iter().filter(|journey| !journey.who.is_wrong_path()).map(row).collect();
    assert_eq!(Table { rows, caches }, expected);
    assert_eq!(Some(summary.time.0), expected.rows.iter().map(|row| row.write_back).max());

    assert_breakdown_adds_up(summary);
    assert_observing_changes_nothing(trace, &settings, &whole, window);

    let (stepped, CacheAccesses(announced)) = observe(trace, &settings, CacheAccesses::default());
    assert_eq!(&stepped, summary);
    assert_eq!(announced, caches.icache.requests + caches.dcache.requests);
}

/// Any model, with any value for every other key.
fn any_settings() -> impl Strategy<Value = String> {
    (select(&MODELS[..]), with_any_caches(CHOICES)).prop_map(|(model, others)| format!("{model} {others}"))
}

proptest! {
    #![proptest_config(random::seeded(600))]

    #[test]
    fn a_mips64_program_is_timed_as_the_plain_model_times_it_under_each_preset(
        program in random::mips64_program(),
        model in select(&MODELS[..]),
        forwarding in select(&["yes", "no"][..]),
        window in random::window(),
    ) {
        assert_equals_plain_model(&Trace::of(&program), &format!("{model} forwarding={forwarding}"), window);
    }

    #[test]
    fn so_it_is_under_any_settings(
        program in random::mips64_program(),
        assignments in any_settings(),
        window in random::window(),
    ) {
        assert_equals_plain_model(&Trace::of(&program), &assignments, window);
    }

    #[test]
    fn so_is_a_program_of_the_course_however_it_ends_and_one_with_several_destinations(
        program in random::mips_program(),
        is_foreign in any::<bool>(),
        assignments in any_settings(),
        window in random::window(),
    ) {
        let course = Trace::of(&program);
        let trace = if is_foreign { with_what_the_course_lacks(&course) } else { course };
        assert_equals_plain_model(&trace, &assignments, window);
    }

    #[test]
    fn so_is_one_with_delay_slots(
        program in random::mips_program(),
        assignments in any_settings(),
        window in random::window(),
    ) {
        assert_equals_plain_model(&with_delay_slots(&Trace::of(&program)), &assignments, window);
    }
}
