//! The course's pipeline: fetch, decode, execute and write-back.
//!
//! `../tests/plain.rs` is the same with no thought for speed, and is the easiest place to begin. This file has what
//! the stages hold, and `cycle` how instructions move through them. `hazards` is the register check, and `blame` gives
//! each cycle its cause.

mod blame;
mod cycle;
mod declaration;
mod hazards;
mod needs;

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use tandem_shared::{Architecture, Instruction, Pc};

pub(crate) use self::declaration::DECLARATION;
use self::needs::Needs;
use super::config::{BUS_USE, Config};
use crate::event::Instance;
use crate::in_order::{self, Access, CacheUse, Fetch, Op, Pipeline, Shift};
use crate::observer::Observer;
use crate::parts::bus::{Bus, BusUse};
use crate::parts::units::Unit;
use crate::time::Time;

type Context<'a, O> = in_order::Context<'a, FourStages, O>;

/// The pipeline, paused in the cycle `now` at the point where a fetch can begin.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct FourStages {
    now: Time,
    fetch: Option<Fetch>,
    decode: Option<Decode>,
    integer: Option<Op>,
    memory: Option<Access>,
    /// By [`Unit`], oldest first. A pipelined unit of latency L holds L operations, and they leave in order.
    floating: [VecDeque<Op>; 3],
    /// What has the write-back port in this cycle.
    writer: Option<Writer>,
    bus: Bus,
    /// The transfer whose wrong path was flushed in this cycle.
    redirected_by: Option<Pc>,
    /// Whether anything has moved in this cycle. If nothing has, nothing will until some work ends.
    has_moved: bool,
}

/// The instruction in ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Decode {
    op: Op,
    /// Whether it has passed the register check, and only waits for its unit.
    has_passed: bool,
}

/// The instruction in WB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Writer {
    who: Instance,
    /// Where it came from.
    unit: Unit,
}

impl FourStages {
    /// The operations in `unit`, if it is a floating-point one.
    #[inline]
    fn floating(&self, unit: Unit) -> Option<&VecDeque<Op>> {
        self.floating.get(unit as usize)
    }
}

impl Pipeline for FourStages {
    type Config = Config;
    type Needs = Needs;

    const BUS_USE: BusUse = BUS_USE;

    fn cache_use(_: &Self::Config) -> CacheUse {
        CacheUse { splits_double_words: true, fetches_after_the_end: true }
    }

    fn new(_: &Self::Config) -> Self {
        Self { now: Time(1), ..Self::default() }
    }

    fn needs(instruction: &Instruction, _: &Architecture, _: &Config) -> Needs {
        Needs::of(instruction)
    }

    #[inline]
    fn now(&self) -> Time {
        self.now
    }

    #[inline]
    fn fetch<O: Observer>(&mut self, fetch: Fetch, context: &mut Context<'_, O>) {
        self.fetch = Some(fetch);
        self.has_moved = true;
        while self.fetch.is_some() {
            self.cycle(context);
        }
    }

    fn drain<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        while self.decode.is_some() || self.writer.is_some() || self.executing().next().is_some() {
            self.cycle(context);
        }
    }

    #[inline]
    fn executing(&self) -> impl Iterator<Item = &Op> {
        let in_memory = self.memory.iter().map(|access| &access.op);
        in_memory.chain(&self.integer).chain(self.floating.iter().flatten())
    }

    fn shifted(&self, shift: Shift) -> Self {
        Self {
            now: shift.to.now,
            fetch: None,
            decode: self.decode.map(|decode| Decode { op: shift.op(decode.op), ..decode }),
            integer: self.integer.map(|op| shift.op(op)),
            memory: self.memory.map(|access| shift.access(access)),
            floating: self.floating.each_ref().map(|ops| ops.iter().map(|&op| shift.op(op)).collect()),
            writer: self.writer.map(|writer| Writer { who: shift.instance(writer.who), ..writer }),
            bus: shift.bus(self.bus),
            ..*self
        }
    }
}
