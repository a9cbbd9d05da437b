//! The report for a person.

mod aras;

use tandem_timing::detail::{CacheCounts, Figures, MipsFigures, VmipsFigures};
use tandem_timing::{Machine, Summary};

use crate::Run;
use crate::layout::{Table, bar, count, grouped, grouped_nanoseconds, percent, ratio, shortened};
use crate::lines;
use crate::run::{cpi, mips};

const COSTLIEST_LINES: usize = 5;
const INDENT: &str = "  ";

#[derive(Clone, Copy, Debug, Default)]
#[doc(hidden)]
pub struct Style {
    /// Whether headings are bold.
    pub colour: bool,
    /// Whether every line of the source is listed, and not only the costliest.
    pub listing: bool,
}

impl Style {
    fn bold(self, text: &str) -> String {
        if self.colour { format!("\x1b[1m{text}\x1b[0m") } else { text.to_owned() }
    }

    /// A blank line, `heading`, then `body`.
    pub fn section(self, heading: &str, body: &str) -> String {
        format!("\n{}\n{body}", self.bold(heading))
    }
}

/// The run in one line.
pub(crate) fn headline(run: &Run<'_>) -> String {
    let Run { subject, summary, .. } = run;
    let rate = match subject.machine() {
        Machine::Aras => format!("{:.2} MIPS", mips(summary.instructions, summary.time.0)),
        _ => format!("CPI {:.2}", cpi(summary)),
    };
    format!("{}, {}, {rate}", subject.duration(summary.time.0), count(summary.instructions, "instruction"))
}

/// The machine, and on `aras` its pipeline.
pub(crate) fn machine_name(run: &Run<'_>) -> String {
    let settings = run.subject.settings;
    match (settings.design(), &run.summary.figures) {
        (Some(design), Figures::Aras(figures)) => {
            let clock = figures.period.map(|period| format!(", clocked at {} ns", grouped_nanoseconds(period)));
            format!("aras ({}{})", design.name, clock.unwrap_or_default())
        }
        _ => settings.machine().to_string(),
    }
}

pub(crate) fn report(run: &Run<'_>, style: Style) -> String {
    let mut text = format!("{}\n", style.bold(&format!("{}: {}", machine_name(run), headline(run))));
    if !run.files.is_empty() {
        text += &format!("Read {}\n", run.files.join(", "));
    }
    text += &match &run.summary.figures {
        Figures::Mips(figures) => breakdown(run.summary, style) + &mips_figures(figures, style),
        Figures::Vmips(figures) => breakdown(run.summary, style) + &vmips_figures(run, figures, style),
        Figures::Aras(figures) => aras::sections(run, figures, style),
    };
    text + &if style.listing { listing(run, style) } else { costliest(run, style) }
}

fn breakdown(summary: &Summary, style: Style) -> String {
    let (mut table, total) = (Table::new("<>>><"), summary.time.0);
    table.row(["", "cycles", "share", "CPI"]);
    for (cause, cycles) in summary.breakdown().into_iter().filter(|&(_, cycles)| cycles > 0) {
        let per_instruction = format!("{:.2}", ratio(cycles, summary.instructions));
        table.row([
            cause.label().to_owned(),
            grouped(cycles),
            percent(cycles, total),
            per_instruction,
            bar(cycles, total),
        ]);
    }
    style.section("Where the cycles went", &table.render(INDENT))
}

fn caches(icache: CacheCounts, dcache: CacheCounts) -> Table {
    let mut table = Table::new("<>>>");
    table.row(["", "requests", "hits", "rate"]);
    for (name, CacheCounts { requests, hits }) in [("I-cache", icache), ("D-cache", dcache)] {
        let rate = if requests == 0 { String::new() } else { percent(hits, requests) };
        table.row([name.to_owned(), grouped(requests), grouped(hits), rate]);
    }
    table
}

fn mips_figures(figures: &MipsFigures, style: Style) -> String {
    let mut table = caches(figures.icache, figures.dcache);
    let (asked, right) = (figures.transfers, figures.transfers - figures.mispredicted);
    if asked > 0 {
        table.row(["predictor".to_owned(), grouped(asked), grouped(right), percent(right, asked)]);
    }
    style.section("Caches and branches", &table.render(INDENT))
}

fn vmips_figures(run: &Run<'_>, figures: &VmipsFigures, style: Style) -> String {
    let (mut table, total) = (Table::new("<>><"), run.summary.time.0);
    for (unit, busy) in figures.units {
        table.row([run.subject.stage_name(unit).to_lowercase(), grouped(busy), percent(busy, total), bar(busy, total)]);
    }
    let banks = format!(
        "{INDENT}{}; conflicts delayed {} by {} in all\n",
        count(figures.bank_requests, "request"),
        count(figures.conflicted_instructions, "instruction"),
        count(figures.conflict_cycles, "cycle"),
    );
    style.section("Unit utilisation", &table.render(INDENT)) + &style.section("Memory banks", &banks)
}

fn costliest(run: &Run<'_>, style: Style) -> String {
    let (mut table, program) = (Table::new("<<"), run.subject.program());
    let costly = lines::costliest(run, COSTLIEST_LINES);
    for (line, loss) in costly.iter().filter_map(|line| Some((line, line.losses.first()?))) {
        let rest = Some(line.lost - loss.1).filter(|&rest| rest > 0);
        let rest = rest.map(|rest| format!(", and lost {} more", run.subject.duration(rest))).unwrap_or_default();
        let sentence = format!("line {} {}{rest}", program.line(line.pc), lines::explain(run, loss));
        table.row([shortened(program.text(line.pc), 32), sentence]);
    }
    let body = table.render(INDENT);
    if body.is_empty() { body } else { style.section("Costliest lines", &body) }
}

fn listing(run: &Run<'_>, style: Style) -> String {
    let (mut table, program) = (Table::new(">>><<"), run.subject.program());
    let is_aras = run.subject.machine() == Machine::Aras;
    table.row(["line", "executions", if is_aras { "lost ns" } else { "lost" }, "source", "why"]);
    for line in lines::costliest(run, usize::MAX) {
        let lost = if is_aras { grouped_nanoseconds(line.lost) } else { grouped(line.lost) };
        let mut reasons = line.losses.iter().map(|loss| lines::explain(run, loss));
        let (number, text) = (program.line(line.pc).to_string(), shortened(program.text(line.pc), 48));
        table.row([number, grouped(line.executions), lost, text, reasons.next().unwrap_or_default()]);
        reasons.for_each(|reason| table.row(["", "", "", "", &reason]));
    }
    style.section("Source, costliest first", &table.render(INDENT))
}
