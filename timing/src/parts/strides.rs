//! How a stride spreads a vector over the banks of a memory.

/// How many of the `banks` a `stride` visits in turn. That is all of them just if the two have no factor in common.
#[inline]
pub(crate) fn banks_visited(banks: u32, stride: i32) -> u32 {
    banks / greatest_common_divisor(banks, stride.unsigned_abs())
}

/// By Euclid's algorithm.
#[inline]
fn greatest_common_divisor(mut a: u32, mut b: u32) -> u32 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
