//! Trace format 2: the records that describe a program of any instruction set and its end, and their conversion to and
//! from the types in use. Its other records are [format 1's](super::format1::run).

pub(super) mod values;

use std::io;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::encoding::{MALFORMED, append, decode, decode_part, encode};
use super::{Contents, End, Excerpt, Header, Outcome, TraceError};
use crate::architecture::{Architecture, RegisterDefinition, RegisterFile, Results};
use crate::hardware::{Address, Pc};
use crate::instruction::{
    Addition, Addressing, DelaySlot, Direction, Flow, Instruction, Link, Location, MemoryAccess, Operand, Origin,
    Origins, Sign, Work,
};
use crate::program::{Program, Section};
use crate::register_set::{RegisterId, RegisterSet};
use crate::state::State;
use crate::text::{Text, printable};

// A choice is stored as its position in one of these lists, so the enums themselves are free to change.
const CONTENTS: &[Contents] = &[Contents::Results, Contents::Lean, Contents::Values];
const FILES: &[RegisterFile] = {
    use RegisterFile::{Flag, Float, Integer, Length, Mask, Scalar, Special, Vector};
    &[Integer, Float, Special, Scalar, Vector, Length, Mask, Flag]
};
const RESULTS: &[Results] = &[Results::LeftOut, Results::Recorded];
const WORKS: &[Work] = {
    use Work::{Add, Divide, FloatAdd, FloatDivide, FloatMultiply, Logic, Multiply, Shuffle};
    &[Logic, Add, Multiply, Divide, FloatAdd, FloatMultiply, FloatDivide, Shuffle]
};
const SIGNS: &[Sign] = &[Sign::Plus, Sign::Minus];
const DIRECTIONS: &[Direction] = &[Direction::Load, Direction::Store];
const ADDRESSINGS: &[Addressing] =
    &[Addressing::Scalar, Addressing::Consecutive, Addressing::Strided, Addressing::Indexed];
const FLOWS: &[Flow] = &[Flow::Next, Flow::Branch, Flow::Jump, Flow::Indirect, Flow::SystemCall, Flow::Halt];
const LINKS: &[Link] = &[Link::None, Link::Call, Link::Return];
const DELAY_SLOTS: &[DelaySlot] = &[DelaySlot::None, DelaySlot::Always, DelaySlot::IfTaken];

fn code_of<T: PartialEq>(choices: &[T], choice: T) -> io::Result<u32> {
    let position = choices.iter().position(|known| *known == choice);
    position.map(|position| position as u32).ok_or_else(|| io::Error::other("the trace format cannot hold the program"))
}

fn choice_of<T: Copy>(choices: &[T], code: u32) -> Result<T, TraceError> {
    choices.get(code as usize).copied().ok_or(TraceError::Damaged("a field has a code that means nothing"))
}

/// One [`RegisterRecord`] follows for each of its `registers`, and then a list of [`IncludeRecord`]s.
#[derive(Serialize, Deserialize)]
struct HeaderRecord<'a> {
    isa: &'a str,
    /// Empty if it is not known.
    dialect: &'a str,
    contents: u32,
    size: u32,
    entry: u32,
    excerpt: Option<ExcerptRecord>,
    file: &'a str,
    source: &'a str,
    registers: u32,
}

#[derive(Serialize, Deserialize)]
struct ExcerptRecord {
    skipped: u64,
    after_slot: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct RegisterRecord<'a> {
    name: &'a str,
    file: u32,
    words: u32,
    results: u32,
    start: i64,
}

#[derive(Serialize, Deserialize)]
struct IncludeRecord<'a> {
    file: &'a str,
    source: &'a str,
}

pub(super) fn encode_header(header: &Header, bytes: &mut Vec<u8>) -> io::Result<()> {
    let program = header.program();
    let architecture = program.architecture();
    let record = HeaderRecord {
        isa: architecture.name(),
        dialect: program.dialect().unwrap_or_default(),
        contents: code_of(CONTENTS, header.contents)?,
        size: program.size() as u32,
        entry: program.entry().0,
        excerpt: header
            .excerpt()
            .map(|Excerpt { skipped, after_slot }| ExcerptRecord { skipped, after_slot: after_slot.map(|pc| pc.0) }),
        file: program.file_name(),
        source: program.source().body(),
        registers: architecture.registers().count() as u32,
    };
    encode(&record, bytes)?;
    for (id, register) in architecture.registers() {
        let record = RegisterRecord {
            name: &register.name,
            file: code_of(FILES, register.file)?,
            words: register.words as u32,
            results: code_of(RESULTS, register.results)?,
            start: header.start_value(id),
        };
        append(&record, bytes)?;
    }
    append(&(program.includes().len() as u32), bytes)?;
    for include in program.includes() {
        append(&IncludeRecord { file: include.file_name(), source: include.body() }, bytes)?;
    }
    Ok(())
}

