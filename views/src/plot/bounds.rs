//! The extremes of some numbers.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) least: f64,
    pub(crate) most: f64,
}

impl Bounds {
    /// Those of the finite `values`. If there are none, both are 0.
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values = values.into_iter().filter(|value| value.is_finite());
        let first = values.next().unwrap_or(0.0);
        let mut bounds = Self { least: first, most: first };
        for value in values {
            bounds.least = bounds.least.min(value);
            bounds.most = bounds.most.max(value);
        }
        bounds
    }
}
