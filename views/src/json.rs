//! The object that `--json` prints.

use std::io::{self, Write};

use serde_json::{Map, Value as Json, json};
use tandem_timing::detail::{ArasFigures, CacheCounts, Figures, Value};
use tandem_timing::{Activity, Machine, Summary};

use crate::Run;
use crate::layout::ratio;
use crate::lines::{self, LineCost};
use crate::record::Record;
use crate::rows::{MIPS_FLAGS, MIPS_STAGES, VMIPS_CELLS};
use crate::run::{cpi, mips};
use crate::view::{Subject, View};

/// `lines` has at most this many, so that a huge program does not make a huge object.
const MOST_LINES: usize = 1000;

fn nanoseconds(picoseconds: u64) -> f64 {
    picoseconds as f64 / 1000.0
}

fn object<K: Into<String>, V: Into<Json>>(entries: impl IntoIterator<Item = (K, V)>) -> Json {
    Json::Object(entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect::<Map<String, Json>>())
}

fn extend(whole: &mut Json, more: Json) {
    if let (Json::Object(whole), Json::Object(more)) = (whole, more) {
        whole.extend(more);
    }
}

fn cache(counts: CacheCounts) -> Json {
    json!({ "requests": counts.requests, "hits": counts.hits })
}

pub(crate) fn summary(run: &Run<'_>) -> Json {
    let settings = run.subject.settings.values().into_iter().map(|(key, value)| match value {
        Value::Count(count) => (key, json!(count)),
        Value::Nanoseconds(time) => (key, json!(time)),
        Value::Switch(on) => (key, json!(on)),
        Value::Word(word) => (key, json!(word)),
    });
    let mut whole = json!({ "machine": run.subject.machine().name(), "instructions": run.summary.instructions });
    extend(&mut whole, figures(run.subject, run.summary));
    extend(&mut whole, object(run.twin.map(|twin| ("twin", figures(run.subject, twin)))));
    let costly = lines::costliest(run, MOST_LINES);
    let costly: Vec<Json> = costly.iter().filter(|cost| cost.executions > 0).map(|cost| line(run, cost)).collect();
    extend(&mut whole, json!({ "lines": costly, "settings": object(settings), "files": run.files }));
    whole
}

fn figures(subject: Subject<'_>, summary: &Summary) -> Json {
    let breakdown = object(summary.breakdown().into_iter().map(|(cause, cycles)| (cause.name(), cycles)));
    let mut whole = json!({ "cycles": summary.time.0, "cpi": cpi(summary), "breakdown": breakdown });
    let own = match &summary.figures {
        Figures::Mips(figures) => json!({
            "icache": cache(figures.icache),
            "dcache": cache(figures.dcache),
            "branches": { "executed": figures.transfers, "mispredicted": figures.mispredicted },
        }),
        Figures::Vmips(figures) => json!({
            "units": object(figures.units.map(|(unit, busy)| {
                (subject.stage_name(unit).to_lowercase(), json!({ "busy": busy, "utilisation": ratio(busy, summary.time.0) }))
            })),
            "banks": {
                "requests": figures.bank_requests,
                "conflicted_instructions": figures.conflicted_instructions,
                "conflict_cycles": figures.conflict_cycles,
            },
        }),
        Figures::Aras(figures) => return aras(subject, summary, figures),
    };
    extend(&mut whole, own);
    whole
}

fn aras(subject: Subject<'_>, summary: &Summary, figures: &ArasFigures) -> Json {
    let name = |block: usize| subject.stage_name(tandem_timing::Stage::Block(block as u8));
    let blocks = figures.blocks.iter().enumerate().map(|(index, block)| {
        let throughput = mips(block.instructions, summary.time.0);
        let mut whole = json!({ "name": name(index), "instructions": block.instructions, "mips": throughput });
        let time =
            |activity: Activity| (format!("{}_ns", activity.name()), nanoseconds(block.times[activity as usize]));
        extend(&mut whole, object(Activity::ALL.map(time)));
        whole
    });
    let additions =
        figures.addition_times.iter().map(|&(time, count)| json!({ "ns": nanoseconds(time), "count": count }));
    json!({
        "time_ns": nanoseconds(summary.time.0),
        "mips": mips(summary.instructions, summary.time.0),
        "period_ns": figures.period.map(nanoseconds),
        "blocks": blocks.collect::<Json>(),
        "bottleneck": name(figures.bottleneck()),
        "mix": object(figures.mix.map(|(class, count)| (class.name(), count))),
        "icache": cache(figures.icache),
        "dcache": cache(figures.dcache),
        "addition_times": additions.collect::<Json>(),
        "carry_chains": figures.carry_chains,
    })
}

