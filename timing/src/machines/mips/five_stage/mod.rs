//! The five-stage pipeline: IF, ID, a unit, MEM and WB. The models `textbook`, `edumips64` and `winmips64` have it.
//!
//! `tests/plain.rs` is the same with no thought for speed, and is the easiest place to begin. `rules` has all that
//! sets the models apart, and `needs` what they make of an instruction. This file has what the stages hold, and
//! `cycle` how instructions move through them. `hazards` says who must wait for a register, and `blame` gives each
//! cycle its cause.

mod blame;
mod cycle;
mod declaration;
mod hazards;
mod needs;
mod rules;

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use tandem_shared::{Architecture, Instruction, Pc};

pub(super) use self::declaration::DECLARATION;
use self::needs::Needs;
pub(super) use self::rules::{EDUMIPS64, Rules, TEXTBOOK, WINMIPS64};
use super::config::{BUS_USE, Config};
use crate::in_order::{self, Access, CacheUse, Fetch, Op, Pipeline, Shift};
use crate::observer::Observer;
use crate::parts::bus::{Bus, BusUse};
use crate::parts::units::Unit;
use crate::time::Time;

type Context<'a, O> = in_order::Context<'a, FiveStages, O>;

/// The pipeline, paused at the start of the cycle `now`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct FiveStages {
    now: Time,
    fetch: Option<Fetch>,
    decode: Option<Decode>,
    /// By [`Unit`].
    units: [UnitStages; 4],
    memory: Option<Access>,
    write_back: Option<Op>,
    bus: Bus,
    /// Whether anything moved at the end of the last cycle. If nothing did, nothing will until some work ends.
    has_moved: bool,
}

/// What ID holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Decode {
    Instruction(Op),
    /// The place of the fetch that the mispredicted `transfer` wasted.
    Bubble {
        transfer: Pc,
    },
}

/// What a unit holds. EX, like any unit of one cycle, has only a first stage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct UnitStages {
    /// Only here can an operation wait for anything but the one in front of it.
    first: Option<Op>,
    /// Those that have left the first stage, oldest first. Each is `done` in the cycle when it could first leave.
    started: VecDeque<Op>,
}

impl FiveStages {
    #[inline]
    fn unit(&self, unit: Unit) -> &UnitStages {
        &self.units[unit as usize]
    }

    #[inline]
    fn unit_mut(&mut self, unit: Unit) -> &mut UnitStages {
        &mut self.units[unit as usize]
    }
}

impl Pipeline for FiveStages {
    type Config = Config<Rules>;
    type Needs = Needs;

    const BUS_USE: BusUse = BUS_USE;

    fn cache_use(_: &Self::Config) -> CacheUse {
        CacheUse { splits_double_words: false, fetches_after_the_end: false }
    }

    fn new(_: &Self::Config) -> Self {
        Self { now: Time(1), has_moved: true, ..Self::default() }
    }

    fn needs(instruction: &Instruction, architecture: &Architecture, config: &Config<Rules>) -> Needs {
        Needs::of(instruction, architecture, config)
    }

    #[inline]
    fn now(&self) -> Time {
        self.now
    }

    #[inline]
    fn fetch<O: Observer>(&mut self, fetch: Fetch, context: &mut Context<'_, O>) {
        self.fetch = Some(Fetch { is_listed: true, ..fetch });
        while self.fetch.is_some() {
            self.cycle(context);
        }
    }

    fn drain<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        while self.decode.is_some() || self.write_back.is_some() || self.executing().next().is_some() {
            self.cycle(context);
        }
    }

    #[inline]
    fn executing(&self) -> impl Iterator<Item = &Op> {
        let in_units = self.units.iter().flat_map(|unit| unit.started.iter().chain(&unit.first));
        self.memory.iter().map(|access| &access.op).chain(in_units)
    }

    fn shifted(&self, shift: Shift) -> Self {
        let decode = |decode: Decode| match decode {
            Decode::Instruction(op) => Decode::Instruction(shift.op(op)),
            Decode::Bubble { .. } => decode,
        };
        let unit = |unit: &UnitStages| UnitStages {
            first: unit.first.map(|op| shift.op(op)),
            started: unit.started.iter().map(|&op| shift.op(op)).collect(),
        };
        Self {
            now: shift.to.now,
            fetch: None,
            decode: self.decode.map(decode),
            units: self.units.each_ref().map(unit),
            memory: self.memory.map(|access| shift.access(access)),
            write_back: self.write_back.map(|op| shift.op(op)),
            bus: shift.bus(self.bus),
            has_moved: self.has_moved,
        }
    }
}

#[cfg(test)]
mod tests;
