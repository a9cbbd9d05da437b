//! The lines of a cache, and a way to find a block among them that takes no longer for many ways than for few.
//!
//! Hardware compares the tags of a whole set at once. A program cannot, so here the lines are also in a hash table:
//! those whose blocks hash alike form a chain, and the one that was found last is at its head.

use crate::parts::cache::access::EMPTY;

/// No cache has this many lines.
const END_OF_CHAIN: u32 = u32::MAX;
/// With so many chains for each line, a line is nearly always alone in its own.
const CHAINS_A_LINE: usize = 8;
const MOST_CHAINS: usize = 1 << 21;

#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    block: u32,
    next_in_chain: u32,
    pub(super) dirty: bool,
    /// The number of the latest access to it.
    pub(super) last_use: u64,
}

impl Line {
    const EMPTY: Self = Self { block: EMPTY, next_in_chain: END_OF_CHAIN, dirty: false, last_use: 0 };

    /// The number of the block of memory that it holds.
    #[inline(always)]
    pub(super) fn block(&self) -> Option<u32> {
        if self.block == EMPTY { None } else { Some(self.block) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Lines {
    /// The ways of each set in turn.
    pub(super) all: Vec<Line>,
    /// The first line of each chain.
    heads: Vec<u32>,
    /// The low bits of a hash that do not choose the chain.
    spare_bits: u32,
}

impl Lines {
    /// So many empty ones.
    pub(super) fn new(count: usize) -> Self {
        let chains = (CHAINS_A_LINE * count).next_power_of_two().min(MOST_CHAINS);
        Self {
            all: vec![Line::EMPTY; count],
            heads: vec![END_OF_CHAIN; chains],
            spare_bits: u32::BITS - chains.ilog2(),
        }
    }

    /// The line that holds `block`.
    #[inline(always)]
    pub(super) fn find(&mut self, block: u32) -> Option<usize> {
        let head = self.heads[self.chain(block)] as usize;
        if self.all.get(head)?.block == block { Some(head) } else { self.find_behind(head, block) }
    }

    fn find_behind(&mut self, head: usize, block: u32) -> Option<usize> {
        let mut line = head;
        while self.all.get(line)?.block != block {
            line = self.all[line].next_in_chain as usize;
        }
        self.replace(line, block);
        Some(line)
    }

    /// Makes `line` hold `block`, at the head of that block's chain.
    #[inline(always)]
    pub(super) fn replace(&mut self, line: usize, block: u32) {
        self.unchain(line);
        let chain = self.chain(block);
        self.all[line].block = block;
        self.all[line].next_in_chain = std::mem::replace(&mut self.heads[chain], line as u32);
    }

    #[inline(always)]
    fn unchain(&mut self, line: usize) {
        let Some(block) = self.all[line].block() else { return };
        let (chain, rest) = (self.chain(block), self.all[line].next_in_chain);
        let mut earlier = self.heads[chain] as usize;
        if earlier == line {
            self.heads[chain] = rest;
            return;
        }
        while self.all[earlier].next_in_chain as usize != line {
            earlier = self.all[earlier].next_in_chain as usize;
        }
        self.all[earlier].next_in_chain = rest;
    }

    /// The multiplier is 2^32 over the golden ratio, which spreads blocks at the usual strides evenly.
    #[inline(always)]
    fn chain(&self, block: u32) -> usize {
        (block.wrapping_mul(0x9e37_79b9) >> self.spare_bits) as usize
    }
}
