//! The source as the page lists it, with the cost of each line.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use tandem_shared::instruction::Location;
use tandem_timing::Loss;

use super::data::SourceLine;
use crate::expansion::expansion;
use crate::lines::{self, LineCost};
use crate::origins::{self, Group, UNKNOWN_FUNCTION};
use crate::run::Run;

/// Of a longer source, the page shows only the costliest lines.
const MOST_LINES: usize = 3000;
/// A compiled program has thousands of instructions with no line, nearly all of which cost next to nothing.
const MOST_WITH_NO_LINE: usize = 100;
const MOST_CHARACTERS: usize = 200;
const MOST_REASONS: usize = 3;
/// The most instructions that are shown beneath a line.
const LONGEST_EXPANSION: usize = 40;

/// The lines of the source and of the files that it includes, and then any instructions that came from no line.
pub(super) fn listing<'a>(run: &Run<'a>) -> Vec<SourceLine<'a>> {
    let program = run.subject.program();
    if origins::are_known(program) {
        return compiled_listing(run);
    }
    let mut costs_by_line: BTreeMap<Location, Vec<LineCost>> = BTreeMap::new();
    for cost in lines::costliest(run, MOST_LINES) {
        if let Some(instruction) = program.instruction(cost.pc()) {
            costs_by_line.entry(instruction.location()).or_default().push(cost);
        }
    }

    let files = || std::iter::once(program.source()).chain(program.includes());
    let is_shown_whole = files().flat_map(|text| text.lines()).nth(MOST_LINES).is_none();
    let mut listing = Vec::new();
    for (file, text) in (0..).zip(files()) {
        let prefix = if file == 0 { String::new() } else { format!("{}:", text.file_name()) };
        for line in text.lines() {
            let location = Location { file, line: line.number };
            let costs = costs_by_line.remove(&location).unwrap_or_default();
            if is_shown_whole || !costs.is_empty() {
                listing.push(entry(run, format!("{prefix}{}", line.number), line.text, costs));
            }
        }
    }

    let mut sourceless: Vec<LineCost> = costs_by_line.into_values().flatten().collect();
    sourceless.sort_by_key(LineCost::pc);
    for cost in sourceless {
        let pc = cost.pc();
        listing.push(entry(run, run.subject.line_or_address(pc), program.text(pc), vec![cost]));
    }
    listing
}

/// A trace has only those lines of a compiled program that ran, so they come in the order of what they lost.
fn compiled_listing<'a>(run: &Run<'a>) -> Vec<SourceLine<'a>> {
    let program = run.subject.program();
    let mut lines = origins::source_lines(run);
    lines.sort_by_cached_key(|line| Reverse(line.lost()));
    let (with_line, without): (Vec<Group<'a>>, Vec<_>) = lines.into_iter().partition(|line| line.first.line > 0);
    let shown = with_line.iter().take(MOST_LINES).chain(without.iter().take(MOST_WITH_NO_LINE));
    let entry = |line: &Group<'a>| {
        let has_line = line.first.line > 0;
        SourceLine {
            place: run.subject.line_or_address(line.members[0].pc),
            text: beginning(line.text()),
            executions: line.members.iter().map(|member| member.executions).max(),
            lost: line.lost(),
            why: reasons(run, &line.losses(program)),
            function: Some(line.function()).filter(|&function| !has_line && function != UNKNOWN_FUNCTION),
            expansion: shortened(line.members.iter().filter(|_| has_line).map(|member| program.text(member.pc))),
        }
    };
    shown.map(entry).collect()
}

/// A line that made the instructions of `costs`. It ran as often as any of them, and lost what they all did.
fn entry<'a>(run: &Run<'a>, place: String, text: &'a str, mut costs: Vec<LineCost>) -> SourceLine<'a> {
    costs.sort_by_key(LineCost::pc);
    let instructions = || costs.iter().flat_map(|cost| &cost.instructions);
    let losses = lines::by_reason(instructions().flat_map(|instruction| &instruction.losses), run.subject.program());

    let reals = instructions().filter_map(|instruction| expansion(run.subject.program(), instruction.pc));
    SourceLine {
        place,
        text: beginning(text),
        executions: costs.iter().map(LineCost::executions).max(),
        lost: costs.iter().map(LineCost::lost).fold(0, u64::saturating_add),
        why: reasons(run, &losses),
        function: None,
        expansion: shortened(reals),
    }
}

fn reasons(run: &Run<'_>, losses: &[Loss]) -> Vec<String> {
    losses.iter().take(MOST_REASONS).map(|loss| lines::explain(loss, run.subject)).collect()
}

/// As many of a line's `instructions` as the page shows.
fn shortened<'a>(instructions: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut shown: Vec<&str> = instructions.take(LONGEST_EXPANSION + 1).collect();
    if let Some(one_too_many) = shown.get_mut(LONGEST_EXPANSION) {
        *one_too_many = "…";
    }
    shown
}

/// As much of a line as the page shows.
fn beginning(text: &str) -> &str {
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => &text[..end],
        None => text,
    }
}
