//! The options of `tandem sweep`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use tandem_timing::Machine;

use super::shard::Shard;
use super::show::ShowArguments;
use crate::arguments::{Assignment, ExecutionArguments, HostArguments, ProgramArguments, parsers};
use crate::inputs::{InputArguments, Reading};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(super) inputs: InputArguments,
    /// A key and its values: a list (2,4,17), a range (1..32), with a step (0..32:4) or a factor (1..32x2).
    /// Keys joined by `+` are varied together. `machine=mips,tomasulo:modern` compares machines
    #[arg(long, value_name = "KEY=VALUES", value_parser = parsers::assignment, required_unless_present = "config")]
    pub(super) vary: Vec<Assignment>,
    /// Vary each key alone about the base settings, instead of the full grid
    #[arg(long)]
    pub(super) one_at_a_time: bool,
    /// The machine to time on [default: the one that the settings file names, or the instruction set's own]
    #[arg(long, ignore_case = true, value_parser = parsers::machine())]
    pub(super) machine: Option<Machine>,
    /// Built-in settings to start from [default: those for each program's dialect]
    #[arg(long, value_name = "NAME")]
    pub(super) preset: Option<String>,
    /// The base settings, in place of each folder's; give it several times to compare files
    #[arg(long, value_name = "FILE")]
    pub(super) config: Vec<PathBuf>,
    /// Set one key of the base settings
    #[arg(long, value_name = "KEY=VALUE", value_parser = parsers::assignment)]
    pub(super) set: Vec<Assignment>,
    /// Time each trace's first N instructions, to fill the caches and train the predictor, but count nothing of them
    #[arg(long, value_name = "N", value_parser = parsers::large_number)]
    pub(super) warm_up: Option<u64>,
    /// How many runs at a time [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub(super) jobs: Option<NonZeroUsize>,
    /// Keep finished runs in this file; the same command then resumes
    #[arg(long, value_name = "FILE", alias = "resume")]
    pub(super) journal: Option<PathBuf>,
    /// Do only share K of N, into the journal, for `tandem merge`
    #[arg(long, value_name = "K/N", value_parser = Shard::parse, requires = "journal")]
    #[arg(conflicts_with_all = ["csv", "json", "plot"])]
    pub(super) shard: Option<Shard>,
    #[command(flatten)]
    pub(super) show: ShowArguments,
    #[command(flatten)]
    pub(super) files: ProgramArguments,
    #[command(flatten)]
    pub(super) execution: ExecutionArguments,
    #[command(flatten)]
    pub(super) host: HostArguments,
}

impl Arguments {
    pub(super) fn reading(&self) -> Reading<'_> {
        let Self { inputs, files, execution, host, .. } = self;
        Reading { inputs, files, execution, host, check: |_, _| Ok(()) }
    }
}
