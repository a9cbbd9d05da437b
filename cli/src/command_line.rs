//! The command line as a whole: the list of commands, and which module runs each.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use tandem_shared::text::printable;

use crate::commands::{course, debug, diff, functional, new, run, search, settings, sweep, timing, trace};
use crate::console::Console;
use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  tandem run program.s              (for MARS, SPIM, EduMIPS64 or WinMIPS64)
  tandem run a.out -- ARGUMENT...   (from mipsel-linux-gnu-gcc -O2 -g -static)
  tandem new mips demo && tandem run demo

The courses' forms:
  tandem inst.txt data.txt reg.txt config.txt result.txt   (MIPS)
  tandem inst.txt data.txt config.txt result.txt           (its scoreboard)
  tandem --iodir DIR                                       (VMIPS)

Exit codes: 0 done, 1 differences found, 2 bad usage or input, 3 the program faulted, 4 step limit reached";

/// A cycle-exact simulator of in-order, out-of-order, vector and asynchronous processors
#[derive(Debug, Parser)]
#[command(name = "tandem", version, after_help = EXAMPLES, term_width = Console::Out.width())]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    course: course::Arguments,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Execute a program and time it
    #[command(after_help = "Example:\n  tandem run demo --set main-memory=20 --html demo.html")]
    Run(run::Arguments),
    /// Execute a program only, and save its trace or its final state
    #[command(after_help = "Example:\n  tandem functional demo --trace demo.trace --out dumps")]
    Functional(functional::Arguments),
    /// Step through a program, forwards and backwards, with gdb's commands
    #[command(after_help = "Example:\n  tandem debug demo        (and then type `help`)")]
    Debug(debug::Arguments),
    /// Replay a saved trace on a machine
    #[command(after_help = "Example:\n  tandem timing demo.trace --machine aras --set pipeline=6SP")]
    Timing(timing::Arguments),
    /// Time programs or traces under many settings
    #[command(after_help = "Example:\n  tandem sweep demo --vary main-memory=1..32x2 --vary forwarding=no,yes")]
    Sweep(sweep::Arguments),
    /// Put the shards of a sweep together
    #[command(after_help = "Example:\n  tandem merge shard-1.journal shard-2.journal --csv")]
    Merge(sweep::merge::Arguments),
    /// Find the fastest asynchronous pipelines for some programs
    #[command(after_help = "Example:\n  tandem search demo --blocks 2 --out found")]
    Search(search::Arguments),
    /// Cross-check two dumps, dump folders, traces or result tables
    #[command(after_help = "Example:\n  tandem diff demo.trace dumps")]
    Diff(diff::Arguments),
    /// Say what a trace holds
    #[command(after_help = "Example:\n  tandem trace demo.trace --show --window 1..20")]
    Trace(trace::Arguments),
    /// Print a commented settings file
    #[command(after_help = "Example:\n  tandem settings aras --set pipeline=4PF > mine.toml")]
    Settings(settings::Arguments),
    /// Write a starter folder for a dialect or a machine
    #[command(after_help = "Example:\n  tandem new mars demo")]
    New(new::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  tandem completions bash > tandem.bash")]
    Completions { shell: Shell },
}

impl Cli {
    /// Parses the process's arguments, or gives the help or the error to show instead.
    pub(crate) fn read() -> Result<Self, clap::Error> {
        Self::try_parse().map_err(|error| {
            // The error quotes an argument as it is, so the one to show comes from a copy that is safe on a terminal.
            let safe = std::env::args_os().map(|argument| printable(&argument.to_string_lossy()));
            Self::try_parse_from(safe).err().unwrap_or(error)
        })
    }

    pub(crate) fn run(self) -> Result<ExitCode> {
        match self.command {
            Some(Command::Run(arguments)) => return run::run(&arguments),
            Some(Command::Functional(arguments)) => return functional::run(&arguments),
            Some(Command::Debug(arguments)) => return debug::run(&arguments),
            Some(Command::Timing(arguments)) => timing::run(&arguments)?,
            Some(Command::Sweep(arguments)) => sweep::run(arguments)?,
            Some(Command::Merge(arguments)) => sweep::merge::run(&arguments)?,
            Some(Command::Search(arguments)) => search::run(arguments)?,
            Some(Command::Diff(arguments)) => return diff::run(&arguments),
            Some(Command::Trace(arguments)) => trace::run(&arguments)?,
            Some(Command::Settings(arguments)) => settings::run(&arguments)?,
            Some(Command::New(arguments)) => new::run(&arguments)?,
            Some(Command::Completions { shell }) => print_completions(shell)?,
            None => course::run(&self.course, &command_names())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn command_names() -> Vec<String> {
    Cli::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}

fn print_completions(shell: Shell) -> Result {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tandem", &mut script);
    Console::Out.print(&String::from_utf8_lossy(&script))
}
