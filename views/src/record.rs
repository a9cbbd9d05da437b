//! The record of one instruction's way through a machine.

use tandem_shared::text::TextBuffer;
use tandem_timing::{Instance, Span, Stage, Stall, Time};

/// How an instruction left the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It has not left yet.
    InFlight,
    Retired,
    /// It was on the wrong path. If `listed`, the course's table has a row for it.
    Flushed {
        listed: bool,
    },
}

/// All that happened to one fetched instruction, as a [`View`](crate::View) is given it.
#[derive(Clone, Debug)]
pub struct Record {
    pub(crate) who: Instance,
    /// From its fetch until it left.
    pub(crate) life: Span,
    pub(crate) fate: Fate,
    /// In the order in which it went through them.
    pub(crate) stages: Vec<(Stage, Span)>,
    pub(crate) stalls: Vec<Stall>,
    /// On `vmips`, the instruction with its addresses or target filled in.
    pub(crate) resolved: TextBuffer,
}

impl Record {
    /// The record of an instruction that has just been fetched.
    pub(crate) fn new(who: Instance, fetched: Time) -> Self {
        Self {
            who,
            life: Span { start: fetched, end: fetched },
            fate: Fate::InFlight,
            stages: Vec::new(),
            stalls: Vec::new(),
            resolved: TextBuffer::default(),
        }
    }

    /// Becomes what [`Self::new`] gives, but keeps its storage.
    #[inline(always)]
    pub(crate) fn reuse(&mut self, who: Instance, fetched: Time) {
        self.who = who;
        self.life = Span { start: fetched, end: fetched };
        self.fate = Fate::InFlight;
        self.stages.clear();
        self.stalls.clear();
        self.resolved.clear();
    }

    pub(crate) fn is_retired(&self) -> bool {
        self.fate == Fate::Retired
    }

    /// Each stall that overlaps `span`, with the part of it that does.
    pub(crate) fn stalls_in(&self, span: Span) -> impl Iterator<Item = (&Stall, Span)> {
        let parts = self.stalls.iter().map(move |stall| (stall, overlap(stall.span, span)));
        parts.filter(|(_, part)| part.length() > 0)
    }
}

fn overlap(first: Span, second: Span) -> Span {
    Span { start: first.start.max(second.start), end: first.end.min(second.end) }
}

/// Whether `who` was fetched on the wrong path, and so never really ran.
#[inline]
pub(crate) fn is_on_wrong_path(who: Instance) -> bool {
    wrong_path_depth(who) > 0
}

/// How many fetches after the last instruction that really ran `who` came.
#[inline(always)]
pub(crate) fn wrong_path_depth(who: Instance) -> usize {
    who.astray as usize
}
