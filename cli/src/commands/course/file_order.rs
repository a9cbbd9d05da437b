//! The files of the MIPS course's command lines, and noticing that they were given in the wrong order.

use std::path::{Path, PathBuf};

use tandem_functional::looks_like_assembly;
use tandem_shared::{Diagnostic, Text};
use tandem_timing::Machine;

use crate::commands::diff::is_table;
use crate::failure::{Failure, Result};

/// One of the course's command lines. Its files are known by their places.
#[derive(Debug)]
pub(super) struct Form {
    pub(super) machine: Machine,
    roles: &'static [Role],
    help: &'static str,
}

static FORMS: [Form; 2] = [
    Form {
        machine: Machine::Mips,
        roles: &[Role::Program, Role::Data, Role::Registers, Role::Settings, Role::Result],
        help: "the MIPS course's form is `tandem inst.txt data.txt reg.txt config.txt result.txt`",
    },
    Form {
        machine: Machine::Scoreboard,
        roles: &[Role::Program, Role::Data, Role::Settings, Role::Result],
        help: "the scoreboard's form is `tandem inst.txt data.txt config.txt result.txt`",
    },
];

/// The files of a command line, with its form.
#[derive(Clone, Copy, Debug)]
pub(super) struct Files<'a> {
    pub(super) form: &'static Form,
    paths: &'a [PathBuf],
}

/// What one of the files is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Program,
    Data,
    Registers,
    Settings,
    Result,
}

impl Role {
    const ALL: [Self; 5] = [Self::Program, Self::Data, Self::Registers, Self::Settings, Self::Result];

    /// The word that its file's name usually holds.
    fn keyword(self) -> &'static str {
        match self {
            Self::Program => "inst",
            Self::Data => "data",
            Self::Registers => "reg",
            Self::Settings => "config",
            Self::Result => "result",
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Program => "the program",
            Self::Data => "the data",
            Self::Registers => "the registers",
            Self::Settings => "the settings",
            Self::Result => "the result",
        }
    }
}

impl<'a> Files<'a> {
    /// `paths`, if some form has so many.
    pub(super) fn of(paths: &'a [PathBuf]) -> Option<Self> {
        FORMS.iter().find(|form| form.roles.len() == paths.len()).map(|form| Self { form, paths })
    }

    fn with_roles(self) -> impl Iterator<Item = (&'a PathBuf, Role)> {
        self.paths.iter().zip(self.form.roles.iter().copied())
    }

    /// The file in the place of `role`, if the form has one.
    pub(super) fn get(self, role: Role) -> Option<&'a PathBuf> {
        self.with_roles().find(|&(_, its_role)| its_role == role).map(|(path, _)| path)
    }

    pub(super) fn program(self) -> &'a PathBuf {
        &self.paths[0]
    }

    pub(super) fn inputs(self) -> &'a [PathBuf] {
        &self.paths[..self.paths.len() - 1]
    }

    pub(super) fn result(self) -> &'a PathBuf {
        &self.paths[self.paths.len() - 1]
    }

    /// Fails if a file is named for another's place, and the file in that place is misplaced too.
    /// Data and registers look alike, so only their names can show that they are swapped.
    pub(super) fn check_names(self) -> Result {
        for (path, expected) in self.with_roles() {
            let Some(apparent) = role_by_name(path) else { continue };
            let Some(occupant) = self.get(apparent).and_then(|path| role_by_name(path)) else { continue };
            if apparent != expected && occupant != apparent {
                return Err(self.out_of_order(path, apparent, expected));
            }
        }
        Ok(())
    }

    /// Fails if the files are those of the other form. Five with one left out are four, and the table could then
    /// replace an input.
    pub(super) fn check_count(self) -> Result {
        let Some(sign) = self.sign_of_other_form() else { return Ok(()) };
        let error = Diagnostic::new(format!(
            "there are {} files, as for `{}`, but {sign}",
            self.paths.len(),
            self.form.machine
        ));
        Err(with_forms(error).into())
    }

    fn sign_of_other_form(self) -> Option<String> {
        let settings = self.get(Role::Settings)?;
        let written_for = implied_machine(settings);
        if let Some(other) = written_for.filter(|&machine| machine != self.form.machine) {
            return Some(format!("{} is written for `{other}`", settings.display()));
        }
        if self.get(Role::Registers).is_some() {
            return None;
        }
        if let Some(role) = role_of_existing_input(self.result()) {
            return Some(format!("the last, {}, looks like {}", self.result().display(), role.description()));
        }
        if written_for.is_some() {
            return None;
        }
        let registers = self.inputs().iter().find(|path| role_by_name(path) == Some(Role::Registers))?;
        Some(format!("{} looks like the registers, which it does not take", registers.display()))
    }

    /// Fails if an input holds what belongs in another place, and the file in that place does not.
    /// This reads the files again, so it is only for explaining why they were refused.
    pub(super) fn check_contents(self) -> Result {
        for (path, expected) in self.with_roles().filter(|&(_, role)| role != Role::Result) {
            let Some(apparent) = role_by_contents(path) else { continue };
            if self.get(apparent).and_then(|path| role_by_contents(path)) != Some(apparent) {
                return Err(self.out_of_order(path, apparent, expected));
            }
        }
        Ok(())
    }

    fn out_of_order(self, path: &Path, apparent: Role, expected: Role) -> Failure {
        let message = format!(
            "the files are in the wrong order: {} looks like {}, in the place of {}",
            path.display(),
            apparent.description(),
            expected.description()
        );
        Failure::with_help(message, self.form.help)
    }
}

/// `error`, with help that gives each form.
pub(super) fn with_forms(error: Diagnostic) -> Diagnostic {
    FORMS.iter().fold(error, |error, form| error.help(form.help))
}

/// What `path` is for, if it is there and seems to be an input rather than an earlier table.
fn role_of_existing_input(path: &Path) -> Option<Role> {
    let text = plain_text(path).filter(|text| !is_table(text))?;
    let is_settings = Machine::implied_by(&text).is_some();
    if is_settings { Some(Role::Settings) } else { role_by_name(path).filter(|&role| role != Role::Result) }
}

/// The machine that `path` is written for, if it is a course's settings file.
fn implied_machine(path: &Path) -> Option<Machine> {
    Machine::implied_by(&plain_text(path)?)
}

/// What `path` holds, unless it is a pipe, which can be read only once.
fn plain_text(path: &Path) -> Option<Text> {
    if path.is_file() { Text::read(path).ok() } else { None }
}

/// `None` unless the name holds exactly one role's keyword.
fn role_by_name(path: &Path) -> Option<Role> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let matching: Vec<Role> = Role::ALL.into_iter().filter(|role| name.contains(role.keyword())).collect();
    match matching[..] {
        [only] => Some(only),
        _ => None,
    }
}

/// Only a program and settings can be told by what they hold.
fn role_by_contents(path: &Path) -> Option<Role> {
    let text = plain_text(path)?;
    if looks_like_assembly(&text) {
        Some(Role::Program)
    } else if text.statements().any(|(_, code)| sets_a_cache(code)) {
        Some(Role::Settings)
    } else {
        None
    }
}

fn sets_a_cache(code: &str) -> bool {
    code.to_lowercase().contains("cache") && code.contains([':', '='])
}
