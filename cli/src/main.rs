//! The `tandem` command: arguments, files, threads and exit codes.
//!
//! The modules form layers, and each imports only from the rows below its own.
//!
//! | Modules | Job |
//! |---|---|
//! | `command_line` | Chooses the command |
//! | `commands` | One module for each command |
//! | `reporting`, `printing` | Show a replay in the views that were asked for, and the values at its end |
//! | `advising` | Replays a trace with changes to its machine |
//! | `inputs` | Programs and traces that are timed many times |
//! | `loading`, `configuring`, `executing`, `replay` | The steps from a program's files to its timing |
//! | `hosting`, `inspecting`, `registers`, `history`, `relay` | A program's input, output and folders; its values; what led to its fault; and its blocks between threads |
//! | `arguments`, `outputs`, `traces`, `lookalikes` | Shared options, files that are written, traces that are read, and misnamed files |
//! | `console`, `paths`, `threads` | The terminal, file names, and a thread for each core |
//! | `failure`, `interrupt`, `progress`, `writer` | Errors, signals, a long run's progress, and writers whose errors name them |

mod advising;
mod arguments;
mod command_line;
mod commands;
mod configuring;
mod console;
mod executing;
mod failure;
mod history;
mod hosting;
mod inputs;
mod inspecting;
mod interrupt;
mod loading;
mod lookalikes;
mod outputs;
mod paths;
mod printing;
mod progress;
mod registers;
mod relay;
mod replay;
mod reporting;
mod threads;
mod traces;
mod writer;

use std::process::ExitCode;

use crate::command_line::Cli;
use crate::console::Console;
use crate::failure::Failure;

fn main() -> ExitCode {
    let outcome = match Cli::read() {
        Ok(cli) => cli.run(),
        Err(usage) => {
            // The exit code is that of the arguments, even if nobody can be told.
            let _ = console::show_usage(&usage);
            Ok(ExitCode::from(usage.exit_code() as u8))
        }
    };
    progress::clear();
    match outcome {
        Ok(code) => code,
        Err(failure) => report(failure),
    }
}

/// Says why the command stopped, and gives the exit code for that.
fn report(failure: Failure) -> ExitCode {
    let code = failure.exit_code();
    match failure {
        Failure::Refused(errors) => console::complain(&errors),
        Failure::Fault(error) | Failure::StepLimit(error) => console::complain(&error.into()),
        Failure::WithHistory { failure, history } => {
            report(*failure);
            // If standard error cannot be written there is nobody left to tell.
            let _ = Console::Error.print(&history);
        }
        Failure::ClosedPipe => {}
    }
    code
}
