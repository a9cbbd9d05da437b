//! The sections of the report for `aras`.

use tandem_timing::detail::{ArasFigures, BlockFigures, Figures};
use tandem_timing::{Activity, Summary};

use super::histogram::{self, Measure, Tally};
use super::style::Style;
use super::{INDENT, caches};
use crate::layout::{Table, grouped, grouped_nanoseconds, percent, ratio};
use crate::run::Run;
use crate::time_unit::mips;

pub(super) fn sections(run: &Run<'_>, figures: &ArasFigures, style: Style) -> String {
    let mut text = style.section("Blocks", &(blocks(run, figures) + &bottleneck(run, figures)));
    if let Some(twin) = run.twin {
        text += &style.section("With and without a clock", &beside_twin(run, twin));
    }
    text += &style.section("Instruction mix", &instruction_mix(run, figures));
    text += &style.section("Caches", &caches::table(figures.icache, figures.dcache).render(INDENT));
    text += &histogram::section("Addition time in ns", &addition_times(figures), Measure::Picoseconds, style);
    text += &histogram::section("Longest carry chain in bits", &carry_chains(figures), Measure::Bits, style);
    text
}

fn time_spent(block: &BlockFigures, activity: Activity) -> u64 {
    block.times[activity as usize]
}

/// How each block spent the time of the run.
fn blocks(run: &Run<'_>, figures: &ArasFigures) -> String {
    let total = run.summary.time.0;
    let mut table = Table::new("<>>>>>>>><");
    table.row(["", "instructions", "MIPS", "idle", "busy", "wasted", "blocked", "(hazard", "successor)"]);

    for (index, block) in figures.blocks.iter().enumerate() {
        let hazard = time_spent(block, Activity::Hazard);
        let successor = time_spent(block, Activity::Successor);
        table.row([
            run.subject.block_name(index).to_owned(),
            grouped(block.instructions),
            format!("{:.2}", mips(block.instructions, total)),
            percent(time_spent(block, Activity::Idle), total),
            percent(time_spent(block, Activity::Busy), total),
            percent(time_spent(block, Activity::Wasted), total),
            percent(hazard + successor, total),
            percent(hazard, total),
            percent(successor, total),
        ]);
    }
    table.render(INDENT)
}

fn bottleneck(run: &Run<'_>, figures: &ArasFigures) -> String {
    let block = figures.bottleneck();
    let name = run.subject.block_name(block);
    let share = percent(time_spent(&figures.blocks[block], Activity::Busy), run.summary.time.0);
    format!("{INDENT}The bottleneck is {name}, busy {share} of the time.\n")
}

/// A column for the run, and one for its twin.
fn beside_twin(run: &Run<'_>, twin: &Summary) -> String {
    let (Figures::Aras(own_figures), Figures::Aras(twin_figures)) = (&run.summary.figures, &twin.figures) else {
        return String::new();
    };
    let instructions = run.summary.instructions;
    let own_time = run.summary.time.0;
    let twin_time = twin.time.0;

    let mut table = Table::new("<>>");
    let mut row = |title: &str, own: String, twin: String| table.row([title.to_owned(), own, twin]);
    let decimal = |figure: f64| format!("{figure:.2}");

    row("", clocking(own_figures), clocking(twin_figures));
    row("period in ns", period(own_figures), period(twin_figures));
    row("time in ns", grouped_nanoseconds(own_time), grouped_nanoseconds(twin_time));
    row("MIPS", decimal(mips(instructions, own_time)), decimal(mips(twin.instructions, twin_time)));
    row("relative speed", decimal(ratio(own_time, own_time)), decimal(ratio(own_time, twin_time)));
    for (index, (own_block, twin_block)) in own_figures.blocks.iter().zip(&twin_figures.blocks).enumerate() {
        row(
            &format!("{} busy", run.subject.block_name(index)),
            percent(time_spent(own_block, Activity::Busy), own_time),
            percent(time_spent(twin_block, Activity::Busy), twin_time),
        );
    }
    table.render(INDENT)
}

fn clocking(figures: &ArasFigures) -> String {
    match figures.period {
        Some(_) => "clocked".to_owned(),
        None => "asynchronous".to_owned(),
    }
}

fn period(figures: &ArasFigures) -> String {
    match figures.period {
        Some(period) => grouped_nanoseconds(period),
        None => "none".to_owned(),
    }
}

fn instruction_mix(run: &Run<'_>, figures: &ArasFigures) -> String {
    let mut shares = Vec::new();
    for (class, count) in figures.mix {
        if count > 0 {
            shares.push(format!("{} {}", class.name(), percent(count, run.summary.instructions)));
        }
    }
    format!("{INDENT}{}\n", shares.join(", "))
}

fn addition_times(figures: &ArasFigures) -> Vec<Tally> {
    figures.addition_times.iter().map(|&(time, count)| Tally { value: time, count }).collect()
}

fn carry_chains(figures: &ArasFigures) -> Vec<Tally> {
    let mut tallies = Vec::new();
    for (bits, &count) in (0..).zip(&figures.carry_chains) {
        if count > 0 {
            tallies.push(Tally { value: bits, count });
        }
    }
    tallies
}
