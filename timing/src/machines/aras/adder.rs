//! How long an addition takes, from the bits that pass a carry on.

#[derive(Clone, Copy, Debug)]
pub(super) struct Adder {
    /// How many fields ripple side by side: 1 is ripple-carry, more is carry-select, and none is conditional-sum.
    pub(super) fields: Option<u32>,
    pub(super) base: u64,
    pub(super) bit: u64,
    pub(super) mux: u64,
}

/// The bits of an addition that pass a carry on. Completion detection waits for carries of 0 as well as of 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Propagate(pub(super) u32);

impl Propagate {
    pub(super) const WORST: Self = Self(u32::MAX);

    #[inline]
    pub(super) fn of(a: i32, b: i32, subtracts: bool) -> Self {
        Self((a ^ if subtracts { !b } else { b }) as u32)
    }

    /// The longest run of ones, by binary search on its length.
    #[inline]
    pub(super) const fn chain(self) -> u32 {
        // `runs[k]` marks where 2^k ones begin.
        let mut runs = [self.0 as u64; 6];
        let mut k = 0;
        while k < 5 {
            runs[k + 1] = runs[k] & runs[k] >> (1 << k);
            k += 1;
        }
        let (mut starts, mut length) = (u64::MAX, 0);
        loop {
            let longer = starts & runs[k] >> length;
            (starts, length) = if longer != 0 { (longer, length + (1 << k)) } else { (starts, length) };
            if k == 0 {
                return length;
            }
            k -= 1;
        }
    }
}

const BYTE_CHAINS: [u8; 256] = {
    let (mut chains, mut byte) = ([0; 256], 0);
    while byte < 256 {
        chains[byte] = Propagate(byte as u32).chain() as u8;
        byte += 1;
    }
    chains
};

impl Adder {
    #[inline]
    pub(super) fn delay(&self, propagate: Propagate) -> u64 {
        let Some(fields) = self.fields else { return self.base + 5 * self.mux };
        let width = 32 >> fields.ilog2();
        let ripple = |field: u32| {
            let bits = propagate.0 >> (field * width) & u32::MAX >> (32 - width);
            self.bit
                * u64::from(if width <= 8 { BYTE_CHAINS[bits as usize % 256].into() } else { Propagate(bits).chain() })
        };
        self.base + (1..fields).fold(ripple(0), |carry, field| carry.max(ripple(field)) + self.mux)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_six_adders_give_the_tabulated_delays() {
        let table = [
            (1, 2, false, 2, [4000, 4400, 5200, 6800, 10_000, 4000]),
            (0xFF00, 0x100, false, 7, [9000, 9400, 10_200, 8000, 8400, 4000]),
            (0x1234_5678, 0x0FED_CBA9, false, 3, [5000, 5400, 6200, 6800, 9200, 4000]),
            (0x7FFF_FF00, 8, false, 23, [25_000, 17_400, 11_200, 8400, 9000, 4000]),
            (0x7FFF_FF00, 0x10, true, 4, [6000, 6400, 7200, 8800, 10_000, 4000]),
            (5, 5, true, 32, [34_000, 18_400, 11_200, 8800, 10_000, 4000]),
        ];
        for (a, b, subtracts, chain, delays) in table {
            let propagate = Propagate::of(a, b, subtracts);
            let delay = |fields| Adder { fields, base: 2000, bit: 1000, mux: 400 }.delay(propagate);
            assert_eq!(propagate.chain(), chain);
            assert_eq!([Some(1), Some(2), Some(4), Some(8), Some(16), None].map(delay), delays, "{a:x}, {b:x}");
        }
    }

    #[test]
    fn the_search_finds_the_same_chain_as_counting_does() {
        for bits in (0..50_000_u32).map(|n| n.wrapping_mul(0x9e37_79b9) | n.wrapping_mul(0x85eb_ca6b) << (n % 32)) {
            let longest = format!("{bits:b}").split('0').map(str::len).max().unwrap();
            assert_eq!(Propagate(bits).chain() as usize, longest, "{bits:b}");
        }
    }
}
