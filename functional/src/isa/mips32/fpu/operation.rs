//! The arithmetic operations, and the host's own way of doing the usual ones.

use super::control::Exceptions;
use super::real::Real;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    SquareRoot,
}

/// A result, and the exceptions that it raised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rounded<R> {
    pub(super) value: R,
    pub(super) raised: Exceptions,
}

impl<R: Real> Rounded<R> {
    #[inline(always)]
    pub(super) fn exact(value: R) -> Self {
        Self { value, raised: Exceptions::NONE }
    }

    /// `value`, if it is neither huge nor tiny, so that it can have raised nothing but inexact.
    #[inline(always)]
    pub(super) fn ordinary(value: R, is_exact: bool) -> Option<Self> {
        let raised = if is_exact { Exceptions::NONE } else { Exceptions::INEXACT };
        is_ordinary(value).then_some(Self { value, raised })
    }
}

#[inline(always)]
fn is_ordinary<R: Real>(value: R) -> bool {
    (R::SMALLEST_ORDINARY..=f64::MAX).contains(&value.into().abs())
}

/// Whether `left` times `right` is `product`, with no rounding. A fused multiply-add gives the error itself.
#[inline(always)]
fn is_product<R: Real>(left: R, right: R, product: R) -> bool {
    left.into().mul_add(right.into(), -product.into()) == 0.0
}

impl Operation {
    /// Its result when rounded to the nearest, unless that is so unusual that the host cannot tell what it raises.
    #[inline(always)]
    pub(super) fn on_host<R: Real>(self, left: R, right: R) -> Option<Rounded<R>> {
        let value = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::SquareRoot => left.square_root(),
        };
        let is_zero = |operand: R| operand.into() == 0.0;
        match self {
            Self::Add | Self::Subtract if is_zero(value) => Some(Rounded::exact(value)),
            // Taking the larger operand off a sum again is always exact.
            Self::Add => Rounded::ordinary(value, value - left == right && value - right == left),
            Self::Subtract => Rounded::ordinary(value, left - value == right && value + right == left),
            _ if is_zero(value) && (is_zero(left) || is_zero(right)) => Some(Rounded::exact(value)),
            Self::Multiply => Rounded::ordinary(value, is_product(left, right, value)),
            Self::Divide if is_ordinary(left) => Rounded::ordinary(value, is_product(value, right, left)),
            Self::SquareRoot if is_ordinary(left) => Rounded::ordinary(value, is_product(value, value, left)),
            Self::Divide | Self::SquareRoot => None,
        }
    }
}
