//! Signals. A program may say what it would do with them, but none is ever delivered to a handler.

use std::collections::BTreeMap;

use super::call::{Answer, Call};
use super::errno::Errno;
use super::machine::{Clock, PROCESS, Seconds, UNTIL};
use crate::isa::mips32::linux::fault::Fault;

const LAST_SIGNAL: u32 = 127;
const SIGABRT: u32 = 6;
const SIGKILL: u32 = 9;
/// SIGCHLD, SIGWINCH, SIGURG and SIGCONT, which do nothing unless they have a handler.
const HARMLESS: [u32; 4] = [18, 20, 21, 25];

// In place of a handler.
const DEFAULT: u32 = 0;
const IGNORE: u32 = 1;

/// A `struct sigaction`: its flags, its handler and a set of signals.
type Action = [u32; 6];

#[derive(Clone, Debug, Default)]
pub(super) struct Signals {
    actions: BTreeMap<u32, Action>,
    /// In these two, signal 1 is the lowest bit.
    blocked: u128,
    pending: u128,
}

impl Signals {
    pub(super) fn set_action(&mut self, call: &mut Call<'_, '_>, signal: u32, new: u32, old: u32) -> Answer {
        if !(1..=LAST_SIGNAL).contains(&signal) || (signal == SIGKILL && new != 0) {
            return Err(Errno::Invalid.into());
        }
        let previous = self.actions.get(&signal).copied().unwrap_or_default();
        if new != 0 {
            self.actions.insert(signal, call.words_at(new)?);
        }
        call.give_if_wanted(old, |it| it.words(&previous))
    }

    pub(super) fn set_mask(&mut self, call: &mut Call<'_, '_>, how: u32, new: u32, old: u32) -> Answer {
        let previous = self.blocked;
        if new != 0 {
            let set = call.words_at::<4>(new)?.iter().rev().fold(0, |set, &word| set << 32 | u128::from(word));
            let asked_for = match how {
                1 => previous | set,
                2 => previous & !set,
                3 => set,
                _ => return Err(Errno::Invalid.into()),
            };
            self.blocked = asked_for & !(1 << (SIGKILL - 1));
        }
        call.give_if_wanted(old, |it| it.words(&[0, 32, 64, 96].map(|lowest| (previous >> lowest) as u32)))?;
        self.act()
    }

    /// The program has no other `process` to send to than itself, which 0 names too.
    pub(super) fn send(&mut self, process: u32, signal: u32) -> Answer {
        match signal {
            _ if !matches!(process, 0 | PROCESS) => return Err(Errno::NoProcess.into()),
            0 => {}
            1..=LAST_SIGNAL => self.pending |= 1 << (signal - 1),
            _ => return Err(Errno::Invalid.into()),
        }
        self.act()
    }

    /// Acts on each signal that has been sent and is not blocked.
    fn act(&mut self) -> Answer {
        while self.pending & !self.blocked != 0 {
            let signal = (self.pending & !self.blocked).trailing_zeros() + 1;
            self.pending &= !(1 << (signal - 1));
            match self.actions.get(&signal).map_or(DEFAULT, |&[_, handler, ..]| handler) {
                IGNORE => {}
                DEFAULT if HARMLESS.contains(&signal) => {}
                DEFAULT if signal == SIGABRT => return Err(Fault::Abort.into()),
                DEFAULT => return Err(Fault::Killed(signal).into()),
                _ => return Err(Fault::Handler(signal).into()),
            }
        }
        Ok(0)
    }
}

/// With one thread there is nobody to wake. Only its timeout ends a wait while the word at an address is as expected.
pub(super) fn futex(call: &Call<'_, '_>, clock: &mut Clock, width: Seconds) -> Answer {
    const WAIT_FOR: u32 = 0;
    const WAIT_UNTIL: u32 = 9;
    let [address, operation, expected, timeout] = call.arguments();
    let flags = match operation & 0x7f {
        WAIT_FOR => 0,
        WAIT_UNTIL => UNTIL,
        _ => return Ok(0),
    };
    if call.word_at(address)? != expected {
        return Err(Errno::TryAgain.into());
    }
    if timeout == 0 {
        return Err(Fault::Deadlock.into());
    }
    clock.sleep(call, flags, timeout, width)?;
    Err(Errno::TimedOut.into())
}
