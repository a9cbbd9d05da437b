//! The sections of the report for a machine's caches, predictor, units, stations and banks, and its own counts.

use tandem_timing::figures::{Banks, Branches, CacheCounts, Caches, ClassCount, Count, UnitUse};

use super::style::{Format, INDENT};
use crate::layout::{Table, count, grouped, packed, percent};
use crate::run::Run;

/// The heading for whichever of the two a machine has.
pub(super) fn hit_rates_heading(caches: Option<Caches>, branches: Option<Branches>) -> Option<&'static str> {
    match (caches, branches) {
        (Some(_), Some(_)) => Some("Caches and branches"),
        (Some(_), None) => Some("Caches"),
        (None, Some(_)) => Some("Branches"),
        (None, None) => None,
    }
}

pub(super) fn hit_rates(caches: Option<Caches>, branches: Option<Branches>, format: Format) -> String {
    let mut titles = vec!["", "requests", "hits", "rate"];
    if caches.is_some_and(|caches| caches.icache.kinds.is_some()) {
        titles.extend(["compulsory", "capacity", "conflict"]);
    }
    let mut table = Table::new("<>>>>>>");
    table.row(titles);
    if let Some(caches) = caches {
        table.row(cache_row("I-cache", caches.icache));
        table.row(cache_row("D-cache", caches.dcache));
        if let Some(l2) = caches.l2 {
            table.row(cache_row("L2 cache", l2));
        }
    }
    if let Some(branches) = branches.filter(|branches| branches.executed > 0) {
        table.row(rate_row("predictor", branches.executed, branches.executed - branches.mispredicted));
    }
    format.table(&table)
}

fn rate_row(name: &str, requests: u64, hits: u64) -> Vec<String> {
    let rate = if requests == 0 { String::new() } else { percent(hits, requests) };
    vec![name.to_owned(), grouped(requests), grouped(hits), rate]
}

fn cache_row(name: &str, counts: CacheCounts) -> Vec<String> {
    let mut row = rate_row(name, counts.requests, counts.hits);
    if let Some(kinds) = counts.kinds {
        row.extend([kinds.compulsory, kinds.capacity, kinds.conflict].map(grouped));
    }
    row
}

pub(super) fn instruction_mix(run: &Run<'_>, mix: &[ClassCount], format: Format) -> String {
    let mut shares = Vec::new();
    for each in mix.iter().filter(|each| each.count > 0) {
        shares.push(format!("{} {}", each.class.name(), percent(each.count, run.summary.instructions)));
    }
    // A line that goes on ends with a comma.
    let lines = packed(shares, ", ", format.width.saturating_sub(INDENT.len() + 1));
    format!("{INDENT}{}\n", lines.join(&format!(",\n{INDENT}")))
}

pub(super) fn utilisation(run: &Run<'_>, units: &[UnitUse], format: Format) -> String {
    let mut table = Table::new(SHARE_COLUMNS);
    for &UnitUse { unit, busy, .. } in units {
        add_share_of_run(&mut table, run, run.subject.stage_name(unit).to_lowercase(), busy);
    }
    format.table(&table)
}

/// The stations, buffers and buses that were ever full.
pub(super) fn full(run: &Run<'_>, counts: &[Count], format: Format) -> String {
    let mut table = Table::new(SHARE_COLUMNS);
    for each in counts.iter().filter(|each| each.value > 0) {
        add_share_of_run(&mut table, run, each.figure.label.to_owned(), each.value);
    }
    format.table(&table)
}

/// How the cells of [`add_share_of_run`] are aligned.
const SHARE_COLUMNS: &str = "~>>";

/// Adds a row with so many `cycles`, and their share of the run.
fn add_share_of_run(table: &mut Table, run: &Run<'_>, name: String, cycles: u64) {
    let total = run.summary.time.0;
    table.row_with_bar([name, grouped(cycles), percent(cycles, total)], cycles, total);
}

pub(super) fn banks(banks: Banks, format: Format) -> String {
    let requests = count(banks.requests, "request");
    let instructions = count(banks.conflicted_instructions, "instruction");
    let cycles = count(banks.conflict_cycles, "cycle");
    format.sentence(&format!("{requests}; conflicts delayed {instructions} by {cycles} in all"))
}

pub(super) fn own_counts(counts: &[Count], format: Format) -> String {
    let mut table = Table::new("~>");
    for each in counts {
        table.row([each.figure.label.to_owned(), grouped(each.value)]);
    }
    format.table(&table)
}
