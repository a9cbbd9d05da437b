//! No key of the settings is ignored.

use tandem_testing::Trace;

use super::CHOICES;
use crate::Machine;
use crate::machines::tests::values::Values;
use crate::machines::tests::{CACHE_CHOICES, replay, settings};

/// Gives each floating-point unit two independent operations, and waits for the second.
const FLOATING_POINT: &str = "
          LI    R9, 6
    loop: DIV.D F1, F0, F0
          DIV.D F2, F0, F0
          MUL.D F3, F2, F0
          MUL.D F4, F0, F0
          ADD.D F5, F4, F0
          ADD.D F6, F0, F0
          S.D   F6, 256(R0)
          DSUBI R9, R9, 1
          BNEZ  R9, loop";

#[test]
fn every_key_changes_some_result() {
    // The sort exercises the caches and the predictor.
    let traces = [Trace::of(FLOATING_POINT), Trace::testcase("quicksort")];

    for key in Values::of(&settings(Machine::Mips, "")).keys() {
        let values = match key {
            "preset" | "model" => "course textbook",
            "seed" | "warm-up" => "1 2",
            _ => {
                CHOICES.iter().chain(CACHE_CHOICES).find(|(name, _)| *name == key).expect("every key has its choices").1
            }
        };
        // These matter only beside another.
        let other = match key {
            "seed" => "replacement=random",
            "predictor-entries" => "branch-predictor=two-bit",
            "predictor-history" => "branch-predictor=gshare",
            "l2-sets" | "l2-ways" | "l2-block-words" | "l2-cycles" => "l2-cache=yes l2-sets=2",
            _ => "",
        };

        let mut results = Vec::new();
        for value in values.split(' ') {
            let settings = settings(Machine::Mips, &format!("{other} {key}={value}"));
            results.push(traces.each_ref().map(|trace| replay(trace, &settings)));
        }
        assert!(results.iter().any(|summaries| *summaries != results[0]), "{key}");
    }
}
