//! Pipeline states recur, so what a stretch does to one is remembered (after FastSim, Schnarr and Larus 1998).

use rustc_hash::FxHashMap;
use tandem_shared::trace::Stretch;

use super::outcomes::Outcomes;
use super::pipeline::{Moment, Pipeline};
use super::tape::Tape;
use crate::Time;
use crate::profile::{Blame, Losses};

/// Remembered pipelines are all shifted to this moment.
pub(super) const ORIGIN: Moment = Moment { now: Time(1 << 60), fetched: 1 << 32 };
/// Roughly the bytes that may be remembered.
const CAPACITY: usize = 12 << 20;

/// A remembered state. The lowest bit says whether an observer is listening, and so what was remembered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StateId(u32);

impl StateId {
    #[inline]
    pub(super) fn is_observed(self) -> bool {
        self.0 % 2 == 1
    }
}

/// A state, a stretch and its outcomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Situation(u64, u64);

impl Situation {
    #[inline(always)]
    pub(super) fn new(state: StateId, stretch: &Stretch, outcomes: &Outcomes) -> Self {
        // A program has at most 2^20 instructions, and far fewer than 2^19 states fit.
        let place = u64::from(state.0) << 44 | u64::from(stretch.first.0) << 24 | u64::from(stretch.length) << 18;
        Self(place | (outcomes.stray as u64) << 16 | u64::from(outcomes.fetch_misses), outcomes.words)
    }
}

/// What comes of a situation.
#[derive(Debug)]
pub(super) struct Transition {
    pub(super) stretch: Stretch,
    pub(super) next: StateId,
    pub(super) cycles: u64,
    pub(super) losses: Vec<(Blame, u64)>,
    /// Empty unless the state is heard.
    pub(super) tape: Tape,
    pub(super) uses: u64,
}

#[derive(Debug, Default)]
pub(super) struct Memo {
    states: Vec<Pipeline>,
    ids: FxHashMap<Pipeline, u32>,
    transitions: FxHashMap<Situation, Transition>,
    bytes: usize,
}

impl Memo {
    /// Counts one more use of what comes of `situation`, if it has been learnt.
    #[inline(always)]
    pub(super) fn recall(&mut self, situation: Situation) -> Option<&Transition> {
        let transition = self.transitions.get_mut(&situation)?;
        transition.uses += 1;
        Some(transition)
    }

    pub(super) fn state(&self, id: StateId) -> &Pipeline {
        &self.states[id.0 as usize / 2]
    }

    /// The name of `pipeline`, which has fetched `number` instructions.
    pub(super) fn name(&mut self, pipeline: &Pipeline, number: u64, is_observed: bool) -> StateId {
        let index = self.ids.entry(pipeline.shifted(number, ORIGIN, is_observed)).or_insert_with_key(|state| {
            self.bytes += 4 * (size_of::<Pipeline>() + state.executing().map(size_of_val).sum::<usize>());
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        });
        StateId(2 * *index + u32::from(is_observed))
    }

    pub(super) fn learn(&mut self, situation: Situation, transition: Transition) {
        self.bytes +=
            2 * size_of::<(Situation, Transition)>() + size_of_val(&transition.losses[..]) + transition.tape.bytes();
        self.transitions.insert(situation, transition);
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes > CAPACITY
    }

    /// Forgets everything, adding what each transition ran and lost to the accounts. Says whether remembering had paid.
    pub(super) fn settle(&mut self, executions: &mut [u64], losses: &mut Losses) -> bool {
        let transitions = std::mem::take(self).transitions;
        for transition in transitions.values() {
            executions[transition.stretch.first.index()..=transition.stretch.last().index()]
                .iter_mut()
                .for_each(|count| *count += transition.uses);
            transition.losses.iter().for_each(|&(blame, cycles)| losses.add(blame, cycles * transition.uses));
        }
        transitions.values().map(|transition| transition.uses).sum::<u64>() >= 4 * transitions.len() as u64
    }
}
