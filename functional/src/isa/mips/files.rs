//! The MIPS course's start files and dumps.

use tandem_shared::architecture::RegisterFile;

use super::state::{DATA_START, FLOATS, INTEGERS};
use crate::dump::{DumpFile, Form, Format, Listed};
use crate::part::Part;
use crate::start_file::StartFile;

const INTEGER_FILE: Part = Part::Registers { file: RegisterFile::Integer, count: INTEGERS };
const DATA_MEMORY: Part = Part::Memory { start: DATA_START };

pub(crate) static START_DATA: StartFile = StartFile {
    file_name: "data.txt",
    option: "data",
    option_aliases: &[],
    help: "MIPS data memory, in place of the folder's data.txt",
    part: DATA_MEMORY,
};

pub(crate) static START_REGISTERS: StartFile = StartFile {
    file_name: "reg.txt",
    option: "reg",
    option_aliases: &["registers"],
    help: "MIPS registers, in place of the folder's reg.txt",
    part: INTEGER_FILE,
};

pub(crate) static REGISTERS: DumpFile = DumpFile {
    file_name: "reg_out.txt",
    form: Form::Listed(Listed {
        name_words: &["reg", "regs", "registers"],
        name_rank: 6,
        format: Format::BinaryWords,
        part: INTEGER_FILE,
    }),
};

pub(crate) static FLOAT_REGISTERS: DumpFile = DumpFile {
    file_name: "fpreg_out.txt",
    form: Form::Listed(Listed {
        name_words: &["fpreg"],
        name_rank: 5,
        format: Format::BinaryDoubles,
        part: Part::Doubles { count: FLOATS },
    }),
};

pub(crate) static DATA: DumpFile = DumpFile {
    file_name: "data_out.txt",
    form: Form::Listed(Listed {
        name_words: &["data"],
        name_rank: 7,
        // The course's data files have 32 words.
        format: Format::SparseBinaryWords { least_words: 32 },
        part: DATA_MEMORY,
    }),
};
