//! Each rule, on a program that is small enough to time by hand.

use pretty_assertions::assert_eq;
use tandem_testing::says;

use super::{PERFECT, rows, run, trace};
use crate::machines::scoreboard::Scoreboard;
use crate::machines::tests::settings;
use crate::model::Model;
use crate::observer::Observation;
use crate::{Machine, Settings};

const SIX_INSTRUCTIONS: &str =
    "L.D F6, 256(R2)|L.D F2, 264(R3)|MUL.D F0, F2, F4|SUB.D F8, F6, F2|DIV.D F10, F0, F6|ADD.D F6, F8, F2";

#[test]
fn the_textbooks_example_takes_62_cycles_and_its_last_write_waits_for_the_division_to_read() {
    // Hennessy and Patterson's table.
    let rows = rows(SIX_INSTRUCTIONS, "preset=textbook");
    let cells: Vec<_> = rows.iter().map(|row| [row.issue, row.read, row.exec, row.write].map(Option::unwrap)).collect();
    assert_eq!(cells, [[1, 2, 3, 4], [5, 6, 7, 8], [6, 9, 19, 20], [7, 9, 11, 12], [8, 21, 61, 62], [13, 14, 16, 22]]);
    assert!(rows[5].hazards.war);
}

#[test]
fn without_war_stall_that_write_follows_its_exec() {
    let last = rows(SIX_INSTRUCTIONS, "preset=textbook war-stall=no")[5];
    assert_eq!((last.exec, last.write, last.hazards.war), (Some(16), Some(17), false));
}

#[test]
fn a_dependent_chain_takes_its_latencies_and_a_read_and_a_write_for_each_link() {
    let chain: String = (1..=8).map(|link| format!("MUL.D F{link}, F{}, F0|", link - 1)).collect();
    for latency in [1, 7, 1000] {
        // Fetch and Issue of the first come before the chain.
        assert_eq!(run(&chain, &format!("{PERFECT} fp-multiplier-cycles={latency}")).time.0, 2 + 8 * (latency + 2));
    }
}

#[test]
fn independent_work_is_bound_by_its_units_each_held_from_issue_through_write() {
    let work: String = (0..24).map(|register| format!("ADD.D F{register}, F30, F31|")).collect();
    for units in [1, 2, 3, 4] {
        // A unit is held for 5 + 3 cycles. The first issues in cycle 2, and the others of a round a cycle apart.
        let cycles = run(&work, &format!("{PERFECT} fp-adder={units},5")).time.0;
        assert_eq!(cycles, 1 + 24 / units * 8 + (units - 1));
    }
}

#[test]
fn with_units_enough_it_is_bound_by_issue() {
    let work: String = (0..24).map(|register| format!("ADD.D F{register}, F30, F31|")).collect();
    let last_issue = |units| rows(&work, &format!("{PERFECT} fp-adder={units},5"))[23].issue.unwrap();
    assert_eq!(last_issue(8), 1 + 24);
    assert!(last_issue(7) > 1 + 24);
}

#[test]
fn a_second_write_of_a_register_issues_in_the_cycle_after_the_first_and_is_flagged() {
    let rows = rows("MUL.D F1, F2, F3|ADD.D F1, F2, F3", PERFECT);
    assert_eq!(rows[1].issue, rows[0].write.map(|write| write + 1));
    assert!(rows[1].hazards.waw && !rows[1].hazards.structural);
}

#[test]
fn a_miss_holds_the_bus_for_three_cycles_a_word_and_then_hits() {
    for words in [1, 3, 8] {
        assert_eq!(rows("NOP", &format!("i-cache=5,{words}"))[0].fetch, Some(3 * words + 1));
    }
    // The double word's second half hits, unless it is in the next block.
    for (address, cycles) in [(256, 12 + 2), (268, 2 * (12 + 1))] {
        let load = rows(&format!("L.D F1, {address}(R0)"), "")[0];
        assert_eq!(load.exec.unwrap() - load.read.unwrap(), cycles);
    }
}

#[test]
fn a_younger_fetch_that_asks_first_keeps_an_older_load_from_the_bus() {
    // Blocks of one word: the load is fetched in cycle 4 and reads in 6, and the next fetch has the bus from 5 to 7.
    assert_eq!(rows("LW R1, 256(R0)|NOP", "i-cache=4,1")[0].exec, Some(8 + 12));
    assert_eq!(rows("LW R1, 256(R0)", "i-cache=4,1")[0].exec, Some(7 + 12));
}

#[test]
fn the_target_of_a_branch_is_fetched_after_its_read_and_that_of_a_jump_after_its_issue() {
    let fetches = |transfer: &str| -> Vec<_> {
        rows(&format!("{transfer} on|NOP|on: HLT"), PERFECT).iter().map(|row| row.fetch.unwrap()).collect()
    };
    assert_eq!(fetches("BEQ R0, R0,"), [1, 2, 4]);
    assert_eq!(fetches("J"), [1, 2, 3]);
    assert_eq!(fetches("JAL"), [1, 2, 3]);
}

#[test]
fn a_call_writes_its_link_as_an_integer_operation_does() {
    let rows = rows("JAL on|on: DADDI R1, R31, 0", PERFECT);
    assert_eq!((rows[0].read, rows[0].exec, rows[0].write), (Some(3), Some(4), Some(5)));
    assert_eq!(rows[2].issue, Some(6));
}

#[test]
fn a_load_waits_for_the_integer_unit_only_if_that_is_shared() {
    let issue = |shared| rows("LI R1, 1|LW R2, 256(R0)", &format!("{PERFECT} shared-integer-unit={shared}"))[1].issue;
    assert_eq!((issue("no"), issue("yes")), (Some(3), Some(6)));
}

#[test]
fn no_unit_of_a_kind_is_refused_by_name_only_if_the_program_needs_one() {
    let settings = settings(Machine::Scoreboard, "fp-divider-units=0");
    assert!(settings.check(&trace("MUL.D F1, F2, F3").header).is_ok());
    says(settings.check(&trace("NOP|DIV.D F1, F2, F3").header).unwrap_err(), &["`fp-divider-units` is 0", "program:2"]);
}

#[test]
fn a_value_that_means_nothing_here_is_refused_by_name() {
    for (key, value, message) in [
        ("first-cycle", "2", "`first-cycle` takes 0 or 1"),
        ("double-accesses", "3", "`double-accesses` takes 1 or 2"),
        // On `mips` these are cycles.
        ("i-cache", "2", "expected two numbers: `icache-sets`, and then `icache-block-words`"),
        ("fp-adder", "2", "expected two numbers: `fp-adder-units`, and then `fp-adder-cycles`"),
    ] {
        says(Settings::new(Machine::Scoreboard).set(key, value).unwrap_err(), &[message]);
    }
}

#[test]
fn the_watchdog_reports_an_instruction_that_can_never_issue() {
    // This goes round the check of the settings, which would refuse them.
    let trace = trace("NOP|DIV.D F1, F2, F3|NOP|NOP");
    let mut observation = Observation::new(());
    let mut model =
        Scoreboard::new(&trace.header, settings(Machine::Scoreboard, "fp-divider-units=0").stored(), &observation);
    model.learn(trace.header.program(), trace.header.sections()[0]);
    let error = model.feed(&trace.blocks[0], &mut observation).unwrap_err();
    says(error, &["stopped making progress", "instruction 2 waits in Issue; its unit is Divide"]);
}
