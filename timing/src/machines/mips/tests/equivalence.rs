//! The machine's short cuts change nothing: it gives the plain model's table, whoever observes it.

use std::ops::RangeInclusive;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_shared::Isa;
use tandem_testing::foreign::with_delay_slots;
use tandem_testing::{Trace, random, testcase_names};

use super::plain::{self, Table};
use super::{CHOICES, row};
use crate::Machine;
use crate::machines::tests::foreign::with_what_the_course_lacks;
use crate::machines::tests::recorder::{WHOLE_RUN, assert_observing_changes_nothing, record};
use crate::machines::tests::{assert_breakdown_adds_up, replay, settings, with_any_caches};

fn assert_equals_plain_model(trace: &Trace, assignments: &str, window: RangeInclusive<u64>) {
    let settings = settings(Machine::Mips, assignments);
    let expected = plain::run(trace, &settings);
    let whole = record(trace, &settings, WHOLE_RUN);
    let summary = &whole.summary;

    let table = Table { rows: whole.journeys.iter().map(row).collect(), caches: summary.figures.caches.unwrap() };
    assert_eq!(table, expected);
    assert_eq!(summary.time.0, expected.cycles());

    assert_breakdown_adds_up(summary);
    assert_eq!(summary.instructions, trace.end.instructions);
    assert_observing_changes_nothing(trace, &settings, &whole, window);
}

proptest! {
    #![proptest_config(random::seeded(1500))]

    #[test]
    fn any_program_is_timed_as_the_plain_model_times_it(
        program in random::mips_program(),
        assignments in with_any_caches(CHOICES),
        window in random::window(),
    ) {
        assert_equals_plain_model(&Trace::of(&program), &assignments, window);
    }

    #[test]
    fn so_is_one_with_system_calls_and_several_destinations(
        program in random::mips_program(),
        assignments in with_any_caches(CHOICES),
        window in random::window(),
    ) {
        assert_equals_plain_model(&with_what_the_course_lacks(&Trace::of(&program)), &assignments, window);
    }

    #[test]
    fn so_is_one_with_delay_slots(
        program in random::mips_program(),
        assignments in with_any_caches(CHOICES),
        window in random::window(),
    ) {
        assert_equals_plain_model(&with_delay_slots(&Trace::of(&program)), &assignments, window);
    }

    #[test]
    fn observing_does_not_disturb_random_replacement(
        program in random::mips_program(),
        seed in 0..9,
        window in random::window(),
    ) {
        let trace = Trace::of(&program);
        let settings = settings(Machine::Mips, &format!("replacement=random seed={seed} icache-sets=1 icache-ways=3"));
        assert_eq!(record(&trace, &settings, window).summary, replay(&trace, &settings));
    }
}

#[test]
fn each_testcase_is_timed_as_the_plain_model_times_it() {
    for name in testcase_names() {
        let trace = Trace::testcase(&name);
        if trace.header.program().isa() == Isa::Mips {
            assert_equals_plain_model(&trace, "", 20..=30);
        }
    }
}

#[test]
fn a_run_whose_states_never_recur_outgrows_the_memo_and_is_still_exact() {
    // Random branches and addresses, under a division so long that its progress is part of every state.
    let trace = Trace::of(
        "     LI    R2, 88172645
              LI    R9, 30000
        top:  DSLL  R3, R2, 13      # the next random number, by xorshift
              XOR   R2, R2, R3
              DSRL  R3, R2, 17
              XOR   R2, R2, R3
              DSLL  R3, R2, 5
              XOR   R2, R2, R3
              ANDI  R4, R2, 0x7C
              LW    R5, 0x100(R4)
              ANDI  R6, R2, 0x300
              BEQZ  R6, skip
              SW    R5, 0x120(R4)
        skip: ANDI  R6, R9, 255     # a division every 256 rounds
              BNEZ  R6, on
              DIV.D F1, F2, F3
        on:   DSUBI R9, R9, 1
              BNEZ  R9, top
              HLT",
    );
    let settings = settings(Machine::Mips, "fp-divider-cycles=9000 icache-sets=8");
    let summary = replay(&trace, &settings);

    assert_eq!(summary.time.0, plain::run(&trace, &settings).cycles());
    assert_eq!(record(&trace, &settings, 200_000..=230_000).summary, summary);
    assert_breakdown_adds_up(&summary);
}
