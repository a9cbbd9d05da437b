//! Reading dumps back, in the forms that other simulators write too.

use tandem_shared::isa::vmips::ELEMENTS;
use tandem_shared::state::{SCALAR_WORDS, VECTOR_WORDS};
use tandem_shared::text::{Line, quote};
use tandem_shared::{Diagnostic, Diagnostics, Text};

use super::{Dump, Values};
use crate::StateFile;
use crate::state_file::{Layout, cells, word_on};

/// The words of a file's name that tell what it holds. The first that matches decides.
const NAMES: [(&[&str], Dump); 7] = [
    (&["sdmem", "sdmemop"], Dump::ScalarMemory),
    (&["vdmem", "vdmemop"], Dump::VectorMemory),
    (&["srf"], Dump::ScalarRegisters),
    (&["vrf"], Dump::VectorRegisters),
    (&["fpreg"], Dump::FloatRegisters),
    (&["reg", "regs", "registers"], Dump::Registers),
    (&["data"], Dump::Data),
];

#[doc(hidden)]
impl Dump {
    /// What a file holds, to judge by its name.
    pub fn named(file_name: &str) -> Option<Self> {
        let name = file_name.to_lowercase();
        let has = |words: &[&str]| name.split(|letter: char| !letter.is_alphabetic()).any(|word| words.contains(&word));
        NAMES.iter().find(|(words, _)| has(words)).map(|&(_, dump)| dump)
    }

    /// What a file holds, to judge by its shape; `None` for a plain list of words, which could be several things.
    pub fn shaped_like(text: &Text) -> Option<Self> {
        let (_, first) = text.statements().next()?;
        match cells(first).count() {
            ELEMENTS => Some(Self::VectorRegisters),
            8 => Some(Self::ScalarRegisters),
            _ if text.statements().take(2).any(|(_, code)| is_rule(code)) => Some(Self::ScalarRegisters),
            1 if first.len() == 64 => Some(Self::FloatRegisters),
            1 => [(SCALAR_WORDS, Self::ScalarMemory), (VECTOR_WORDS, Self::VectorMemory)]
                .into_iter()
                .find_map(|(words, dump)| (text.statements().count() == words).then_some(dump)),
            _ => None,
        }
    }

    /// The values in `text`.
    pub fn read(self, text: &Text) -> Result<Values, Diagnostics> {
        let words = |file: StateFile| {
            let mut values = Values::default();
            let read = file.read(text, Layout::Rows, |position, word| {
                values.push(position, word.into());
                Ok(())
            });
            read.map(|()| values)
        };
        match self {
            Self::Registers => words(StateFile::Registers),
            Self::Data => words(StateFile::Data),
            Self::ScalarMemory => words(StateFile::ScalarMemory),
            Self::VectorMemory => words(StateFile::VectorMemory),
            Self::ScalarRegisters => table(text, 8, 1),
            Self::VectorRegisters => table(text, 8, ELEMENTS),
            Self::FloatRegisters => doubles(text),
        }
    }
}

fn is_rule(code: &str) -> bool {
    code.bytes().all(|byte| byte == b'-')
}

/// `registers` of `width` cells each, under the course's header or none.
fn table(text: &Text, registers: usize, width: usize) -> Result<Values, Diagnostics> {
    let header = text.statements().take(2).position(|(_, code)| is_rule(code)).map_or(0, |rule| rule + 1);
    let numbers_columns = text.statements().take(1).any(|(_, code)| cells(code).map(str::parse).eq((0..width).map(Ok)));
    let header = header.max(usize::from(numbers_columns && text.statements().count() == registers + 1));
    let mut words: Vec<i64> = Vec::new();
    let mut errors = Diagnostics::default();
    let mut read = 0;
    for (line, code) in text.statements().skip(header) {
        errors.keep(line.check_semicolon());
        let count = cells(code).count();
        read += count;
        if read > registers * width {
            errors.push(line.error(code, format!("too many registers: there are {registers}")));
            break;
        } else if width > 1 && count != width {
            errors.push(line.error(code, format!("a vector register has {width} elements, and this has {count}")));
        } else {
            words.extend(cells(code).filter_map(|cell| errors.keep(word_on(line, cell, false))).map(i64::from));
        }
    }
    let words = errors.or(words)?;
    if (1..registers * width).contains(&words.len()) {
        let message = format!("{} has {} registers, not {registers}", text.name(), words.len() / width);
        return Err(Diagnostic::new(message).into());
    }
    Ok(Values::in_order(words))
}

fn doubles(text: &Text) -> Result<Values, Diagnostics> {
    let bits = |(number, (line, code)): (usize, (Line<'_>, &str))| {
        let is_long_binary = code.len() > 24 && code.bytes().all(|digit| matches!(digit, b'0' | b'1'));
        let bits = match code.to_ascii_lowercase().strip_prefix("0x") {
            _ if number >= 32 => return Err(line.error(code, "too many registers: there are 32, F0 to F31")),
            Some(digits) => u64::from_str_radix(digits, 16).ok(),
            None if is_long_binary => u64::from_str_radix(code, 2).ok().filter(|_| code.len() == 64),
            None => code.parse().ok().map(f64::to_bits),
        };
        let expected = "expected a double, as a decimal number, `0x` bits or 64 binary digits";
        bits.map(|bits| bits as i64).ok_or_else(|| line.error(code, format!("{expected}, found {}", quote(code))))
    };
    let mut errors = Diagnostics::default();
    let values: Vec<i64> = text.statements().take(33).enumerate().filter_map(|line| errors.keep(bits(line))).collect();
    errors.or(Values::in_order(values))
}
