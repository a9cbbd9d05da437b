//! The rows of the JSON object.

use std::ops::RangeInclusive;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use serde_json::{Value, json};
use tandem_testing::{Trace, random};
use tandem_timing::Machine;

use crate::support::{Replay, WHOLE_RUN};

/// For each row, its values of `keys`.
fn columns(replay: &Replay, keys: &[&str]) -> Value {
    let cells = |row: &Value| -> Value { keys.iter().map(|&key| row[key].clone()).collect() };
    replay.rows().iter().map(cells).collect()
}

#[test]
fn a_mips_row_has_the_last_cycle_of_each_stage_that_was_reached() {
    // The first halt waits in IF behind the addition, and ends in ID. The second is only fetched.
    let expected = json!([[1, 2, 8, 9], [2, 9, 13, 14], [9, 10, null, null], [10, null, null, null]]);
    assert_eq!(columns(&Replay::raw_hazard(), &["if", "id", "ex", "wb"]), expected);
}

#[test]
fn a_mips_row_flags_the_hazards_that_held_its_instruction() {
    let source = "
        DIV.D F1, F0, F0
        DIV.D F2, F0, F0    # the divider is not pipelined
        ADD.D F2, F0, F0    # its destination is still to be written
        ADD.D F3, F2, F0    # so is its source";
    let replay = Replay::new(Trace::of(source), Machine::Mips, "perfect-caches=yes");

    let expected = json!([
        [false, false, false, false],
        [false, false, false, true],
        [false, false, true, false],
        [true, false, false, false],
    ]);
    assert_eq!(columns(&replay, &["raw", "war", "waw", "struct"]), expected);
}

#[test]
fn a_vmips_row_has_the_cycle_of_each_step() {
    let source = "MULVV VR1 VR2 VR3\nMULVV VR4 VR2 VR3\nHALT";
    let replay = Replay::new(Trace::of(source), Machine::Vmips, "");

    // A product takes 12 + 64 / 4 - 1 = 27 cycles. The second waits for the multiplier in its queue, and the halt is
    // fetched as that one leaves decode. A latency runs from fetch to completion.
    let expected = json!([[1, 2, 3, 30, 29], [2, 3, 30, 57, 55], [3, null, null, null, 1]]);
    assert_eq!(columns(&replay, &["fetch", "decode", "dispatch", "complete", "latency"]), expected);
}

#[test]
fn an_aras_row_has_the_times_of_admission_and_retirement() {
    let replay = Replay::new(Trace::of("DADDI R1, R0, 1\nHLT"), Machine::Aras, "perfect-caches=yes");

    // The addition spends 15, 15, 20 and 12 ns in the four blocks. The halt is admitted as it leaves the first, and
    // takes 17 ns in the third from when it leaves that, at 50.
    assert_eq!(columns(&replay, &["admit_ns", "retire_ns"]), json!([[0.0, 62.0], [15.0, 67.0]]));
}

/// Asserts that a window has the whole run's figures, and just its own part of the whole run's rows.
fn assert_window_is_part_of_the_whole(replay: &Replay, window: RangeInclusive<u64>) {
    let mut expected = replay.json(WHOLE_RUN);

    let mut number = 0;
    expected["rows"].as_array_mut().unwrap().retain(|row| {
        // On `mips` a fetch on the wrong path is never decoded, and goes with the instruction before it.
        let is_wrong_path = row.get("id") == Some(&Value::Null);
        if !is_wrong_path {
            number += 1;
        }
        window.contains(&number)
    });

    assert_eq!(number, replay.instructions());
    assert_eq!(replay.json(window), expected);
}

proptest! {
    #![proptest_config(random::seeded(300))]

    #[test]
    fn a_window_on_mips_shows_its_part_of_the_whole_run(
        program in random::mips_program(),
        assignments in random::assignments(&[("forwarding", "no yes"), ("perfect-caches", "no yes")]),
        window in random::window(),
    ) {
        assert_window_is_part_of_the_whole(&Replay::new(Trace::of(&program), Machine::Mips, &assignments), window);
    }

    #[test]
    fn a_window_on_vmips_shows_its_part_of_the_whole_run(
        program in random::vmips_program(),
        assignments in random::assignments(&[("model", "decoupled published")]),
        window in random::window(),
    ) {
        let trace = random::vmips_trace(&program);
        assert_window_is_part_of_the_whole(&Replay::new(trace, Machine::Vmips, &assignments), window);
    }

    #[test]
    fn a_window_on_aras_shows_its_part_of_the_whole_run(
        program in random::mips_program(),
        assignments in random::assignments(&[("pipeline", "4SP 8SP 4PF"), ("clocked", "no yes")]),
        window in random::window(),
    ) {
        assert_window_is_part_of_the_whole(&Replay::new(Trace::of(&program), Machine::Aras, &assignments), window);
    }
}
