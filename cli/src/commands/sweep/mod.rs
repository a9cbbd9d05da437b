//! `tandem sweep`: programs or traces under many settings.
//!
//! Each key that is varied is an *axis*, and a *point* is one choice of settings. A *run* times one input at one point.

mod arguments;
mod axis;
mod bases;
mod batch;
mod journal;
pub(crate) mod merge;
mod plan;
mod runs;
mod shard;
mod show;
mod upgrade;
mod values;

use tandem_views::layout::count;

pub(crate) use self::arguments::Arguments;
use self::batch::Batches;
use self::journal::Identity;
use self::plan::{Plan, Planned};
use self::runs::Runs;
use self::shard::Shard;
use crate::console::Console;
use crate::failure::Result;
use crate::outputs::Outputs;
use crate::progress;
use crate::threads;

pub(crate) fn run(mut arguments: Arguments) -> Result {
    arguments.inputs.settle();
    let mut outputs = Outputs::default();
    let Planned { mut plan, mut open_sources } = Plan::make(&arguments, &mut outputs)?;
    if let Some(path) = &arguments.journal {
        outputs.reserve(path)?;
    }
    let plot = arguments.show.open_plot(&plan.results, &mut outputs)?;
    arguments.reading().run_once(&mut plan.inputs, &mut open_sources, &mut outputs)?;

    let shard = arguments.shard.unwrap_or(Shard::WHOLE);
    let mut runs: Runs = vec![None; plan.results.size()];
    let mut journal = None;
    if let Some(path) = &arguments.journal {
        let identity = Identity::new(plan.results.clone(), plan.checksums(&arguments)?, shard);
        journal = Some(journal::Writer::open(path, &identity, &mut runs, |run| plan.needs_later_bases(run))?);
    }

    let share = (0..runs.len()).filter(|&run| shard.has(run)).count() as u64;
    let resumed = runs.iter().flatten().count() as u64;
    let progress = progress::of_runs(resumed, share);
    let pool = threads::pool(arguments.jobs)?;
    let batches = Batches { plan: &plan, shard, journal: journal.as_ref(), progress: &progress, pool: &pool };
    let outcome = batches.run(open_sources, &mut runs);
    progress.finish_and_clear();
    outcome?;

    if arguments.shard.is_some() {
        return Console::Out.print_wrapped(&format!("Shard {shard} is done: {}\n", count(share, "run")));
    }
    arguments.show.present(plan.results, runs, plot, outputs)
}
