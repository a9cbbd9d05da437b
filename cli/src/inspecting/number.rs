//! Numbers, and what the operators of an expression make of them.

use std::cmp::Ordering;

use tandem_shared::Address;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Or,
    And,
    Compare(Comparison),
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// A NaN has no `order`, and is only unequal.
    fn holds(self, order: Option<Ordering>) -> bool {
        order.map_or(
            self == Self::Unequal,
            match self {
                Self::Equal => Ordering::is_eq,
                Self::Unequal => Ordering::is_ne,
                Self::Less => Ordering::is_lt,
                Self::AtMost => Ordering::is_le,
                Self::Greater => Ordering::is_gt,
                Self::AtLeast => Ordering::is_ge,
            },
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }

    pub(super) fn of_truth(holds: bool) -> Self {
        Self::Integer(holds.into())
    }

    pub(super) fn is_true(self) -> bool {
        self.real() != 0.0
    }

    pub(super) fn integer(self) -> Result<i64, &'static str> {
        match self {
            Self::Integer(integer) => Ok(integer),
            Self::Real(_) => Err("expected an integer, and found a floating-point number"),
        }
    }

    /// A register of 32 bits has its sign extended, which an address has not.
    pub(super) fn address(self) -> Result<Address, &'static str> {
        let integer = self.integer()?;
        let is_address = (i64::from(i32::MIN)..=u32::MAX.into()).contains(&integer);
        if is_address { Ok(Address(integer as u32)) } else { Err("an address has at most 32 bits") }
    }
}

impl Binary {
    pub(super) fn apply(self, left: Number, right: Number) -> Result<Number, &'static str> {
        use Number::{Integer, Real};
        Ok(match (self, left, right) {
            (Self::Or, ..) => Number::of_truth(left.is_true() || right.is_true()),
            (Self::And, ..) => Number::of_truth(left.is_true() && right.is_true()),
            (Self::Compare(comparison), ..) => Number::of_truth(comparison.holds(order(left, right))),
            (Self::Divide | Self::Remainder, Integer(_), Integer(0)) => return Err("that divides by zero"),
            (Self::Add, Integer(left), Integer(right)) => Integer(left.wrapping_add(right)),
            (Self::Subtract, Integer(left), Integer(right)) => Integer(left.wrapping_sub(right)),
            (Self::Multiply, Integer(left), Integer(right)) => Integer(left.wrapping_mul(right)),
            (Self::Divide, Integer(left), Integer(right)) => Integer(left.wrapping_div(right)),
            (Self::Add, ..) => Real(left.real() + right.real()),
            (Self::Subtract, ..) => Real(left.real() - right.real()),
            (Self::Multiply, ..) => Real(left.real() * right.real()),
            (Self::Divide, ..) => Real(left.real() / right.real()),
            (Self::Remainder, ..) => Integer(left.integer()?.wrapping_rem(right.integer()?)),
            (Self::BitOr, ..) => Integer(left.integer()? | right.integer()?),
            (Self::BitXor, ..) => Integer(left.integer()? ^ right.integer()?),
            (Self::BitAnd, ..) => Integer(left.integer()? & right.integer()?),
            (Self::ShiftLeft, ..) => Integer(left.integer()?.unbounded_shl(right.integer()?.try_into().unwrap_or(64))),
            (Self::ShiftRight, ..) => Integer(left.integer()?.unbounded_shr(right.integer()?.try_into().unwrap_or(64))),
        })
    }

    /// Its result, if the `left` operand decides that.
    pub(super) fn shortcut(self, left: Number) -> Option<Number> {
        let is_decided = (self == Self::Or && left.is_true()) || (self == Self::And && !left.is_true());
        is_decided.then(|| Number::of_truth(left.is_true()))
    }
}

/// A word that is negative equals the number that its 32 bits are without a sign, so `R1 == 0xffffffff` can hold.
fn order(left: Number, right: Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Integer(left), Number::Integer(right)) => {
            let (lower, higher) = (left.min(right), left.max(right));
            let is_one_word = i32::try_from(lower).is_ok_and(|word| word < 0 && higher == i64::from(word as u32));
            Some(if is_one_word { Ordering::Equal } else { left.cmp(&right) })
        }
        _ => left.real().partial_cmp(&right.real()),
    }
}
