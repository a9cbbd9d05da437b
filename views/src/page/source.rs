//! The source as the page lists it, with the cost of each line.

use std::collections::BTreeMap;

use super::data::SourceLine;
use crate::lines::{self, LineCost};
use crate::run::Run;

/// Of a longer source, the page shows only the costliest lines.
const MOST_LINES: usize = 3000;
const MOST_CHARACTERS: usize = 200;
const MOST_REASONS: usize = 3;

pub(super) fn listing<'a>(run: &Run<'a>) -> Vec<SourceLine<'a>> {
    let source = run.subject.program().source();
    let is_shown_whole = source.lines().nth(MOST_LINES).is_none();
    let costs = costs_by_line(run);

    let mut listing = Vec::new();
    for line in source.lines() {
        let text = beginning(line.text);
        if let Some(cost) = costs.get(&line.number) {
            let why = cost.losses.iter().take(MOST_REASONS).map(|loss| loss.explain(run.subject)).collect();
            let executions = Some(cost.executions);
            listing.push(SourceLine { line: line.number, text, executions, lost: cost.lost, why });
        } else if is_shown_whole {
            listing.push(SourceLine { line: line.number, text, executions: None, lost: 0, why: Vec::new() });
        }
    }
    listing
}

fn costs_by_line(run: &Run<'_>) -> BTreeMap<u32, LineCost> {
    let program = run.subject.program();
    let costs = lines::costliest(run, MOST_LINES);
    costs.into_iter().map(|cost| (program.line(cost.pc), cost)).collect()
}

/// As much of a line as the page shows.
fn beginning(text: &str) -> &str {
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => &text[..end],
        None => text,
    }
}
