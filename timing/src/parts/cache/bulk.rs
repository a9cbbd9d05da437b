//! Many accesses to one cache, in a loop that is compiled for its kind of tags and so never asks which that is.

use tandem_shared::Address;

use super::hashed::HashedTags;
use super::ranked::{Ranks, Ways};
use super::tags::Tags;
use super::{Cache, Effect, Found};

/// Work that makes many accesses, and counts them itself with [`Cache::count_requests`].
pub(crate) trait Bulk {
    fn run(self, port: impl Port);
}

/// A cache, as such work has it.
pub(crate) trait Port {
    /// Makes the access and says so, if it is a hit of the kind that takes least work. Otherwise this does nothing.
    fn hits_at_once(&mut self, address: Address, effect: Effect) -> bool;

    /// Looks `address` up, and fills a line with it on a miss.
    fn look_up(&mut self, address: Address, effect: Effect) -> Found;
}

impl Cache {
    pub(crate) fn in_bulk(&mut self, bulk: impl Bulk) {
        let misses = &mut self.tally.misses;
        match &mut self.tags {
            Tags::Perfect => bulk.run(Perfect),
            _ if self.classifier.is_some() => bulk.run(self),
            Tags::Ranked(tags) => match tags.ways {
                Ways::One => bulk.run(Counted { tags: tags.ranks::<1>(), misses }),
                Ways::Two => bulk.run(Counted { tags: tags.ranks::<2>(), misses }),
                Ways::Four => bulk.run(Counted { tags: tags.ranks::<4>(), misses }),
                Ways::Eight => bulk.run(Counted { tags: tags.ranks::<8>(), misses }),
            },
            Tags::Hashed(tags) => bulk.run(Counted { tags, misses }),
        }
    }
}

struct Perfect;

impl Port for Perfect {
    #[inline(always)]
    fn hits_at_once(&mut self, _: Address, _: Effect) -> bool {
        true
    }

    #[inline(always)]
    fn look_up(&mut self, _: Address, _: Effect) -> Found {
        Found::hit(None)
    }
}

impl Port for &mut Cache {
    #[inline(always)]
    fn hits_at_once(&mut self, _: Address, _: Effect) -> bool {
        false
    }

    fn look_up(&mut self, address: Address, effect: Effect) -> Found {
        self.access_uncounted(address, effect)
    }
}

/// Tags, and the count of their misses.
struct Counted<'a, T> {
    tags: T,
    misses: &'a mut u64,
}

impl<const WAYS: usize> Port for Counted<'_, Ranks<'_, WAYS>> {
    #[inline(always)]
    fn hits_at_once(&mut self, address: Address, effect: Effect) -> bool {
        self.tags.repeats(address, effect)
    }

    #[inline(always)]
    fn look_up(&mut self, address: Address, effect: Effect) -> Found {
        let found = self.tags.access(address, effect);
        *self.misses += u64::from(!found.hit);
        found
    }
}

impl Port for Counted<'_, &mut HashedTags> {
    #[inline(always)]
    fn hits_at_once(&mut self, address: Address, effect: Effect) -> bool {
        self.tags.hits_at_once(address, effect)
    }

    fn look_up(&mut self, address: Address, effect: Effect) -> Found {
        let found = self.tags.access(address, effect);
        *self.misses += u64::from(!found.hit);
        found
    }
}
