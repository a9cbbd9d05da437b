//! Reading an expression. Its operators are C's, with `..` for a range and `@` for a count.

use tandem_functional::{DebugInfo, Meaning};
use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::Space;
use tandem_shared::text::{integer, nearest, quote};
use tandem_shared::{Diagnostic, RegisterId};

use super::expression::{Binary, Expression, Number, Unary};
use super::place::{Array, Extent, Place};

/// Working an expression out goes as deep as it is long.
const LONGEST: usize = 400;

const fn compare(less: bool, equal: bool, greater: bool) -> Binary {
    Binary::Compare { less, equal, greater }
}

/// The loosest first. Unlike C's, a comparison is looser than `&`, so that `R1 & 1 == 0` means what it seems to.
const LEVELS: [&[(&str, Binary)]; 9] = [
    &[("||", Binary::Or)],
    &[("&&", Binary::And)],
    &[
        ("==", compare(false, true, false)),
        ("!=", compare(true, false, true)),
        ("<=", compare(true, true, false)),
        (">=", compare(false, true, true)),
        ("<", compare(true, false, false)),
        (">", compare(false, false, true)),
    ],
    &[("|", Binary::BitOr)],
    &[("^", Binary::BitXor)],
    &[("&", Binary::BitAnd)],
    &[("<<", Binary::ShiftLeft), (">>", Binary::ShiftRight)],
    &[("+", Binary::Add), ("-", Binary::Subtract)],
    &[("*", Binary::Multiply), ("/", Binary::Divide), ("%", Binary::Remainder)],
];
const PREFIXES: [(&str, Unary); 4] =
    [("-", Unary::Negate), ("!", Unary::Not), ("*", Unary::Contents), ("&", Unary::AddressOf)];
const PAIRS: [&str; 9] = ["||", "&&", "==", "!=", "<=", ">=", "<<", ">>", ".."];

type Parsed = Result<Expression, Diagnostic>;

/// The expression `text`, whose names are those of the program of `info`.
pub(crate) fn parse(text: &str, info: &DebugInfo) -> Parsed {
    if text.len() > LONGEST {
        return Err(Diagnostic::new(format!("an expression has at most {LONGEST} characters")));
    }
    let mut parser = Parser { rest: text, info };
    let expression = parser.whole()?;
    match parser.peek() {
        "" => Ok(expression),
        "=" => Err(parser.unexpected("an operator").help("`==` compares; a program's values cannot be changed")),
        _ => Err(parser.unexpected("an operator")),
    }
}

struct Parser<'a> {
    rest: &'a str,
    info: &'a DebugInfo,
}

/// The length of the name or the number that `text` begins with.
fn word_length(text: &str) -> usize {
    let is_decimal = text.starts_with(|first: char| first.is_ascii_digit()) && !text.starts_with("0x");
    let goes_on = |at: usize, character: char| match character {
        '.' => !text[at..].starts_with(".."),
        '+' | '-' => is_decimal && text[..at].ends_with(['e', 'E']),
        _ => character.is_alphanumeric() || matches!(character, '_' | '$' | ':'),
    };
    text.char_indices().find(|&(at, character)| !goes_on(at, character)).map_or(text.len(), |(at, _)| at)
}

