//! The options of `tandem search`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use tandem_shared::Architecture;
use tandem_timing::search::{self, Cost};

use crate::arguments::{Assignment, ExecutionArguments, HostArguments, MachineArguments, ProgramArguments, parsers};
use crate::failure::{Failure, Result};
use crate::inputs::{InputArguments, Reading};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(super) inputs: InputArguments,
    /// The most blocks that a pipeline may have
    #[arg(long, value_name = "N")]
    blocks: usize,
    /// The most micro-operations and buffer slots that it may have in all its blocks [default: any number]
    #[arg(long, value_name = "M")]
    hardware: Option<usize>,
    /// Write the pipelines and their plot into this folder, in place of an earlier search's
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// Print JSON instead of the table
    #[arg(long)]
    pub(super) json: bool,
    /// A settings file with the delays and caches, in place of each folder's
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Set one key, over any file; `tandem settings aras` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = parsers::assignment)]
    set: Vec<Assignment>,
    /// Time each trace's first N instructions, to fill the caches, but count nothing of them
    #[arg(long, value_name = "N", value_parser = parsers::large_number)]
    warm_up: Option<u64>,
    #[command(flatten)]
    pub(super) effort: EffortArguments,
    #[command(flatten)]
    files: ProgramArguments,
    #[command(flatten)]
    execution: ExecutionArguments,
    #[command(flatten)]
    host: HostArguments,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Effort")]
pub(super) struct EffortArguments {
    /// Where the random numbers start
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    /// How often to try a new pipeline on a sample of the programs [default: up to 20,000]
    #[arg(long, value_name = "N", value_parser = parsers::large_number)]
    pub(super) tries: Option<u64>,
    /// How many of the best to time on the whole programs [default: 300, or fewer if they are long]
    #[arg(long, value_name = "N")]
    pub(super) finalists: Option<NonZeroUsize>,
    /// Cut the search short at this time, once one pipeline is timed in full; 0 for no limit
    #[arg(long, value_name = "SECONDS", default_value = "90", value_parser = seconds)]
    pub(super) time: Duration,
    /// How many pipelines to time at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub(super) jobs: Option<NonZeroUsize>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 30 or 0.5")
}

impl Arguments {
    pub(super) fn bounds(&self) -> Cost {
        Cost { blocks: self.blocks, hardware: self.hardware.unwrap_or(usize::MAX) }
    }

    pub(super) fn machine(&self) -> MachineArguments {
        let Self { config, set, warm_up, .. } = self;
        MachineArguments {
            machine: search::machine(),
            preset: None,
            config: config.clone(),
            set: set.clone(),
            warm_up: *warm_up,
        }
    }

    pub(super) fn reading(&self) -> Reading<'_> {
        let Self { inputs, files, execution, host, .. } = self;
        Reading { inputs, files, execution, host, check: check_instruction_set }
    }
}

/// The machine's own refusal would advise `--machine`, which a search does not have.
fn check_instruction_set(path: &Path, architecture: &Architecture) -> Result {
    let Some(machine) = search::machine().filter(|machine| machine.check(architecture).is_err()) else { return Ok(()) };
    let message = format!("{} is a {architecture} program, which the `{machine}` machine does not run", path.display());
    Err(Failure::with_help(message, "only that machine has pipelines to search; `tandem sweep` varies any machine"))
}
