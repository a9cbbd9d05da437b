//! The `tomasulo` machine: reservation stations and renaming, with or without a reorder buffer.
//!
//! `tests/plain.rs` steps the same machine through every cycle, and is the easiest place to begin. Here no cycle is
//! stepped. Wherever several instructions want one thing the oldest gets it, so an instruction's times follow from
//! those of older ones alone, and `schedule` works them all out at once. The exception is a unit that is not
//! pipelined, which a younger instruction can take first: `unpipelined` looks ahead for that.
//!
//! `front_end` asks the caches and the predictor. `resources`, `calendar`, `grants` and `memory` keep track of what
//! older instructions have taken. The result is a `timeline`, from which `blame` gives each cycle its cause, and
//! `announcing` tells observers.

mod announcing;
mod blame;
mod calendar;
mod config;
mod declaration;
mod front_end;
mod grants;
mod memory;
mod needs;
mod presets;
mod resources;
mod schedule;
mod stages;
mod tag;
mod timeline;
mod unpipelined;

use tandem_shared::{Block, Header, Program, Section};

use self::announcing::Announcer;
use self::blame::Accounts;
use self::config::Config;
pub(super) use self::declaration::DECLARATION;
use self::front_end::{FrontEnd, Op};
use self::needs::Needs;
use self::schedule::Scheduler;
use self::tag::Tag;
use self::timeline::Waits;
use self::unpipelined::{Ahead, Arbitration, Rest};
use crate::by_position::ByPosition;
use crate::error::TimingError;
use crate::figures::Figures;
use crate::model::Model;
use crate::observer::{Observation, Observer};
use crate::parts::warm_up::WARM_UP;
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(crate) struct Tomasulo {
    config: Config,
    needs: ByPosition<Needs>,
    front_end: FrontEnd,
    /// The instructions that the front end has seen, and that have not been timed.
    queue: Vec<Op>,
    /// None is timed until the queue is this long, if the oldest must see further ahead.
    wanted: usize,
    scheduler: Scheduler,
    accounts: Accounts,
    announcer: Announcer,
    /// The number of the last instruction of the warm-up.
    warm_up: u64,
}

impl Model for Tomasulo {
    fn new<O: Observer>(header: &Header, values: &Values, _: &Observation<O>) -> Self {
        let config = Config::new(values);
        Self {
            needs: ByPosition::new(header.program(), Needs::default()),
            front_end: FrontEnd::new(header, values),
            queue: Vec::new(),
            wanted: 0,
            scheduler: Scheduler::new(&config),
            accounts: Accounts::new(header.program()),
            announcer: Announcer::new(header.program()),
            warm_up: values.get(WARM_UP),
            config,
        }
    }

    fn learn(&mut self, program: &Program, section: Section) {
        for (pc, instruction) in program.instructions_in(section) {
            self.needs[pc] = Needs::of(instruction);
        }
    }

    fn feed<O: Observer>(&mut self, block: &Block, observation: &mut Observation<O>) -> Result<Time, TimingError> {
        self.front_end.fetch(block, &self.needs, &mut self.queue, observation)?;
        Tag::check(self.front_end.fetched).map_err(TimingError::Unsupported)?;
        if self.queue.len() >= self.wanted {
            self.time_queue(Rest::StillToCome, observation)?;
        }
        Ok(self.scheduler.last_cycle())
    }

    fn finish<O: Observer>(mut self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        let figures = self.front_end.finish()?;
        self.time_queue(Rest::Nothing, observation)?;
        let figures = Figures { full: self.scheduler.full_cycles(), ..figures };
        Ok(self.accounts.close(&DECLARATION, figures))
    }
}

impl Tomasulo {
    /// Times as many of the queued instructions as can be, given what there is of the `rest` of the run.
    fn time_queue<O: Observer>(&mut self, rest: Rest, observation: &mut Observation<O>) -> Result<(), TimingError> {
        let Self { config, needs, queue, scheduler, .. } = self;
        let mut waits = Waits::default();
        self.wanted = 0;
        let mut left = &queue[..];
        while let [op, later @ ..] = left {
            let (op, needed) = (*op, &needs[op.needs_id]);
            if config.is_unpipelined(needed.unit)
                && (Ahead { queue: left, rest, needs, config }).arbitrate(scheduler, &mut waits)
                    == Arbitration::MustSeeFurther
            {
                self.wanted = 2 * left.len();
                break;
            }
            left = later;

            let timeline = scheduler.schedule(op, needed, config, &mut waits);
            if waits.now == Time::NEVER {
                return Err(TimingError::Stuck(waits.describe_deadlock(timeline.who)));
            }
            self.announcer.announce(&timeline, &waits, needed, &mut self.front_end.lookups, observation);
            waits.trace_full_stations();
            self.accounts.charge(&timeline, &waits);
            if timeline.who.number() == self.warm_up {
                self.accounts.forget();
                scheduler.forget_counts();
            }
        }
        queue.drain(..queue.len() - left.len());
        Ok(())
    }
}

#[cfg(test)]
mod tests;
