//! The CPI stack: the cycles of a run, by their cause.

use tandem_timing::Summary;

use super::style::Format;
use crate::layout::{Table, grouped, percent};
use crate::time_unit::cpi;

pub(super) fn section(summary: &Summary, format: Format) -> String {
    let total = summary.time.0;
    let mut table = Table::new("<>>>");
    table.row(["", "cycles", "share", "CPI"]);

    for (cause, cycles) in summary.breakdown() {
        if cycles == 0 {
            continue;
        }
        let cpi = format!("{:.2}", cpi(summary.instructions, cycles));
        table.row_with_bar([cause.label().to_owned(), grouped(cycles), percent(cycles, total), cpi], cycles, total);
    }
    format.section("Where the cycles went", &format.table(&table))
}
