//! The `vmips` machine: fetch and decode in front of three queues, six units and a banked memory.
//!
//! Both models share the [`front_end`]. Behind it is [`decoupled`] or [`published`].

mod back_end;
mod banks;
mod config;
mod declaration;
mod decoupled;
mod front_end;
mod hold_ups;
mod needs;
mod published;
mod wait;

pub(super) use declaration::DECLARATION;
use tandem_shared::trace::{Detail, Stepper};
use tandem_shared::{Block, Header, Program, Section};

use self::config::{Config, MODEL, Variant};
use self::decoupled::Decoupled;
use self::front_end::FrontEnd;
use self::published::Published;
use crate::error::TimingError;
use crate::model::Model;
use crate::observer::{Observation, Observer};
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(crate) struct Vmips {
    stepper: Stepper,
    core: Core,
}

enum Core {
    Decoupled(Box<FrontEnd<Decoupled>>),
    Published(Box<FrontEnd<Published>>),
}

impl Model for Vmips {
    fn new<O: Observer>(header: &Header, values: &Values, _: &Observation<O>) -> Self {
        let config = Config::new(values);
        let program = header.program();
        let core = match values.get(MODEL) {
            Variant::Decoupled => Core::Decoupled(Box::new(FrontEnd::new(program, Decoupled::new(config)))),
            Variant::Published => Core::Published(Box::new(FrontEnd::new(program, Published::new(config)))),
        };
        Self { stepper: Stepper::new(header, Detail::Lean), core }
    }

    fn learn(&mut self, program: &Program, section: Section) {
        match &mut self.core {
            Core::Decoupled(front_end) => front_end.learn(program, section),
            Core::Published(front_end) => front_end.learn(program, section),
        }
    }

    fn feed<O: Observer>(&mut self, block: &Block, observation: &mut Observation<O>) -> Result<Time, TimingError> {
        Ok(match &mut self.core {
            Core::Decoupled(front_end) => front_end.feed(&mut self.stepper, block, observation)?,
            Core::Published(front_end) => front_end.feed(&mut self.stepper, block, observation)?,
        })
    }

    fn finish<O: Observer>(self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        self.stepper.finish()?;
        Ok(match self.core {
            Core::Decoupled(front_end) => front_end.finish(observation),
            Core::Published(front_end) => front_end.finish(observation),
        })
    }
}

#[cfg(test)]
mod tests;
