//! What the caches and the predictor make of each stretch of the trace.
//!
//! Each is consulted in program order whatever the timing, so its answers can be had before the pipeline runs.

use std::collections::VecDeque;

use tandem_shared::instruction::{Direction, Flow};
use tandem_shared::trace::{Cursor, Stretch};
use tandem_shared::{Address, Pc, Program, Section};

use super::config::{WRITE_POLICY, WritePolicy};
use super::units::{WORD_BYTES, WordOutcome};
use crate::event::{self, Instance};
use crate::figures::{Caches, Figures};
use crate::observer::{Observation, Observer};
use crate::parts::cache::{self, Cache, Effect, Lookup};
use crate::parts::predictor::{Prediction, Predictor, Resolution};
use crate::settings::Values;

/// How pipelines differ in what they ask of the caches.
#[derive(Clone, Copy, Debug)]
pub(super) struct CacheUse {
    /// Whether a load or store of two words is two requests.
    pub(super) splits_double_words: bool,
    /// Whether fetch goes on after the run's last instruction, if that is a halt or a mispredicted transfer.
    pub(super) fetches_after_the_end: bool,
}

/// The fetch that follows a stretch and never runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WrongFetch {
    /// There is none: fetch went the right way.
    None,
    /// It lies past the end of the program, so nothing is fetched.
    PastEnd,
    Hit,
    Miss,
}

/// What the caches make of one instruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accesses {
    pub(super) fetch_misses: bool,
    /// Only as many count as it loads or stores.
    pub(super) words: [WordOutcome; 2],
}

/// All that a stretch's timing depends on besides its instructions, packed so that it is quick to look up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outcomes {
    /// A bit for each instruction.
    pub(super) fetch_misses: u16,
    pub(super) wrong_fetch: WrongFetch,
    /// A [`WordOutcome`] for each of two words of each instruction.
    pub(super) words: u64,
}

const BITS_A_WORD: u32 = 2;
const BITS_AN_INSTRUCTION: u32 = 2 * BITS_A_WORD;

impl Outcomes {
    /// Those of the instruction `offset` into the stretch.
    pub(super) fn of(&self, offset: u32) -> Accesses {
        let word = |index: u32| {
            let bits = self.words >> (offset * BITS_AN_INSTRUCTION + index * BITS_A_WORD);
            WordOutcome::ALL[bits as usize % WordOutcome::ALL.len()]
        };
        Accesses { fetch_misses: has_bit(self.fetch_misses, offset), words: [word(0), word(1)] }
    }
}

#[inline(always)]
fn has_bit(bits: u16, position: u32) -> bool {
    bits >> position & 1 == 1
}

/// The answers that have not been announced yet, oldest first.
#[derive(Debug, Default)]
pub(super) struct Lookups {
    fetches: VecDeque<Lookup>,
    data: VecDeque<Lookup>,
}

impl Lookups {
    pub(super) fn of(&mut self, cache: event::Cache) -> &mut VecDeque<Lookup> {
        match cache {
            event::Cache::Instruction => &mut self.fetches,
            event::Cache::Data => &mut self.data,
        }
    }
}

/// Where the caches' answers go: into [`Lookups`], or nowhere.
trait Log {
    fn note(&mut self, cache: event::Cache, lookup: impl FnOnce() -> Lookup);
}

impl Log for () {
    #[inline(always)]
    fn note(&mut self, _: event::Cache, _: impl FnOnce() -> Lookup) {}
}

impl Log for Option<&mut Lookups> {
    fn note(&mut self, cache: event::Cache, lookup: impl FnOnce() -> Lookup) {
        if let Some(lookups) = self {
            lookups.of(cache).push_back(lookup());
        }
    }
}

/// Where an instruction lies, and what it and those after it in the program do: bit n is for the one n further on.
#[derive(Clone, Copy, Debug, Default)]
struct Layout {
    address: Address,
    /// The instruction lies in another block of the instruction cache than the one before. Bit 0 is always set.
    new_blocks: u16,
    accesses: u16,
    stores: u16,
    double_words: u16,
}

