//! The sections of the report that show which lines of the source lost time.

use tandem_timing::TimeUnit;

use super::INDENT;
use super::style::Style;
use crate::layout::{Table, grouped, shortened};
use crate::lines;
use crate::run::Run;
use crate::time_unit::ShowTime;

const COSTLIEST_LINES: usize = 5;
/// The most characters of an instruction among the costliest lines, and in the listing.
const COSTLIEST_TEXT_WIDTH: usize = 32;
const LISTING_TEXT_WIDTH: usize = 48;

/// A sentence about each of the few lines that lost most. It is empty if none lost anything.
pub(super) fn costliest_lines(run: &Run<'_>, style: Style) -> String {
    let program = run.subject.program();
    let mut table = Table::new("<<");
    for line in lines::costliest(run, COSTLIEST_LINES) {
        let Some(largest) = line.losses.first() else {
            continue;
        };

        let mut sentence = format!("{} {}", run.subject.place(line.pc), lines::explain(largest, run.subject));
        let other_losses = line.lost - largest.time;
        if other_losses > 0 {
            sentence += &format!(", and lost {} more", run.subject.duration(other_losses));
        }
        table.row([shortened(program.text(line.pc), COSTLIEST_TEXT_WIDTH), sentence]);
    }

    let body = table.render(INDENT);
    if body.is_empty() {
        return String::new();
    }
    style.section("Costliest lines", &body)
}

/// Every line, with every reason for which it lost time.
pub(super) fn listing(run: &Run<'_>, style: Style) -> String {
    let program = run.subject.program();
    let unit = run.subject.time_unit();
    let mut table = Table::new(">>><<");
    table.row(["line", "executions", lost_title(unit), "source", "why"]);

    for line in lines::costliest(run, usize::MAX) {
        // The first reason shares the line's row, and each other has a row to itself.
        let mut reasons = line.losses.iter().map(|loss| lines::explain(loss, run.subject));
        table.row([
            run.subject.line_or_address(line.pc),
            grouped(line.executions),
            unit.grouped(line.lost),
            shortened(program.text(line.pc), LISTING_TEXT_WIDTH),
            reasons.next().unwrap_or_default(),
        ]);
        for reason in reasons {
            table.row(["", "", "", "", &reason]);
        }
    }
    style.section("Source, costliest first", &table.render(INDENT))
}

fn lost_title(unit: TimeUnit) -> &'static str {
    match unit {
        TimeUnit::Cycle => "lost",
        TimeUnit::Picosecond => "lost ns",
    }
}
