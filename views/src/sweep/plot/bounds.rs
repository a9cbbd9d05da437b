//! The extremes of some numbers.

pub(super) struct Bounds {
    pub(super) least: f64,
    pub(super) most: f64,
}

impl Bounds {
    pub(super) fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut least = f64::MAX;
        let mut most = f64::MIN;
        for value in values {
            least = least.min(value);
            most = most.max(value);
        }
        Self { least, most }
    }
}
