//! When each block has room, and so when and where an instruction moves on.

use super::stays::Stay;
use crate::machines::aras::critical_path::{HandOver, Moment, Path};
use crate::machines::aras::design::Design;
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Room {
    /// When the last instruction to use the block leaves it.
    vacated: Moment,
    /// Since when it will then have been full without a break. This is kept only after a stage of several blocks.
    full_since: Time,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Rooms {
    /// By block.
    each: Box<[Room]>,
    /// How many blocks the first stage has.
    first_stage: usize,
    /// For each stage of several blocks, when all the instructions so far have left it.
    cleared: Box<[Moment]>,
}

/// When an instruction leaves its block, and for which.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) at: Time,
    pub(super) to: usize,
}

/// An instruction enters `block` `now`, with the path of whatever has let it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival {
    pub(super) block: usize,
    pub(super) now: Moment,
    pub(super) hand_over: HandOver,
}

/// Why one cannot move.
#[derive(Clone, Copy, Debug)]
enum Wait {
    /// There is room, but an older one does not leave their stage until then.
    Behind(Moment),
    ForRoom {
        since: Time,
    },
}

impl Rooms {
    pub(super) fn new(design: &Design) -> Self {
        let blocks = design.blocks.len();
        Self {
            each: vec![Room { vacated: Moment::START, full_since: Time(0) }; blocks].into(),
            first_stage: design.stage(0).len(),
            cleared: vec![Moment::START; design.blocks.last().map_or(0, |block| block.stage + 1)].into(),
        }
    }

    #[inline(always)]
    pub(super) fn vacated(&self, block: usize) -> Moment {
        self.each[block].vacated
    }

    /// The block of the first stage that has room first.
    #[inline(always)]
    pub(super) fn entrance(&self) -> usize {
        let sooner =
            |best: usize, block: usize| if self.vacated(block).time < self.vacated(best).time { block } else { best };
        (1..self.first_stage).fold(0, sooner)
    }

    /// The move of an instruction that is `done` with a `stay` that has links. It may not overtake.
    #[inline(always)]
    pub(super) fn next_move(&self, stay: &Stay, done: Time) -> Move {
        let ready = stay.parallel_stage.map_or(done, |stage| done.max(self.cleared[stage].time));
        let mut first = Move { at: Time::NEVER, to: 0 };
        for &link in &stay.links {
            let at = ready.max(self.vacated(link).time);
            if at < first.at {
                first = Move { at, to: link };
            }
        }
        first
    }

    /// How an instruction that is `done` in a block that is alone in its stage comes to `block`.
    #[inline(always)]
    pub(super) fn arrival_in_line(&self, block: usize, done: Moment) -> Arrival {
        let vacated = self.vacated(block);
        if vacated.time > done.time {
            Arrival { block, now: vacated, hand_over: HandOver::awaited_for(vacated.time - done.time) }
        } else {
            Arrival { block, now: done, hand_over: HandOver::with_leeway(done.time - vacated.time) }
        }
    }

    /// Where one that is `done` with any `stay` goes, and how.
    #[inline(always)]
    pub(super) fn arrival(&mut self, stay: &Stay, done: Moment) -> Arrival {
        let Move { at, to: block } = self.next_move(stay, done.time);
        let vacated = self.vacated(block);
        let mut arrival = Arrival { block, now: done, hand_over: HandOver::with_leeway(at - vacated.time) };
        if at > done.time {
            match self.wait_before(stay, done.time, at) {
                Wait::Behind(elder) => arrival.now = elder,
                Wait::ForRoom { since } => {
                    arrival = Arrival { block, now: vacated, hand_over: HandOver::awaited_for(at - since) }
                }
            }
        }
        self.enter(block, at);
        arrival
    }

    /// What has held an instruction last, which was `done` with its `stay` before it could move `at` some time.
    #[inline(always)]
    fn wait_before(&self, stay: &Stay, done: Time, at: Time) -> Wait {
        let mut since = done;
        if let Some(stage) = stay.parallel_stage {
            for room in stay.links.iter().map(|&link| &self.each[link]) {
                if room.vacated.time < at || room.full_since == at {
                    return Wait::Behind(self.cleared[stage]);
                }
                since = since.max(room.full_since);
            }
        }
        Wait::ForRoom { since }
    }

    /// Notes that `block` is entered `now`.
    #[inline(always)]
    pub(super) fn enter(&mut self, block: usize, now: Time) {
        let room = &mut self.each[block];
        if room.vacated.time < now {
            room.full_since = now;
        }
    }

    /// Notes that `stay` ends `now`.
    #[inline(always)]
    pub(super) fn leave(&mut self, stay: &Stay, now: Moment) {
        if let Some(stage) = stay.parallel_stage {
            self.cleared[stage] = now.waiting_for(self.cleared[stage]);
        }
        self.each[stay.block].vacated = now;
    }

    /// The memory that it takes beyond its own size.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.each) + size_of_val(&*self.cleared)
    }

    /// Has `change` see each moment.
    pub(super) fn each_moment(&mut self, mut change: impl FnMut(&mut Moment)) {
        self.each.iter_mut().map(|room| &mut room.vacated).chain(&mut self.cleared).for_each(&mut change);
    }

    /// Has it see each time that has no path.
    pub(super) fn each_time(&mut self, change: impl FnMut(&mut Time)) {
        self.each.iter_mut().map(|room| &mut room.full_since).for_each(change);
    }

    /// Forgets what can make no difference from `now` on. No more leeway than the `longest` stay does.
    pub(super) fn forget_before(&mut self, now: Time, longest: u64) {
        for (block, room) in self.each.iter_mut().enumerate() {
            room.full_since = room.full_since.max(now);
            if block >= self.first_stage && room.vacated.time <= now {
                room.vacated = Moment { time: room.vacated.time.max(Time(now - Time(longest))), ..Moment::START };
            }
        }
        self.cleared.iter_mut().for_each(|moment| moment.forget_before(now));
    }

    /// Gives `path` to what next enters `block`, from which a flush takes a ghost.
    #[inline(always)]
    pub(super) fn set_path(&mut self, block: usize, path: Path) {
        self.each[block].vacated.path = path;
    }
}
