//! The time of a run, by its cause. Where there are cycles, this is the CPI stack.

use tandem_timing::{Cause, TimeUnit};

use super::style::Format;
use crate::layout::{Table, percent, ratio};
use crate::run::Run;
use crate::time_unit::ShowTime;

pub(super) fn section(run: &Run<'_>, format: Format) -> String {
    let (unit, total) = (run.summary.unit, run.summary.time.0);
    let [heading, each] = match unit {
        TimeUnit::Cycle => ["Where the cycles went", "CPI"],
        TimeUnit::Picosecond => ["Where the time went, along the critical path", "ns each"],
    };
    let mut table = Table::new("<>>>");
    table.row(["", unit.title(), "share", each]);

    for Share { label, time } in shares(run).into_iter().filter(|share| share.time > 0) {
        let each = ratio(time, run.summary.instructions) / unit.steps_per_shown_unit() as f64;
        table.row_with_bar([label, unit.grouped(time), percent(time, total), format!("{each:.2}")], time, total);
    }
    format.section(heading, &format.table(&table))
}

struct Share {
    label: String,
    time: u64,
}

/// One for each cause, but for a busy unit one for each unit that the machine names.
fn shares(run: &Run<'_>) -> Vec<Share> {
    let mut shares = Vec::new();
    for (cause, mut time) in run.summary.breakdown() {
        if cause == Cause::BusyUnit {
            for stage in run.subject.machine.stages {
                let waited = run.subject.waited_for(stage.stage, run.summary);
                shares.push(Share { label: format!("{}: {}", cause.label(), stage.name), time: waited });
                time -= waited;
            }
        }
        shares.push(Share { label: cause.label().to_owned(), time });
    }
    shares
}
