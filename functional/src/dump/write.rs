//! Writing a dump in each format.

use std::io::{self, Write};

use tandem_shared::state::{Memory, join_words};
use tandem_shared::text::{LineWriter, NUMBER_BYTES, TextBuffer};
use tandem_shared::{Address, State};

use super::listed::{Format, Listed};
use crate::part::Contents;

/// The width of a cell in a table of registers.
const CELL: usize = 13;
/// Decimal words are written this many at a time.
const RUN: usize = 64;
/// The most that a decimal word takes, with its sign and its line end.
const DECIMAL_BYTES: usize = 12;

impl Listed {
    /// `None` if `state` does not have its part.
    pub(super) fn write(&self, state: &State, out: &mut impl Write) -> Option<io::Result<()>> {
        Some(match (self.format, self.part.contents(state)) {
            (Format::DecimalWords, Some(Contents::Words(words))) => decimal_words(words, out),
            (Format::BinaryWords, Some(Contents::Words(words))) => binary_words(words, out),
            (Format::BinaryDoubles, Some(Contents::Words(words))) => binary_doubles(words, out),
            (Format::RegisterTable, Some(Contents::Words(words))) => register_table(words, self.part.elements(), out),
            (Format::SparseBinaryWords { least_words }, Some(Contents::Memory(memory))) => {
                sparse_binary_words(memory, state.architecture().lowest_address(), least_words, out)
            }
            _ => return None,
        })
    }
}

fn decimal_words(words: &[i32], out: &mut impl Write) -> io::Result<()> {
    let mut buffer = TextBuffer::default();
    let zeros = "0\n".repeat(RUN);
    for run in words.chunks(RUN) {
        buffer.add(DECIMAL_BYTES * RUN + NUMBER_BYTES, |writer| {
            // Most of a memory is zero.
            if run == [0; RUN] { writer.text(zeros.as_bytes()) } else { decimal_lines(run, writer) }
        });
        buffer.write_if_large(out)?;
    }
    buffer.write_all(out)
}

#[inline(always)]
fn decimal_lines(words: &[i32], writer: &mut LineWriter<'_>) {
    for &word in words {
        if word < 0 {
            writer.text(b"-");
        }
        writer.number(word.unsigned_abs().into());
        writer.end_line();
    }
}

fn binary_word(word: i32, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{word:032b}")
}

fn binary_words(words: &[i32], out: &mut impl Write) -> io::Result<()> {
    for &word in words {
        binary_word(word, out)?;
    }
    Ok(())
}

fn binary_doubles(words: &[i32], out: &mut impl Write) -> io::Result<()> {
    let (doubles, _) = words.as_chunks();
    for &[low, high] in doubles {
        writeln!(out, "{:064b}", join_words(low, high))?;
    }
    Ok(())
}

fn register_table(words: &[i32], elements: usize, out: &mut impl Write) -> io::Result<()> {
    let element_numbers: Vec<i32> = (0..elements as i32).collect();
    table_row(&element_numbers, out)?;
    writeln!(out, "{}", "-".repeat(CELL * elements))?;
    for register in words.chunks(elements) {
        table_row(register, out)?;
    }
    Ok(())
}

fn table_row(cells: &[i32], out: &mut impl Write) -> io::Result<()> {
    for cell in cells {
        write!(out, "{cell:<CELL$}")?;
    }
    writeln!(out)
}

fn sparse_binary_words(memory: &Memory, start: Address, least_words: u32, out: &mut impl Write) -> io::Result<()> {
    for index in 0..least_words {
        binary_word(memory.read(start.plus(4 * index)), out)?;
    }

    let rest = start.plus(4 * least_words);
    let mut next = rest;
    for (address, word) in memory.words().filter(|&(address, _)| address >= rest) {
        let zeros = (address.0 - next.0) / 4;
        if zeros > least_words {
            writeln!(out, "@{address}")?;
        } else {
            for _ in 0..zeros {
                binary_word(0, out)?;
            }
        }
        binary_word(word, out)?;
        next = address.plus(4);
    }
    Ok(())
}
