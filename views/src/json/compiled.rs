//! The costs of a compiled program's functions and lines, as JSON.

use serde_json::{Value as Json, json};
use tandem_timing::TimeUnit;

use super::{MOST_LINES, append};
use crate::origins::{self, Function, Group};
use crate::run::Run;
use crate::time_unit::ShowTime;

pub(super) fn functions(run: &Run<'_>) -> Json {
    let entry = |function: &Function<'_>| with_cost(json!({ "name": function.name() }), &function.code, run);
    origins::functions(run).iter().map(entry).collect()
}

pub(super) fn source_lines(run: &Run<'_>) -> Json {
    let entry = |line: &Group<'_>| {
        let origin = line.first.origin.as_ref().filter(|_| line.first.line > 0)?;
        let place = json!({ "file": origin.file_name(), "path": *origin.path, "line": line.first.line, "text": *origin.source });
        Some(with_cost(place, line, run))
    };
    origins::source_lines(run).iter().filter_map(entry).take(MOST_LINES).collect()
}

/// `object`, and then what `group` cost. Only the causes that had a part are given.
fn with_cost(mut object: Json, group: &Group<'_>, run: &Run<'_>) -> Json {
    let unit = run.subject.time_unit();
    let total = match unit {
        TimeUnit::Cycle => "cycles".to_owned(),
        TimeUnit::Picosecond => unit.key("lost"),
    };
    let causes: Json = group.by_cause().into_iter().map(|(cause, time)| (cause.name(), unit.json(time))).collect();
    let cost =
        json!({ "instructions": group.instructions(), total: unit.json(group.cost()), unit.key("breakdown"): causes });
    append(&mut object, cost);
    object
}