fn line(run: &Run<'_>, cost: &LineCost) -> Json {
    let program = run.subject.program();
    let is_aras = run.subject.machine() == Machine::Aras;
    let lost = |time: u64| if is_aras { json!({ "lost_ns": nanoseconds(time) }) } else { json!({ "lost": time }) };
    let losses = cost.losses.iter().map(|&(blame, time)| {
        let mut loss = json!({
            "cause": blame.cause.name(),
            "culprit_line": blame.culprit.map(|culprit| program.line(culprit)),
            "register": blame.register.map(|register| register.to_string()),
        });
        extend(&mut loss, lost(time));
        loss
    });
    let mut whole =
        json!({ "line": program.line(cost.pc), "text": program.text(cost.pc), "executions": cost.executions });
    extend(&mut whole, lost(cost.lost));
    extend(&mut whole, json!({ "losses": losses.collect::<Json>() }));
    whole
}

/// The object with its `rows`. They come first, so that they can be written as they are made.
#[doc(hidden)]
pub struct JsonReport<'a, W> {
    subject: Subject<'a>,
    out: W,
    separator: &'static str,
}

impl<'a, W: Write> JsonReport<'a, W> {
    pub fn new(subject: Subject<'a>, mut out: W) -> io::Result<Self> {
        out.write_all(b"{\"rows\":[")?;
        Ok(Self { subject, out, separator: "\n" })
    }

    fn field(&mut self, key: &str, value: impl serde::Serialize) -> io::Result<()> {
        [",\"", key, "\":"].into_iter().try_for_each(|part| self.out.write_all(part.as_bytes()))?;
        Ok(serde_json::to_writer(&mut self.out, &value)?)
    }

    fn fields<T: serde::Serialize, const N: usize>(&mut self, keys: [&str; N], values: [T; N]) -> io::Result<()> {
        keys.into_iter().zip(values).try_for_each(|(key, value)| self.field(key, value))
    }
}

impl<W: Write> View for JsonReport<'_, W> {
    fn wants_resolved(&self) -> bool {
        true
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        if !record.has_row() {
            return Ok(());
        }
        write!(self.out, "{}{{\"text\":", std::mem::replace(&mut self.separator, ",\n"))?;
        serde_json::to_writer(&mut self.out, self.subject.text(record))?;
        self.field("line", self.subject.program().line(record.who.pc))?;
        match self.subject.machine() {
            Machine::Vmips => {
                self.field("resolved", String::from_utf8_lossy(record.resolved.bytes()))?;
                self.fields(VMIPS_CELLS, record.vmips_cells())?;
            }
            Machine::Aras => {
                self.fields(["admit_ns", "retire_ns"], [record.life.start.0, record.life.end.0].map(nanoseconds))?;
                let blocks = record.stages.iter().map(|&(stage, span)| {
                    let [enter, leave] = [span.start.0, span.end.0].map(nanoseconds);
                    json!({ "name": self.subject.stage_name(stage), "enter_ns": enter, "leave_ns": leave })
                });
                self.field("blocks", blocks.collect::<Json>())?;
            }
            _ => {
                self.fields(MIPS_STAGES, record.mips_stages())?;
                self.fields(MIPS_FLAGS, record.mips_flags())?;
            }
        }
        self.out.write_all(b"}")
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        writeln!(self.out, "\n],{}", &run.json()[1..])?;
        self.out.flush()
    }
}
