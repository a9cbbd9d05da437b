//! The options that say what a compiled program is started with, and which part of a run is traced.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{OsStringValueParser, TypedValueParser};
use tandem_functional::{Options, Region};

use super::parsers;
use crate::console::warn_of_no_effect;
use crate::failure::{Failure, Result};

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Compiled programs")]
pub(crate) struct LaunchArguments {
    /// Put this in the program's environment, which is otherwise empty
    #[arg(long, value_name = "NAME=VALUE", value_parser = OsStringValueParser::new().try_map(variable))]
    env: Vec<OsString>,
    /// Tell the program that it has a terminal, so that its prompts and lines appear at once
    #[arg(long)]
    pub(crate) tty: bool,
    /// Look for its source files here too, and not only in its own folder
    #[arg(long, value_name = "PATH")]
    source_dir: Vec<PathBuf>,
    /// Only interpret it, and translate nothing: slower, with the same results
    #[arg(long)]
    interpret: bool,
}

fn variable(text: OsString) -> Result<OsString, &'static str> {
    match text.as_encoded_bytes().iter().position(|&byte| byte == b'=') {
        Some(1..) => Ok(text),
        _ => Err("expected NAME=VALUE"),
    }
}

impl LaunchArguments {
    pub(crate) fn apply_to(&self, options: &mut Options) -> Result {
        if let Some(path) = self.source_dir.iter().find(|path| !path.is_dir()) {
            return Err(Failure::new(format!("`--source-dir` names {}, which is no folder", path.display())));
        }
        options.environment.clone_from(&self.env);
        options.has_terminal = self.tty;
        options.source_folders.clone_from(&self.source_dir);
        options.only_interprets = self.interpret;
        Ok(())
    }

    /// No compiled program is run, so every option that was given gets a warning.
    pub(crate) fn warn_of_all(&self, why: &str) {
        for (option, is_given) in [
            ("--env", !self.env.is_empty()),
            ("--tty", self.tty),
            ("--source-dir", !self.source_dir.is_empty()),
            ("--interpret", self.interpret),
        ] {
            if is_given {
                warn_of_no_effect(option, why);
            }
        }
    }
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Tracing a part of the run")]
pub(crate) struct RegionArguments {
    /// Trace only from the first call of this function of a compiled program to its return
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Leave the first N instructions out of the trace
    #[arg(long, value_name = "N", value_parser = parsers::large_number)]
    skip: Option<u64>,
    /// End the trace after N instructions; the program still runs to its end
    #[arg(long, value_name = "N", value_parser = length)]
    length: Option<u64>,
}

fn length(text: &str) -> Result<u64, &'static str> {
    match parsers::large_number(text)? {
        0 => Err("a trace has at least one instruction"),
        length => Ok(length),
    }
}

impl RegionArguments {
    pub(crate) fn region(&self) -> Region {
        let mut region = Region::default();
        region.function.clone_from(&self.function);
        region.skip = self.skip.unwrap_or(0);
        region.length = self.length;
        region
    }

    /// Refuses them, if there are any: the figures of a whole trace would be taken for those of a part.
    pub(crate) fn check_unused(&self, why: &str) -> Result {
        if self.region() == Region::default() {
            return Ok(());
        }
        let message = format!("`--function`, `--skip` and `--length` cannot choose a part: {why}");
        Err(Failure::with_help(message, "name the program in place of its trace"))
    }
}
