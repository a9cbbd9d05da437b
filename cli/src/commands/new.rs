//! `tandem new`: a starter folder, from the examples that are built in.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use tandem_shared::text::printable;
use tandem_timing::{Machine, Settings};

use crate::arguments::machine;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::loading::find;
use crate::outputs::Outputs;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[arg(ignore_case = true, value_parser = machine())]
    machine: Machine,
    /// The folder to write; no file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

/// The example's files, and the name of its settings file.
fn starter(machine: Machine) -> (&'static [(&'static str, &'static str)], &'static str) {
    const MIPS: &[(&str, &str)] = &[
        ("inst.txt", include_str!("../../starters/mips/inst.txt")),
        ("data.txt", include_str!("../../starters/mips/data.txt")),
        ("reg.txt", include_str!("../../starters/mips/reg.txt")),
    ];
    const VMIPS: &[(&str, &str)] = &[
        ("Code.asm", include_str!("../../starters/vmips/Code.asm")),
        ("SDMEM.txt", include_str!("../../starters/vmips/SDMEM.txt")),
        ("VDMEM.txt", include_str!("../../starters/vmips/VDMEM.txt")),
    ];
    match machine {
        Machine::Vmips => (VMIPS, "Config.txt"),
        Machine::Aras => (&[("inst.txt", include_str!("../../starters/aras/inst.txt"))], "pipeline.toml"),
        _ => (MIPS, "config.txt"),
    }
}

pub(crate) fn run(Arguments { machine, folder }: &Arguments) -> Result {
    let ((example, config), settings) = (starter(*machine), Settings::new(*machine).to_file());
    let files = [example, &[(config, &settings)]].concat();
    let mut outputs = Outputs::default();
    outputs.create_folder(folder)?;
    for (name, text) in &files {
        if let Some(earlier) = find(folder, name)? {
            return Err(Failure::with_help(format!("{} already exists", earlier.display()), "name a new folder"));
        }
        let mut out = outputs.create(&folder.join(name))?;
        out.write_all(text.as_bytes())?;
        out.flush()?;
    }
    outputs.commit()?;
    let word = |path: &PathBuf| shlex::try_quote(&printable(&path.to_string_lossy())).unwrap_or_default().into_owned();
    let options = if *machine == Machine::Aras {
        format!(" --machine aras --config {}", word(&folder.join(config)))
    } else {
        String::new()
    };
    let names: Vec<&str> = files.iter().map(|&(name, _)| name).collect();
    Console::Out.print(&format!("Wrote {}. Try:\n  tandem run {}{options}\n", names.join(", "), word(folder)))
}
