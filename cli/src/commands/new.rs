//! `tandem new`: a starter folder, from the examples that are built in.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use tandem_shared::text::printable;
use tandem_timing::{Machine, Settings};

use crate::arguments::parsers;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::machines;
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

/// One machine's starter folder.
struct Starter {
    machine: Machine,
    example: &'static [StarterFile<'static>],
    /// The name of the settings file, which is written from the machine's defaults.
    config: &'static str,
}

#[derive(Clone, Copy)]
struct StarterFile<'a> {
    name: &'a str,
    text: &'a str,
}

const STARTERS: &[Starter] = &[
    Starter {
        machine: Machine::Mips,
        example: &[
            StarterFile { name: "inst.txt", text: include_str!("../../starters/mips/inst.txt") },
            StarterFile { name: "data.txt", text: include_str!("../../starters/mips/data.txt") },
            StarterFile { name: "reg.txt", text: include_str!("../../starters/mips/reg.txt") },
        ],
        config: "config.txt",
    },
    Starter {
        machine: Machine::Vmips,
        example: &[
            StarterFile { name: "Code.asm", text: include_str!("../../starters/vmips/Code.asm") },
            StarterFile { name: "SDMEM.txt", text: include_str!("../../starters/vmips/SDMEM.txt") },
            StarterFile { name: "VDMEM.txt", text: include_str!("../../starters/vmips/VDMEM.txt") },
        ],
        config: "Config.txt",
    },
    Starter {
        machine: Machine::Aras,
        example: &[StarterFile { name: "inst.txt", text: include_str!("../../starters/aras/inst.txt") }],
        config: "pipeline.toml",
    },
];

pub(crate) fn run(Arguments { machine, folder }: &Arguments) -> Result {
    let Some(starter) = STARTERS.iter().find(|starter| starter.machine == *machine) else {
        return Err(Failure::new(format!("the `{}` machine has no starter folder", machine.name())));
    };
    let settings = Settings::new(*machine).to_file();
    let mut files = starter.example.to_vec();
    files.push(StarterFile { name: starter.config, text: &settings });
    write_folder(folder, &files)?;

    let names: Vec<&str> = files.iter().map(|file| file.name).collect();
    Console::Out.print(&format!("Wrote {}. Try:\n  {}\n", names.join(", "), command_to_run(starter, folder)))
}

fn write_folder(folder: &Path, files: &[StarterFile<'_>]) -> Result {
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

fn command_to_run(starter: &Starter, folder: &Path) -> String {
    let mut command = format!("tandem run {}", shell_word(folder));
    if !machines::is_from_a_course(starter.machine) {
        let config = shell_word(&folder.join(starter.config));
        command += &format!(" --machine {} --config {config}", starter.machine.name());
    }
    command
}

/// `path`, quoted for a shell if it needs to be.
fn shell_word(path: &Path) -> String {
    let text = printable(&path.to_string_lossy());
    shlex::try_quote(&text).unwrap_or_default().into_owned()
}
