//! Choosing a machine and building its settings: a preset, then a settings file, then each `--set`.

mod file;
mod folder;

use std::path::{Path, PathBuf};

use tandem_shared::{Architecture, Diagnostic, Diagnostics, Program};
use tandem_timing::{Machine, Settings};

use self::file::ConfigFile;
pub(crate) use self::file::is_default;
use self::folder::Surroundings;
use crate::arguments::{Assignment, MachineArguments};
use crate::console;
use crate::failure::Result;
use crate::paths::find;

/// Settings, and the files that they came from.
#[derive(Clone, Debug)]
pub(crate) struct Configured {
    pub(crate) settings: Settings,
    pub(crate) files: Vec<PathBuf>,
}

/// What is known of a run's settings before its program is read.
pub(crate) struct Configuration<'a> {
    /// The one that an option asks for, or the file that an option names.
    machine: Option<Machine>,
    /// The file that `--config` names.
    named: Option<ConfigFile>,
    surroundings: Surroundings<'a>,
    preset: Option<&'a str>,
    assignments: &'a [Assignment],
    warm_up: Option<u64>,
    foreign_keys: ForeignKeys,
}

/// What `--set` does with a key that the machine does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ForeignKeys {
    Refused,
    /// It may be for another machine of the same sweep.
    Skipped,
}

impl<'a> Configuration<'a> {
    /// For a trace, or for nothing in particular: only the `arguments` count.
    pub(crate) fn new(arguments: &'a MachineArguments) -> Result<Self> {
        Self::within(arguments, Surroundings::None)
    }

    /// For `program`, which is a folder or a file.
    pub(crate) fn for_program(arguments: &'a MachineArguments, program: &'a Path) -> Result<Self> {
        Self::within(arguments, Surroundings::of(program)?)
    }

    fn within(arguments: &'a MachineArguments, surroundings: Surroundings<'a>) -> Result<Self> {
        let named = arguments.config.as_deref().map(ConfigFile::read).transpose()?;
        let machine_of_file = named.as_ref().and_then(ConfigFile::machine);
        let machine = arguments.machine.or(machine_of_file);
        if machine.is_none() && named.is_none() && surroundings.machine().is_none() {
            surroundings.warn_of_unread_machine();
        }
        Ok(Self {
            machine,
            named,
            surroundings,
            preset: arguments.preset.as_deref(),
            assignments: &arguments.set,
            warm_up: arguments.warm_up,
            foreign_keys: ForeignKeys::Refused,
        })
    }

    pub(crate) fn with_foreign_keys(self, foreign_keys: ForeignKeys) -> Self {
        Self { foreign_keys, ..self }
    }

    /// The machine that the folder or the preset points to, for want of one that is asked for.
    fn suggested_machine(&self) -> Option<Machine> {
        self.surroundings.machine().or_else(|| machine_of_preset(self.preset?))
    }

    /// Whether the machine reads register results. No instruction set's own machine does.
    pub(crate) fn needs_results(&self) -> bool {
        self.machine.or(self.suggested_machine()).is_some_and(|machine| machine.declaration().uses_results)
    }

    /// The settings for `program`.
    pub(crate) fn settle(self, program: &Program) -> Result<Configured> {
        self.settle_for(program.architecture(), program.dialect())
    }

    /// The settings for a program of `architecture` in `dialect`.
    pub(crate) fn settle_for(self, architecture: &Architecture, dialect: Option<&str>) -> Result<Configured> {
        // A folder may hold programs of two instruction sets.
        let suggested = self.suggested_machine().filter(|machine| machine.check(architecture).is_ok());
        let machine = self.machine.or(suggested).unwrap_or(Machine::for_isa(architecture.isa()));
        machine.check(architecture)?;
        let file = match self.named {
            Some(named) => Some(named),
            None => self.surroundings.file_for(machine)?,
        };

        let mut settings = Settings::for_dialect(machine, dialect);
        let mut errors = Diagnostics::default();
        if let Some(preset) = self.preset {
            errors.keep(settings.choose_preset(preset));
        }
        if let Some(file) = &file {
            console::warn_of_all(errors.keep(settings.read(&file.text)).unwrap_or_default());
        }
        for Assignment { key, value } in self.assignments {
            if self.foreign_keys == ForeignKeys::Refused || settings.spelling(key).is_some() {
                errors.keep(settings.set(key, value));
            }
        }
        if let Some(instructions) = self.warm_up {
            errors.keep(set_warm_up(&mut settings, instructions));
        }
        if file.is_none() {
            self.surroundings.warn_of_unread_settings(&settings);
        }

        let files = file.into_iter().map(|file| file.path).chain(settings.named_files().iter().cloned()).collect();
        Ok(errors.or(Configured { settings, files })?)
    }
}

/// The one machine that has the preset `name`, unless that is a default anyway.
pub(crate) fn machine_of_preset(name: &str) -> Option<Machine> {
    let owners: Vec<Machine> = Machine::ALL.iter().copied().filter(|machine| machine.has_preset(name)).collect();
    match owners[..] {
        [only] if !is_default(only) => Some(only),
        _ => None,
    }
}

/// `--warm-up` is short for setting a key, which not every machine has.
fn set_warm_up(settings: &mut Settings, instructions: u64) -> Result<(), Diagnostics> {
    const KEY: &str = "warm-up";
    if settings.spelling(KEY).is_none() {
        let message = format!("the `{}` machine has no `--warm-up`: it has no cache to fill", settings.machine());
        return Err(Diagnostic::new(message).into());
    }
    settings.set(KEY, &instructions.to_string())
}

/// The settings files in the folder `program`, read or not. No output may replace one.
pub(crate) fn files_in_folder(program: &Path) -> Vec<PathBuf> {
    let names = Machine::ALL.iter().map(|machine| machine.declaration().settings_file.name());
    names.filter_map(|name| find(program, name).ok().flatten()).collect()
}
