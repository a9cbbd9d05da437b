//! The machine's short cuts change nothing: it gives the plain model's times, whoever observes it.

use std::ops::RangeInclusive;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::Text;
use tandem_testing::foreign::with_delay_slots;
use tandem_testing::{Trace, random, testcase};

use super::block_times::block_times;
use super::plain::{self, Outcome};
use super::{KERNELS, PRESETS, random_pipeline};
use crate::machines::tests::foreign::with_what_the_course_lacks;
use crate::machines::tests::recorder::{WHOLE_RUN, assert_observing_changes_nothing, record};
use crate::machines::tests::{assert_breakdown_adds_up, replay, settings};
use crate::{Machine, Settings, Summary};

/// The values that the tests give these keys. One that is written twice is drawn twice as often.
const CHOICES: &[(&str, &str)] = &[
    ("adder", "RCA SEL2 SEL4 SEL8 SEL16 CSA"),
    ("handshake", "0 0.7 5"),
    ("clocked", "no no yes"),
    ("perfect-caches", "no no yes"),
    ("perfect-branches", "no no no yes"),
    ("read", "1 3 20"),
    ("write", "3 9"),
    ("resolve", "4 50"),
    ("main-memory", "7 80"),
    ("icache-sets", "1 128"),
    ("dcache-sets", "1 128"),
    ("l2-cache", "no no yes"),
    ("l2-sets", "1 16"),
    ("l2-ways", "1 2"),
];

fn assert_equals_plain_model(trace: &Trace, settings: &Settings, window: RangeInclusive<u64>) {
    let whole = record(trace, settings, WHOLE_RUN);
    let outcome = Outcome {
        time: whole.summary.time.0,
        retirements: whole.journeys.iter().map(|journey| journey.life.end.0).collect(),
        blocks: block_times(&whole.summary),
    };

    assert_eq!(outcome.retirements.len() as u64, trace.end.instructions);
    for block in &outcome.blocks {
        assert_eq!(block.idle + block.busy + block.wasted + block.hazard + block.successor, outcome.time);
    }
    assert_eq!(outcome, plain::run(trace, settings));

    assert_the_critical_path_adds_up(&whole.summary);

    let bins = &whole.summary.figures.additions.as_ref().unwrap().carry_chains;
    let carry_chains: Vec<u64> = bins.iter().map(|bin| bin.count).collect();
    assert_eq!(carry_chains, plain::carry_chains(trace));

    assert_observing_changes_nothing(trace, settings, &whole, window);
}

fn assert_the_critical_path_adds_up(summary: &Summary) {
    assert_breakdown_adds_up(summary);
    let blocks = &summary.figures.blocks.as_ref().unwrap().each;
    assert_eq!(blocks.iter().map(|block| block.critical.all).sum::<u64>(), summary.time.0);
    assert_eq!(summary.profile.losses.iter().map(|loss| loss.time).sum::<u64>(), summary.time.0);
}

proptest! {
    #![proptest_config(random::seeded(800))]

    #[test]
    fn any_valid_pipeline_retires_each_instruction_once_as_the_plain_model_does(
        program in random::mips_program(),
        pipeline in random_pipeline::pipeline(),
        assignments in random::assignments(CHOICES),
        window in random::window(),
        adapt in select(&[Trace::clone, with_what_the_course_lacks, with_delay_slots][..]),
        warm_up in 1..4_usize,
    ) {
        let mut settings = settings(Machine::Aras, &assignments);
        if let Err(errors) = settings.read(&Text::new("pipeline", &pipeline)) {
            assert!(errors.iter().all(|error| error.message().starts_with("control rule")), "{errors}");
            return Err(TestCaseError::reject("it breaks the control rule"));
        }
        let trace = adapt(&Trace::of(&program));
        assert_equals_plain_model(&trace, &settings, window.clone());
        assert_warm_up_is_left_out(&trace, settings, warm_up * trace.end.instructions as usize / 4, window);
    }
}

