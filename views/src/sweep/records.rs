//! A sweep for a program to read: a record for each run, as CSV or JSON.

use std::io::{self, Write};

use serde_json::{Value as Json, json};
use tandem_shared::text::{is_printable, printable};
use tandem_timing::TimeUnit;

use super::causes::CauseColumn;
use super::results::Results;
use crate::time_unit::ShowTime;

impl Results {
    /// Writes CSV with a line for each run: its program, its settings and its figures.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);

        let mut titles = vec!["program"];
        titles.extend(self.grid.axes.iter().map(|axis| axis.key.as_str()));
        titles.extend(self.figure_titles());
        csv.write_record(titles.into_iter().map(text_cell)).map_err(io_error)?;

        let causes = self.cause_columns();
        for program in 0..self.programs.len() {
            for point in 0..self.grid.points() {
                csv.write_record(self.csv_cells(program, point, &causes)).map_err(io_error)?;
            }
        }
        csv.flush()
    }

    /// Writes a JSON object with the best settings, every run, and the mean speed-up at each point.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        let machine = escaped(&json!(self.machine));
        let best = escaped(&self.json_mean(self.best()));
        write!(out, "{{\"machine\":{machine},\"best\":{best},\"runs\":[")?;

        let causes = self.cause_columns();
        let mut separator = "";
        for program in 0..self.programs.len() {
            for point in 0..self.grid.points() {
                write!(out, "{separator}\n{}", escaped(&self.json_run(program, point, &causes)))?;
                separator = ",";
            }
        }
        write!(out, "\n],\"means\":[")?;

        let mut separator = "";
        for point in 0..self.grid.points() {
            write!(out, "{separator}\n{}", escaped(&self.json_mean(point)))?;
            separator = ",";
        }
        writeln!(out, "\n]}}")
    }

    fn figure_titles(&self) -> Vec<&str> {
        let mut titles = common_titles(self.time_unit()).to_vec();
        titles.extend(self.further.iter().map(String::as_str));
        titles
    }

    /// In the order of [`Self::figure_titles`].
    fn figure_values(&self, program: usize, point: usize, causes: &[CauseColumn]) -> Vec<Json> {
        let run = self.run(program, point);
        let unit = self.time_unit();
        let mut values = vec![
            json!(run.instructions),
            unit.json(run.time),
            json!(self.rate(program, point)),
            json!(self.speedup(program, point)),
        ];
        for (index, &figure) in run.further.iter().enumerate() {
            let is_time = causes.iter().any(|column| column.index == index);
            values.push(match figure {
                Self::UNKNOWN => Json::Null,
                time if is_time => unit.json(time),
                count => json!(count),
            });
        }
        values
    }

    fn csv_cells(&self, program: usize, point: usize, causes: &[CauseColumn]) -> Vec<String> {
        let mut cells = vec![text_cell(&self.programs[program])];
        cells.extend(self.grid.values(point).into_iter().map(text_cell));
        for value in self.figure_values(program, point, causes) {
            cells.push(if value.is_null() { String::new() } else { value.to_string() });
        }
        cells
    }

    fn json_run(&self, program: usize, point: usize, causes: &[CauseColumn]) -> Json {
        let mut run = json!({ "program": self.programs[program] });
        run["settings"] = self.json_settings(point);
        for (title, value) in self.figure_titles().into_iter().zip(self.figure_values(program, point, causes)) {
            run[title] = value;
        }
        run
    }

    fn json_mean(&self, point: usize) -> Json {
        json!({ "settings": self.json_settings(point), "speedup": self.mean_speedup(point) })
    }

    fn json_settings(&self, point: usize) -> Json {
        let mut settings = json!({});
        for (axis, value) in self.grid.axes.iter().zip(self.grid.values(point)) {
            settings[&axis.key] = json!(value);
        }
        settings
    }
}

/// The titles of the figures that every machine has.
fn common_titles(unit: TimeUnit) -> [&'static str; 4] {
    match unit {
        TimeUnit::Cycle => ["instructions", "cycles", "cpi", "speedup"],
        TimeUnit::Picosecond => ["instructions", "time_ns", "mips", "speedup"],
    }
}

/// `text` as a cell that a terminal will not act on, nor a spreadsheet take for a formula, as an apostrophe prevents.
fn text_cell(text: &str) -> String {
    let text = printable(text);
    let looks_like_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if looks_like_formula { format!("'{text}") } else { text }
}

/// The text of `json`. A name stays exact, but what a terminal would act on is escaped, even where JSON allows it.
fn escaped(json: &Json) -> String {
    let mut text = String::new();
    for character in json.to_string().chars() {
        if is_printable(character) {
            text.push(character);
        } else {
            text += &format!("\\u{:04x}", u32::from(character));
        }
    }
    text
}

/// The kind of a failure to write must survive, since a closed pipe is not an error.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
