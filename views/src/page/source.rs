//! The source as the page lists it, with the cost of each line.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use tandem_timing::Loss;

use super::data::SourceLine;
use crate::lines::{self, LineCost};
use crate::run::Run;

/// Of a longer source, the page shows only the costliest lines.
const MOST_LINES: usize = 3000;
const MOST_CHARACTERS: usize = 200;
const MOST_REASONS: usize = 3;

/// The lines of the source, and then any instructions that came from no line.
pub(super) fn listing<'a>(run: &Run<'a>) -> Vec<SourceLine<'a>> {
    let program = run.subject.program();
    let mut costs_by_line: BTreeMap<u32, Vec<LineCost>> = BTreeMap::new();
    for cost in lines::costliest(run, MOST_LINES) {
        costs_by_line.entry(program.line(cost.pc)).or_default().push(cost);
    }

    let is_shown_whole = program.source().lines().nth(MOST_LINES).is_none();
    let mut listing = Vec::new();
    for line in program.source().lines() {
        let costs = costs_by_line.remove(&line.number).unwrap_or_default();
        if is_shown_whole || !costs.is_empty() {
            listing.push(entry(run, line.number, line.number.to_string(), line.text, &costs));
        }
    }

    let mut sourceless: Vec<LineCost> = costs_by_line.into_values().flatten().collect();
    sourceless.sort_by_key(|cost| cost.pc);
    for cost in sourceless {
        let pc = cost.pc;
        listing.push(entry(run, program.line(pc), run.subject.line_or_address(pc), program.text(pc), &[cost]));
    }
    listing
}

/// A line that made the instructions of `costs`. It ran as often as any of them, and lost what they all did.
fn entry<'a>(run: &Run<'a>, line: u32, place: String, text: &'a str, costs: &[LineCost]) -> SourceLine<'a> {
    let mut losses: Vec<&Loss> = costs.iter().flat_map(|cost| &cost.losses).collect();
    losses.sort_by_key(|loss| Reverse(loss.time));
    SourceLine {
        line,
        place,
        text: beginning(text),
        executions: costs.iter().map(|cost| cost.executions).max(),
        lost: costs.iter().map(|cost| cost.lost).fold(0, u64::saturating_add),
        why: losses.iter().take(MOST_REASONS).map(|loss| lines::explain(loss, run.subject)).collect(),
    }
}

/// As much of a line as the page shows.
fn beginning(text: &str) -> &str {
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => &text[..end],
        None => text,
    }
}
