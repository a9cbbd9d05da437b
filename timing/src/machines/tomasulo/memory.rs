//! The order of loads and stores that touch the same bytes, and the misses that share the bus.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tandem_shared::Address;

use super::config::Config;
use super::resources::MissBuffers;
use super::tag::Tag;
use super::timeline::{Availability, CacheVisit, Waits};
use crate::cause::Cause;
use crate::parts::bus::AccessTime;
use crate::parts::hierarchy::WordOutcome;
use crate::time::Time;

/// Consecutive bytes or blocks of memory, by their numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) address: Address,
    pub(super) length: u8,
}

/// So many are kept together, since most loads and stores are of one aligned word.
const GROUP: u32 = 4;

impl Extent {
    /// Calls `visit` with each group that it has a part of, and the places in that.
    #[inline(always)]
    fn each_group(self, mut visit: impl FnMut(u32, Range<usize>)) {
        let (mut address, mut left) = (self.address, u32::from(self.length));
        while left > 0 {
            let first = address.0 % GROUP;
            let length = left.min(GROUP - first);
            visit(address.0 / GROUP, first as usize..(first + length) as usize);
            address = address.plus(length);
            left -= length;
        }
    }
}

/// Bytes or blocks that cannot be used until some cycle.
///
/// Each call is given the cycle `now` in which a load or store has its address. That never goes back.
#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    groups: FxHashMap<u32, [Availability; GROUP as usize]>,
    /// The cycle from which none is held.
    all_free: Time,
}

impl Pending {
    /// When all of `extent` can be used.
    #[inline(always)]
    pub(super) fn free(&self, extent: Extent, now: Time) -> Availability {
        let mut last = Availability::ALWAYS;
        if self.all_free > now {
            extent.each_group(|group, places| {
                if let Some(held) = self.groups.get(&group) {
                    last = held[places].iter().copied().fold(last, Availability::max);
                }
            });
        }
        last
    }

    /// Holds `extent` at least `until` then.
    #[inline(always)]
    pub(super) fn hold(&mut self, extent: Extent, until: Availability, now: Time) {
        if until.from <= now {
            return;
        }
        self.all_free = self.all_free.max(until.from);
        extent.each_group(|group, places| {
            if self.groups.len() == self.groups.capacity() {
                self.clear_out(now);
            }
            for held in &mut self.groups.entry(group).or_insert([Availability::ALWAYS; GROUP as usize])[places] {
                *held = until.max(*held);
            }
        });
    }

    /// Forgets what is free, and leaves room for as much again as is not.
    fn clear_out(&mut self, now: Time) {
        self.groups.retain(|_, group| group.iter().any(|held| held.from > now));
        self.groups.reserve(self.groups.len() + 32);
    }
}

/// What a load or store must wait for, before its block is in the cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct Miss {
    buffer: Availability,
    bus: Availability,
    arrival: Availability,
    /// `None` if it only waits for an older one's miss.
    pub(super) own: Option<CacheVisit>,
}

impl Miss {
    /// Waits until the cycle in which the block arrives.
    pub(super) fn wait(&self, waits: &mut Waits) {
        waits.until(self.buffer, Cause::FullMissBuffers);
        waits.until(self.bus, Cause::BusWait);
        waits.until(self.arrival, Cause::DcacheMiss);
    }
}

/// The bus, which serves the data cache's misses in program order, and the miss buffers.
#[derive(Clone, Debug)]
pub(super) struct Misses {
    bus: Availability,
    pub(super) buffers: MissBuffers,
    /// The blocks on their way to the data cache and to the second level, until the last cycles of their misses.
    dcache_blocks: Pending,
    l2_blocks: Pending,
}

impl Misses {
    pub(super) fn new(config: &Config) -> Self {
        Self {
            bus: Availability::ALWAYS,
            buffers: MissBuffers::new(config.miss_buffers),
            dcache_blocks: Pending::default(),
            l2_blocks: Pending::default(),
        }
    }

    /// Sends a request of the data cache to the level below, in the first cycle from `earliest` that has a free buffer
    /// and a free bus.
    fn send(&mut self, who: Tag, earliest: Time, time: AccessTime) -> CacheVisit {
        let start = earliest.max(self.buffers.first_free().from).max(self.bus.from);
        let visit = CacheVisit { span: start.lasting(time.cycles), on_bus: time.on_bus };
        self.bus = Availability { from: start + time.on_bus, held_by: who };
        self.buffers.hold(who, start, visit.span.last());
        visit
    }

    /// Looks in the data cache for `who` in the cycle `now`, and says what it must wait for, if anything.
    #[inline(always)]
    pub(super) fn look_up(
        &mut self,
        who: Tag,
        address: Address,
        outcome: WordOutcome,
        now: Time,
        config: &Config,
    ) -> Option<Miss> {
        if outcome == WordOutcome::Hit && self.dcache_blocks.all_free <= now {
            return None;
        }
        self.look_up_among_misses(who, address, outcome, now, config)
    }

    /// The same, when there is a miss or one may be under way.
    fn look_up_among_misses(
        &mut self,
        who: Tag,
        address: Address,
        outcome: WordOutcome,
        now: Time,
        config: &Config,
    ) -> Option<Miss> {
        let block = |bytes: u32| Extent { address: Address(address.0 / bytes), length: 1 };
        let awaited = match outcome {
            WordOutcome::WriteThrough => return None,
            WordOutcome::Hit => {
                let arrival = self.dcache_blocks.free(block(config.dcache_block_bytes), now);
                return Some(Miss { buffer: Availability::ALWAYS, bus: Availability::ALWAYS, arrival, own: None });
            }
            WordOutcome::L2Hit | WordOutcome::DirtyL2Hit => self.l2_blocks.free(block(config.l2_block_bytes), now),
            WordOutcome::Miss | WordOutcome::DirtyMiss => Availability::ALWAYS,
        };

        let buffer = self.buffers.first_free();
        let bus = self.bus;
        let visit = self.send(who, now, config.access_times.word(outcome));
        let arrival = Availability { from: awaited.from.max(visit.span.last()), held_by: who };
        self.dcache_blocks.hold(block(config.dcache_block_bytes), arrival, now);
        if matches!(outcome, WordOutcome::Miss | WordOutcome::DirtyMiss) {
            self.l2_blocks.hold(block(config.l2_block_bytes), arrival, now);
        }
        Some(Miss { buffer, bus, arrival: Availability::with_no_holder(arrival.from), own: Some(visit) })
    }

    /// A store that is written through waits for a buffer and the bus, but not for the level below.
    pub(super) fn write_through(&mut self, who: Tag, waits: &mut Waits, config: &Config) -> CacheVisit {
        waits.until(self.buffers.first_free(), Cause::FullMissBuffers);
        waits.until(self.bus, Cause::BusWait);
        self.send(who, waits.now, config.access_times.word(WordOutcome::WriteThrough))
    }
}
