//! Timing a stream of blocks, with the views that were asked for. `run` and `timing` differ only in the stream.

use std::path::PathBuf;

use clap::Args;
use tandem_shared::{Block, Diagnostic, Header};
use tandem_timing::{Machine, Settings, Simulation, Summary, TimingError};
use tandem_views::layout::count;
use tandem_views::{Chart, JsonReport, Kanata, Page, Perfetto, Rows, Run, Style, Subject, Vcd, Views, Window};

use crate::console::{self, Console};
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::{arguments, traces};

const FIRST_ROWS: u64 = 10;
pub(crate) const WHOLE_RUN: Window = 1..=u64::MAX;

/// Takes one block of a trace.
pub(crate) type Consumer<'a> = &'a mut dyn FnMut(&Block) -> Result;

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Views")]
pub(crate) struct ViewArguments {
    /// Print one JSON object instead of the report
    #[arg(long)]
    json: bool,
    /// Print a row for each instruction
    #[arg(long)]
    rows: bool,
    /// Draw the pipeline in text; `--window` alone does too
    #[arg(long, conflicts_with_all = ["json", "rows"])]
    chart: bool,
    /// List every source line with its executions and lost time, the costliest first
    #[arg(long, conflicts_with = "json")]
    listing: bool,
    /// The instructions that detailed views cover, counted from 1, both ends included
    #[arg(long, value_name = "FROM..TO", value_parser = arguments::window)]
    window: Option<Window>,
    /// Show an aras pipeline and its clocked twin side by side
    #[arg(long)]
    twin: bool,
    /// Write an interactive page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a Kanata log, for Konata
    #[arg(long, value_name = "FILE")]
    kanata: Option<PathBuf>,
    /// Write trace JSON, for Perfetto
    #[arg(long, value_name = "FILE")]
    perfetto: Option<PathBuf>,
    /// Write the signals of an aras pipeline, for a waveform viewer
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

impl ViewArguments {
    fn exports(&self) -> bool {
        self.kanata.is_some() || self.perfetto.is_some() || self.vcd.is_some()
    }

    fn has_chart(&self) -> bool {
        self.chart || self.window.is_some() && !(self.json || self.rows || self.html.is_some() || self.exports())
    }

    /// Whether anything is written while the run is still going, and might turn out to be of one that fails.
    pub(crate) fn streams(&self) -> bool {
        self.rows || self.has_chart() || self.exports()
    }

    pub(crate) fn shows_registers(&self) -> bool {
        self.html.is_some()
    }

    pub(crate) fn check(&self, settings: &Settings) -> Result {
        match [("--vcd", self.vcd.is_some()), ("--twin", self.twin)].into_iter().find(|&(_, is_given)| is_given) {
            Some((option, _)) if settings.machine() != Machine::Aras => {
                Err(Failure::with_help(format!("`{option}` is for the `aras` machine"), "add `--machine aras`"))
            }
            _ => Ok(()),
        }
    }

    /// `first_rows` is filled if no other view shows any instruction.
    fn open<'a>(
        &self,
        subject: Subject<'a>,
        first_rows: &'a mut Vec<u8>,
        console: Console,
        outputs: &mut Outputs,
    ) -> Result<Views<'a>> {
        let (mut views, window) = (Views::new(subject), || self.window.clone().unwrap_or(WHOLE_RUN));
        if let Some(path) = &self.html {
            let page = Page::new(subject, self.window.clone(), outputs.create(path)?);
            let window = page.window();
            views.add(page, window);
        }
        if let Some(path) = &self.kanata {
            views.add(Kanata::new(subject, outputs.create(path)?)?, window());
        }
        if let Some(path) = &self.perfetto {
            views.add(Perfetto::new(subject, outputs.create(path)?)?, window());
        }
        if let Some(path) = &self.vcd {
            views.add(Vcd::new(subject, outputs.create(path)?)?, window());
        }
        match (self.rows, self.json) {
            (true, true) => views.add(JsonReport::new(subject, console.writer())?, window()),
            (true, false) => views.add(Rows::new(subject, console.writer()), window()),
            _ if self.has_chart() => views.add(Chart::new(subject, console.writer()), window()),
            (false, false) if self.window.is_none() && !self.listing => {
                views.add(Rows::new(subject, first_rows), 1..=FIRST_ROWS)
            }
            _ => {}
        }
        Ok(views)
    }
}

