//! The letters of the chart, and the legend that explains them.

use std::collections::BTreeSet;

use tandem_timing::{Span, Stage, Time};

use crate::layout::packed;
use crate::record::Record;
use crate::subject::Subject;

const STALL: char = '.';
const LEGEND_GAP: &str = "   ";

/// What an instruction's row shows in one column.
pub(super) fn cell(subject: Subject<'_>, record: &Record, column: Span) -> char {
    // A stage shows in the column where it begins, even if it begins with a stall.
    if let Some(visit) = record.visits.iter().rfind(|visit| contains(column, visit.span.start)) {
        return letter(subject, visit.stage);
    }

    let Some(visit) = record.visits.iter().find(|visit| contains(visit.span, column.start)) else {
        return ' ';
    };
    let is_stalled = record.stalls.iter().any(|stall| contains(stall.span, column.start));
    if is_stalled { STALL } else { letter(subject, visit.stage) }
}

fn contains(span: Span, time: Time) -> bool {
    span.start <= time && time < span.end
}

fn letter(subject: Subject<'_>, stage: Stage) -> char {
    if let Stage::Block(block) = stage {
        return block_letter(block);
    }
    subject.declared(stage).map_or('?', |declared| declared.letter)
}

/// A pipeline of more blocks than there are letters uses them again.
fn block_letter(block: u8) -> char {
    const LETTERS: &[u8] = b"123456789abcdefghijklmnopqrstuvwxyz";
    LETTERS[usize::from(block) % LETTERS.len()].into()
}

/// What the letters of `stages` mean. No entry is split between two lines.
pub(super) fn legend(subject: Subject<'_>, stages: &BTreeSet<Stage>, width: usize) -> String {
    let mut entries = Vec::new();
    for stage in subject.in_order(stages.iter().copied()) {
        // An instruction is in such a stage only to wait.
        let letter = letter(subject, stage);
        if letter != STALL {
            entries.push(format!("{letter} {}", subject.stage_name(stage)));
        }
    }
    entries.push(format!("{STALL} stalled"));
    packed(entries, LEGEND_GAP, width).join("\n")
}
