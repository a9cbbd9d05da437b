//! The caches and the predictor, which run ahead of the pipeline.
//!
//! Each is consulted in program order whatever the timing, so its answers can be had before the pipeline runs.

use tandem_shared::instruction::{DelaySlot, Direction, Flow};
use tandem_shared::trace::{Cursor, Stretch};
use tandem_shared::{Address, Pc, Program, Section};

use super::outcomes::{CacheUse, Outcomes, WrongFetch};
use crate::event::Instance;
use crate::figures::{Branches, Figures};
use crate::observer::{Observation, Observer};
use crate::parts::cache::{Effect, WORD_BYTES};
use crate::parts::hierarchy::{Hierarchy, Level, Log, Lookups};
use crate::parts::predictor::{Prediction, Predictor, Resolution};
use crate::settings::Values;

/// Where a stretch lies in the run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Numbering {
    /// The number of its first instruction.
    pub(super) first: u64,
    /// That of the instruction that follows a warm-up.
    pub(super) first_counted: Option<u64>,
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

#[derive(Debug)]
pub(super) struct Lookahead {
    /// By position in the program.
    layouts: Vec<Layout>,
    caches: Hierarchy,
    predictor: Predictor,
    cache_use: CacheUse,
    /// Where the latest fetch on the wrong path went.
    pub(super) wrong_pc: Pc,
}

impl Lookahead {
    pub(super) fn new(program: &Program, values: &Values, cache_use: CacheUse) -> Self {
        Self {
            layouts: vec![Layout::default(); program.size()],
            caches: Hierarchy::new(values),
            predictor: Predictor::new(values),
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
            let is_next_in_same_block = self.caches.icache.are_in_one_block(instruction.address, next.address);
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
        Figures { caches: Some(self.caches.counts()), branches: Some(self.predictor.counts), ..Figures::default() }
    }

    #[cold]
    fn forget_counts(&mut self) {
        self.caches.forget_counts();
        self.predictor.counts = Branches::default();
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
            if !self.caches.icache.access_uncounted(address, Effect::KeepsClean).hit {
                fetch_misses |= 1 << new_blocks.trailing_zeros();
            }
            new_blocks &= new_blocks - 1;
            if new_blocks == 0 {
                break;
            }
            address = self.layouts[stretch.first.plus(new_blocks.trailing_zeros()).index()].address;
        }
        self.caches.icache.count_requests(stretch.length.into());

        // The second level serves both caches, so it must see their misses in program order.
        let mut outcomes = Outcomes::ALL_HITS;
        for offset in ones(u32::from(fetch_misses | layout.accesses) & in_stretch) {
            let pc = stretch.first.plus(offset);
            if has_bit(fetch_misses, offset) {
                outcomes.set_fetch(offset, self.caches.level_below(self.layouts[pc.index()].address));
            }
            if has_bit(layout.accesses, offset) {
                self.data(layout, offset, cursor.address(pc), &mut outcomes, &mut ());
            }
        }
        Outcomes { wrong_fetch: self.wrong_fetch(stretch, &mut ()), ..outcomes }
    }

    /// Like [`Lookahead::consult`], but an instruction at a time, keeping in `lookups` what `observation` will want.
    pub(super) fn consult_observed<O: Observer>(
        &mut self,
        stretch: &Stretch,
        numbering: Numbering,
        cursor: &mut Cursor<'_>,
        observation: &mut Observation<O>,
        lookups: &mut Lookups,
    ) -> Outcomes {
        let layout = self.layouts[stretch.first.index()];
        let mut outcomes = Outcomes::ALL_HITS;
        for offset in 0..stretch.length {
            let who = Instance::real(numbering.first + u64::from(offset), stretch.first.plus(offset));
            if Some(who.number) == numbering.first_counted {
                self.forget_counts();
            }
            let is_observed = observation.covers_hardware(who);
            if is_observed && who.number == observation.first {
                self.caches.announce_contents(who, observation);
            }
            let mut log = if is_observed { Some(&mut *lookups) } else { None };
            outcomes.set_fetch(offset, self.fetch(who.pc, &mut log));
            if has_bit(layout.accesses, offset) {
                self.data(layout, offset, cursor.address(who.pc), &mut outcomes, &mut log);
            }
            if who.pc == stretch.last() {
                outcomes.wrong_fetch = self.wrong_fetch(stretch, &mut log);
            }
        }
        outcomes
    }

    /// Fetches the instruction at `pc`, and says which level had it.
    #[inline(always)]
    fn fetch(&mut self, pc: Pc, log: &mut impl Log) -> Level {
        self.caches.fetch(self.layouts[pc.index()].address, log)
    }

    /// Adds to `outcomes` those of the words of the instruction `offset` into a stretch.
    #[inline(always)]
    fn data(&mut self, layout: Layout, offset: u32, address: Address, outcomes: &mut Outcomes, log: &mut impl Log) {
        let direction = if has_bit(layout.stores, offset) { Direction::Store } else { Direction::Load };
        outcomes.set_word(offset, 0, self.caches.word(address, direction, log));
        if has_bit(layout.double_words, offset) {
            outcomes.set_word(offset, 1, self.caches.word(address.plus(WORD_BYTES.into()), direction, log));
        }
    }

    /// Fetch goes on past a halt, and past a transfer to wherever the predictor says.
    ///
    /// A delay slot takes the place of that fetch, and by its end the transfer is decided. So the predictor's mistake
    /// then costs nothing, and the only fetch that is wasted is a slot that is annulled.
    #[inline(always)]
    fn wrong_fetch(&mut self, stretch: &Stretch, log: &mut impl Log) -> WrongFetch {
        self.wrong_pc = match self.predictor.predict(Resolution::ending(stretch)) {
            _ if stretch.delay_slot == DelaySlot::IfTaken && !stretch.taken => stretch.last().plus(1),
            _ if stretch.delay_slot != DelaySlot::None => return WrongFetch::None,
            Prediction::Wrong { fetched } => fetched,
            Prediction::Right if stretch.flow == Flow::Halt => stretch.last().plus(1),
            Prediction::Right => return WrongFetch::None,
        };
        if self.ends_run(stretch) && !self.cache_use.fetches_after_the_end {
            WrongFetch::None
        } else if self.wrong_pc.index() >= self.layouts.len() {
            WrongFetch::PastEnd
        } else {
            WrongFetch::From(self.fetch(self.wrong_pc, log))
        }
    }
}

/// The positions of the ones in `bits`, rising.
#[inline(always)]
fn ones(bits: u32) -> impl Iterator<Item = u32> {
    tandem_shared::vector::ones(bits.into()).map(|position| position as u32)
}

#[inline(always)]
fn has_bit(bits: u16, position: u32) -> bool {
    bits >> position & 1 == 1
}
