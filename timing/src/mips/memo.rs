//! Pipeline states recur, so what a stretch does to one is remembered (after FastSim, Schnarr and Larus 1998).

use rustc_hash::FxHashMap;
use tandem_shared::trace::Stretch;

use super::outcomes::Outcomes;
use super::pipeline::Pipeline;
use crate::Time;
use crate::profile::{Blame, Losses};

/// Remembered pipelines are all in this cycle, and have fetched this many instructions.
pub(super) const ORIGIN: (Time, u64) = (Time(1), 1 << 32);
/// Roughly the bytes that may be remembered.
const CAPACITY: usize = 8 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StateId(u32);

/// A state, a stretch and its outcomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Situation(u64, u64);

impl Situation {
    #[inline(always)]
    pub(super) fn new(state: StateId, stretch: &Stretch, outcomes: &Outcomes) -> Self {
        // A program has at most 2^20 instructions, and far fewer than 2^20 states fit.
        let place = u64::from(state.0) << 44 | u64::from(stretch.first.0) << 24 | u64::from(stretch.length) << 18;
        Self(place | (outcomes.stray as u64) << 16 | u64::from(outcomes.fetch_misses), outcomes.words)
    }
}

#[derive(Clone, Debug)]
struct Transition {
    next: StateId,
    cycles: u64,
    uses: u64,
    losses: Box<[(Blame, u64)]>,
}

#[derive(Debug, Default)]
pub(super) struct Memo {
    states: Vec<Pipeline>,
    ids: FxHashMap<Pipeline, StateId>,
    transitions: FxHashMap<Situation, Transition>,
    bytes: usize,
}

impl Memo {
    /// The next state and the cycles to it, if this has happened before.
    #[inline(always)]
    pub(super) fn recall(&mut self, situation: Situation) -> Option<(StateId, u64)> {
        let transition = self.transitions.get_mut(&situation)?;
        transition.uses += 1;
        Some((transition.next, transition.cycles))
    }

    pub(super) fn state(&self, id: StateId) -> &Pipeline {
        &self.states[id.0 as usize]
    }

    /// The name of `pipeline`, which has fetched `number` instructions.
    pub(super) fn name(&mut self, pipeline: &Pipeline, number: u64) -> StateId {
        *self.ids.entry(pipeline.shifted(number, ORIGIN)).or_insert_with_key(|state| {
            self.bytes += 4 * (size_of::<Pipeline>() + state.executing().map(size_of_val).sum::<usize>());
            self.states.push(state.clone());
            StateId(self.states.len() as u32 - 1)
        })
    }

    pub(super) fn learn(&mut self, situation: Situation, next: StateId, cycles: u64, losses: Vec<(Blame, u64)>) {
        self.bytes += 2 * size_of::<(Situation, Transition)>() + size_of_val(&losses[..]);
        self.transitions.insert(situation, Transition { next, cycles, uses: 1, losses: losses.into() });
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes > CAPACITY
    }

    /// Forgets everything, adding what each transition lost to `losses`. Says whether remembering had paid.
    pub(super) fn settle(&mut self, losses: &mut Losses) -> bool {
        let transitions = std::mem::take(self).transitions;
        for transition in transitions.values() {
            transition.losses.iter().for_each(|&(blame, cycles)| losses.add(blame, cycles * transition.uses));
        }
        transitions.values().map(|transition| transition.uses).sum::<u64>() >= 4 * transitions.len() as u64
    }
}
