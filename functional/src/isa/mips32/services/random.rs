//! MARS's random numbers, which are those that Java's documentation defines for `java.util.Random`.

use std::collections::BTreeMap;

use crate::isa::mips32::fault::Fault;

const MULTIPLIER: u64 = 0x5_DEEC_E66D;
const INCREMENT: u64 = 11;
const STATE_BITS: u32 = 48;
const MOST_GENERATORS: usize = 1 << 20;

/// A program's generators, by the numbers that it gives them.
#[derive(Clone, Debug, Default)]
pub(super) struct Generators(BTreeMap<i32, Generator>);

impl Generators {
    /// One that has not been seeded takes its own number for its seed, so that every run is the same.
    pub(super) fn get(&mut self, number: i32) -> Result<&mut Generator, Fault> {
        if self.0.len() >= MOST_GENERATORS && !self.0.contains_key(&number) {
            return Err(Fault::TooManyGenerators(MOST_GENERATORS));
        }
        Ok(self.0.entry(number).or_insert_with(|| Generator::new(number.into())))
    }
}

/// A linear congruential generator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Generator {
    state: u64,
}

impl Generator {
    fn new(seed: i64) -> Self {
        Self { state: seed as u64 ^ MULTIPLIER }
    }

    pub(super) fn seed(&mut self, seed: i64) {
        *self = Self::new(seed);
    }

    /// The top `count` bits of the next state.
    fn bits(&mut self, count: u32) -> u64 {
        self.state = self.state.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT) % (1 << STATE_BITS);
        self.state >> (STATE_BITS - count)
    }

    pub(super) fn integer(&mut self) -> i32 {
        self.bits(32) as i32
    }

    pub(super) fn integer_under(&mut self, bound: i32) -> Result<i32, Fault> {
        let bound = u64::try_from(bound).ok().filter(|&bound| bound > 0).ok_or(Fault::Bound(bound))?;
        if bound.is_power_of_two() {
            return Ok(((bound * self.bits(31)) >> 31) as i32);
        }
        // A draw from the last, incomplete run of `bound` numbers would favour the small ones, and is made again.
        let complete_runs = (1 << 31) / bound * bound;
        loop {
            let draw = self.bits(31);
            if draw < complete_runs {
                return Ok((draw % bound) as i32);
            }
        }
    }

    pub(super) fn float(&mut self) -> f32 {
        self.bits(24) as f32 / (1 << 24) as f32
    }

    pub(super) fn double(&mut self) -> f64 {
        let high = self.bits(26);
        (high << 27 | self.bits(27)) as f64 / (1_u64 << 53) as f64
    }
}
