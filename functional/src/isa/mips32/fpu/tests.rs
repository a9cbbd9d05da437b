//! The host's arithmetic gives what the exact arithmetic does, and that follows IEEE 754.

use proptest::prelude::*;
use proptest::sample::select;
use tandem_testing::random;

use super::Operation::{Add, Divide, Multiply, SquareRoot, Subtract};
use super::{Control, Exceptions, Fpu, Nan, Operation, Real, Round, exact};

// The rounding modes, as the control register has them.
const NEAREST: u32 = 0;
const TOWARD_ZERO: u32 = 1;
const UP: u32 = 2;
const DOWN: u32 = 3;

// The exceptions, likewise.
const I: u32 = 1;
const U: u32 = 2;
const O: u32 = 4;
const Z: u32 = 8;
const V: u32 = 16;

/// What `work` gives under `control`, and what it leaves in the field `cause`.
fn under<T>(control: u32, work: impl FnOnce(&mut Fpu) -> T) -> (T, u32) {
    let mut fpu = Fpu::new(Nan::LEGACY);
    fpu.control = Control::of_bits(control);
    let result = work(&mut fpu);
    fpu.conclude().unwrap();
    (result, fpu.control.bits() >> 12 & 31)
}

#[track_caller]
fn assert_gives(control: u32, operation: Operation, [left, right]: [f64; 2], result: f64, raised: u32) {
    assert_eq!(under(control, |fpu| fpu.compute(operation, left, right).to_bits()), (result.to_bits(), raised));
}

#[test]
fn each_mode_rounds_its_own_way() {
    // A third is 1.0101... in binary, and the first bit that a double drops is 0. The root of 2 is just under its double.
    let (third, root) = (1.0_f64 / 3.0, std::f64::consts::SQRT_2);
    for (mode, quotient, square_root) in [
        (NEAREST, third, root),
        (TOWARD_ZERO, third, root.next_down()),
        (UP, third.next_up(), root),
        (DOWN, third, root.next_down()),
    ] {
        assert_gives(mode, Divide, [1.0, 3.0], quotient, I);
        assert_gives(mode, SquareRoot, [2.0, 2.0], square_root, I);
        assert_gives(mode, SquareRoot, [9.0, 9.0], 3.0, 0);
    }
    assert_gives(UP, Add, [1.0, 1e-300], 1.0_f64.next_up(), I);
    assert_gives(DOWN, Subtract, [1.0, 1.0], -0.0, 0);
}

#[test]
fn an_overflow_is_raised_even_where_the_mode_keeps_the_result_finite() {
    assert_gives(NEAREST, Multiply, [f64::MAX, 2.0], f64::INFINITY, O | I);
    assert_gives(TOWARD_ZERO, Multiply, [f64::MAX, 2.0], f64::MAX, O | I);
    assert_gives(TOWARD_ZERO, Add, [f64::MAX, 1.0], f64::MAX, I);
    assert_gives(NEAREST, Divide, [-1.0, 0.0], f64::NEG_INFINITY, Z);
}

#[test]
fn an_underflow_is_a_result_that_is_inexact_and_tiny_after_rounding() {
    let smallest = f64::MIN_POSITIVE;
    assert_gives(NEAREST, Multiply, [smallest, 0.5], smallest / 2.0, 0);
    // The first is exact with an unbounded exponent, and so stays tiny. The second is 1 - 2^-104 times the smallest.
    assert_gives(NEAREST, Multiply, [(2.0 * smallest).next_down(), 0.5], smallest, U | I);
    assert_gives(NEAREST, Multiply, [smallest.next_up(), 1.0 - f64::EPSILON], smallest, I);
    assert_gives(1 << 24, Multiply, [-smallest, 0.5], -0.0, 0);
}

#[test]
fn a_nan_is_quiet_if_its_top_fraction_bit_is_clear() {
    let [quiet, signalling, default] = [0x7ff0 << 48 | 1, 0x7ff8 << 48, Nan::LEGACY.double].map(f64::from_bits);
    assert_gives(NEAREST, Add, [quiet, 1.0], default, 0);
    assert_gives(NEAREST, Add, [1.0, signalling], default, V);
    assert_gives(NEAREST, SquareRoot, [-1.0, -1.0], default, V);
    // `c.ueq` is 3, and `c.ngl` the same but signalling.
    assert_eq!([3, 11].map(|word| under(NEAREST, |fpu| fpu.compare(word, quiet, 1.0))), [(true, 0), (true, V)]);
}

#[test]
fn an_integer_that_does_not_fit_is_invalid_and_becomes_the_largest() {
    let word = |value| under(NEAREST, |fpu| fpu.round_to_integer(value, Round::TowardZero, 32));
    assert_eq!(word(-2_147_483_648.5), (i32::MIN.into(), I));
    assert_eq!(word(-2_147_483_649.0), (i32::MAX.into(), V));
    assert_eq!(under(UP, |fpu| fpu.of_integer::<f32>((1 << 40) + 1)), (((1_u64 << 40) as f32).next_up(), I));
}

#[test]
fn an_exception_traps_only_if_it_is_enabled() {
    for (enables, outcome) in [(V | O, Ok(())), (Z, Err(Exceptions::DIVISION_BY_ZERO))] {
        let mut fpu = Fpu::new(Nan::LEGACY);
        fpu.control = Control::of_bits(enables << 7);
        fpu.compute(Divide, 1.0, 0.0);
        assert_eq!(fpu.conclude(), outcome);
    }
}

/// The bits of numbers near every edge, with fractions short enough that many results are exact.
fn bits(exponent_bits: u32, fraction_bits: u32) -> impl Strategy<Value = u64> {
    let top = (1_u64 << exponent_bits) - 1;
    let exponent = prop_oneof![0..3_u64, 0..=top, top / 2 - 30..top / 2 + 30, top - 2..=top];
    (0..2_u64, exponent, 0..1_u64 << fraction_bits, 0..=fraction_bits).prop_map(
        move |(sign, exponent, fraction, zeros)| {
            (sign << exponent_bits | exponent) << fraction_bits | fraction >> zeros << zeros
        },
    )
}

fn assert_host_is_exact<R: Real>(operation: Operation, left: u64, right: u64) {
    let (left, right) = (R::of_bits(left), R::of_bits(if operation == SquareRoot { left } else { right }));
    let exact = exact::compute(operation, left, right, Control::default(), Nan::LEGACY);
    if let Some(host) = operation.on_host(left, right) {
        assert_eq!((host.value.bits(), host.raised), (exact.value.bits(), exact.raised));
    }
}

proptest! {
    #![proptest_config(random::seeded(20_000))]

    #[test]
    fn whatever_the_host_does_is_what_the_exact_arithmetic_gives(
        operation in select(&[Add, Subtract, Multiply, Divide, SquareRoot][..]),
        singles in [bits(8, 23), bits(8, 23)],
        doubles in [bits(11, 52), bits(11, 52)],
    ) {
        assert_host_is_exact::<f32>(operation, singles[0], singles[1]);
        assert_host_is_exact::<f64>(operation, doubles[0], doubles[1]);

        let double = f64::from_bits(doubles[0]);
        let exact = exact::convert::<f64, f32>(double, Control::default(), Nan::LEGACY);
        let mut fpu = Fpu::new(Nan::LEGACY);
        assert_eq!((fpu.convert::<f64, f32>(double).bits(), fpu.raised), (exact.value.bits(), exact.raised));
    }
}
