//! One share of a sweep's runs, so that several computers can do one sweep.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Runs are dealt out in turn, so that shards take about as long as each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Shard {
    /// Counted from 1.
    pub(super) number: usize,
    /// How many shards there are.
    pub(super) of: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { number: 1, of: 1 };

    /// Parses `K/N`.
    pub(super) fn parse(text: &str) -> Result<Self, &'static str> {
        const EXPECTED: &str = "expected K/N, with K from 1 to N";

        let (number, of) = text.split_once('/').ok_or(EXPECTED)?;
        let number = number.parse().map_err(|_| EXPECTED)?;
        let of = of.parse().map_err(|_| EXPECTED)?;
        let shard = Self { number, of };
        if shard.is_valid() { Ok(shard) } else { Err(EXPECTED) }
    }

    /// The shard that is dealt `run`.
    pub(super) fn for_run(run: usize, of: usize) -> Self {
        Self { number: run % of + 1, of }
    }

    pub(super) fn is_valid(self) -> bool {
        (1..=self.of).contains(&self.number)
    }

    pub(super) fn has(self, run: usize) -> bool {
        Self::for_run(run, self.of) == self
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}
