//! The lines of a cache, and a way to find a block among them that takes no longer for many ways than for few.
//!
//! Hardware compares the tags of a whole set at once. A program cannot, so here each block hashes to a slot, its *home*.
//! Of the lines that have one home, the latest to be used is there. The few others are in a hash table.

use rustc_hash::FxHashMap;

use crate::parts::cache::access::{EMPTY, Effect};

/// With so many slots for each line, a line nearly always has its home to itself. A large cache has fewer, to save memory.
const SLOTS_A_LINE: usize = 8;
const MANY_SLOTS: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    /// The number of the block of memory that it holds.
    pub(super) block: u32,
    /// Its number in the cache, under a bit that says whether it is dirty.
    number: u32,
    /// When it was last accessed, by a clock that every access to the cache advances.
    pub(super) last_use: u64,
}

impl Line {
    const DIRTY: u32 = 1 << 31;
    /// What a free slot has.
    const NONE: Self = Self { block: EMPTY, number: 0, last_use: 0 };

    #[inline(always)]
    pub(super) fn number(&self) -> usize {
        (self.number & !Self::DIRTY) as usize
    }

    #[inline(always)]
    pub(super) fn is_dirty(&self) -> bool {
        self.number & Self::DIRTY != 0
    }

    /// Notes an access to it `now`.
    #[inline(always)]
    pub(super) fn note_use(&mut self, now: u64, effect: Effect) {
        self.last_use = now;
        self.number |= u32::from(effect == Effect::Dirties) * Self::DIRTY;
    }
}

#[derive(Clone, Debug)]
pub(super) struct Lines {
    /// The block of each line, by its number. The ways of one set have consecutive numbers.
    blocks: Vec<u32>,
    /// There are 2 to the power `slot_bits` of them.
    slots: Vec<Line>,
    slot_bits: u32,
    /// The lines that are not at home, by their blocks.
    displaced: FxHashMap<u32, Line>,
}

impl Lines {
    /// So many empty ones.
    pub(super) fn new(count: usize) -> Self {
        let slots = (SLOTS_A_LINE * count).min(MANY_SLOTS).max(count).next_power_of_two();
        Self {
            blocks: vec![EMPTY; count],
            slots: vec![Line::NONE; slots],
            slot_bits: slots.ilog2(),
            displaced: FxHashMap::default(),
        }
    }

    /// Line `number`, unless it is empty.
    #[inline(always)]
    pub(super) fn get(&self, number: usize) -> Option<&Line> {
        let block = *self.blocks.get(number).filter(|&&block| block != EMPTY)?;
        let at_home = &self.slots[self.home(block)];
        if at_home.block == block { Some(at_home) } else { self.displaced.get(&block) }
    }

    /// The line that holds `block`, if that is at home.
    #[inline(always)]
    pub(super) fn find_at_home(&mut self, block: u32) -> Option<&mut Line> {
        let home = self.home(block);
        self.slots.get_mut(home).filter(|line| line.block == block)
    }

    /// The line that holds `block`, which is brought home.
    #[inline(always)]
    pub(super) fn find(&mut self, block: u32) -> Option<&mut Line> {
        if self.find_at_home(block).is_none() {
            let line = self.displaced.remove(&block)?;
            self.put_at_home(line);
        }
        self.find_at_home(block)
    }

    /// Makes the empty line `number` hold `block`, which no other does.
    #[inline(always)]
    pub(super) fn fill(&mut self, number: usize, block: u32) -> &mut Line {
        self.blocks[number] = block;
        self.put_at_home(Line { block, number: number as u32, last_use: 0 })
    }

    /// Empties line `number`, and gives it as it was unless it was empty.
    #[inline(always)]
    pub(super) fn evict(&mut self, number: usize) -> Option<Line> {
        let block = std::mem::replace(&mut self.blocks[number], EMPTY);
        if block == EMPTY {
            return None;
        }
        match self.find_at_home(block) {
            Some(line) => Some(std::mem::replace(line, Line::NONE)),
            None => self.displaced.remove(&block),
        }
    }

    #[inline(always)]
    fn put_at_home(&mut self, line: Line) -> &mut Line {
        let home = self.home(line.block);
        let earlier = std::mem::replace(&mut self.slots[home], line);
        if earlier.block != EMPTY {
            self.displaced.insert(earlier.block, earlier);
        }
        &mut self.slots[home]
    }

    /// Blocks that follow one another have homes that do, and the higher bits spread those at longer strides.
    #[inline(always)]
    fn home(&self, block: u32) -> usize {
        (block + (block >> self.slot_bits)) as usize & (self.slots.len() - 1)
    }
}
