//! A stay in which something happens: a wait at a gate, a miss, or the end of what another instruction waits for.

use super::stays::{Stay, Stop, Turn};
use super::{Flush, ShortCut, Traveller};
use crate::event::Activity;
use crate::machines::aras::critical_path::HandOver;
use crate::machines::aras::micro_op::MicroOp;
use crate::machines::aras::plan::Plan;
use crate::machines::aras::record::Sequel;
use crate::machines::aras::resources::Moment;
use crate::time::Time;

impl ShortCut {
    /// When `traveller` is really done with its `stay`, which would have been with this `work` if it had no need to wait.
    #[inline(never)]
    pub(super) fn stop(&mut self, traveller: &Traveller<'_>, stay: &Stay, mut work: Moment, plan: &Plan) -> Moment {
        let record = &traveller.record;
        for Stop { step, rest } in &stay.stops {
            let rest = rest.with(traveller.own_time);
            let reached = Moment { time: Time(work.time.0 - rest), ..work };
            let opened = self.gates.pass(step, record, reached, &mut self.resources);
            let ready = match self.resources.cache_waits(step, record, traveller.findings, opened.time) {
                Some(waits) => self.resources.miss(step, record, opened, waits, plan, |_| {}),
                None => opened,
            };
            if ready.time == reached.time {
                continue;
            }

            if step.ops.has(MicroOp::Itag) {
                self.code_ready = self.code_ready.max(ready.time);
            }
            let times = &mut self.rooms.figures_of(stay.block).times;
            times[Activity::Hazard] += opened.time - reached.time;
            times[Activity::Busy] += ready.time - opened.time;
            let span = ready.time.lasting(rest);
            let path = self.resources.critical_path.work(ready.path, HandOver::NONE, record.who.pc, step.id, span);
            work = Moment { time: span.end, path };
        }

        if let Some(Turn { op, later }) = stay.turn {
            let ended = Moment { time: Time(work.time.0 - later), ..work };
            self.gates.end(op, ended);
            if op == MicroOp::Resolve && record.sequel != Sequel::GoesOn {
                self.flush = Some(Flush { transfer: record.who.pc, resolved: ended });
            }
        }
        work
    }
}
