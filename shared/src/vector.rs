//! The dimensions of the vector architecture, which its interpreter, its trace and its machine all have.

/// Elements in a vector register.
pub const ELEMENTS: usize = 64;
/// Words of scalar memory.
pub const SCALAR_WORDS: usize = 1 << 13;
/// Words of vector memory.
pub const VECTOR_WORDS: usize = 1 << 17;

/// The elements that take part, one bit each: those under `length` whose `mask` bit is set.
#[inline]
pub fn active_elements(length: u32, mask: u64) -> u64 {
    let beyond_length = u64::MAX.unbounded_shl(length);
    mask & !beyond_length
}

/// The positions of the ones in `bits`, rising.
#[inline]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if bits == 0 {
            return None;
        }
        let position = bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(position)
    })
}
