//! Pipeline states recur, so what a passage does to one is remembered (after FastSim, Schnarr and Larus 1998).
//!
//! Each such *transition* is linked to those that have followed it, so a run mostly goes from one to the next with no search.

use std::marker::PhantomData;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::passage::Passage;
use super::pipeline::{Moment, ORIGIN, Pipeline, Shift, Watch};
use super::recording::Recording;
use crate::profile::{Loss, Losses};

/// Roughly the bytes that may be remembered. The tests have so few that their short programs fill them.
const CAPACITY: usize = if cfg!(test) { 4 << 20 } else { 56 << 20 };
/// Remembering a transition costs about as much as stepping through it this many times.
const USES_THAT_PAY: u64 = 2;
/// What the tables that find a transition or a state take for each, with their spare room.
const BYTES_OF_AN_ENTRY: usize = 56;

/// A remembered state: its position among them, and whether it is observed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StateId {
    position: u32,
    pub(super) watch: Watch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TransitionId(u32);

/// What a run needs of a transition each time that it takes it. It fills one line of the host's cache.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Transition {
    passage: Passage,
    /// By variant, a transition from the state that it leads to. At first each is the one that no passage fits.
    links: [TransitionId; Passage::VARIANTS],
    cycles: u64,
    uses: u64,
}

/// The rest of it.
#[derive(Debug)]
struct Details {
    next: StateId,
    /// Among [`Memo::losses`].
    losses: Range<u32>,
    /// Only if the state is observed.
    recording: Option<Box<Recording>>,
}

/// What stepping through a passage has come to.
pub(super) struct Discovery<'a> {
    pub(super) next: StateId,
    pub(super) cycles: u64,
    pub(super) losses: &'a mut Losses,
    pub(super) recording: Option<Box<Recording>>,
}

/// How far a run has come in the memo: through so many passages, in so many cycles.
#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    /// The transition that it took last.
    pub(super) latest: TransitionId,
    pub(super) passages: usize,
    pub(super) cycles: u64,
}

#[derive(Debug)]
pub(super) struct Memo<P> {
    /// Each is encoded, which takes a quarter of the room.
    states: IndexSet<Box<[u8]>, FxBuildHasher>,
    /// The first is taken only to enter the memo, so no passage fits it.
    transitions: Vec<Transition>,
    details: Vec<Details>,
    losses: Vec<Loss>,
    by_situation: FxHashMap<(StateId, Passage), TransitionId>,
    /// An estimate.
    bytes: usize,
    encoded: Vec<u8>,
    pipeline: PhantomData<P>,
}

const ENTRANCE: TransitionId = TransitionId(0);

impl Transition {
    const ENTRANCE: Self =
        Self { passage: Passage::IMPOSSIBLE, links: [ENTRANCE; Passage::VARIANTS], cycles: 0, uses: 0 };
}

impl TransitionId {
    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize
    }
}

impl<P: Pipeline> Memo<P> {
    pub(super) fn new() -> Self {
        let nowhere = StateId { position: 0, watch: Watch::Unobserved };
        Self {
            states: IndexSet::default(),
            transitions: vec![Transition::ENTRANCE],
            details: vec![Details { next: nowhere, losses: 0..0, recording: None }],
            losses: Vec::new(),
            by_situation: FxHashMap::default(),
            bytes: 0,
            encoded: Vec::new(),
            pipeline: PhantomData,
        }
    }

    /// A transition that leads to `state`, for a run that has been stepped to there.
    pub(super) fn enter(&mut self, state: StateId) -> TransitionId {
        self.transitions[ENTRANCE.index()] = Transition::ENTRANCE;
        self.details[ENTRANCE.index()].next = state;
        ENTRANCE
    }

    /// Takes the transitions of `passages` after `latest`, up to the first that is not remembered, and counts their uses.
    #[inline(always)]
    pub(super) fn follow(&mut self, mut latest: TransitionId, passages: &[Passage]) -> Progress {
        let (mut taken, mut cycles) = (0, 0);
        loop {
            let linked = follow_links(&mut self.transitions, latest, &passages[taken..]);
            latest = linked.latest;
            taken += linked.passages;
            cycles += linked.cycles;
            if !passages.get(taken).is_some_and(|&passage| self.link(latest, passage)) {
                return Progress { latest, passages: taken, cycles };
            }
        }
    }

