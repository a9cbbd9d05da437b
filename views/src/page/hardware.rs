//! The parts of the machine that the page draws: their dimensions, and what they did.

use serde_json::{Value as Json, json};
use tandem_timing::declaration::{BlockShape, CacheShape, Datapath, Pool, StageShape};
use tandem_timing::{Activity, Cache, CacheLine, Event, Time};

use super::data::{self, Access, ActivityChange, BankRequest, Parts};
use crate::subject::Subject;
use crate::view::Window;

/// The page draws no more of a cache than this.
const MOST_CACHE_LINES: u32 = 256;
/// The blocks work on for as long as one slow instruction holds the window open. A full window has fewer changes.
const MOST_CHANGES: usize = 250_000;
const WORD_BYTES: u64 = 4;

/// The dimensions of each part that the machine has. The page draws a panel for each.
pub(super) fn dimensions(subject: Subject<'_>) -> Json {
    let hardware = subject.settings.hardware();
    let mut object = json!({});
    if let Some(shape) = &hardware.datapath {
        object["datapath"] = datapath(subject, shape);
    }
    if let Some(caches) = hardware.caches {
        object["caches"] = json!([cache(caches.icache), cache(caches.dcache)]);
    }
    if let Some(banks) = hardware.banks {
        object["memory"] = json!({ "banks": banks.banks, "busy": banks.busy });
    }
    if let Some(pipeline) = &hardware.pipeline {
        object["blocks"] = pipeline.blocks.iter().map(block).collect();
    }
    let pools = |pools: &[Pool]| pools.iter().map(|pool| json!({ "name": pool.name, "size": pool.size })).collect();
    if !hardware.units.is_empty() {
        object["units"] = pools(&hardware.units);
    }
    if !hardware.stations.is_empty() {
        object["stations"] = pools(&hardware.stations);
    }
    if let Some(entries) = hardware.reorder_buffer {
        object["reorderBuffer"] = json!(entries);
    }
    object
}

fn datapath(subject: Subject<'_>, datapath: &Datapath) -> Json {
    let stage = |shape: &StageShape| {
        json!({
            "name": subject.stage_name(shape.stage),
            "job": shape.job,
            "cycles": shape.cycles,
            "isPipelined": shape.is_pipelined,
            "cache": shape.cache.map(|cache| cache as usize),
            "next": shape.next.iter().map(|&next| subject.stage_name(next)).collect::<Json>(),
        })
    };
    let paths = datapath.forwarding.iter().flat_map(|forwarding| &forwarding.paths);
    let paths = paths.map(|path| json!({ "from": subject.stage_name(path.from), "to": subject.stage_name(path.to) }));
    json!({ "stages": datapath.stages.iter().map(stage).collect::<Json>(), "paths": paths.collect::<Json>() })
}

fn block(block: &BlockShape) -> Json {
    json!({ "name": block.name, "stage": block.stage, "ops": block.ops, "links": block.links, "slots": block.slots })
}

fn cache(shape: CacheShape) -> Json {
    let CacheShape { sets, ways, block_words, .. } = shape;
    let lines_shown = (sets * ways).min(MOST_CACHE_LINES.into());
    json!({ "sets": sets, "ways": ways, "bytes": WORD_BYTES * block_words, "shown": lines_shown })
}

/// Adds `event` to `parts`, if it is of a part that the page draws and falls in the `window`.
///
/// The events of a block need not belong to an instruction, so they are kept until the time `closed`.
pub(super) fn observe(parts: &mut Parts, event: &Event<'_>, window: &Window, closed: Option<Time>) {
    match *event {
        Event::Resident { cache, line, .. } => {
            if let Some(line) = drawn_line(cache, line) {
                parts.resident.push(line);
            }
        }
        Event::CacheAccess { who, cache, span, address, hit, line, .. } if window.contains(&who.number) => {
            parts.accesses.push(Access {
                cache: cache as usize,
                start: span.start.0,
                end: span.end.0,
                address: address.0,
                hit,
                bus: None,
                line: line.and_then(|line| drawn_line(cache, line)),
            });
        }
        Event::BusGrant { who, span, .. } if window.contains(&who.number) => {
            // A grant is announced after the access that needed it.
            if let Some(access) = parts.accesses.last_mut() {
                access.bus = Some(span.end.0);
            }
        }
        Event::BankRequest { who, bank, span, .. } if window.contains(&who.number) => {
            parts.requests.push(BankRequest { number: who.number, bank, cycle: span.start.0 });
        }
        Event::BlockHistory { times, .. } => {
            parts.history.push(Activity::ALL.iter().map(|&activity| times[activity]).collect());
            parts.activities.push(Vec::new());
        }
        Event::Block { block, at, activity, .. } if closed.is_none_or(|closed| at <= closed) => {
            if parts.changes == MOST_CHANGES {
                parts.cut_off.get_or_insert(at.0);
                return;
            }
            parts.changes += 1;
            parts.activities[usize::from(block)].push(ActivityChange { time: at.0, activity: activity as usize });
        }
        _ => {}
    }
}

/// `line`, unless it lies beyond what the page draws of its cache.
fn drawn_line(cache: Cache, line: CacheLine) -> Option<data::CacheLine> {
    if line.index >= MOST_CACHE_LINES {
        return None;
    }
    Some(data::CacheLine { cache: cache as usize, index: line.index, block_address: line.block.0, dirty: line.dirty })
}