/// A header whose program has no instruction described yet.
pub(super) fn decode_header(mut bytes: &[u8]) -> Result<Header, TraceError> {
    let record: HeaderRecord<'_> = decode_part(&mut bytes)?;
    let mut registers = Vec::new();
    let mut start_values = Vec::new();
    // One more than an architecture may have is enough for it to refuse them.
    for _ in 0..record.registers.min(RegisterId::COUNT as u32 + 1) {
        let register: RegisterRecord<'_> = decode_part(&mut bytes)?;
        let file = choice_of(FILES, register.file)?;
        let results = choice_of(RESULTS, register.results)?;
        registers.push(RegisterDefinition::new(register.name, file, register.words as usize, results));
        start_values.push(if register.words == 1 { (register.start as i32).into() } else { register.start });
    }
    let architecture = Architecture::new(record.isa, registers)?;
    let program = Program::new(architecture, Text::new(record.file, record.source), record.size as usize)?;
    let mut program = program.starting_at(Pc(record.entry))?.including(decode_includes(&mut bytes)?)?;
    if !bytes.is_empty() {
        return Err(MALFORMED);
    }
    if !record.dialect.is_empty() {
        program = program.in_dialect(record.dialect)?;
    }
    let contents = choice_of(CONTENTS, record.contents)?;
    let excerpt = record.excerpt.map(|ExcerptRecord { skipped, after_slot }| Excerpt::new(skipped, after_slot.map(Pc)));
    if excerpt.and_then(|excerpt| excerpt.after_slot).is_some_and(|target| target.index() > program.size()) {
        return Err(TraceError::Damaged("its first instruction goes on beyond the end of its program"));
    }
    Ok(Header {
        program: Arc::new(program),
        sections: Vec::new(),
        start_values,
        contents,
        excerpt,
        may_stop_short: false,
    })
}

fn decode_includes(bytes: &mut &[u8]) -> Result<Vec<Text>, TraceError> {
    let count: u32 = decode_part(bytes)?;
    let mut includes = Vec::new();
    // One more than a program may have is enough for it to refuse them.
    for _ in 0..count.min(Program::MOST_INCLUDES as u32 + 1) {
        let include: IncludeRecord<'_> = decode_part(bytes)?;
        includes.push(Text::new(include.file, include.source));
    }
    Ok(includes)
}

/// A Code record is one or more of these. One [`InstructionRecord`] follows each for each of its `instructions`.
#[derive(Serialize, Deserialize)]
struct SectionRecord {
    first: u32,
    instructions: u32,
}

/// A set of registers is a byte for each.
#[derive(Serialize, Deserialize)]
struct InstructionRecord<'a> {
    address: u32,
    size: u8,
    encoding: u64,
    line: u32,
    file: u16,
    macro_line: Option<LocationRecord>,
    #[serde(borrow)]
    origin: Option<OriginRecord<'a>>,
    text: &'a str,
    disassembly: &'a str,
    work: u32,
    vector: bool,
    reads: Vec<u8>,
    writes: Vec<u8>,
    zero_reads: Vec<u8>,
    zero_writes: Vec<u8>,
    conditional: bool,
    addition: Option<AdditionRecord>,
    access: Option<AccessRecord>,
    flow: u32,
    target: u32,
    link: u32,
    delay_slot: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct LocationRecord {
    line: u32,
    file: u16,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct OriginRecord<'a> {
    function: &'a str,
    function_start: u32,
    path: &'a str,
    source: &'a str,
}

#[derive(Serialize, Deserialize)]
struct AdditionRecord {
    left: OperandRecord,
    sign: u32,
    right: OperandRecord,
}

#[derive(Serialize, Deserialize)]
enum OperandRecord {
    Register(u8),
    Constant(i32),
}

#[derive(Serialize, Deserialize)]
struct AccessRecord {
    direction: u32,
    bytes: u8,
    addressing: u32,
    address_registers: Vec<u8>,
    data_registers: Vec<u8>,
}

