//! The wrong path. A ghost is on no path, always hits, and does nothing after its flush.

use super::pipeline::{Flush, Pipeline};
use super::stays::Stays;
use crate::event::Activity;
use crate::machines::aras::critical_path::Moment;
use crate::machines::aras::micro_op::{MicroOp, Recipe};
use crate::time::Time;

/// What has become of one.
struct Ghost {
    /// How long it has worked.
    worked: u64,
    /// The block that it is flushed from.
    block: usize,
}

impl Pipeline {
    /// Admits ghosts wherever there is room before `flush`.
    #[inline(never)]
    pub(super) fn run_ghosts(&mut self, Flush { transfer, resolved }: Flush, stays: &Stays) {
        let mut path = None;
        loop {
            let entrance = self.rooms.entrance();
            if self.rooms.vacated(entrance).time >= resolved.time {
                return;
            }
            let Ghost { worked, block } = self.run_ghost(entrance, resolved, stays);
            let flush = || self.critical_path.flush(resolved.path, transfer, resolved.time, worked);
            self.rooms.set_path(block, *path.get_or_insert_with(flush));
        }
    }

    /// Accounts for a ghost that enters `block` as soon as it can, until `flush`. The transfer, or its slot, stops it.
    #[inline(always)]
    fn run_ghost(&mut self, mut block: usize, flush: Moment, stays: &Stays) -> Ghost {
        let stays = stays.of(Recipe::GHOST);
        let by_flush = |time: Time| time.min(flush.time);
        let mut now = self.rooms.vacated(block).time;
        let mut worked = 0;
        // A ghost that never begins its `read` holds up that of the next.
        let elder_reads = by_flush(self.gates.turns.read.time);
        self.gates.turns.read.time = self.gates.turns.read.time.max(flush.time);
        loop {
            let (stay, times) = (&stays[block], &mut self.figures[block].times);
            let mut work = stay.length.with(0);
            if stay.ops.has(MicroOp::Read) {
                let reached = by_flush(now + (work - stay.from_read.with(0)));
                times[Activity::Wasted] += reached - now;
                times[Activity::Hazard] += elder_reads - reached;
                worked += reached - now;
                work = stay.from_read.with(0);
                now = reached.max(elder_reads);
                if elder_reads < flush.time {
                    self.gates.turns.read.time = now;
                }
            }
            let done = by_flush(now + work);
            times[Activity::Wasted] += done - now;
            worked += done - now;

            // One that has nothing left to do has no link, and so stays for ever.
            let next = self.rooms.next_move(stay, done);
            now = by_flush(next.at);
            times[Activity::Successor] += now - done;
            self.rooms.leave(stay, Moment { time: now, ..flush });
            if now == flush.time {
                return Ghost { worked, block };
            }
            self.rooms.enter(next.to, now);
            block = next.to;
        }
    }
}
