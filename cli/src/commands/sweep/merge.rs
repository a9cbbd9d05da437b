//! `tandem merge`: the shards of a sweep as one.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;

use super::journal::Reader;
use super::runs::Runs;
use super::shard::Shard;
use super::show::ShowArguments;
use super::upgrade::warn_of_earlier_runs;
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;

#[derive(Debug, Args)]
#[group(id = "merge")]
pub(crate) struct Arguments {
    /// The journal of every shard, in any order
    #[arg(value_name = "JOURNAL", required = true)]
    journals: Vec<PathBuf>,
    #[command(flatten)]
    show: ShowArguments,
}

/// The journal of each shard, by the shard's number.
type Shards<'a> = BTreeMap<usize, &'a PathBuf>;

pub(crate) fn run(Arguments { journals, show }: &Arguments) -> Result {
    let mut first = Reader::open(&journals[0])?.identity;
    let mut runs: Runs = vec![None; first.sweep.size()];
    let mut shards = Shards::new();
    let mut earlier_runs = 0;
    let mut earlier_journals = Vec::new();
    for path in journals {
        let reader = Reader::open(path)?;
        if !reader.identity.is_of_same_sweep(&first) {
            let message = format!("{} and {} are shards of different sweeps", journals[0].display(), path.display());
            let help = "every shard needs the same inputs, settings and number of shards";
            return Err(Failure::with_help(message, help));
        }
        first.complete_from(&reader.identity);
        let shard = reader.identity.shard;
        if let Some(other) = shards.insert(shard.number, path) {
            return Err(Failure::new(format!("shard {shard} is repeated: {} and {}", other.display(), path.display())));
        }
        let contents = reader.read(&mut runs)?;
        if contents.earlier_runs > 0 {
            earlier_runs += contents.earlier_runs;
            earlier_journals.push(path.as_path());
        }
    }
    check_complete(&shards, first.shard.of, &runs)?;
    warn_of_earlier_runs(earlier_runs, &earlier_journals);

    let mut outputs = Outputs::default();
    outputs.protect(journals);
    let plot = show.open_plot(&first.sweep, &mut outputs)?;
    show.present(first.sweep, runs, plot, outputs)
}

/// Checks that all the shards are given, and that each has done all its runs.
fn check_complete(shards: &Shards<'_>, of: usize, runs: &Runs) -> Result {
    if let Some(number) = (1..=of).find(|number| !shards.contains_key(number)) {
        let shard = Shard { number, of };
        return Err(Failure::new(format!("shard {shard} is missing: only {} of the {of} are given", shards.len())));
    }
    if let Some(run) = runs.iter().position(Option::is_none) {
        let shard = Shard::for_run(run, of);
        let message = format!("shard {shard} is not finished: {} lacks runs", shards[&shard.number].display());
        return Err(Failure::with_help(message, "run its command again, and it resumes"));
    }
    Ok(())
}
