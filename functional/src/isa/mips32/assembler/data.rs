//! The directives that lay out data.

use tandem_shared::{Address, Diagnostic, State};

use super::literal;
use super::operand::{Reader, Value};
use crate::isa::mips32::memory_map::{DATA, STATIC_DATA};
use crate::isa::mips32::state::start_state;
use crate::standard::{ByteMemory, Declarations, Kind, Labels, Size, Token};
use crate::symbols::Element;

/// `.data` can go back to an address, so the size of memory does not bound what is laid out.
const MOST_BYTES_STORED: u64 = 16 << 20;

/// What a directive takes a list of. The list may go on in the next line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum List {
    Integers(Size),
    Floats,
    Doubles,
    /// Each with these bytes after it.
    Strings(&'static [u8]),
}

/// A label in a list, whose value may not be known yet.
#[derive(Debug)]
pub(super) struct LabelUse {
    pub(super) value: Value,
    pub(super) address: Address,
    pub(super) size: Size,
    pub(super) count: u32,
}

/// Data memory, as far as it has been laid out.
#[derive(Debug)]
pub(super) struct Data {
    pub(super) state: State,
    pub(super) next: Address,
    /// Whether each value moves on to a multiple of its size.
    pub(super) aligns: bool,
    /// The labels of `next`, which move with it when it is aligned.
    pub(super) waiting: Vec<Token>,
    pub(super) label_uses: Vec<LabelUse>,
    pub(super) declarations: Declarations,
    bytes_stored: u64,
}

impl Data {
    pub(super) fn new() -> Self {
        let state = start_state();
        Self {
            state,
            next: STATIC_DATA,
            aligns: true,
            waiting: Vec::new(),
            label_uses: Vec::new(),
            declarations: Declarations::default(),
            bytes_stored: 0,
        }
    }

    /// Lays out all that `reader` has left.
    pub(super) fn list(&mut self, list: List, reader: &mut Reader<'_>, labels: &mut Labels) -> Result<(), Diagnostic> {
        let size = match list {
            List::Integers(size) => size,
            List::Floats => Size::Word,
            List::Doubles => Size::Double,
            List::Strings(_) => Size::Byte,
        };
        if self.aligns {
            self.align(size.bytes(), reader.last, labels)?;
        }
        let start = self.next;
        while let Some(first) = reader.peek() {
            match list {
                List::Integers(size) => self.integer(size, first, reader)?,
                List::Floats => {
                    let number = real(reader)? as f32;
                    if number.is_infinite() {
                        return Err(first.error(format!("{} is too large for a float", first.quoted())));
                    }
                    self.repeat(&number.to_le_bytes(), first, reader)?;
                }
                List::Doubles => _ = self.repeat(&real(reader)?.to_le_bytes(), first, reader)?,
                List::Strings(end) => {
                    let bytes = [&literal::string(reader.take("a string")?, reader.warnings)?, end].concat();
                    self.append(&bytes, 1, first)?;
                }
            }
        }
        let element = match list {
            List::Integers(_) => Element::Integer(size as u8),
            List::Floats | List::Doubles => Element::Real(size as u8),
            List::Strings(_) => Element::Text,
        };
        self.declarations.add(start..self.next, element);
        Ok(())
    }

    /// Leaves room for so many `bytes`, as the token `at` says.
    pub(super) fn space(&mut self, bytes: u32, at: &Token) -> Result<(), Diagnostic> {
        let start = self.reserve(bytes.into(), at)?;
        self.declarations.add(start..self.next, Element::Unknown);
        Ok(())
    }

    fn integer(&mut self, size: Size, first: &Token, reader: &mut Reader<'_>) -> Result<(), Diagnostic> {
        let (address, value) = (self.next, reader.item()?);
        if !size.holds(value.number.into()) {
            let message = format!("{} does not fit in {} bits, so only its lowest are kept", value.number, size.bits());
            reader.warnings.push(first.error(message));
        }
        let count = self.repeat(&value.number.to_le_bytes()[..size.bytes() as usize], first, reader)?;
        if value.label.is_some() {
            self.label_uses.push(LabelUse { value, address, size, count });
        }
        Ok(())
    }

    /// Lays out `bytes`, the value `at` some token, once or as often as a `:count` says. Gives how often.
    fn repeat(&mut self, bytes: &[u8], at: &Token, reader: &mut Reader<'_>) -> Result<u32, Diagnostic> {
        if !reader.takes(':') {
            return self.append(bytes, 1, at).map(|()| 1);
        }
        let count = reader.item()?.known().and_then(|count| u32::try_from(count).ok());
        let count = count.ok_or_else(|| reader.last.unexpected("how often to repeat the value"))?;
        self.append(bytes, count, reader.last).map(|()| count)
    }

    fn append(&mut self, bytes: &[u8], count: u32, at: &Token) -> Result<(), Diagnostic> {
        let length = bytes.len() as u64 * u64::from(count);
        let start = self.reserve(length, at)?;
        self.bytes_stored += length;
        if self.bytes_stored > MOST_BYTES_STORED {
            return Err(at.error("the program is over the limit of 16 MiB of values"));
        }
        self.put(start, &bytes.repeat(count as usize));
        Ok(())
    }

    pub(super) fn put(&mut self, address: Address, bytes: &[u8]) {
        if let Some(memory) = self.state.memory_mut() {
            // Data memory is far smaller than the limit on memory.
            let _ = memory.store_bytes(address, bytes);
        }
    }

    /// Takes so many `bytes` for the token `at`, and gives their address.
    fn reserve(&mut self, bytes: u64, at: &Token) -> Result<Address, Diagnostic> {
        self.waiting.clear();
        self.advance(bytes, at)
    }

    /// Moves on to a multiple of `bytes`, as the token `at` says.
    pub(super) fn align(&mut self, bytes: u32, at: &Token, labels: &mut Labels) -> Result<(), Diagnostic> {
        let padding = self.next.0.wrapping_neg() % bytes;
        if padding > 0 {
            self.advance(padding.into(), at)?;
            for label in &self.waiting {
                labels.move_to(label, self.next);
            }
        }
        Ok(())
    }

    fn advance(&mut self, bytes: u64, at: &Token) -> Result<Address, Diagnostic> {
        let start = self.next;
        if u64::from(start.0) + bytes > DATA.end.into() {
            return Err(at.error(format!("the data is over the limit of 4 MiB, which ends at {}", Address(DATA.end))));
        }
        self.next = start.plus(bytes as u32);
        Ok(start)
    }
}

/// A real number. A whole one will do, and is read in decimal whatever it begins with.
fn real(reader: &mut Reader<'_>) -> Result<f64, Diagnostic> {
    match reader.peek() {
        Some(token) if token.kind == Kind::Number && !token.text().contains(['x', 'X']) => {
            literal::real(reader.take("")?)
        }
        _ => reader.item()?.known().map(f64::from).ok_or_else(|| reader.last.unexpected("a number")),
    }
}
