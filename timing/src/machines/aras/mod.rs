//! The `aras` machine: asynchronous pipelines of blocks, timed in picoseconds.
//!
//! `file` reads a `design`, which must keep the `rules`. A `plan` turns it into steps, through which the `engine` or
//! its short cut `linear` runs each `record` of the trace. Both keep the `critical_path`, which says where the time went.

mod adder;
mod config;
mod critical_path;
mod declaration;
mod design;
mod engine;
mod file;
mod linear;
mod memory;
mod micro_op;
mod plan;
mod presets;
mod record;
mod resources;
mod rules;
mod space;

use std::sync::Arc;

pub(super) use declaration::DECLARATION;
use tandem_shared::trace::{Detail, Stepper};
use tandem_shared::{Block, Header, Program, Section};

use self::config::Config;
use self::design::Design;
use self::engine::Engine;
use self::linear::Linear;
use self::plan::Plan;
use self::record::Records;
use self::resources::{Moment, Resources};
use crate::error::TimingError;
use crate::figures::{Additions, BlockUse, Blocks, Figures};
use crate::model::Model;
use crate::observer::{Observation, Observer};
use crate::parts::cache::HAS_L2;
use crate::profile::Profile;
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(crate) struct Aras {
    stepper: Stepper,
    records: Records,
    design: Arc<Design>,
    plan: Plan,
    /// The short cut makes no events, so until the observer's window has passed the engine runs beside it.
    linear: Option<Linear>,
    engine: Engine,
    is_lean: bool,
}

impl Model for Aras {
    fn new<O: Observer>(header: &Header, values: &Values, observation: &Observation<O>) -> Self {
        let config = Config::new(values);
        let design = Design::of(values);
        let plan = Plan::new(&design, &config);
        let resources = Resources::new(values, header.program(), &design, &plan);
        let is_observed_to_the_end = observation.covers_any(u64::MAX, u64::MAX);
        // A second level sees the misses of both caches in the order of time, which the short cut does not know.
        let takes_short_cut = design.is_linear() && !is_observed_to_the_end && !values.get(HAS_L2);
        Self {
            stepper: Stepper::new(header, Detail::Full),
            records: Records::new(header, config),
            linear: takes_short_cut.then(|| Linear::new(&plan, resources.clone())),
            engine: Engine::new(design.clone(), resources),
            design,
            plan,
            is_lean: header.is_lean(),
        }
    }

    fn learn(&mut self, program: &Program, section: Section) {
        for (pc, instruction) in program.instructions_in(section) {
            self.records.learn(pc, instruction);
        }
    }

    fn feed<O: Observer>(&mut self, block: &Block, observation: &mut Observation<O>) -> Result<Time, TimingError> {
        let mut steps = self.stepper.enter(block);
        while let Some(step) = steps.next_step() {
            let record = self.records.record(&step);
            if let Some(linear) = &mut self.linear {
                linear.admit(&record, &self.plan);
            }
            if self.linear.is_none() || is_observed(&self.engine, record.who.number, observation) {
                self.engine.admit(&record, &self.plan, observation)?;
            }
        }
        steps.finish()?;
        Ok(self.linear.as_ref().map_or(self.engine.now, |linear| linear.last_retirement.time))
    }

    fn finish<O: Observer>(mut self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        self.stepper.finish()?;
        self.engine.drain(&self.plan, observation)?;
        let additions = self.additions();
        let (end, resources) = match self.linear {
            Some(linear) => (linear.last_retirement, linear.resources),
            None => (Moment { time: self.engine.now, path: self.engine.last_path() }, self.engine.resources),
        };
        let time = Time(end.time - resources.warmed_up);
        let charges = resources.critical_path.close(end.path, end.time);
        let bottleneck = critical_path::bottleneck(&self.design, &charges.blocks);
        let mut each = resources.blocks;
        for (block, &critical) in each.iter_mut().zip(&charges.blocks) {
            *block = BlockUse { times: block.times.idle_until(time), critical, ..*block };
        }
        let figures = Figures {
            blocks: Some(Blocks { each, period: self.plan.period, bottleneck }),
            mix: self.records.mix(),
            caches: Some(resources.memory.counts()),
            additions: Some(additions),
            ..Figures::default()
        };
        let profile = Profile::new(self.records.executions, charges.losses);
        Ok(Summary::new(&DECLARATION, time, profile, figures))
    }
}

impl Aras {
    /// Without a clock, a lean trace runs only on the one adder whose time needs no operands.
    fn additions(&self) -> Additions {
        let knows_times = !self.is_lean || self.plan.period.is_none();
        Additions {
            times: if knows_times { self.records.addition_times() } else { Vec::new() },
            carry_chains: if self.is_lean { Vec::new() } else { self.records.carry_chains() },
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
