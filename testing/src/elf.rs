//! Small ELF files for MIPS Linux, made with no cross-compiler.

use tandem_functional::{Dialect, Options, assemble};
use tandem_shared::Text;

/// Where the code begins, and the run.
pub const CODE: u32 = 0x40_0000;
/// Where the data begins.
pub const DATA: u32 = 0x1001_0000;
/// The bytes of data that a file has, with the zeros after its own.
pub const DATA_BYTES: u32 = 0x2000;

const HEADER_BYTES: u32 = 52;
const SEGMENT_BYTES: u32 = 32;

/// Which end of a word comes first in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The low end, as for `mipsel`.
    Little,
    /// The high end, as for `mips`.
    Big,
}

impl Order {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Little, Self::Big];

    /// The bytes of each of `words`.
    pub fn words(self, words: &[u32]) -> Vec<u8> {
        words.iter().flat_map(|word| if self == Self::Big { word.to_be_bytes() } else { word.to_le_bytes() }).collect()
    }

    fn halves(self, halves: &[u16]) -> Vec<u8> {
        halves.iter().flat_map(|half| if self == Self::Big { half.to_be_bytes() } else { half.to_le_bytes() }).collect()
    }
}

/// A file with no symbols. `code` is in MARS's language, with `|` between its lines, and must fill its own delay slots.
/// A line may also be a machine word, such as `0x0000000f`.
pub fn executable(order: Order, code: &str, data: &[u8]) -> Vec<u8> {
    const READ_AND_EXECUTE: u32 = 5;
    const READ_AND_WRITE: u32 = 6;
    const O32_FOR_RELEASE_2: u32 = 0x7000_1000;
    let code = order.words(&machine_words(code));
    let (code_at, code_bytes) = (HEADER_BYTES + 2 * SEGMENT_BYTES, code.len() as u32);

    let mut file = [b"\x7fELF", &[1, if order == Order::Big { 2 } else { 1 }, 1][..], &[0; 9]].concat();
    // It is a program, and for MIPS.
    file.extend(order.halves(&[2, 8]));
    file.extend(order.words(&[1, CODE, HEADER_BYTES, 0, O32_FOR_RELEASE_2]));
    file.extend(order.halves(&[HEADER_BYTES as u16, SEGMENT_BYTES as u16, 2, 0, 0, 0]));
    file.extend(order.words(&[1, code_at, CODE, CODE, code_bytes, code_bytes, READ_AND_EXECUTE, 4]));
    file.extend(order.words(&[1, code_at + code_bytes, DATA, DATA, data.len() as u32, DATA_BYTES, READ_AND_WRITE, 4]));
    [&file, &code, data].concat()
}

fn machine_words(code: &str) -> Vec<u32> {
    let lines: Vec<&str> = code.split('|').map(str::trim).collect();
    let literal = |line: &str| u32::from_str_radix(line.strip_prefix("0x")?, 16).ok();
    let source: Vec<&str> = lines.iter().map(|&line| if literal(line).is_some() { "nop" } else { line }).collect();

    let mut options = Options::default();
    options.dialect = Dialect::named("mars");
    let program = assemble(Text::new("code", &source.join("\n")), &options).unwrap_or_else(|errors| panic!("{errors}"));
    let word =
        |(_, it): (_, &tandem_shared::Instruction)| literal(lines[it.line as usize - 1]).unwrap_or(it.encoding as u32);
    program.instructions().map(word).collect()
}
