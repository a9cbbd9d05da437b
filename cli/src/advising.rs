//! `--advise`: replaying a run's trace with each plausible change to its machine.

use rayon::prelude::*;
use tandem_timing::advice::{self, Change, Evidence, Hint};
use tandem_timing::{Summary, Time};
use tandem_views::{Advice, DataLabel};

use crate::failure::Result;
use crate::inputs::Store;
use crate::replay::Replay;
use crate::{progress, threads, traces};

/// The advice for a run that gave `summary`, and whose trace is in `store`. `labels` name the program's data.
pub(crate) fn advise(replay: &Replay<'_>, store: &Store, summary: &Summary, labels: Vec<DataLabel>) -> Result<Advice> {
    let changes = advice::changes(replay.header, replay.settings);
    progress::clear();
    let progress = progress::of_runs(0, changes.len() as u64);
    let time = |change: &Change| {
        let changed = Replay { settings: &change.settings, ..*replay }.time(|consume| store.stream(consume));
        progress.inc(1);
        changed.map(|summary| summary.time)
    };
    let times = || changes.par_iter().with_max_len(1).map(time).collect::<Result<Vec<Time>>>();
    let (hints, times) = threads::pool(None)?.join(|| hints(replay, store, summary), times);
    progress.finish_and_clear();

    let mut advice = Advice::new(hints?, labels);
    for (change, time) in changes.into_iter().zip(times?) {
        advice.add_trial(change, time);
    }
    Ok(advice)
}

fn hints(replay: &Replay<'_>, store: &Store, summary: &Summary) -> Result<Vec<Hint>> {
    let mut evidence = Evidence::new(replay.header, replay.settings, summary);
    store.stream(&mut |block| evidence.feed(block).map_err(|error| traces::unreadable(replay.name, error)))?;
    Ok(evidence.hints())
}
