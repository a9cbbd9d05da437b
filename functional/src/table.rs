//! The vocabulary of an opcode table. One table drives a set's assembler, its descriptions and its decoder.

use std::fmt::Debug;

use tandem_shared::instruction::MemoryAccess;
use tandem_shared::{Address, Architecture, Diagnostic, Instruction, Isa, Pc, Program, Register};

use crate::neighbour::Neighbour;

/// The length of every instruction.
const INSTRUCTION_BYTES: u32 = 4;

/// Where the instruction at `pc` lies in memory.
#[inline]
pub(crate) fn address_of(pc: Pc) -> Address {
    Address(INSTRUCTION_BYTES * pc.0)
}

/// The position of the instruction that would begin at `address`, if any would.
#[inline]
pub(crate) fn position_at(address: Address) -> Option<Pc> {
    address.0.is_multiple_of(INSTRUCTION_BYTES).then_some(Pc(address.0 / INSTRUCTION_BYTES))
}

/// A file of numbered registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum File {
    Integer,
    Float,
    Scalar,
    Vector,
}

impl File {
    pub(crate) const ALL: [Self; 4] = [Self::Integer, Self::Float, Self::Scalar, Self::Vector];

    /// What its registers' names begin with.
    pub(crate) fn prefix(self) -> &'static str {
        match self {
            Self::Integer => "R",
            Self::Float => "F",
            Self::Scalar => "SR",
            Self::Vector => "VR",
        }
    }

    /// How many registers it has.
    pub(crate) const fn size(self) -> usize {
        match self {
            Self::Integer | Self::Float => 32,
            Self::Scalar | Self::Vector => 8,
        }
    }

    fn register(self, number: u8) -> Register {
        match self {
            Self::Integer => Register::Integer(number),
            Self::Float => Register::Float(number),
            Self::Scalar => Register::Scalar(number),
            Self::Vector => Register::Vector(number),
        }
    }
}

/// What is written at one operand position, and the field of [`Decoded`] that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    /// The register written, in `d`.
    Dest(File),
    /// The register that a store reads, in `d`.
    Data(File),
    /// The first source, in `a`.
    A(File),
    /// The second source, in `b`.
    B(File),
    /// A number, in `imm`.
    Immediate,
    /// `imm(Ra)`.
    Displacement,
    /// A label, whose instruction's position is in `imm`.
    Label,
    /// A label or a distance from this instruction; `imm` is again the position.
    Offset,
}

/// The part of its number that an instruction uses, where that is less than a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    /// How many low bits.
    pub(crate) bits: u32,
    /// The lowest number that they stand for. It is negative if they may be written with a sign.
    pub(crate) least: i32,
    /// What to tell someone whose number does not fit.
    pub(crate) advice: &'static str,
}

/// One row of a table.
#[derive(Debug)]
pub(crate) struct Row<O: Opcode> {
    pub(crate) op: O,
    pub(crate) mnemonic: &'static str,
    pub(crate) operands: &'static [Operand],
    pub(crate) class: O::Class,
    pub(crate) field: Option<Field>,
    /// Sources that no operand names.
    also_reads: &'static [Register],
    /// A destination that no operand names.
    also_writes: Option<Register>,
}

impl<O: Opcode> Row<O> {
    pub(crate) const fn new(op: O, mnemonic: &'static str, operands: &'static [Operand], class: O::Class) -> Self {
        Self { op, mnemonic, operands, class, field: None, also_reads: &[], also_writes: None }
    }

    pub(crate) const fn using(self, field: Field) -> Self {
        Self { field: Some(field), ..self }
    }

    pub(crate) const fn reading(self, also_reads: &'static [Register]) -> Self {
        Self { also_reads, ..self }
    }

    pub(crate) const fn writing(self, register: Register) -> Self {
        Self { also_writes: Some(register), ..self }
    }
}

/// Another spelling of a mnemonic.
#[derive(Debug)]
pub(crate) struct Alias {
    pub(crate) spelling: &'static str,
    pub(crate) mnemonic: &'static str,
}

/// An operation as its instruction set names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mnemonic {
    /// Its usual spelling.
    pub name: &'static str,
    /// How many operands follow it. `8(R4)` is one.
    pub operands: usize,
    /// What the last of them is.
    pub last_operand: LastOperand,
}

/// What an instruction's text ends in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LastOperand {
    /// A place in memory, as in `8(R4)`.
    Address,
    /// Where a branch or jump goes.
    Target,
    /// A register, a number or nothing.
    Other,
}

/// The operations of one instruction set, with their table.
pub(crate) trait Opcode: Copy + Debug + 'static {
    /// What sort of thing an operation does. The set's descriptions follow from it.
    type Class: Copy + Debug;

    const ISA: Isa;
    /// One row for each operation, in the order of their numbers.
    const TABLE: &'static [Row<Self>];
    const ALIASES: &'static [Alias];
    /// The instructions of other dialects that people write here.
    const NEIGHBOURS: &'static [Neighbour];
    /// The files that its operands name.
    const FILES: &'static [File];
    /// Whether `#8` is the number 8, as in the textbooks. Otherwise every `#` begins a comment.
    const HASH_MARKS_NUMBERS: bool;

    /// Its place in the table.
    fn number(self) -> u8;

    /// The rows that `word` names, in any letter case.
    fn rows_named(word: &str) -> impl Iterator<Item = &'static Row<Self>> {
        let alias = Self::ALIASES.iter().find(|alias| alias.spelling.eq_ignore_ascii_case(word));
        let mnemonic = alias.map_or(word, |alias| alias.mnemonic);
        Self::TABLE.iter().filter(move |row| row.mnemonic.eq_ignore_ascii_case(mnemonic))
    }

    /// The mnemonic that `word` stands for.
    fn mnemonic(word: &str) -> Option<Mnemonic> {
        let row = Self::rows_named(word).next()?;
        let last_operand = match row.operands.last() {
            Some(Operand::Displacement) => LastOperand::Address,
            Some(Operand::Label | Operand::Offset) => LastOperand::Target,
            _ => LastOperand::Other,
        };
        Some(Mnemonic { name: row.mnemonic, operands: row.operands.len(), last_operand })
    }
}

