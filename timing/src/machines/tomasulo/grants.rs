//! The units that are not pipelined, and whom they have been given to. `unpipelined` decides that.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::needs::UnitKind;
use super::tag::Tag;
use super::timeline::Availability;
use crate::time::{Span, Time};

/// `who` is to execute in `unit` during `execution`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    pub(super) who: Tag,
    pub(super) unit: UnitKind,
    pub(super) execution: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Grants {
    /// When each unit has finished all that it has been granted for, by [`UnitKind`].
    units: [Availability; UnitKind::ALL.len()],
    /// For each instruction that has a grant and has not been scheduled, by its number: when its unit is free for it.
    open: FxHashMap<u64, Availability>,
    /// Empty, except in a rehearsal.
    pub(super) guesses: Guesses,
}

/// What a rehearsal has guessed for the instructions that have no grant.
#[derive(Clone, Debug, Default)]
pub(super) struct Guesses {
    pub(super) claims: Vec<Claim>,
    /// For each unit, the end of each period for which it is claimed, by its start.
    busy: [BTreeMap<Time, Time>; UnitKind::ALL.len()],
    /// The earliest start of a claim that runs into an older one's.
    pub(super) first_clash: Option<Time>,
}

impl Grants {
    pub(super) fn new() -> Self {
        let units = [Availability::ALWAYS; UnitKind::ALL.len()];
        Self { units, open: FxHashMap::default(), guesses: Guesses::default() }
    }

    pub(super) fn free_from(&self, unit: UnitKind) -> Time {
        self.units[unit as usize].from
    }

    /// `claim` must start later than any that its unit has been granted for.
    pub(super) fn grant(&mut self, Claim { who, unit, execution }: Claim) {
        self.open.insert(who.number(), self.units[unit as usize]);
        self.units[unit as usize] = Availability { from: execution.end, held_by: who };
    }

    /// Whether instruction `number` of the run has been granted its unit.
    pub(super) fn has(&self, number: u64) -> bool {
        self.open.contains_key(&number)
    }

    /// When `unit` is free for `who`, which would like it for the cycles `wanted`. With no grant, that is a guess.
    pub(super) fn take(&mut self, who: Tag, unit: UnitKind, wanted: Span) -> Availability {
        self.open.remove(&who.number()).unwrap_or_else(|| {
            let execution = wanted.start.max(self.free_from(unit)).lasting(wanted.length());
            Availability::with_no_holder(self.guesses.add(Claim { who, unit, execution }))
        })
    }
}

impl Guesses {
    /// Adds `claim`, put off until no older one is executing in its unit, and gives its start.
    fn add(&mut self, mut claim: Claim) -> Time {
        let busy = &mut self.busy[claim.unit as usize];
        let mut period_start = claim.execution.start;
        // Claims that follow without a gap are one period, so that each search is short.
        while let Some((&start, &end)) = busy.range(..=claim.execution.start).next_back()
            && end >= claim.execution.start
        {
            claim.execution = end.lasting(claim.execution.length());
            period_start = period_start.min(start);
            busy.remove(&start);
        }
        let Span { start, end } = claim.execution;
        if busy.range(start..end).next().is_some() {
            self.first_clash = Some(self.first_clash.map_or(start, |clash| clash.min(start)));
        }
        busy.insert(period_start, end);
        self.claims.push(claim);
        start
    }
}
