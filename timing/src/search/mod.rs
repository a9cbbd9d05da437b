//! Searching for fast pipelines, on a machine whose pipeline the user designs.
//!
//! A [`Search`] proposes [`Candidate`]s, each a random change to one of the best so far. Its caller times them, on any
//! threads that it likes, and usually on a short [`Sample`] of each trace. At the end it times the
//! [finalists](Search::finalists) on the whole traces, and their [`front`] is the result.
//!
//! ```
//! use tandem_timing::search::{Cost, Search, Timed};
//! use tandem_timing::{Machine, Settings};
//!
//! let mut search = Search::new(&Settings::new(Machine::Aras), Cost { blocks: 4, hardware: 15 }, 1)?;
//! let mut candidates = search.starting_points();
//! for _ in 0..3 {
//!     for candidate in candidates {
//!         // This stands for `sample.mips(&candidate)`.
//!         let mips = candidate.cost().blocks as f64;
//!         search.record(Timed { candidate, rates: vec![mips] });
//!     }
//!     candidates = search.propose(100);
//! }
//! assert_eq!(search.finalists(1)[0].cost(), Cost { blocks: 4, hardware: 13 });
//! # Ok::<(), tandem_shared::Diagnostic>(())
//! ```

mod archive;
mod candidate;
mod finalists;
mod front;
mod sample;

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rand::SeedableRng;
use tandem_shared::Diagnostic;

use self::archive::Archive;
pub use self::candidate::{Candidate, Timed};
pub use self::front::front;
pub use self::sample::{Sample, Sampler};
pub use crate::declaration::space::Cost;
use crate::declaration::space::{Parents, Random, Space};
use crate::machines::Machine;
use crate::settings::Structure;
use crate::setup::Settings;

/// How many changes one try may make, until one gives a pipeline that is legal, within the bounds and new.
const ATTEMPTS: usize = 20;

/// The machine whose pipelines can be searched.
pub fn machine() -> Option<Machine> {
    Machine::ALL.iter().copied().find(|machine| machine.declaration().space.is_some())
}

/// A search that is under way. What it proposes depends only on its seed and on the calls that it has had.
#[derive(Debug)]
pub struct Search {
    space: &'static Space,
    bounds: Cost,
    random: Random,
    starting_points: Vec<Candidate>,
    /// A fingerprint of each pipeline that has been proposed.
    proposed: HashSet<u64>,
    archive: Archive,
    /// All are there to compare with, even those beyond the bounds.
    presets: Vec<Timed>,
}

impl Search {
    /// A search among the pipelines within `bounds`, for the machine of `settings`.
    pub fn new(settings: &Settings, bounds: Cost, seed: u64) -> Result<Self, Diagnostic> {
        let machine = settings.machine();
        let no_space = || Diagnostic::new(format!("the `{machine}` machine has no pipelines to search"));
        let space = machine.declaration().space.ok_or_else(no_space)?;
        let smallest = (space.smallest)().ok_or_else(no_space)?;
        check_bounds(bounds, (space.cost)(&*smallest), space)?;

        let candidate =
            |structure: Arc<dyn Structure>, preset| Candidate { cost: (space.cost)(&*structure), structure, preset };
        let mut starting_points = Vec::new();
        for name in machine.declaration().schema.preset_names() {
            let mut preset = Settings::new(machine);
            if let (Ok(()), Some(structure)) = (preset.choose_preset(name), preset.stored().structure()) {
                starting_points.push(candidate(structure.clone(), Some(name)));
            }
        }
        let own = settings.stored().structure().cloned();
        starting_points.extend(own.into_iter().chain([smallest]).map(|structure| candidate(structure, None)));

        let mut proposed = HashSet::new();
        starting_points.retain(|candidate| proposed.insert(fingerprint(&*candidate.structure)));
        starting_points.retain(|candidate| candidate.preset.is_some() || candidate.cost.is_within(bounds));
        let random = Random::seed_from_u64(seed);
        Ok(Self { space, bounds, random, starting_points, proposed, archive: Archive::default(), presets: Vec::new() })
    }

    /// What to time first: the presets, the pipeline of the settings if it is within the bounds, and the smallest one.
    pub fn starting_points(&self) -> Vec<Candidate> {
        self.starting_points.clone()
    }

    /// Makes so many `tries` at a new pipeline, from those that have been recorded. In a small space most find none.
    pub fn propose(&mut self, tries: usize) -> Vec<Candidate> {
        let Some(pool) = self.archive.pool(self.bounds) else { return Vec::new() };
        let mut attempt = || {
            let main = &*pool.draw(&mut self.random).structure;
            let other = &*pool.draw(&mut self.random).structure;
            let structure = (self.space.child)(Parents { main, other }, self.bounds, &mut self.random)?;
            if !self.proposed.insert(fingerprint(&*structure)) {
                return None;
            }
            Some(Candidate { cost: (self.space.cost)(&*structure), structure, preset: None })
        };
        (0..tries).filter_map(|_| (0..ATTEMPTS).find_map(|_| attempt())).collect()
    }

    /// Takes note of the speed of a pipeline that it has proposed.
    pub fn record(&mut self, timed: Timed) {
        if timed.candidate.preset.is_some() {
            self.presets.push(timed.clone());
        }
        if timed.cost().is_within(self.bounds) {
            self.archive.add(timed);
        }
    }

    /// At most `most` pipelines that are worth timing exactly, the most important first: the fastest, the fastest
    /// preset, the rest of the front and of the presets, and then those nearest to the front.
    pub fn finalists(&self, most: usize) -> Vec<Candidate> {
        finalists::choose(&self.archive.all().collect::<Vec<_>>(), &self.presets, self.bounds, most)
    }

    /// There are no more finalists than this, so far.
    pub fn most_finalists(&self) -> usize {
        self.presets.len() + self.archive.all().count()
    }

    /// How many of the finalists it takes to have every preset, and as many others as the front has.
    pub fn essential_finalists(&self) -> usize {
        let front = front(self.archive.all(), self.bounds);
        self.presets.len() + front.iter().filter(|timed| timed.candidate.preset.is_none()).count()
    }
}

fn check_bounds(bounds: Cost, least: Cost, space: &Space) -> Result<(), Diagnostic> {
    if !(least.blocks..=space.most_blocks).contains(&bounds.blocks) {
        let message = format!("a pipeline has {} to {} blocks, not {}", least.blocks, space.most_blocks, bounds.blocks);
        return Err(Diagnostic::new(message));
    }
    if bounds.hardware < least.hardware {
        let error = Diagnostic::new(format!("no pipeline has hardware of {} or less", bounds.hardware));
        return Err(error.help(format!("the least is {}: one of each micro-operation", least.hardware)));
    }
    Ok(())
}

/// It stands for a pipeline in 8 bytes. Only whether two are equal matters, so the hash may differ between hosts.
fn fingerprint(structure: &dyn Structure) -> u64 {
    let mut hasher = DefaultHasher::new();
    structure.to_file().hash(&mut hasher);
    hasher.finish()
}

#[cfg(test)]
mod tests;
