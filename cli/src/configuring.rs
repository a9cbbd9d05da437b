//! Building a machine's settings: its defaults, then a settings file, then each `--set`.

use std::path::{Path, PathBuf};

use tandem_shared::{Architecture, Diagnostics, Text};
use tandem_timing::declaration::SettingsFile;
use tandem_timing::{Machine, Settings};

use crate::arguments::{Assignment, MachineArguments};
use crate::console;
use crate::failure::Result;

/// Settings, and the files that they came from.
#[derive(Clone, Debug)]
pub(crate) struct Configured {
    pub(crate) settings: Settings,
    pub(crate) files: Vec<PathBuf>,
}

/// The settings for a program of `architecture`, whose folder may have the settings file `folder_config`.
pub(crate) fn configure(
    arguments: &MachineArguments,
    architecture: &Architecture,
    folder_config: Option<&Path>,
) -> Result<Configured> {
    let machine = arguments.machine.unwrap_or(Machine::for_isa(architecture.isa()));
    machine.check(architecture)?;
    let config = match (&arguments.config, machine.declaration().settings_file) {
        (Some(named), _) => Some(named.as_path()),
        (None, SettingsFile::Course(_)) => folder_config,
        (None, SettingsFile::Named(_)) => None,
    };

    let mut settings = Settings::new(machine);
    let mut files = Vec::new();
    let mut errors = Diagnostics::default();
    if let Some(path) = config {
        let text = Text::read(path)?;
        console::warn_of_all(errors.keep(settings.read(&text)).unwrap_or_default());
        files.push(path.to_owned());
    }
    for Assignment { key, value } in &arguments.set {
        errors.keep(settings.set(key, value));
    }
    files.extend_from_slice(settings.named_files());

    Ok(errors.or(Configured { settings, files })?)
}
