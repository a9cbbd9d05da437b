//! The floating-point operations that Rust's own do not spell out.

use std::cmp::Ordering;

// The low bits of a compare's word. Each names a relation that makes its flag true.
const UNORDERED: i32 = 1;
const EQUAL: i32 = 2;
const LESS: i32 = 4;

/// Whether the compare whose word is `word` holds of two numbers in this `order`, which is `None` if either is a NaN.
#[inline(always)]
pub(super) fn condition_holds(word: i32, order: Option<Ordering>) -> bool {
    let relation = match order {
        None => UNORDERED,
        Some(Ordering::Equal) => EQUAL,
        Some(Ordering::Less) => LESS,
        Some(Ordering::Greater) => 0,
    };
    word & relation != 0
}

/// The whole number `rounded` as a word. A NaN, or one that is too large either way, gives the largest word.
#[inline(always)]
pub(super) fn to_word(rounded: f64) -> i32 {
    if (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&rounded) { rounded as i32 } else { i32::MAX }
}
