//! The pipeline chart in text.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_testing::{Trace, random};
use tandem_timing::Machine;
use tandem_views::layout::width_of;

use crate::support::{Case, Output, Replay};

/// A row begins with a number of one digit and 26 columns for the instruction, each with a space after it.
const MARGIN: usize = 1 + 1 + 26 + 1;

#[test]
fn the_chart_has_a_column_for_each_cycle() {
    let chart = Replay::raw_hazard().show(Output::Chart, 1..=2);
    // The first line is the ruler.
    let rows: Vec<&str> = chart.lines().skip(1).take(2).map(|row| &row[MARGIN..]).collect();

    assert_eq!(rows[0], "FD******W");
    // It stalls in cycles 3 to 8, and does the work of ID in 9.
    assert_eq!(rows[1], " F......D++++W  RAW, waiting for F1 from line 2");
}

#[test]
fn a_fetch_that_waits_behind_a_stall_is_marked_and_so_is_all_of_a_miss_but_the_cycle_of_a_hit() {
    let rows = |source: &str, assignments: &str| {
        let chart = Replay::new(Trace::of(source), Machine::Mips, assignments).show(Output::Chart, 1..=3);
        let rows = chart.lines().skip(1).take_while(|row| !row.is_empty());
        rows.map(|row| row[MARGIN..].split_whitespace().next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(rows("LW R1, 256(R0)\nDADD R2, R1, R1\nNOP", "preset=textbook"), ["FDXMW", "F.DXMW", "F.DXMW"]);
    // A miss takes 2 x (2 + 1) cycles.
    assert_eq!(rows("LW R1, 256(R0)", ""), [".....FDI.....MW"]);
}

#[test]
fn the_current_row_is_marked_and_remarks_that_do_not_fit_go_beneath() {
    // A third of 48 columns is for the text.
    let chart = Replay::raw_hazard().show(Output::MarkedChart { width: 48, marked: 2 }, 1..=2);
    let expected = [
        "     cycle            |1        |11",
        "   1 MUL.D F1, F2, F3 FD******W",
        "=> 2 ADD.D F4, F1, F2  F......D++++W",
        "",
        "     2: RAW, waiting for F1 from line 2",
    ];
    assert_eq!(chart.lines().take(5).collect::<Vec<_>>(), expected);
}

#[test]
fn an_instruction_that_is_longer_than_a_line_goes_on_beneath_with_every_cycle() {
    let replay = Replay::new(Trace::of("DIV.D F1, F0, F0"), Machine::Mips, "perfect-caches=yes fp-divider=90,no");
    let chart = replay.show(Output::Chart, 1..=1);
    let rows = chart.lines().filter(|line| line.starts_with("1 DIV.D"));
    let letters: Vec<&str> = rows.map(|row| &row[MARGIN..]).collect();

    // 80 columns leave room for 51 of its 93 cycles.
    assert_eq!(letters, [format!("FD{}", "/".repeat(49)), format!("{}W", "/".repeat(41))]);
}

proptest! {
    #![proptest_config(random::seeded(100))]

    #[test]
    fn the_chart_fits_its_width(case in Case::on_any_machine(), width in 40..130_usize) {
        let chart = case.show(Output::MarkedChart { width, marked: 3 });
        prop_assert!(chart.lines().all(|line| width_of(line) <= width), "{chart}");
    }

    #[test]
    fn in_every_cycle_of_fetch_and_decode_but_one_an_instruction_is_marked_as_stalled(case in Case::on_any_machine()) {
        let chart = case.show(Output::MarkedChart { width: 1000, marked: 0 });
        // The letters of a row are a word that begins with its fetch, or with a stall in that.
        let is_row = |word: &&str| word.trim_start_matches('.').starts_with('F');
        for letters in chart.split_whitespace().filter(is_row) {
            prop_assert!(letters.matches('F').count() == 1 && letters.matches('D').count() <= 1, "{letters} in {chart}");
        }
    }

    #[test]
    fn no_width_stops_the_chart(case in Case::on_any_machine(), width in prop::sample::select(&[0, 1, 10_000, usize::MAX][..])) {
        case.show(Output::MarkedChart { width, marked: 3 });
    }
}
