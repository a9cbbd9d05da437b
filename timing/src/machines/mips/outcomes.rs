//! What the caches and the predictor make of each stretch of the trace.
//!
//! Each is consulted in program order whatever the timing, so its answers can be had before the pipeline runs.

use std::collections::VecDeque;

use tandem_shared::isa::Flow;
use tandem_shared::isa::mips::{Instruction, Kind};
use tandem_shared::trace::{Cursor, Stretch};
use tandem_shared::{Address, Pc};

use super::Word;
use super::config::Config;
use super::predictor::Predictor;
use crate::cache::Tags;
use crate::event::CacheLine;
use crate::observer::Observation;
use crate::summary::MipsFigures;
use crate::{Cache, Event, Instance, Observer};

/// What is fetched after a stretch and never runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stray {
    /// Fetch went the right way.
    None,
    /// Fetch went the wrong way, past the end of the program.
    Void,
    Hit,
    Miss,
}

/// All that a stretch's timing depends on besides its instructions, packed so that it is quick to look up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outcomes {
    /// A bit for each instruction.
    pub(super) fetch_misses: u16,
    pub(super) stray: Stray,
    /// Two bits for each of two words of each instruction.
    pub(super) words: u64,
}

impl Outcomes {
    pub(super) fn misses(&self, offset: u32) -> bool {
        self.fetch_misses >> offset & 1 == 1
    }

    pub(super) fn words(&self, offset: u32) -> [Word; 2] {
        [0, 2].map(|word| Word::ALL[(self.words >> (4 * offset + word)) as usize % 4])
    }
}

/// A cache's answer, kept for the observer until the pipeline says when it was asked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lookup {
    pub(super) address: Address,
    pub(super) hit: bool,
    pub(super) line: Option<CacheLine>,
}

/// The answers not yet announced, for each [`Cache`].
pub(super) type Lookups = [VecDeque<Lookup>; 2];

/// The data accesses of an instruction and of those that follow it in the program, a bit each.
#[derive(Clone, Copy, Debug, Default)]
struct Ahead {
    accesses: u16,
    stores: u16,
    doubles: u16,
}

#[derive(Debug)]
pub(super) struct Oracle {
    ahead: Vec<Ahead>,
    icache: Tags,
    dcache: Tags,
    predictor: Predictor,
    is_perfect: bool,
    writes_through: bool,
    /// Where the latest stray fetch went.
    pub(super) stray: Pc,
    pub(super) figures: MipsFigures,
}

impl Oracle {
    pub(super) fn new(code: &[Instruction], config: &Config) -> Self {
        let backwards = code.iter().rev().scan(Ahead::default(), |ahead, instruction| {
            let kind = instruction.kind();
            ahead.accesses = ahead.accesses << 1 | u16::from(kind.words() > 0);
            ahead.stores = ahead.stores << 1 | u16::from(matches!(kind, Kind::Store { .. }));
            ahead.doubles = ahead.doubles << 1 | u16::from(kind.words() == 2);
            Some(*ahead)
        });
        let mut ahead: Vec<Ahead> = backwards.collect();
        ahead.reverse();
        Self {
            ahead,
            icache: Tags::new(config.icache, config.replacement),
            dcache: Tags::new(config.dcache, config.replacement),
            predictor: Predictor::new(config.predictor, config.predictor_entries),
            is_perfect: config.perfect_caches,
            writes_through: config.writes_through,
            stray: Pc(0),
            figures: MipsFigures::default(),
        }
    }

    /// The outcomes of `stretch`, whose addresses are next in `cursor`.
    #[inline(always)]
    pub(super) fn consult(&mut self, stretch: &Stretch, cursor: &mut Cursor<'_>) -> Outcomes {
        let (mut fetch_misses, mut words) = (0, 0);
        // Later words of a block hit, and change nothing.
        let (mut pc, mut misses) = (stretch.first, 0);
        while pc <= stretch.last() && !self.is_perfect {
            if !self.icache.access(pc.address(), false).hit {
                (fetch_misses, misses) = (fetch_misses | 1 << (pc.0 - stretch.first.0), misses + 1);
            }
            pc = Pc(self.icache.next_block(pc.address()).0 / 4);
        }
        self.figures.icache.requests += u64::from(stretch.length);
        self.figures.icache.hits += u64::from(stretch.length - misses);

        let ahead = self.ahead[stretch.first.index()];
        let mut accesses = u32::from(ahead.accesses) & ((1 << stretch.length) - 1);
        while accesses != 0 {
            let offset = accesses.trailing_zeros();
            accesses &= accesses - 1;
            words |= self.data(ahead, offset, cursor.address(stretch.first.plus(offset)), |_, _| {});
        }
        Outcomes { fetch_misses, stray: self.stray(stretch, |_, _| {}), words }
    }

