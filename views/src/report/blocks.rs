//! The sections of the report for a pipeline of blocks.

use tandem_timing::figures::{Blocks, CriticalTime};
use tandem_timing::{Activity, Summary};

use super::style::Format;
use crate::layout::{Table, grouped, grouped_nanoseconds, percent, ratio};
use crate::run::Run;
use crate::time_unit::mips;

pub(super) fn sections(run: &Run<'_>, figures: &Blocks, format: Format) -> String {
    let mut text = format.section(
        "The critical path, by block",
        &(critical_path(run, figures, format) + &bottleneck(run, figures, format)),
    );
    text += &format.section("Blocks", &blocks(run, figures, format));
    if let Some(twin) = run.twin {
        text += &format.section("With and without a clock", &beside_twin(run, figures, twin, format));
    }
    text
}

/// How each block spent the time of the run.
fn blocks(run: &Run<'_>, figures: &Blocks, format: Format) -> String {
    let total = run.summary.time.0;
    let mut table = Table::new("~>>>>>>>>");
    table.row(["", "instructions", "MIPS", "idle", "busy", "wasted", "blocked", "(hazard", "successor)"]);

    for (index, block) in figures.each.iter().enumerate() {
        let hazard = block.times[Activity::Hazard];
        let successor = block.times[Activity::Successor];
        table.row([
            run.subject.block_name(index).to_owned(),
            grouped(block.instructions),
            format!("{:.2}", mips(block.instructions, total)),
            percent(block.times[Activity::Idle], total),
            percent(block.times[Activity::Busy], total),
            percent(block.times[Activity::Wasted], total),
            percent(hazard + successor, total),
            percent(hazard, total),
            percent(successor, total),
        ]);
    }
    format.table(&table)
}

fn critical_path(run: &Run<'_>, figures: &Blocks, format: Format) -> String {
    let total = run.summary.time.0;
    let mut table = Table::new("~>>>");
    table.row(["", "ns", "share", "contended"]);
    for (index, block) in figures.each.iter().enumerate() {
        let CriticalTime { all, contended, .. } = block.critical;
        let name = run.subject.block_name(index).to_owned();
        table.row_with_bar(
            [name, grouped_nanoseconds(all), percent(all, total), percent(contended, total)],
            all,
            total,
        );
    }
    format.table(&table)
}

fn bottleneck(run: &Run<'_>, figures: &Blocks, format: Format) -> String {
    let name = run.subject.block_name(figures.bottleneck());
    let verdict = if figures.has_bottleneck() {
        format!("The bottleneck is {name}: another like it is likely to gain most.")
    } else {
        "No block stands out as a bottleneck.".to_owned()
    };
    format.sentence("Contended: the path waited to enter it. A second block eases the next too.")
        + &format.sentence(&verdict)
}

/// A column for the run, and one for its twin.
fn beside_twin(run: &Run<'_>, own_figures: &Blocks, twin: &Summary, format: Format) -> String {
    let Some(twin_figures) = &twin.figures.blocks else {
        return String::new();
    };
    let instructions = run.summary.instructions;
    let own_time = run.summary.time.0;
    let twin_time = twin.time.0;

    let mut table = Table::new("~>>");
    let mut row = |title: &str, own: String, twin: String| table.row([title.to_owned(), own, twin]);
    let decimal = |figure: f64| format!("{figure:.2}");

    row("", clocking(own_figures), clocking(twin_figures));
    row("period in ns", period(own_figures), period(twin_figures));
    row("time in ns", grouped_nanoseconds(own_time), grouped_nanoseconds(twin_time));
    row("MIPS", decimal(mips(instructions, own_time)), decimal(mips(twin.instructions, twin_time)));
    row("relative speed", decimal(ratio(own_time, own_time)), decimal(ratio(own_time, twin_time)));
    for (index, (own_block, twin_block)) in own_figures.each.iter().zip(&twin_figures.each).enumerate() {
        row(
            &format!("{} busy", run.subject.block_name(index)),
            percent(own_block.times[Activity::Busy], own_time),
            percent(twin_block.times[Activity::Busy], twin_time),
        );
    }
    format.table(&table)
}

fn clocking(figures: &Blocks) -> String {
    match figures.period {
        Some(_) => "clocked".to_owned(),
        None => "asynchronous".to_owned(),
    }
}

fn period(figures: &Blocks) -> String {
    match figures.period {
        Some(period) => grouped_nanoseconds(period),
        None => "none".to_owned(),
    }
}
