//! The object that `--json` prints.

mod advice;
mod compiled;
mod figures;
mod rows;

pub use rows::JsonReport;
use serde_json::{Map, Value as Json, json};
use tandem_timing::{Loss, Settings, Value};

use self::figures::figures;
use crate::expansion::expansion;
use crate::lines::{self, InstructionCost};
use crate::origins;
use crate::run::Run;
use crate::subject::Subject;
use crate::time_unit::ShowTime;

/// `lines` and `source_lines` have at most this many, so that a huge program does not make a huge object.
const MOST_LINES: usize = 1000;

impl Run<'_> {
    /// The object that `tandem timing --json` prints.
    pub fn json(&self) -> String {
        summary(self).to_string()
    }
}

/// The whole object, but for its rows.
pub(crate) fn summary(run: &Run<'_>) -> Json {
    let mut object = json!({ "machine": run.subject.machine.name, "instructions": run.summary.instructions });
    append(&mut object, figures(run.subject, run.summary));
    if let Some(twin) = run.twin {
        object["twin"] = figures(run.subject, twin);
    }
    object["dialect"] = json!(run.subject.program().dialect());
    object["exit_status"] = json!(run.exit_status);
    if let Some(excerpt) = run.subject.header.excerpt() {
        object["skipped"] = json!(excerpt.skipped);
    }
    if let Some(why) = run.cut_short {
        object["partial"] = json!(true);
        object["ending"] = json!(why);
    }
    if origins::are_known(run.subject.program()) {
        object["functions"] = compiled::functions(run);
        object["source_lines"] = compiled::source_lines(run);
    }
    object["lines"] = executed_lines(run);
    if let Some(found) = run.advice {
        object["advice"] = advice::advice(run, found);
    }
    object["settings"] = settings(run.subject.settings);
    object["files"] = json!(run.files);
    object
}

/// Adds the entries of the object `more` at the end of `object`.
fn append(object: &mut Json, more: Json) {
    if let (Json::Object(object), Json::Object(more)) = (object, more) {
        object.extend(more);
    }
}

fn settings(settings: &Settings) -> Json {
    let mut object = Map::new();
    for (key, value) in settings.values() {
        let value = match value {
            Value::Count(count) => json!(count),
            Value::Nanoseconds(time) => json!(time),
            Value::Switch(is_on) => json!(is_on),
            Value::Word(word) => json!(word),
        };
        object.insert(key.to_string(), value);
    }
    Json::Object(object)
}

fn executed_lines(run: &Run<'_>) -> Json {
    lines::costliest_executed(run, MOST_LINES).iter().map(|cost| line(run.subject, cost)).collect()
}

fn line(subject: Subject<'_>, cost: &InstructionCost) -> Json {
    let program = subject.program();
    let unit = subject.time_unit();
    let losses: Json = cost.losses.iter().map(|each| loss(subject, each)).collect();
    let mut object = json!({
        "line": program.line(cost.pc),
        "text": program.text(cost.pc),
        "executions": cost.executions,
        unit.key("lost"): unit.json(cost.lost),
        "losses": losses,
    });
    if let Some(address) = subject.telling_address(cost.pc) {
        object["address"] = json!(address.0);
    }
    if let Some(instruction) = program.instruction(cost.pc).filter(|instruction| instruction.origin.is_some()) {
        object["function"] = json!(origins::function_of(instruction));
    }
    if let Some(file) = subject.included_file(cost.pc) {
        object["file"] = json!(file);
    }
    if let Some(expansion) = expansion(program, cost.pc) {
        object["expansion"] = json!(expansion);
    }
    object
}

fn loss(subject: Subject<'_>, loss: &Loss) -> Json {
    let unit = subject.time_unit();
    let mut object = json!({
        "cause": loss.blame.cause.name(),
        "culprit_line": loss.blame.culprit.map(|culprit| subject.program().line(culprit)),
        "register": loss.blame.register.map(|register| subject.register_name(register)),
        unit.key("lost"): unit.json(loss.time),
    });
    if let Some(unit) = subject.busy_unit(loss.blame.cause, loss.blame.culprit) {
        object["unit"] = json!(figures::unit_key(subject, unit));
    }
    if let Some(address) = loss.blame.culprit.and_then(|culprit| subject.telling_address(culprit)) {
        object["culprit_address"] = json!(address.0);
    }
    if let Some(file) = loss.blame.culprit.and_then(|culprit| subject.included_file(culprit)) {
        object["culprit_file"] = json!(file);
    }
    object
}
