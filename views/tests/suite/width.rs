//! The rows and the report, fitted to a width.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_testing::{Trace, random};
use tandem_timing::Machine;
use tandem_views::layout::width_of;

use crate::support::{Case, Output, Replay, WHOLE_RUN};

/// The numbers of `text`, in order. Those in an instruction, such as `R1` and `8(R2)`, do not stand alone.
fn numbers(text: &str) -> Vec<&str> {
    text.split_whitespace().filter(|word| word.parse::<u64>().is_ok()).collect()
}

#[test]
fn rows_that_fit_are_the_courses_own() {
    let replay = Replay::raw_hazard();
    assert!(replay.show(Output::Fitted { width: 80 }, WHOLE_RUN).starts_with(&replay.show(Output::Rows, WHOLE_RUN)));
}

#[test]
fn the_columns_move_closer_before_an_instruction_is_shortened() {
    let lines = |width| Replay::raw_hazard().show(Output::Fitted { width }, 1..=1);
    // The instruction has 20 columns, each time at least 5, and the flags at least 18.
    assert_eq!(lines(58).lines().nth(1), Some("MUL.D F1, F2, F3    1    2    8    9    N   N   N   N"));
    assert_eq!(
        lines(57).lines().skip(2).take(2).collect::<Vec<_>>(),
        ["MUL.D F1, F2, F3", "  1    2    8    9    N   N   N   N"]
    );
}

#[test]
fn times_that_outgrow_their_columns_get_wider_ones_and_keep_every_digit() {
    let source = "DIV.D F1, F1, F1\n".repeat(30);
    let replay = Replay::new(Trace::of(&source), Machine::Mips, "perfect-caches=yes fp-divider=5000,no");
    let fitted = replay.show(Output::Fitted { width: 58 }, WHOLE_RUN);
    let (rows, _) = fitted.split_once("mips:").unwrap();

    // 30 divisions of 5,000 cycles pass 10,000 and 100,000.
    assert_eq!(rows.matches("Instruction").count(), 3);
    assert_eq!(numbers(rows), numbers(&replay.show(Output::Rows, WHOLE_RUN)));
    assert!(rows.lines().all(|line| line.len() <= 58), "{rows}");
}

proptest! {
    #![proptest_config(random::seeded(100))]

    #[test]
    fn the_rows_and_the_listing_fit(case in Case::on_any_machine(), width in 30..130_usize) {
        let text = case.show(Output::Fitted { width });
        prop_assert!(text.lines().all(|line| width_of(line) <= width), "{text}");
    }

    #[test]
    fn no_width_stops_them(case in Case::on_any_machine(), width in select(&[0, 1, 10_000, usize::MAX][..])) {
        case.show(Output::Fitted { width });
    }
}
