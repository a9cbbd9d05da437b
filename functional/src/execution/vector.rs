//! Operations on whole vector registers, written so that they compile to the host's vector instructions.

use tandem_shared::isa::vmips::ELEMENTS;
use tandem_shared::state::Vector;

/// Copies the `active` elements of `values` into `destination`.
#[inline(always)]
pub(super) fn merge(destination: &mut Vector, values: &Vector, active: u64) {
    if active == u64::MAX {
        *destination = *values;
        return;
    }
    let halves = destination.as_chunks_mut::<32>().0.iter_mut().zip(values.as_chunks::<32>().0);
    for ((destination, values), active) in halves.zip([active as u32, (active >> 32) as u32]) {
        for (i, (old, &new)) in destination.iter_mut().zip(values).enumerate() {
            *old = if active & 1 << i != 0 { new } else { *old };
        }
    }
}

#[inline(always)]
pub(super) fn combine(a: &Vector, b: &Vector, operation: impl Fn(i32, i32) -> i32) -> Vector {
    let mut result = [0; ELEMENTS];
    for i in 0..ELEMENTS {
        result[i] = operation(a[i], b[i]);
    }
    result
}

/// One bit for each element, whatever the vector length.
#[inline(always)]
pub(super) fn compare(a: &Vector, b: &Vector, holds: impl Fn(&i32, &i32) -> bool) -> u64 {
    (0..ELEMENTS).fold(0, |mask, i| mask | u64::from(holds(&a[i], &b[i])) << i)
}

/// Interleaves the `half` elements of `a` and of `b` that begin at `from`.
#[inline(always)]
pub(super) fn unpack(a: &Vector, b: &Vector, half: usize, from: usize) -> Vector {
    let mut result = [0; ELEMENTS];
    for k in 0..half {
        (result[2 * k], result[2 * k + 1]) = (a[from + k], b[from + k]);
    }
    result
}

/// Every other element of `a`, beginning at `from`, then those of `b`.
#[inline(always)]
pub(super) fn pack(a: &Vector, b: &Vector, half: usize, from: usize) -> Vector {
    let mut result = [0; ELEMENTS];
    for k in 0..half {
        (result[k], result[half + k]) = (a[2 * k + from], b[2 * k + from]);
    }
    result
}
