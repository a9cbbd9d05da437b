//! Each option of a view reaches that view. What the views show is tested in `views/tests`.

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::support::{Scratch, says};

#[test]
fn the_listing_has_the_lines_that_lost_nothing_and_the_report_does_not() {
    let scratch = Scratch::new();
    // The halt issues at once. A window keeps the first rows, which would show it too, out of the report.
    scratch.write("p.s", "NOP\nHLT");
    assert!(!scratch.ok("run p.s --window 1..1").contains("HLT"));
    says(scratch.ok("run p.s --window 1..1 --listing"), &["HLT"]);
}

#[test]
fn a_window_alone_draws_the_chart() {
    let scratch = Scratch::new();
    let chart = scratch.ok("run @hazard-raw --window 1..2");
    // A multiplication is fetched, decoded, spends 6 cycles in its unit, and writes back.
    says(&chart, &["FD******W"]);
    assert_eq!(chart, scratch.ok("run @hazard-raw --window 1..2 --chart"));
}

#[test]
fn a_window_past_the_end_of_the_run_draws_a_warning() {
    // The run has 3 instructions.
    let scratch = Scratch::new();
    says(&scratch.run("run @hazard-raw --window 4..").err, &["the window is empty"]);
    assert_eq!(scratch.run("run @hazard-raw --window 3..").err, "");
}

#[test]
fn each_export_goes_to_its_own_file() {
    let scratch = Scratch::new();
    scratch.ok("run @daxpy --machine aras --html page --kanata log --perfetto slices --vcd waves");

    says(scratch.read("page"), &["<html", "</html>"]);
    assert!(scratch.read("log").starts_with("Kanata\t0004\n"));
    let events: Vec<Value> = serde_json::from_str(&scratch.read("slices")).unwrap();
    assert!(events.iter().any(|event| event["ph"] == "X"));
    says(scratch.read("waves"), &["$enddefinitions"]);
}

#[test]
fn a_page_opens_at_its_window_with_the_registers_as_they_were_there() {
    let scratch = Scratch::new();
    scratch.write("p.s", "LI R1, 50000\nloop: DSUBI R1, R1, 1\nBNEZ R1, loop");
    scratch.ok("run p.s --html page --window 80000..");

    // Instruction 80,000 is the 40,000th subtraction, in the trace's second block. A page holds 10,000 instructions.
    let page = scratch.read("page");
    says(&page, &[&format!(r#""name":"R1","file":"integer","words":[{}]"#, 50_000 - 39_999), r#""number":89999"#]);
    assert!(!page.contains(r#""number":90000"#));
}
