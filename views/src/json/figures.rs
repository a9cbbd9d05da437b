//! The figures of a whole run, as JSON.

use serde_json::{Value as Json, json};
use tandem_timing::figures::{Additions, Banks, BlockUse, Blocks, CacheCounts, ClassCount, MissKinds, UnitUse};
use tandem_timing::{Activity, Stage, Summary, TimeUnit};

use super::append;
use crate::layout::ratio;
use crate::subject::Subject;
use crate::time_unit::{ShowTime, cpi, in_nanoseconds, mips};

/// The totals, and then the figures of each part that the machine has.
pub(super) fn figures(subject: Subject<'_>, summary: &Summary) -> Json {
    let figures = &summary.figures;
    let mut object = totals(summary);
    if let Some(blocks) = &figures.blocks {
        append(&mut object, pipeline(subject, blocks, summary.time.0));
    }
    if !figures.mix.is_empty() {
        object["mix"] = mix(&figures.mix);
    }
    if let Some(caches) = figures.caches {
        object["icache"] = cache(caches.icache);
        object["dcache"] = cache(caches.dcache);
        if let Some(l2) = caches.l2 {
            object["l2"] = cache(l2);
        }
    }
    if let Some(branches) = figures.branches {
        object["branches"] = json!({ "executed": branches.executed, "mispredicted": branches.mispredicted });
    }
    if !figures.units.is_empty() {
        object["units"] = units(subject, summary);
    }
    if let Some(counts) = figures.banks {
        object["banks"] = banks(counts);
    }
    if let Some(counts) = &figures.additions {
        append(&mut object, additions(counts));
    }
    for count in &figures.full {
        object["full"][count.figure.name.trim_end_matches("_full")] = json!(count.value);
    }
    for count in &figures.own {
        object["counts"][count.figure.name] = json!(count.value);
    }
    object
}

fn totals(summary: &Summary) -> Json {
    let time = summary.time.0;
    let mut object = match summary.unit {
        TimeUnit::Cycle => json!({ "cycles": time, "cpi": cpi(summary.instructions, time) }),
        TimeUnit::Picosecond => json!({ "time_ns": in_nanoseconds(time), "mips": mips(summary.instructions, time) }),
    };
    for (cause, time) in summary.breakdown() {
        object["breakdown"][cause.name()] = summary.unit.json(time);
    }
    object
}

fn pipeline(subject: Subject<'_>, blocks: &Blocks, picoseconds: u64) -> Json {
    let mut each = Vec::new();
    for (index, figures) in blocks.each.iter().enumerate() {
        each.push(block(subject.block_name(index), figures, picoseconds));
    }
    json!({
        "period_ns": blocks.period.map(in_nanoseconds),
        "blocks": each,
        "bottleneck": subject.block_name(blocks.bottleneck()),
        "has_bottleneck": blocks.has_bottleneck(),
    })
}

fn block(name: &str, block: &BlockUse, picoseconds: u64) -> Json {
    let throughput = mips(block.instructions, picoseconds);
    let mut object = json!({ "name": name, "instructions": block.instructions, "mips": throughput });
    for &activity in Activity::ALL {
        let key = format!("{}_ns", activity.name());
        object[key] = json!(in_nanoseconds(block.times[activity]));
    }
    object["critical_ns"] = json!(in_nanoseconds(block.critical.all));
    object["contended_ns"] = json!(in_nanoseconds(block.critical.contended));
    object
}

fn mix(counts: &[ClassCount]) -> Json {
    let mut object = json!({});
    for each in counts {
        object[each.class.name()] = json!(each.count);
    }
    object
}

fn cache(counts: CacheCounts) -> Json {
    let mut object = json!({ "requests": counts.requests, "hits": counts.hits });
    if let Some(MissKinds { compulsory, capacity, conflict, .. }) = counts.kinds {
        append(&mut object, json!({ "compulsory": compulsory, "capacity": capacity, "conflict": conflict }));
    }
    object
}

fn units(subject: Subject<'_>, summary: &Summary) -> Json {
    let mut object = json!({});
    for &UnitUse { unit, busy, .. } in &summary.figures.units {
        let mut figures = json!({ "busy": busy, "utilisation": ratio(busy, summary.time.0) });
        figures["waited_for"] = json!(subject.waited_for(unit, summary));
        object[unit_key(subject, unit)] = figures;
    }
    object
}

pub(super) fn unit_key(subject: Subject<'_>, unit: Stage) -> String {
    subject.stage_name(unit).to_lowercase()
}

fn banks(counts: Banks) -> Json {
    json!({
        "requests": counts.requests,
        "conflicted_instructions": counts.conflicted_instructions,
        "conflict_cycles": counts.conflict_cycles,
    })
}

fn additions(additions: &Additions) -> Json {
    let times = additions.times.iter().map(|bin| json!({ "ns": in_nanoseconds(bin.value), "count": bin.count }));
    let chains = additions.carry_chains.iter().map(|bin| bin.count);
    json!({ "addition_times": times.collect::<Json>(), "carry_chains": chains.collect::<Json>() })
}
