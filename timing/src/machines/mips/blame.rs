//! The one cause of each cycle, and the stalls that observers hear of. `docs/views.md` gives the rule.

use tandem_shared::Pc;

use super::hazards::Verdict;
use super::pipeline::{Context, Op, Path, Pipeline};
use super::{Unit, Word};
use crate::profile::Blame;
use crate::{Cause, Hazards, Instance, Observer, Span, Stall, Time};

const STRUCTURAL: Hazards = Hazards { raw: false, waw: false, structural: true };

impl Pipeline {
    /// What is holding up the instruction in MEM, if anything but its own hits.
    #[inline]
    fn memory_delay(&self) -> Option<Cause> {
        let access = self.memory.as_ref()?;
        if access.op.done < self.now {
            return Some(if access.words_begun < access.words { Cause::BusWait } else { Cause::WriteBackPort });
        }
        match access.op.words[usize::from(access.words_begun.checked_sub(1)?)] {
            Word::Hit => None,
            Word::Miss | Word::DirtyMiss => Some(Cause::DcacheMiss),
            Word::WriteThrough => Some(Cause::WriteThrough),
        }
    }

    /// What is holding up `unit`, beyond the time that its work takes.
    #[inline]
    fn delay(&self, unit: Option<Unit>) -> Option<Cause> {
        match self.floating.get(unit? as usize) {
            Some(ops) => ops.front().filter(|head| head.done < self.now).map(|_| Cause::WriteBackPort),
            None => self.memory_delay(),
        }
    }

    /// The instruction that must leave before `unit` can take another.
    fn occupant(&self, unit: Unit) -> Option<Instance> {
        match self.floating.get(unit as usize) {
            Some(ops) => ops.front().map(|op| op.who),
            None => self.memory.map(|access| access.op.who),
        }
    }

    /// Gives each cycle of `span` its one cause, and announces every stall in it.
    #[inline]
    pub(super) fn account<O: Observer>(&self, verdict: Verdict, span: Span, context: &mut Context<'_, O>) {
        if O::OBSERVES {
            self.announce_waits(span, context);
        }
        let stall = match verdict {
            Verdict::Passed => None,
            Verdict::Empty => match self.blame_for_empty_decode(context) {
                Some(blame) => {
                    context.losses.add(blame, span.length());
                    None
                }
                None => return,
            },
            Verdict::Structural { who, unit } => {
                let cause = self.delay(Some(unit)).unwrap_or(Cause::BusyUnit);
                Some(Stall { hazards: STRUCTURAL, ..Stall::new(who, span, cause, self.occupant(unit)) })
            }
            Verdict::Register { who, writer, register, hazards } => {
                let plain = if hazards.raw { Cause::Raw } else { Cause::Waw };
                let cause = self.delay(context.needs[writer.who.pc.index()].unit).unwrap_or(plain);
                Some(Stall { register, hazards, ..Stall::new(who, span, cause, Some(writer.who)) })
            }
        };
        if let Some(stall) = stall {
            context.losses.charge(&stall);
            context.observation.stall(stall);
        }
        context.accounted = Time(span.end.0 - 1);
    }

    /// `None` once the table's last cell has passed.
    fn blame_for_empty_decode<O>(&self, context: &Context<'_, O>) -> Option<Blame> {
        let blame = |pc: Pc, cause: Cause| Some(Blame { pc, cause, culprit: None, register: None });
        match (self.fetch.map(|fetch| (fetch.path, fetch)), self.redirected_by) {
            (Some((Path::Wrong(transfer) | Path::Void(transfer), _)), _) | (Some(_), Some(transfer)) => {
                blame(transfer, Cause::Branch)
            }
            (Some((Path::Real, fetch)), None) if fetch.op.done == Time::NEVER => Some(Blame {
                culprit: self.memory.map(|access| access.op.who.pc),
                ..blame(fetch.op.who.pc, Cause::BusWait)?
            }),
            (Some((Path::Real, fetch)), None) => {
                blame(fetch.op.who.pc, if fetch.misses { Cause::IcacheMiss } else { Cause::Fetch })
            }
            (fetch, _) => match self.executing().map(|op| op.who).min() {
                Some(oldest) => {
                    blame(oldest.pc, self.delay(context.needs[oldest.pc.index()].unit).unwrap_or(Cause::Drain))
                }
                None => {
                    let halt =
                        fetch.filter(|(path, _)| *path == Path::AfterHalt).map(|(_, fetch)| fetch.op.who.pc.0 - 1);
                    blame(self.writer.map(|(who, _)| who.pc).or(halt.map(Pc))?, Cause::Drain)
                }
            },
        }
    }

    /// Announces the stalls outside decode, which cost a cycle only if they reach it.
    #[inline]
    fn announce_waits<O: Observer>(&self, span: Span, context: &mut Context<'_, O>) {
        let mut announce = |op: &Op, cause: Cause, culprit: Option<Instance>, hazards: Hazards| {
            context.observation.stall(Stall { hazards, ..Stall::new(op.who, span, cause, culprit) });
        };
        let (in_memory, writer) = (self.memory.map(|access| access.op.who), self.writer.map(|(who, _)| who));
        match &self.fetch {
            Some(fetch) if fetch.op.done == Time::NEVER => {
                announce(&fetch.op, Cause::BusWait, in_memory, Hazards::default())
            }
            Some(fetch) if fetch.misses && fetch.op.done >= self.now => {
                announce(&fetch.op, Cause::IcacheMiss, None, Hazards::default());
            }
            _ => {}
        }
        let delay = self.memory_delay();
        if let Some(op) = self.integer.as_ref().filter(|op| op.done < self.now) {
            announce(op, delay.unwrap_or(Cause::BusyUnit), in_memory, STRUCTURAL);
        }
        match self.memory.as_ref().zip(delay) {
            Some((access, Cause::WriteBackPort)) => announce(&access.op, Cause::WriteBackPort, writer, STRUCTURAL),
            Some((access, Cause::BusWait)) => {
                announce(&access.op, Cause::BusWait, self.fetch.map(|fetch| fetch.op.who), Hazards::default());
            }
            Some((access, cause)) => announce(&access.op, cause, None, Hazards::default()),
            None => {}
        }
        for ops in &self.floating {
            for op in ops.iter().take_while(|op| op.done < self.now) {
                announce(op, Cause::WriteBackPort, writer, STRUCTURAL);
            }
        }
    }
}
