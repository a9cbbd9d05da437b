//! Files of words, one a line: start states, and the dumps that have the same form.

use tandem_shared::state::{Memory, SCALAR_WORDS, VECTOR_WORDS};
use tandem_shared::text::{Line, NumberError, integer, quote, word};
use tandem_shared::{Address, Diagnostic, Diagnostics, Isa, State, Text};

/// A file that gives part of a start state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StateFile {
    /// MIPS R0 to R31.
    Registers,
    /// MIPS data memory, from 0x100.
    Data,
    /// VMIPS scalar memory.
    ScalarMemory,
    /// VMIPS vector memory.
    VectorMemory,
}

/// How many words a line may have. Misreading `1,000` would spoil a run, but only show as a difference between dumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Column,
    Rows,
}

/// The words of a row.
pub(crate) fn cells(code: &str) -> impl Iterator<Item = &str> {
    code.split([' ', '\t', ',', '[', ']']).filter(|cell| !cell.is_empty())
}

impl StateFile {
    /// The state files of an instruction set.
    pub fn of(isa: Isa) -> &'static [Self] {
        match isa {
            Isa::Vmips => &[Self::ScalarMemory, Self::VectorMemory],
            _ => &[Self::Data, Self::Registers],
        }
    }

    /// Its name in a program's folder.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Registers => "reg.txt",
            Self::Data => "data.txt",
            Self::ScalarMemory => "SDMEM.txt",
            Self::VectorMemory => "VDMEM.txt",
        }
    }

    /// Puts the words of `text` into `state`.
    pub fn load(self, text: &Text, state: &mut State) -> Result<(), Diagnostics> {
        let fill = |words: &mut [i32]| {
            self.read(text, Layout::Column, |position, word| {
                words[position as usize] = word;
                Ok(())
            })
        };
        match (self, state) {
            (Self::Registers, State::Mips(state)) => fill(&mut state.integers),
            (Self::ScalarMemory, State::Vmips(state)) => fill(&mut state.scalar_memory),
            (Self::VectorMemory, State::Vmips(state)) => fill(&mut state.vector_memory),
            (Self::Data, State::Mips(state)) => self.read(text, Layout::Column, |address, word| {
                state.memory.write(Address(address), word).map_err(|full| format!("the data is {full}"))
            }),
            (_, state) => Err(Diagnostic::new(format!("a {} program has no {}", state.isa(), self.file_name())).into()),
        }
    }

    /// The first position, the step to the next, and the first that is too far.
    pub(crate) fn positions(self) -> (u64, u64, u64) {
        match self {
            Self::Registers => (0, 1, 32),
            Self::Data => (Memory::START.0.into(), 4, 1 << 32),
            Self::ScalarMemory => (0, 1, SCALAR_WORDS as u64),
            Self::VectorMemory => (0, 1, VECTOR_WORDS as u64),
        }
    }

    /// Calls `store` with each word and its register number or address, rising.
    pub(crate) fn read(
        self,
        text: &Text,
        layout: Layout,
        mut store: impl FnMut(u32, i32) -> Result<(), String>,
    ) -> Result<(), Diagnostics> {
        let (mut position, step, end) = self.positions();
        let is_binary = has_binary_words(text);
        let mut errors = Diagnostics::default();
        let mut take = |line: Line<'_>, code: &str, usual: Option<i32>| {
            if code.starts_with('@') {
                position = errors.keep(self.address(line, code, position)).unwrap_or(position);
            } else if let Some(word) = usual.or_else(|| errors.keep(word_on(line, code, is_binary))) {
                let stored = if position < end { store(position as u32, word) } else { Err(self.overflow()) };
                errors.keep(stored.map_err(|message| line.error(code, message)))?;
                position += step;
            }
            (!errors.is_full()).then_some(())
        };
        text.lines().try_for_each(|line| match short_decimal(line.text).filter(|_| !is_binary) {
            Some(word) => take(line, line.text, Some(word)),
            None if line.code().is_empty() => Some(()),
            None if line.check_semicolon().is_err() => take(line, line.text.trim_ascii(), None),
            None if layout == Layout::Column || line.code().starts_with('@') => take(line, line.code(), None),
            None => cells(line.code()).try_for_each(|cell| take(line, cell, None)),
        });
        errors.or(())
    }

    fn overflow(self) -> String {
        match self {
            Self::Registers => "too many registers: there are 32, R0 to R31".to_owned(),
            Self::Data => "this word lies past the end of the 32-bit address space".to_owned(),
            _ => format!("too many words: the memory has {}", self.positions().2),
        }
    }

    fn address(self, line: Line<'_>, code: &str, reached: u64) -> Result<u64, Diagnostic> {
        let (first, step, end) = self.positions();
        let address = integer(code[1..].trim_ascii()).ok().and_then(|address| u64::try_from(address).ok());
        let message = match address {
            _ if self == Self::Registers => "a register file has no addresses".to_owned(),
            Some(address) if (first..end).contains(&address) && address % step == 0 => {
                if address >= reached {
                    return Ok(address);
                }
                format!("{} goes back: the words before it already reach {reached:#x}", quote(code))
            }
            _ => format!("expected the address of a word, from {first:#x} to {:#x}", end - step),
        };
        Err(line.error(code, message))
    }
}

/// A line of a few digits and no padding, as nearly all of a large file's are. It takes one pass, not four.
#[inline]
fn short_decimal(text: &str) -> Option<i32> {
    let mut digits = text.bytes().map(|byte| byte.is_ascii_digit().then(|| i32::from(byte - b'0')));
    let first = digits.next()??;
    (text.len() == 1 || first > 0 && text.len() < 10).then_some(())?;
    digits.try_fold(first, |value, digit| Some(10 * value + digit?))
}

fn is_bits(text: &str) -> bool {
    text.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

fn has_binary_words(text: &Text) -> bool {
    // Most decimal files have no run of digits this long, which is far quicker to see than their lines are.
    let has_long_run = text.body().as_bytes().as_chunks::<16>().0.iter().any(|run| !run.contains(&b'\n'));
    has_long_run && text.statements().any(|(_, code)| code.len() == 32 && is_bits(code))
}

/// The word that `code` spells. `is_binary` says that its file has words of 32 binary digits.
#[inline]
pub(crate) fn word_on(line: Line<'_>, code: &str, is_binary: bool) -> Result<i32, Diagnostic> {
    // Without its leading zeros such a line would be a decimal, but nobody pads a decimal so.
    let is_padded = code.len() > 2 && code.starts_with('0') && code.trim_start_matches('0').len() > 1;
    let is_long = code.len() > 10 && code.bytes().all(|byte| byte.is_ascii_digit());
    if (is_binary || is_padded || is_long) && is_bits(code) {
        let word = u32::from_str_radix(code, 2).ok().filter(|_| code.len() == 32);
        return word.map(|word| word as i32).ok_or_else(|| {
            let error = line.error(code, format!("a binary word has 32 digits, and this has {}", code.len()));
            error.help("among binary words, write a short one as `0b101` and a decimal one as `+101`")
        });
    }
    match word(code) {
        _ if is_long && code.starts_with('0') => Err(line.error(code, "a binary word has only the digits 0 and 1")),
        Ok(word) => Ok(word),
        Err(NumberError::TooWide) => Err(line.error(code, format!("{} does not fit in 32 bits", quote(code)))),
        Err(NumberError::Malformed) => {
            Err(line.error(code, format!("expected one word a line, found {}", quote(code))).help(
                "a word is 32 binary digits, or a whole number: decimal, `0x` or `0b`; a comment begins after a space",
            ))
        }
    }
}
