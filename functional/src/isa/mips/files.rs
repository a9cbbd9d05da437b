//! The MIPS course's start files and dumps.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::ByteOrder;

use super::state::{DATA_START, FLOATS, INTEGERS};
use crate::datum::Directive;
use crate::dump::{DumpFile, Form, Format, Listed};
use crate::part::{DataMemory, END_OF_ADDRESSES, Part};
use crate::start_file::{Convention, Registers, StartFile};

const INTEGER_FILE: Part = Part::Registers { file: RegisterFile::Integer, count: INTEGERS };
const DATA_MEMORY: DataMemory = DataMemory {
    set: "mips",
    start: DATA_START,
    end: END_OF_ADDRESSES,
    directives: &[Directive::WORD, Directive::DOUBLE],
    order: ByteOrder::Big,
    alignment: 4,
};

pub(crate) static START_DATA: StartFile = StartFile::of_data(&DATA_MEMORY);

pub(crate) static START_REGISTERS: StartFile =
    StartFile::of_registers(Registers { set: "mips", convention: Convention::Course, in_order: Some(INTEGER_FILE) });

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
        part: Part::Memory(&DATA_MEMORY),
    }),
};
