//! IEEE 754 arithmetic in software, in every rounding mode and with every exception.
//!
//! A result is first worked out in quadruple precision, where nothing overflows or underflows. If even that is inexact
//! its last bit is set, so that it stays on the right side of every boundary when it is rounded again.

use rustc_apfloat::ieee::Quad;
use rustc_apfloat::{Float, FloatConvert, Round, Status, StatusAnd};

use super::control::{Control, Exceptions};
use super::operation::{Operation, Rounded};
use super::real::{Nan, Real};

/// `left` and `right` under `operation`. A square root has its operand as both.
#[cold]
pub(super) fn compute<R: Real>(operation: Operation, left: R, right: R, control: Control, nan: Nan) -> Rounded<R> {
    if left.is_nan() || right.is_nan() {
        return not_a_number(left.is_signalling() || right.is_signalling(), nan);
    }
    let wide = |rounding: Round| match operation {
        Operation::Add => widen(left).add_r(widen(right), rounding),
        Operation::Subtract => widen(left).sub_r(widen(right), rounding),
        Operation::Multiply => widen(left).mul_r(widen(right), rounding),
        Operation::Divide => widen(left).div_r(widen(right), rounding),
        Operation::SquareRoot => square_root(left),
    };
    let StatusAnd { status, value } = wide(Round::TowardZero);
    if status.contains(Status::INVALID_OP) {
        not_a_number(true, nan)
    } else if status.contains(Status::DIV_BY_ZERO) {
        Rounded { raised: Exceptions::DIVISION_BY_ZERO, ..round(value, control) }
    } else if status.contains(Status::INEXACT) {
        round(Quad::from_bits(value.to_bits() | 1), control)
    } else {
        // The sign of a sum of zero depends on the rounding.
        round(wide(control.rounding()).value, control)
    }
}

/// `value` in another format.
#[cold]
pub(super) fn convert<F: Real, R: Real>(value: F, control: Control, nan: Nan) -> Rounded<R> {
    if value.is_nan() { not_a_number(value.is_signalling(), nan) } else { round(widen(value), control) }
}

#[cold]
pub(super) fn of_integer<R: Real>(value: i64, control: Control) -> Rounded<R> {
    round(Quad::from_i128(value.into()).value, control)
}

fn not_a_number<R: Real>(is_invalid: bool, nan: Nan) -> Rounded<R> {
    Rounded { value: R::nan(nan), raised: if is_invalid { Exceptions::INVALID } else { Exceptions::NONE } }
}

fn widen<R: Real>(value: R) -> Quad {
    R::Soft::from_bits(value.bits().into()).convert(&mut false).value
}

/// The host's root is the nearest in `R`. Squaring that, which is exact here, shows on which side the true one lies.
fn square_root<R: Real>(value: R) -> StatusAnd<Quad> {
    if value.square_root().is_nan() {
        return Status::INVALID_OP.and(Quad::NAN);
    }
    let root = widen(value.square_root());
    let square = (root * root).value;
    if square == widen(value) {
        Status::OK.and(root)
    } else if square < widen(value) {
        Status::INEXACT.and(root)
    } else {
        Status::INEXACT.and(root.next_down().value)
    }
}

fn round<R: Real>(wide: Quad, control: Control) -> Rounded<R> {
    let narrow = |wide: Quad| R::narrow(wide, control.rounding());
    let smallest_normal = R::Soft::smallest_normalized();
    if control.flushes_to_zero() && wide.abs() < smallest_normal.convert(&mut false).value {
        return Rounded::exact(R::nearest(if wide.is_negative() { -0.0 } else { 0.0 }));
    }

    let StatusAnd { status, value } = narrow(wide);
    let mut raised = Exceptions::NONE;
    if status.contains(Status::INEXACT) {
        raised |= Exceptions::INEXACT;
        // Both are judged after rounding, as if the exponent had no bounds. Scaling moves the bounds out of the way.
        if narrow(wide.scalbn(-2)).value.abs() > R::Soft::largest().scalbn(-2) {
            raised |= Exceptions::OVERFLOW;
        }
        if narrow(wide.scalbn(2)).value.abs() < smallest_normal.scalbn(2) {
            raised |= Exceptions::UNDERFLOW;
        }
    }
    Rounded { value: R::of_bits(value.to_bits() as u64), raised }
}
