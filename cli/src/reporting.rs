//! Showing a replay in the views that were asked for. `run` and `timing` differ only in where the blocks come from.

use std::path::PathBuf;

use tandem_functional::{Meaning, SymbolTable};
use tandem_shared::{Diagnostic, End};
use tandem_views::layout::count;
use tandem_views::{Chart, DataLabel, JsonReport, Kanata, Page, Perfetto, Rows, Style, Subject, Vcd, Views, Window};

use crate::advising::advise;
use crate::arguments::{Printout, ViewArguments};
use crate::console;
use crate::failure::Result;
use crate::inputs::{Filling, Store};
use crate::outputs::Outputs;
use crate::replay::{Observed, Replay};
use crate::traces::Consumer;
use crate::writer::Output;

/// How many rows the default report ends with.
const FIRST_ROWS: u64 = 10;
/// What each of them begins with.
const INDENT: &str = "  ";

/// Times the blocks that `produce` gives, commits `outputs`, and prints the report. Gives how the run ended.
pub(crate) fn time_and_report(
    replay: &Replay<'_>,
    arguments: &ViewArguments,
    mut files: ViewFiles,
    outputs: Outputs,
    produce: impl FnOnce(Consumer<'_>) -> Result<End>,
) -> Result<End> {
    let twin = if arguments.twin { replay.settings.twin() } else { None };
    if let Some(twin) = &twin {
        twin.check(replay.header)?;
    }
    let subject = replay.subject();
    let window = arguments.window_or_whole_run();
    let printout = arguments.printout();

    let mut first_rows = Vec::new();
    let profile = files.callgrind.take();
    let labels = files.labels.clone();
    let mut views = files.into_views(subject, arguments)?;
    let console = outputs.console();
    let width = console.width();
    match printout {
        Printout::JsonWithRows => views.add(JsonReport::new(subject, console.writer())?, window),
        Printout::RowsAndReport => views.add(Rows::new(subject, console.writer()).with_width(width), window),
        Printout::ChartAndReport => views.add(Chart::new(subject, console.writer()).with_width(width), window),
        Printout::ReportAndFirstRows => {
            views.add(Rows::new(subject, &mut first_rows).with_width(width - INDENT.len()), 1..=FIRST_ROWS)
        }
        Printout::Report | Printout::Json => {}
    }

    let mut kept = arguments.advise.then(|| Filling::new(replay.header, Store::MOST_BYTES));
    let Observed { timed, views } = replay.observe(views, twin.as_ref(), |consume| {
        produce(&mut |block| {
            consume(block)?;
            kept.as_mut().map_or(Ok(()), |kept| kept.add(block))
        })
    })?;
    let advice = kept.map(|kept| advise(replay, &kept.finish()?, &timed.summary, labels)).transpose()?;
    let mut run = replay.finished_run(&timed);
    if let Some(advice) = &advice {
        run = run.with_advice(advice);
    }
    views.finish(&run)?;
    if let Some(out) = profile {
        run.write_callgrind(out)?;
    }
    outputs.commit()?;

    let instructions = timed.end.instructions;
    warn_of_empty_window(arguments.window.as_ref(), instructions);
    let style = Style { colour: console.has_colour(), listing: arguments.listing };
    let text = match printout {
        // The view has printed the whole object.
        Printout::JsonWithRows => String::new(),
        Printout::Json => run.json() + "\n",
        Printout::RowsAndReport => format!("\n{}", run.fitted_report(style, width)),
        Printout::Report | Printout::ChartAndReport => run.fitted_report(style, width),
        Printout::ReportAndFirstRows => {
            run.fitted_report(style, width) + &rows_section(&first_rows, instructions, style)
        }
    };
    console.print(&text)?;
    Ok(timed.end)
}

/// The files of the views that have their own. They are opened before a program reads or writes anything.
pub(crate) struct ViewFiles {
    html: Option<Output>,
    /// What the page and the advice call the program's data.
    labels: Vec<DataLabel>,
    kanata: Option<Output>,
    perfetto: Option<Output>,
    vcd: Option<Output>,
    callgrind: Option<Output>,
}

impl ViewFiles {
    pub(crate) fn open(arguments: &ViewArguments, outputs: &mut Outputs) -> Result<Self> {
        let mut open = |path: &Option<PathBuf>| path.as_ref().map(|path| outputs.create(path)).transpose();
        Ok(Self {
            html: open(&arguments.html)?,
            labels: Vec::new(),
            kanata: open(&arguments.kanata)?,
            perfetto: open(&arguments.perfetto)?,
            vcd: open(&arguments.vcd)?,
            callgrind: open(&arguments.callgrind)?,
        })
    }

    /// Lets the page and the advice name the data that `symbols` do.
    pub(crate) fn name_data(&mut self, symbols: &SymbolTable) {
        for symbol in symbols.iter() {
            if let Meaning::Data { bytes, .. } = symbol.meaning {
                self.labels.push(DataLabel::new(&symbol.name, symbol.address, bytes));
            }
        }
    }

    fn into_views<'a>(self, subject: Subject<'a>, arguments: &ViewArguments) -> Result<Views<'a>> {
        let mut views = Views::new(subject);
        let window = arguments.window_or_whole_run();
        if let Some(out) = self.html {
            let page = Page::new(subject, arguments.window.clone(), out).with_labels(self.labels);
            let page_window = page.window();
            views.add(page, page_window);
        }
        if let Some(out) = self.kanata {
            views.add(Kanata::new(subject, out)?, window.clone());
        }
        if let Some(out) = self.perfetto {
            views.add(Perfetto::new(subject, out)?, window.clone());
        }
        if let Some(out) = self.vcd {
            views.add(Vcd::new(subject, out)?, window);
        }
        Ok(views)
    }
}

/// Warns if `window` begins after a run of so many `instructions` has ended.
pub(crate) fn warn_of_empty_window(window: Option<&Window>, instructions: u64) {
    if window.is_some_and(|window| *window.start() > instructions) {
        let message = format!("the window is empty: the run has {}", count(instructions, "instruction"));
        console::warn(Diagnostic::new(message));
    }
}

/// The last section of the default report, for a run of so many `instructions`.
fn rows_section(first_rows: &[u8], instructions: u64, style: Style) -> String {
    if first_rows.is_empty() {
        return String::new();
    }
    let heading = if instructions > FIRST_ROWS { "First rows (--rows shows all)" } else { "Rows" };
    let indented: String = String::from_utf8_lossy(first_rows).lines().map(|row| format!("{INDENT}{row}\n")).collect();
    style.section(heading, &indented)
}
