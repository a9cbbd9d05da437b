//! The `mips` machine: fetch, decode, execute and write-back, with in-order issue and out-of-order completion.
//!
//! [`outcomes`] says what the caches and the predictor make of each stretch of the trace, [`pipeline`] and
//! [`hazards`] step it through the stages, and [`memo`] skips the stepping when it has been done before.

mod config;
mod hazards;
mod memo;
mod outcomes;
mod pipeline;
mod predictor;
mod tape;

pub(crate) use config::{KEYS, check};
use tandem_shared::isa::Flow;
use tandem_shared::isa::mips::{Instruction, Kind};
use tandem_shared::trace::{Cursor, Stretch, Walker};
use tandem_shared::{Block, Header, Pc, Register};

use self::config::Config;
use self::memo::{Memo, ORIGIN, Situation, StateId, Transition};
use self::outcomes::{Lookups, Oracle, Outcomes, Stray};
use self::pipeline::{Context, Path, Pipeline};
use self::tape::Tape;
use crate::observer::Audience;
use crate::profile::{Losses, Profile};
use crate::summary::Figures;
use crate::{Cause, Instance, Observer, Settings, Stage, Summary, Time, TimingError};

pub(crate) const CAUSES: [Cause; 12] = {
    use Cause::*;
    [Issue, Raw, Waw, BusyUnit, WriteBackPort, Fetch, IcacheMiss, DcacheMiss, WriteThrough, BusWait, Branch, Drain]
};

/// After the memo has filled without paying, this many instructions are stepped before it is tried again.
const RESPITE: u64 = 1 << 21;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Unit {
    Adder,
    Multiplier,
    Divider,
    /// IU, then MEM.
    Integer,
}

impl Unit {
    const FLOATING: [Self; 3] = [Self::Adder, Self::Multiplier, Self::Divider];

    fn last_stage(self) -> Stage {
        [Stage::Adder, Stage::Multiplier, Stage::Divider, Stage::Memory][self as usize]
    }
}

/// What becomes of one word of a load or store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Word {
    Hit,
    Miss,
    DirtyMiss,
    WriteThrough,
}

impl Word {
    const ALL: [Self; 4] = [Self::Hit, Self::Miss, Self::DirtyMiss, Self::WriteThrough];
}

/// What an instruction of the program needs of the pipeline. Registers are bits, by slot.
#[derive(Clone, Copy, Debug)]
struct Needs {
    reads: u64,
    writes: u64,
    destination: Option<Register>,
    /// Branches, jumps and the halt finish in decode.
    unit: Option<Unit>,
    words: u8,
}

impl Needs {
    fn of(instruction: &Instruction) -> Self {
        let unit = match instruction.kind() {
            Kind::FpAdd => Some(Unit::Adder),
            Kind::Multiply => Some(Unit::Multiplier),
            Kind::Divide => Some(Unit::Divider),
            Kind::Branch | Kind::Jump | Kind::Halt => None,
            _ => Some(Unit::Integer),
        };
        let (reads, writes) = instruction.slots();
        Self { reads, writes, destination: instruction.destination(), unit, words: instruction.kind().words() }
    }
}

pub(crate) struct Mips {
    walker: Walker,
    core: Core,
}

struct Core {
    config: Config,
    needs: Vec<Needs>,
    oracle: Oracle,
    lookups: Lookups,
    /// While `remembered` names the pipeline's state, only `now` is kept up here.
    pipeline: Pipeline,
    remembered: Option<StateId>,
    memo: Memo,
    steps_until: u64,
    instructions: u64,
    executions: Vec<u64>,
    losses: Losses,
    accounted: Time,
}

impl Mips {
    pub(crate) fn new(header: &Header, code: &[Instruction], settings: &Settings) -> Self {
        let config = Config::new(settings);
        let core = Core {
            needs: code.iter().map(Needs::of).collect(),
            oracle: Oracle::new(code, &config),
            config,
            lookups: Lookups::default(),
            pipeline: Pipeline::new(),
            remembered: None,
            memo: Memo::default(),
            steps_until: 0,
            instructions: 0,
            executions: vec![0; code.len()],
            losses: Losses::default(),
            accounted: Time(0),
        };
        Self { walker: Walker::new(header.program()), core }
    }

    pub(crate) fn feed<O: Observer>(&mut self, block: &Block, audience: &mut Audience<O>) -> Result<Time, TimingError> {
        let (mut cursor, core) = (self.walker.enter(block), &mut self.core);
        while let Some(stretch) = cursor.stretch() {
            let last = core.instructions + u64::from(stretch.length);
            match core.remembered {
                Some(state) if !core.ends_run(&stretch) && suits(state, core.instructions + 1, last, audience) => {
                    let outcomes = core.oracle.consult(&stretch, &mut cursor);
                    let situation = Situation::new(state, &stretch, &outcomes);
                    match core.memo.recall(situation) {
                        Some(transition) => {
                            if O::LISTENS && state.is_heard() {
                                transition.tape.play(core.pipeline.now, core.instructions, core.oracle.stray, audience);
                            }
                            (core.remembered, core.pipeline.now) =
                                (Some(transition.next), core.pipeline.now + transition.cycles);
                        }
                        None => core.learn(state, &stretch, &outcomes, audience),
                    }
                }
                _ => core.step(&stretch, &mut cursor, audience),
            }
            core.instructions = last;
        }
        cursor.finish()?;
        Ok(core.pipeline.now)
    }

