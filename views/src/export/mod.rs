//! Files for other people's viewers, written as the run goes.

mod kanata;
mod perfetto;
mod vcd;

use std::collections::BTreeMap;

pub use kanata::Kanata;
pub use perfetto::Perfetto;
use tandem_timing::Time;
pub use vcd::Vcd;

/// Puts things into the order of time. Nothing that a record holds is earlier than its fetch, so what lies before
/// the latest record's fetch is final, and the agenda stays short.
struct Agenda<T> {
    items: BTreeMap<(Time, u64), T>,
    added: u64,
}

impl<T> Agenda<T> {
    fn new() -> Self {
        Self { items: BTreeMap::new(), added: 0 }
    }

    fn add(&mut self, at: Time, item: T) {
        self.added += 1;
        self.items.insert((at, self.added), item);
    }

    /// The next item, if it is earlier than `before`.
    fn next_before(&mut self, before: Time) -> Option<(Time, T)> {
        let first = self.items.first_entry().filter(|first| first.key().0 < before)?;
        Some((first.key().0, first.remove()))
    }
}