pub(super) fn encode_code(program: &Program, sections: &[Section], bytes: &mut Vec<u8>) -> io::Result<()> {
    bytes.clear();
    for section in sections {
        append(&SectionRecord { first: section.first.0, instructions: section.length }, bytes)?;
        for pc in section.pcs() {
            let instruction = program.instruction(pc);
            let instruction = instruction.ok_or_else(|| io::Error::other("a block is of another program"))?;
            append(&instruction_record(instruction)?, bytes)?;
        }
    }
    Ok(())
}

/// Gives `program` the descriptions in the record.
pub(super) fn decode_code(mut bytes: &[u8], program: &Program) -> Result<Vec<Section>, TraceError> {
    let mut origins = Origins::default();
    let mut sections = vec![decode_section(&mut bytes, program, &mut origins)?];
    while !bytes.is_empty() {
        sections.push(decode_section(&mut bytes, program, &mut origins)?);
    }
    Ok(sections)
}

fn decode_section(bytes: &mut &[u8], program: &Program, origins: &mut Origins) -> Result<Section, TraceError> {
    let record: SectionRecord = decode_part(bytes)?;
    let mut pc = Pc(record.first);
    for _ in 0..record.instructions {
        decode_instruction(bytes, pc, program, origins).map_err(|error| match error {
            TraceError::Damaged(reason) => TraceError::BadDescription { position: pc, reason },
            other => other,
        })?;
        pc = pc.plus(1);
    }
    if record.instructions == 0 {
        return Err(MALFORMED);
    }
    Ok(Section { first: Pc(record.first), length: record.instructions })
}

fn decode_instruction(bytes: &mut &[u8], pc: Pc, program: &Program, origins: &mut Origins) -> Result<(), TraceError> {
    program.describe(pc, [instruction(&decode_part(bytes)?, origins)?])?;
    Ok(())
}

fn instruction_record(instruction: &Instruction) -> io::Result<InstructionRecord<'_>> {
    Ok(InstructionRecord {
        address: instruction.address.0,
        size: instruction.size,
        encoding: instruction.encoding,
        line: instruction.line,
        file: instruction.file,
        macro_line: instruction.macro_line.map(|Location { file, line }| LocationRecord { line, file }),
        origin: instruction.origin.as_deref().map(|origin| OriginRecord {
            function: &origin.function,
            function_start: origin.function_start.0,
            path: &origin.path,
            source: &origin.source,
        }),
        text: &instruction.text,
        disassembly: &instruction.disassembly,
        work: code_of(WORKS, instruction.work)?,
        vector: instruction.is_vector,
        reads: register_list(instruction.reads),
        writes: register_list(instruction.writes),
        zero_reads: register_list(instruction.zero_reads),
        zero_writes: register_list(instruction.zero_writes),
        conditional: instruction.is_conditional,
        addition: instruction.addition.map(addition_record).transpose()?,
        access: instruction.access.map(access_record).transpose()?,
        flow: code_of(FLOWS, instruction.flow)?,
        target: instruction.target.0,
        link: code_of(LINKS, instruction.link)?,
        delay_slot: code_of(DELAY_SLOTS, instruction.delay_slot)?,
    })
}

fn instruction(record: &InstructionRecord<'_>, origins: &mut Origins) -> Result<Instruction, TraceError> {
    Ok(Instruction {
        address: Address(record.address),
        size: record.size,
        encoding: record.encoding,
        line: record.line,
        file: record.file,
        macro_line: record.macro_line.map(|LocationRecord { line, file }| Location { file, line }),
        origin: record.origin.map(|OriginRecord { function, function_start, path, source }| {
            origins.share(Origin::new(function, path, source).with_function_start(Address(function_start)))
        }),
        text: printable(record.text).into(),
        disassembly: printable(record.disassembly).into(),
        work: choice_of(WORKS, record.work)?,
        is_vector: record.vector,
        reads: register_set(&record.reads)?,
        writes: register_set(&record.writes)?,
        zero_reads: register_set(&record.zero_reads)?,
        zero_writes: register_set(&record.zero_writes)?,
        is_conditional: record.conditional,
        addition: record.addition.as_ref().map(addition).transpose()?,
        access: record.access.as_ref().map(access).transpose()?,
        flow: choice_of(FLOWS, record.flow)?,
        target: Pc(record.target),
        link: choice_of(LINKS, record.link)?,
        delay_slot: choice_of(DELAY_SLOTS, record.delay_slot)?,
    })
}

fn register_list(registers: RegisterSet) -> Vec<u8> {
    registers.iter().map(|register| register.index() as u8).collect()
}

fn register_set(list: &[u8]) -> Result<RegisterSet, TraceError> {
    list.iter().map(|&index| register(index)).collect()
}

