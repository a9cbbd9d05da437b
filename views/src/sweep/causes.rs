//! Which of a sweep's figures are its breakdown.

use tandem_timing::{Cause, Machine, TimeUnit};

use super::figures::cause_title;
use super::results::Results;

/// The figure that has the time of one cause.
#[derive(Clone, Copy)]
pub(super) struct CauseColumn {
    pub(super) cause: Cause,
    /// Its place among the further figures.
    pub(super) index: usize,
}

impl Results {
    /// In the order of the figures. A journal keeps only their titles, so that is how they are found.
    pub(super) fn cause_columns(&self) -> Vec<CauseColumn> {
        let unit = self.time_unit();
        let causes = every_cause(unit);
        let mut columns = Vec::new();
        for (index, title) in self.further.iter().enumerate() {
            if let Some(&cause) = causes.iter().find(|&&cause| cause_title(cause, unit) == *title) {
                columns.push(CauseColumn { cause, index });
            }
        }
        columns
    }
}

/// The causes of all machines that count in `unit`, some more than once.
pub(super) fn every_cause(unit: TimeUnit) -> Vec<Cause> {
    // A machine declares the causes of its default model, and only another model has this one.
    let mut causes = vec![Cause::MemoryStage];
    for declaration in Machine::ALL.iter().map(|machine| machine.declaration()) {
        if declaration.unit == unit {
            causes.extend(declaration.causes);
        }
    }
    causes
}
