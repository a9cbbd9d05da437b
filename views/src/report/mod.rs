//! The report for a person.

mod advice;
mod blocks;
mod breakdown;
mod compiled;
mod histogram;
mod parts;
mod source;
mod style;

pub use style::Style;
use tandem_shared::Program;
use tandem_timing::TimeUnit;

use self::histogram::Measure;
use self::style::Format;
use crate::layout::{USUAL_WIDTH, count, grouped, grouped_nanoseconds};
use crate::origins;
use crate::run::Run;

impl Run<'_> {
    /// The report for a person: totals, and where the time went.
    pub fn report(&self) -> String {
        self.styled_report(Style::default())
    }

    /// The report, in the given `style` and 80 columns.
    pub fn styled_report(&self, style: Style) -> String {
        self.fitted_report(style, USUAL_WIDTH)
    }

    /// The report, in the given `style` and in lines of at most `width` columns.
    pub fn fitted_report(&self, style: Style, width: usize) -> String {
        let format = Format { style, width };
        let mut text = style.bold(&format.lines(&headline(self))) + "\n";
        if let Some(why) = self.cut_short {
            text += &(style.bold(&format.lines(&format!("Partial: {why}"))) + "\n");
        }
        if !self.files.is_empty() {
            text += &format.lines(&format!("Read {}\n", self.files.join(", ")));
        }
        text += &format.lines(&circumstances(self));
        text += &format.lines(&part_counted(self));

        text += &figure_sections(self, format);

        if origins::are_known(self.subject.program()) {
            text += &compiled::sections(self, format);
        } else if style.listing {
            text += &source::listing(self, format);
        } else {
            text += &source::costliest_lines(self, format);
        }
        if let Some(advice) = self.advice {
            text += &advice::sections(self, advice, format);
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

/// A line with the dialect, the preset and the exit status. A course's program on its own preset has no need of one.
fn circumstances(run: &Run<'_>) -> String {
    let Some(dialect) = run.subject.program().dialect() else { return String::new() };
    let settings = run.subject.settings;
    // The headline names a pipeline that the user chose.
    let preset = settings.preset().filter(|_| settings.hardware().pipeline.is_none());
    if dialect == Program::COURSE_DIALECT && preset.is_none_or(|preset| preset == dialect) {
        return String::new();
    }

    let mut parts = vec![format!("Dialect {dialect}")];
    parts.extend(preset.map(|preset| format!("preset {preset}")));
    parts.extend(run.exit_status.map(|status| format!("exit status {status}")));
    parts.join(", ") + "\n"
}

/// A line that says which instructions the figures are of, unless they are of the whole run.
fn part_counted(run: &Run<'_>) -> String {
    let excerpt = run.subject.header.excerpt();
    if excerpt.is_none() && run.warm_up == 0 {
        return String::new();
    }
    let before = excerpt.map_or(0, |excerpt| excerpt.skipped).saturating_add(run.warm_up);
    let [first, last] = [1, run.summary.instructions].map(|number| grouped(before.saturating_add(number)));
    let warm_up =
        if run.warm_up > 0 { format!(", after a warm-up of {}", grouped(run.warm_up)) } else { String::new() };
    format!("Counted instructions {first} to {last} of the run{warm_up}\n")
}

fn rate(unit: TimeUnit, instructions: u64, time: u64) -> String {
    let rate = unit.rate(instructions, time);
    match unit {
        TimeUnit::Cycle => format!("CPI {rate:.2}"),
        TimeUnit::Picosecond => format!("{rate:.2} MIPS"),
    }
}

/// The machine, with its pipeline and clock if the user chose those.
pub(crate) fn machine_name(run: &Run<'_>) -> String {
    let machine = run.subject.machine.name;
    let Some(pipeline) = run.subject.settings.hardware().pipeline else {
        return machine.to_owned();
    };
    match run.summary.figures.blocks.as_ref().and_then(|blocks| blocks.period) {
        Some(period) => format!("{machine} ({}, clocked at {} ns)", pipeline.name, grouped_nanoseconds(period)),
        None => format!("{machine} ({})", pipeline.name),
    }
}

/// The breakdown, and a section for each part that the machine has.
fn figure_sections(run: &Run<'_>, format: Format) -> String {
    let figures = &run.summary.figures;
    let mut text = breakdown::section(run, format);
    if let Some(blocks) = &figures.blocks {
        text += &blocks::sections(run, blocks, format);
    }
    if !figures.mix.is_empty() {
        text += &format.section("Instruction mix", &parts::instruction_mix(run, &figures.mix, format));
    }
    if let Some(heading) = parts::hit_rates_heading(figures.caches, figures.branches) {
        text += &format.section(heading, &parts::hit_rates(figures.caches, figures.branches, format));
    }
    if !figures.units.is_empty() {
        text += &format.section("Unit utilisation", &parts::utilisation(run, &figures.units, format));
    }
    if figures.full.iter().any(|each| each.value > 0) {
        text += &format.section("Cycles with none free", &parts::full(run, &figures.full, format));
    }
    if let Some(banks) = figures.banks {
        text += &format.section("Memory banks", &parts::banks(banks, format));
    }
    if let Some(additions) = &figures.additions {
        text += &histogram::section("Addition time in ns", &additions.times, Measure::Picoseconds, format);
        text += &histogram::section("Longest carry chain in bits", &additions.carry_chains, Measure::Bits, format);
    }
    if !figures.own.is_empty() {
        text += &format.section("Counts", &parts::own_counts(&figures.own, format));
    }
    text
}
