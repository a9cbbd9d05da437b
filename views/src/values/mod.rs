//! Values as people read them: those in registers and memory, and those that an instruction has moved.

mod listing;

use tandem_shared::architecture::RegisterFile;
use tandem_shared::effects::{Effects, Filled, Load, Passage, Store, Written};
use tandem_shared::state::{Cell, Space, join_words};
use tandem_shared::text::is_printable;
use tandem_shared::{Architecture, Instruction, RegisterId};

pub use self::listing::Listing;
use crate::layout::{count, grouped};

/// An integer this far from zero is as likely to be an address or a pattern of bits.
const LEAST_IN_HEXADECIMAL: u64 = 1 << 16;
/// So many equal values in a row are given once.
const LEAST_REPEATS: usize = 4;
/// No more is shown of what one instruction has read or printed.
const MOST_BYTES_QUOTED: usize = 200;

/// The signed number that the low `bytes` of `bits` are.
pub fn signed(bits: u64, bytes: u8) -> i64 {
    let spare = u64::BITS - 8 * u32::from(bytes.clamp(1, 8));
    (bits << spare) as i64 >> spare
}

/// An integer of so many `bytes`, such as `-3` or `268500992 (0x10010000)`.
pub fn integer(bits: u64, bytes: u8) -> String {
    let value = signed(bits, bytes);
    if value.unsigned_abs() < LEAST_IN_HEXADECIMAL { value.to_string() } else { format!("{value} ({bits:#x})") }
}

/// A float, if it has 4 `bytes`, or a double, in the fewest digits that tell it from any other.
pub fn real(bits: u64, bytes: u8) -> String {
    if bytes == 4 { format!("{:?}", f32::from_bits(bits as u32)) } else { format!("{:?}", f64::from_bits(bits)) }
}

/// The same, with its bits too if it is so tiny that it is nearly always an integer on its way to a conversion.
fn real_or_bits(bits: u64, bytes: u8) -> String {
    let is_tiny =
        if bytes == 4 { f32::from_bits(bits as u32).is_subnormal() } else { f64::from_bits(bits).is_subnormal() };
    if is_tiny { format!("{} ({bits:#x})", real(bits, bytes)) } else { real(bits, bytes) }
}

/// Such as `{1, 2, 0 (62 times)}`.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let runs = items.chunk_by(String::eq).map(|run| match run.len() {
        LEAST_REPEATS.. => format!("{} ({} times)", run[0], grouped(run.len() as u64)),
        _ => run.join(", "),
    });
    format!("{{{}}}", runs.collect::<Vec<String>>().join(", "))
}

/// `bytes` between quotation marks, with an escape for each that is no plain text.
pub fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if is_printable(character) && !matches!(character, '"' | '\\') {
                text.push(character);
            } else {
                text.extend(character.escape_debug());
            }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    text + "\""
}

/// What a `register` with these `words` holds. A floating-point one with two holds a double.
pub fn register(architecture: &Architecture, register: RegisterId, words: &[i32]) -> String {
    let word = |index: usize| words.get(index).copied().unwrap_or(0);
    let (bits, bytes) = (join_words(word(0), word(1)), size_of_val(&words[..words.len().min(2)]) as u8);
    match architecture.definition(register).map(|definition| definition.file) {
        Some(RegisterFile::Float) => real_or_bits(bits, bytes),
        Some(RegisterFile::Vector) => list(words.iter().map(i32::to_string)),
        Some(RegisterFile::Mask) => format!("{bits:#018x}"),
        _ => integer(bits, bytes),
    }
}

/// Where `cell` is: `0x128`, or in a vector machine's memories `SDMEM[3]` or `VDMEM[64]`.
pub fn place(cell: Cell) -> String {
    places(&[cell])
}

/// Such as `VDMEM[0..63]`, `VDMEM[0..126 by 2]` or `VDMEM[5, 1, 9]`.
fn places(cells: &[Cell]) -> String {
    let addresses: Vec<i64> = cells.iter().map(|cell| cell.address.0.into()).collect();
    let is_even = |stride: i64| addresses.windows(2).all(|pair| pair[1] - pair[0] == stride);
    let addresses = match addresses[..] {
        [first, _, .., last] if is_even(1) => format!("{first}..{last}"),
        [first, second, _, .., last] if is_even(second - first) => format!("{first}..{last} by {}", second - first),
        _ => addresses.iter().map(i64::to_string).collect::<Vec<String>>().join(", "),
    };
    match cells.first() {
        Some(Cell { space: Space::Bytes, address, .. }) => address.to_string(),
        Some(Cell { space: Space::ScalarWords, .. }) => format!("SDMEM[{addresses}]"),
        Some(Cell { space: Space::VectorWords, .. }) | None => format!("VDMEM[{addresses}]"),
    }
}

