//! What a machine announces as it runs.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};
use tandem_shared::trace::Step;
use tandem_shared::{Address, Pc, Register};

use crate::cause::Cause;
use crate::time::{Span, Time};

/// One fetch of an instruction. These sort in the order of fetching.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Instance {
    /// Its number in the run, from 1; on the wrong path, that of the last instruction that really ran.
    pub number: u64,
    /// The same as [`Instance::wrong_path_depth`].
    pub astray: u32,
    /// Where it is in the program.
    pub pc: Pc,
}

impl Instance {
    /// Stands where nothing has been waited for yet. It is never announced.
    pub(crate) const NOBODY: Self = Self { number: 0, astray: 0, pc: Pc(0) };

    #[inline]
    pub(crate) fn real(number: u64, pc: Pc) -> Self {
        Self { number, astray: 0, pc }
    }

    /// The fetch at `pc` that follows this one down the wrong path.
    #[inline]
    pub(crate) fn wrong_path_successor(self, pc: Pc) -> Self {
        Self { number: self.number, astray: self.astray + 1, pc }
    }

    /// Whether it was fetched and never ran.
    #[inline]
    pub fn is_wrong_path(self) -> bool {
        self.astray > 0
    }

    /// 0 if it really ran; otherwise how far down the wrong path it is.
    #[inline]
    pub fn wrong_path_depth(self) -> u32 {
        self.astray
    }
}

/// A place that an instruction can be in. Its machine's declaration gives its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stage {
    /// Instruction fetch.
    Fetch,
    /// Decode and the register check.
    Decode,
    /// The queue for vector loads and stores.
    DataQueue,
    /// The queue for vector arithmetic.
    ComputeQueue,
    /// The queue for scalar instructions.
    ScalarQueue,
    /// The integer unit, or a vector machine's scalar unit.
    Integer,
    /// The memory stage, or the vector load and store unit.
    Memory,
    /// The floating-point or vector adder.
    Adder,
    /// The floating-point or vector multiplier.
    Multiplier,
    /// The floating-point or vector divider.
    Divider,
    /// The vector shuffle unit.
    Shuffle,
    /// The write-back port.
    WriteBack,
    /// A block of a pipeline that the user designed, counted from 0 in the order of its file.
    Block(u8),
    /// Any other stage, by a number that its machine chooses.
    Own(u8),
}

/// An instruction's stay in one stage, stalls included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Visit {
    /// Where.
    pub stage: Stage,
    /// When.
    pub span: Span,
}

/// One of the two caches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cache {
    /// The instruction cache.
    Instruction,
    /// The data cache.
    Data,
}

/// What a block of an asynchronous pipeline is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Activity {
    /// It is empty.
    Idle,
    /// It is in a handshake or a micro-operation.
    Busy,
    /// It is busy with a wrong-path instruction.
    Wasted,
    /// Its instruction waits at a gate.
    Hazard,
    /// Its instruction is done and cannot move.
    Successor,
}

impl Activity {
    /// All of them, in the order in which reports give them.
    pub const ALL: &'static [Self] = &[Self::Idle, Self::Busy, Self::Wasted, Self::Hazard, Self::Successor];

    /// Its name in reports and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Busy => "busy",
            Self::Wasted => "wasted",
            Self::Hazard => "hazard",
            Self::Successor => "successor",
        }
    }
}

/// The time that a block has spent in each [`Activity`], which indexes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ActivityTimes([u64; Activity::ALL.len()]);

impl ActivityTimes {
    /// Counts as idle whatever part of the time up to `now` is not accounted for.
    pub(crate) fn idle_until(mut self, now: Time) -> Self {
        self[Activity::Idle] = 0;
        self[Activity::Idle] = now - Time(self.0.iter().sum());
        self
    }
}

impl Index<Activity> for ActivityTimes {
    type Output = u64;

    #[inline]
    fn index(&self, activity: Activity) -> &u64 {
        &self.0[activity as usize]
    }
}

impl IndexMut<Activity> for ActivityTimes {
    #[inline]
    fn index_mut(&mut self, activity: Activity) -> &mut u64 {
        &mut self.0[activity as usize]
    }
}

/// The hazards that hold an instruction, as the MIPS course's table flags them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hazards {
    /// Read after write.
    pub raw: bool,
    /// Write after read.
    pub war: bool,
    /// Write after write.
    pub waw: bool,
    /// A unit or port is taken.
    pub structural: bool,
}

impl Hazards {
    pub(crate) const NONE: Self = Self { raw: false, war: false, waw: false, structural: false };
    pub(crate) const STRUCTURAL: Self = Self { structural: true, ..Self::NONE };

