//! Showing a sweep's results, for both `sweep` and `merge`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use tandem_views::sweep::Results;

use super::runs::Runs;
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::writer::Output;

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub(super) struct ShowArguments {
    /// Print CSV instead of the table
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON instead of the table
    #[arg(long)]
    json: bool,
    /// Draw the times and their breakdown as an SVG figure; `-` is standard output
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl ShowArguments {
    /// Opens the file of `--plot`, if there is one, so that a bad name is refused before the first run.
    pub(super) fn open_plot(&self, results: &Results, outputs: &mut Outputs) -> Result<Option<Output>> {
        let Some(path) = &self.plot else { return Ok(None) };
        if results.grid.axes.is_empty() {
            let help = "add `--vary`, or a second `--config`";
            return Err(Failure::with_help("nothing is varied, so there is nothing to plot", help));
        }
        if names_another_format(path) {
            return Err(Failure::with_help("`--plot` draws only SVG", "end the name in `.svg`"));
        }
        Ok(Some(outputs.create(path)?))
    }

    /// Draws the plot, commits `outputs`, and prints the results. All the `runs` must be done.
    pub(super) fn present(&self, mut results: Results, runs: Runs, plot: Option<Output>, outputs: Outputs) -> Result {
        results.runs = runs.into_iter().flatten().collect();
        if let Some(mut plot) = plot {
            plot.write_all(results.plot()?.as_bytes())?;
            plot.flush()?;
        }
        let console = outputs.console();
        let mut out = console.writer();
        outputs.commit()?;

        if self.csv {
            results.write_csv(&mut out)?;
        } else if self.json {
            results.write_json(&mut out)?;
        } else {
            out.write_all(results.fitted_table(console.width()).as_bytes())?;
        }
        out.flush()?;
        Ok(())
    }
}

/// Whether `path` is the name of a picture that is not SVG.
fn names_another_format(path: &Path) -> bool {
    let Some(extension) = path.extension() else { return false };
    ["png", "pdf", "jpg", "jpeg", "eps"].iter().any(|other| extension.eq_ignore_ascii_case(other))
}
