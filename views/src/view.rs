//! The contract of a view that shows single instructions.

use std::io;
use std::ops::RangeInclusive;

use tandem_shared::Block;
use tandem_timing::Event;

use crate::record::Record;
use crate::run::Run;

/// A range of the instructions of a run. They are numbered from 1, in the order in which they execute.
pub type Window = RangeInclusive<u64>;

/// Something that is made from a run's events. [`Views`](crate::Views) calls these methods.
pub trait View {
    /// Whether it needs the events of caches, banks and blocks, besides whole records.
    fn wants_hardware(&self) -> bool {
        false
    }

    /// Whether its records need their [`resolved`](crate::resolved()) text.
    fn wants_resolved(&self) -> bool {
        false
    }

    /// Takes a block of the trace, before the machine has it.
    fn block(&mut self, _block: &Block) {}

    /// Takes an event as the machine announces it. It is called only if some view wants hardware.
    fn event(&mut self, _event: &Event<'_>) {}

    /// Takes an instruction of its window. They come in the order of fetching.
    fn record(&mut self, record: &Record) -> io::Result<()>;

    /// Writes what is left to write, now that the run is over.
    fn finish(&mut self, run: &Run<'_>) -> io::Result<()>;
}
