//! Pipeline states recur, so what a stretch does to one is remembered (after FastSim, Schnarr and Larus 1998).

use rustc_hash::FxHashMap;
use tandem_shared::trace::Stretch;

use super::outcomes::{Outcomes, WrongFetch};
use super::pipeline::{Moment, ORIGIN, Pipeline, Shift, Watch};
use super::recording::Recording;
use crate::profile::{Loss, Losses};

/// Roughly the bytes that may be remembered.
const CAPACITY: usize = 12 << 20;
/// Remembering a transition costs about as much as stepping through it this many times.
const USES_THAT_PAY: u64 = 4;

/// A remembered state: its position among them, and in the lowest bit its [`Watch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StateId(u32);

impl StateId {
    fn new(position: u32, watch: Watch) -> Self {
        Self(position << 1 | u32::from(watch == Watch::Observed))
    }

    fn position(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub(super) fn watch(self) -> Watch {
        if self.0 & 1 == 1 { Watch::Observed } else { Watch::Unobserved }
    }
}

/// A state, a stretch and its outcomes, in three words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    state_and_stretch: u64,
    // An array would be hashed as bytes, which is slower.
    earlier_accesses: u64,
    later_accesses: u64,
}

impl Situation {
    #[inline(always)]
    pub(super) fn new(state: StateId, stretch: &Stretch, outcomes: &Outcomes) -> Self {
        // A program has at most 2^20 instructions, and far fewer than 2^19 states fit.
        let wrong_fetch = match outcomes.wrong_fetch {
            WrongFetch::None => 0,
            WrongFetch::PastEnd => 1,
            WrongFetch::From(level) => 2 + level as u64,
        };
        let state_and_stretch = u64::from(state.0) << 44
            | u64::from(stretch.first.0) << 24
            | u64::from(stretch.is_write_cancelled) << 23
            | u64::from(stretch.length) << 18
            | wrong_fetch;
        Self {
            state_and_stretch,
            earlier_accesses: outcomes.accesses as u64,
            later_accesses: (outcomes.accesses >> 64) as u64,
        }
    }
}

/// What comes of a situation.
#[derive(Debug)]
pub(super) struct Transition {
    pub(super) stretch: Stretch,
    pub(super) next: StateId,
    pub(super) cycles: u64,
    pub(super) losses: Vec<Loss>,
    /// Empty unless the state is observed.
    pub(super) recording: Recording,
    pub(super) uses: u64,
}

#[derive(Debug)]
pub(super) struct Memo<P> {
    states: Vec<P>,
    positions: FxHashMap<P, u32>,
    transitions: FxHashMap<Situation, Transition>,
    /// An estimate, which allows for the spare room of the tables.
    bytes: usize,
}

impl<P: Pipeline> Memo<P> {
    pub(super) fn new() -> Self {
        Self { states: Vec::new(), positions: FxHashMap::default(), transitions: FxHashMap::default(), bytes: 0 }
    }

    /// Counts one more use of what comes of `situation`, if that is remembered.
    #[inline(always)]
    pub(super) fn recall(&mut self, situation: Situation) -> Option<&Transition> {
        let transition = self.transitions.get_mut(&situation)?;
        transition.uses += 1;
        Some(transition)
    }

    pub(super) fn state(&self, id: StateId) -> &P {
        &self.states[id.position()]
    }

    /// The id of `pipeline`, which has `fetched` so many instructions. Equal states have the same.
    pub(super) fn intern(&mut self, pipeline: &P, fetched: u64, watch: Watch) -> StateId {
        let shift = Shift { from: Moment { now: pipeline.now(), fetched }, to: ORIGIN, watch };
        let position = self.positions.entry(pipeline.shifted(shift)).or_insert_with_key(|state| {
            self.bytes += 4 * (size_of::<P>() + state.executing().map(size_of_val).sum::<usize>());
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        });
        StateId::new(*position, watch)
    }

    pub(super) fn remember(&mut self, situation: Situation, transition: Transition) {
        self.bytes += 2 * size_of::<(Situation, Transition)>();
        self.bytes += size_of_val(&transition.losses[..]) + transition.recording.bytes();
        self.transitions.insert(situation, transition);
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes > CAPACITY
    }

    /// Whether its transitions have been used often enough to be worth remembering.
    pub(super) fn has_paid(&self) -> bool {
        let uses: u64 = self.transitions.values().map(|transition| transition.uses).sum();
        uses >= USES_THAT_PAY * self.transitions.len() as u64
    }

    /// Forgets everything, adding what each transition ran and lost to the accounts.
    pub(super) fn settle(&mut self, executions: &mut [u64], losses: &mut Losses) {
        for transition in std::mem::replace(self, Self::new()).transitions.into_values() {
            count_executions(executions, &transition.stretch, transition.uses);
            for loss in transition.losses {
                losses.add(loss.blame, loss.time * transition.uses);
            }
        }
    }
}

/// Counts each instruction of `stretch` as having run so many more `times`.
pub(super) fn count_executions(executions: &mut [u64], stretch: &Stretch, times: u64) {
    for count in &mut executions[stretch.first.index()..=stretch.last().index()] {
        *count += times;
    }
}