/// An instruction, field by field. Its row's [`Operand`]s say which fields mean something; the others are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decoded<O> {
    pub(crate) op: O,
    pub(crate) d: u8,
    pub(crate) a: u8,
    pub(crate) b: u8,
    pub(crate) imm: i32,
}

impl<O: Opcode> Decoded<O> {
    pub(crate) fn row(&self) -> &'static Row<O> {
        &O::TABLE[usize::from(self.op.number())]
    }

    /// Where a branch or jump goes.
    #[inline]
    pub(crate) fn target(&self) -> Pc {
        Pc(self.imm as u32)
    }

    /// The register that it has at `operand`, if that is one.
    pub(crate) fn register(&self, operand: Operand) -> Option<Register> {
        match operand {
            Operand::Dest(file) | Operand::Data(file) => Some(file.register(self.d)),
            Operand::A(file) => Some(file.register(self.a)),
            Operand::B(file) => Some(file.register(self.b)),
            Operand::Displacement => Some(Register::Integer(self.a)),
            Operand::Immediate | Operand::Label | Operand::Offset => None,
        }
    }

    /// The registers that it has at the operands that are `wanted`, from left to right.
    pub(crate) fn registers(&self, wanted: impl Fn(Operand) -> bool) -> impl Iterator<Item = Register> {
        let operands = self.row().operands.iter().filter(move |&&operand| wanted(operand));
        operands.filter_map(|&operand| self.register(operand))
    }

    /// The part of its description that every set fills in alike: address, encoding, sources and destinations.
    pub(crate) fn outline(&self, pc: Pc, architecture: &Architecture) -> Instruction {
        let row = self.row();
        let destinations = self.registers(|operand| matches!(operand, Operand::Dest(_)));
        let sources = self.registers(|operand| !matches!(operand, Operand::Dest(_)));

        let mut instruction = Instruction::default();
        instruction.address = address_of(pc);
        instruction.encoding = self.encode();
        instruction.writes = architecture.set_of(destinations.chain(row.also_writes));
        instruction.reads = architecture.set_of(sources.chain(row.also_reads.iter().copied()));
        instruction
    }

    /// Its access of `bytes`: a store if it has a [`Operand::Data`], and otherwise a load.
    pub(crate) fn memory_access(&self, bytes: u8, architecture: &Architecture) -> MemoryAccess {
        let is_address = |operand| matches!(operand, Operand::A(_) | Operand::B(_) | Operand::Displacement);
        let address = architecture.set_of(self.registers(is_address));
        let data = architecture.set_of(self.registers(|operand| matches!(operand, Operand::Data(_))));
        if data.is_empty() { MemoryAccess::load(bytes, address) } else { MemoryAccess::store(bytes, address, data) }
    }

    /// From the top down: a byte each for the opcode, `d`, `a` and `b`, and four for `imm`. Traces hold this.
    fn encode(&self) -> u64 {
        let fields = u32::from_be_bytes([self.op.number(), self.d, self.a, self.b]);
        u64::from(fields) << 32 | u64::from(self.imm as u32)
    }

    /// The instruction that `encoding` stands for, if an assembler could have made it for `program`.
    fn decode(encoding: u64, program: &Program) -> Option<Self> {
        let [number, d, a, b] = ((encoding >> 32) as u32).to_be_bytes();
        let row = O::TABLE.get(usize::from(number))?;
        let decoded = Self { op: row.op, d, a, b, imm: encoding as i32 };

        if decoded.registers(|_| true).any(|register| program.architecture().id(register).is_none()) {
            return None;
        }
        // A label may follow the last instruction. An offset may lead anywhere, and faults only if it is taken.
        if row.operands.contains(&Operand::Label) && decoded.target().index() > program.size() {
            return None;
        }
        Some(decoded)
    }

    /// Every instruction of `program`. It may have come from a trace, so nothing in it is trusted.
    pub(crate) fn all_of(program: &Program) -> Result<Vec<Self>, Diagnostic> {
        let refusal = |pc: Pc, reason: &str| {
            program.error(pc, format!("cannot execute the program: instruction {} counted from 0 {reason}", pc.0))
        };
        let mut code = Vec::with_capacity(program.size());
        for pc in (0..program.size() as u32).map(Pc) {
            let Some(instruction) = program.instruction(pc) else {
                return Err(refusal(pc, "is missing"));
            };
            let Some(decoded) = Self::decode(instruction.encoding, program) else {
                return Err(refusal(pc, &format!("is not a valid {} instruction", O::ISA)));
            };
            code.push(decoded);
        }
        Ok(code)
    }
}
