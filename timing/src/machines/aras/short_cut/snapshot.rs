//! A pipeline between two instructions, without its past. Two that will behave alike mostly have equal snapshots.

use super::gates::{Reservation, Turns};
use super::pipeline::{Fetch, Pipeline};
use super::rooms::Rooms;
use crate::machines::aras::critical_path::{Moment, Tail};
use crate::time::{Shift, Time};

/// In every snapshot the next admission is at this time.
pub(super) const ORIGIN: Time = Time(1 << 62);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Snapshot {
    blocks: Blocks,
    tail: Tail,
}

/// All of it but its paths.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Blocks {
    rooms: Rooms,
    turns: Turns,
    /// Those that have not ended, each with its register's number.
    reservations: Vec<(usize, Reservation)>,
    fetch: Fetch,
}

impl Snapshot {
    /// Roughly the memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.blocks.rooms.bytes() + size_of_val(&self.blocks.reservations[..]) + self.tail.bytes()
    }
}

impl Blocks {
    fn each_moment(&mut self, mut change: impl FnMut(&mut Moment)) {
        let Turns { read, resolve, mem, retirement } = &mut self.turns;
        [read, resolve, mem, retirement].into_iter().for_each(&mut change);
        self.reservations.iter_mut().for_each(|(_, reservation)| change(&mut reservation.released));
        self.fetch.flush.iter_mut().for_each(|flush| change(&mut flush.resolved));
        self.rooms.each_moment(change);
    }

    fn shift(&mut self, shift: Shift) {
        self.each_moment(|moment| moment.time = shift.of(moment.time));
        self.rooms.each_time(|time| *time = shift.of(*time));
        self.fetch.misses.iter_mut().for_each(|miss| miss.ready = shift.of(miss.ready));
    }
}

impl Pipeline {
    /// Charges all of the critical path that is already sure, and takes a snapshot, unless too much is left.
    /// No stay is longer than `longest_stay`.
    pub(super) fn snapshot(&mut self, longest_stay: u64) -> Option<Snapshot> {
        let now = self.now();
        let reservations = self.gates.reservations.iter().copied().enumerate();
        let mut blocks = Blocks {
            rooms: self.rooms.clone(),
            turns: self.gates.turns,
            reservations: reservations.filter(|(_, reservation)| reservation.released.time > now).collect(),
            fetch: self.fetch.clone(),
        };
        blocks.rooms.forget_before(now, longest_stay);
        let Turns { read, resolve, mem, .. } = &mut blocks.turns;
        [read, resolve, mem].into_iter().for_each(|moment| moment.forget_before(now));
        blocks.fetch.flush.take_if(|flush| flush.resolved.time <= now);
        blocks.fetch.misses.retain(|miss| miss.ready > now);

        let mut ends = Vec::new();
        blocks.each_moment(|&mut moment| ends.push(moment));
        let shift = Shift::new(now, ORIGIN);
        let tail = self.critical_path.tail(&mut ends, now, shift)?;
        let mut paths = ends.iter().map(|end| end.path);
        blocks.each_moment(|moment| moment.path = paths.next().unwrap_or(moment.path));
        blocks.shift(shift);
        Some(Snapshot { blocks, tail })
    }

    /// Makes it as in `snapshot`, with its next admission `now`. What it has counted and charged stays.
    pub(super) fn restore(&mut self, snapshot: &Snapshot, now: Time) {
        let (mut blocks, shift) = (snapshot.blocks.clone(), Shift::new(ORIGIN, now));
        blocks.shift(shift);
        self.rooms = blocks.rooms;
        self.fetch = blocks.fetch;
        self.gates.turns = blocks.turns;
        self.gates.reservations.fill(Reservation::NONE);
        for (register, reservation) in blocks.reservations {
            self.gates.reservations[register] = reservation;
        }
        self.critical_path.restore(&snapshot.tail, shift);
    }
}
