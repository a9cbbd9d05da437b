//! Code that runs often is translated into the host's own instructions, which need no fetching and decoding.
//!
//! A translation has only the usual case of the usual instructions. Before anything else, a fault included, it leaves
//! all as the interpreter would have it there, and stops. So the interpreter is the one place that has every rule.

#[cfg(target_arch = "x86_64")]
mod x86_64;

use tandem_shared::Pc;

#[cfg(not(target_arch = "x86_64"))]
use self::other_host::Translations;
#[cfg(target_arch = "x86_64")]
use self::x86_64::Translations;
use super::code::DecodedCode;
use super::space::AddressSpace;
use crate::interpreter::{CallStack, Progress, Sink};
use crate::isa::mips32::state::Registers;

/// A position is translated when control has gone to it this often.
pub(super) const HOT: u8 = 50;
/// The interpreter never hands over at a position with this heat.
const HOPELESS: u8 = u8::MAX;
/// Handing over and back costs about as much as interpreting so many instructions.
const LEAST_THAT_PAYS: u64 = 12;

#[cfg(test)]
thread_local! {
    /// How many instructions translated code has executed. Nothing else shows that it has run.
    pub(super) static EXECUTED: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

/// All that translated code can reach.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "nothing is translated"))]
pub(super) struct Guest<'a, 'b, S> {
    pub(super) code: &'a DecodedCode,
    pub(super) registers: &'a mut Registers,
    pub(super) space: &'a mut AddressSpace<'b>,
    pub(super) calls: &'a mut CallStack,
    pub(super) sink: &'a mut S,
}

/// Where translated code has stopped.
#[derive(Clone, Copy, Debug)]
struct Exit {
    pc: Pc,
    /// Where control goes after that instruction, if it is in the delay slot of a transfer that was taken.
    after_slot: Option<Pc>,
    executed: u64,
}

/// Decides where translated code takes over from the interpreter.
#[derive(Debug)]
pub(super) struct Translator {
    /// By position, how often control has gone there. Beyond [`HOT`] it counts the times in a row that did not pay.
    /// It is empty if nothing is to be translated.
    heat: Vec<u8>,
    translations: Option<Box<Translations>>,
}

/// The default is that of a program which is never hot.
#[derive(Default)]
pub(super) struct Heat<'a>(&'a mut [u8]);

impl Heat<'_> {
    /// Notes that control has gone to `pc`, and says whether [`Translator::run`] is worth calling there.
    #[inline(always)]
    pub(super) fn is_hot(&mut self, pc: Pc) -> bool {
        match self.0.get_mut(pc.index()) {
            None | Some(&mut HOPELESS) => false,
            Some(HOT..) => true,
            Some(heat) => {
                *heat += 1;
                false
            }
        }
    }
}

impl Translator {
    /// One for a program of so many `positions`.
    pub(super) fn new(positions: usize) -> Self {
        Self { heat: vec![0; positions], translations: None }
    }

    /// One that leaves everything to the interpreter.
    pub(super) fn idle() -> Self {
        Self::new(0)
    }

    /// Its heat, for the interpreter to add to.
    #[inline(always)]
    pub(super) fn heat(&mut self) -> Heat<'_> {
        Heat(&mut self.heat)
    }

    /// Moves `progress` on for as long as it is in hot code and within `budget`. It is in no delay slot.
    ///
    /// Says where control goes after the next instruction, if that is in the delay slot of a transfer that was taken.
    #[inline(never)]
    pub(super) fn run<S: Sink, F>(
        &mut self,
        mut guest: Guest<'_, '_, S>,
        progress: &mut Progress<F>,
        budget: u64,
    ) -> Option<Pc> {
        while self.heat().is_hot(progress.pc) {
            let first = progress.pc;
            let exit = self.run_from(first, &mut guest, budget - progress.executed)?;
            let heat = &mut self.heat[first.index()];
            *heat = if exit.executed < LEAST_THAT_PAYS { heat.saturating_add(1) } else { HOT };
            progress.pc = exit.pc;
            progress.executed += exit.executed;
            #[cfg(test)]
            EXECUTED.set(EXECUTED.get() + exit.executed);
            if exit.after_slot.is_some() || exit.executed == 0 {
                return exit.after_slot;
            }
        }
        None
    }

    /// `None` if the host does not let a program make code. Nothing is translated from then on.
    fn run_from<S: Sink>(&mut self, first: Pc, guest: &mut Guest<'_, '_, S>, budget: u64) -> Option<Exit> {
        if !self.translations.as_ref().is_some_and(|translations| translations.are_good_for(guest)) {
            self.translations = Translations::new(guest).ok().map(Box::new);
        }
        let exit = self.translations.as_mut().and_then(|translations| translations.run(first, guest, budget).ok());
        if exit.is_none() {
            *self = Self::idle();
        }
        exit
    }
}

impl Clone for Translator {
    /// A copy of a run translates anew.
    fn clone(&self) -> Self {
        Self::new(self.heat.len())
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod other_host {
    use std::io;

    use super::{Exit, Guest, Pc, Sink};

    /// There can be none.
    #[derive(Debug)]
    pub(super) enum Translations {}

    impl Translations {
        pub(super) fn new<S: Sink>(_: &Guest<'_, '_, S>) -> io::Result<Self> {
            Err(io::ErrorKind::Unsupported.into())
        }

        pub(super) fn are_good_for<S: Sink>(&self, _: &Guest<'_, '_, S>) -> bool {
            match *self {}
        }

        pub(super) fn run<S: Sink>(&mut self, _: Pc, _: &mut Guest<'_, '_, S>, _: u64) -> io::Result<Exit> {
            match *self {}
        }
    }
}
