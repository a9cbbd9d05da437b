//! The sections of the report that show which lines of the source lost time.

use std::cmp::Reverse;

use tandem_timing::{Loss, TimeUnit};

use super::style::Format;
use crate::expansion::{self, expansion};
use crate::layout::{Table, grouped, shortened};
use crate::lines::{self, InstructionCost, LineCost};
use crate::run::Run;
use crate::time_unit::ShowTime;

const COSTLIEST_LINES: usize = 5;
/// The most instructions that are shown of one of those.
const COSTLIEST_PARTS: usize = 4;
/// The most characters of an instruction among the costliest lines, and in the listing.
const COSTLIEST_TEXT_WIDTH: usize = 32;
const LISTING_TEXT_WIDTH: usize = 48;

/// A sentence about each of the few lines that lost most. It is empty if none lost anything.
pub(super) fn costliest_lines(run: &Run<'_>, format: Format) -> String {
    let program = run.subject.program();
    let mut table = Table::new("<~");
    let mut add = |text: &str, sentence: String| table.row([shortened(text, COSTLIEST_TEXT_WIDTH), sentence]);

    for line in lines::costliest(run, COSTLIEST_LINES).iter().filter(|line| line.lost() > 0) {
        let place = run.subject.place(line.pc());
        if !is_expanded(run, line) {
            add(program.text(line.pc()), format!("{place} {}", main_loss(run, &line.instructions[0].losses)));
            continue;
        }
        add(program.text(line.pc()), format!("{place} lost {}", run.subject.duration(line.lost())));
        for instruction in &costliest_parts(line) {
            add(&beneath(run, instruction), main_loss(run, &instruction.losses));
        }
    }

    let body = format.table(&table);
    if body.is_empty() {
        return String::new();
    }
    format.section("Costliest lines", &body)
}

/// The instructions of `line`, or the costliest few if it is a long macro, in their order.
fn costliest_parts(line: &LineCost) -> Vec<&InstructionCost> {
    let mut parts: Vec<&InstructionCost> = line.instructions.iter().collect();
    parts.sort_by_key(|part| Reverse(part.lost));
    parts.truncate(COSTLIEST_PARTS);
    parts.sort_by_key(|part| part.pc);
    parts
}

/// The end of a sentence about the first and largest of `losses`, and the rest. It is empty if there is none.
pub(super) fn main_loss(run: &Run<'_>, losses: &[Loss]) -> String {
    let Some((largest, others)) = losses.split_first() else { return String::new() };
    let mut sentence = lines::explain(largest, run.subject);
    let other_losses = others.iter().map(|loss| loss.time).fold(0, u64::saturating_add);
    if other_losses > 0 {
        let more = run.subject.duration(other_losses);
        sentence += &match run.subject.time_unit() {
            TimeUnit::Cycle => format!(", and lost {more} more"),
            TimeUnit::Picosecond => format!(", and has {more} more on the path"),
        };
    }
    sentence
}

/// Every line, with every reason for which it lost time.
pub(super) fn listing(run: &Run<'_>, format: Format) -> String {
    let unit = run.subject.time_unit();
    let mut table = Table::new(">>>~~");
    table.row(["line", "executions", lost_title(unit), "source", "why"]);

    for line in lines::costliest(run, usize::MAX) {
        let place = run.subject.line_or_address(line.pc());
        let text = run.subject.program().text(line.pc());
        if !is_expanded(run, &line) {
            list(run, &line.instructions[0], place, text, &mut table);
            continue;
        }
        table.row([place, grouped(line.executions()), unit.grouped(line.lost()), shortened(text, LISTING_TEXT_WIDTH)]);
        for instruction in &line.instructions {
            list(run, instruction, String::new(), &beneath(run, instruction), &mut table);
        }
    }
    format.section("Source, costliest first", &format.table(&table))
}

/// The first reason shares the instruction's row, and each other has a row to itself.
pub(super) fn list(run: &Run<'_>, instruction: &InstructionCost, place: String, text: &str, table: &mut Table) {
    let mut reasons = instruction.losses.iter().map(|loss| lines::explain(loss, run.subject));
    table.row([
        place,
        grouped(instruction.executions),
        run.subject.time_unit().grouped(instruction.lost),
        shortened(text, LISTING_TEXT_WIDTH),
        reasons.next().unwrap_or_default(),
    ]);
    for reason in reasons {
        table.row(["", "", "", "", &reason]);
    }
}

fn is_expanded(run: &Run<'_>, line: &LineCost) -> bool {
    expansion(run.subject.program(), line.pc()).is_some()
}

/// An instruction of an expansion, as it stands under its line.
fn beneath(run: &Run<'_>, instruction: &InstructionCost) -> String {
    format!("{}{}", expansion::INDENT, expansion(run.subject.program(), instruction.pc).unwrap_or_default())
}

pub(super) fn lost_title(unit: TimeUnit) -> &'static str {
    match unit {
        TimeUnit::Cycle => "lost",
        TimeUnit::Picosecond => "ns",
    }
}
