//! What a machine announces as it runs.

use tandem_shared::trace::Step;
use tandem_shared::{Address, Pc, Register};

use crate::{Cause, Span, Time};

/// One fetch of an instruction. These sort in the order of fetching.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Instance {
    /// Its number in the run, from 1; on the wrong path, that of the last instruction that really ran.
    pub number: u64,
    /// 0 if it really ran; otherwise how far down the wrong path it is.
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
}

/// A place that an instruction can be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Instruction fetch.
    Fetch,
    /// Decode and the register check.
    Decode,
    /// The `vmips` queue for vector loads and stores.
    DataQueue,
    /// The `vmips` queue for vector arithmetic.
    ComputeQueue,
    /// The `vmips` queue for everything else.
    ScalarQueue,
    /// The integer unit of `mips`, or the scalar unit of `vmips`.
    Integer,
    /// MEM on `mips`, or the vector load and store unit.
    Memory,
    /// The floating-point or vector adder.
    Adder,
    /// The floating-point or vector multiplier.
    Multiplier,
    /// The floating-point or vector divider.
    Divider,
    /// The `vmips` shuffle unit.
    Shuffle,
    /// The `mips` write-back port.
    WriteBack,
    /// An `aras` block, counted from 0 in the order of the pipeline's file.
    Block(u8),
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

/// What an `aras` block is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// All of them, in the order of any array that has a figure for each.
    #[doc(hidden)]
    pub const ALL: [Self; 5] = [Self::Idle, Self::Busy, Self::Wasted, Self::Hazard, Self::Successor];

    /// Its name in reports and JSON.
    pub fn name(self) -> &'static str {
        ["idle", "busy", "wasted", "hazard", "successor"][self as usize]
    }
}

/// The hazards that hold an instruction, as the MIPS course's table flags them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hazards {
    /// Read after write.
    pub raw: bool,
    /// Write after write.
    pub waw: bool,
    /// A unit or port is taken.
    pub structural: bool,
}

/// An instruction is held. One long wait may be announced in consecutive parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// On `mips`, the immediate hazards.
    pub hazards: Hazards,
}

impl Stall {
    #[inline]
    pub(crate) fn new(who: Instance, span: Span, cause: Cause, culprit: Option<Instance>) -> Self {
        Self { who, span, cause, culprit, register: None, hazards: Hazards::default() }
    }

    /// Adds itself to its instruction's `stalls`, as part of the last one if it is the same wait going on.
    #[doc(hidden)]
    #[inline(always)]
    pub fn join(self, stalls: &mut Vec<Self>) {
        match stalls.last_mut() {
            Some(last) if last.span.end == self.span.start && Self { span: self.span, ..*last } == self => {
                last.span.end = self.span.end
            }
            _ => stalls.push(self),
        }
    }
}

/// A line of a cache and what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct CacheLine {
    /// Counted through the ways of each set in turn.
    pub index: u32,
    pub block: Address,
    pub dirty: bool,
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
    /// On `mips`, `who` spent `span` on `address` in `cache`.
    #[non_exhaustive]
    CacheAccess {
        who: Instance,
        cache: Cache,
        span: Span,
        address: Address,
        hit: bool,
        /// The line that holds the address afterwards, if one does.
        #[doc(hidden)]
        line: Option<CacheLine>,
    },
    /// On `mips`, `cache` held the bus for `span` on behalf of `who`.
    #[non_exhaustive]
    BusGrant { who: Instance, cache: Cache, span: Span },
    /// On `vmips`, a request of `who` for `address` kept `bank` busy for `span`.
    #[non_exhaustive]
    BankRequest { who: Instance, bank: u32, address: Address, span: Span },
    /// On `aras`, `block` took up `activity` for `who` `at` this time. These come in the order of time.
    #[non_exhaustive]
    Block { block: u8, at: Time, activity: Activity, who: Option<Instance> },
    /// What `cache` held as the window opened.
    #[doc(hidden)]
    Resident { cache: Cache, line: CacheLine },
    /// The time that `block` had spent in each activity as the window opened.
    #[doc(hidden)]
    BlockHistory { block: u8, times: [u64; 5] },
    /// On `vmips`, what the trace says of the instruction just fetched.
    #[doc(hidden)]
    Resolved { who: Instance, step: &'a Step<'a> },
}
