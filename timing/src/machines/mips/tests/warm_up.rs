//! A warm-up is timed, and nothing of it is counted.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_testing::{Trace, random, says};

use super::{CHOICES, run};
use crate::machines::tests::recorder::{WHOLE_RUN, assert_observing_changes_nothing, record};
use crate::machines::tests::{assert_breakdown_adds_up, settings};
use crate::{Machine, Simulation};

proptest! {
    #![proptest_config(random::seeded(400))]

    #[test]
    fn the_cycles_count_from_when_the_first_counted_instruction_enters_decode(
        program in random::mips_program(),
        model in select(&["course", "textbook", "winmips64"][..]),
        assignments in random::assignments(CHOICES),
        percent in 1..100_u64,
        window in random::window(),
    ) {
        let trace = Trace::of(&program);
        let warm_up = (trace.end.instructions * percent / 100).max(1);
        let cold = record(&trace, &settings(Machine::Mips, &format!("model={model} {assignments}")), WHOLE_RUN);
        let settings = settings(Machine::Mips, &format!("model={model} {assignments} warm-up={warm_up}"));
        let warm = record(&trace, &settings, WHOLE_RUN);

        let first_counted = cold.journeys.iter().find(|journey| journey.who.number > warm_up).unwrap();
        let last_cycle_in_fetch = first_counted.stages[0].last();
        assert_eq!(warm.journeys, cold.journeys);
        assert_eq!(warm.summary.time.0, cold.summary.time - last_cycle_in_fetch);
        assert_eq!(warm.summary.instructions, trace.end.instructions - warm_up);
        assert_breakdown_adds_up(&warm.summary);
        assert_observing_changes_nothing(&trace, &settings, &warm, window);
    }
}

/// Three turns of three instructions.
const LOOP: &str = "LI R9, 3 \n loop: LW R1, 256(R0) \n DSUBI R9, R9, 1 \n BNEZ R9, loop \n HLT";

#[test]
fn a_miss_is_counted_unless_the_warm_up_has_it() {
    let requests_and_misses = |warm_up: u64| {
        let dcache = run(LOOP, &format!("warm-up={warm_up}")).figures.caches.unwrap().dcache;
        (dcache.requests, dcache.misses())
    };
    assert_eq!([1, 2].map(requests_and_misses), [(3, 1), (2, 0)]);
    assert_eq!(run(LOOP, "warm-up=4").figures.branches.unwrap().executed, 2);
}

#[test]
fn a_warm_up_of_the_whole_trace_is_refused() {
    assert_eq!(run(LOOP, "warm-up=10").instructions, 1);

    let trace = Trace::of(LOOP);
    let mut simulation = Simulation::new(&trace.header, &settings(Machine::Mips, "warm-up=11"), ()).unwrap();
    simulation.feed(&trace.blocks[0]).unwrap();
    says(simulation.finish().unwrap_err(), &["nothing to count", "11 instructions"]);
}
