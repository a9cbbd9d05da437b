//! The VMIPS course's form: `tandem --iodir DIR`.

use std::path::Path;

use tandem_functional::InstructionSet;
use tandem_shared::Isa;
use tandem_timing::Machine;
use tandem_views::{Latencies, Views};

use super::{Arguments, Loaded, load, machine_arguments};
use crate::arguments::{ProgramArguments, SaveArguments, WHOLE_RUN};
use crate::configuring::Configuration;
use crate::executing::{DryRun, Job, SaveFiles};
use crate::failure::{Failure, Result};
use crate::loading::Sources;
use crate::outputs::Outputs;
use crate::paths::{LATENCY_LIST, listed};
use crate::replay::{Replay, UNSAVED_TRACE};

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result {
    if !folder.is_dir() {
        let message = format!("{} is not a folder", folder.display());
        return Err(Failure::with_help(message, "`--iodir` takes the folder that holds Code.asm"));
    }
    let program = ProgramArguments { isa: InstructionSet::of(Isa::Vmips), ..ProgramArguments::default() };
    let sources = Sources::locate(folder, &program)?;
    let machine = machine_arguments(Machine::Vmips, None, arguments);
    let Loaded { execution, configured } = load(&sources, Configuration::for_program(&machine, folder)?, arguments)?;
    let header = execution.header().clone();

    let mut outputs = Outputs::default();
    outputs.protect(sources.files().chain(&configured.files));
    let save_dumps = SaveArguments { out: Some(folder.to_owned()), ..SaveArguments::default() };
    let first_pass = Job::without_outputs(execution.clone());
    let dumps = SaveFiles::open(&save_dumps, execution.instruction_set(), &mut outputs)?;
    let second_pass = Job::start(execution, dumps, DryRun::Wanted)?;

    // The list of latencies begins with the total, and is too long to hold back. So a first pass finds the total.
    let replay = Replay { header: &header, settings: &configured.settings, name: UNSAVED_TRACE, files: &[] };
    let cycles = replay.time(|consume| first_pass.stream(consume))?.time;

    let out = outputs.create(&folder.join(LATENCY_LIST))?;
    let mut views = Views::new(replay.subject());
    views.add(Latencies::new(replay.subject(), cycles, out)?, WHOLE_RUN);
    replay.time_with_views(views, |consume| second_pass.stream(consume))?;
    let console = outputs.console();
    outputs.commit()?;

    let files = listed(sources.files().chain(&configured.files)).join(", ");
    console.print_wrapped(&format!("Read {files}\nTotal cycle: {}\n", cycles.0))
}