fn register(index: u8) -> Result<RegisterId, TraceError> {
    RegisterId::new(index.into()).ok_or(TraceError::Damaged("an instruction uses a register past the 128th"))
}

fn addition_record(addition: Addition) -> io::Result<AdditionRecord> {
    let operand = |operand: Operand| match operand {
        Operand::Register(register) => OperandRecord::Register(register.index() as u8),
        Operand::Constant(constant) => OperandRecord::Constant(constant),
    };
    Ok(AdditionRecord {
        left: operand(addition.left),
        sign: code_of(SIGNS, addition.sign)?,
        right: operand(addition.right),
    })
}

fn addition(record: &AdditionRecord) -> Result<Addition, TraceError> {
    let operand = |record: &OperandRecord| match *record {
        OperandRecord::Register(index) => register(index).map(Operand::Register),
        OperandRecord::Constant(constant) => Ok(Operand::Constant(constant)),
    };
    Ok(Addition { left: operand(&record.left)?, sign: choice_of(SIGNS, record.sign)?, right: operand(&record.right)? })
}

fn access_record(access: MemoryAccess) -> io::Result<AccessRecord> {
    Ok(AccessRecord {
        direction: code_of(DIRECTIONS, access.direction)?,
        bytes: access.bytes,
        addressing: code_of(ADDRESSINGS, access.addressing)?,
        address_registers: register_list(access.address_registers),
        data_registers: register_list(access.data_registers),
    })
}

fn access(record: &AccessRecord) -> Result<MemoryAccess, TraceError> {
    Ok(MemoryAccess {
        direction: choice_of(DIRECTIONS, record.direction)?,
        bytes: record.bytes,
        addressing: choice_of(ADDRESSINGS, record.addressing)?,
        address_registers: register_set(&record.address_registers)?,
        data_registers: register_set(&record.data_registers)?,
    })
}

#[derive(Serialize, Deserialize)]
struct EndRecord<'a> {
    instructions: u64,
    #[serde(borrow)]
    outcome: OutcomeRecord<'a>,
    exit_status: Option<i32>,
}

#[derive(Serialize, Deserialize)]
enum OutcomeRecord<'a> {
    Halted,
    RanOffEnd,
    Faulted(&'a str),
    StepLimit,
    Returned,
    Cut,
}

pub(super) fn encode_end(end: &End, bytes: &mut Vec<u8>) -> io::Result<()> {
    let outcome = match &end.outcome {
        Outcome::Halted => OutcomeRecord::Halted,
        Outcome::RanOffEnd => OutcomeRecord::RanOffEnd,
        Outcome::Faulted(reason) => OutcomeRecord::Faulted(reason),
        Outcome::StepLimit => OutcomeRecord::StepLimit,
        Outcome::Returned => OutcomeRecord::Returned,
        Outcome::Cut => OutcomeRecord::Cut,
    };
    encode(&EndRecord { instructions: end.instructions, outcome, exit_status: end.exit_status }, bytes)
}

pub(super) fn decode_end(bytes: &[u8]) -> Result<End, TraceError> {
    let record: EndRecord<'_> = decode(bytes)?;
    let outcome = match record.outcome {
        OutcomeRecord::Halted => Outcome::Halted,
        OutcomeRecord::RanOffEnd => Outcome::RanOffEnd,
        OutcomeRecord::Faulted(reason) => Outcome::Faulted(printable(reason)),
        OutcomeRecord::StepLimit => Outcome::StepLimit,
        OutcomeRecord::Returned => Outcome::Returned,
        OutcomeRecord::Cut => Outcome::Cut,
    };
    Ok(End { instructions: record.instructions, outcome, exit_status: record.exit_status })
}

#[derive(Serialize, Deserialize)]
struct RegistersRecord {
    /// Every word of every register, or none if the writer did not know them.
    words: Vec<i32>,
    memory_records: u32,
}

pub(super) fn encode_registers(state: &State, memory_records: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    encode(&RegistersRecord { words: state.register_words().to_vec(), memory_records: memory_records as u32 }, bytes)
}

/// Puts the registers into `state`, and gives the number of memory records that follow.
pub(super) fn decode_registers(bytes: &[u8], state: &mut State) -> Result<u32, TraceError> {
    let record: RegistersRecord = decode(bytes)?;
    if record.words.len() == state.register_words().len() {
        state.register_words_mut().copy_from_slice(&record.words);
    } else if !record.words.is_empty() {
        return Err(MALFORMED);
    }
    Ok(record.memory_records)
}
