//! When an instruction may begin a step: rule 4 of `docs/aras.md`, and the order of `resolve` and of `mem`.

use tandem_shared::{Pc, RegisterId, RegisterSet};

use super::stays::{Stay, Turn};
use crate::cause::Cause;
use crate::machines::aras::critical_path::{CriticalPath, Moment, RegisterWait};
use crate::machines::aras::micro_op::MicroOp;
use crate::machines::aras::plan::Step;
use crate::machines::aras::record::RecordRef;
use crate::parts::registers::Registers;
use crate::time::Time;

/// The latest reservation of a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Reservation {
    holder: Pc,
    pub(super) released: Moment,
}

impl Reservation {
    pub(super) const NONE: Self = Self { holder: Pc(0), released: Moment::START };
}

/// When the latest `read` begins, when the latest `resolve` and `mem` end, and when all so far have retired.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Turns {
    pub(super) read: Moment,
    pub(super) resolve: Moment,
    pub(super) mem: Moment,
    pub(super) retirement: Moment,
}

#[derive(Debug)]
pub(super) struct Gates {
    pub(super) turns: Turns,
    pub(super) reservations: [Reservation; RegisterId::COUNT],
    registers: Registers,
}

impl Gates {
    pub(super) fn new(registers: Registers) -> Self {
        let start = Moment::START;
        let turns = Turns { read: start, resolve: start, mem: start, retirement: start };
        Self { turns, reservations: [Reservation::NONE; RegisterId::COUNT], registers }
    }

    /// Whether `record`, which reaches its `read` `now`, must wait.
    #[inline(always)]
    pub(super) fn is_read_shut(&self, record: &RecordRef<'_>, now: Time) -> bool {
        self.turns.read.time > now
            || (record.needs.is_system_call && self.turns.retirement.time > now)
            || record.needs.registers.any(|register| self.released(register).time > now)
    }

    /// Takes `record` through the gates of `step`, which it reaches `now`, and says when they open.
    #[inline(always)]
    pub(super) fn pass(
        &mut self,
        step: &Step,
        record: &RecordRef<'_>,
        mut now: Moment,
        critical_path: &mut CriticalPath,
    ) -> Moment {
        if step.ops.has(MicroOp::Read) {
            now = now.waiting_for(self.turns.read);
            if record.needs.is_system_call {
                now = now.waiting_for(self.turns.retirement);
            }
            now = self.wait_for(record.needs.reads, Cause::Raw, record, now, critical_path);
            now = self.wait_for(record.needs.writes, Cause::Waw, record, now, critical_path);
            self.turns.read = now;
        }
        if step.ops.has(MicroOp::Resolve) {
            now = now.waiting_for(self.turns.resolve);
        }
        if step.ops.has(MicroOp::Mem) {
            now = now.waiting_for(self.turns.mem);
        }
        now
    }

    /// Has `record` wait from `now` until none of `registers` is reserved.
    #[inline(always)]
    fn wait_for(
        &self,
        registers: RegisterSet,
        cause: Cause,
        record: &RecordRef<'_>,
        now: Moment,
        critical_path: &mut CriticalPath,
    ) -> Moment {
        let mut until = now.time;
        let mut last = None;
        for register in registers.iter() {
            if self.released(register).time > until {
                until = self.released(register).time;
                last = Some(register);
            }
        }
        let Some(register) = last else { return now };
        let Reservation { holder, released } = self.reservations[register.index()];
        let wait = RegisterWait { cause, holder, register: self.registers[register] };
        Moment {
            time: until,
            path: critical_path.get_register(released.path, record.who.pc, wait, now.time.until(until)),
        }
    }

    #[inline(always)]
    fn released(&self, register: RegisterId) -> &Moment {
        &self.reservations[register.index()].released
    }

    /// Notes that the latest `resolve` or `mem` ends `now`.
    #[inline(always)]
    pub(super) fn end(&mut self, op: MicroOp, now: Moment) {
        if op == MicroOp::Resolve { self.turns.resolve = now } else { self.turns.mem = now }
    }

    /// Notes that an instruction has `moved` on just as it was done with `stay`. Whoever waits for the end of its turn
    /// sees that only after all that it does in the instant.
    #[inline(always)]
    pub(super) fn note_move(&mut self, stay: &Stay, moved: Moment) {
        if let Some(Turn { op, later: 0 }) = stay.turn {
            self.end(op, moved);
        }
    }

    /// What frees an instruction's destinations is always the last that it does.
    #[inline(always)]
    pub(super) fn retire(&mut self, record: &RecordRef<'_>, now: Moment) {
        let reservation = Reservation { holder: record.who.pc, released: now };
        record.needs.destinations.for_each(|register| self.reservations[register.index()] = reservation);
        if now.time >= self.turns.retirement.time {
            self.turns.retirement = now;
        }
    }
}
