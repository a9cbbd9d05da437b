//! The line by which a settings file says which machine it is for: `machine = "aras"`.

use tandem_shared::text::{Line, quote, same_name};
use tandem_shared::{Diagnostic, Text};

use super::schema::Owner;

/// It is no key of any machine, and has no place among their values.
pub(super) const MACHINE: &str = "machine";

/// The one of `owners` that `text` names, if it has such a line.
pub(crate) fn named_owner(text: &Text, owners: &[Owner]) -> Result<Option<Owner>, Diagnostic> {
    for (line, code) in text.statements() {
        if let Some((key, name)) = code.split_once([':', '='])
            && same_name(unquoted(key), MACHINE)
        {
            return owner_called(line, name, owners).map(Some);
        }
    }
    Ok(None)
}

/// Checks that the machine `name`, which is on `line`, is `owner`.
pub(super) fn check_owner(line: Line<'_>, name: &str, owner: Owner) -> Result<(), Diagnostic> {
    let named = owner_called(line, name, &(owner.all)())?.name;
    if named == owner.name {
        return Ok(());
    }
    let error = line.error(name, format!("this file is for `{named}`, and the machine is `{}`", owner.name));
    Err(error.help(format!("use `--machine {named}`")))
}

fn unquoted(word: &str) -> &str {
    word.trim_matches([' ', '\t', '"', '\''])
}

fn owner_called(line: Line<'_>, name: &str, owners: &[Owner]) -> Result<Owner, Diagnostic> {
    let name = unquoted(name);
    owners.iter().copied().find(|owner| same_name(owner.name, name)).ok_or_else(|| {
        let names: Vec<&str> = owners.iter().map(|owner| owner.name).collect();
        line.error(name, format!("{} is not a machine", quote(name))).help(format!("those are {}", names.join(", ")))
    })
}
