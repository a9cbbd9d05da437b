//! A stay in which something happens: a wait at a gate, a miss, or the end of what another instruction waits for.

use super::pipeline::{CodeMiss, Flush, Pipeline, Traveller};
use super::stays::{MissRules, Stay, Stop, Turn};
use crate::event::Activity;
use crate::machines::aras::critical_path::{CacheWaits, HandOver, Moment};
use crate::machines::aras::micro_op::MicroOp;
use crate::machines::aras::plan::{Plan, Step};
use crate::machines::aras::record::Sequel;
use crate::time::Time;

impl Pipeline {
    /// When `traveller` is really done with its `stay`, which would have been with this `work` if it had no need to wait.
    #[inline(never)]
    pub(super) fn stop(
        &mut self,
        traveller: &Traveller<'_>,
        stay: &Stay,
        mut work: Moment,
        rules: MissRules,
        plan: &Plan,
    ) -> Moment {
        let record = &traveller.record;
        for Stop { step, rest } in &stay.stops {
            let rest = rest.with(traveller.own_time);
            let reached = Moment { time: Time(work.time.0 - rest), ..work };
            let opened = self.gates.pass(step, record, reached, &mut self.critical_path);
            let waits = self.cache_waits(traveller, step, opened.time, rules);
            let ready = self.critical_path.wait_for_caches(step, record, opened, waits, plan, |_| {});
            if ready.time == reached.time {
                continue;
            }

            let times = &mut self.figures[stay.block].times;
            times[Activity::Hazard] += opened.time - reached.time;
            times[Activity::Busy] += ready.time - opened.time;
            let span = ready.time.lasting(rest);
            let path = self.critical_path.work(ready.path, HandOver::NONE, record.who.pc, step.id, span);
            work = Moment { time: span.end, path };
        }

        if let Some(Turn { op, later }) = stay.turn {
            let ended = Moment { time: Time(work.time.0 - later), ..work };
            self.gates.end(op, ended);
            if op == MicroOp::Resolve && record.sequel != Sequel::GoesOn {
                self.fetch.flush = Some(Flush { transfer: record.who.pc, resolved: ended });
            }
        }
        work
    }

    /// How long `traveller` waits for the caches in `step`, which it begins `now`.
    #[inline(always)]
    fn cache_waits(&mut self, traveller: &Traveller<'_>, step: &Step, now: Time, rules: MissRules) -> CacheWaits {
        // Each `mem` begins only when the last has ended, so one that hits never finds its line still on its way.
        let for_data = if step.ops.within(traveller.misses).has(MicroOp::Mem) { rules.time } else { 0 };
        if !step.ops.has(MicroOp::Itag) {
            return CacheWaits { for_code: 0, for_data };
        }
        let (block, misses) = (traveller.record.needs.fetch_address.0 / rules.code_block_bytes, &mut self.fetch.misses);
        misses.retain(|miss| miss.ready > now);
        if traveller.misses.has(MicroOp::Itag) {
            misses.push(CodeMiss { block, ready: now + rules.time });
        }
        CacheWaits {
            for_code: misses.iter().rfind(|miss| miss.block == block).map_or(0, |miss| miss.ready - now),
            for_data,
        }
    }
}
