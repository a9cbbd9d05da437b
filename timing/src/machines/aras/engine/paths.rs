//! Whose path an instruction goes on with, once it has had to wait. See [`critical_path`](super::super::critical_path).

use super::Engine;
use super::token::{Held, Token, Waited};
use crate::event::{Instance, Stall};
use crate::machines::aras::critical_path::{HandOver, Path, RegisterWait};

/// An instruction that has retired, and how it got there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Retired {
    pub(super) who: Instance,
    pub(super) path: Path,
}

impl Engine {
    /// Ends the wait, if any, of the instruction at `position`, which now goes on in `block`.
    ///
    /// What held it until this instant has let it go in this instant.
    #[inline(always)]
    pub(super) fn end_wait(&mut self, position: usize, block: usize) {
        let Some(Waited { held, since }) = self.tokens[position].waited.take() else { return };
        self.tokens[position].path = match held {
            Held::NoRoom => self.resources.critical_path.hand_over(
                self.vacated[block].path,
                HandOver::awaited_for(self.now - since),
                self.now,
            ),
            Held::Gate(elder) | Held::Behind(elder) => self.path_of(elder),
            Held::Register(register) => {
                let record = self.tokens[position].record.as_ref();
                let Stall { who, span, cause, register: named, .. } =
                    self.resources.register_stall(&record, register, since.until(self.now));
                let holder = self.resources.holder(register);
                let (release, wait) =
                    (self.path_of(holder), RegisterWait { cause, holder: holder.pc, register: named });
                self.resources.critical_path.get_register(release, who.pc, wait, span)
            }
        };
    }

    /// Notes how long `block` has been free, as the instruction at `position` enters it. A buffer is seldom full.
    #[inline(always)]
    pub(super) fn note_leeway(&mut self, position: usize, block: usize) {
        let path = &mut self.tokens[position].path;
        if self.design.blocks[block].slots == 1 {
            let hand_over = HandOver::with_leeway(self.now - self.vacated[block].time);
            *path = self.resources.critical_path.hand_over(*path, hand_over, self.now);
        }
    }

    /// The path of `who`, which has done something in this instant.
    #[inline]
    fn path_of(&self, who: Instance) -> Path {
        if let Some(Token { path, .. }) = self.tokens.iter().find(|token| token.record.who == who) {
            return self.resources.critical_path.up_to(*path, self.now);
        }
        self.retired.iter().find(|retired| retired.who == who).map_or(Path::START, |retired| retired.path)
    }

    /// The path of the youngest instruction that has retired in this instant.
    pub(in crate::machines::aras) fn last_path(&self) -> Path {
        self.retired.iter().max_by_key(|retired| retired.who).map_or(Path::START, |retired| retired.path)
    }
}
