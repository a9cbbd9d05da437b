//! Puts things into the order of time.
//!
//! Records come instruction by instruction, but some formats must be written moment by moment. Nothing in a record is
//! earlier than its fetch. So whatever lies before the latest record's fetch can be written, and an agenda stays short.

use std::collections::BTreeMap;

use tandem_timing::Time;

/// Later than anything in a run.
pub(super) const END_OF_TIME: Time = Time(u64::MAX);

/// An item's place in the order: by time, and then by when it was added.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    at: Time,
    serial: u64,
}

/// Items that wait for their time.
pub(super) struct Agenda<T> {
    items: BTreeMap<Turn, T>,
    added: u64,
}

impl<T> Agenda<T> {
    pub(super) fn new() -> Self {
        Self { items: BTreeMap::new(), added: 0 }
    }

    pub(super) fn add(&mut self, at: Time, item: T) {
        self.items.insert(Turn { at, serial: self.added }, item);
        self.added += 1;
    }

    /// Takes out the next item and its time, if that is earlier than `limit`.
    pub(super) fn next_before(&mut self, limit: Time) -> Option<(Time, T)> {
        let first = self.items.first_entry()?;
        let at = first.key().at;
        if at >= limit {
            return None;
        }
        Some((at, first.remove()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_leave_by_time_and_then_in_the_order_of_adding() {
        let mut agenda = Agenda::new();
        agenda.add(Time(5), "late");
        agenda.add(Time(2), "one");
        agenda.add(Time(2), "another");

        assert_eq!(agenda.next_before(Time(5)), Some((Time(2), "one")));
        assert_eq!(agenda.next_before(Time(5)), Some((Time(2), "another")));
        assert_eq!(agenda.next_before(Time(5)), None);
        assert_eq!(agenda.next_before(Time(6)), Some((Time(5), "late")));
    }
}
