//! The report for a person.

mod aras;
mod breakdown;
mod caches;
mod histogram;
mod mips;
mod source;
mod style;
mod vmips;

pub use style::Style;
use tandem_timing::detail::Figures;

use crate::layout::{count, grouped_nanoseconds};
use crate::run::Run;
use crate::time_unit::TimeUnit;

/// What each line of a section begins with.
const INDENT: &str = "  ";

impl Run<'_> {
    /// The report for a person: totals, and where the time went.
    pub fn report(&self) -> String {
        self.styled_report(Style::default())
    }

    /// The report, in the given `style`.
    pub fn styled_report(&self, style: Style) -> String {
        let mut text = style.bold(&headline(self)) + "\n";
        if !self.files.is_empty() {
            text += &format!("Read {}\n", self.files.join(", "));
        }

        text += &machine_sections(self, style);

        if style.listing {
            text += &source::listing(self, style);
        } else {
            text += &source::costliest_lines(self, style);
        }
        text
    }
}

/// The run in one line.
fn headline(run: &Run<'_>) -> String {
    let instructions = run.summary.instructions;
    let time = run.summary.time.0;
    let duration = run.subject.duration(time);
    let rate = rate(run.subject.time_unit(), instructions, time);
    format!("{}: {duration}, {}, {rate}", machine_name(run), count(instructions, "instruction"))
}

fn rate(unit: TimeUnit, instructions: u64, time: u64) -> String {
    let rate = unit.rate(instructions, time);
    match unit {
        TimeUnit::Cycle => format!("CPI {rate:.2}"),
        TimeUnit::Picosecond => format!("{rate:.2} MIPS"),
    }
}

/// The machine, and on `aras` its pipeline and clock.
pub(crate) fn machine_name(run: &Run<'_>) -> String {
    let machine = run.subject.machine();
    let (Some(design), Figures::Aras(figures)) = (run.subject.settings.design(), &run.summary.figures) else {
        return machine.to_string();
    };

    match figures.period {
        Some(period) => format!("{machine} ({}, clocked at {} ns)", design.name, grouped_nanoseconds(period)),
        None => format!("{machine} ({})", design.name),
    }
}

fn machine_sections(run: &Run<'_>, style: Style) -> String {
    match &run.summary.figures {
        Figures::Mips(figures) => mips::sections(run, figures, style),
        Figures::Vmips(figures) => vmips::sections(run, figures, style),
        Figures::Aras(figures) => aras::sections(run, figures, style),
    }
}
