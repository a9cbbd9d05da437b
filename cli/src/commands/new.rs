//! `tandem new`: a starter folder, from the examples that are built in.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::TypedValueParser;
use tandem_functional::{Dialect, InstructionSet, Options, assemble};
use tandem_shared::Text;
use tandem_shared::text::printable;
use tandem_timing::declaration::SettingsFile;
use tandem_timing::{Machine, Settings};

use crate::arguments::parsers;
use crate::configuring::is_default;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::paths::find;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A dialect, for a standard program; or a machine, for a course's program with its settings
    #[arg(value_name = "WHAT", ignore_case = true, value_parser = starter())]
    starter: Starter,
    /// The folder to write; no file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

#[derive(Clone, Copy, Debug)]
struct File<'a> {
    name: &'a str,
    text: &'a str,
}

#[derive(Clone, Copy, Debug)]
enum Starter {
    Dialect { dialect: &'static Dialect, file: File<'static> },
    Machine(Machine),
}

fn starter() -> impl TypedValueParser<Value = Starter> {
    let mut starters = Vec::new();
    for set in InstructionSet::all() {
        for &dialect in set.dialects() {
            let file = dialect.starter().map(|text| File { name: set.program_file_name(), text });
            starters.extend(file.map(|file| (dialect.name(), Starter::Dialect { dialect, file })));
        }
    }
    starters.extend(Machine::ALL.iter().map(|&machine| (machine.name(), Starter::Machine(machine))));
    parsers::choice(starters)
}

pub(crate) fn run(Arguments { starter, folder }: &Arguments) -> Result {
    match *starter {
        Starter::Dialect { dialect, file } => {
            let program = assemble(Text::new(file.name, file.text), &Options::default())?;
            let is_told_by_text = program.dialect() == Some(dialect.name());
            let options = if is_told_by_text { String::new() } else { format!(" --dialect {dialect}") };
            write_starter(folder, &[file], &options)
        }
        Starter::Machine(machine) => {
            let settings = match machine.declaration().settings_file {
                SettingsFile::Course(_) if is_default(machine) => Settings::new(machine).to_file(),
                SettingsFile::Course(_) | SettingsFile::Named(_) => Settings::new(machine).to_file_with_machine(),
            };
            let mut files = example(machine);
            files.push(File { name: machine.declaration().settings_file.name(), text: &settings });
            write_starter(folder, &files, "")
        }
    }
}

/// Writes `files`, and says how to run them: with these `options`.
fn write_starter(folder: &Path, files: &[File<'_>], options: &str) -> Result {
    write_folder(folder, files)?;
    let names: Vec<&str> = files.iter().map(|file| file.name).collect();
    Console::Out.print_wrapped(&format!("Wrote {}. Try:\n", names.join(", ")))?;
    // The command stays on one line, so that it can be pasted.
    Console::Out.print(&format!("  tandem run {}{options}\n", shell_word(folder)))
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
