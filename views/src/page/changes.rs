//! What an instruction did, as the page's script wants it.

use tandem_shared::Instruction;
use tandem_shared::architecture::RegisterFile;
use tandem_shared::effects::{self, Effects, Written};
use tandem_shared::state::{Cell, Space};
use tandem_timing::{Stage, TimeUnit};

use super::data::{CellUse, Changes, Filled, MemoryUse, Passage, RegisterWrite};
use crate::record::Record;
use crate::subject::Subject;

/// The most that each takes in the page. A byte of text that must be escaped takes six.
const WORD_BYTES: usize = 12;
const CELL_BYTES: usize = 40;
const CHARACTER_BYTES: usize = 6;

/// The `effects` of the `instruction` whose way through the machine is `record`.
pub(super) fn changes(subject: Subject<'_>, record: &Record, instruction: &Instruction, effects: Effects) -> Changes {
    let loads = effects.loads.iter().map(|load| cell_use(load.cell, load.value, None));
    let stores = effects.stores.iter().map(|store| cell_use(store.cell, store.old, Some(store.new)));
    let cells: Vec<CellUse> = loads.chain(stores).collect();
    let memory = if cells.is_empty() {
        None
    } else {
        let floats = subject.program().architecture().file(RegisterFile::Float);
        let is_float = (instruction.reads | instruction.writes).overlaps(floats);
        Some(MemoryUse { at: end_of_access(subject, record), is_float, cells })
    };

    let write = |written: Written| RegisterWrite { register: written.register.index(), words: written.words };
    let filled = |filled: &effects::Filled| Filled { address: filled.address.0, bytes: passage(&filled.bytes) };
    Changes {
        memory,
        filled: effects.filled.iter().map(filled).collect(),
        printed: if effects.printed.is_empty() { None } else { Some(passage(&effects.printed)) },
        writes: effects.registers.into_iter().map(write).collect(),
    }
}

/// About how much `changes` add to the page, at most.
pub(super) fn bytes(changes: &Changes) -> usize {
    let words: usize = changes.writes.iter().map(|write| write.words.len()).sum();
    let cells = changes.memory.as_ref().map_or(0, |memory| memory.cells.len()) + changes.filled.len();
    let passages = changes.filled.iter().map(|filled| &filled.bytes).chain(&changes.printed);
    let characters: usize = passages.map(|passage| passage.kept.len()).sum();
    WORD_BYTES * words + CELL_BYTES * cells + CHARACTER_BYTES * characters
}

/// Its last cycle in the memory stage. On a machine without one, memory changes as the instruction leaves.
fn end_of_access(subject: Subject<'_>, record: &Record) -> u64 {
    let in_memory = record.visits.iter().rfind(|visit| visit.stage == Stage::Memory);
    let end = in_memory.map_or(record.life.end, |visit| visit.span.end).0;
    if subject.time_unit() == TimeUnit::Cycle { end.saturating_sub(1) } else { end }
}

fn cell_use(cell: Cell, before: u64, after: Option<u64>) -> CellUse {
    let space = match cell.space {
        Space::Bytes => 0,
        Space::ScalarWords => 1,
        Space::VectorWords => 2,
    };
    CellUse { space, address: cell.address.0, bytes: cell.bytes, before, after }
}

fn passage(passage: &effects::Passage) -> Passage {
    Passage { kept: passage.kept.iter().copied().map(char::from).collect(), length: passage.length }
}
