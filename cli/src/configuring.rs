//! Building a machine's settings: its defaults, then a settings file, then each `--set`.

use std::path::{Path, PathBuf};

use tandem_shared::{Diagnostics, Isa, Text};
use tandem_timing::{Machine, Settings};

use crate::arguments::{Assignment, MachineArguments};
use crate::failure::Result;
use crate::{console, machines};

/// Settings, and the files that they came from.
#[derive(Clone, Debug)]
pub(crate) struct Configured {
    pub(crate) settings: Settings,
    pub(crate) files: Vec<PathBuf>,
}

/// The settings for a program of `isa`, whose folder may have the settings file `folder_config`.
pub(crate) fn configure(arguments: &MachineArguments, isa: Isa, folder_config: Option<&Path>) -> Result<Configured> {
    let machine = arguments.machine.unwrap_or(Machine::for_isa(isa));
    machine.check(isa)?;
    let config = match &arguments.config {
        Some(named) => Some(named.as_path()),
        None if machines::is_from_a_course(machine) => folder_config,
        None => None,
    };

    let mut settings = Settings::new(machine);
    let mut files = Vec::new();
    let mut errors = Diagnostics::default();
    if let Some(path) = config {
        let text = Text::read(path)?;
        let warnings = errors.keep(settings.read(&text)).unwrap_or_default();
        for warning in warnings {
            console::warn(warning);
        }
        files.push(path.to_owned());
    }
    for Assignment { key, value } in &arguments.set {
        errors.keep(settings.set(key, value));
    }
    files.extend_from_slice(settings.pipeline_files());

    Ok(errors.or(Configured { settings, files })?)
}
