//! The settings files that lie beside a program.
//!
//! A course's file is read whenever its machine runs the folder, unless it is written for another course's machine,
//! which it then chooses. Any other machine's file is read if it names that machine, and then it chooses the machine too.

use std::path::Path;

use tandem_shared::Diagnostic;
use tandem_timing::declaration::SettingsFile;
use tandem_timing::{Machine, Settings};

use super::file::{ConfigFile, is_default};
use crate::console;
use crate::failure::{Failure, Result};
use crate::loading::{set_by_name, warn_of_unread_sibling};
use crate::lookalikes::{lookalikes, unread};
use crate::paths::{find, is_same_file};

/// Where a program is, as far as settings go.
pub(super) enum Surroundings<'a> {
    /// A trace has none.
    None,
    /// It is a lone file.
    File(&'a Path),
    /// It is a folder, which may have a file that `chooses_machine`.
    Folder { path: &'a Path, chooses_machine: Option<ConfigFile> },
}

impl<'a> Surroundings<'a> {
    pub(super) fn of(program: &'a Path) -> Result<Self> {
        if !program.is_dir() {
            return Ok(Self::File(program));
        }
        let chooses_machine = file_that_names_its_machine(program)?.or_else(|| course_file_that_chooses(program));
        Ok(Self::Folder { path: program, chooses_machine })
    }

    /// The machine that the folder asks for, if it does.
    pub(super) fn machine(&self) -> Option<Machine> {
        match self {
            Self::Folder { chooses_machine: Some(file), .. } => file.machine(),
            _ => None,
        }
    }

    /// The folder's settings for `machine`, if it has any.
    pub(super) fn file_for(&self, machine: Machine) -> Result<Option<ConfigFile>> {
        let Self::Folder { path, chooses_machine } = self else { return Ok(None) };
        if let Some(file) = chooses_machine.as_ref().filter(|file| file.machine() == Some(machine)) {
            return Ok(Some(file.clone()));
        }
        match machine.declaration().settings_file {
            SettingsFile::Course(name) => {
                let file = find(path, name)?.as_deref().map(ConfigFile::read).transpose()?;
                Ok(file.filter(|file| !warn_if_for_another(file, machine)))
            }
            // The search for one ended when it found another machine's.
            SettingsFile::Named(name) if chooses_machine.is_some() => {
                Ok(read_if_it_names(machine, path, name).ok().flatten())
            }
            SettingsFile::Named(_) => Ok(None),
        }
    }

    /// Nothing has chosen a machine. Points out a file that would have, if it were read.
    pub(super) fn warn_of_unread_machine(&self) {
        for &machine in Machine::ALL {
            let SettingsFile::Named(name) = machine.declaration().settings_file else { continue };
            match self {
                Self::Folder { path, .. } => warn_of_misnamed_file(path, name, machine),
                Self::File(code) if set_by_name(code).is_some() && names(&code.with_file_name(name), machine) => {
                    warn_of_unread_sibling(code, name);
                }
                Self::File(_) | Self::None => {}
            }
        }
    }

    /// No settings file was read for `settings`. Points out any that seems meant for them.
    pub(super) fn warn_of_unread_settings(&self, settings: &Settings) {
        match (self, settings.machine().declaration().settings_file) {
            (Self::Folder { path, .. }, SettingsFile::Course(name)) => {
                for lookalike in lookalikes(path, name) {
                    let warning = unread(&lookalike, name, "the run has the default settings in its place");
                    console::warn(warning.help("rename it, or name it with `--config`"));
                }
            }
            (Self::Folder { path, .. }, SettingsFile::Named(name)) => match find(path, name) {
                Ok(Some(file)) => warn_if_edited(&file, settings),
                _ => warn_of_misnamed_file(path, name, settings.machine()),
            },
            (Self::File(code), SettingsFile::Course(name)) if set_by_name(code).is_some() => {
                warn_of_unread_sibling(code, name);
            }
            (Self::File(_) | Self::None, _) => {}
        }
    }
}

fn file_that_names_its_machine(folder: &Path) -> Result<Option<ConfigFile>> {
    for &machine in Machine::ALL {
        let SettingsFile::Named(name) = machine.declaration().settings_file else { continue };
        match read_if_it_names(machine, folder, name) {
            Ok(None) => {}
            // The folder may well be for another machine, which has no need of the file.
            Err(Failure::Refused(errors)) => console::warn_of_all(errors.iter().cloned()),
            outcome => return outcome,
        }
    }
    Ok(None)
}

/// The course's file of `folder`, if it chooses a machine whose file has its name. A fault in it is found later.
fn course_file_that_chooses(folder: &Path) -> Option<ConfigFile> {
    Machine::ALL.iter().copied().filter(|&machine| !is_default(machine)).find_map(|machine| {
        let SettingsFile::Course(name) = machine.declaration().settings_file else { return None };
        let path = find(folder, name).ok()?.filter(|path| path.is_file())?;
        ConfigFile::read(&path).ok().filter(|file| file.machine() == Some(machine))
    })
}

/// Two courses call their file by one name, and mean different things by its lines. Says whether `file` is the other's.
fn warn_if_for_another(file: &ConfigFile, machine: Machine) -> bool {
    let shares_name = |other: &Machine| other.declaration().settings_file == machine.declaration().settings_file;
    let Some(other) = file.intended_machine().filter(|other| *other != machine && shares_name(other)) else {
        return false;
    };
    let message = format!("{} is written for `{other}`, so `{machine}` does not read it", file.path.display());
    console::warn(Diagnostic::new(message).help("name a settings file with `--config`"));
    true
}

/// The file `name` of `folder`, if it is there and names `machine`.
fn read_if_it_names(machine: Machine, folder: &Path, name: &str) -> Result<Option<ConfigFile>> {
    let Some(path) = find(folder, name)? else { return Ok(None) };
    let file = ConfigFile::read(&path)?;
    if Machine::named_in(&file.text)? == Some(machine) { Ok(Some(file)) } else { Ok(None) }
}

/// Whether the file `path` names `machine`.
fn names(path: &Path, machine: Machine) -> bool {
    path.is_file() && ConfigFile::read(path).is_ok_and(|file| file.named_machine() == Some(machine))
}

/// Only a file that names `machine` counts, since a folder for another one may well have notes of a like name.
fn warn_of_misnamed_file(folder: &Path, name: &str, machine: Machine) {
    for lookalike in lookalikes(folder, name) {
        if names(&lookalike, machine) {
            let warning = unread(&lookalike, name, &format!("its settings for `{machine}` are not used"));
            console::warn(warning.help("rename it, or name it with `--config`"));
        }
    }
}

/// `path` is the folder's file for the machine of `settings`, but does not name it.
fn warn_if_edited(path: &Path, settings: &Settings) {
    let machine = settings.machine();
    let defaults = Settings::new(machine);
    let mut edited = defaults.clone();
    let changes_nothing = ConfigFile::read(path)
        .is_ok_and(|file| edited.read(&file.text).is_ok() && edited.fingerprint() == defaults.fingerprint());
    if changes_nothing || settings.named_files().iter().any(|named| is_same_file(named, path)) {
        return;
    }
    let warning = Diagnostic::new(format!("{} is not read, as it does not name its machine", path.display()));
    console::warn(warning.help(format!("begin it with `machine = \"{machine}\"`, or name it with `--config`")));
}
