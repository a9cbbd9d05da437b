//! The directives that lay out data.

use tandem_shared::{Address, Diagnostic, State, Warnings};

use super::value::{Part, Room, Signedness, Value, between_commas, integer};
use crate::isa::mips64::simulator::Simulator;
use crate::isa::mips64::state::architecture;
use crate::standard::{ByteMemory, Declarations, Kind, Size, Token};
use crate::symbols::Element;

/// The data of each directive begins on a doubleword.
const ALIGNMENT: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DataDirective {
    Integers(Size),
    Doubles,
    Space,
    /// With these bytes after it.
    String(&'static [u8]),
}

impl DataDirective {
    fn element(self) -> Element {
        match self {
            Self::Integers(size) => Element::Integer(size as u8),
            Self::Doubles => Element::Real(Size::Double as u8),
            Self::Space => Element::Unknown,
            Self::String(_) => Element::Text,
        }
    }
}

/// A label in a list, whose value may not be known yet.
#[derive(Debug)]
pub(super) struct LabelUse {
    pub(super) value: Value,
    pub(super) address: Address,
    pub(super) room: Room,
}

/// Data memory, as far as it has been laid out.
#[derive(Debug)]
pub(super) struct Data {
    simulator: Simulator,
    pub(super) state: State,
    pub(super) next: Address,
    pub(super) label_uses: Vec<LabelUse>,
    pub(super) declarations: Declarations,
}

impl Data {
    pub(super) fn new(simulator: Simulator) -> Self {
        Self {
            simulator,
            state: State::of(architecture()),
            next: Address(0),
            label_uses: Vec::new(),
            declarations: Declarations::default(),
        }
    }

    /// Lays out what the directive `name` says, whose operands are `tokens`.
    pub(super) fn lay_out(
        &mut self,
        directive: DataDirective,
        name: &Token,
        tokens: &[Token],
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        let whole = Part { tokens, after: name };
        let items = if tokens.is_empty() { vec![whole] } else { between_commas(tokens, name) };
        let start = self.next;
        let laid_out = match directive {
            DataDirective::Integers(size) => items.iter().try_for_each(|&item| self.integer(item, size, warnings)),
            DataDirective::Doubles => items.iter().try_for_each(|&item| self.double(item)),
            DataDirective::Space => self.space(whole),
            DataDirective::String(end) => self.string(whole, end),
        };
        self.declarations.add(start..self.next, directive.element());
        self.align();
        laid_out
    }

    /// Moves on to `address`, as the token `at` says.
    pub(super) fn skip_to(&mut self, address: u64, at: &Token) -> Result<(), Diagnostic> {
        self.reserve(address - u64::from(self.next.0), at)?;
        self.align();
        Ok(())
    }

    pub(super) fn put(&mut self, address: Address, bytes: &[u8]) {
        if let Some(memory) = self.state.memory_mut() {
            // Data memory is far smaller than the limit on memory.
            let _ = memory.store_bytes(address, bytes);
        }
    }

    fn align(&mut self) {
        self.next = Address(self.next.0.next_multiple_of(ALIGNMENT));
    }

    /// Takes so many `bytes` for the token `at`, and gives their address.
    fn reserve(&mut self, bytes: u64, at: &Token) -> Result<Address, Diagnostic> {
        let (start, size) = (self.next, self.simulator.data_bytes());
        if u64::from(start.0).saturating_add(bytes) > size.into() {
            return Err(at.error(format!("the data is over {}'s limit of {size} bytes", self.simulator)));
        }
        self.next = start.plus(bytes as u32);
        Ok(start)
    }

    fn append(&mut self, bytes: &[u8], at: &Token) -> Result<(), Diagnostic> {
        let address = self.reserve(bytes.len() as u64, at)?;
        self.put(address, bytes);
        Ok(())
    }

    fn integer(&mut self, item: Part<'_>, size: Size, warnings: &mut Warnings) -> Result<(), Diagnostic> {
        let value = item.value(self.simulator)?;
        if let Some(label) = value.label() {
            if self.simulator == Simulator::Win && size != Size::Word {
                return Err(label.error("WinMIPS64 takes a label as a value only in `.word32`"));
            }
            let address = self.reserve(size.bytes().into(), label)?;
            self.label_uses.push(LabelUse { value, address, room: Room { size, signedness: Signedness::Either } });
            return Ok(());
        }
        // A load decides whether data has a sign, but EduMIPS64 wants its decimals signed.
        let signedness = if self.simulator == Simulator::Edu { Signedness::Signed } else { Signedness::Either };
        value.check_radix(warnings);
        let number = value.fit(value.number, Room { size, signedness }, self.simulator, warnings)?;
        self.append(&number.to_le_bytes()[..size.bytes() as usize], &value.token)
    }

    fn double(&mut self, item: Part<'_>) -> Result<(), Diagnostic> {
        let token = item.only("a number")?;
        let number = token.text().parse::<f64>().ok().filter(|_| token.kind == Kind::Number);
        let number = number.ok_or_else(|| token.unexpected("a number"))?;
        if number.is_infinite() {
            return Err(token.error(format!("{} is too large for a double", token.quoted())));
        }
        self.append(&number.to_le_bytes(), token)
    }

    fn space(&mut self, operand: Part<'_>) -> Result<(), Diagnostic> {
        let token = operand.only("a number of bytes")?;
        let bytes =
            u64::try_from(integer(token, self.simulator)?).map_err(|_| token.unexpected("a number of bytes"))?;
        self.reserve(bytes, token)?;
        Ok(())
    }

    fn string(&mut self, operand: Part<'_>, end: &[u8]) -> Result<(), Diagnostic> {
        let (token, written) = match operand.tokens {
            [token @ Token { kind: Kind::String(written), .. }] => (token, written),
            [Token { kind: Kind::String(_), .. }, extra, ..] => return Err(extra.unexpected("the end of the line")),
            _ => return Err(operand.only("a string")?.unexpected("a string")),
        };
        let bytes = unescaped(written, self.simulator).map_err(|why| token.error(why))?;
        self.append(&[&bytes, end].concat(), token)
    }
}

/// The bytes of the string that is `written`, or why `simulator` refuses it.
fn unescaped(mut written: &[u8], simulator: Simulator) -> Result<Vec<u8>, &'static str> {
    let mut bytes = Vec::new();
    loop {
        let (kept, length): (&[u8], usize) = match (simulator, written) {
            (_, []) => return Ok(bytes),
            (_, [b'\\', b'n', ..]) => (b"\n", 2),
            (Simulator::Edu, [b'\\', b't', ..]) => (b"\t", 2),
            (Simulator::Edu, [b'\\', b'0', ..]) => (b"\0", 2),
            (Simulator::Edu, [b'\\', b'\\' | b'"', ..]) | (Simulator::Win, [b'\\', _, ..]) => (&written[1..2], 2),
            (Simulator::Edu, [b'\\', ..]) => return Err(r#"EduMIPS64's only escapes are \n, \t, \0, \\ and \""#),
            (Simulator::Edu, [b'%', b'%' | b's' | b'd' | b'i', ..]) => (&written[..2], 2),
            (Simulator::Edu, [b'%', ..]) => return Err("in EduMIPS64 a `%` must begin `%d`, `%i`, `%s` or `%%`"),
            (Simulator::Edu, [b';', ..]) => return Err("EduMIPS64 takes no `;` in a string"),
            _ => (&written[..1], 1),
        };
        bytes.extend_from_slice(kept);
        written = &written[length..];
    }
}
