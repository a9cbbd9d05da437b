//! The record of one instruction's way through a machine.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tandem_shared::text::TextBuffer;
use tandem_timing::declaration::History;
use tandem_timing::{Hazards, Instance, Span, Stall, Time, Visit};

/// How an instruction left the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
///
/// Only this crate's views can look inside. Other programs observe a machine's events with their own
/// [`Observer`](tandem_timing::Observer).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub(crate) who: Instance,
    /// From its fetch until it left.
    pub(crate) life: Span,
    pub(crate) fate: Fate,
    /// In the order in which it made them.
    pub(crate) visits: Vec<Visit>,
    pub(crate) stalls: Vec<Stall>,
    /// The instruction with its addresses or target filled in, if a view wants that and the machine gives it.
    #[serde(serialize_with = "serialize_text", deserialize_with = "deserialize_text")]
    pub(crate) resolved: TextBuffer,
}

impl Record {
    /// The record of an instruction that has just been fetched.
    pub(crate) fn new(who: Instance, fetched: Time) -> Self {
        Self {
            who,
            life: Span { start: fetched, end: fetched },
            fate: Fate::InFlight,
            visits: Vec::new(),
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
        self.visits.clear();
        self.stalls.clear();
        self.resolved.clear();
    }

    pub(crate) fn is_retired(&self) -> bool {
        self.fate == Fate::Retired
    }

    /// Whether a table of rows shows it.
    #[inline]
    pub(crate) fn has_row(&self) -> bool {
        self.fate != Fate::Flushed { listed: false }
    }

    #[inline]
    pub(crate) fn history(&self) -> History<'_> {
        History::new(self.life, &self.visits)
    }

    /// Every hazard that held it at any time.
    #[inline]
    pub(crate) fn hazards(&self) -> Hazards {
        self.stalls.iter().map(|stall| stall.hazards).fold(Hazards::default(), Hazards::union)
    }

    /// Each stall that overlaps `span`, with the part of it that does.
    pub(crate) fn stalls_in(&self, span: Span) -> impl Iterator<Item = (&Stall, Span)> {
        let parts = self.stalls.iter().map(move |stall| (stall, stall.span.overlap(span)));
        parts.filter(|(_, part)| part.length() > 0)
    }
}

fn serialize_text<S: Serializer>(text: &TextBuffer, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(text.bytes())
}

fn deserialize_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<TextBuffer, D::Error> {
    let bytes = <&[u8]>::deserialize(deserializer)?;
    let mut text = TextBuffer::default();
    text.add(bytes.len(), |line| line.text(bytes));
    Ok(text)
}
