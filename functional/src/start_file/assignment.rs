//! One line such as `F2 = 2.25`: which registers it fills, and with what.

use tandem_shared::architecture::{RegisterDefinition, RegisterFile};
use tandem_shared::state::split_words;
use tandem_shared::text::{Line, quote};
use tandem_shared::{Architecture, Diagnostic, Register, RegisterId};

use super::names::{self, Convention};
use crate::datum::{Datum, Directive, split_directive};

/// What may stand between a register and its value.
pub(super) const SIGNS: [char; 2] = ['=', ':'];

pub(super) struct Assignment {
    pub(super) register: Register,
    /// That register, and the next if it holds half of a double.
    pub(super) filled: Vec<RegisterId>,
    /// The lowest first. A vector may have fewer than it holds.
    pub(super) words: Vec<i32>,
}

impl Assignment {
    pub(super) fn read(
        line: Line<'_>,
        architecture: &Architecture,
        convention: Convention,
    ) -> Result<Self, Diagnostic> {
        let code = line.code();
        let Some((name, value)) = code.split_once(SIGNS).filter(|(name, _)| !name.trim_ascii().is_empty()) else {
            let example = architecture.registers().nth(1).map_or("", |(_, register)| &register.name);
            let error = line.error(code, format!("expected a register, `=` and a value, found {}", quote(code)));
            return Err(error.help(format!("write it as `{example} = 5`")));
        };
        let (name, value) = (name.trim_ascii(), value.trim_ascii());
        let unknown = || names::unknown(line, name, architecture);
        let id = convention.find(architecture, name).ok_or_else(unknown)?;
        let (register, definition) = architecture.register(id).zip(architecture.definition(id)).ok_or_else(unknown)?;

        let mut datum = usual_datum(line, name, definition)?;
        let mut list = value;
        if let Some((directive, rest)) = split_directive(value) {
            datum = chosen_datum(line, directive, datum)?;
            list = rest;
        }
        let mut filled = vec![id];
        if datum.words() > definition.words {
            let Some(pair) = architecture.pair_of(id).filter(|_| register.number().is_multiple_of(2)) else {
                return Err(
                    line.error(name, format!("a double begins in an even register, and {} is odd", quote(name)))
                );
            };
            filled.push(pair);
        }

        let words = words(line, list, datum, definition)?;
        if convention.is_always_zero(register) && words.iter().any(|&word| word != 0) {
            return Err(line.error(value, format!("{} is always zero", quote(name))));
        }
        if definition.file == RegisterFile::Flag && !matches!(words[..], [0 | 1]) {
            return Err(line.error(value, "a flag is 0 or 1"));
        }
        Ok(Self { register, filled, words })
    }
}

/// What a bare number means for the register `name`.
fn usual_datum(line: Line<'_>, name: &str, register: &RegisterDefinition) -> Result<Datum, Diagnostic> {
    let fixed = |start: &str, instruction: &str| {
        let error = line.error(name, format!("{} cannot be given: every trace starts with {start}", quote(name)));
        Err(error.help(format!("begin the program with {instruction} instead")))
    };
    match (register.file, register.words) {
        (RegisterFile::Length, _) => fixed("the full vector length", "`MTCL`"),
        (RegisterFile::Mask, _) => fixed("every element switched on", "a comparison, such as `SEQVS`,"),
        (RegisterFile::Float, 1) => Ok(Datum::Single),
        (RegisterFile::Float, _) => Ok(Datum::Double),
        (RegisterFile::Vector, _) | (_, 1) => Ok(Datum::Word),
        _ => Ok(Datum::Doubleword),
    }
}

/// What follows `directive`, in a register that holds the `usual` datum.
fn chosen_datum(line: Line<'_>, directive: &str, usual: Datum) -> Result<Datum, Diagnostic> {
    if usual.is_real() && Directive::DOUBLE.is_called(directive) {
        Ok(Datum::Double)
    } else if usual == Datum::Single && Directive::FLOAT.is_called(directive) {
        Ok(Datum::Single)
    } else {
        let error = line.error(directive, format!("this register takes no {}", quote(directive)));
        Err(error.help("write the number alone"))
    }
}

/// The words of the values in `list`: one value, or the first elements of a vector.
fn words(line: Line<'_>, list: &str, datum: Datum, register: &RegisterDefinition) -> Result<Vec<i32>, Diagnostic> {
    let cells = datum.cells(line, list)?;
    let most = if register.file == RegisterFile::Vector { register.words } else { 1 };
    if let Some(extra) = cells.get(most) {
        let room = if most == 1 { "one value".to_owned() } else { format!("{most} elements") };
        return Err(line.error(extra, format!("{} holds {room}, and this is one more", register.name)));
    }
    let mut words = Vec::new();
    for cell in cells {
        words.extend(&split_words(datum.parse(line, cell)?)[..datum.words()]);
    }
    Ok(words)
}
