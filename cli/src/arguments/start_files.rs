//! The options that name start files. Each instruction set declares its own.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, Command, Error, FromArgMatches, value_parser};
use tandem_functional::{InstructionSet, StartFile};

/// Where one part of the start state is.
#[derive(Clone, Debug)]
pub(crate) struct StateSource {
    pub(crate) file: &'static StartFile,
    pub(crate) path: PathBuf,
}

/// The start files that options name.
#[derive(Clone, Debug, Default)]
pub(crate) struct StartFileArguments {
    pub(crate) named: Vec<StateSource>,
}

fn all_start_files() -> impl Iterator<Item = &'static StartFile> {
    InstructionSet::all().iter().flat_map(|set| set.start_files()).copied()
}

fn option(file: &'static StartFile) -> Arg {
    Arg::new(file.option())
        .long(file.option())
        .aliases(file.option_aliases())
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help(file.help())
}

impl Args for StartFileArguments {
    fn augment_args(command: Command) -> Command {
        command.args(all_start_files().map(option))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for StartFileArguments {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut named = Vec::new();
        for file in all_start_files() {
            if let Some(path) = matches.get_one::<PathBuf>(file.option()) {
                named.push(StateSource { file, path: path.clone() });
            }
        }
        Ok(Self { named })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