impl<'a> Parser<'a> {
    /// The next word or operator; empty at the end.
    fn peek(&self) -> &'a str {
        let text = self.rest.trim_start();
        let length = match text.as_bytes() {
            _ if PAIRS.iter().any(|pair| text.starts_with(pair)) => 2,
            [b'\'', b' '..=b'~', b'\'', ..] => 3,
            _ => word_length(text).max(text.chars().next().map_or(0, char::len_utf8)),
        };
        &text[..length]
    }

    fn advance(&mut self) {
        self.rest = &self.rest.trim_start()[self.peek().len()..];
    }

    fn takes(&mut self, mark: &str) -> bool {
        let is_next = self.peek() == mark;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, mark: &str) -> Result<(), Diagnostic> {
        if self.takes(mark) { Ok(()) } else { Err(self.unexpected(&quote(mark))) }
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = if self.peek().is_empty() { "nothing".to_owned() } else { quote(self.peek()) };
        Diagnostic::new(format!("expected {expected}, and found {found}"))
    }

    fn whole(&mut self) -> Parsed {
        let first = self.binary(0)?;
        if self.takes("..") {
            Ok(Expression::Range { first: first.into(), last: self.binary(0)?.into() })
        } else if self.takes("@") {
            Ok(Expression::Repeat { first: first.into(), count: self.binary(0)?.into() })
        } else {
            Ok(first)
        }
    }

    fn binary(&mut self, level: usize) -> Parsed {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(&(_, operator)) = operators.iter().find(|(mark, _)| self.takes(mark)) {
            left = Expression::Binary(operator, left.into(), self.binary(level + 1)?.into());
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed {
        if let Some(&(_, operator)) = PREFIXES.iter().find(|(mark, _)| self.takes(mark)) {
            return Ok(match (operator, self.unary()?) {
                (Unary::Negate, Expression::Number(Number::Integer(integer))) => whole_number(integer.wrapping_neg()),
                (operator, operand) => Expression::Unary(operator, operand.into()),
            });
        }
        let mut whole = self.atom()?;
        while self.takes("[") {
            let first = self.binary(0)?.into();
            let last = if self.takes("..") { Some(self.binary(0)?.into()) } else { None };
            self.expect("]")?;
            whole = Expression::Part { whole: whole.into(), first, last };
        }
        // An assembler's way to write an address.
        if self.takes("(") {
            let address = Expression::Unary(Unary::AddressOf, whole.into());
            whole = Expression::Binary(Binary::Add, address.into(), self.binary(0)?.into());
            self.expect(")")?;
            return Ok(Expression::Unary(Unary::Contents, whole.into()));
        }
        Ok(whole)
    }

    fn atom(&mut self) -> Parsed {
        if self.takes("(") {
            let inner = self.whole()?;
            return self.expect(")").map(|()| inner);
        }
        let word = self.peek();
        let atom = match word.as_bytes() {
            &[b'\'', character, b'\''] => whole_number(character.into()),
            [b'0'..=b'9', ..] => number(word)?,
            _ if word_length(word) > 0 => self.name(word)?,
            _ => return Err(self.unexpected("a register, a label or a number")),
        };
        self.advance();
        Ok(atom)
    }

    /// A label that is spelt just so comes before a register.
    fn name(&self, name: &str) -> Parsed {
        let architecture = self.info.program().architecture();
        let symbols = self.info.symbols().named(name);
        let symbol = symbols.iter().find(|symbol| symbol.meaning != Meaning::Code).or(symbols.first());
        let register = self.register(name).filter(|_| symbol.is_none_or(|symbol| symbol.name != name));
        if let Some(register) = register {
            return Ok(Expression::of_register(register, architecture));
        }
        if let Some(symbol) = symbol {
            let Meaning::Data { bytes, element } = symbol.meaning else {
                return Ok(whole_number(symbol.address.0.into()));
            };
            let array =
                Array { element, extent: Extent::Addresses(bytes.into()), ..Array::at(symbol.address, architecture) };
            return Ok(Expression::Place(Place::Memory(array)));
        }
        match name.to_ascii_lowercase().as_str() {
            "$pc" | "pc" => Ok(Expression::ProgramCounter),
            "sdmem" if architecture.is_vector() => {
                Ok(Expression::Place(Place::Memory(Array::whole(Space::ScalarWords))))
            }
            "vdmem" if architecture.is_vector() => {
                Ok(Expression::Place(Place::Memory(Array::whole(Space::VectorWords))))
            }
            lower => self.real_register(lower).map(Expression::Place).ok_or_else(|| self.unknown(name)),
        }
    }

    /// The `$` is gdb's for any register, and some assemblers' for theirs.
    fn register(&self, name: &str) -> Option<RegisterId> {
        let other = name.strip_prefix('$').map_or(format!("${name}"), str::to_owned);
        self.info.register(name).or(self.info.register(&other))
    }

    /// Such as `$f0.d`.
    fn real_register(&self, name: &str) -> Option<Place> {
        let (name, bytes) = name.strip_suffix(".s").zip(Some(4)).or(name.strip_suffix(".d").zip(Some(8)))?;
        let floats = self.info.program().architecture().file(RegisterFile::Float);
        self.register(name)
            .filter(|&register| floats.contains(register))
            .map(|register| Place::Real { register, bytes })
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let program = self.info.program();
        let registers = program.architecture().registers().map(|(_, register)| register.name.as_str());
        let known = self.info.symbols().iter().map(|symbol| symbol.name.as_str()).chain(registers);
        let error = Diagnostic::new(format!("{} is no register and no label", quote(name)));
        if program.is_compiled() {
            return error.help("of a compiled program's variables, only the global and static ones are known by name");
        }
        error.suggest(nearest(name, known))
    }
}

fn whole_number(integer: i64) -> Expression {
    Expression::Number(Number::Integer(integer))
}

fn number(word: &str) -> Parsed {
    let bits = word.strip_prefix("0x").and_then(|digits| u64::from_str_radix(digits, 16).ok());
    match bits.map(u64::cast_signed).or(integer(word).ok()) {
        Some(integer) => Ok(whole_number(integer)),
        None => match word.parse() {
            Ok(real) => Ok(Expression::Number(Number::Real(real))),
            Err(_) => Err(Diagnostic::new(format!("{} is no number", quote(word)))),
        },
    }
}
