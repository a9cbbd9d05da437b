//! `tandem debug`: stepping through a program, forwards and backwards.
//!
//! `input` reads the user's lines, and `vocabulary` has the commands. Each acts on the `session`: those in `running` and
//! `reversing` move it, as far as its `stops` or a `goal`, and those in `looking`, `source` and `pipeline` show it.

mod goal;
mod input;
mod looking;
mod pipeline;
mod reversing;
mod running;
mod session;
mod source;
mod stops;
mod vocabulary;

use std::process::ExitCode;

use clap::Args;
use tandem_functional::Region;
use tandem_shared::trace::Detail;

use self::input::Input;
use self::session::Session;
use crate::arguments::{ExecutionArguments, HostArguments, Invocation, MachineArguments, ProgramArguments};
use crate::configuring::{Configuration, Configured, files_in_folder};
use crate::failure::{Failure, Result};
use crate::hosting::{Hosting, StandardOutput};
use crate::interrupt::Diversion;
use crate::loading::{Loaded, Sources, may_be_compiled};
use crate::outputs::Outputs;
use crate::{console, hosting};

#[derive(Debug, Args)]
#[command(mut_args(hide_if_about_traces))]
pub(crate) struct Arguments {
    #[command(flatten)]
    invocation: Invocation,
    #[command(flatten)]
    machine: MachineArguments,
    #[command(flatten)]
    files: ProgramArguments,
    #[command(flatten)]
    execution: ExecutionArguments,
    #[command(flatten)]
    host: HostArguments,
}

fn hide_if_about_traces(argument: clap::Arg) -> clap::Arg {
    let is_about_traces = matches!(argument.get_long(), Some("function" | "skip" | "length" | "lean" | "warm-up"));
    argument.hide(is_about_traces)
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let mut input = Input::open()?;
    let mut session = start(arguments, &input)?;
    session.greet()?;

    let mut code = ExitCode::SUCCESS;
    while !session.has_quit
        && let Some(line) = input.next_command()?
    {
        let diversion = Diversion::begin();
        let done = vocabulary::obey(&line, &mut session);
        drop(diversion);
        match done {
            Ok(()) => {}
            Err(Failure::Refused(errors)) if !session.has_lost_its_host() => {
                hosting::end_line_of_output();
                errors.iter().for_each(|error| console::complain(&input.placed(error.clone(), &line).into()));
                if input.is_script() {
                    code = Failure::Refused(errors).exit_code();
                }
            }
            Err(failure) => return Err(failure),
        }
    }
    Ok(code)
}

fn start(arguments: &Arguments, input: &Input) -> Result<Session> {
    if arguments.files.region.region() != Region::default() {
        let message = "`--function`, `--skip` and `--length` choose a part of a trace, and the debugger makes none";
        return Err(Failure::with_help(message, "in the debugger, `break NAME` and `goto N` go to a part of the run"));
    }
    let Invocation { program: path, words } = &arguments.invocation;
    let mut sources = Sources::locate(path, &arguments.files)?.with_words(words);
    // Someone who steps over a `printf` expects to see its line.
    if !input.is_script() && arguments.host.stdout.is_none() && may_be_compiled(path) {
        sources.launch.tty = true;
    }
    let configuration = Configuration::for_program(&arguments.machine, path)?;
    let Loaded { execution, files } = sources.load(&arguments.execution, Detail::Full)?;
    let program = execution.header().program();
    sources.warn_unless_compiled(program);
    arguments.execution.warn_of_other_sets(&[program.architecture()]);
    let Configured { settings, files: settings_files } = configuration.settle(program)?;

    let mut inputs = [files, settings_files, execution.source_files()].concat();
    inputs.extend(files_in_folder(path).into_iter().chain(arguments.host.stdin.clone()));
    let (host, typed) = (arguments.host.clone(), input.for_the_program());
    let launch = move || {
        let mut outputs = Outputs::default();
        outputs.protect(&inputs);
        let host = Hosting::new(&host, StandardOutput::Free).debugged_host(&execution, typed.clone(), &mut outputs)?;
        outputs.commit()?;
        Ok(execution.clone().with_host(host))
    };
    Session::new(Box::new(launch), settings)
}
