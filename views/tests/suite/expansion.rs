//! Every view shows the user's own line, with its expansion.

use pretty_assertions::assert_eq;
use serde_json::json;
use tandem_testing::{Trace, says};
use tandem_timing::Machine;

use crate::support::{Output, Replay, WHOLE_RUN};

/// Two rounds. The `blt` is a `slti` and a `bne`, and the second waits a cycle for the first.
fn rounds() -> Replay {
    let source = "top: addi $t0, $t0, 1\nblt $t0, 2, top\nnop";
    Replay::new(Trace::of(source), Machine::Mips, "model=textbook forwarding=yes perfect-caches=yes")
}

const LINE: &str = "blt $t0, 2, top";
const EXPANSION: [&str; 2] = ["slti $at, $t0, 2", "bne $at, $zero, 0x400000"];

/// The lines of `text` after each that has `LINE`, as far as the length of `EXPANSION`.
fn beneath(text: &str) -> Vec<[&str; 2]> {
    let lines: Vec<&str> = text.lines().collect();
    lines.windows(3).filter(|lines| lines[0].contains(LINE)).map(|lines| [lines[1], lines[2]]).collect()
}

#[test]
fn a_view_in_text_has_the_line_above_its_expansion_each_time() {
    // The report has it among the costliest lines, and the listing has it once.
    for (output, times) in [(Output::Rows, 2), (Output::Chart, 2), (Output::Report, 1), (Output::Listing, 1)] {
        let text = rounds().show(output, WHOLE_RUN);
        let found = beneath(&text);
        assert_eq!(found.len(), times, "{text}");
        for (line, instruction) in found.iter().flat_map(|lines| lines.iter().zip(EXPANSION)) {
            says(line, &[&format!("  {instruction}")]);
        }
    }
}

#[test]
fn a_window_that_opens_inside_an_expansion_still_shows_its_line() {
    let text = rounds().show(Output::Rows, 3..=3);
    assert_eq!(text.lines().nth(1), Some(LINE));
}

#[test]
fn a_line_loses_what_all_its_instructions_do() {
    // Each round waits a cycle, and the first wastes a fetch. The last `bne` holds up the end for its cycle in MEM.
    let report = rounds().show(Output::Report, WHOLE_RUN);
    says(report, &["line 2 lost 4 cycles", "waited 2 cycles for $at from line 2"]);
}

#[test]
fn waits_for_two_instructions_of_one_line_are_one_reason() {
    // The call waits a cycle while the `lui` is in MEM, and another while the `ori` is.
    let trace = Trace::of("li $v0, 10\nli $t0, 0x12345\nsyscall");
    let replay = Replay::new(trace, Machine::Mips, "model=textbook forwarding=yes perfect-caches=yes");
    for output in [Output::Listing, Output::Page] {
        says(replay.show(output, WHOLE_RUN), &["waited 2 cycles for line 2 (program order)"]);
    }
}

#[test]
fn json_and_the_exports_give_the_expansion_beside_the_line() {
    let rows = rounds().rows();
    assert_eq!(
        [&rows[0]["expansion"], &rows[1]["text"], &rows[1]["expansion"]],
        [&json!(null), &json!(LINE), &json!(EXPANSION[0])]
    );
    for output in [Output::Kanata, Output::Perfetto] {
        says(rounds().show(output, WHOLE_RUN), &[&format!("{LINE}  =>  {}", EXPANSION[1])]);
    }
    says(rounds().show(Output::Page, WHOLE_RUN), &[&format!(r#""expansion":{}"#, json!(EXPANSION))]);
}