    /// Like [`Oracle::consult`] for a stretch that begins at instruction `number` of the run, but an instruction at a
    /// time, keeping in `lookups` what `observation` will want to hear.
    pub(super) fn consult_observed<O: Observer>(
        &mut self,
        stretch: &Stretch,
        number: u64,
        cursor: &mut Cursor<'_>,
        observation: &mut Observation<O>,
        [fetches, accesses]: &mut Lookups,
    ) -> Outcomes {
        let (mut fetch_misses, mut words, mut is_observed) = (0, 0, false);
        let ahead = self.ahead[stretch.first.index()];
        for offset in 0..stretch.length {
            let who = Instance::real(number + u64::from(offset), stretch.first.plus(offset));
            is_observed = observation.covers_hardware(who);
            if is_observed && who.number == observation.first {
                self.announce_contents(who, observation);
            }
            let answer = self.fetch(who.pc);
            fetch_misses |= u16::from(!answer.hit) << offset;
            fetches.extend(is_observed.then(|| answer.lookup(&self.icache)));
            if ahead.accesses >> offset & 1 == 1 {
                let keep = |answer: Answer, tags: &Tags| accesses.extend(is_observed.then(|| answer.lookup(tags)));
                words |= self.data(ahead, offset, cursor.address(who.pc), keep);
            }
        }
        let stray = self.stray(stretch, |answer, tags| fetches.extend(is_observed.then(|| answer.lookup(tags))));
        Outcomes { fetch_misses, stray, words }
    }

    fn announce_contents<O: Observer>(&self, who: Instance, observation: &mut Observation<O>) {
        for (cache, tags) in [(Cache::Instruction, &self.icache), (Cache::Data, &self.dcache)] {
            for line in (0..tags.size()).filter_map(|index| tags.line(index)) {
                observation.emit(who, Event::Resident { cache, line });
            }
        }
    }

    #[inline(always)]
    fn fetch(&mut self, pc: Pc) -> Answer {
        let found = (!self.is_perfect).then(|| self.icache.access(pc.address(), false));
        let hit = found.is_none_or(|found| found.hit);
        self.figures.icache.requests += 1;
        self.figures.icache.hits += u64::from(hit);
        Answer { address: pc.address(), hit, line: found.map(|found| found.line) }
    }

    /// The outcomes of the words of the instruction `offset` into a stretch, in their place in [`Outcomes::words`].
    #[inline(always)]
    fn data(&mut self, ahead: Ahead, offset: u32, address: Address, mut keep: impl FnMut(Answer, &Tags)) -> u64 {
        let is_store = ahead.stores >> offset & 1 == 1;
        let mut words = self.word(address, is_store, &mut keep) as u64;
        if ahead.doubles >> offset & 1 == 1 {
            words |= (self.word(Address(address.0.wrapping_add(4)), is_store, &mut keep) as u64) << 2;
        }
        words << (4 * offset)
    }

    #[inline(always)]
    fn word(&mut self, address: Address, is_store: bool, keep: &mut impl FnMut(Answer, &Tags)) -> Word {
        let (word, hit, line) = if self.is_perfect {
            (Word::Hit, true, None)
        } else if self.writes_through && is_store {
            let line = self.dcache.touch(address, false);
            (Word::WriteThrough, line.is_some(), line)
        } else {
            let found = self.dcache.access(address, is_store);
            let miss = if found.evicted_dirty { Word::DirtyMiss } else { Word::Miss };
            (if found.hit { Word::Hit } else { miss }, found.hit, Some(found.line))
        };
        self.figures.dcache.requests += 1;
        self.figures.dcache.hits += u64::from(hit);
        keep(Answer { address, hit, line }, &self.dcache);
        word
    }

    #[inline(always)]
    fn stray(&mut self, stretch: &Stretch, mut keep: impl FnMut(Answer, &Tags)) -> Stray {
        let mut prediction = None;
        if stretch.flow != Flow::Halt {
            if stretch.flow == Flow::Next {
                return Stray::None;
            }
            self.figures.transfers += 1;
            prediction = self.predictor.predict(stretch);
            if prediction == stretch.taken.then_some(stretch.next) {
                return Stray::None;
            }
            self.figures.mispredicted += 1;
        }
        self.stray = prediction.unwrap_or(stretch.last().plus(1));
        if self.stray.index() >= self.ahead.len() {
            return Stray::Void;
        }
        let answer = self.fetch(self.stray);
        keep(answer, &self.icache);
        if answer.hit { Stray::Hit } else { Stray::Miss }
    }
}

/// A [`Lookup`] whose line has not been read out.
#[derive(Clone, Copy)]
struct Answer {
    address: Address,
    hit: bool,
    line: Option<usize>,
}

impl Answer {
    fn lookup(self, tags: &Tags) -> Lookup {
        Lookup { address: self.address, hit: self.hit, line: self.line.and_then(|index| tags.line(index)) }
    }
}