/// Those under which the short cut is taken, and mostly the memo too.
const SHORT_CUT_CHOICES: &[(&str, &str)] = &[
    ("adder", "CSA CSA CSA RCA"),
    ("handshake", "1 5"),
    ("perfect-branches", "no no yes"),
    ("read", "1 3 20"),
    ("write", "3 9"),
    ("resolve", "4 50"),
    ("mem", "4 16"),
    ("main-memory", "7 80"),
    ("icache-sets", "1 4 128"),
    ("dcache-sets", "1 128"),
    ("warm-up", "0 0 1 5"),
];

proptest! {
    #![proptest_config(random::seeded(300))]

    #[test]
    fn a_long_run_through_parallel_blocks_has_the_engines_critical_path(
        program in random::long_mips_program(),
        pipeline in random_pipeline::unbuffered_pipeline(),
        assignments in random::assignments(SHORT_CUT_CHOICES),
        adapt in select(&[Trace::clone, with_what_the_course_lacks, with_delay_slots][..]),
    ) {
        let mut settings = settings(Machine::Aras, &assignments);
        prop_assume!(settings.read(&Text::new("pipeline", &pipeline)).is_ok());
        let trace = adapt(&Trace::of(&program));
        assert_eq!(replay(&trace, &settings), record(&trace, &settings, WHOLE_RUN).summary);
    }
}

#[test]
fn whole_blocks_are_skimmed_alike_wherever_a_warm_up_or_a_window_ends() {
    let source = "LI R1, 36000\nLI R2, 256\nloop: LW R3, 0(R2)\nDADDI R2, R2, 4\nDSUBI R1, R1, 1\nBNEZ R1, loop\nHLT";
    let trace = Trace::of(source);
    // The third block is skimmed in every case.
    assert_eq!(trace.blocks.len(), 3);
    let block = u64::from(trace.blocks[0].instructions());
    for last in [block - 1, block, block + 1] {
        let settings = settings(Machine::Aras, &format!("adder=CSA warm-up={last}"));
        let by_the_engine = record(&trace, &settings, u64::MAX..=u64::MAX).summary;
        assert_eq!(replay(&trace, &settings), by_the_engine);
        assert_eq!(record(&trace, &settings, last - 5..=last).summary, by_the_engine);
    }
}

/// A `warm_up` changes no instruction's times. The count begins as the next one enters the pipeline.
fn assert_warm_up_is_left_out(trace: &Trace, mut settings: Settings, warm_up: usize, window: RangeInclusive<u64>) {
    let cold = record(trace, &settings, WHOLE_RUN);
    settings.set("warm-up", &warm_up.to_string()).unwrap();
    let warm = record(trace, &settings, WHOLE_RUN);

    assert_eq!(warm.journeys, cold.journeys);
    assert_eq!(warm.summary.time.0, cold.summary.time - cold.journeys[warm_up].life.start);
    assert_eq!(warm.summary.instructions, trace.end.instructions - warm_up as u64);
    assert_eq!(warm.summary.figures.caches.unwrap().icache.requests, warm.summary.instructions);
    assert_the_critical_path_adds_up(&warm.summary);
    assert_observing_changes_nothing(trace, &settings, &warm, window);
}

#[test]
fn the_presets_and_the_example_pipeline_equal_the_plain_model() {
    let trace = Trace::testcase("matrix-multiply");
    let example = testcase("pipelines/buffered.toml");
    for pipeline in PRESETS.into_iter().chain([example.to_str().unwrap()]) {
        let mut settings = Settings::new(Machine::Aras);
        settings.set("pipeline", pipeline).unwrap();
        assert_equals_plain_model(&trace, &settings, 100..=120);
    }
}

#[test]
fn the_kernels_of_the_studies_equal_the_plain_model_on_every_preset() {
    for trace in KERNELS.map(Trace::testcase) {
        for preset in PRESETS {
            let settings = settings(Machine::Aras, &format!("pipeline={preset}"));
            assert_equals_plain_model(&trace, &settings, 100..=120);
            assert_equals_plain_model(&with_delay_slots(&trace), &settings, 100..=120);
        }
    }
}
