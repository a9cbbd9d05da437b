//! Operations on whole vector registers, written so that they compile to the host's vector instructions.

use tandem_shared::vector::ELEMENTS;

pub(super) type Vector = [i32; ELEMENTS];

/// Copies the `active` elements of `values` into `destination`.
#[inline(always)]
pub(super) fn merge(destination: &mut Vector, values: &Vector, active: u64) {
    if active == u64::MAX {
        *destination = *values;
        return;
    }

    // Half of the mask is as wide as an element, so the host can test a bit in each of its lanes.
    let (old_halves, _) = destination.as_chunks_mut::<32>();
    let (new_halves, _) = values.as_chunks::<32>();
    let active_halves = [active as u32, (active >> 32) as u32];
    for ((destination, values), active) in old_halves.iter_mut().zip(new_halves).zip(active_halves) {
        for (i, (old, &new)) in destination.iter_mut().zip(values).enumerate() {
            *old = if active & 1 << i != 0 { new } else { *old };
        }
    }
}

/// `operation` on each pair of elements.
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
    let mut mask = 0;
    for i in 0..ELEMENTS {
        mask |= u64::from(holds(&a[i], &b[i])) << i;
    }
    mask
}

/// Interleaves the `half` elements of `a` and of `b` that begin at `from`.
#[inline(always)]
pub(super) fn unpack(a: &Vector, b: &Vector, half: usize, from: usize) -> Vector {
    let mut result = [0; ELEMENTS];
    for k in 0..half {
        result[2 * k] = a[from + k];
        result[2 * k + 1] = b[from + k];
    }
    result
}

/// Every other element of `a`, beginning at `from`, then those of `b`.
#[inline(always)]
pub(super) fn pack(a: &Vector, b: &Vector, half: usize, from: usize) -> Vector {
    let mut result = [0; ELEMENTS];
    for k in 0..half {
        result[k] = a[2 * k + from];
        result[half + k] = b[2 * k + from];
    }
    result
}
