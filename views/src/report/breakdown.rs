//! The CPI stack: the cycles of a run, by their cause.

use tandem_timing::Summary;

use super::INDENT;
use super::style::Style;
use crate::layout::{Table, bar, grouped, percent};
use crate::time_unit::cpi;

pub(super) fn section(summary: &Summary, style: Style) -> String {
    let total = summary.time.0;
    let mut table = Table::new("<>>><");
    table.row(["", "cycles", "share", "CPI"]);

    for (cause, cycles) in summary.breakdown() {
        if cycles == 0 {
            continue;
        }
        table.row([
            cause.label().to_owned(),
            grouped(cycles),
            percent(cycles, total),
            format!("{:.2}", cpi(summary.instructions, cycles)),
            bar(cycles, total),
        ]);
    }
    style.section("Where the cycles went", &table.render(INDENT))
}
