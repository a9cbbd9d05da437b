//! The order of loads and stores that touch the same bytes, and the misses that share the bus.

use tandem_shared::Address;
use tandem_shared::instruction::Direction;

use super::config::Config;
use super::resources::Places;
use super::timeline::{Availability, CacheVisit, Waits};
use crate::cause::Cause;
use crate::event::Instance;
use crate::parts::bus::AccessTime;
use crate::parts::hierarchy::WordOutcome;
use crate::time::Time;

/// Neighbouring bytes of memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bytes {
    first: u64,
    end: u64,
}

impl Bytes {
    #[inline]
    pub(super) fn at(address: Address, count: u8) -> Self {
        let first = u64::from(address.0);
        Self { first, end: first + u64::from(count) }
    }

    #[inline]
    fn overlaps(self, other: Self) -> bool {
        self.first < other.end && other.first < self.end
    }
}

/// A load or store that may still hold up a younger one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Earlier {
    pub(super) who: Instance,
    pub(super) bytes: Bytes,
    /// The first cycle in which a younger load of those bytes can go to memory, and a younger store.
    pub(super) loads_from: Time,
    pub(super) stores_from: Time,
}

/// The loads and stores that a younger one may have to wait for.
#[derive(Clone, Debug, Default)]
pub(super) struct MemoryOrder(Vec<Earlier>);

impl MemoryOrder {
    /// When an access to `bytes` can go, which is ready in the cycle `now`. No younger one is ready sooner.
    #[inline(always)]
    pub(super) fn permission(&mut self, bytes: Bytes, direction: Direction, now: Time) -> Availability {
        let mut permission = Availability::ALWAYS;
        self.0.retain(|earlier| {
            let from = if direction == Direction::Load { earlier.loads_from } else { earlier.stores_from };
            if earlier.bytes.overlaps(bytes) && from > permission.from {
                permission = Availability { from, held_by: earlier.who };
            }
            earlier.loads_from.max(earlier.stores_from) > now
        });
        permission
    }

    /// Notes `access`, unless it can hold up nothing that is ready from the cycle `now` on.
    #[inline(always)]
    pub(super) fn add(&mut self, access: Earlier, now: Time) {
        if access.loads_from.max(access.stores_from) > now {
            self.0.push(access);
        }
    }
}

/// A block on its way to the data cache.
#[derive(Clone, Copy, Debug)]
struct Fill {
    address: Address,
    is_from_memory: bool,
    /// The last cycle of its miss, and whose that is.
    arrival: Availability,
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

/// The bus, which serves misses in program order, and the miss buffers.
#[derive(Clone, Debug)]
pub(super) struct Misses {
    pub(super) bus: Availability,
    pub(super) buffers: Places,
    fills: Vec<Fill>,
}

impl Misses {
    pub(super) fn new(config: &Config) -> Self {
        Self { bus: Availability::ALWAYS, buffers: Places::new(config.miss_buffers), fills: Vec::new() }
    }

    /// Notes that `visit` of `who` holds the bus.
    pub(super) fn take_bus(&mut self, who: Instance, visit: CacheVisit) {
        self.bus = Availability { from: visit.span.start + visit.on_bus, held_by: who };
    }

    /// Sends a request of the data cache to the level below, in the first cycle from `earliest` that has a free buffer
    /// and a free bus.
    fn send(&mut self, who: Instance, earliest: Time, time: AccessTime) -> CacheVisit {
        let start = earliest.max(self.buffers.first_free().from).max(self.bus.from);
        let visit = CacheVisit { span: start.lasting(time.cycles), on_bus: time.on_bus };
        self.take_bus(who, visit);
        self.buffers.hold(who, start, visit.span.last());
        visit
    }

    /// Looks in the data cache for `who` in the cycle `now`, and says what it must wait for, if anything.
    #[inline(always)]
    pub(super) fn look_up(
        &mut self,
        who: Instance,
        address: Address,
        outcome: WordOutcome,
        now: Time,
        config: &Config,
    ) -> Option<Miss> {
        if outcome == WordOutcome::Hit && self.fills.is_empty() {
            return None;
        }
        self.look_up_among_fills(who, address, outcome, now, config)
    }

    fn look_up_among_fills(
        &mut self,
        who: Instance,
        address: Address,
        outcome: WordOutcome,
        now: Time,
        config: &Config,
    ) -> Option<Miss> {
        self.fills.retain(|fill| fill.arrival.from > now);
        let shares_block = |fill: &Fill, bytes: u64| u64::from(fill.address.0 ^ address.0) < bytes;
        let is_awaited = |fill: &&Fill| match outcome {
            WordOutcome::Hit => shares_block(fill, config.dcache_block_bytes),
            WordOutcome::L2Hit | WordOutcome::DirtyL2Hit => {
                fill.is_from_memory && shares_block(fill, config.l2_block_bytes)
            }
            WordOutcome::Miss | WordOutcome::DirtyMiss | WordOutcome::WriteThrough => false,
        };
        let awaited = self.fills.iter().filter(is_awaited).map(|fill| fill.arrival).max_by_key(|arrival| arrival.from);

        if matches!(outcome, WordOutcome::Hit | WordOutcome::WriteThrough) {
            return Some(Miss {
                buffer: Availability::ALWAYS,
                bus: Availability::ALWAYS,
                arrival: awaited?,
                own: None,
            });
        }
        let (buffer, bus) = (self.buffers.first_free(), self.bus);
        let visit = self.send(who, now, config.access_times.word(outcome));
        let from = awaited.map_or(visit.span.last(), |awaited| awaited.from.max(visit.span.last()));
        let is_from_memory = matches!(outcome, WordOutcome::Miss | WordOutcome::DirtyMiss);
        self.fills.push(Fill { address, is_from_memory, arrival: Availability { from, held_by: who } });
        Some(Miss { buffer, bus, arrival: Availability { from, held_by: Instance::NOBODY }, own: Some(visit) })
    }

    /// A store that is written through waits for a buffer and the bus, but not for the level below.
    pub(super) fn write_through(&mut self, who: Instance, waits: &mut Waits, config: &Config) -> CacheVisit {
        waits.until(self.buffers.first_free(), Cause::FullMissBuffers);
        waits.until(self.bus, Cause::BusWait);
        self.send(who, waits.now, config.access_times.word(WordOutcome::WriteThrough))
    }
}
