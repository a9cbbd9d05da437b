//! Each rule, on a program that is small enough to time by hand.

use pretty_assertions::assert_eq;
use tandem_testing::says;

use super::{WIDE, loads, rows, run, trace};
use crate::machines::tests::settings;
use crate::machines::tomasulo::Tomasulo;
use crate::model::Model;
use crate::observer::Observation;
use crate::{Machine, Settings};

#[test]
fn the_textbooks_example_takes_57_cycles_and_renaming_lets_the_last_write_come_early() {
    // Hennessy and Patterson's table.
    let rows = rows(
        "L.D F6, 256(R2)|L.D F2, 264(R3)|MUL.D F0, F2, F4|SUB.D F8, F6, F2|DIV.D F10, F0, F6|ADD.D F6, F8, F2",
        "",
    );
    let cells: Vec<_> =
        rows.iter().map(|row| [row.issue, row.memory.or(row.exec), row.write].map(Option::unwrap)).collect();
    assert_eq!(cells, [[1, 3, 4], [2, 4, 5], [3, 15, 16], [4, 7, 8], [5, 56, 57], [6, 10, 11]]);
}

#[test]
fn a_dependent_chain_takes_its_latencies_and_a_write_for_each_link_however_wide_the_machine() {
    for latency in [1, 7, 1000] {
        let cycles =
            |machine| run(&"MUL.D F1, F1, F2|".repeat(20), &format!("{machine} fp-multiplier-cycles={latency}")).time.0;
        // The first Issue comes before the chain, and any last Commit after it.
        assert_eq!(cycles(""), 1 + 20 * (latency + 1));
        assert_eq!(cycles(WIDE), 1 + 20 * (latency + 1) + 1);
    }
}

#[test]
fn independent_work_is_bound_by_the_narrowest_resource() {
    // What 120 more instructions cost, once the machine has filled.
    let cycles = |work: fn(u32) -> String, narrow| {
        let cycles = |count| run(&work(count), &format!("{WIDE} {narrow}")).time.0;
        cycles(240) - cycles(120)
    };
    let integers: fn(u32) -> String = |count| "LI R1, 1|".repeat(count as usize);
    let products: fn(u32) -> String = |count| "MUL.D F1, F2, F3|".repeat(count as usize);
    assert_eq!(cycles(integers, ""), 120 / 8);
    for narrow in ["issue-width=2", "integer-units=2", "result-buses=2", "commit-width=2"] {
        assert_eq!(cycles(integers, narrow), 120 / 2, "{narrow}");
    }
    assert_eq!(cycles(loads, "address-units=3"), 120 / 3);
    // A station is held for Issue, Exec and Write, and an entry for Commit too.
    assert_eq!(cycles(integers, "integer-stations=4"), 120 / 4 * 3);
    assert_eq!(cycles(integers, "reorder-buffer=6"), 120 / 6 * 4);
    assert_eq!(cycles(products, ""), 120);
    assert_eq!(cycles(products, "fp-multiplier-pipelined=no"), 120 * 10);
}

#[test]
fn a_younger_division_that_is_ready_first_keeps_an_older_one_from_the_divider() {
    let code = "ADD.D F1, F2, F3|DIV.D F4, F1, F1|DIV.D F5, F2, F3";
    let execs = |latency| -> Vec<_> {
        rows(code, &format!("fp-adder-cycles={latency}"))[1..].iter().map(|row| row.exec.unwrap()).collect()
    };
    // The younger can start in cycle 4, and the older in 3 + the adder's latency. In a tie the older goes first.
    assert_eq!(execs(1), [43, 83]);
    assert_eq!(execs(2), [83, 43]);
    assert_eq!(execs(41), [83, 43]);
    assert_eq!(execs(42), [84, 43]);
}

#[test]
fn only_with_a_reorder_buffer_does_anything_execute_before_an_older_branch() {
    let code = "DMUL R1, R0, R0|BNEZ R1, on|on: LI R2, 1";
    let branch = rows(code, "")[1].exec.unwrap();
    assert_eq!(rows(code, "")[2].exec, Some(branch + 1));
    assert_eq!(rows(code, "reorder-buffer=4")[2].exec, Some(4));
}

#[test]
fn issue_goes_on_in_the_cycle_of_a_branch_only_if_that_is_not_taken_and_rightly_predicted() {
    let issue =
        |branch, more| rows(&format!("{branch} R0, R0, on|on: NOP"), &format!("{WIDE} {more}"))[1].issue.unwrap();
    assert_eq!(issue("BNE", ""), 1);
    assert_eq!(issue("BEQ", ""), 2);
    // The branch executes in cycle 2.
    assert_eq!(issue("BEQ", "branch-predictor=not-taken redirect-cycles=0"), 3);
    assert_eq!(issue("BEQ", "branch-predictor=not-taken redirect-cycles=5"), 2 + 5 + 1);
}

#[test]
fn a_load_waits_for_a_store_of_its_bytes_to_commit_or_with_forwarding_only_for_the_data() {
    let memory = |offset, more| {
        let code = format!("DIV.D F1, F2, F3|MUL.D F4, F2, F3|S.D F4, 256(R0)|LW R1, {offset}(R0)");
        rows(&code, &format!("{WIDE} {more}"))[3].memory.unwrap()
    };
    // The product is written in cycle 12, and the quotient in 42, so all three commit in 43.
    assert_eq!(memory(260, ""), 44);
    assert_eq!(memory(260, "store-forwarding=yes"), 13);
    assert_eq!(memory(264, ""), 3);
}

#[test]
fn a_setting_that_makes_no_sense_is_refused_by_name() {
    let settings = settings(Machine::Tomasulo, "store-stations=0");
    assert!(settings.check(&trace("LW R1, 256(R0)").header).is_ok());
    says(settings.check(&trace("NOP|SW R1, 256(R0)").header).unwrap_err(), &["`store-stations` is 0", "program:2"]);
    for key in ["issue-width", "commit-width", "result-buses", "integer-units", "address-units", "miss-buffers"] {
        says(
            Settings::new(Machine::Tomasulo).set(key, "0").unwrap_err(),
            &[&format!("`{key}` takes a whole number from 1")],
        );
    }
}

#[test]
fn the_watchdog_reports_an_instruction_that_can_never_issue() {
    // This goes round the check of the settings, which would refuse them.
    let trace = trace("NOP|LW R1, 256(R0)|NOP");
    let mut observation = Observation::new(());
    let mut model = Tomasulo::new(&trace.header, settings(Machine::Tomasulo, "load-stations=0").stored(), &observation);
    model.learn(trace.header.program(), trace.header.sections()[0]);
    let error = model.feed(&trace.blocks[0], &mut observation).unwrap_err();
    says(error, &["stopped making progress", "instruction 2 can never finish", "from cycle 2 it waits: full stations"]);
}
