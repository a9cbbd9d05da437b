//! A pipeline that a search tries, and its speed.

use std::sync::Arc;

use crate::declaration::space::Cost;
use crate::settings::Structure;
use crate::setup::Settings;

/// A legal pipeline, without any delays.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub(super) structure: Arc<dyn Structure>,
    pub(super) cost: Cost,
    pub(super) preset: Option<&'static str>,
}

impl Candidate {
    /// Its blocks and its hardware.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// Its name, if it is built in.
    pub fn preset(&self) -> Option<&'static str> {
        self.preset
    }

    /// `settings`, with this in place of their pipeline.
    pub fn under(&self, settings: &Settings) -> Settings {
        settings.with_structure(self.structure.clone())
    }

    /// A file that `pipeline=` reads. It has each of `settings` that is not at its default, but no warm-up,
    /// which suits only the programs of the search.
    pub fn to_file(&self, settings: &Settings) -> String {
        self.under(settings).without_warm_up().stored().to_short_file()
    }
}

/// A pipeline that has been timed.
#[derive(Clone, Debug)]
pub struct Timed {
    /// The pipeline.
    pub candidate: Candidate,
    /// Its MIPS on each program.
    pub rates: Vec<f64>,
}

impl Timed {
    /// The harmonic mean of its rates.
    pub fn mips(&self) -> f64 {
        self.rates.len() as f64 / self.rates.iter().map(|rate| rate.recip()).sum::<f64>()
    }

    pub(super) fn cost(&self) -> Cost {
        self.candidate.cost
    }
}
