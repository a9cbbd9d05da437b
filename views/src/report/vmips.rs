//! The sections of the report for `vmips`.

use tandem_timing::detail::VmipsFigures;

use super::style::Style;
use super::{INDENT, breakdown};
use crate::layout::{Table, bar, count, grouped, percent};
use crate::run::Run;

pub(super) fn sections(run: &Run<'_>, figures: &VmipsFigures, style: Style) -> String {
    let mut text = breakdown::section(run.summary, style);
    text += &style.section("Unit utilisation", &utilisation(run, figures));
    text += &style.section("Memory banks", &banks(figures));
    text
}

fn utilisation(run: &Run<'_>, figures: &VmipsFigures) -> String {
    let total = run.summary.time.0;
    let mut table = Table::new("<>><");
    for (unit, busy) in figures.units {
        let name = run.subject.stage_name(unit).to_lowercase();
        table.row([name, grouped(busy), percent(busy, total), bar(busy, total)]);
    }
    table.render(INDENT)
}

fn banks(figures: &VmipsFigures) -> String {
    let requests = count(figures.bank_requests, "request");
    let instructions = count(figures.conflicted_instructions, "instruction");
    let cycles = count(figures.conflict_cycles, "cycle");
    format!("{INDENT}{requests}; conflicts delayed {instructions} by {cycles} in all\n")
}
