//! Division by a number that is known long before, such as a cache's sets. The host multiplies far more quickly.

/// A number from 1 up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Divisor {
    pub(super) value: u32,
    /// 2^64 over it, rounded down from just below. That is exact enough for any dividend of 32 bits.
    reciprocal: u64,
}

impl Divisor {
    pub(super) fn new(value: u32) -> Self {
        Self { value, reciprocal: u64::MAX / u64::from(value) }
    }

    #[inline(always)]
    pub(super) fn quotient(self, number: u32) -> u32 {
        (((u128::from(number) + 1) * u128::from(self.reciprocal)) >> u64::BITS) as u32
    }

    #[inline(always)]
    pub(super) fn remainder(self, number: u32) -> u32 {
        number - self.quotient(number) * self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_divides_exactly_on_both_sides_of_a_multiple() {
        for value in (1..300).chain([1 << 20, (1 << 22) - 4, 1 << 22, u32::MAX]) {
            let top = u32::MAX / value * value;
            for number in [0, value - 1, value, top - 1, top, u32::MAX] {
                let divisor = Divisor::new(value);
                assert_eq!((divisor.quotient(number), divisor.remainder(number)), (number / value, number % value));
            }
        }
    }
}
