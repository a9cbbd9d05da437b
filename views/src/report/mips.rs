//! The sections of the report for `mips`.

use tandem_timing::detail::MipsFigures;

use super::style::Style;
use super::{INDENT, breakdown, caches};
use crate::run::Run;

pub(super) fn sections(run: &Run<'_>, figures: &MipsFigures, style: Style) -> String {
    let mut text = breakdown::section(run.summary, style);
    text += &style.section("Caches and branches", &caches_and_branches(figures));
    text
}

fn caches_and_branches(figures: &MipsFigures) -> String {
    let mut table = caches::table(figures.icache, figures.dcache);
    let predictions = figures.transfers;
    if predictions > 0 {
        caches::add_row(&mut table, "predictor", predictions, predictions - figures.mispredicted);
    }
    table.render(INDENT)
}
