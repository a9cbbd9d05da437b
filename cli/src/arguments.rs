//! The command line, and the groups of options that several commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use tandem_functional::{BranchOffsets, Division, Options, Unaligned};
use tandem_shared::Isa;
use tandem_timing::Machine;
use tandem_views::Window;

use crate::commands::{course, diff, functional, new, run, settings, sweep, timing, trace};
use crate::console::Console;
use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  tandem new mips demo && tandem run demo
  tandem inst.txt data.txt reg.txt config.txt result.txt    (the MIPS course's form)
  tandem --iodir DIR                                        (the VMIPS course's form)

Exit codes: 0 done, 1 differences found, 2 bad usage or input, 3 the program faulted, 4 step limit reached";

/// A cycle-exact simulator of a MIPS pipeline, a vector processor and asynchronous pipelines
#[derive(Debug, Parser)]
#[command(name = "tandem", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    #[command(flatten)]
    pub(crate) course: course::Arguments,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Execute a program and time it
    #[command(after_help = "Example:\n  tandem run demo --set main-memory=20 --html demo.html")]
    Run(run::Arguments),
    /// Execute a program only, and save its trace or its final state
    #[command(after_help = "Example:\n  tandem functional demo --trace demo.trace --out dumps")]
    Functional(functional::Arguments),
    /// Replay a saved trace on a machine
    #[command(after_help = "Example:\n  tandem timing demo.trace --machine aras --set pipeline=6SP")]
    Timing(timing::Arguments),
    /// Time programs or traces under many settings
    #[command(
        after_help = "Example:\n  tandem sweep demo --vary main-memory=1..32x2 --vary forwarding=no,yes --plot demo.svg"
    )]
    Sweep(sweep::Arguments),
    /// Put the shards of a sweep together
    #[command(after_help = "Example:\n  tandem merge shard-1.journal shard-2.journal --csv")]
    Merge(sweep::MergeArguments),
    /// Cross-check two dumps, dump folders, traces or result tables
    #[command(after_help = "Example:\n  tandem diff demo.trace dumps")]
    Diff(diff::Arguments),
    /// Say what a trace holds
    #[command(after_help = "Example:\n  tandem trace demo.trace --show --window 1..20")]
    Trace(trace::Arguments),
    /// Print a commented settings file
    #[command(after_help = "Example:\n  tandem settings aras --set pipeline=4PF > mine.toml")]
    Settings(settings::Arguments),
    /// Write a starter folder for a machine
    #[command(after_help = "Example:\n  tandem new mips demo")]
    New(new::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  tandem completions bash > tandem.bash")]
    Completions { shell: Shell },
}

pub(crate) fn print_completions(shell: Shell) -> Result {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tandem", &mut script);
    Console::Out.print(&String::from_utf8_lossy(&script))
}

/// Parses one of `words`, in any letter case, to its value.
fn choice<T: Copy + Send + Sync + 'static>(words: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words.iter().map(|&(word, _)| word)).try_map(|typed| {
        words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&typed)).map(|&(_, value)| value).ok_or(typed)
    })
}

pub(crate) fn machine() -> impl TypedValueParser<Value = Machine> {
    choice(&[("mips", Machine::Mips), ("vmips", Machine::Vmips), ("aras", Machine::Aras)])
}

/// Parses `KEY=VALUE`.
pub(crate) fn assignment(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}

/// Parses `FROM..TO`, where either end may be left out.
pub(crate) fn window(text: &str) -> Result<Window, String> {
    let expected = "expected FROM..TO, the numbers of the first and last instructions, such as 1..50";
    let number = |text: &str, usual: u64| if text.is_empty() { Ok(usual) } else { text.parse().map_err(|_| expected) };
    let (from, to) = text.split_once("..").ok_or(expected)?;
    let window = number(from.trim(), 1)?.max(1)..=number(to.trim(), u64::MAX)?;
    if window.is_empty() {
        Err("the window ends before it begins; instructions count from 1".to_owned())
    } else {
        Ok(window)
    }
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Execution")]
pub(crate) struct ExecutionArguments {
    /// Stop with exit code 4 after N instructions; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_STEPS)]
    max_steps: u64,
    /// Leave register results out of the trace
    #[arg(long)]
    lean: bool,
    /// What the offset of a VMIPS branch counts
    #[arg(long, value_name = "WHAT", default_value = "instructions", ignore_case = true)]
    #[arg(value_parser = choice(&[("instructions", BranchOffsets::Instructions), ("lines", BranchOffsets::Lines)]))]
    branch_offsets: BranchOffsets,
    /// How VMIPS division rounds
    #[arg(long, value_name = "HOW", default_value = "truncate", ignore_case = true)]
    #[arg(value_parser = choice(&[("truncate", Division::Truncate), ("floor", Division::Floor)]))]
    division: Division,
    /// What a MIPS address that is no multiple of 4 does
    #[arg(long, value_name = "WHAT", default_value = "error", ignore_case = true)]
    #[arg(value_parser = choice(&[("error", Unaligned::Error), ("round-down", Unaligned::RoundDown)]))]
    unaligned: Unaligned,
}

impl ExecutionArguments {
    /// The options that change what a program computes.
    pub(crate) fn choices(&self) -> String {
        format!("{:?} {:?} {:?}", self.branch_offsets, self.division, self.unaligned)
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.max_steps = Some(self.max_steps).filter(|&steps| steps > 0);
        options.lean = self.lean;
        options.branch_offsets = self.branch_offsets;
        options.division = self.division;
        options.unaligned = self.unaligned;
        options
    }
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Program")]
pub(crate) struct ProgramArguments {
    /// The instruction set, if the mnemonics should not decide
    #[arg(long, ignore_case = true, value_parser = choice(&[("mips", Isa::Mips), ("vmips", Isa::Vmips)]))]
    pub(crate) isa: Option<Isa>,
    /// MIPS data memory, in place of the folder's data.txt
    #[arg(long, value_name = "FILE")]
    pub(crate) data: Option<PathBuf>,
    /// MIPS registers, in place of the folder's reg.txt
    #[arg(long, value_name = "FILE", alias = "registers")]
    pub(crate) reg: Option<PathBuf>,
    /// VMIPS scalar memory, in place of the folder's SDMEM.txt
    #[arg(long, value_name = "FILE")]
    pub(crate) sdmem: Option<PathBuf>,
    /// VMIPS vector memory, in place of the folder's VDMEM.txt
    #[arg(long, value_name = "FILE")]
    pub(crate) vdmem: Option<PathBuf>,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Machine")]
pub(crate) struct MachineArguments {
    /// The machine to time on [default: the instruction set's own]
    #[arg(long, ignore_case = true, value_parser = machine())]
    pub(crate) machine: Option<Machine>,
    /// A settings file, in place of the folder's
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// Set one key, over any file; `tandem settings MACHINE` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub(crate) set: Vec<(String, String)>,
}
