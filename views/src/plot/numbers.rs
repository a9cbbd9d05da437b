//! Numbers that are short enough for a plot.

/// The power of a thousand by which some numbers are divided, so that they can be compared at a glance.
#[derive(Clone, Copy)]
pub(crate) struct Multiple {
    factor: f64,
    suffix: &'static str,
}

impl Multiple {
    /// The one for numbers up to `most`.
    pub(crate) fn for_numbers_to(most: f64) -> Self {
        match most {
            1e12.. => Self { factor: 1e12, suffix: "T" },
            1e9.. => Self { factor: 1e9, suffix: "G" },
            1e6.. => Self { factor: 1e6, suffix: "M" },
            1e4.. => Self { factor: 1e3, suffix: "k" },
            _ => Self { factor: 1.0, suffix: "" },
        }
    }

    /// The fewest decimals that show all of `values` exactly, or else six.
    pub(super) fn decimals_for(self, values: &[f64]) -> usize {
        let is_exact = |value: f64, decimals: usize| {
            let shifted = value / self.factor * 10_f64.powi(decimals as i32);
            (shifted - shifted.round()).abs() < 1e-6
        };
        (0..6).find(|&decimals| values.iter().all(|&value| is_exact(value, decimals))).unwrap_or(6)
    }

    /// `value`, with the decimals that give `most` four digits.
    pub(crate) fn rounded(self, value: f64, most: f64) -> String {
        let decimals = match most / self.factor {
            1000.0.. => 0,
            100.0.. => 1,
            10.0.. => 2,
            _ => 3,
        };
        self.show(value, decimals)
    }

    pub(crate) fn show(self, value: f64, decimals: usize) -> String {
        if value == 0.0 { "0".to_owned() } else { format!("{:.decimals$}{}", value / self.factor, self.suffix) }
    }
}
