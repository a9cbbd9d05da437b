//! Reading a file of words: a start file, or a dump that has the same form.
//!
//! The words fill a part of the state in order. In a memory, a line `@address` skips ahead, and a directive such
//! as `.double` lists values.

mod comments;
mod directive;
mod overflow;
mod radix;

use std::ops::ControlFlow;

use tandem_shared::text::{Line, NumberError, integer, quote, word};
use tandem_shared::{Diagnostic, Diagnostics, Text, Warnings};

pub(crate) use self::overflow::check_overflowed_cells;
use crate::datum::{Directive, is_digits, split_directive};
use crate::part::{Part, Positions};

/// The digits of a word in binary.
pub(crate) const BINARY_DIGITS: usize = 32;
/// The most digits of a word in decimal.
const DECIMAL_DIGITS: usize = 10;

/// How many words a line may have. Misreading `1,000` would spoil a run, but only show as a difference between dumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// One.
    Column,
    /// Any number.
    Rows,
}

/// What a file's words of only zeros and ones mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `101` is a decimal.
    Decimal,
    /// The file has words of 32 binary digits, so `101` may be one that was cut short.
    Binary,
}

/// Calls `store` with the position in `part` of each word of `text`, rising, and the word. Gives the warnings.
pub(crate) fn read(
    text: &Text,
    part: Part,
    layout: Layout,
    store: impl FnMut(u32, i32) -> Result<(), String>,
) -> Result<Vec<Diagnostic>, Diagnostics> {
    let mut warnings = Warnings::default();
    let mut errors = Diagnostics::default();
    warnings.extend(errors.keep(check_overflowed_cells(text)).flatten());
    warnings.extend(radix::doubt_about_file(text));

    let positions = part.positions();
    let mut reader = Reader {
        part,
        positions,
        layout,
        notation: notation_of(text),
        next: positions.first,
        store,
        errors,
        dropped_value: None,
        padded_word: None,
    };
    for line in text.lines() {
        if reader.read_line(line).is_break() {
            break;
        }
    }
    warnings.extend(reader.dropped_value);
    warnings.extend(reader.padded_word);
    reader.errors.sorted().or(warnings.into_vec())
}

/// Each step says whether to read on.
struct Reader<F> {
    part: Part,
    positions: Positions,
    layout: Layout,
    notation: Notation,
    /// The position of the next word.
    next: u64,
    store: F,
    errors: Diagnostics,
    /// The first warning of each kind. A file that has one usually has it on every line.
    dropped_value: Option<Diagnostic>,
    padded_word: Option<Diagnostic>,
}

impl<F: FnMut(u32, i32) -> Result<(), String>> Reader<F> {
    #[inline]
    fn read_line(&mut self, line: Line<'_>) -> ControlFlow<()> {
        if self.notation == Notation::Decimal
            && let Some(word) = short_decimal(line.text)
        {
            return self.put(line, line.text, word);
        }

        let code = line.code();
        if code.len() < line.text.len() {
            self.check_comment(line);
        }
        if code.is_empty() {
            return ControlFlow::Continue(());
        }
        if let Some((name, list)) = split_directive(code) {
            return self.read_directive(line, name, list);
        }
        if line.check_semicolon().is_err() {
            // `4;5` is taken whole, and so refused.
            return self.read_cell(line, line.text.trim_ascii());
        }
        if self.layout == Layout::Column || code.starts_with('@') {
            return self.read_cell(line, code);
        }
        for cell in cells(code) {
            self.read_cell(line, cell)?;
        }
        ControlFlow::Continue(())
    }

    /// Looks for a value that the comment of `line` would swallow.
    fn check_comment(&mut self, line: Line<'_>) {
        // After a column's one word, an error cell displaces nothing.
        if self.layout == Layout::Rows || line.code().is_empty() {
            self.errors.keep(line.check_error_cell());
        }
        if self.dropped_value.is_none() {
            let index = (self.next - self.positions.first) / self.positions.step;
            self.dropped_value = comments::dropped_value(line, comments::Place { position: self.next, index });
        }
    }

    fn read_directive(&mut self, line: Line<'_>, name: &str, list: &str) -> ControlFlow<()> {
        let words = self.errors.keep(directive::words(line, name, list, self.part, self.next));
        for word in words.into_iter().flatten() {
            self.put(line, word.cell, word.bits)?;
        }
        self.unless_errors_are_full()
    }

    /// Takes a word or an address.
    fn read_cell(&mut self, line: Line<'_>, cell: &str) -> ControlFlow<()> {
        if cell.starts_with('@') {
            match self.address(line, cell) {
                Ok(address) => self.next = address,
                Err(error) => self.errors.push(error),
            }
        } else {
            match parse_word(line, cell, self.notation) {
                Ok(word) => {
                    if self.padded_word.is_none() {
                        self.padded_word = radix::doubt_about_word(line, cell);
                    }
                    return self.put(line, cell, word);
                }
                Err(_) if self.would_be_a_double(cell) => {
                    let error = line.error(cell, format!("expected a word, found {}", quote(cell)));
                    self.errors.push(error.help("a floating-point number follows a directive, as in `.double 1.5`"));
                }
                Err(error) => self.errors.push(error),
            }
        }
        self.unless_errors_are_full()
    }

