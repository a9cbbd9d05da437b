//! The parts of the machine that the page draws: their dimensions, and what they did.

use serde_json::{Value as Json, json};
use tandem_timing::detail::{CacheLine, Design, Shape};
use tandem_timing::{Cache, Event, Machine, Settings, Time};

use super::data::{self, Access, ActivityChange, BankRequest, Parts};
use crate::view::Window;

/// The page draws no more of a cache than this.
const MOST_CACHE_LINES: u32 = 256;
const WORD_BYTES: u64 = 4;

/// The dimensions of the parts that this machine's panel draws.
pub(super) fn dimensions(settings: &Settings) -> Json {
    if let Some(design) = settings.design() {
        json!({ "blocks": blocks(design) })
    } else if settings.machine() == Machine::Vmips {
        json!({ "banks": settings.get("vdmNumBanks"), "busy": settings.get("vdmBankBusyTime") })
    } else {
        json!({ "caches": [cache(settings, "icache"), cache(settings, "dcache")] })
    }
}

fn blocks(design: &Design) -> Vec<Json> {
    let mut blocks = Vec::new();
    for block in &design.blocks {
        blocks.push(json!({
            "name": block.name,
            "stage": block.stage,
            "ops": block.op_names(),
            "links": block.links,
            "slots": block.slots,
        }));
    }
    blocks
}

fn cache(settings: &Settings, name: &str) -> Json {
    let Shape { sets, ways, block_words } = Shape::of(settings, name);
    let lines_shown = (sets * ways).min(MOST_CACHE_LINES.into());
    json!({ "sets": sets, "ways": ways, "bytes": WORD_BYTES * block_words, "shown": lines_shown })
}

/// How many integer registers the machine has.
pub(super) fn integer_registers(machine: Machine) -> usize {
    if machine == Machine::Vmips { 8 } else { 32 }
}

/// Adds `event` to `parts`, if it is of a part that the page draws and falls in the `window`.
///
/// The events of a block need not belong to an instruction, so they are kept until the time `closed`.
pub(super) fn observe(parts: &mut Parts, event: &Event<'_>, window: &Window, closed: Option<Time>) {
    match *event {
        Event::Resident { cache, line } => {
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
                bus: false,
                line: line.and_then(|line| drawn_line(cache, line)),
            });
        }
        Event::BusGrant { who, .. } if window.contains(&who.number) => {
            // A grant is announced after the access that needed it.
            if let Some(access) = parts.accesses.last_mut() {
                access.bus = true;
            }
        }
        Event::BankRequest { who, bank, span, .. } if window.contains(&who.number) => {
            parts.requests.push(BankRequest { number: who.number, bank, cycle: span.start.0 });
        }
        Event::BlockHistory { times, .. } => {
            parts.history.push(times);
            parts.activities.push(Vec::new());
        }
        Event::Block { block, at, activity, .. } if closed.is_none_or(|closed| at <= closed) => {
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
