//! `tandem new`: a starter folder, from the examples that are built in.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use tandem_functional::InstructionSet;
use tandem_shared::text::printable;
use tandem_timing::declaration::SettingsFile;
use tandem_timing::{Machine, Settings};

use crate::arguments::parsers;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::paths::find;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[arg(ignore_case = true, value_parser = parsers::machine())]
    machine: Machine,
    /// The folder to write; no file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

struct File<'a> {
    name: &'a str,
    text: &'a str,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let machine = arguments.machine;
    let folder = &arguments.folder;
    let settings = match machine.declaration().settings_file {
        SettingsFile::Course(_) => Settings::new(machine).to_file(),
        SettingsFile::Named(_) => Settings::new(machine).to_file_with_machine(),
    };
    let mut files = example(machine);
    files.push(File { name: machine.declaration().settings_file.name(), text: &settings });
    write_folder(folder, &files)?;

    let names: Vec<&str> = files.iter().map(|file| file.name).collect();
    Console::Out.print(&format!("Wrote {}. Try:\n  tandem run {}\n", names.join(", "), shell_word(folder)))
}

/// The machine's own example, or else that of its instruction set.
fn example(machine: Machine) -> Vec<File<'static>> {
    let Some(set) = InstructionSet::of(machine.isa()) else { return Vec::new() };
    match machine.declaration().starter {
        Some(text) => vec![File { name: set.program_file_name(), text }],
        None => set.starter_files().iter().map(|file| File { name: file.name, text: file.text }).collect(),
    }
}

fn write_folder(folder: &Path, files: &[File<'_>]) -> Result {
    let mut outputs = Outputs::default();
    outputs.create_folder(folder)?;
    for file in files {
        if let Some(existing) = find(folder, file.name)? {
            return Err(Failure::with_help(format!("{} already exists", existing.display()), "name a new folder"));
        }
        let mut out = outputs.create(&folder.join(file.name))?;
        out.write_all(file.text.as_bytes())?;
        out.flush()?;
    }
    outputs.commit()
}

/// `path`, quoted for a shell if it needs to be.
fn shell_word(path: &Path) -> String {
    let text = printable(&path.to_string_lossy());
    shlex::try_quote(&text).unwrap_or_default().into_owned()
}