    /// All that either has.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            raw: self.raw | other.raw,
            war: self.war | other.war,
            waw: self.waw | other.waw,
            structural: self.structural | other.structural,
        }
    }
}

/// An instruction is held. One long wait may be announced in consecutive parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stall {
    /// The instruction.
    pub who: Instance,
    /// When.
    pub span: Span,
    /// The root cause: a wait for a load that missed is a miss.
    pub cause: Cause,
    /// The instruction that it waits for.
    pub culprit: Option<Instance>,
    /// The register that it waits for.
    pub register: Option<Register>,
    /// The immediate hazards, on a machine whose rows flag them.
    pub hazards: Hazards,
}

impl Stall {
    #[inline]
    pub(crate) fn new(who: Instance, span: Span, cause: Cause, culprit: Option<Instance>) -> Self {
        Self { who, span, cause, culprit, register: None, hazards: Hazards::NONE }
    }

    /// Adds itself to its instruction's `stalls`, as part of the last one if it is the same wait going on.
    #[inline(always)]
    pub fn join(self, stalls: &mut Vec<Self>) {
        match stalls.last_mut() {
            Some(last) if self.continues(last) => last.span.end = self.span.end,
            _ => stalls.push(self),
        }
    }

    #[inline(always)]
    fn continues(&self, earlier: &Self) -> bool {
        earlier.span.end == self.span.start && Self { span: self.span, ..*earlier } == *self
    }
}

/// A line of a cache and what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheLine {
    /// Counted through the ways of each set in turn.
    pub index: u32,
    /// The first address of the block that it holds.
    pub block: Address,
    /// Whether a store has changed it since it was filled.
    pub dirty: bool,
}

/// A step that an instruction takes in a machine that schedules dynamically.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described with their variants")]
pub enum Milestone {
    /// It issued. If it took a unit or a station, `pool` says which of its machine's
    /// [`Hardware`](crate::declaration::Hardware) that is in.
    #[non_exhaustive]
    Issue { pool: Option<usize> },
    /// It read its operands, or began to execute. A load or store in a station has its `address` from then on.
    #[non_exhaustive]
    Start { address: Option<Address> },
    /// This was the last cycle of its work, a load's access to memory included.
    Finish,
    /// It wrote its result.
    Write,
    /// This was its last cycle in its unit or station.
    Release,
    /// It left the reorder buffer.
    Commit,
}

/// Something that happened. One instruction's events begin with `Fetch` and end with `Retire` or `Flush`;
/// those of different instructions need not come in the order of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described with their variants")]
pub enum Event<'a> {
    /// `who` entered the machine `at` this time.
    #[non_exhaustive]
    Fetch { who: Instance, at: Time },
    /// `who` was in `stage` for `span`, stalls included.
    #[non_exhaustive]
    Stage { who: Instance, stage: Stage, span: Span },
    /// An instruction was held.
    Stall(Stall),
    /// `who` is complete, and gone from `at` on.
    #[non_exhaustive]
    Retire { who: Instance, at: Time },
    /// `who` was on the wrong path, and is gone from `at` on. If `listed`, the course's table has a row for it.
    #[non_exhaustive]
    Flush { who: Instance, at: Time, listed: bool },
    /// `who` spent `span` on `address` in `cache`.
    #[non_exhaustive]
    CacheAccess {
        who: Instance,
        cache: Cache,
        span: Span,
        address: Address,
        hit: bool,
        /// The line that holds the address afterwards, if one does.
        line: Option<CacheLine>,
    },
    /// `cache` held the bus for `span` on behalf of `who`.
    #[non_exhaustive]
    BusGrant { who: Instance, cache: Cache, span: Span },
    /// A request of `who` for `address` kept `bank` busy for `span`.
    #[non_exhaustive]
    BankRequest { who: Instance, bank: u32, address: Address, span: Span },
    /// `block` took up `activity` for `who` `at` this time. These come in the order of time.
    #[non_exhaustive]
    Block { block: u8, at: Time, activity: Activity, who: Option<Instance> },
    /// `cache` had `line` as the observer's window opened.
    #[non_exhaustive]
    Resident { cache: Cache, line: CacheLine },
    /// `block` had spent these `times` as the observer's window opened.
    #[non_exhaustive]
    BlockHistory { block: u8, times: ActivityTimes },
    /// `who` reached `milestone` in the cycle `at`. The first of each instruction is its issue, and those come in order.
    /// They are also given for instructions outside the window that share the machine with one inside.
    #[non_exhaustive]
    Milestone { who: Instance, milestone: Milestone, at: Time },
    /// `step` is what the trace says of `who`, which was just fetched. Only a machine whose rows show it says so.
    #[non_exhaustive]
    Resolved { who: Instance, step: &'a Step<'a> },
}
