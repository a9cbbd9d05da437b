//! The start files and dumps of MIPS32.

use tandem_shared::state::ByteOrder;

use super::memory_map::{DATA, STATIC_DATA};
use super::state;
use crate::datum::Directive;
use crate::dump::DumpFile;
use crate::part::DataMemory;
use crate::start_file::{Convention, Registers, StartFile};

pub(super) static START_DATA: StartFile = StartFile::of_data(&DataMemory {
    set: "mips32",
    start: STATIC_DATA,
    end: DATA.end as u64,
    directives: &[Directive::WORD, Directive::FLOAT, Directive::DOUBLE],
    order: ByteOrder::Little,
    alignment: 4,
});

pub(super) static START_REGISTERS: StartFile =
    StartFile::of_registers(Registers { set: "mips32", convention: Convention::Standard, in_order: None });

pub(super) static REGISTERS: DumpFile = DumpFile::all_registers("mips32_registers.txt", state::architecture);
pub(super) static MEMORY: DumpFile = DumpFile::all_memory("mips32_memory.txt", state::architecture);
