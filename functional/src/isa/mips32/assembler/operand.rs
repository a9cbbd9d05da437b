//! Reading operands. Commas count as spaces, except that one ends a sum.

use std::collections::HashMap;

use tandem_shared::{Diagnostic, Warnings};

use super::literal;
use crate::standard::{Kind, Token, dollar_register, numbered_register};

#[derive(Clone, Debug)]
pub(super) enum Operand {
    Register(u8),
    FloatRegister(u8),
    Value(Value),
    Real(f64),
    /// `offset(base)`, or `(base)`.
    Indexed {
        offset: Option<Value>,
        base: u8,
    },
    /// The instruction after the next. Only an expansion has this.
    Skip,
}

/// Some part of a number, or of a label plus a number.
#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) label: Option<Token>,
    pub(super) number: i32,
    pub(super) part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Whole,
    Upper,
    Lower,
    /// The upper half, and one more if the lower will be taken for negative.
    Hi,
    /// The lower half, with a sign.
    Lo,
}

impl Value {
    pub(super) fn of(number: i32) -> Self {
        Self { label: None, number, part: Part::Whole }
    }

    /// Its number, if its label is at `address` or it has none and that is 0.
    pub(super) fn given(&self, address: u32) -> i32 {
        let whole = self.number.wrapping_add_unsigned(address);
        match self.part {
            Part::Whole => whole,
            Part::Upper => (whole as u32 >> 16) as i32,
            Part::Lower => (whole as u16).into(),
            Part::Hi => (whole.wrapping_add(0x8000) as u32 >> 16) as i32,
            Part::Lo => (whole as i16).into(),
        }
    }

    /// Its number, if it has no label.
    pub(super) fn known(&self) -> Option<i32> {
        self.label.is_none().then(|| self.given(0))
    }
}

/// The names that `NAME = 5` has given to numbers.
pub(super) type Constants = HashMap<String, i32>;

pub(super) fn integer_register(name: &str) -> Option<u8> {
    dollar_register(if name == "$s8" { "$fp" } else { name })
}

/// What is left of a statement.
pub(super) struct Reader<'a> {
    rest: &'a [Token],
    /// The last token that was taken.
    pub(super) last: &'a Token,
    constants: &'a Constants,
    pub(super) warnings: &'a mut Warnings,
}

impl<'a> Reader<'a> {
    /// A reader of `rest`, which follows `head`.
    pub(super) fn new(
        head: &'a Token,
        rest: &'a [Token],
        constants: &'a Constants,
        warnings: &'a mut Warnings,
    ) -> Self {
        Self { rest, last: head, constants, warnings }
    }

    /// The next token that is no comma.
    pub(super) fn peek(&self) -> Option<&'a Token> {
        self.rest.iter().find(|token| !token.is_mark(','))
    }

    /// Takes that, which should be `wanted`.
    pub(super) fn take(&mut self, wanted: &str) -> Result<&'a Token, Diagnostic> {
        while let [token, rest @ ..] = self.rest {
            self.rest = rest;
            if !token.is_mark(',') {
                self.last = token;
                return Ok(token);
            }
        }
        Err(self.last.error_after(format!("expected {wanted}")))
    }

    /// Takes `mark`, if that is next.
    pub(super) fn takes(&mut self, mark: char) -> bool {
        self.peek().is_some_and(|token| token.is_mark(mark)) && self.take("").is_ok()
    }

    pub(super) fn finish(&self) -> Result<(), Diagnostic> {
        self.peek().map_or(Ok(()), |extra| Err(extra.unexpected("the end of the line")))
    }

    pub(super) fn operand(&mut self) -> Result<Operand, Diagnostic> {
        if let Some(base) = self.base()? {
            return Ok(Operand::Indexed { offset: None, base });
        }
        if let Some(whole) = self.peek().and_then(whole_operand) {
            self.take("")?;
            return whole;
        }
        let mut value = self.term()?;
        self.add_terms(&mut value)?;
        Ok(match self.base()? {
            Some(base) => Operand::Indexed { offset: Some(value), base },
            None => Operand::Value(value),
        })
    }

    /// An item of a list, where `1 -2` is two. Only a name begins a sum.
    pub(super) fn item(&mut self) -> Result<Value, Diagnostic> {
        let mut value = self.term()?;
        if self.last.is_name() {
            self.add_terms(&mut value)?;
        } else if let Some(next) = self.rest.first().filter(|next| next.is_signed() && self.last.touches(next)) {
            self.warnings.push(next.error("this begins another value, as in MARS: a list has no sums"));
        }
        Ok(value)
    }

    /// A number, which is to be `wanted`, and is no label.
    pub(super) fn number(&mut self, wanted: &str) -> Result<i32, Diagnostic> {
        let first = self.peek().ok_or_else(|| self.last.error_after(format!("expected {wanted}")))?;
        let mut value = self.term()?;
        self.add_terms(&mut value)?;
        value.known().ok_or_else(|| first.unexpected(wanted))
    }

    /// `(register)`, if a bracket is next.
    fn base(&mut self) -> Result<Option<u8>, Diagnostic> {
        if !self.takes('(') {
            return Ok(None);
        }
        let name = self.take("an integer register")?;
        let base = integer_register(name.text()).ok_or_else(|| name.unexpected("an integer register"))?;
        if !self.takes(')') {
            return Err(name.error_after("expected `)`"));
        }
        Ok(Some(base))
    }

    /// A number, a character, a constant or a label, perhaps after a sign.
    fn term(&mut self) -> Result<Value, Diagnostic> {
        let is_negated = !self.takes('+') && self.takes('-');
        let token = self.take("a number or a label")?;
        let number = match (&token.kind, self.constants.get(token.text())) {
            (Kind::Name, Some(&constant)) => constant,
            (Kind::Name, None) if !is_negated && whole_operand(token).is_none() => {
                return Ok(Value { label: Some(token.clone()), ..Value::of(0) });
            }
            (Kind::Number | Kind::Character(_), _) => literal::integer(token, self.warnings)?,
            (Kind::Mark('*' | '/'), _) => return Err(token.error("an operand can only add and subtract")),
            _ => return Err(token.unexpected(if is_negated { "a number" } else { "a number or a label" })),
        };
        Ok(Value::of(if is_negated { number.wrapping_neg() } else { number }))
    }

    /// Adds to `value` the numbers that follow it with a sign and no comma.
    fn add_terms(&mut self, value: &mut Value) -> Result<(), Diagnostic> {
        while self.rest.first().is_some_and(|next| next.is_signed() || next.is_mark('+') || next.is_mark('-')) {
            let number = self.term()?.known().ok_or_else(|| self.last.unexpected("a number"))?;
            value.number = value.number.wrapping_add(number);
        }
        Ok(())
    }
}

/// The operand that `token` is all by itself, if it is a register or a real number.
fn whole_operand(token: &Token) -> Option<Result<Operand, Diagnostic>> {
    if literal::is_real(token) {
        return Some(literal::real(token).map(Operand::Real));
    }
    let float = || numbered_register(token.text(), "$f").map(Operand::FloatRegister);
    integer_register(token.text()).map(Operand::Register).or_else(float).map(Ok)
}
