//! A sweep for a person: a row for each choice of settings, a column for each program.

use tandem_shared::text::printable;
use tandem_timing::TimeUnit;

use super::results::Results;
use crate::layout::{Table, USUAL_WIDTH, grouped, wrapped};
use crate::time_unit::ShowTime;

/// The figures that stand between a row's settings and its speed-up.
#[derive(Clone, Copy)]
enum Columns {
    /// The time and the rate of the only program.
    TimeAndRate,
    /// The cycles of each program.
    Cycles,
    /// The MIPS of each program, and their mean.
    Mips,
}

impl Columns {
    fn of(results: &Results) -> Self {
        if results.programs.len() == 1 {
            return Self::TimeAndRate;
        }
        match results.time_unit() {
            TimeUnit::Cycle => Self::Cycles,
            TimeUnit::Picosecond => Self::Mips,
        }
    }

    fn titles(self, results: &Results) -> Vec<&str> {
        match self {
            Self::TimeAndRate => time_and_rate_titles(results.time_unit()).to_vec(),
            Self::Cycles => results.short_names(),
            Self::Mips => {
                let mut titles = results.short_names();
                titles.push("mean");
                titles
            }
        }
    }

    fn cells(self, results: &Results, point: usize) -> Vec<String> {
        let programs = 0..results.programs.len();
        let rate = |program: usize| format!("{:.2}", results.rate(program, point));
        match self {
            Self::TimeAndRate => vec![results.time_unit().grouped(results.time(0, point)), rate(0)],
            Self::Cycles => programs.map(|program| grouped(results.time(program, point))).collect(),
            Self::Mips => {
                let mut cells: Vec<String> = programs.map(rate).collect();
                cells.push(format!("{:.2}", results.mean_rate(point)));
                cells
            }
        }
    }

    /// What the titles leave unsaid.
    fn caption(self) -> &'static str {
        match self {
            Self::TimeAndRate => "",
            Self::Cycles => "Cycles. The speed-up is a harmonic mean.\n",
            Self::Mips => "MIPS. Means are harmonic.\n",
        }
    }
}

fn time_and_rate_titles(unit: TimeUnit) -> [&'static str; 2] {
    match unit {
        TimeUnit::Cycle => ["cycles", "CPI"],
        TimeUnit::Picosecond => ["time in ns", "MIPS"],
    }
}

impl Results {
    /// A table for a person, with a row for each point. The baseline and the best point are marked.
    pub fn table(&self) -> String {
        self.fitted_table(USUAL_WIDTH)
    }

    /// The same, in `width` columns rather than 80. If it is wider it is split, and each part has the settings.
    pub fn fitted_table(&self, width: usize) -> String {
        let columns = Columns::of(self);
        let keys: Vec<&str> = self.grid.axes.iter().map(|axis| axis.key.as_str()).collect();
        let mut figure_titles = columns.titles(self);
        figure_titles.push("speed-up");

        // Settings and marks are aligned to the left, and figures to the right.
        let alignment = "<".repeat(keys.len()) + &">".repeat(figure_titles.len()) + "<";
        let mut table = Table::new(&alignment).with_keys(keys.len());
        table.row(keys.into_iter().chain(figure_titles).map(printable));

        let baseline = self.grid.baseline();
        let best = self.best();
        for point in 0..self.grid.points() {
            let mut cells: Vec<String> = self.grid.values(point).into_iter().map(printable).collect();
            cells.extend(columns.cells(self, point));
            cells.push(format!("{:.3}", self.mean_speedup(point)));
            cells.push(marks(point, baseline, best));
            table.row(cells);
        }
        table.fitted("", width) + &wrapped(columns.caption(), width, 0)
    }
}

fn marks(point: usize, baseline: usize, best: usize) -> String {
    let mut marks = Vec::new();
    if point == baseline {
        marks.push("baseline");
    }
    if point == best {
        marks.push("best");
    }
    marks.join(", ")
}
