//! The table of hit rates.

use tandem_timing::detail::CacheCounts;

use crate::layout::{Table, grouped, percent};

/// A table with a row for each cache.
pub(super) fn table(icache: CacheCounts, dcache: CacheCounts) -> Table {
    let mut table = Table::new("<>>>");
    table.row(["", "requests", "hits", "rate"]);
    add_row(&mut table, "I-cache", icache.requests, icache.hits);
    add_row(&mut table, "D-cache", dcache.requests, dcache.hits);
    table
}

pub(super) fn add_row(table: &mut Table, name: &str, requests: u64, hits: u64) {
    let rate = if requests == 0 { String::new() } else { percent(hits, requests) };
    table.row([name.to_owned(), grouped(requests), grouped(hits), rate]);
}
