//! The options that choose the views of a run, and what they mean together.

use std::path::PathBuf;

use clap::Args;
use tandem_timing::{Machine, Settings};
use tandem_views::Window;

use super::parsers;
use crate::console;
use crate::failure::{Failure, Result};
use crate::paths::is_standard_output;

pub(crate) const WHOLE_RUN: Window = 1..=u64::MAX;

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Views")]
pub(crate) struct ViewArguments {
    /// Print one JSON object instead of the report
    #[arg(long)]
    pub(crate) json: bool,
    /// Print a row for each instruction
    #[arg(long)]
    rows: bool,
    /// Draw the pipeline in text; `--window` alone does too
    #[arg(long, conflicts_with_all = ["json", "rows"])]
    chart: bool,
    /// List every source line with its executions and lost time, the costliest first
    #[arg(long, conflicts_with = "json")]
    pub(crate) listing: bool,
    /// The instructions that detailed views cover, counted from 1, both ends included
    #[arg(long, value_name = "FROM..TO", value_parser = parsers::window)]
    pub(crate) window: Option<Window>,
    /// Say what to change: replay with each plausible change to the machine, and look for faults in the program
    #[arg(long)]
    pub(crate) advise: bool,
    /// Show an aras pipeline and its clocked twin side by side
    #[arg(long)]
    pub(crate) twin: bool,
    /// Write an interactive page; here and below, `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub(crate) html: Option<PathBuf>,
    /// Write a Kanata log, for Konata
    #[arg(long, value_name = "FILE")]
    pub(crate) kanata: Option<PathBuf>,
    /// Write trace JSON, for Perfetto
    #[arg(long, value_name = "FILE")]
    pub(crate) perfetto: Option<PathBuf>,
    /// Write the signals of an aras pipeline, for a waveform viewer
    #[arg(long, value_name = "FILE")]
    pub(crate) vcd: Option<PathBuf>,
    /// Write the whole run's profile, for KCachegrind and callgrind_annotate
    #[arg(long, value_name = "FILE")]
    pub(crate) callgrind: Option<PathBuf>,
}

/// What is printed on the console.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Printout {
    Report,
    /// The report, and then the first few rows: the default, when nothing else shows an instruction.
    ReportAndFirstRows,
    RowsAndReport,
    ChartAndReport,
    Json,
    JsonWithRows,
}

impl ViewArguments {
    pub(crate) fn printout(&self) -> Printout {
        if self.json && self.rows {
            Printout::JsonWithRows
        } else if self.json {
            Printout::Json
        } else if self.rows {
            Printout::RowsAndReport
        } else if self.has_chart() {
            Printout::ChartAndReport
        } else if self.window.is_none() && !self.listing && !self.advise {
            Printout::ReportAndFirstRows
        } else {
            Printout::Report
        }
    }

    /// The instructions that the detailed views cover.
    pub(crate) fn window_or_whole_run(&self) -> Window {
        self.window.clone().unwrap_or(WHOLE_RUN)
    }

    /// Whether anything is written while the run is still going, when it may yet fail.
    pub(crate) fn writes_during_run(&self) -> bool {
        self.rows || self.has_chart() || self.has_export()
    }

    /// Whether any view that was asked for goes to standard output.
    pub(crate) fn claim_standard_output(&self) -> bool {
        let mut files = [&self.html, &self.kanata, &self.perfetto, &self.vcd, &self.callgrind].into_iter().flatten();
        self.json
            || self.rows
            || self.has_chart()
            || self.listing
            || self.advise
            || files.any(|path| is_standard_output(path))
    }

    pub(crate) fn shows_registers(&self) -> bool {
        self.html.is_some()
    }

    /// Refuses a view that the machine of `settings` does not have, and warns of a window that no view covers.
    pub(crate) fn check(&self, settings: &Settings) -> Result {
        if self.vcd.is_some() {
            check_option("--vcd", settings, |settings| settings.hardware().pipeline.is_some())?;
        }
        if self.twin {
            check_option("--twin", settings, |settings| settings.twin().is_some())?;
        }
        if self.window.is_some() && !self.writes_during_run() && self.html.is_none() {
            console::warn_of_no_effect("--window", "`--json` covers the whole run, unless it has `--rows`");
        }
        Ok(())
    }

    fn has_export(&self) -> bool {
        self.kanata.is_some() || self.perfetto.is_some() || self.vcd.is_some()
    }

    fn has_chart(&self) -> bool {
        let has_other_view = self.json || self.rows || self.html.is_some() || self.has_export();
        let is_window_alone = self.window.is_some() && !has_other_view;
        self.chart || is_window_alone
    }
}

/// Refuses `option` unless it `applies` to `settings`, and names a machine that it does apply to.
fn check_option(option: &str, settings: &Settings, applies: impl Fn(&Settings) -> bool) -> Result {
    if applies(settings) {
        return Ok(());
    }
    Err(match Machine::ALL.iter().find(|&&machine| applies(&Settings::new(machine))) {
        Some(machine) => Failure::with_help(
            format!("`{option}` is for the `{machine}` machine"),
            format!("add `--machine {machine}`"),
        ),
        None => Failure::new(format!("no machine has `{option}`")),
    })
}
