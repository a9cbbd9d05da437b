//! The letters of the chart, and the legend that explains them.

use std::collections::BTreeSet;

use tandem_timing::{Span, Stage, Visit};

use crate::layout::packed;
use crate::record::Record;
use crate::subject::Subject;

const STALL: char = '.';
const LEGEND_GAP: &str = "   ";

/// What an instruction's row shows in one column.
#[derive(Clone, Copy)]
pub(super) enum Cell {
    Empty,
    Stalled,
    Working(Stage),
}

impl Cell {
    /// A column that is longer than a cycle is a stall if half of it is. Otherwise it has the stage that works last in it.
    pub(super) fn of(record: &Record, column: Span) -> Self {
        let stalled_in = |span: Span| record.stalls_in(span).map(|(_, part)| part.length()).sum::<u64>();
        let lived = record.life.overlap(column);
        if lived.length() > 0 && 2 * stalled_in(lived) >= lived.length() {
            return Self::Stalled;
        }
        let works = |visit: &&Visit| {
            let stay = visit.span.overlap(column);
            let is_instant = visit.span.length() == 0 && column.start <= stay.start && stay.start < column.end;
            is_instant || stalled_in(stay) < stay.length()
        };
        record.visits.iter().rfind(works).map_or(Self::Empty, |visit| Self::Working(visit.stage))
    }

    pub(super) fn mark(self, subject: Subject<'_>) -> char {
        match self {
            Self::Empty => ' ',
            Self::Stalled => STALL,
            Self::Working(stage) => letter(subject, stage),
        }
    }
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
