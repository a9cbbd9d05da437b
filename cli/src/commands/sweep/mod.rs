//! `tandem sweep`: programs or traces under many settings.

mod input;
mod journal;
mod merge;
mod plan;
mod store;
mod values;

use std::ffi::OsStr;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
pub(crate) use merge::{Arguments as MergeArguments, merge};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use tandem_timing::Machine;
use tandem_views::layout::count;
use tandem_views::sweep::{Results, figures};

use self::input::Source;
use self::journal::{Identity, Runs};
use self::plan::Plan;
use self::store::Store;
use crate::arguments::{ExecutionArguments, ProgramArguments, assignment, machine};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::outputs::{Output, Outputs};
use crate::replay::Replay;

const MOST_RUNS: usize = 1_000_000;
const MOST_JOBS: usize = 1024;

fn too_many_runs() -> String {
    "the sweep is over the limit of 10^6 runs".to_owned()
}

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Program folders, assembly files or traces
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// A key and its values: a list (2,4,17), a range (1..32), with a step (0..32:4) or a factor (1..32x2).
    /// Keys joined by `+` are varied together
    #[arg(long, value_name = "KEY=VALUES", value_parser = assignment, required_unless_present = "config")]
    vary: Vec<(String, String)>,
    /// Vary each key alone about the base settings, instead of the full grid
    #[arg(long)]
    one_at_a_time: bool,
    /// The machine to time on [default: the instruction set's own]
    #[arg(long, ignore_case = true, value_parser = machine())]
    machine: Option<Machine>,
    /// The base settings, in place of each folder's; give it several times to compare files
    #[arg(long, value_name = "FILE")]
    config: Vec<PathBuf>,
    /// Set one key of the base settings
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// How many runs at a time [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Keep finished runs in this file; the same command then resumes
    #[arg(long, value_name = "FILE", alias = "resume")]
    journal: Option<PathBuf>,
    /// Do only share K of N, into the journal, for `tandem merge`
    #[arg(long, value_name = "K/N", value_parser = Shard::parse, requires = "journal")]
    #[arg(conflicts_with_all = ["csv", "json", "plot"])]
    shard: Option<Shard>,
    #[command(flatten)]
    show: ShowArguments,
    #[command(flatten)]
    files: ProgramArguments,
    #[command(flatten)]
    execution: ExecutionArguments,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
struct ShowArguments {
    /// Print CSV instead of the table
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON instead of the table
    #[arg(long)]
    json: bool,
    /// Draw an SVG figure with a panel for each key
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl ShowArguments {
    fn open_plot(&self, results: &Results, outputs: &mut Outputs) -> Result<Option<Output>> {
        if self.plot.is_some() && results.grid.axes.is_empty() {
            return Err(Failure::with_help(
                "nothing is varied, so there is nothing to plot",
                "add `--vary`, or a second `--config`",
            ));
        }
        let is_other_picture =
            |kind: &OsStr| ["png", "pdf", "jpg", "jpeg", "eps"].iter().any(|other| kind.eq_ignore_ascii_case(other));
        if self.plot.as_deref().and_then(Path::extension).is_some_and(is_other_picture) {
            return Err(Failure::with_help("`--plot` draws only SVG", "end the name in `.svg`"));
        }
        self.plot.as_deref().map(|path| outputs.create(path)).transpose()
    }

    fn present(&self, mut results: Results, runs: Runs, plot: Option<Output>, outputs: Outputs) -> Result {
        results.runs = runs.into_iter().flatten().collect();
        if let Some(mut plot) = plot {
            plot.write_all(results.plot()?.as_bytes())?;
            plot.flush()?;
        }
        outputs.commit()?;
        let mut out = Console::Out.writer();
        match (self.csv, self.json) {
            (true, _) => results.write_csv(&mut out)?,
            (_, true) => results.write_json(&mut out)?,
            _ => out.write_all(results.table().as_bytes())?,
        }
        Ok(out.flush()?)
    }
}

/// Runs are dealt out in turn, so that shards take about as long as each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Shard {
    number: usize,
    of: usize,
}

