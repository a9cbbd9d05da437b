//! The floating-point unit: IEEE 754, with its rounding modes and exceptions.
//!
//! `exact` does any operation in software. Nearly all are of ordinary numbers and round to the nearest, and `operation`
//! has the host do those. A test holds the two equal.

mod control;
mod exact;
mod operation;
mod real;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

pub(super) use rustc_apfloat::Round;

pub(super) use self::control::{Control, Exceptions};
pub(super) use self::operation::Operation;
use self::operation::Rounded;
pub(super) use self::real::{Nan, Real};

// The low bits of a compare's word. Each of the first three names a relation that makes its flag true.
const UNORDERED: i32 = 1;
const EQUAL: i32 = 2;
const LESS: i32 = 4;
/// Even a quiet NaN makes the compare invalid.
const SIGNALS: i32 = 8;

#[derive(Clone, Debug)]
pub(super) struct Fpu {
    pub(super) control: Control,
    nan: Nan,
    /// What the instruction under way has raised so far.
    raised: Exceptions,
}

impl Fpu {
    pub(super) fn new(nan: Nan) -> Self {
        Self { control: Control::default(), nan, raised: Exceptions::NONE }
    }

    /// Ends an instruction. It is an error if that has raised an exception that traps.
    #[inline(always)]
    pub(super) fn conclude(&mut self) -> Result<(), Exceptions> {
        self.control.note(std::mem::take(&mut self.raised))
    }

    /// Takes the host's result, if there is one and the control register asks for no other; otherwise the `exact` one.
    #[inline(always)]
    fn choose<R>(&mut self, on_host: Option<Rounded<R>>, exact: impl FnOnce() -> Rounded<R>) -> R {
        let rounded = on_host.filter(|_| self.control.is_usual()).unwrap_or_else(exact);
        self.raised |= rounded.raised;
        rounded.value
    }

    /// `left` and `right` under `operation`. A square root has its operand as both.
    #[inline(always)]
    pub(super) fn compute<R: Real>(&mut self, operation: Operation, left: R, right: R) -> R {
        let Self { control, nan, .. } = *self;
        self.choose(operation.on_host(left, right), || exact::compute(operation, left, right, control, nan))
    }

    /// `value` in the other format.
    #[inline(always)]
    pub(super) fn convert<F: Real, R: Real>(&mut self, value: F) -> R {
        let Self { control, nan, .. } = *self;
        let nearest = R::nearest(value.into());
        let on_host = match value.into() {
            0.0 => Some(Rounded::exact(nearest)),
            wide => Rounded::ordinary(nearest, nearest.into() == wide),
        };
        self.choose(on_host, || exact::convert(value, control, nan))
    }

    #[inline(always)]
    pub(super) fn of_integer<R: Real>(&mut self, value: i64) -> R {
        let control = self.control;
        match i32::try_from(value) {
            // Any word is a double.
            Ok(word) => self.convert(f64::from(word)),
            Err(_) => self.choose(None, || exact::of_integer(value, control)),
        }
    }

    /// `value` as an integer of so many `bits`. A NaN, or one that is too large either way, gives the largest.
    #[inline(always)]
    pub(super) fn round_to_integer(&mut self, value: f64, rounding: Round, bits: u32) -> i64 {
        let whole = match rounding {
            Round::TowardZero => value.trunc(),
            Round::TowardPositive => value.ceil(),
            Round::TowardNegative => value.floor(),
            Round::NearestTiesToEven | Round::NearestTiesToAway => value.round_ties_even(),
        };
        let limit = (1_u64 << (bits - 1)) as f64;
        if !(-limit..limit).contains(&whole) {
            self.raised |= Exceptions::INVALID;
            return i64::MAX >> (i64::BITS - bits);
        }
        if whole != value {
            self.raised |= Exceptions::INEXACT;
        }
        whole as i64
    }

    /// Whether the compare whose word is `word` holds.
    #[inline(always)]
    pub(super) fn compare<R: Real>(&mut self, word: i32, left: R, right: R) -> bool {
        let relation = match left.partial_cmp(&right) {
            None => UNORDERED,
            Some(Ordering::Equal) => EQUAL,
            Some(Ordering::Less) => LESS,
            Some(Ordering::Greater) => 0,
        };
        if relation == UNORDERED && (word & SIGNALS != 0 || left.is_signalling() || right.is_signalling()) {
            self.raised |= Exceptions::INVALID;
        }
        word & relation != 0
    }
}
