//! The `vmips` machine: fetch and decode in front of three queues, six units and a banked memory.
//!
//! This is the front end, which both models share. Behind it is [`decoupled`] or [`published`].

mod back_end;
mod banks;
mod config;
mod decoupled;
mod published;

pub(crate) use config::{KEYS, check};
use tandem_shared::isa::vmips::{Instruction, Kind};
use tandem_shared::isa::{File, Operand};
use tandem_shared::trace::{Step, Stepper};
use tandem_shared::{Block, Header, Register, TraceError};

use self::back_end::{BackEnd, Obstacle, Wait};
use self::config::Config;
use self::decoupled::Decoupled;
use self::published::Published;
use crate::observer::Observation;
use crate::profile::{Losses, Profile};
use crate::summary::{Figures, VmipsFigures};
use crate::{Cause, Event, Instance, Observer, Settings, Stage, Stall, Summary, Time, TimingError};

pub(crate) const CAUSES: [Cause; 7] =
    [Cause::Issue, Cause::Raw, Cause::Waw, Cause::War, Cause::FullQueue, Cause::BankConflict, Cause::Drain];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Queue {
    Data,
    Compute,
    Scalar,
}

/// In the order in which the published model lets them make progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    Multiplier,
    Divider,
    Adder,
    Shuffle,
    Scalar,
    Memory,
}

impl Unit {
    const ALL: [Self; 6] = [Self::Multiplier, Self::Divider, Self::Adder, Self::Shuffle, Self::Scalar, Self::Memory];

    #[inline]
    fn queue(self) -> Queue {
        match self {
            Self::Memory => Queue::Data,
            Self::Scalar => Queue::Scalar,
            _ => Queue::Compute,
        }
    }

    fn stage(self) -> Stage {
        [Stage::Multiplier, Stage::Divider, Stage::Adder, Stage::Shuffle, Stage::Integer, Stage::Memory][self as usize]
    }
}

/// What an instruction of the program needs. Registers are bits, by slot.
#[derive(Clone, Copy, Debug)]
struct Needs {
    reads: u64,
    /// The vector sources that it takes element by element, in order.
    chained: u64,
    writes: u64,
    destination: Option<Register>,
    unit: Unit,
    halts: bool,
}

impl Needs {
    fn of(instruction: &Instruction) -> Self {
        let unit = match instruction.kind() {
            Kind::Add | Kind::Compare => Unit::Adder,
            Kind::Multiply => Unit::Multiplier,
            Kind::Divide => Unit::Divider,
            Kind::Shuffle => Unit::Shuffle,
            Kind::Memory(_) => Unit::Memory,
            Kind::Scalar | Kind::ScalarMemory | Kind::Branch | Kind::Halt => Unit::Scalar,
        };
        let slot = |operand: Operand| match instruction.register(operand) {
            Some(register) if instruction.definition().operands.contains(&operand) => 1 << register.slot(),
            _ => 0,
        };
        let [data, a, b] = [Operand::Data, Operand::A, Operand::B].map(|operand| slot(operand(File::Vector)));
        let chained = match unit {
            Unit::Shuffle => 0,
            Unit::Memory => data & !b,
            _ => a | b,
        };
        let ((reads, writes), destination) = (instruction.slots(), instruction.destination());
        Self { reads, chained, writes, destination, unit, halts: instruction.kind() == Kind::Halt }
    }
}

/// An instruction's way from decode to completion.
#[derive(Clone, Copy, Debug)]
struct Journey {
    unit: Unit,
    decoded: Time,
    /// What it last waited for in its queue.
    blocker: Instance,
    dispatched: Time,
    complete: Wait,
}

impl Journey {
    #[inline]
    fn announce<O: Observer>(&self, observation: &mut Observation<O>) {
        let Wait { until: completed, culprit: who, conflict } = self.complete;
        let queue = [Stage::DataQueue, Stage::ComputeQueue, Stage::ScalarQueue][self.unit.queue() as usize];
        let queued = (self.decoded + 1).until(self.dispatched);
        if queued.length() > 0 {
            observation.stall(Stall::new(who, queued, Cause::BusyUnit, Some(self.blocker)));
            observation.stage(who, queue, queued);
        }
        observation.stall(Stall::new(who, Time(completed.0 - conflict).until(completed), Cause::BankConflict, None));
        observation.stage(who, self.unit.stage(), self.dispatched.until(completed));
        observation.emit(who, Event::Retire { who, at: completed });
    }
}

enum Model {
    Decoupled(Box<FrontEnd<Decoupled>>),
    Published(Box<FrontEnd<Published>>),
}

pub(crate) struct Vmips {
    stepper: Stepper,
    model: Model,
}

impl Vmips {
    pub(crate) fn new(header: &Header, code: &[Instruction], settings: &Settings) -> Self {
        let config = Config::new(settings);
        let model = if settings.is("model", "published") {
            Model::Published(FrontEnd::new(code, Published::new(config)))
        } else {
            Model::Decoupled(FrontEnd::new(code, Decoupled::new(config)))
        };
        Self { stepper: Stepper::new(header, false), model }
    }

