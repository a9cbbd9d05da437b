//! Doing a sweep's runs, in one batch for each input.
//!
//! The runs of a batch share its trace, and go in parallel. Batches take turns, so only one trace is held at a time.

use std::collections::HashMap;

use indicatif::ProgressBar;
use rayon::ThreadPool;
use rayon::prelude::*;
use tandem_timing::{CommonGround, Summary};

use super::journal;
use super::plan::Plan;
use super::runs::{Figures, Runs};
use super::shard::Shard;
use crate::failure::Result;
use crate::inputs::{Input, Source, Store};
use crate::replay::Replay;

/// More would save little, and a journal would wait longer for them.
const MOST_IN_A_GROUP: usize = 32;

/// What all the batches of a sweep share.
pub(super) struct Batches<'a> {
    pub(super) plan: &'a Plan,
    pub(super) shard: Shard,
    pub(super) journal: Option<&'a journal::Writer>,
    pub(super) progress: &'a ProgressBar,
    pub(super) pool: &'a ThreadPool,
}

/// A run that is still to be done.
struct PendingRun<'a> {
    /// Its number in the whole sweep.
    number: usize,
    point: usize,
    /// Where its figures go.
    figures: &'a mut Option<Figures>,
}

/// The trace that the runs of a batch share.
struct Trace<'a> {
    name: &'a str,
    store: &'a Store,
}

impl Batches<'_> {
    /// Does those of the shard's `runs` that are not yet done. `open_sources` has an entry for each input.
    pub(super) fn run(&self, open_sources: Vec<Option<Source>>, runs: &mut Runs) -> Result {
        let batches = runs.chunks_mut(self.plan.results.grid.points());
        for (index, (open_source, batch)) in open_sources.into_iter().zip(batches).enumerate() {
            self.run_batch(index, open_source, batch)?;
        }
        Ok(())
    }

    /// Does the runs of input number `index`. `batch` has an entry for each point.
    fn run_batch(&self, index: usize, open_source: Option<Source>, batch: &mut [Option<Figures>]) -> Result {
        let first_run = index * batch.len();
        let mut pending = Vec::new();
        for (point, figures) in batch.iter_mut().enumerate() {
            let number = first_run + point;
            if figures.is_none() && self.shard.has(number) {
                pending.push(PendingRun { number, point, figures });
            }
        }
        if pending.is_empty() {
            return Ok(());
        }

        let input = &self.plan.inputs[index];
        let name = &self.plan.results.programs[index];
        let store = Store::fill(input, open_source, Store::MOST_BYTES)?;

        // Groups differ in length, so a thread takes only one at a time.
        let groups = self.groups(input, pending)?.into_par_iter().with_max_len(1);
        self.pool.install(|| groups.try_for_each(|group| self.time(input, &Trace { name, store: &store }, group)))
    }

    /// Sorts `runs` into groups that can share a pass through the trace, but leaves no thread without work for that.
    fn groups<'a>(&self, input: &Input, runs: Vec<PendingRun<'a>>) -> Result<Vec<Vec<PendingRun<'a>>>> {
        let most = runs.len().div_ceil(self.pool.current_num_threads()).min(MOST_IN_A_GROUP);
        let mut groups: Vec<Vec<PendingRun<'a>>> = Vec::new();
        // For each common ground, its latest group.
        let mut latest: HashMap<CommonGround, usize> = HashMap::new();
        for run in runs {
            let ground = CommonGround::of(&self.plan.settings(input, run.point)?);
            match ground.as_ref().and_then(|ground| latest.get(ground)) {
                Some(&group) if groups[group].len() < most => groups[group].push(run),
                _ => {
                    latest.extend(ground.map(|ground| (ground, groups.len())));
                    groups.push(vec![run]);
                }
            }
        }
        Ok(groups)
    }

    fn time(&self, input: &Input, trace: &Trace<'_>, mut group: Vec<PendingRun<'_>>) -> Result {
        while !group.is_empty() {
            let members = group.iter().map(|run| self.plan.settings(input, run.point)).collect::<Result<Vec<_>>>()?;
            let replay = Replay { header: &trace.store.header, settings: &members[0], name: trace.name, files: &[] };
            let figures_of = |summary: &Summary| self.plan.figures.of(summary);
            let done = replay.time_with(&members[1..], |consume| trace.store.stream(consume), figures_of)?;
            for (run, figures) in group.drain(..done.len()).zip(done) {
                self.progress.inc(1);
                if let Some(journal) = self.journal {
                    journal.add(run.number, &figures)?;
                }
                *run.figures = Some(figures);
            }
        }
        Ok(())
    }
}
