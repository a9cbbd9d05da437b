//! The `mips` machine: fetch, decode, execute and write-back, with in-order issue and out-of-order completion.
//!
//! [`outcomes`] says what the caches and the predictor make of each stretch of the trace, [`pipeline`] and
//! [`hazards`] step it through the stages, and [`memo`] skips the stepping when nobody listens and it has been
//! done before.

mod config;
mod hazards;
mod memo;
mod outcomes;
mod pipeline;
mod predictor;

pub(crate) use config::{KEYS, check};
use tandem_shared::isa::Flow;
use tandem_shared::isa::mips::{Instruction, Kind};
use tandem_shared::trace::{Cursor, Stretch, Walker};
use tandem_shared::{Block, Header, Pc, Register};

use self::config::Config;
use self::memo::{Memo, ORIGIN, Situation, StateId};
use self::outcomes::{Lookups, Oracle, Outcomes, Stray};
use self::pipeline::{Context, Path, Pipeline};
use crate::event::Audience;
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
    /// How many more times each instruction has run than the one before it in the program.
    execution_steps: Vec<i64>,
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
            execution_steps: vec![0; code.len() + 1],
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
                Some(state) if !core.ends_run(&stretch) && !audience.hears_any(core.instructions + 1, last) => {
                    let outcomes = core.oracle.consult(&stretch, &mut cursor);
                    let situation = Situation::new(state, &stretch, &outcomes);
                    match core.memo.recall(situation) {
                        Some((next, cycles)) => {
                            (core.remembered, core.pipeline.now) = (Some(next), core.pipeline.now + cycles)
                        }
                        None => core.learn(state, situation, &stretch, &outcomes),
                    }
                }
                _ => core.step(&stretch, &mut cursor, audience),
            }
            core.instructions = last;
            core.execution_steps[stretch.first.index()] += 1;
            core.execution_steps[stretch.last().index() + 1] -= 1;
        }
        cursor.finish()?;
        Ok(core.pipeline.now)
    }

    pub(crate) fn finish<O: Observer>(self, audience: &mut Audience<O>) -> Result<Summary, TimingError> {
        self.walker.finish()?;
        let mut core = self.core;
        core.wake(core.instructions);
        core.with_context(audience, Pipeline::drain);
        core.memo.settle(&mut core.losses);
        let executions = core.execution_steps.iter().take(core.needs.len()).scan(0, |executions, step| {
            *executions += step;
            Some(*executions as u64)
        });
        let profile = Profile { executions: executions.collect(), losses: core.losses.take() };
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
            self.pipeline = self.memo.state(state).shifted(ORIGIN.1, (self.pipeline.now, number));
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
        let after = (self.oracle.stray, self.ends_run(stretch));
        self.with_context(audience, |pipeline, context| {
            fetch_all(pipeline, (stretch, first), &outcomes, after, context)
        });

        let is_heard = |op: &pipeline::Op| audience.hears(op.who);
        if last >= self.steps_until && !audience.hears_any(last, last + 1) && !self.pipeline.executing().any(is_heard) {
            self.remembered = Some(self.memo.name(&self.pipeline, last));
        }
    }

    /// Steps through `stretch` from a remembered `state`, and remembers what happens.
    #[cold]
    fn learn(&mut self, state: StateId, situation: Situation, stretch: &Stretch, outcomes: &Outcomes) {
        let (mut pipeline, mut losses) = (self.memo.state(state).clone(), Losses::default());
        let Self { config, needs, lookups, .. } = self;
        let audience = &mut Audience::new(());
        let mut context = Context { config, needs, losses: &mut losses, lookups, audience, accounted: Time(0) };
        fetch_all(&mut pipeline, (stretch, ORIGIN.1 + 1), outcomes, (self.oracle.stray, false), &mut context);

        let (next, cycles) = (self.memo.name(&pipeline, ORIGIN.1 + u64::from(stretch.length)), pipeline.now - ORIGIN.0);
        self.memo.learn(situation, next, cycles, losses.take());
        (self.remembered, self.pipeline.now) = (Some(next), self.pipeline.now + cycles);
        if self.memo.is_full() {
            self.wake(self.instructions + u64::from(stretch.length));
            if !self.memo.settle(&mut self.losses) {
                self.steps_until = self.instructions + RESPITE;
            }
        }
    }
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