/// The caches and the predictor, which run ahead of the pipeline.
#[derive(Debug)]
pub(super) struct Lookahead {
    /// By position in the program.
    layouts: Vec<Layout>,
    icache: Cache,
    dcache: Cache,
    predictor: Predictor,
    write_policy: WritePolicy,
    cache_use: CacheUse,
    /// Where the latest fetch on the wrong path went.
    pub(super) wrong_pc: Pc,
}

impl Lookahead {
    pub(super) fn new(program: &Program, values: &Values, cache_use: CacheUse) -> Self {
        Self {
            layouts: vec![Layout::default(); program.size()],
            icache: Cache::new(cache::ICACHE, values),
            dcache: Cache::new(cache::DCACHE, values),
            predictor: Predictor::new(values),
            write_policy: values.get(WRITE_POLICY),
            cache_use,
            wrong_pc: Pc(0),
        }
    }

    /// Works backwards, since each layout is the next one shifted by a bit. No stretch runs out of its section.
    pub(super) fn learn(&mut self, program: &Program, section: Section) {
        let mut next = Layout::default();
        for (pc, instruction) in program.instructions_in(section).rev() {
            let access = instruction.access;
            let is_split = self.cache_use.splits_double_words && access.is_some_and(|it| it.bytes > WORD_BYTES);
            let is_next_in_same_block = self.icache.are_in_one_block(instruction.address, next.address);
            let later_new_blocks = if is_next_in_same_block { next.new_blocks & !1 } else { next.new_blocks };
            next = Layout {
                address: instruction.address,
                new_blocks: later_new_blocks << 1 | 1,
                accesses: next.accesses << 1 | u16::from(access.is_some()),
                stores: next.stores << 1 | u16::from(access.is_some_and(|it| it.direction == Direction::Store)),
                double_words: next.double_words << 1 | u16::from(is_split),
            };
            self.layouts[pc.index()] = next;

            // The wrong path can lead to the instruction after this one before that has been described.
            if let Some(following) = self.layouts.get_mut(pc.index() + 1).filter(|layout| layout.new_blocks == 0) {
                following.address = instruction.address.plus(instruction.size.into());
            }
        }
    }

    pub(super) fn figures(&self) -> Figures {
        let caches = Caches { icache: self.icache.counts(), dcache: self.dcache.counts() };
        Figures { caches: Some(caches), branches: Some(self.predictor.counts), ..Figures::default() }
    }

    /// Whether nothing can run after `stretch`. A system call may end the run too, but does not say so.
    #[inline]
    pub(super) fn ends_run(&self, stretch: &Stretch) -> bool {
        stretch.flow == Flow::Halt || stretch.next.index() == self.layouts.len()
    }

    /// The outcomes of `stretch`, whose addresses are next in `cursor`.
    #[inline(always)]
    pub(super) fn consult(&mut self, stretch: &Stretch, cursor: &mut Cursor<'_>) -> Outcomes {
        let layout = self.layouts[stretch.first.index()];
        let in_stretch = (1_u32 << stretch.length) - 1;

        let mut fetch_misses: u16 = 0;
        let mut new_blocks = u32::from(layout.new_blocks) & in_stretch;
        let mut address = layout.address;
        // Only the first instruction in each block can miss.
        loop {
            if !self.icache.access_uncounted(address, Effect::KeepsClean).hit {
                fetch_misses |= 1 << new_blocks.trailing_zeros();
            }
            new_blocks &= new_blocks - 1;
            if new_blocks == 0 {
                break;
            }
            address = self.layouts[stretch.first.plus(new_blocks.trailing_zeros()).index()].address;
        }
        self.icache.count_requests(stretch.length.into());

        let mut words = 0;
        for offset in ones(u32::from(layout.accesses) & in_stretch) {
            words |= self.data(layout, offset, cursor.address(stretch.first.plus(offset)), &mut ());
        }
        Outcomes { fetch_misses, wrong_fetch: self.wrong_fetch(stretch, &mut ()), words }
    }

