//! `tandem merge`: the shards of a sweep as one.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;

use super::journal::{Reader, Runs};
use super::{Shard, ShowArguments};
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

pub(crate) fn merge(Arguments { journals, show }: &Arguments) -> Result {
    let first = Reader::open(&journals[0])?.identity;
    let (mut runs, mut shards): (Runs, BTreeMap<usize, &PathBuf>) = (vec![None; first.sweep.size()], BTreeMap::new());
    for path in journals {
        let reader = Reader::open(path)?;
        let Shard { number, of } = reader.identity.shard;
        if !reader.identity.is_of_same_sweep(&first) {
            let message = format!("{} and {} are shards of different sweeps", journals[0].display(), path.display());
            return Err(Failure::with_help(
                message,
                "every shard needs the same inputs, settings and number of shards",
            ));
        }
        if let Some(other) = shards.insert(number, path) {
            return Err(Failure::new(format!(
                "shard {number}/{of} is repeated: {} and {}",
                other.display(),
                path.display()
            )));
        }
        reader.read(&mut runs)?;
    }
    let of = first.shard.of;
    if let Some(missing) = (1..=of).find(|number| !shards.contains_key(number)) {
        return Err(Failure::new(format!(
            "shard {missing}/{of} is missing: only {} of the {of} are given",
            shards.len()
        )));
    }
    if let Some(run) = runs.iter().position(Option::is_none) {
        let message =
            format!("shard {}/{of} is not finished: {} lacks runs", run % of + 1, shards[&(run % of + 1)].display());
        return Err(Failure::with_help(message, "run its command again, and it resumes"));
    }
    let mut outputs = Outputs::default();
    outputs.protect(journals);
    let plot = show.open_plot(&first.sweep, &mut outputs)?;
    show.present(first.sweep, runs, plot, outputs)
}
