//! The two floating-point formats, so that each rule is written once.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rustc_apfloat::ieee::{Double, Quad, Single};
use rustc_apfloat::{Float, FloatConvert, Round, StatusAnd};

/// The bits of the NaN that every operation gives, if it gives one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nan {
    pub(crate) single: u32,
    pub(crate) double: u64,
}

impl Nan {
    /// That of MIPS before release 6, where a NaN is quiet if the top bit of its fraction is clear.
    pub(crate) const LEGACY: Self = Self { single: 0x7fbf_ffff, double: 0x7ff7_ffff_ffff_ffff };
}

/// A float or a double.
pub(crate) trait Real:
    Copy
    + Debug
    + PartialOrd
    + Into<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// The same format, in software.
    type Soft: Float + FloatConvert<Quad>;

    const ONE: Self;
    const IS_DOUBLE: bool;
    /// From here up, the error of rounding a product or a quotient is a double, and does not itself underflow.
    const SMALLEST_ORDINARY: f64;
    const SIGNALLING_BIT: u64;

    fn of_bits(bits: u64) -> Self;
    fn bits(self) -> u64;
    fn square_root(self) -> Self;
    /// The nearest to `value`.
    fn nearest(value: f64) -> Self;
    fn narrow(wide: Quad, rounding: Round) -> StatusAnd<Self::Soft>;
    fn nan(nan: Nan) -> Self;

    fn is_nan(self) -> bool {
        self.into().is_nan()
    }

    /// Whether it is a NaN that makes any operation invalid.
    fn is_signalling(self) -> bool {
        self.is_nan() && self.bits() & Self::SIGNALLING_BIT != 0
    }
}

impl Real for f32 {
    type Soft = Single;

    const ONE: Self = 1.0;
    const IS_DOUBLE: bool = false;
    const SMALLEST_ORDINARY: f64 = 1e-37;
    const SIGNALLING_BIT: u64 = 1 << 22;

    fn of_bits(bits: u64) -> Self {
        Self::from_bits(bits as u32)
    }

    fn bits(self) -> u64 {
        self.to_bits().into()
    }

    fn square_root(self) -> Self {
        self.sqrt()
    }

    fn nearest(value: f64) -> Self {
        value as Self
    }

    fn narrow(wide: Quad, rounding: Round) -> StatusAnd<Self::Soft> {
        wide.convert_r(rounding, &mut false)
    }

    fn nan(nan: Nan) -> Self {
        Self::from_bits(nan.single)
    }
}

impl Real for f64 {
    type Soft = Double;

    const ONE: Self = 1.0;
    const IS_DOUBLE: bool = true;
    const SMALLEST_ORDINARY: f64 = 1e-270;
    const SIGNALLING_BIT: u64 = 1 << 51;

    fn of_bits(bits: u64) -> Self {
        Self::from_bits(bits)
    }

    fn bits(self) -> u64 {
        self.to_bits()
    }

    fn square_root(self) -> Self {
        self.sqrt()
    }

    fn nearest(value: f64) -> Self {
        value
    }

    fn narrow(wide: Quad, rounding: Round) -> StatusAnd<Self::Soft> {
        wide.convert_r(rounding, &mut false)
    }

    fn nan(nan: Nan) -> Self {
        Self::from_bits(nan.double)
    }
}