    /// Like [`Lookahead::consult`] for a stretch that begins at instruction `number` of the run, but an instruction
    /// at a time, keeping in `lookups` what `observation` will want.
    pub(super) fn consult_observed<O: Observer>(
        &mut self,
        stretch: &Stretch,
        number: u64,
        cursor: &mut Cursor<'_>,
        observation: &mut Observation<O>,
        lookups: &mut Lookups,
    ) -> Outcomes {
        let layout = self.layouts[stretch.first.index()];
        let mut outcomes = Outcomes { fetch_misses: 0, wrong_fetch: WrongFetch::None, words: 0 };
        for offset in 0..stretch.length {
            let who = Instance::real(number + u64::from(offset), stretch.first.plus(offset));
            let is_observed = observation.covers_hardware(who);
            if is_observed && who.number == observation.first {
                self.icache.announce_contents(event::Cache::Instruction, who, observation);
                self.dcache.announce_contents(event::Cache::Data, who, observation);
            }
            let mut log = if is_observed { Some(&mut *lookups) } else { None };
            if !self.fetch(who.pc, &mut log) {
                outcomes.fetch_misses |= 1 << offset;
            }
            if has_bit(layout.accesses, offset) {
                outcomes.words |= self.data(layout, offset, cursor.address(who.pc), &mut log);
            }
            if who.pc == stretch.last() {
                outcomes.wrong_fetch = self.wrong_fetch(stretch, &mut log);
            }
        }
        outcomes
    }

    /// Fetches the instruction at `pc`, and says whether it hit.
    #[inline(always)]
    fn fetch(&mut self, pc: Pc, log: &mut impl Log) -> bool {
        let address = self.layouts[pc.index()].address;
        let found = self.icache.access(address, Effect::KeepsClean);
        log.note(event::Cache::Instruction, || self.icache.lookup(address, found));
        found.hit
    }

    /// The outcomes of the words of the instruction `offset` into a stretch, in their place in [`Outcomes::words`].
    #[inline(always)]
    fn data(&mut self, layout: Layout, offset: u32, address: Address, log: &mut impl Log) -> u64 {
        let direction = if has_bit(layout.stores, offset) { Direction::Store } else { Direction::Load };
        let mut words = self.word(address, direction, log) as u64;
        if has_bit(layout.double_words, offset) {
            words |= (self.word(address.plus(WORD_BYTES.into()), direction, log) as u64) << BITS_A_WORD;
        }
        words << (offset * BITS_AN_INSTRUCTION)
    }

    #[inline(always)]
    fn word(&mut self, address: Address, direction: Direction, log: &mut impl Log) -> WordOutcome {
        let is_store = direction == Direction::Store;
        // A perfect cache is as good as memory, so nothing goes through it.
        if is_store && self.write_policy == WritePolicy::Through && !self.dcache.is_perfect() {
            let found = self.dcache.write_through(address);
            log.note(event::Cache::Data, || self.dcache.lookup(address, found));
            return WordOutcome::WriteThrough;
        }

        let found = self.dcache.access(address, if is_store { Effect::Dirties } else { Effect::KeepsClean });
        log.note(event::Cache::Data, || self.dcache.lookup(address, found));
        if found.hit {
            WordOutcome::Hit
        } else if found.evicted_dirty {
            WordOutcome::DirtyMiss
        } else {
            WordOutcome::Miss
        }
    }

    /// Fetch goes on past a halt, and past a transfer to wherever the predictor says.
    #[inline(always)]
    fn wrong_fetch(&mut self, stretch: &Stretch, log: &mut impl Log) -> WrongFetch {
        self.wrong_pc = match self.predictor.predict(Resolution::ending(stretch)) {
            Prediction::Wrong { fetched } => fetched,
            Prediction::Right if stretch.flow == Flow::Halt => stretch.last().plus(1),
            Prediction::Right => return WrongFetch::None,
        };
        if self.ends_run(stretch) && !self.cache_use.fetches_after_the_end {
            WrongFetch::None
        } else if self.wrong_pc.index() >= self.layouts.len() {
            WrongFetch::PastEnd
        } else if self.fetch(self.wrong_pc, log) {
            WrongFetch::Hit
        } else {
            WrongFetch::Miss
        }
    }
}

/// The positions of the ones in `bits`, rising.
#[inline(always)]
fn ones(bits: u32) -> impl Iterator<Item = u32> {
    tandem_shared::vector::ones(bits.into()).map(|position| position as u32)
}
