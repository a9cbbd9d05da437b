//! The VMIPS course's start files and dumps.

use tandem_shared::architecture::RegisterFile;

use super::state::{SCALARS, VECTORS};
use crate::dump::{DumpFile, Form, Format, Listed};
use crate::part::Part;
use crate::start_file::{Convention, Holds, Registers, StartFile};

const SDMEM: Part = Part::ScalarMemory { name: "SDMEM" };
const VDMEM: Part = Part::VectorMemory { name: "VDMEM" };

pub(crate) static START_SCALAR_MEMORY: StartFile = StartFile {
    file_name: "SDMEM.txt",
    option: "sdmem",
    option_aliases: &[],
    help: "VMIPS scalar memory, in place of the folder's SDMEM.txt",
    holds: Holds::Memory(SDMEM),
};

pub(crate) static START_VECTOR_MEMORY: StartFile = StartFile {
    file_name: "VDMEM.txt",
    option: "vdmem",
    option_aliases: &[],
    help: "VMIPS vector memory, in place of the folder's VDMEM.txt",
    holds: Holds::Memory(VDMEM),
};

pub(crate) static START_REGISTERS: StartFile =
    StartFile::of_registers(Registers { set: "vmips", convention: Convention::Course, in_order: None });

pub(crate) static SCALAR_REGISTERS: DumpFile = DumpFile {
    file_name: "SRF.txt",
    form: Form::Listed(Listed {
        name_words: &["srf"],
        name_rank: 3,
        format: Format::RegisterTable,
        part: Part::Registers { file: RegisterFile::Scalar, count: SCALARS },
    }),
};

pub(crate) static VECTOR_REGISTERS: DumpFile = DumpFile {
    file_name: "VRF.txt",
    form: Form::Listed(Listed {
        name_words: &["vrf"],
        name_rank: 4,
        format: Format::RegisterTable,
        part: Part::Vectors { count: VECTORS },
    }),
};

pub(crate) static SCALAR_MEMORY: DumpFile = DumpFile {
    file_name: "SDMEMOP.txt",
    form: Form::Listed(Listed {
        name_words: &["sdmem", "sdmemop"],
        name_rank: 1,
        format: Format::DecimalWords,
        part: SDMEM,
    }),
};

pub(crate) static VECTOR_MEMORY: DumpFile = DumpFile {
    file_name: "VDMEMOP.txt",
    form: Form::Listed(Listed {
        name_words: &["vdmem", "vdmemop"],
        name_rank: 2,
        format: Format::DecimalWords,
        part: VDMEM,
    }),
};
