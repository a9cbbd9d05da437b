//! The figures of a whole run, as JSON.

use serde_json::{Value as Json, json};
use tandem_timing::detail::{ArasFigures, BlockFigures, CacheCounts, Figures, MipsFigures, VmipsFigures};
use tandem_timing::{Activity, Summary};

use super::append;
use crate::layout::ratio;
use crate::subject::Subject;
use crate::time_unit::{TimeUnit, cpi, in_nanoseconds, mips};

/// The totals, and then the machine's own figures.
pub(super) fn figures(subject: Subject<'_>, summary: &Summary) -> Json {
    let mut object = totals(subject.time_unit(), summary);
    append(&mut object, machine_figures(subject, summary));
    object
}

fn totals(unit: TimeUnit, summary: &Summary) -> Json {
    let time = summary.time.0;
    match unit {
        TimeUnit::Cycle => {
            json!({ "cycles": time, "cpi": cpi(summary.instructions, time), "breakdown": breakdown(summary) })
        }
        TimeUnit::Picosecond => json!({ "time_ns": in_nanoseconds(time), "mips": mips(summary.instructions, time) }),
    }
}

fn breakdown(summary: &Summary) -> Json {
    let mut object = json!({});
    for (cause, cycles) in summary.breakdown() {
        object[cause.name()] = json!(cycles);
    }
    object
}

fn machine_figures(subject: Subject<'_>, summary: &Summary) -> Json {
    match &summary.figures {
        Figures::Mips(figures) => mips_figures(figures),
        Figures::Vmips(figures) => vmips_figures(subject, figures, summary.time.0),
        Figures::Aras(figures) => aras_figures(subject, figures, summary.time.0),
    }
}

fn cache(counts: CacheCounts) -> Json {
    json!({ "requests": counts.requests, "hits": counts.hits })
}

fn mips_figures(figures: &MipsFigures) -> Json {
    json!({
        "icache": cache(figures.icache),
        "dcache": cache(figures.dcache),
        "branches": { "executed": figures.transfers, "mispredicted": figures.mispredicted },
    })
}

fn vmips_figures(subject: Subject<'_>, figures: &VmipsFigures, cycles: u64) -> Json {
    let mut units = json!({});
    for (unit, busy) in figures.units {
        let name = subject.stage_name(unit).to_lowercase();
        units[name] = json!({ "busy": busy, "utilisation": ratio(busy, cycles) });
    }

    json!({
        "units": units,
        "banks": {
            "requests": figures.bank_requests,
            "conflicted_instructions": figures.conflicted_instructions,
            "conflict_cycles": figures.conflict_cycles,
        },
    })
}

fn aras_figures(subject: Subject<'_>, figures: &ArasFigures, picoseconds: u64) -> Json {
    let mut blocks = Vec::new();
    for (index, block) in figures.blocks.iter().enumerate() {
        blocks.push(aras_block(subject.block_name(index), block, picoseconds));
    }

    let mut mix = json!({});
    for (class, count) in figures.mix {
        mix[class.name()] = json!(count);
    }

    let mut addition_times = Vec::new();
    for &(time, count) in &figures.addition_times {
        addition_times.push(json!({ "ns": in_nanoseconds(time), "count": count }));
    }

    json!({
        "period_ns": figures.period.map(in_nanoseconds),
        "blocks": blocks,
        "bottleneck": subject.block_name(figures.bottleneck()),
        "mix": mix,
        "icache": cache(figures.icache),
        "dcache": cache(figures.dcache),
        "addition_times": addition_times,
        "carry_chains": figures.carry_chains,
    })
}

fn aras_block(name: &str, block: &BlockFigures, picoseconds: u64) -> Json {
    let throughput = mips(block.instructions, picoseconds);
    let mut object = json!({ "name": name, "instructions": block.instructions, "mips": throughput });
    for activity in Activity::ALL {
        let key = format!("{}_ns", activity.name());
        object[key] = json!(in_nanoseconds(block.times[activity as usize]));
    }
    object
}
