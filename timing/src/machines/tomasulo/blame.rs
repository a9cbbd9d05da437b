//! The one cause of each cycle. `docs/tomasulo.md` gives the rule.
//!
//! A cycle is useful if an instruction commits in it, or with no reorder buffer issues. Both go in program order, so the
//! cycles between two useful ones are a *gap* before some instruction, and its waits explain them.

use tandem_shared::{Pc, Program};

use super::tag::Tag;
use super::timeline::{Timeline, Wait, Waits};
use crate::cause::Cause;
use crate::declaration::Declaration;
use crate::figures::Figures;
use crate::parts::registers::Registers;
use crate::profile::{Blame, Losses, Profile};
use crate::summary::Summary;
use crate::time::{Span, Time};

/// The list of unfinished instructions is not cleared out until it is at least this long.
const SHORT_LIST: usize = 32;

/// A reason, and how many cycles it can account for.
#[derive(Clone, Copy, Debug)]
struct Reason {
    blame: Blame,
    cycles: u64,
}

/// A miss in the data cache, which ends before the cycle `end`.
#[derive(Clone, Copy, Debug)]
struct RootMiss {
    blame: Blame,
    end: Time,
}

/// Why an instruction that has issued is slow, in case it comes to hold up issue or the end of the run.
#[derive(Clone, Copy, Debug)]
struct Unfinished {
    who: Tag,
    end: Time,
    /// Its own, or that of an instruction that it waits for, through any number of others.
    miss: Option<RootMiss>,
    longest_wait: Option<Reason>,
}

#[derive(Debug)]
pub(super) struct Accounts {
    registers: Registers,
    executions: Vec<u64>,
    useful_cycles: Vec<u64>,
    losses: Losses,
    /// The last cycle that has been given a cause.
    accounted: Time,
    /// The last cycle of the warm-up.
    warmed_up: Time,
    /// Oldest first, if there is no reorder buffer. Some have finished since.
    unfinished: Vec<Unfinished>,
    clear_out_at: usize,
}

impl Accounts {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            registers: Registers::of(program.architecture()),
            executions: vec![0; program.size()],
            useful_cycles: vec![0; program.size()],
            losses: Losses::default(),
            accounted: Time(0),
            warmed_up: Time(0),
            unfinished: Vec::new(),
            clear_out_at: SHORT_LIST,
        }
    }

    /// Gives a cause to each cycle up to the useful one of `timeline`.
    #[inline(always)]
    pub(super) fn charge(&mut self, timeline: &Timeline, waits: &Waits) {
        let pc = timeline.who.pc();
        let useful = timeline.commit.unwrap_or(timeline.issue);
        let gap = (self.accounted + 1).until(useful);
        self.executions[pc.index()] += 1;
        self.useful_cycles[pc.index()] += u64::from(useful > self.accounted);
        self.accounted = useful;

        if timeline.commit.is_none() {
            self.charge_waits_to_issue(timeline, gap, &waits.all);
        } else if gap.length() > 0 {
            self.charge_oldest(pc, gap.length(), &waits.all);
        }
    }

    /// The oldest instruction commits so many `cycles` late. Without any one of its waits it would have been that much
    /// sooner, so they take the blame, the latest first. The rest is the time of its own work.
    fn charge_oldest(&mut self, pc: Pc, mut cycles: u64, waits: &[Wait]) {
        for wait in waits.iter().rev() {
            let share = cycles.min(wait.span.length());
            self.losses.add(self.blame(pc, wait), share);
            cycles -= share;
        }
        self.losses.add(Blame::new(pc, Cause::Execution), cycles);
    }

    /// With no reorder buffer, just the waits before Issue are lost. Those after it count only if they hold up another.
    fn charge_waits_to_issue(&mut self, timeline: &Timeline, gap: Span, waits: &[Wait]) {
        let Timeline { who, issue, end, .. } = *timeline;
        let (before, after) = waits.split_at(waits.partition_point(|wait| wait.span.start < issue));
        // If its turn came in the cycle in which the last one issued, that cycle was useful all the same.
        let lost = |wait: &Wait| wait.span.start.max(gap.start).until(wait.span.end);
        for wait in before {
            let holder = wait.culprit.and_then(|holder| self.find(holder));
            self.charge_holder(holder, lost(wait), self.blame(who.pc(), wait));
        }

        let reason = |wait: &Wait| Reason { blame: self.blame(who.pc(), wait), cycles: wait.span.length() };
        let longest_wait = after.iter().map(reason).max_by_key(|reason| reason.cycles);
        let miss_behind = |wait: &Wait| match wait.cause {
            Cause::DcacheMiss => Some(RootMiss { blame: self.blame(who.pc(), wait), end: wait.span.end }),
            _ => self.find(wait.culprit?)?.miss,
        };
        let miss = after.iter().filter_map(miss_behind).max_by_key(|miss| miss.end);
        if self.unfinished.len() >= self.clear_out_at {
            self.unfinished.retain(|older| older.end >= issue);
            self.clear_out_at = SHORT_LIST.max(2 * self.unfinished.len());
        }
        self.unfinished.push(Unfinished { who, end, miss, longest_wait });
    }

    /// The `holder` has held up the machine for `span`. That is charged to its miss for as long as that lasts, then to
    /// its longest wait, and only the rest to the `holding` itself.
    fn charge_holder(&mut self, holder: Option<Unfinished>, span: Span, holding: Blame) {
        let mut cycles = span.length();
        let miss =
            holder.and_then(|holder| holder.miss).map(|it| Reason { blame: it.blame, cycles: it.end - span.start });
        for reason in miss.into_iter().chain(holder.and_then(|holder| holder.longest_wait)) {
            let share = cycles.min(reason.cycles);
            self.losses.add(reason.blame, share);
            cycles -= share;
        }
        self.losses.add(holding, cycles);
    }

    fn find(&self, who: Tag) -> Option<Unfinished> {
        let position = self.unfinished.binary_search_by_key(&who.number(), |older| older.who.number()).ok()?;
        Some(self.unfinished[position])
    }

    /// The blame for a `wait` of the instruction at `pc`. A misprediction is the branch's own.
    #[inline]
    fn blame(&self, pc: Pc, wait: &Wait) -> Blame {
        let culprit = wait.culprit.map(|culprit| culprit.pc());
        if let (Cause::Branch, Some(branch)) = (wait.cause, culprit) {
            return Blame::new(branch, Cause::Branch);
        }
        Blame { pc, cause: wait.cause, culprit, register: wait.register.and_then(|register| self.registers[register]) }
    }

    /// Ends the warm-up with the cycles that have been given a cause.
    #[cold]
    pub(super) fn forget(&mut self) {
        self.executions.fill(0);
        self.useful_cycles.fill(0);
        self.losses = Losses::default();
        self.warmed_up = self.accounted;
    }

    /// With no reorder buffer, the cycles after the last Issue are held up by whichever instruction finishes last.
    pub(super) fn close(mut self, declaration: &Declaration, figures: Figures) -> Summary {
        if let Some(&last) = self.unfinished.iter().max_by_key(|unfinished| unfinished.end) {
            let drain = (self.accounted + 1).until(last.end + 1);
            self.charge_holder(Some(last), drain, Blame::new(last.who.pc(), Cause::Drain));
            self.accounted = last.end;
        }
        let profile = Profile { useful_cycles: Some(self.useful_cycles), ..Profile::new(self.executions, self.losses) };
        Summary::new(declaration, Time(self.accounted - self.warmed_up), profile, figures)
    }
}
