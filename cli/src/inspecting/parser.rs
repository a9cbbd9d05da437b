//! Reading an expression. Its operators are C's, with `..` for a range and `@` for a count.

use tandem_functional::{DebugInfo, Element, Meaning, Symbol};
use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::Space;
use tandem_shared::text::{integer, nearest, quote};
use tandem_shared::{Diagnostic, RegisterId};

use super::expression::{Expression, Unary};
use super::number::{Binary, Comparison, Number};
use super::place::{Array, Extent, Place};

/// What to do about a compiled program's local variables.
pub(crate) const LOCALS: &str = "only global and static variables are known by name; `stepi` shows where a line keeps \
                                 the others, such as `24($fp)`, and a function is given its arguments in `$a0` to `$a3`";
/// Working an expression out goes as deep as it is long.
const LONGEST: usize = 400;

/// The loosest first. Unlike C's, a comparison is looser than `&`, so that `R1 & 1 == 0` means what it seems to.
const LEVELS: [&[(&str, Binary)]; 9] = [
    &[("||", Binary::Or)],
    &[("&&", Binary::And)],
    &[
        ("==", Binary::Compare(Comparison::Equal)),
        ("!=", Binary::Compare(Comparison::Unequal)),
        ("<=", Binary::Compare(Comparison::AtMost)),
        (">=", Binary::Compare(Comparison::AtLeast)),
        ("<", Binary::Compare(Comparison::Less)),
        (">", Binary::Compare(Comparison::Greater)),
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
/// They say what a register or a label holds, as MIPS's mnemonics do.
const SUFFIXES: [(&str, Element); 4] =
    [("s", Element::Real(4)), ("d", Element::Real(8)), ("w", Element::Integer(4)), ("l", Element::Integer(8))];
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
        let before = self.rest;
        if let Some(offset) = self.offset()
            && self.takes("(")
        {
            let address = Expression::Binary(Binary::Add, whole_number(offset).into(), self.binary(0)?.into());
            return self.expect(")").map(|()| Expression::Unary(Unary::Contents, address.into()));
        }
        self.rest = before;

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
        Ok(whole)
    }

    /// What an assembler takes before a register in brackets: `8`, `-8`, `table` or `table+8`.
    fn offset(&mut self) -> Option<i64> {
        let sign = if self.takes("-") { -1 } else { 1 };
        match self.plain_atom()? {
            Expression::Number(Number::Integer(integer)) => Some(integer.wrapping_mul(sign)),
            Expression::Place(Place::Memory(label)) if sign == 1 => {
                let start = i64::from(label.start.0);
                if !self.takes("+") && self.peek() != "-" {
                    return Some(start);
                }
                Some(start.wrapping_add(self.offset()?))
            }
            _ => None,
        }
    }

    fn plain_atom(&mut self) -> Option<Expression> {
        if self.peek() == "(" { None } else { self.atom().ok() }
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
        let is_label = self.info.symbols().named(name).iter().any(|symbol| symbol.name == name);
        if let Some(register) = self.register(name).filter(|_| !is_label) {
            return Ok(Expression::of_register(register, architecture));
        }
        if let Some(symbol) = self.symbol(name)? {
            return Ok(self.label(symbol, None));
        }
        if let Some((stem, suffix)) = name.rsplit_once('.')
            && let Some(&(_, element)) = SUFFIXES.iter().find(|(known, _)| suffix.eq_ignore_ascii_case(known))
        {
            let floats = architecture.file(RegisterFile::Float);
            if let (Some(register), Element::Real(bytes)) =
                (self.register(stem).filter(|&id| floats.contains(id)), element)
            {
                return Ok(Expression::Place(Place::Real { register, bytes }));
            }
            return self
                .symbol(stem)?
                .map(|symbol| self.label(symbol, Some(element)))
                .ok_or_else(|| self.unknown(stem));
        }
        match name.to_ascii_lowercase().as_str() {
            "$pc" | "pc" => Ok(Expression::ProgramCounter),
            "sdmem" if architecture.is_vector() => {
                Ok(Expression::Place(Place::Memory(Array::whole(Space::ScalarWords))))
            }
            "vdmem" if architecture.is_vector() => {
                Ok(Expression::Place(Place::Memory(Array::whole(Space::VectorWords))))
            }
            _ => Err(self.unknown(name)),
        }
    }

    /// The `$` is gdb's for any register, and some assemblers' for theirs.
    fn register(&self, name: &str) -> Option<RegisterId> {
        let other = name.strip_prefix('$').map_or(format!("${name}"), str::to_owned);
        self.info.register(name).or(self.info.register(&other))
    }

    /// A library has many static variables, and the user's own global may have the name of one.
    fn symbol(&self, name: &str) -> Result<Option<&'a Symbol>, Diagnostic> {
        let mut symbols = self.info.symbols().named(name);
        if symbols.iter().any(|symbol| symbol.is_global) {
            symbols.retain(|symbol| symbol.is_global);
        }
        // MIPS64 keeps its labels of data apart from those of code.
        if symbols.iter().any(|symbol| symbol.meaning != Meaning::Code) {
            symbols.retain(|symbol| symbol.meaning != Meaning::Code);
        }
        symbols.dedup_by_key(|symbol| symbol.address);
        if let [_, _, ..] = symbols[..] {
            let addresses: Vec<String> = symbols.iter().take(8).map(|symbol| symbol.address.to_string()).collect();
            let error = Diagnostic::new(format!("the program has {} things called {}", symbols.len(), quote(name)));
            return Err(error.help(format!("give the address of one: {}", addresses.join(", "))));
        }
        Ok(symbols.pop())
    }

    /// The address of code, or the data of `symbol`, which is taken for what is `chosen` if anything is.
    fn label(&self, symbol: &Symbol, chosen: Option<Element>) -> Expression {
        let Meaning::Data { bytes, element } = symbol.meaning else { return whole_number(symbol.address.0.into()) };
        let first = Array::at(symbol.address, self.info.program().architecture());
        let array = Array { element: chosen.unwrap_or(element), extent: Extent::Addresses(bytes.into()), ..first };
        Expression::Place(Place::Memory(array))
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let program = self.info.program();
        let registers = program.architecture().registers().map(|(_, register)| register.name.as_str());
        let known = self.info.symbols().iter().map(|symbol| symbol.name.as_str()).chain(registers);
        let error = Diagnostic::new(format!("{} is no register and no label", quote(name)));
        if program.is_compiled() {
            return error.help(LOCALS);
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
