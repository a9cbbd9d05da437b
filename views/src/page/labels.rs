//! The names that a program gives to the memory that the window touches.

use std::collections::BTreeSet;

use serde_json::{Value as Json, json};
use tandem_shared::Address;

use super::data::Row;
use crate::data_label::DataLabel;

/// Those of `labels` whose data `rows` touch, by rising address. A compiled program has thousands of others.
pub(super) fn touched(labels: &[DataLabel], rows: &[Row<'_>]) -> Json {
    let mut addresses = BTreeSet::new();
    for row in rows {
        addresses.extend(row.changes.memory.iter().flat_map(|memory| &memory.cells).map(|cell| cell.address));
        addresses.extend(row.changes.filled.iter().map(|filled| filled.address));
    }
    let is_touched = |label: &&DataLabel| {
        let first = addresses.range(label.address.0..).next();
        first.is_some_and(|&first| label.covers(Address(first)))
    };
    let mut touched: Vec<&DataLabel> = labels.iter().filter(is_touched).collect();
    touched.sort_by_key(|label| label.address);
    touched
        .iter()
        .map(|label| json!({ "name": label.name, "address": label.address.0, "bytes": label.bytes }))
        .collect()
}