    /// Searches for the transition of `passage` after `latest`, links the two, and says whether there is one.
    #[inline]
    fn link(&mut self, latest: TransitionId, passage: Passage) -> bool {
        let Some(&next) = self.by_situation.get(&(self.state_after(latest), passage)) else { return false };
        self.transitions[latest.index()].links[passage.variant()] = next;
        true
    }

    #[inline]
    pub(super) fn state_after(&self, transition: TransitionId) -> StateId {
        self.details[transition.index()].next
    }

    #[inline]
    pub(super) fn recording(&self, transition: TransitionId) -> Option<&Recording> {
        self.details[transition.index()].recording.as_deref()
    }

    /// The pipeline in `state`, at the moment [`ORIGIN`].
    pub(super) fn pipeline(&self, state: StateId) -> P {
        postcard::from_bytes(&self.states[state.position as usize]).expect("`intern` has encoded a pipeline")
    }

    /// The state of `pipeline`, which has `fetched` so many instructions. Equal pipelines have the same.
    pub(super) fn intern(&mut self, pipeline: &P, fetched: u64, watch: Watch) -> StateId {
        let shift = Shift { from: Moment { now: pipeline.now(), fetched }, to: ORIGIN, watch };
        self.encoded.clear();
        let encoded = postcard::to_extend(&pipeline.shifted(shift), std::mem::take(&mut self.encoded));
        self.encoded = encoded.expect("a pipeline holds only numbers and lists");
        let position = self.states.get_index_of(&self.encoded[..]).unwrap_or_else(|| {
            self.bytes += BYTES_OF_AN_ENTRY + self.encoded.len();
            self.states.insert_full(self.encoded[..].into()).0
        });
        StateId { position: position as u32, watch }
    }

    /// Remembers what `passage` does to `state`, and takes the losses of the `discovery`.
    pub(super) fn remember(&mut self, state: StateId, passage: Passage, discovery: Discovery<'_>) {
        let Discovery { next, cycles, losses, recording } = discovery;
        let first_loss = self.losses.len();
        self.losses.extend(losses.drain());
        self.bytes += size_of::<Transition>() + size_of::<Details>() + BYTES_OF_AN_ENTRY;
        self.bytes += size_of_val(&self.losses[first_loss..]) + recording.as_ref().map_or(0, |it| it.bytes());

        self.by_situation.insert((state, passage), TransitionId(self.transitions.len() as u32));
        self.transitions.push(Transition { passage, cycles, ..Transition::ENTRANCE });
        self.details.push(Details { next, losses: first_loss as u32..self.losses.len() as u32, recording });
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes > CAPACITY
    }

    /// Whether its transitions have been used often enough to be worth remembering.
    pub(super) fn has_paid(&self) -> bool {
        let uses: u64 = self.transitions.iter().map(|transition| transition.uses).sum();
        uses >= USES_THAT_PAY * self.transitions.len() as u64
    }

    /// Forgets everything, adding what each transition has lost to `losses`.
    pub(super) fn settle(&mut self, losses: &mut Losses) {
        let Self { transitions, details, losses: each, .. } = std::mem::replace(self, Self::new());
        for (transition, details) in transitions.iter().zip(details) {
            for loss in &each[details.losses.start as usize..details.losses.end as usize] {
                losses.add(loss.blame, loss.time * transition.uses);
            }
        }
    }
}

/// Takes the transitions of `passages` after `latest` for as long as each is linked to the one before.
#[inline(always)]
fn follow_links(transitions: &mut [Transition], mut latest: TransitionId, passages: &[Passage]) -> Progress {
    let (mut taken, mut cycles) = (0, 0);
    let mut links = &transitions[latest.index()].links;
    while let Some(passage) = passages.get(taken) {
        let next = links[passage.variant()];
        let transition = &mut transitions[next.index()];
        if transition.passage != *passage {
            break;
        }
        transition.uses += 1;
        cycles += transition.cycles;
        links = &transition.links;
        latest = next;
        taken += 1;
    }
    Progress { latest, passages: taken, cycles }
}
