//! A sweep for a program to read: a record for each run, as CSV or JSON.

use std::io::{self, Write};

use serde_json::{Map, Value as Json, json};

use super::Results;

/// A spreadsheet takes a cell that begins with one of these for a formula, unless an apostrophe comes first.
fn inert(text: &str) -> String {
    let is_active = text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']);
    if is_active { format!("'{text}") } else { text.to_owned() }
}

impl Results {
    fn figure_titles(&self) -> impl Iterator<Item = &str> {
        let own = if self.is_aras() {
            ["instructions", "time_ns", "mips", "speedup"]
        } else {
            ["instructions", "cycles", "cpi", "speedup"]
        };
        own.into_iter().chain(self.further.iter().map(String::as_str))
    }

    fn figures(&self, program: usize, point: usize) -> impl Iterator<Item = Json> {
        let run = self.run(program, point);
        let time = if self.is_aras() { json!(run[1] as f64 / 1000.0) } else { json!(run[1]) };
        let own = [json!(run[0]), time, json!(self.rate(program, point)), json!(self.speedup(program, point))];
        own.into_iter().chain(run[2..].iter().map(|figure| json!(figure)))
    }

    fn every_run(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.programs.len()).flat_map(|program| (0..self.grid.points()).map(move |point| (program, point)))
    }

    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        // The kind of a failure to write must survive, since a closed pipe is not an error.
        let plain = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        };
        let mut csv = csv::Writer::from_writer(out);
        let keys = self.grid.axes.iter().map(|axis| axis.key.as_str());
        csv.write_record(["program"].into_iter().chain(keys).chain(self.figure_titles()).map(inert)).map_err(plain)?;
        for (program, point) in self.every_run() {
            let texts = [self.programs[program].as_str()].into_iter().chain(self.grid.values(point)).map(inert);
            csv.write_record(texts.chain(self.figures(program, point).map(|figure| figure.to_string())))
                .map_err(plain)?;
        }
        csv.flush()
    }

    fn settings(&self, point: usize) -> Json {
        let keys = self.grid.axes.iter().map(|axis| axis.key.clone());
        Json::Object(keys.zip(self.grid.values(point).into_iter().map(Json::from)).collect())
    }

    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        let mean = |point: usize| json!({ "settings": self.settings(point), "speedup": self.mean_speedup(point) });
        write!(out, "{{\"machine\":{},\"best\":{},\"runs\":[", json!(self.machine), mean(self.best()))?;
        for (index, (program, point)) in self.every_run().enumerate() {
            let mut run = Map::from_iter([("program".to_owned(), json!(self.programs[program]))]);
            run.insert("settings".to_owned(), self.settings(point));
            run.extend(self.figure_titles().map(str::to_owned).zip(self.figures(program, point)));
            write!(out, "{}\n{}", if index == 0 { "" } else { "," }, Json::Object(run))?;
        }
        write!(out, "\n],\"means\":[")?;
        (0..self.grid.points())
            .try_for_each(|point| write!(out, "{}\n{}", if point == 0 { "" } else { "," }, mean(point)))?;
        writeln!(out, "\n]}}")
    }
}
