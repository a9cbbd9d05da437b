//! What can be wrong with an instruction's operands, and how it is worded.

use tandem_shared::Diagnostic;
use tandem_shared::text::{NumberError, quote};

use super::scanner::Scanner;
use crate::table::{File, Opcode, Operand, Row};

/// What a row expected and did not find. Only the mistake of the row that got furthest is ever worded.
pub(super) enum Mistake<'a> {
    Missing(Operand),
    Extra(&'a str),
    /// `found` is the file that `text` is a register of, if there is one.
    NotRegister {
        text: &'a str,
        expected: File,
        found: Option<File>,
    },
    NotNumber(&'a str, NumberError),
    NotLabel(&'a str),
    TooFar(&'a str),
    Bracket(&'static str),
}

impl Mistake<'_> {
    /// The error for this mistake after `mnemonic`, which left the scanner `at`.
    pub(super) fn error(&self, mnemonic: &str, at: &Scanner<'_>) -> Diagnostic {
        let line = at.line;
        let here = &at.rest()[..0];
        match *self {
            Self::Missing(operand) => line.error(here, format!("{} lacks `{}`", quote(mnemonic), placeholder(operand))),
            Self::Extra(text) => {
                line.error(text, format!("{} is one operand too many for {}", quote(text), quote(mnemonic)))
            }
            Self::NotRegister { text, expected, found } => {
                let mut message = format!("expected {}, found {}", a_register_of(expected), quote(text));
                if let Some(file) = found {
                    message += &format!(", {}", a_register_of(file));
                }
                line.error(text, message)
            }
            Self::NotNumber(text, NumberError::TooWide) => {
                line.error(text, format!("{} does not fit in 32 bits", quote(text)))
            }
            Self::NotNumber(text, NumberError::Malformed) => {
                line.error(text, format!("expected a whole number, found {}", quote(text)))
            }
            Self::NotLabel(text) => line.error(text, format!("expected a label, found {}", quote(text))),
            Self::TooFar(text) => {
                line.error(text, format!("the offset {} is over the limit of 2^20 either way", quote(text)))
            }
            Self::Bracket(bracket) => line.error(here, format!("expected `{bracket}`")),
        }
    }
}

/// How the instruction of `row` is written, such as `DADD Rd, Ra, Rb`.
pub(super) fn form<O: Opcode>(row: &Row<O>) -> String {
    let operands: Vec<String> = row.operands.iter().map(|&operand| placeholder(operand)).collect();
    format!("{} {}", row.mnemonic, operands.join(", ")).trim_end().to_owned()
}

fn placeholder(operand: Operand) -> String {
    match operand {
        Operand::Dest(file) => format!("{}d", file.prefix()),
        Operand::Data(file) => format!("{}s", file.prefix()),
        Operand::A(file) => format!("{}a", file.prefix()),
        Operand::B(file) => format!("{}b", file.prefix()),
        Operand::Immediate => "number".to_owned(),
        Operand::Displacement => "offset(Ra)".to_owned(),
        Operand::Label => "label".to_owned(),
        Operand::Offset => "offset".to_owned(),
    }
}

fn a_register_of(file: File) -> String {
    let sort = match file {
        File::Integer => "an integer",
        File::Float => "a floating-point",
        File::Scalar => "a scalar",
        File::Vector => "a vector",
    };
    let prefix = file.prefix();
    format!("{sort} register ({prefix}0 to {prefix}{})", file.size() - 1)
}
