//! What the caches and the predictor make of one visit to a segment of the program.

use tandem_shared::trace::{Segment, SegmentId};

use crate::parts::hierarchy::{Level, WordOutcome};

/// The fetch that follows a segment and never runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WrongFetch {
    /// There is none: fetch went the right way.
    None,
    /// It lies past the end of the program, so nothing is fetched.
    PastEnd,
    From(Level),
}

/// What becomes of the fetches of a visit: the [`Level`] of each instruction's in turn, and then its [`WrongFetch`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct FetchOutcomes(u32);

const LEVEL_BITS: u32 = 2;
const PAST_END: u32 = 1 << 30;
const HAS_WRONG_FETCH: u32 = 1 << 31;
const _: () = assert!((FetchOutcomes::WRONG_FETCH + 1) * LEVEL_BITS <= PAST_END.ilog2());

impl FetchOutcomes {
    /// The offset that stands for the wrong fetch.
    pub(super) const WRONG_FETCH: u32 = Segment::LONGEST;

    /// That of the instruction `offset` into the segment.
    pub(super) fn level(self, offset: u32) -> Level {
        Level::ALL[(self.0 >> (offset * LEVEL_BITS)) as usize % (1 << LEVEL_BITS)]
    }

    #[inline(always)]
    pub(super) fn set_level(&mut self, offset: u32, level: Level) {
        let lowest = offset * LEVEL_BITS;
        self.0 = self.0 & !(((1 << LEVEL_BITS) - 1) << lowest) | (level as u32) << lowest;
    }

    pub(super) fn wrong_fetch(self) -> WrongFetch {
        if self.0 & HAS_WRONG_FETCH != 0 {
            WrongFetch::From(self.level(Self::WRONG_FETCH))
        } else if self.0 & PAST_END != 0 {
            WrongFetch::PastEnd
        } else {
            WrongFetch::None
        }
    }

    /// This may be done only once.
    #[inline(always)]
    pub(super) fn set_wrong_fetch(&mut self, wrong_fetch: WrongFetch) {
        self.0 |= match wrong_fetch {
            WrongFetch::None => 0,
            WrongFetch::PastEnd => PAST_END,
            WrongFetch::From(level) => HAS_WRONG_FETCH | (level as u32) << (Self::WRONG_FETCH * LEVEL_BITS),
        };
    }
}

/// What becomes of a load or store: a [`WordOutcome`] for each of two words. One that it does not ask for hits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct DataOutcome(u8);

const WORD_BITS: u32 = 4;

impl DataOutcome {
    pub(super) const HIT: Self = Self(0);

    #[inline(always)]
    pub(super) fn new([first, second]: [WordOutcome; 2]) -> Self {
        Self(first as u8 | (second as u8) << WORD_BITS)
    }

    #[inline(always)]
    pub(super) fn words(self) -> [WordOutcome; 2] {
        [self.0 % (1 << WORD_BITS), self.0 >> WORD_BITS].map(|code| WordOutcome::ALL[usize::from(code)])
    }
}

/// A segment with its outcomes, which is all that a pipeline is told of a visit. It is packed to be quick to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Passage {
    /// Its [`FetchOutcomes`] in the high half. The low half is the segment's number, with the outcomes stirred into it.
    fetches: u64,
    /// A [`DataOutcome`] for each load or store in turn, from the lowest byte.
    data: u64,
}

impl Passage {
    /// No visit has this.
    pub(super) const IMPOSSIBLE: Self = Self { fetches: u64::MAX, data: u64::MAX };
    pub(super) const VARIANTS: usize = 8;

    /// The visit's own loads and stores have the first so many `accesses` of `data`.
    #[inline(always)]
    pub(super) fn new(
        segment: SegmentId,
        fetches: FetchOutcomes,
        data: [DataOutcome; Segment::MOST_ACCESSES],
        accesses: u32,
    ) -> Self {
        let data = u64::from_le_bytes(data.map(|outcome| outcome.0));
        if data | u64::from(fetches.0) == 0 {
            return Self { fetches: segment.0.into(), data };
        }
        let data = data & !u64::MAX.unbounded_shl(u8::BITS * accesses);
        let hash =
            (data ^ u64::from(fetches.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - Self::VARIANTS.ilog2());
        Self { fetches: u64::from(fetches.0) << u32::BITS | (u64::from(segment.0) ^ hash), data }
    }

    pub(super) fn fetches(self) -> FetchOutcomes {
        FetchOutcomes((self.fetches >> u32::BITS) as u32)
    }

    /// Those of its loads and stores, in turn.
    pub(super) fn data(self) -> impl Iterator<Item = DataOutcome> {
        self.data.to_le_bytes().into_iter().map(DataOutcome)
    }

    /// A small number that mostly differs between the passages that can come at one point of a run. The two ways of a
    /// branch are segments with consecutive numbers.
    #[inline(always)]
    pub(super) fn variant(self) -> usize {
        self.fetches as usize % Self::VARIANTS
    }
}
