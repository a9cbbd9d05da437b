//! The sections of the report that only `aras` has.

use tandem_timing::detail::{ArasFigures, Figures};
use tandem_timing::{Activity, Stage, Summary};

use super::{INDENT, Style, caches};
use crate::Run;
use crate::layout::{Table, bar, grouped, grouped_nanoseconds, nanoseconds, percent, ratio};
use crate::run::mips;

/// A histogram of more values than this groups them.
const MOST_BARS: usize = 9;

pub(super) fn sections(run: &Run<'_>, figures: &ArasFigures, style: Style) -> String {
    let executed = figures.mix.iter().filter(|&&(_, count)| count > 0);
    let mix: Vec<String> = executed
        .map(|&(class, count)| format!("{} {}", class.name(), percent(count, run.summary.instructions)))
        .collect();
    let chains: Vec<(u64, u64)> =
        (0..).zip(figures.carry_chains.iter().copied()).filter(|&(_, count)| count > 0).collect();
    [
        style.section("Blocks", &blocks(run, figures)),
        run.twin.map(|twin| style.section("With and without a clock", &twins(run, twin))).unwrap_or_default(),
        style.section("Instruction mix", &format!("{INDENT}{}\n", mix.join(", "))),
        style.section("Caches", &caches(figures.icache, figures.dcache).render(INDENT)),
        histogram("Addition time in ns", &figures.addition_times, 1000, style),
        histogram("Longest carry chain in bits", &chains, 1, style),
    ]
    .concat()
}

fn block_name<'a>(run: &Run<'a>, block: usize) -> &'a str {
    run.subject.stage_name(Stage::Block(block as u8))
}

fn blocks(run: &Run<'_>, figures: &ArasFigures) -> String {
    let (mut table, time) = (Table::new("<>>>>>>>><"), run.summary.time.0);
    table.row(["", "instructions", "MIPS", "idle", "busy", "wasted", "blocked", "(hazard", "successor)"]);
    for (index, block) in figures.blocks.iter().enumerate() {
        let [idle, busy, wasted, hazard, successor] = block.times;
        let counts = [
            block_name(run, index).to_owned(),
            grouped(block.instructions),
            format!("{:.2}", mips(block.instructions, time)),
        ];
        let shares = [idle, busy, wasted, hazard + successor, hazard, successor].map(|part| percent(part, time));
        table.row(counts.into_iter().chain(shares));
    }
    let bottleneck = figures.bottleneck();
    let share = percent(figures.blocks[bottleneck].times[Activity::Busy as usize], time);
    format!(
        "{}{INDENT}The bottleneck is {}, busy {share} of the time.\n",
        table.render(INDENT),
        block_name(run, bottleneck)
    )
}

fn twins(run: &Run<'_>, twin: &Summary) -> String {
    let column = |summary: &Summary| {
        let Figures::Aras(figures) = &summary.figures else { return Vec::new() };
        let time = summary.time.0;
        let busy = figures.blocks.iter().map(|block| percent(block.times[Activity::Busy as usize], time));
        let totals = [
            figures.period.map_or("asynchronous", |_| "clocked").to_owned(),
            figures.period.map_or("none".to_owned(), grouped_nanoseconds),
            grouped_nanoseconds(time),
            format!("{:.2}", mips(summary.instructions, time)),
            format!("{:.2}", ratio(run.summary.time.0, time)),
        ];
        totals.into_iter().chain(busy).collect()
    };
    let titles = ["", "period in ns", "time in ns", "MIPS", "relative speed"].map(str::to_owned);
    let titles = titles.into_iter().chain((0..).map(|block| format!("{} busy", block_name(run, block))));
    let mut table = Table::new("<>>");
    for ((own, other), title) in column(run.summary).into_iter().zip(column(twin)).zip(titles) {
        table.row([title, own, other]);
    }
    table.render(INDENT)
}

/// `counts` are of rising values, which are in `parts` of a unit.
fn histogram(title: &str, counts: &[(u64, u64)], parts: u64, style: Style) -> String {
    let (Some(&(least, _)), Some(&(most, _))) = (counts.first(), counts.last()) else { return String::new() };
    let width = if counts.len() <= MOST_BARS { 1 } else { (most - least) / MOST_BARS as u64 + 1 };
    let total: u64 = counts.iter().map(|(_, count)| count).sum();
    let value = |value: u64| nanoseconds(value * (1000 / parts));
    let mut table = Table::new(">>><");
    for group in counts.chunk_by(|a, b| (a.0 - least) / width == (b.0 - least) / width) {
        let count: u64 = group.iter().map(|(_, count)| count).sum();
        let label = match group {
            [first, .., last] => format!("{} to {}", value(first.0), value(last.0)),
            _ => value(group[0].0),
        };
        table.row([label, grouped(count), percent(count, total), bar(count, total)]);
    }
    let mean = counts.iter().map(|&(value, count)| value as f64 * ratio(count, total)).sum::<f64>() / parts as f64;
    style.section(&format!("{title} (mean {mean:.1})"), &table.render(INDENT))
}
