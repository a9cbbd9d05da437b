//! `tandem diff`: whether two things agree, and where they first do not.
//!
//! The first argument is called ours here, and the second theirs.

mod dumps;
mod findings;
mod input;
mod states;
mod table;
mod traces;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use tandem_functional::DumpFile;
use tandem_shared::Text;

use self::findings::{Findings, Missing};
use self::input::Input;
pub(super) use self::table::is_table;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::paths::is_standard_stream;

/// The exit code that says that differences were found.
const THEY_DIFFER: u8 = 1;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A dump, a folder of dumps, a trace or a result.txt
    a: PathBuf,
    /// What to compare it with
    b: PathBuf,
}

pub(crate) fn run(Arguments { a: our_path, b: their_path }: &Arguments) -> Result<ExitCode> {
    if is_standard_stream(our_path) && is_standard_stream(their_path) {
        return Err(Failure::new("only one side can be standard input"));
    }

    let mut findings = Findings::default();
    match (Input::open(our_path)?, Input::open(their_path)?) {
        (Input::Trace(ours), Input::Trace(theirs)) => traces::compare(*ours, *theirs, &mut findings)?,
        (ours, theirs) => compare(&ours.read_to_end()?, &theirs.read_to_end()?, &mut findings)?,
    }
    if !findings.has_compared() {
        let message = format!("found nothing to compare between {} and {}", our_path.display(), their_path.display());
        let help = "both sides need the same dump, such as SRF.txt or reg_out.txt, or a table of results whose header or first rows can be read";
        return Err(Failure::with_help(message, help));
    }

    // The exit code gives the verdict even if nobody reads the report.
    let code = if findings.has_difference() { ExitCode::from(THEY_DIFFER) } else { ExitCode::SUCCESS };
    match Console::Out.print_wrapped(&findings.report()) {
        Ok(()) | Err(Failure::ClosedPipe) => Ok(code),
        Err(failure) => Err(failure),
    }
}

/// Compares the result tables and the dumps that both sides have.
fn compare(ours: &Input, theirs: &Input, findings: &mut Findings) -> Result {
    let files: Vec<&Text> = [ours, theirs].into_iter().filter_map(Input::file).collect();
    let missing = if ours.is_folder() && theirs.is_folder() { Missing::IsADifference } else { Missing::IsAllowed };

    if files.iter().all(|text| is_table(text)) {
        match (ours.table()?, theirs.table()?) {
            (Some(ours), Some(theirs)) => table::compare(&ours, &theirs, findings)?,
            (Some(alone), None) | (None, Some(alone)) => findings.one_sided(alone.name(), missing),
            (None, None) => {}
        }
    }

    for dump in dumps_to_compare(&files)? {
        match (ours.side(dump)?, theirs.side(dump)?) {
            (Some(ours), Some(theirs)) => dumps::compare(dump, &ours, &theirs, findings),
            (Some(alone), None) | (None, Some(alone)) => findings.one_sided(&alone.title(dump), missing),
            (None, None) => {}
        }
    }
    Ok(())
}

/// A side that is a single file limits the comparison to what that file is.
fn dumps_to_compare(files: &[&Text]) -> Result<Vec<&'static DumpFile>> {
    if files.is_empty() {
        Ok(DumpFile::all().collect())
    } else if files.iter().any(|text| is_table(text)) {
        Ok(Vec::new())
    } else {
        Ok(vec![dumps::identify(files)?])
    }
}
