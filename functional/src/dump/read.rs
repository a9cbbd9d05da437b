//! Reading dumps back, in the forms that other simulators write too.

use tandem_shared::text::quote;
use tandem_shared::{Diagnostic, Diagnostics, Text};

use super::listed::{Format, Listed};
use super::shape::{DOUBLE_DIGITS, rule_position};
use super::values::Values;
use crate::part::Part;
use crate::words::{self, Layout, Notation, cells, check_overflowed_cells, is_bits, parse_word};

/// More zeros and ones than this are meant as bits, and not as a decimal.
const LONGEST_DECIMAL_DOUBLE: usize = 24;

impl Listed {
    pub(super) fn read(&self, text: &Text) -> Result<Values, Diagnostics> {
        match self.format {
            Format::DecimalWords | Format::BinaryWords | Format::SparseBinaryWords { .. } => list(text, self.part),
            Format::BinaryDoubles => check_cells(text).and_then(|()| doubles(text, self.part)),
            Format::RegisterTable => check_cells(text).and_then(|()| table(text, self.part)),
        }
    }
}

fn list(text: &Text, part: Part) -> Result<Values, Diagnostics> {
    let mut values = Values::default();
    values.warnings = words::read(text, part, Layout::Rows, |position, word| {
        values.push(position, word.into());
        Ok(())
    })?;
    Ok(values)
}

/// Refuses the cells that a spreadsheet writes in place of numbers.
pub(super) fn check_cells(text: &Text) -> Result<(), Diagnostics> {
    let mut errors = Diagnostics::default();
    errors.keep(check_overflowed_cells(text));
    for line in text.lines() {
        errors.keep(line.check_error_cell());
    }
    errors.sorted().or(())
}

/// Registers under the course's header or none. A vector has a line to itself.
fn table(text: &Text, part: Part) -> Result<Values, Diagnostics> {
    let elements = part.elements();
    let size = part.positions().count() as usize;
    let registers = size / elements;

    let mut words: Vec<i64> = Vec::new();
    let mut errors = Diagnostics::default();
    let mut cells_seen = 0;
    for (line, code) in text.statements().skip(header_length(text, registers, elements)) {
        errors.keep(line.check_semicolon());
        let count = cells(code).count();
        cells_seen += count;
        if cells_seen > size {
            errors.push(line.error(code, format!("too many registers: there are {registers}")));
            break;
        }
        if elements > 1 && count != elements {
            errors.push(line.error(code, format!("a vector register has {elements} elements, and this has {count}")));
            continue;
        }
        for cell in cells(code) {
            if let Some(word) = errors.keep(parse_word(line, cell, Notation::Decimal)) {
                words.push(word.into());
            }
        }
    }

    let words = errors.or(words)?;
    if !words.is_empty() && words.len() < size {
        let message = format!("{} has {} registers, not {registers}", text.name(), words.len() / elements);
        return Err(Diagnostic::new(message).into());
    }
    Ok(Values::in_order(words))
}

/// How many statements come before the first register.
fn header_length(text: &Text, registers: usize, elements: usize) -> usize {
    if let Some(rule) = rule_position(text) {
        return rule + 1;
    }
    // A register may hold 0, 1, 2 and so on too, so such a row is a header only if there is a row to spare.
    let Some((_, first)) = text.statements().next() else { return 0 };
    let numbers_the_columns = cells(first).map(str::parse).eq((0..elements).map(Ok));
    if numbers_the_columns && text.statements().count() == registers + 1 { 1 } else { 0 }
}

fn doubles(text: &Text, part: Part) -> Result<Values, Diagnostics> {
    let registers = part.positions().count() as usize;
    let mut values = Vec::new();
    let mut errors = Diagnostics::default();
    for (number, (line, code)) in text.statements().enumerate() {
        if number == registers {
            errors.push(line.error(code, part.overflow()));
            break;
        }
        match double_bits(code) {
            Some(bits) => values.push(bits as i64),
            None => {
                let expected = "expected a double, as a decimal number, `0x` bits or 64 binary digits";
                errors.push(line.error(code, format!("{expected}, found {}", quote(code))));
            }
        }
    }
    errors.or(Values::in_order(values))
}

fn double_bits(code: &str) -> Option<u64> {
    if let Some(digits) = code.to_ascii_lowercase().strip_prefix("0x") {
        return u64::from_str_radix(digits, 16).ok();
    }
    if code.len() <= LONGEST_DECIMAL_DOUBLE || !is_bits(code) {
        return code.parse().ok().map(f64::to_bits);
    }
    if code.len() != DOUBLE_DIGITS {
        return None;
    }
    u64::from_str_radix(code, 2).ok()
}