/// What is to be timed, and what the report says of it.
pub(crate) struct Replay<'a> {
    pub(crate) header: &'a Header,
    pub(crate) settings: &'a Settings,
    /// What messages call the trace.
    pub(crate) name: &'a str,
    pub(crate) files: &'a [String],
}

impl Replay<'_> {
    fn failure(&self, error: TimingError) -> Failure {
        match error {
            TimingError::Trace(error) => traces::unreadable(self.name, error),
            error => {
                let text = error.to_string();
                let mut lines = text.lines().map(str::trim);
                let error = Diagnostic::new(lines.next().unwrap_or_default());
                lines.fold(error, Diagnostic::help).into()
            }
        }
    }

    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject { header: self.header, settings: self.settings }
    }

    /// Times the blocks that `produce` gives, with nobody listening.
    pub(crate) fn quietly(&self, produce: impl FnOnce(Consumer<'_>) -> Result) -> Result<Summary> {
        let mut simulation = Simulation::new(self.header, self.settings, ())?;
        produce(&mut |block| simulation.feed(block).map_err(|error| self.failure(error)))?;
        Ok(simulation.finish().map_err(|error| self.failure(error))?.0)
    }

    /// Times the blocks that `produce` gives before `views`, and under the `twin` settings too if there are any.
    pub(crate) fn before(
        &self,
        views: Views<'_>,
        twin: Option<&Settings>,
        produce: impl FnOnce(Consumer<'_>) -> Result,
    ) -> Result<(Summary, Option<Summary>)> {
        let mut simulation = Simulation::new(self.header, self.settings, views)?;
        let mut twin = twin.map(|settings| Simulation::new(self.header, settings, ())).transpose()?;
        produce(&mut |block| {
            simulation.observer().block(block);
            simulation.feed(block).map_err(|error| self.failure(error))?;
            twin.iter_mut().try_for_each(|twin| twin.feed(block)).map_err(|error| self.failure(error))?;
            Ok(simulation.observer().check()?)
        })?;
        let (summary, views) = simulation.finish().map_err(|error| self.failure(error))?;
        let twin =
            twin.map(Simulation::finish).transpose().map_err(|error| self.failure(error))?.map(|(twin, ())| twin);
        views.finish(&Run::new(self.header, self.settings, &summary).with(twin.as_ref(), self.files))?;
        Ok((summary, twin))
    }

    /// Times the blocks that `produce` gives, commits `outputs`, and reports.
    pub(crate) fn show(
        &self,
        arguments: &ViewArguments,
        (console, mut outputs): (Console, Outputs),
        produce: impl FnOnce(Consumer<'_>) -> Result,
    ) -> Result {
        let mut twin = arguments.twin.then(|| self.settings.clone());
        if let Some(twin) = &mut twin {
            twin.set("clocked", if self.settings.get("clocked") == 0 { "yes" } else { "no" })?;
            twin.check(self.header)?;
        }
        let mut first_rows = Vec::new();
        let views = arguments.open(self.subject(), &mut first_rows, console, &mut outputs)?;
        let (summary, twin) = self.before(views, twin.as_ref(), produce)?;
        outputs.commit()?;

        if arguments.window.as_ref().is_some_and(|window| *window.start() > summary.instructions) {
            console::warn(Diagnostic::new(format!(
                "the window is empty: the run has {}",
                count(summary.instructions, "instruction")
            )));
        }
        let run = Run::new(self.header, self.settings, &summary).with(twin.as_ref(), self.files);
        let style = Style { colour: console.has_colour(), listing: arguments.listing };
        console.print(&match (arguments.json, arguments.rows) {
            (true, true) => return Ok(()),
            (true, false) => run.json() + "\n",
            (false, true) => format!("\n{}", run.styled_report(style)),
            (false, false) if first_rows.is_empty() => run.styled_report(style),
            (false, false) => {
                let rows: String =
                    String::from_utf8_lossy(&first_rows).lines().map(|row| format!("  {row}\n")).collect();
                let heading = if summary.instructions > FIRST_ROWS { "First rows (--rows shows all)" } else { "Rows" };
                run.styled_report(style) + &style.section(heading, &rows)
            }
        })
    }
}
