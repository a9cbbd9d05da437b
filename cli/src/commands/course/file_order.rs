//! Noticing that the MIPS course's five files were given in the wrong order.

use std::path::{Path, PathBuf};

use tandem_functional::looks_like_assembly;
use tandem_shared::Text;

use crate::failure::{Failure, Result};

pub(super) const FORM: &str = "the MIPS course's form is `tandem inst.txt data.txt reg.txt config.txt result.txt`";

pub(super) type FiveFiles = [PathBuf; 5];

/// What one of the five files is for. They are declared in the order of the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Program,
    Data,
    Registers,
    Settings,
    Result,
}

impl Role {
    const ALL: [Self; 5] = [Self::Program, Self::Data, Self::Registers, Self::Settings, Self::Result];

    /// Where its file stands on the command line.
    fn place(self) -> usize {
        self as usize
    }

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

/// Fails if a file is named for another's place, and the file in that place is misplaced too.
/// Data and registers look alike, so only their names can show that they are swapped.
pub(super) fn check_names(files: &FiveFiles) -> Result {
    for (path, expected) in files.iter().zip(Role::ALL) {
        let Some(apparent) = role_by_name(path) else { continue };
        let Some(occupant) = role_by_name(&files[apparent.place()]) else { continue };
        if apparent != expected && occupant != apparent {
            return Err(out_of_order(path, apparent, expected));
        }
    }
    Ok(())
}

/// Fails if an input holds what belongs in another place, and the file in that place does not.
/// This reads the files again, so it is only for explaining why they were refused.
pub(super) fn check_contents(files: &FiveFiles) -> Result {
    let inputs = &files[..Role::Result.place()];
    let roles: Vec<Option<Role>> = inputs.iter().map(|path| role_by_contents(path)).collect();
    for (path, expected) in inputs.iter().zip(Role::ALL) {
        let Some(apparent) = roles[expected.place()] else { continue };
        if roles[apparent.place()] != Some(apparent) {
            return Err(out_of_order(path, apparent, expected));
        }
    }
    Ok(())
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
    if !path.is_file() {
        return None;
    }
    let text = Text::read(path).ok()?;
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

fn out_of_order(path: &Path, apparent: Role, expected: Role) -> Failure {
    let message = format!(
        "the files are in the wrong order: {} looks like {}, in the place of {}",
        path.display(),
        apparent.description(),
        expected.description()
    );
    Failure::with_help(message, FORM)
}
