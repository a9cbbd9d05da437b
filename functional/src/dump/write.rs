//! The three layouts of a dump.

use std::io::{self, Write};

use tandem_shared::Address;
use tandem_shared::state::Memory;
use tandem_shared::text::{NUMBER_BYTES, TextBuffer};

/// The width of a cell in the VMIPS course's register files.
const CELL: usize = 13;
/// The MIPS course's data files have this many words, so a dump has no fewer. A longer run of zeros is skipped.
const COURSE_WORDS: u64 = 32;

pub(super) fn register_table<const WIDTH: usize>(rows: &[[i32; WIDTH]], out: &mut impl Write) -> io::Result<()> {
    let line = |row: &[i32; WIDTH]| row.iter().map(|cell| format!("{cell:<CELL$}")).collect::<String>();
    writeln!(out, "{}\n{}", line(&std::array::from_fn(|column| column as i32)), "-".repeat(CELL * WIDTH))?;
    rows.iter().try_for_each(|row| writeln!(out, "{}", line(row)))
}

pub(super) fn decimal_words(words: &[i32], out: &mut impl Write) -> io::Result<()> {
    const RUN: usize = 64;
    let (mut buffer, zeros) = (TextBuffer::default(), "0\n".repeat(RUN));
    for run in words.chunks(RUN) {
        // A word takes at most 12 bytes, with its sign and its line end.
        buffer.add(12 * RUN + NUMBER_BYTES, |writer| {
            if run == [0; RUN] {
                return writer.text(zeros.as_bytes());
            }
            for &word in run {
                if word < 0 {
                    writer.text(b"-");
                }
                writer.number(word.unsigned_abs().into());
                writer.end_line();
            }
        });
        buffer.spill(out)?;
    }
    buffer.drain(out)
}

pub(super) fn sparse_memory(memory: &Memory, out: &mut impl Write) -> io::Result<()> {
    let course_end = Address(Memory::START.0 + 4 * COURSE_WORDS as u32);
    let course = (Memory::START.0..course_end.0).step_by(4).map(|at| (Address(at), memory.read(Address(at))));
    let mut next = u64::from(Memory::START.0);
    for (address, word) in course.chain(memory.words().filter(|&(address, _)| address >= course_end)) {
        match (u64::from(address.0) - next) / 4 {
            zeros @ 0..=COURSE_WORDS => (0..zeros).try_for_each(|_| writeln!(out, "{:032b}", 0))?,
            _ => writeln!(out, "@{address}")?,
        }
        writeln!(out, "{word:032b}")?;
        next = u64::from(address.0) + 4;
    }
    Ok(())
}
