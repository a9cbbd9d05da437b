//! What to change, as JSON.

use serde_json::{Value as Json, json};
use tandem_timing::advice::{Filler, Hint};

use super::append;
use crate::advice::{Advice, Trial};
use crate::layout::ratio;
use crate::run::Run;
use crate::time_unit::ShowTime;

pub(super) fn advice(run: &Run<'_>, advice: &Advice) -> Json {
    let machine: Json = advice.best_trials(run.summary.time).into_iter().map(|best| trial(run, best)).collect();
    let program = advice.hints.iter().map(|each| {
        let mut object = hint(run, each);
        append(&mut object, json!({ "text": advice.in_words(each, run.subject) }));
        object
    });
    json!({ "tried": advice.trials.len(), "machine": machine, "program": program.collect::<Json>() })
}

fn trial(run: &Run<'_>, Trial { change, time }: &Trial) -> Json {
    let unit = run.summary.unit;
    json!({
        "part": change.part,
        "change": change.description,
        "set": change.assignments,
        unit.total_key(): unit.json(time.0),
        "speedup": ratio(run.summary.time.0, time.0),
    })
}

fn hint(run: &Run<'_>, hint: &Hint) -> Json {
    let (program, unit) = (run.subject.program(), run.summary.unit);
    match hint {
        Hint::TooClose(hint) => {
            let to_move = hint.filler.map(Filler::pc);
            let mut object = json!({
                "kind": "too_close",
                "line": program.line(hint.consumer),
                "producer_line": program.line(hint.producer),
                "line_to_move": to_move.map(|pc| program.line(pc)),
                unit.key("lost"): unit.json(hint.waited),
            });
            for (key, pc) in
                [("file", Some(hint.consumer)), ("producer_file", Some(hint.producer)), ("file_to_move", to_move)]
            {
                if let Some(file) = pc.and_then(|pc| run.subject.included_file(pc)) {
                    object[key] = json!(file);
                }
            }
            object
        }
        Hint::FewBanks(hint) => json!({
            "kind": "few_banks",
            "line": program.line(hint.pc),
            "stride": hint.stride,
            "banks_used": hint.used,
            "better_stride": hint.better_stride,
            unit.key("lost"): unit.json(hint.lost),
        }),
        Hint::SetConflict(hint) => json!({
            "kind": "set_conflict",
            "lines": hint.rivals.map(|rival| program.line(rival.pc)),
            "files": hint.rivals.map(|rival| run.subject.included_file(rival.pc)),
            "addresses": hint.rivals.map(|rival| rival.address.0),
            "misses": hint.misses,
        }),
    }
}