    pub(crate) fn finish<O: Observer>(self, audience: &mut Audience<O>) -> Result<Summary, TimingError> {
        self.walker.finish()?;
        let mut core = self.core;
        core.wake(core.instructions);
        core.with_context(audience, Pipeline::drain);
        core.memo.settle(&mut core.executions, &mut core.losses);
        let profile = Profile { executions: core.executions, losses: core.losses.take() };
        let figures = Figures::Mips(core.oracle.figures);
        Ok(Summary { instructions: core.instructions, time: core.accounted, profile, figures })
    }
}

impl Core {
    #[inline]
    fn ends_run(&self, stretch: &Stretch) -> bool {
        stretch.flow == Flow::Halt || stretch.next.index() == self.needs.len()
    }

    /// Brings the pipeline back from the memo, when `number` instructions have been fetched.
    fn wake(&mut self, number: u64) {
        if let Some(state) = self.remembered.take() {
            self.pipeline = self.memo.state(state).shifted(ORIGIN.1, (self.pipeline.now, number), state.is_heard());
        }
    }

    fn with_context<O>(&mut self, audience: &mut Audience<O>, work: impl FnOnce(&mut Pipeline, &mut Context<'_, O>)) {
        let Self { config, needs, losses, lookups, accounted, .. } = self;
        let mut context = Context { config, needs, losses, lookups, audience, accounted: *accounted };
        work(&mut self.pipeline, &mut context);
        *accounted = context.accounted;
    }

    /// Steps through `stretch` cycle by cycle, and goes over to the memo afterwards if it can.
    #[inline(never)]
    fn step<O: Observer>(&mut self, stretch: &Stretch, cursor: &mut Cursor<'_>, audience: &mut Audience<O>) {
        self.wake(self.instructions);
        let (first, last) = (self.instructions + 1, self.instructions + u64::from(stretch.length));
        let outcomes = self.oracle.consult_aloud((stretch, first), cursor, audience, &mut self.lookups);
        self.executions[stretch.first.index()..=stretch.last().index()].iter_mut().for_each(|count| *count += 1);
        let after = (self.oracle.stray, self.ends_run(stretch));
        self.with_context(audience, |pipeline, context| {
            fetch_all(pipeline, (stretch, first), &outcomes, after, context)
        });

        let is_heard = audience.hears_any(last, last + 1) || self.pipeline.executing().any(|op| audience.hears(op.who));
        if last >= self.steps_until && !(is_heard && audience.wants_hardware) {
            self.remembered = Some(self.memo.name(&self.pipeline, last, is_heard));
        }
    }

    /// Steps through `stretch` from a remembered `state`, and remembers what happens.
    #[cold]
    fn learn<O: Observer>(
        &mut self,
        state: StateId,
        stretch: &Stretch,
        outcomes: &Outcomes,
        audience: &mut Audience<O>,
    ) {
        let (mut pipeline, mut losses) = (self.memo.state(state).clone(), Losses::default());
        let Self { config, needs, lookups, .. } = self;
        let mut recorder = Audience::new(Tape::new(state.is_heard()));
        let mut context =
            Context { config, needs, losses: &mut losses, lookups, audience: &mut recorder, accounted: Time(0) };
        fetch_all(&mut pipeline, (stretch, ORIGIN.1 + 1), outcomes, (self.oracle.stray, false), &mut context);

        let next = self.memo.name(&pipeline, ORIGIN.1 + u64::from(stretch.length), state.is_heard());
        let (cycles, tape) = (pipeline.now - ORIGIN.0, recorder.observer);
        tape.play(self.pipeline.now, self.instructions, self.oracle.stray, audience);
        self.memo.learn(
            Situation::new(state, stretch, outcomes),
            Transition { stretch: *stretch, next, cycles, losses: losses.take(), tape, uses: 1 },
        );
        (self.remembered, self.pipeline.now) = (Some(next), self.pipeline.now + cycles);
        if self.memo.is_full() {
            self.wake(self.instructions + u64::from(stretch.length));
            if !self.memo.settle(&mut self.executions, &mut self.losses) {
                self.steps_until = self.instructions + RESPITE;
            }
        }
    }
}

/// Whether `state` was remembered in the way that instructions `first` to `last` need: heard, or not.
#[inline(always)]
fn suits<O: Observer>(state: StateId, first: u64, last: u64, audience: &Audience<O>) -> bool {
    !O::LISTENS || state.is_heard() == audience.hears_any(first, last)
}

/// Fetches `stretch`, whose first instruction is `number` in the run, and then any stray fetch from `stray`.
fn fetch_all<O: Observer>(
    pipeline: &mut Pipeline,
    (stretch, number): (&Stretch, u64),
    outcomes: &Outcomes,
    (stray, ends_run): (Pc, bool),
    context: &mut Context<'_, O>,
) {
    for offset in 0..stretch.length {
        let who = Instance::real(number + u64::from(offset), stretch.first.plus(offset));
        pipeline.fetch((who, Path::Real), (outcomes.misses(offset), outcomes.words(offset)), context);
    }
    let path = match (outcomes.stray, ends_run) {
        (Stray::None, _) | (Stray::Void, true) => return,
        (Stray::Void, false) => Path::Void(stretch.last()),
        (_, false) => Path::Wrong(stretch.last()),
        _ if stretch.flow == Flow::Halt => Path::AfterHalt,
        _ => Path::WrongAtEnd,
    };
    let who = Instance { number: number + u64::from(stretch.length) - 1, astray: 1, pc: stray };
    pipeline.fetch((who, path), (outcomes.stray == Stray::Miss, [Word::Hit; 2]), context);
}
