//! What the caches and the predictor make of a stretch of the trace.

use crate::parts::hierarchy::{Level, WordOutcome};

/// How pipelines differ in what they ask of the caches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CacheUse {
    /// Whether a load or store of two words is two requests.
    pub(crate) splits_double_words: bool,
    /// Whether fetch goes on after the run's last instruction, if that is a halt or a mispredicted transfer.
    pub(crate) fetches_after_the_end: bool,
}

/// The fetch that follows a stretch and never runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WrongFetch {
    /// There is none: fetch went the right way.
    None,
    /// It lies past the end of the program, so nothing is fetched.
    PastEnd,
    From(Level),
}

/// What the caches make of one instruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accesses {
    pub(super) fetch: Level,
    /// Only as many count as it loads or stores.
    pub(super) words: [WordOutcome; 2],
}

/// All that a stretch's timing depends on besides its instructions, packed so that it is quick to look up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outcomes {
    /// A byte for each instruction: the [`Level`] of its fetch, and then a [`WordOutcome`] for each of two words.
    pub(super) accesses: u128,
    pub(super) wrong_fetch: WrongFetch,
}

const FETCH_BITS: u32 = 2;
const WORD_BITS: u32 = 3;

impl Outcomes {
    pub(super) const ALL_HITS: Self = Self { accesses: 0, wrong_fetch: WrongFetch::None };

    /// Those of the instruction `offset` into the stretch.
    pub(super) fn of(&self, offset: u32) -> Accesses {
        let byte = (self.accesses >> (offset * u8::BITS)) as u8;
        let field = |lowest: u32, bits: u32| usize::from(byte >> lowest) % (1 << bits);
        let word = |index: u32| WordOutcome::ALL[field(FETCH_BITS + index * WORD_BITS, WORD_BITS)];
        Accesses { fetch: Level::ALL[field(0, FETCH_BITS)], words: [word(0), word(1)] }
    }

    #[inline(always)]
    pub(super) fn set_fetch(&mut self, offset: u32, level: Level) {
        self.accesses |= (level as u128) << (offset * u8::BITS);
    }

    /// Sets the outcome of word `index` of the instruction `offset` into the stretch.
    #[inline(always)]
    pub(super) fn set_word(&mut self, offset: u32, index: u32, outcome: WordOutcome) {
        if outcome != WordOutcome::Hit {
            self.accesses |= (outcome as u128) << (offset * u8::BITS + FETCH_BITS + index * WORD_BITS);
        }
    }
}
