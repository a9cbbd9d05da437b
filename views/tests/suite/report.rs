//! The report, the listing, and the JSON object that has the same figures.

use pretty_assertions::assert_eq;
use serde_json::json;
use tandem_testing::{Trace, says};
use tandem_timing::Machine;

use crate::support::{Output, Replay, WHOLE_RUN};

#[test]
fn the_report_and_the_json_name_the_culprit() {
    let replay = Replay::raw_hazard();

    // Three instructions run, the first halt included, in 14 cycles: 14 / 3 = 4.67.
    let report = replay.show(Output::Report, WHOLE_RUN);
    says(&report, &["CPI 4.67", "line 3 waited 6 cycles for F1 from line 2 (RAW)"]);

    let worst_loss = &replay.json(WHOLE_RUN)["lines"][0]["losses"][0];
    let expected = json!({ "cause": "raw", "culprit_line": 2, "register": "F1", "lost": 6 });
    // As text, so that the order of the keys counts too.
    assert_eq!(worst_loss.to_string(), expected.to_string());
}

/// The third column of a listing. A row that only gives a further reason has no number there.
fn lost_cycles(listing: &str) -> Vec<u64> {
    let (_, table) = listing.split_once("why\n").unwrap();
    let mut lost = Vec::new();
    for row in table.lines() {
        let Some(cell) = row.split_whitespace().nth(2) else { continue };
        if let Ok(cycles) = cell.replace(',', "").parse() {
            lost.push(cycles);
        }
    }
    lost
}

#[test]
fn the_listing_has_every_line_the_costliest_first_and_accounts_for_every_cycle() {
    let replay = Replay::testcase("sieve", Machine::Mips, "");
    let lost = lost_cycles(&replay.show(Output::Listing, WHOLE_RUN));

    // The sieve's source has 24 instructions.
    assert_eq!(lost.len(), 24);
    assert!(lost.is_sorted_by(|above, below| above >= below));

    // It takes 5 + 3 x 500 + 2 instructions to set up, 6 for each number from 2 to 499, 3 more for each of the 95
    // primes, 4 for each of their 911 multiples, and the halt. Each issues in one cycle, and the other cycles are lost.
    let issued = (5 + 3 * 500 + 2) + 6 * 498 + 3 * 95 + 4 * 911 + 1;
    assert_eq!(replay.json(1..=1)["cycles"], issued + lost.iter().sum::<u64>());
}

#[test]
fn lines_that_never_ran_take_no_room_from_those_that_did() {
    // JSON lists 1,000 lines and the page 3,000. With perfect caches, the two at the end lose nothing.
    let source = format!("J end\n{}end: LI R7, 7\nHLT", "NOP\n".repeat(3500));
    let replay = Replay::new(Trace::of(&source), Machine::Mips, "perfect-caches=yes");

    let json = replay.json(WHOLE_RUN);
    let mut lines: Vec<u64> =
        json["lines"].as_array().unwrap().iter().map(|line| line["line"].as_u64().unwrap()).collect();
    lines.sort_unstable();
    assert_eq!(lines, [1, 3502, 3503]);
    says(replay.show(Output::Page, 1..=1), &[r#""place":"3502""#, r#""place":"3503""#]);
}
