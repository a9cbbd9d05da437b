//! What the page's script is given. `page/types.d.ts` declares the same shapes.

use serde::Serialize;

/// Times are cycles, or picoseconds on `aras`; an `end` is the first that is not included.
#[derive(Serialize)]
pub(super) struct Row<'a> {
    pub(super) number: u64,
    pub(super) line: u32,
    pub(super) text: &'a str,
    pub(super) class: Option<&'static str>,
    pub(super) flushed: bool,
    pub(super) start: u64,
    pub(super) end: u64,
    /// Each with its start and end.
    pub(super) stages: Vec<(&'a str, u64, u64)>,
    pub(super) stalls: Vec<Stall>,
    pub(super) writes: Option<(u8, i32)>,
}

#[derive(Serialize)]
pub(super) struct Stall {
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) cause: &'static str,
    pub(super) reason: String,
    /// The culprit's number, and whether it was flushed.
    pub(super) culprit: Option<(u64, bool)>,
}

/// A line of a cache: which cache, its index, its block's address, and whether it is dirty.
pub(super) type CacheLine = (usize, u32, u32, bool);

#[derive(Serialize)]
pub(super) struct Access {
    pub(super) cache: usize,
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) address: u32,
    pub(super) hit: bool,
    pub(super) bus: bool,
    pub(super) line: Option<CacheLine>,
}

/// What the machine's own parts did during the window.
#[derive(Default, Serialize)]
pub(super) struct Parts {
    pub(super) resident: Vec<CacheLine>,
    pub(super) accesses: Vec<Access>,
    /// The number of the instruction, the bank, and the cycle.
    pub(super) requests: Vec<(u64, u32, u64)>,
    /// For each block, its five times as the window opened, and then each change of activity.
    pub(super) history: Vec<[u64; 5]>,
    pub(super) activities: Vec<Vec<(u64, usize)>>,
}

#[derive(Serialize)]
pub(super) struct SourceLine<'a> {
    pub(super) line: u32,
    pub(super) text: &'a str,
    pub(super) executions: Option<u64>,
    pub(super) lost: u64,
    pub(super) why: Vec<String>,
}