impl Shard {
    const WHOLE: Self = Self { number: 1, of: 1 };

    fn parse(text: &str) -> Result<Self, &'static str> {
        let shard = text
            .split_once('/')
            .and_then(|(number, of)| Some(Self { number: number.parse().ok()?, of: of.parse().ok()? }));
        shard.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or("expected K/N, with K from 1 to N")
    }

    fn has(self, run: usize) -> bool {
        run % self.of == self.number - 1
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let (mut outputs, shard) = (Outputs::default(), arguments.shard.unwrap_or(Shard::WHOLE));
    let (plan, sources) = Plan::new(arguments, &mut outputs)?;
    let mut runs: Runs = vec![None; plan.results.size()];
    let mut journal = None;
    arguments.journal.iter().try_for_each(|path| outputs.reserve(path))?;
    let plot = arguments.show.open_plot(&plan.results, &mut outputs)?;
    if let Some(path) = &arguments.journal {
        let identity = Identity::new(plan.results.clone(), plan.fingerprint(arguments)?, shard);
        journal = Some(journal::Writer::open(path, &identity, &mut runs)?);
    }

    let share = (0..runs.len()).filter(|&run| shard.has(run)).count() as u64;
    let progress = if Console::Error.is_terminal() { ProgressBar::new(share) } else { ProgressBar::hidden() };
    progress.set_style(
        ProgressStyle::with_template("{bar:40} {pos}/{len} runs, {eta} left").unwrap_or(ProgressStyle::default_bar()),
    );
    progress.set_position(runs.iter().flatten().count() as u64);
    let jobs = arguments.jobs.map_or(0, |jobs| jobs.get().min(MOST_JOBS));
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs)
        .build()
        .map_err(|error| Failure::new(format!("cannot start a thread: {error}")))?;
    let done = sources.into_iter().zip(runs.chunks_mut(plan.results.grid.points())).enumerate().try_for_each(
        |(input, (source, runs))| {
            Batch { arguments, plan: &plan, input, shard, journal: journal.as_ref(), progress: &progress }
                .run(source, runs, &pool)
        },
    );
    progress.finish_and_clear();
    done?;
    match arguments.shard {
        Some(Shard { number, of }) => {
            Console::Out.print(&format!("Shard {number}/{of} is done: {}\n", count(share, "run")))
        }
        None => arguments.show.present(plan.results, runs, plot, outputs),
    }
}

/// The runs of one input. Inputs take turns, so that only one trace is held at a time.
struct Batch<'a> {
    arguments: &'a Arguments,
    plan: &'a Plan,
    input: usize,
    shard: Shard,
    journal: Option<&'a journal::Writer>,
    progress: &'a ProgressBar,
}

impl Batch<'_> {
    fn run(&self, source: Option<Source>, runs: &mut [Option<Box<[u64]>>], pool: &rayon::ThreadPool) -> Result {
        let (input, first) = (&self.plan.inputs[self.input], self.input * runs.len());
        let due = runs.iter_mut().enumerate().filter(|(point, run)| run.is_none() && self.shard.has(first + point));
        let due: Vec<(usize, &mut Option<Box<[u64]>>)> = due.collect();
        if due.is_empty() {
            return Ok(());
        }
        let store = Store::fill(source.map_or_else(|| input.reopen(self.arguments), Ok)?, &input.header)?;
        let time = |(point, run): (usize, &mut Option<Box<[u64]>>)| {
            let (settings, name) = (&self.plan.settings(input, point)?, &self.plan.results.programs[self.input]);
            let summary = Replay { header: &input.header, settings, name, files: &[] }
                .quietly(|consume| store.stream(consume))?;
            let figures = run.insert(figures(&summary));
            self.progress.inc(1);
            self.journal.map_or(Ok(()), |journal| journal.add(first + point, figures))
        };
        pool.install(|| due.into_par_iter().with_max_len(1).try_for_each(time))
    }
}
