//! The `aras` machine: asynchronous pipelines of blocks, timed in picoseconds.
//!
//! `file` reads a `design`, which must keep the `rules`. A `plan` turns it into steps, through which the `engine` or
//! the `short_cut` runs each `record` of the trace. Both keep the `critical_path`, which says where the time went.

mod adder;
mod additions;
mod config;
mod critical_path;
mod declaration;
mod design;
mod engine;
mod file;
mod memory;
mod micro_op;
mod plan;
mod presets;
mod record;
mod resources;
mod rules;
mod short_cut;
mod space;

use std::sync::Arc;

pub(super) use declaration::DECLARATION;
use tandem_shared::trace::{BlockResults, Detail, ResultReader, Route, Router};
use tandem_shared::{Address, Block, Header, Program, Section};

use self::config::Config;
use self::critical_path::Moment;
use self::design::Design;
use self::engine::Engine;
use self::plan::Plan;
use self::record::{Needs, Records, Traced};
use self::resources::{Ending, Resources};
use self::short_cut::ShortCut;
use crate::by_position::ByPosition;
use crate::error::TimingError;
use crate::figures::{Additions, BlockUse, Blocks, Figures};
use crate::model::Model;
use crate::observer::{Observation, Observer};
use crate::profile::Profile;
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(crate) struct Aras {
    router: Router,
    results: ResultReader,
    core: Core,
}

/// All of the machine but its place in the trace.
struct Core {
    needs: ByPosition<Needs>,
    records: Records,
    design: Arc<Design>,
    plan: Plan,
    /// The short cut makes no events, so until the observer's window has passed the engine runs beside it.
    short_cut: Option<ShortCut>,
    engine: Engine,
    is_lean: bool,
}

impl Model for Aras {
    fn new<O: Observer>(header: &Header, values: &Values, observation: &Observation<O>) -> Self {
        let config = Config::new(values);
        let design = Design::of(values);
        let plan = Plan::new(&design, &config);
        let is_observed_to_the_end = observation.covers_any(u64::MAX, u64::MAX);
        let short_cut = ShortCut::new(values, header.program(), &design, &plan).filter(|_| !is_observed_to_the_end);
        let resources = Resources::new(values, header.program(), &design, &plan);
        let core = Core {
            needs: ByPosition::new(header.program(), Needs::NONE),
            records: Records::new(header, config),
            short_cut,
            engine: Engine::new(design.clone(), resources),
            design,
            plan,
            is_lean: header.is_lean(),
        };
        Self { router: Router::new(header), results: ResultReader::new(header, Detail::Full), core }
    }

    fn learn(&mut self, program: &Program, section: Section) {
        for (pc, instruction) in program.instructions_in(section) {
            self.core.needs[pc] = Needs::of(instruction, &self.core.records.config);
        }
    }

    fn feed<O: Observer>(&mut self, block: &Block, observation: &mut Observation<O>) -> Result<Time, TimingError> {
        let (route, mut results) = (self.router.enter(block)?, self.results.enter(block));
        let Core { needs, records, short_cut, engine, .. } = &mut self.core;
        match short_cut {
            Some(short_cut) if short_cut.can_skim() && !is_observed(engine, records.next_number(), observation) => {
                records.count_all(route, &mut results, needs);
                short_cut.skim(route, needs);
            }
            _ => self.core.admit_one_by_one(route, &mut results, observation)?,
        }
        results.finish()?;
        Ok(self.core.short_cut.as_ref().map_or(self.core.engine.now, ShortCut::now))
    }

    fn finish<O: Observer>(self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        self.router.finish()?;
        self.core.finish(observation)
    }
}

impl Core {
    /// Gives the record of each instruction of `route` to any short cut, and to the engine if that is needed.
    fn admit_one_by_one<O: Observer>(
        &mut self,
        route: Route<'_>,
        results: &mut BlockResults<'_>,
        observation: &mut Observation<O>,
    ) -> Result<(), TimingError> {
        let Self { needs, records, plan, short_cut, engine, .. } = self;
        let mut accesses = route.sites.iter().zip(route.addresses).peekable();
        for visit in route.visits {
            let segment = &route.segments[visit.segment.index()];
            for pc in segment.pcs() {
                let data_address =
                    accesses.next_if(|&(&site, _)| site == pc).map_or(Address(0), |(_, &address)| address);
                let traced = Traced { pc, taken: segment.is_taken_at(pc), data_address, results: results.of(pc) };
                let record = records.record(traced, needs);
                if short_cut.is_none() || is_observed(engine, record.who.number, observation) {
                    engine.admit(&record, plan, observation)?;
                }
                if let Some(short_cut) = short_cut {
                    short_cut.admit(&record);
                }
            }
            if let Some(short_cut) = short_cut {
                short_cut.time_chunk(needs);
            }
        }
        Ok(())
    }

    fn finish<O: Observer>(mut self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        self.engine.drain(&self.plan, observation)?;
        let additions = self.additions();
        let Ending { end, warmed_up, critical_path, blocks: mut each, caches } = match self.short_cut {
            Some(short_cut) => short_cut.finish(),
            None => {
                let end = Moment { time: self.engine.now, path: self.engine.last_path() };
                self.engine.resources.ending(end)
            }
        };
        let time = Time(end.time - warmed_up);
        let charges = critical_path.close(end.path, end.time);
        let bottleneck = critical_path::bottleneck(&self.design, &charges.blocks);
        for (block, &critical) in each.iter_mut().zip(&charges.blocks) {
            *block = BlockUse { times: block.times.idle_until(time), critical, ..*block };
        }
        let figures = Figures {
            blocks: Some(Blocks { each, period: self.plan.period, bottleneck }),
            mix: self.records.mix(&self.needs),
            caches: Some(caches),
            additions: Some(additions),
            ..Figures::default()
        };
        let profile = Profile::of_sorted(self.records.executions, charges.losses);
        Ok(Summary::new(&DECLARATION, time, profile, figures))
    }

    /// Without a clock, a lean trace runs only on the one adder whose time needs no operands.
    fn additions(&self) -> Additions {
        let knows_times = !self.is_lean || self.plan.period.is_none();
        Additions {
            times: if knows_times { self.records.additions.times() } else { Vec::new() },
            carry_chains: if self.is_lean { Vec::new() } else { self.records.additions.carry_chains() },
        }
    }
}

/// Whether the observer has anything left to see of `engine`, whose next instruction is `number`.
#[inline]
fn is_observed<O: Observer>(engine: &Engine, number: u64, observation: &Observation<O>) -> bool {
    O::OBSERVES && observation.covers_any(engine.oldest().unwrap_or(number), u64::MAX)
}

#[cfg(test)]
mod tests;