    fn would_be_a_double(&self, cell: &str) -> bool {
        self.part.directives().contains(&Directive::DOUBLE) && cell.contains('.') && cell.parse::<f64>().is_ok()
    }

    fn unless_errors_are_full(&self) -> ControlFlow<()> {
        if self.errors.is_full() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Stores `word`, which `cell` spells. If there is no room for it, there is none for the rest.
    #[inline]
    fn put(&mut self, line: Line<'_>, cell: &str, word: i32) -> ControlFlow<()> {
        let has_room = self.next < self.positions.end;
        let stored = if has_room { (self.store)(self.next as u32, word) } else { Err(self.part.overflow()) };
        if let Err(message) = stored {
            self.errors.push(line.error(cell, message));
            return ControlFlow::Break(());
        }
        self.next += self.positions.step;
        ControlFlow::Continue(())
    }

    /// The address after the `@` of `cell`.
    fn address(&self, line: Line<'_>, cell: &str) -> Result<u64, Diagnostic> {
        if self.part.file().is_some() {
            return Err(line.error(cell, "a register file has no addresses"));
        }
        let address = match integer(cell[1..].trim_ascii()) {
            Ok(address) if address >= 0 && self.positions.contains(address as u64) => address as u64,
            _ => {
                let Positions { first, step, end } = self.positions;
                let message = format!("expected the address of a word, from {first:#x} to {:#x}", end - step);
                return Err(line.error(cell, message));
            }
        };
        if address < self.next {
            let message = format!("{} goes back: the words before it already reach {:#x}", quote(cell), self.next);
            return Err(line.error(cell, message));
        }
        Ok(address)
    }
}

/// The words of a row.
pub(crate) fn cells(code: &str) -> impl Iterator<Item = &str> {
    code.split([' ', '\t', ',', '[', ']']).filter(|cell| !cell.is_empty())
}

/// A line of a few digits and no padding, as nearly all of a large file's are. It takes one pass, not four.
#[inline]
fn short_decimal(text: &str) -> Option<i32> {
    let digits = text.as_bytes();
    let is_padded = digits.len() > 1 && digits[0] == b'0';
    if digits.is_empty() || digits.len() >= DECIMAL_DIGITS || is_padded {
        return None;
    }
    let mut value = 0;
    for &digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        value = 10 * value + i32::from(digit - b'0');
    }
    Some(value)
}

/// Whether `text` has only zeros and ones.
pub(crate) fn is_bits(text: &str) -> bool {
    text.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

/// Whether `text` is a whole word in binary.
fn is_binary_word(text: &str) -> bool {
    text.len() == BINARY_DIGITS && is_bits(text)
}

fn notation_of(text: &Text) -> Notation {
    // Most decimal files have no run of digits this long, which is far quicker to see than their lines are.
    let (runs, _) = text.body().as_bytes().as_chunks::<{ BINARY_DIGITS / 2 }>();
    let has_long_run = runs.iter().any(|run| !run.contains(&b'\n'));
    if has_long_run && text.statements().any(|(_, code)| is_binary_word(code)) {
        Notation::Binary
    } else {
        Notation::Decimal
    }
}

/// The word that `cell` spells, in a file of the given `notation`.
#[inline]
pub(crate) fn parse_word(line: Line<'_>, cell: &str, notation: Notation) -> Result<i32, Diagnostic> {
    // Without its leading zeros such a cell would be a decimal, but nobody pads a decimal so.
    let is_padded = cell.len() > 2 && cell.starts_with('0') && cell.trim_start_matches('0').len() > 1;
    let is_long = cell.len() > DECIMAL_DIGITS && is_digits(cell);
    if (notation == Notation::Binary || is_padded || is_long) && is_bits(cell) {
        return binary_word(line, cell);
    }
    if is_long && cell.starts_with('0') {
        return Err(line.error(cell, "a binary word has only the digits 0 and 1"));
    }

    match word(cell) {
        Ok(word) => Ok(word),
        Err(NumberError::TooWide) => Err(line.error(cell, format!("{} does not fit in 32 bits", quote(cell)))),
        Err(NumberError::Malformed) if radix::is_bare_hexadecimal(cell) => {
            let error = line.error(cell, format!("{} is not a decimal number", quote(cell)));
            Err(error.help("if the file is in hexadecimal, every word needs `0x`, those of only digits too"))
        }
        Err(NumberError::Malformed) => {
            let error = line.error(cell, format!("expected one word a line, found {}", quote(cell)));
            Err(error.help(
                "a word is 32 binary digits, or a whole number: decimal, `0x` or `0b`; a comment begins after a space",
            ))
        }
    }
}

fn binary_word(line: Line<'_>, bits: &str) -> Result<i32, Diagnostic> {
    match u32::from_str_radix(bits, 2) {
        Ok(word) if bits.len() == BINARY_DIGITS => Ok(word as i32),
        _ => {
            let error = line.error(bits, format!("a binary word has 32 digits, and this has {}", bits.len()));
            let help = "write a short binary word as `0b101`, a decimal one as `+101` and a hexadecimal one as `0x101`";
            Err(error.help(help))
        }
    }
}
