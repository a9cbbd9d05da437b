//! The sections of the report that say what to change.

use super::style::Format;
use crate::advice::{Advice, NEGLIGIBLE, Trial};
use crate::layout::{Table, count, percent};
use crate::run::Run;
use crate::time_unit::ShowTime;

pub(super) fn sections(run: &Run<'_>, advice: &Advice, format: Format) -> String {
    let mut text = format.section("What to change in the machine", &machine(run, advice, format));
    if !advice.hints.is_empty() {
        let hints = advice.hints.iter().map(|hint| format.item(&advice.in_words(hint, run.subject)));
        text += &format.section("What to change in the program (gains not measured)", &hints.collect::<String>());
    }
    text
}

fn machine(run: &Run<'_>, advice: &Advice, format: Format) -> String {
    let (unit, base) = (run.summary.unit, run.summary.time);
    let tried = count(advice.trials.len() as u64, "change");
    let best = advice.best_trials(base);
    if best.is_empty() {
        let least = percent(1, NEGLIGIBLE);
        return format.sentence(&format!("Of {tried} that were replayed, none saves as much as {least} of the time."));
    }

    let mut table = Table::new(">>~");
    table.row(["saves", unit.title(), "change"]);
    for Trial { change, time } in best {
        table.row([
            percent(base - *time, base.0),
            unit.grouped(time.0),
            format!("{}: {}", change.part, change.description),
        ]);
        let options: Vec<String> = change.assignments.iter().map(|assignment| format!("--set {assignment}")).collect();
        table.row([String::new(), String::new(), options.join(" ")]);
    }
    format.table(&table) + &format.sentence(&format!("The best of {tried}, each replayed alone. Gains do not add up."))
}
