//! The `mips` machine: a pipeline with in-order issue and out-of-order completion, and two caches on one bus.
//!
//! There are two pipelines, and the key `model` chooses one: the `course`'s, or the `five_stage` one of the textbook.
//! Both are stepped through a trace by [`in_order`](crate::in_order).

mod config;
mod course;
mod datapath;
mod declaration;
mod five_stage;
mod presets;

use tandem_shared::{Block, Header, Program, Section};

use self::config::{Config, MODEL, Variant};
use self::course::FourStages;
use self::five_stage::{FiveStages, Rules};
use crate::declaration::{Declaration, Hardware};
use crate::error::TimingError;
use crate::in_order::{Replay, SharedReplay};
use crate::model::{Model, SharedModel, Sharing};
use crate::observer::{Observation, Observer};
use crate::parts::cache;
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(super) static DECLARATION: Declaration = Declaration {
    variant: |values| five_stage_rules(values).map(|_| &five_stage::DECLARATION),
    hardware,
    ..course::DECLARATION
};

fn hardware(values: &Values) -> Hardware {
    let datapath = match five_stage_rules(values) {
        None => datapath::course(values),
        Some(rules) => datapath::five_stage(values, rules),
    };
    Hardware { caches: Some(cache::shapes(values)), datapath: Some(datapath), ..Hardware::default() }
}

/// The rules of the model that `values` choose, unless that is the course's.
fn five_stage_rules(values: &Values) -> Option<Rules> {
    match values.get(MODEL) {
        Variant::Course => None,
        Variant::Textbook => Some(five_stage::TEXTBOOK),
        Variant::EduMips64 => Some(five_stage::EDUMIPS64),
        Variant::WinMips64 => Some(five_stage::WINMIPS64),
    }
}

pub(crate) struct Mips(AnyReplay);

enum AnyReplay {
    Course(Box<Replay<FourStages>>),
    FiveStage(Box<Replay<FiveStages>>),
}

fn shared(header: &Header, members: &[&Values]) -> Box<dyn SharedModel> {
    match five_stage_rules(members[0]) {
        None => Box::new(SharedReplay::<FourStages>::new(header, members, |it| Config::new(it, ()), &DECLARATION)),
        Some(rules) => {
            let config = |values: &Values| Config::new(values, rules);
            Box::new(SharedReplay::<FiveStages>::new(header, members, config, &five_stage::DECLARATION))
        }
    }
}

impl Model for Mips {
    const SHARING: Option<Sharing> = Some(Sharing { own_keys: config::PIPELINE_KEYS, start: shared });

    fn new<O: Observer>(header: &Header, values: &Values, _: &Observation<O>) -> Self {
        Self(match five_stage_rules(values) {
            None => AnyReplay::Course(Box::new(Replay::new(header, values, Config::new(values, ())))),
            Some(rules) => AnyReplay::FiveStage(Box::new(Replay::new(header, values, Config::new(values, rules)))),
        })
    }

    fn learn(&mut self, program: &Program, section: Section) {
        match &mut self.0 {
            AnyReplay::Course(replay) => replay.learn(program, section),
            AnyReplay::FiveStage(replay) => replay.learn(program, section),
        }
    }

    fn feed<O: Observer>(&mut self, block: &Block, observation: &mut Observation<O>) -> Result<Time, TimingError> {
        match &mut self.0 {
            AnyReplay::Course(replay) => replay.feed(block, observation),
            AnyReplay::FiveStage(replay) => replay.feed(block, observation),
        }
    }

    fn finish<O: Observer>(self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        match self.0 {
            AnyReplay::Course(replay) => replay.finish(&DECLARATION, observation),
            AnyReplay::FiveStage(replay) => replay.finish(&five_stage::DECLARATION, observation),
        }
    }
}

#[cfg(test)]
mod tests;
