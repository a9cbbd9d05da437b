//! Records that wait for an older instruction.
//!
//! Views take records in the order of fetching, but a machine can starve one instruction for as long as the run goes
//! on. All that is fetched meanwhile must wait for that *straggler*, and does so on disk.

use std::collections::BTreeMap;
use std::io;

use serde::{Deserialize, Serialize};
use tandem_timing::Instance;

use crate::record::{Fate, Record};
use crate::spool::Spool;

/// One fetched instruction in the queue.
#[derive(Debug, Serialize, Deserialize)]
enum Entry {
    Finished(Record),
    /// It was still in flight, so its record has stayed in memory.
    Straggler(Instance),
}

/// A queue of records, in the order of fetching.
#[derive(Debug)]
pub(crate) struct Backlog {
    entries: Spool<Entry>,
    stragglers: BTreeMap<Instance, Record>,
}

impl Backlog {
    pub(crate) fn new() -> Self {
        Self { entries: Spool::new(), stragglers: BTreeMap::new() }
    }

    pub(crate) fn push(&mut self, record: Record) -> io::Result<()> {
        if record.fate != Fate::InFlight {
            return self.entries.push(Entry::Finished(record));
        }
        let who = record.who;
        self.stragglers.insert(who, record);
        self.entries.push(Entry::Straggler(who))
    }

    /// The record of `who`, if that was still in flight when it was added.
    pub(crate) fn straggler(&mut self, who: Instance) -> Option<&mut Record> {
        self.stragglers.get_mut(&who)
    }

    /// Gives `deliver` the oldest records, up to the first that is still in flight. Says whether that was all of them.
    pub(crate) fn drain(&mut self, mut deliver: impl FnMut(&mut Record)) -> io::Result<bool> {
        while let Some(entry) = self.entries.front()? {
            match entry {
                Entry::Finished(record) => deliver(record),
                Entry::Straggler(who) => {
                    match self.stragglers.get_mut(who) {
                        Some(record) if record.fate != Fate::InFlight => deliver(record),
                        _ => return Ok(false),
                    }
                    self.stragglers.remove(who);
                }
            }
            self.entries.pop();
        }
        Ok(true)
    }
}
