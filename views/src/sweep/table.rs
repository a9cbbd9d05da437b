//! A sweep for a person: a row for each choice of settings, a column for each program.

use tandem_shared::text::printable;

use super::Results;
use crate::layout::{Table, grouped, grouped_nanoseconds};

impl Results {
    pub fn table(&self) -> String {
        let is_alone = self.programs.len() == 1;
        let (titles, caption): (Vec<&str>, &str) = match (is_alone, self.is_aras()) {
            (true, false) => (vec!["cycles", "CPI"], ""),
            (true, true) => (vec!["time in ns", "MIPS"], ""),
            (false, false) => (self.short_names(), "Cycles. The speed-up is a harmonic mean.\n"),
            (false, true) => (self.short_names().into_iter().chain(["mean"]).collect(), "MIPS. Means are harmonic.\n"),
        };
        let keys = self.grid.axes.iter().map(|axis| axis.key.as_str());
        let mut table = Table::new(&("<".repeat(keys.len()) + &">".repeat(titles.len() + 1) + "<"));
        table.row(keys.chain(titles).chain(["speed-up"]).map(printable));
        let (best, baseline) = (self.best(), self.grid.baseline());
        for point in 0..self.grid.points() {
            let rate = |program: usize| format!("{:.2}", self.rate(program, point));
            let programs = 0..self.programs.len();
            let figures: Vec<String> = match (is_alone, self.is_aras()) {
                (true, false) => vec![grouped(self.time(0, point)), rate(0)],
                (true, true) => vec![grouped_nanoseconds(self.time(0, point)), rate(0)],
                (false, false) => programs.map(|program| grouped(self.time(program, point))).collect(),
                (false, true) => programs
                    .map(rate)
                    .chain([format!("{:.2}", self.mean(|program| self.rate(program, point)))])
                    .collect(),
            };
            let marks = [(baseline, "baseline"), (best, "best")].into_iter().filter(|&(marked, _)| marked == point);
            let ending = [
                format!("{:.3}", self.mean_speedup(point)),
                marks.map(|(_, mark)| mark).collect::<Vec<&str>>().join(", "),
            ];
            table.row(self.grid.values(point).into_iter().map(printable).chain(figures).chain(ending));
        }
        table.render("") + caption
    }
}
