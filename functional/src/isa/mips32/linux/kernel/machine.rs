//! What a program is told of its computer. That is the same on every host.

use std::time::Duration;

use tandem_shared::state::Memory;

use super::call::{Answer, Call};
use super::descriptors::MOST_DESCRIPTORS;
use super::errno::Errno;
use super::structure::Structure;
use crate::isa::mips32::linux::space::STACK;

/// The number of the program's user, and of their group.
pub(crate) const USER: u32 = 1000;
pub(super) const PROCESS: u32 = 100;
/// The flag of a sleep whose time is when it ends, and not how long it takes.
pub(super) const UNTIL: u32 = 1;

/// How wide the two fields of a `struct timespec` are.
#[derive(Clone, Copy, Debug)]
pub(super) enum Seconds {
    Word,
    Long,
}

impl Seconds {
    fn add(self, structure: Structure, time: Duration) -> Structure {
        match self {
            Self::Word => structure.word(time.as_secs() as u32).word(time.subsec_nanos()),
            Self::Long => structure.long(time.as_secs()).long(time.subsec_nanos().into()),
        }
    }

    fn read(self, call: &Call<'_, '_>, address: u32) -> Answer<Duration> {
        let [seconds, nanoseconds] = match self {
            Self::Word => call.words_at(address)?,
            Self::Long => {
                let [a, b, c, d] = call.words_at(address)?;
                [[a, b], [c, d]].map(|words| call.long(words) as u32)
            }
        };
        Ok(Duration::new(seconds.into(), nanoseconds))
    }
}

/// Each instruction takes a microsecond.
fn time_spent(call: &Call<'_, '_>) -> Duration {
    Duration::from_micros(call.now)
}

fn timeval(structure: Structure, time: Duration) -> Structure {
    structure.word(time.as_secs() as u32).word(time.subsec_micros())
}

/// It starts at 0. A sleep moves it on at once.
#[derive(Clone, Debug, Default)]
pub(super) struct Clock {
    slept: Duration,
}

impl Clock {
    fn now(&self, call: &Call<'_, '_>) -> Duration {
        time_spent(call).saturating_add(self.slept)
    }

    pub(super) fn seconds(&self, call: &mut Call<'_, '_>, address: u32) -> Answer {
        let seconds = self.now(call).as_secs() as u32;
        call.give_if_wanted(address, |it| it.word(seconds)).map(|_| seconds)
    }

    pub(super) fn time_of_day(&self, call: &mut Call<'_, '_>, address: u32) -> Answer {
        let now = self.now(call);
        call.give_if_wanted(address, |it| timeval(it, now))
    }

    pub(super) fn time(&self, call: &mut Call<'_, '_>, clock: u32, address: u32, width: Seconds) -> Answer {
        /// The clocks of the process and of its thread stand still while it sleeps.
        const OF_PROCESSOR_TIME: [u32; 2] = [2, 3];
        let now = if OF_PROCESSOR_TIME.contains(&clock) { time_spent(call) } else { self.now(call) };
        call.give(address, |it| width.add(it, now))
    }

    /// Sleeps for the time at `address`, or until then if `flags` say so.
    pub(super) fn sleep(&mut self, call: &Call<'_, '_>, flags: u32, address: u32, width: Seconds) -> Answer {
        let time = width.read(call, address)?;
        let length = if flags & UNTIL == 0 { time } else { time.saturating_sub(self.now(call)) };
        self.slept = self.slept.saturating_add(length);
        Ok(0)
    }
}

pub(super) fn resolution(call: &mut Call<'_, '_>, address: u32, width: Seconds) -> Answer {
    call.give_if_wanted(address, |it| width.add(it, Duration::from_micros(1)))
}

/// `times`, in hundredths of a second. All of them are the user's, and none the kernel's.
pub(super) fn ticks(call: &mut Call<'_, '_>, address: u32) -> Answer {
    let ticks = (time_spent(call).as_millis() / 10) as u32;
    call.give_if_wanted(address, |it| it.words(&[ticks, 0, 0, 0])).map(|_| ticks)
}

pub(super) fn usage(call: &mut Call<'_, '_>, address: u32) -> Answer {
    let spent = time_spent(call);
    call.give(address, |it| timeval(it, spent).zeros_to(72))
}

/// A linear congruential generator with Knuth's constants, which always starts alike.
#[derive(Clone, Debug, Default)]
pub(super) struct Random(u64);

impl Random {
    pub(super) fn bytes(&mut self, count: usize) -> Vec<u8> {
        let mut next = || {
            self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (self.0 >> 56) as u8
        };
        (0..count).map(|_| next()).collect()
    }

    /// `getrandom`, which may give fewer bytes than it is asked for.
    pub(super) fn fill(&mut self, call: &mut Call<'_, '_>, address: u32, count: u32) -> Answer {
        call.give_bytes(address, &self.bytes(count.min(1 << 20) as usize))
    }
}

fn limit_of(resource: u32) -> Option<u32> {
    const STACK_BYTES: u32 = 3;
    const OPEN_FILES: u32 = 5;
    const ADDRESS_SPACE: u32 = 6;
    match resource {
        STACK_BYTES => Some(STACK.len() as u32),
        OPEN_FILES => Some(MOST_DESCRIPTORS),
        ADDRESS_SPACE => Some(Memory::MOST_BYTES),
        _ => None,
    }
}

pub(super) fn limit(call: &mut Call<'_, '_>, resource: u32, address: u32) -> Answer {
    call.give(address, |it| it.words(&[limit_of(resource).unwrap_or(i32::MAX as u32); 2]))
}

/// The same in 64 bits. A new limit is ignored.
pub(super) fn long_limit(call: &mut Call<'_, '_>, resource: u32, address: u32) -> Answer {
    let limit = limit_of(resource).map_or(u64::MAX, u64::from);
    call.give_if_wanted(address, |it| it.long(limit).long(limit))
}

/// `prctl`. A program can ask for its `name`, and nothing that it sets has an effect.
pub(super) fn control_process(call: &mut Call<'_, '_>, name: &str, command: u32, address: u32) -> Answer {
    const GET_NAME: u32 = 16;
    if command != GET_NAME {
        return Ok(0);
    }
    call.give(address, |it| it.bytes(name.as_bytes()).zeros_to(15).zeros_to(16))
}

/// `sysinfo`: all the memory and what is free of it, one process, and a byte for a unit.
pub(super) fn memory(call: &mut Call<'_, '_>, address: u32) -> Answer {
    let sizes = [Memory::MOST_BYTES, call.space.pages.room()];
    call.give(address, |it| it.zeros_to(16).words(&sizes).zeros_to(40).half(1).zeros_to(52).word(1).zeros_to(64))
}

/// `uname`: the system, the host, the release, the version, the machine and the domain.
pub(super) fn names(call: &mut Call<'_, '_>, address: u32) -> Answer {
    const FIELD_BYTES: usize = 65;
    let names = (1..).zip(["Linux", "tandem", "6.1.0", "#1", "mips", "(none)"]);
    call.give(address, |it| names.fold(it, |it, (count, name)| it.bytes(name.as_bytes()).zeros_to(count * FIELD_BYTES)))
}

/// `sched_getaffinity`: there is one processor.
pub(super) fn processors(call: &mut Call<'_, '_>, room: u32, address: u32) -> Answer {
    if room < 4 { Err(Errno::Invalid.into()) } else { call.give(address, |it| it.word(1)).map(|_| 4) }
}
