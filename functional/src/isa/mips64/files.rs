//! The start files and dumps of MIPS64.

use tandem_shared::Address;
use tandem_shared::state::ByteOrder;

use super::simulator::Simulator;
use super::state;
use crate::datum::{Datum, Directive};
use crate::dump::DumpFile;
use crate::part::DataMemory;
use crate::start_file::{Convention, Registers, StartFile};

pub(super) static START_DATA: StartFile = StartFile::of_data(&DataMemory {
    set: "mips64",
    start: Address(0),
    // EduMIPS64 has the larger memory.
    end: Simulator::Edu.data_bytes() as u64,
    // As in its assembly, a `.word` has 64 bits.
    directives: &[
        Directive { name: ".word", datum: Datum::Doubleword },
        Directive { name: ".word64", datum: Datum::Doubleword },
        Directive { name: ".word32", datum: Datum::Word },
        Directive::DOUBLE,
    ],
    order: ByteOrder::Little,
    alignment: 8,
});

pub(super) static START_REGISTERS: StartFile =
    StartFile::of_registers(Registers { set: "mips64", convention: Convention::Standard, in_order: None });

pub(super) static REGISTERS: DumpFile = DumpFile::all_registers("mips64_registers.txt", state::architecture);
pub(super) static MEMORY: DumpFile = DumpFile::all_memory("mips64_memory.txt", state::architecture);
