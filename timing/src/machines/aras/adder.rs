//! How long an addition of 32 bits takes, from the bits that pass a carry on.

use tandem_shared::instruction::Sign;

use crate::settings::Choice;

/// The levels of selection in a conditional-sum adder: 32 is 2^5.
const LEVELS: u64 = 5;

/// How an adder deals with its carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AdderDesign {
    /// So many `fields` of bits ripple side by side, and each one's carry then selects the next one's sum.
    /// With one field this is a ripple-carry adder.
    CarrySelect { fields: u32 },
    /// Selection alone, whose time does not depend on the operands.
    ConditionalSum,
}

impl Choice for AdderDesign {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("RCA", Self::CarrySelect { fields: 1 }),
        ("SEL2", Self::CarrySelect { fields: 2 }),
        ("SEL4", Self::CarrySelect { fields: 4 }),
        ("SEL8", Self::CarrySelect { fields: 8 }),
        ("SEL16", Self::CarrySelect { fields: 16 }),
        ("CSA", Self::ConditionalSum),
    ];
}

/// An adder, with its delays in picoseconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Adder {
    pub(super) design: AdderDesign,
    /// Of any addition, before its carries.
    pub(super) base: u64,
    /// Of a carry passing one bit.
    pub(super) bit: u64,
    /// Of one level of selection.
    pub(super) mux: u64,
}

impl Adder {
    #[inline]
    pub(super) fn delay(&self, propagate: Propagate) -> u64 {
        let AdderDesign::CarrySelect { fields } = self.design else { return self.base + LEVELS * self.mux };
        let width = u32::BITS >> fields.ilog2();
        let ripple = |field: u32| self.bit * u64::from(propagate.chain_in_field(field, width));
        let mut carry = ripple(0);
        for field in 1..fields {
            carry = carry.max(ripple(field)) + self.mux;
        }
        self.base + carry
    }
}

/// The bits of an addition that pass a carry on. Completion detection waits for carries of 0 as well as of 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Propagate(u32);

/// The longest run of ones in each half of a word.
static HALF_CHAINS: [u8; 1 << 16] = {
    let mut chains = [0; 1 << 16];
    let mut half = 1;
    while half < chains.len() {
        // This makes every run shorter by one.
        chains[half] = chains[half & half >> 1] + 1;
        half += 1;
    }
    chains
};

impl Propagate {
    pub(super) const WORST: Self = Self(u32::MAX);

    /// A subtraction adds the complement.
    #[inline]
    pub(super) fn of(left: i32, sign: Sign, right: i32) -> Self {
        let addend = match sign {
            Sign::Plus => right,
            Sign::Minus => !right,
        };
        Self((left ^ addend) as u32)
    }

    /// One whose only carry chain has so many `bits`.
    pub(super) fn of_chain(bits: u32) -> Self {
        Self(!u32::MAX.unbounded_shl(bits))
    }

    /// The longest carry chain: the longest run of ones, in either half or across the middle.
    #[inline(always)]
    pub(super) fn chain(self) -> u32 {
        let (low, high) = (self.0 as u16, (self.0 >> u16::BITS) as u16);
        let within = HALF_CHAINS[usize::from(low)].max(HALF_CHAINS[usize::from(high)]);
        (low.leading_ones() + high.trailing_ones()).max(within.into())
    }

    /// The longest carry chain within one field of `width` bits.
    #[inline]
    fn chain_in_field(self, field: u32, width: u32) -> u32 {
        let bits = self.0 >> (field * width) & u32::MAX >> (u32::BITS - width);
        if width <= u16::BITS { HALF_CHAINS[usize::from(bits as u16)].into() } else { Self(bits).chain() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In picoseconds, RCA takes 2000 + 1000 for each bit of the chain, and CSA 2000 + 5 * 400. SELn takes 2000 and then
    /// for each field in turn the later of the carry and the field's own chain, with 400 more for all but the first.
    /// So 1 + 2, whose only chain is 2 bits in the lowest field, takes 4000 + 400 * (n - 1).
    #[test]
    fn the_six_adders_give_the_delays_of_their_formulas() {
        use Sign::{Minus, Plus};
        let table = [
            (1, Plus, 2, 2, [4000, 4400, 5200, 6800, 10_000, 4000]),
            (0xFF00, Plus, 0x100, 7, [9000, 9400, 10_200, 8000, 8400, 4000]),
            (0x1234_5678, Plus, 0x0FED_CBA9, 3, [5000, 5400, 6200, 6800, 9200, 4000]),
            (0x7FFF_FF00, Plus, 8, 23, [25_000, 17_400, 11_200, 8400, 9000, 4000]),
            (0x7FFF_FF00, Minus, 0x10, 4, [6000, 6400, 7200, 8800, 10_000, 4000]),
            (5, Minus, 5, 32, [34_000, 18_400, 11_200, 8800, 10_000, 4000]),
        ];
        for (left, sign, right, chain, delays) in table {
            let propagate = Propagate::of(left, sign, right);
            assert_eq!(propagate.chain(), chain);
            for (&(name, design), delay) in AdderDesign::WORDS.iter().zip(delays) {
                let adder = Adder { design, base: 2000, bit: 1000, mux: 400 };
                assert_eq!(adder.delay(propagate), delay, "{name}: {left:x}, {right:x}");
            }
        }
    }

    #[test]
    fn the_table_gives_the_same_chain_as_counting_does() {
        for bits in (0..50_000_u32).map(|n| n.wrapping_mul(0x9e37_79b9) | n.wrapping_mul(0x85eb_ca6b) << (n % 32)) {
            let longest = format!("{bits:b}").split('0').map(str::len).max().unwrap();
            assert_eq!(Propagate(bits).chain() as usize, longest, "{bits:b}");
        }
    }
}
