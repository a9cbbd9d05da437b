//! The `aras` machine: asynchronous pipelines of blocks, timed in picoseconds.
//!
//! `file` reads a `design`, which must keep the `rules`. A `plan` turns it into steps, through which the `engine` or
//! its short cut `linear` runs each `record` of the trace.

mod adder;
mod config;
mod design;
mod engine;
mod file;
mod lenient;
mod linear;
mod plan;
mod presets;
mod record;
mod resources;
mod rules;
mod work;

pub(crate) use config::{KEYS, check};
pub use design::{Design, DesignBlock};
pub(crate) use file::read_file;
pub(crate) use presets::{default_design, preset, preset_names};
use tandem_shared::isa::mips::Instruction;
use tandem_shared::trace::Stepper;
use tandem_shared::{Block, Header};
pub use work::Class;

use self::config::Config;
use self::engine::Engine;
use self::linear::Linear;
use self::plan::Plan;
use self::record::Records;
use self::resources::Resources;
use crate::observer::Observation;
use crate::profile::Profile;
use crate::summary::{ArasFigures, Figures};
use crate::{Observer, Settings, Summary, Time, TimingError};

pub(crate) struct Aras {
    stepper: Stepper,
    records: Records,
    plan: Plan,
    /// The short cut makes no events, so until the observer's window has passed the engine runs beside it.
    linear: Option<Linear>,
    engine: Engine,
    is_lean: bool,
}

impl Aras {
    pub(crate) fn new<O: Observer>(
        header: &Header,
        code: &[Instruction],
        settings: &Settings,
        observation: &Observation<O>,
    ) -> Self {
        let config = Config::new(settings);
        let design = settings.design().cloned().unwrap_or_else(default_design);
        let (plan, resources) = (Plan::new(&design, &config), Resources::new(settings, design.blocks.len()));
        let takes_short_cut = design.is_linear() && !observation.covers_any(u64::MAX, u64::MAX);
        Self {
            stepper: Stepper::new(header, true),
            records: Records::new(header, code, &config),
            linear: takes_short_cut.then(|| Linear::new(&plan, resources.clone())),
            engine: Engine::new(design, resources),
            plan,
            is_lean: header.is_lean(),
        }
    }

    pub(crate) fn feed<O: Observer>(
        &mut self,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<Time, TimingError> {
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
        Ok(self.linear.as_ref().map_or(self.engine.now, |linear| linear.last_retirement))
    }

    pub(crate) fn finish<O: Observer>(mut self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        self.stepper.finish()?;
        self.engine.drain(&self.plan, observation)?;
        let (time, mut resources) = match self.linear {
            Some(linear) => (linear.last_retirement, linear.resources),
            None => (self.engine.now, self.engine.resources),
        };
        let knows_operands = !self.is_lean;
        let figures = Figures::Aras(ArasFigures {
            period: self.plan.period,
            blocks: resources.blocks.iter().map(|figures| figures.idle_until(time)).collect(),
            mix: self.records.mix(),
            icache: resources.icache.counts,
            dcache: resources.dcache.counts,
            addition_times: if knows_operands || self.plan.period.is_none() {
                self.records.addition_times()
            } else {
                Vec::new()
            },
            carry_chains: if knows_operands { self.records.carry_chains.to_vec() } else { Vec::new() },
        });
        let profile = Profile { executions: self.records.executions, losses: resources.losses.take() };
        Ok(Summary { instructions: self.records.instructions, time, profile, figures })
    }
}

/// Whether the observer has anything left to hear from `engine`, whose next instruction is `number`.
#[inline]
fn is_observed<O: Observer>(engine: &Engine, number: u64, observation: &Observation<O>) -> bool {
    O::OBSERVES && observation.covers_any(engine.oldest().unwrap_or(number), u64::MAX)
}

#[cfg(test)]
mod tests;