/// All that `instruction` did, such as `F4 = 1.5 from 0x128` or `stores 7 at 0x100 (was 0)`; empty if it did nothing.
pub fn effects(architecture: &Architecture, instruction: &Instruction, effects: &Effects) -> String {
    let moved = instruction.access.map_or(instruction.writes, |access| access.data_registers | instruction.writes);
    let is_real = moved.overlaps(architecture.file(RegisterFile::Float));
    let value =
        |bits: u64, cell: Cell| if is_real { real_or_bits(bits, cell.bytes) } else { integer(bits, cell.bytes) };

    let assignment = |it: &Written| {
        format!("{} = {}", architecture.name_of(it.register), register(architecture, it.register, &it.words))
    };
    let mut clauses: Vec<String> = effects.registers.iter().map(assignment).collect();
    match (&effects.loads[..], &effects.registers[..]) {
        ([], _) => {}
        (loads, [written]) if instruction.is_vector || is_all_of(loads[0], written) => {
            clauses[0] += &format!(" from {}", places(&loads.iter().map(|load| load.cell).collect::<Vec<Cell>>()));
        }
        ([Load { cell, value: bits }, ..], _) => {
            clauses.insert(0, format!("loads {} from {}", value(*bits, *cell), place(*cell)))
        }
    }
    match &effects.stores[..] {
        [] => {}
        &[Store { cell, old, new }] => {
            clauses.push(format!("stores {} at {} (was {})", value(new, cell), place(cell), value(old, cell)));
        }
        stores => {
            let values = list(stores.iter().map(|store| signed(store.new, store.cell.bytes).to_string()));
            let cells: Vec<Cell> = stores.iter().map(|store| store.cell).collect();
            clauses.push(format!("stores {values} at {}", places(&cells)));
        }
    }
    for Filled { address, bytes } in &effects.filled {
        let is_cleared = bytes.kept.iter().all(|&byte| byte == 0) && bytes.kept.len() as u64 == bytes.length;
        clauses.push(if is_cleared {
            format!("clears {} at {address}", count(bytes.length, "byte"))
        } else {
            format!("puts {} at {address}", passage(bytes))
        });
    }
    if !effects.printed.is_empty() {
        clauses.push(format!("prints {}", passage(&effects.printed)));
    }
    clauses.join(", ")
}

/// Whether `written` is just what `load` gave, with or without its sign. Some loads keep a part of their register.
fn is_all_of(load: Load, written: &Written) -> bool {
    let width = size_of_val(&written.words[..written.words.len().min(2)]) as u8;
    written.bits() == load.value || signed(written.bits(), width) == signed(load.value, load.cell.bytes)
}

fn passage(passage: &Passage) -> String {
    let shown = &passage.kept[..passage.kept.len().min(MOST_BYTES_QUOTED)];
    match passage.length.saturating_sub(shown.len() as u64) {
        0 => quoted(shown),
        more => format!("{} and {}", quoted(shown), count(more, "more byte")),
    }
}

#[cfg(test)]
mod tests {
    use tandem_shared::Address;

    use super::*;

    #[test]
    fn a_large_integer_is_given_in_hexadecimal_too() {
        let shown = [65_535, 65_536, 0xffff_0001, 0xffff_0000].map(|bits| integer(bits, 4));
        assert_eq!(shown, ["65535", "65536 (0x10000)", "-65535", "-65536 (0xffff0000)"]);
    }

    #[test]
    fn four_equal_values_are_given_once_but_three_are_not() {
        assert_eq!(list([1, 1, 1, 2, 2, 2, 2].map(|item: i32| item.to_string())), "{1, 1, 1, 2 (4 times)}");
    }

    #[test]
    fn quoted_text_has_nothing_that_a_terminal_acts_on() {
        assert_eq!(quoted(b"\xc3\xa9'\"\n\x1b\xff\0"), r#""é'\"\n\u{1b}\xff\0""#);
    }

    #[test]
    fn the_addresses_of_a_vector_are_a_range_if_they_are_evenly_apart() {
        let shown = |addresses: &[u32]| {
            places(&addresses.iter().map(|&at| Cell::word(Space::VectorWords, Address(at))).collect::<Vec<Cell>>())
        };
        assert_eq!(shown(&[4, 5, 6]), "VDMEM[4..6]");
        assert_eq!(shown(&[9, 6, 3, 0]), "VDMEM[9..0 by -3]");
        assert_eq!(shown(&[9, 6, 3, 1]), "VDMEM[9, 6, 3, 1]");
    }
}
