//! One run's breakdown, as the parts of a stacked bar.

use tandem_timing::Cause;

use super::quantity::Duration;
use crate::sweep::causes::CauseColumn;
use crate::sweep::results::Results;

pub(super) struct Stack {
    pub(super) total: f64,
    /// From the bottom up. There are none if the breakdown is not known.
    pub(super) parts: Option<Vec<Part>>,
}

pub(super) struct Part {
    pub(super) cause: Cause,
    pub(super) height: f64,
}

/// Makes the stacks of a sweep.
pub(super) struct Stacker<'a> {
    pub(super) results: &'a Results,
    columns: Vec<CauseColumn>,
}

impl<'a> Stacker<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        Self { results, columns: results.cause_columns() }
    }

    /// Whether a run has the time of every cause, and those add up to its own.
    fn is_known(&self, program: usize, point: usize) -> bool {
        let run = self.results.run(program, point);
        let mut sum = 0;
        for column in &self.columns {
            match run.further.get(column.index) {
                None | Some(&Results::UNKNOWN) => return false,
                Some(&time) => sum += u128::from(time),
            }
        }
        !self.columns.is_empty() && sum == u128::from(run.time)
    }

    /// Whether any run's breakdown is known.
    pub(super) fn has_any(&self) -> bool {
        let points = self.results.grid.points();
        (0..self.results.programs.len()).any(|program| (0..points).any(|point| self.is_known(program, point)))
    }

    pub(super) fn stack(&self, program: usize, point: usize, duration: Duration) -> Stack {
        let run = self.results.run(program, point);
        let measure = |time| duration.of(time, self.results, program, point);
        let part = |column: &CauseColumn| Part { cause: column.cause, height: measure(run.further[column.index]) };
        let parts = self.is_known(program, point).then(|| self.columns.iter().map(part).collect());
        Stack { total: measure(run.time), parts }
    }
}
