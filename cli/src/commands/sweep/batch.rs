//! Doing a sweep's runs, in one batch for each input.
//!
//! The runs of a batch share its trace, and go in parallel. Batches take turns, so only one trace is held at a time.

use indicatif::ProgressBar;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::journal;
use super::plan::Plan;
use super::runs::{Figures, Runs};
use super::shard::Shard;
use crate::failure::Result;
use crate::inputs::{Input, Source, Store};
use crate::replay::Replay;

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

        // Runs differ in length, so a thread takes only one at a time.
        let pending = pending.into_par_iter().with_max_len(1);
        self.pool.install(|| pending.try_for_each(|run| self.time(input, &Trace { name, store: &store }, run)))
    }

    fn time(&self, input: &Input, trace: &Trace<'_>, run: PendingRun<'_>) -> Result {
        let settings = self.plan.settings(input, run.point)?;
        let replay = Replay { header: &trace.store.header, settings: &settings, name: trace.name, files: &[] };
        let summary = replay.time(|consume| trace.store.stream(consume))?;
        let figures = self.plan.figures.of(&summary);

        self.progress.inc(1);
        if let Some(journal) = self.journal {
            journal.add(run.number, &figures)?;
        }
        *run.figures = Some(figures);
        Ok(())
    }
}
