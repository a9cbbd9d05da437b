//! Writing tables and dumps, which are millions of short numbers.
//!
//! Pushing onto a vector reloads its length after every byte, and a formatter goes through a buffer. A [`LineWriter`]
//! stays in registers, and stores eight digits at once.

use std::io::{self, Write};

/// The room that one number needs.
pub const NUMBER_BYTES: usize = 28;
const BATCH_BYTES: usize = 128 << 10;
const EIGHT_DIGITS: u64 = 100_000_000;

static FOUR_DIGITS: [[u8; 4]; 10_000] = {
    let mut table = [[0; 4]; 10_000];
    let mut n = 0;
    while n < table.len() {
        table[n] =
            [b'0' + (n / 1000) as u8, b'0' + (n / 100 % 10) as u8, b'0' + (n / 10 % 10) as u8, b'0' + (n % 10) as u8];
        n += 1;
    }
    table
};

/// Text that is gathered to be written in large pieces.
#[derive(Clone, Debug, Default)]
pub struct TextBuffer {
    bytes: Vec<u8>,
    used: usize,
}

impl TextBuffer {
    /// Adds what `write` writes, in at most `room` bytes.
    #[inline(always)]
    pub fn add(&mut self, room: usize, write: impl FnOnce(&mut LineWriter<'_>)) {
        if self.bytes.len() < self.used + room {
            self.bytes.resize(self.used + room, 0);
        }
        let mut writer = LineWriter { room: &mut self.bytes[self.used..self.used + room], at: 0, end: 0 };
        writer.room.fill(b' ');
        write(&mut writer);
        self.used += writer.end;
    }

    /// What has been gathered.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.used]
    }

    /// Forgets it.
    #[inline]
    pub fn clear(&mut self) {
        self.used = 0;
    }

    /// Moves the text to `out` if there is plenty of it.
    #[inline]
    pub fn write_if_large(&mut self, out: &mut impl Write) -> io::Result<()> {
        if self.used < BATCH_BYTES { Ok(()) } else { self.write_all(out) }
    }

    /// Moves all the text to `out`.
    pub fn write_all(&mut self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.bytes[..std::mem::take(&mut self.used)])
    }
}

/// Writes on a run of spaces.
#[derive(Debug)]
pub struct LineWriter<'a> {
    room: &'a mut [u8],
    at: usize,
    /// Just after the last thing written.
    end: usize,
}

impl LineWriter<'_> {
    /// Writes `text`.
    #[inline(always)]
    pub fn text(&mut self, text: &[u8]) {
        self.room[self.at..][..text.len()].copy_from_slice(text);
        self.at += text.len();
        self.end = self.at;
    }

    /// Writes `number` in decimal.
    #[inline(always)]
    pub fn number(&mut self, number: u64) {
        if number < EIGHT_DIGITS {
            return self.first_digits(number as u32);
        }
        let upper = number / EIGHT_DIGITS;
        if upper < EIGHT_DIGITS {
            self.first_digits(upper as u32);
        } else {
            self.first_digits((upper / EIGHT_DIGITS) as u32);
            self.digits(eight_digits((upper % EIGHT_DIGITS) as u32), 0);
        }
        self.digits(eight_digits((number % EIGHT_DIGITS) as u32), 0);
    }

    /// Writes a number of up to eight digits, without leading zeros.
    #[inline(always)]
    fn first_digits(&mut self, number: u32) {
        let digits = eight_digits(number);
        // The first digit is the lowest byte. The last never matches, so that 0 keeps a digit.
        let leading_zeros = (digits ^ u64::from_le_bytes(*b"0000000 ")).trailing_zeros() / 8;
        self.digits(digits, leading_zeros);
    }

    /// Writes eight `digits`, less the first `skipped`. Eight bytes are stored at once, and the spare ones are spaces:
    /// every digit has the one bit of a space already.
    #[inline(always)]
    fn digits(&mut self, digits: u64, skipped: u32) {
        let text = digits >> (8 * skipped) | u64::from_le_bytes([b' '; 8]);
        self.room[self.at..][..8].copy_from_slice(&text.to_le_bytes());
        self.at += 8 - skipped as usize;
        self.end = self.at;
    }

    /// Lets `write` fill a cell of `width`. One that overflows is still followed by a space.
    #[inline(always)]
    pub fn cell(&mut self, width: usize, write: impl FnOnce(&mut Self)) {
        let next = self.at + width;
        write(self);
        self.at = next.max(self.at + 1);
    }

    /// Ends the line, with no spaces before its end.
    #[inline(always)]
    pub fn end_line(&mut self) {
        self.at = self.end;
        self.text(b"\n");
    }
}

/// The text of `number`, filled with zeros to eight digits, as the bytes of one word.
#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    let four = |part: u32| u64::from(u32::from_le_bytes(FOUR_DIGITS[part as usize]));
    four(number / 10_000) | four(number % 10_000) << 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let edges = (0..20).flat_map(|power| [10_u64.pow(power) - 1, 10_u64.pow(power)]).chain([u64::MAX]);
        let spread = (0..20_000_u64).flat_map(|n| [n, n * 10_000, n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (n % 64)]);
        for number in edges.chain(spread) {
            let mut buffer = TextBuffer::default();
            buffer.add(2 * NUMBER_BYTES, |writer| {
                (0..2).for_each(|_| writer.cell(6, |writer| writer.number(number)));
                writer.end_line();
            });
            assert_eq!(buffer.bytes(), format!("{number:<5} {number}\n").as_bytes());
        }
    }
}