    pub(crate) fn feed<O: Observer>(
        &mut self,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<Time, TimingError> {
        Ok(match &mut self.model {
            Model::Decoupled(front) => front.feed(&mut self.stepper, block, observation)?,
            Model::Published(front) => front.feed(&mut self.stepper, block, observation)?,
        })
    }

    pub(crate) fn finish<O: Observer>(self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        self.stepper.finish()?;
        Ok(match self.model {
            Model::Decoupled(front) => front.finish(observation),
            Model::Published(front) => front.finish(observation),
        })
    }
}

struct FrontEnd<B> {
    back_end: B,
    needs: Vec<Needs>,
    /// The cycle of the next fetch.
    fetch: Time,
    instructions: u64,
    executions: Vec<u64>,
    losses: Losses,
}

impl<B: BackEnd> FrontEnd<B> {
    fn new(code: &[Instruction], back_end: B) -> Box<Self> {
        let needs = code.iter().map(|instruction| back_end.needs(instruction)).collect();
        let executions = vec![0; code.len()];
        Box::new(Self { back_end, needs, fetch: Time(1), instructions: 0, executions, losses: Losses::default() })
    }

    fn feed<O: Observer>(
        &mut self,
        stepper: &mut Stepper,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<Time, TraceError> {
        let oldest = self.back_end.unannounced().unwrap_or(self.instructions + 1);
        if observation.covers_any(oldest, self.instructions + u64::from(block.instructions())) {
            self.walk(stepper, block, observation)?;
        } else {
            self.walk(stepper, block, &mut Observation::new(()))?;
        }
        Ok(self.fetch)
    }

    #[inline(never)]
    fn walk<O: Observer>(
        &mut self,
        stepper: &mut Stepper,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<(), TraceError> {
        let mut steps = stepper.enter(block);
        while let Some(step) = steps.next_step() {
            self.step(&step, observation);
        }
        steps.finish()
    }

    #[inline(always)]
    fn step<O: Observer>(&mut self, step: &Step<'_>, observation: &mut Observation<O>) {
        self.instructions += 1;
        self.executions[step.pc.index()] += 1;
        let (who, needs) = (Instance::real(self.instructions, step.pc), self.needs[step.pc.index()]);
        let arrival = self.fetch + 1;
        observation.emit(who, Event::Fetch { who, at: self.fetch });
        observation.emit(who, Event::Resolved { who, step });
        observation.stage(who, Stage::Fetch, self.fetch.until(arrival));
        self.fetch = arrival;
        if needs.halts {
            return observation.emit(who, Event::Retire { who, at: arrival });
        }
        self.wait(who, Cause::Raw, Obstacle::Writers { registers: needs.reads, chained: needs.chained }, observation);
        self.wait(who, Cause::Waw, Obstacle::Writers { registers: needs.writes, chained: 0 }, observation);
        self.wait(who, Cause::War, Obstacle::Readers(needs.writes), observation);
        self.wait(who, Cause::FullQueue, Obstacle::Full(needs.unit.queue()), observation);
        observation.stage(who, Stage::Decode, arrival.until(self.fetch + 1));
        self.back_end.accept(who, &needs, step, self.fetch, observation);
    }

    /// Holds `who` in decode, and so the next fetch, until `obstacle` has gone.
    #[inline(always)]
    fn wait<O: Observer>(&mut self, who: Instance, cause: Cause, obstacle: Obstacle, observation: &mut Observation<O>) {
        let wait = self.back_end.wait(obstacle, self.fetch, observation);
        if wait.until > self.fetch {
            let wait = *wait;
            let register = match cause {
                Cause::Raw => self.needs[wait.culprit.pc.index()].destination,
                Cause::Waw | Cause::War => self.needs[who.pc.index()].destination,
                _ => None,
            };
            let stall = Stall { register, ..Stall::new(who, self.fetch.until(wait.until), cause, Some(wait.culprit)) };
            let [plain, conflict] = split(stall, wait);
            self.losses.charge(&plain);
            observation.stall(plain);
            if wait.conflict > 0 {
                self.losses.charge(&conflict);
                observation.stall(conflict);
            }
            self.fetch = wait.until;
        }
    }

    fn finish<O: Observer>(mut self, observation: &mut Observation<O>) -> Summary {
        // Every cycle before the next fetch's is accounted for.
        let fetched = Time(self.fetch.0 - 1);
        let last = *self.back_end.wait(Obstacle::Anything, fetched, observation);
        let drain = Stall::new(last.culprit, fetched.until(last.until), Cause::Drain, None);
        split(drain, last).iter().for_each(|stall| self.losses.charge(stall));
        let (occupied, banks) = self.back_end.usage();
        let figures = Figures::Vmips(VmipsFigures {
            units: Unit::ALL.map(|unit| (unit.stage(), occupied[unit as usize])),
            bank_requests: banks.requests,
            conflicted_instructions: banks.conflicted_instructions,
            conflict_cycles: banks.conflict_cycles,
        });
        let profile = Profile { executions: self.executions, losses: self.losses.take() };
        Summary { instructions: self.instructions, time: fetched.max(last.until), profile, figures }
    }
}

/// `stall` as two, of which the second is the part that `wait` owes to bank conflicts. Either may be empty.
#[inline]
fn split(stall: Stall, wait: Wait) -> [Stall; 2] {
    let turn = stall.span.start.max(Time(wait.until.0.saturating_sub(wait.conflict)));
    let conflict = Stall { span: turn.until(stall.span.end), cause: Cause::BankConflict, ..stall };
    [Stall { span: stall.span.start.until(turn), ..stall }, conflict]
}

#[cfg(test)]
mod tests;
