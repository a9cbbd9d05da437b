//! What each opcode of format 1 meant. An opcode is a position in one of the two lists below.
//!
//! The instruction sets' own tables go on growing; these do not.

use serde::Deserialize;

use crate::architecture::{Architecture, RegisterFile};
use crate::hardware::{Address, Pc, Register};
use crate::instruction::{Addition, Addressing, Flow, Instruction, Link, MemoryAccess, Operand, Sign, Work};
use crate::program::Program;
use crate::register_set::{RegisterId, RegisterSet};

#[rustfmt::skip]
const MIPS: [&str; 39] = [
    "LW", "SW", "L.D", "S.D",
    "DADD", "DSUB", "SLT", "DADDI", "DSUBI", "SLTI",
    "AND", "OR", "XOR", "ANDI", "ORI", "XORI", "LI", "LUI", "NOP",
    "DSLL", "DSRL", "DSRA", "DSLLI", "DSRLI", "DSRAI",
    "DMUL", "DDIV", "ADD.D", "SUB.D", "MUL.D", "DIV.D",
    "BEQ", "BNE", "BEQZ", "BNEZ", "J", "JAL", "JR", "HLT",
];

#[rustfmt::skip]
const VMIPS: [&str; 51] = [
    "ADDVV", "SUBVV", "MULVV", "DIVVV", "ADDVS", "SUBVS", "MULVS", "DIVVS",
    "SEQVV", "SNEVV", "SGTVV", "SLTVV", "SGEVV", "SLEVV",
    "SEQVS", "SNEVS", "SGTVS", "SLTVS", "SGEVS", "SLEVS",
    "UNPACKLO", "UNPACKHI", "PACKLO", "PACKHI",
    "LV", "SV", "LVWS", "SVWS", "LVI", "SVI",
    "CVM", "POP", "MTCL", "MFCL", "LS", "SS",
    "ADD", "SUB", "AND", "OR", "XOR", "SLL", "SRL", "SRA",
    "BEQ", "BNE", "BGT", "BLT", "BGE", "BLE", "HALT",
];

/// `d` is the register written or stored, `a` and `b` are the sources, and `imm` is a number or a target's position.
#[derive(Deserialize)]
pub(super) struct InstructionRecord {
    op: u32,
    d: u8,
    a: u8,
    b: u8,
    imm: i32,
}

/// Describes the instruction at some position, but for its line and text; `None` if no assembler makes it.
pub(super) type Describe = fn(&InstructionRecord, Pc, &Program) -> Option<Instruction>;

impl InstructionRecord {
    /// An instruction that does nothing, but has this one's address and encoding.
    fn placed_at(&self, pc: Pc) -> Instruction {
        let fields = u32::from_be_bytes([self.op as u8, self.d, self.a, self.b]);
        let encoding = u64::from(fields) << 32 | u64::from(self.imm as u32);
        Instruction { address: Address(4 * pc.0), encoding, ..Instruction::default() }
    }
}

/// `None` if the architecture lacks one of `registers`.
fn set(architecture: &Architecture, registers: &[Register]) -> Option<RegisterSet> {
    registers.iter().map(|&register| architecture.id(register)).collect()
}

pub(super) fn mips(record: &InstructionRecord, pc: Pc, program: &Program) -> Option<Instruction> {
    let mnemonic = *MIPS.get(record.op as usize)?;
    let [rd, ra, rb] = [record.d, record.a, record.b].map(Register::Integer);
    let [fd, fa, fb] = [record.d, record.a, record.b].map(Register::Float);
    let (writes, reads): (&[Register], &[Register]) = match mnemonic {
        "DADD" | "DSUB" | "SLT" | "AND" | "OR" | "XOR" | "DSLL" | "DSRL" | "DSRA" | "DMUL" | "DDIV" => {
            (&[rd], &[ra, rb])
        }
        "LW" | "DADDI" | "DSUBI" | "SLTI" | "ANDI" | "ORI" | "XORI" | "DSLLI" | "DSRLI" | "DSRAI" => (&[rd], &[ra]),
        "LI" | "LUI" => (&[rd], &[]),
        "SW" => (&[], &[rd, ra]),
        "L.D" => (&[fd], &[ra]),
        "S.D" => (&[], &[fd, ra]),
        "ADD.D" | "SUB.D" | "MUL.D" | "DIV.D" => (&[fd], &[fa, fb]),
        "BEQ" | "BNE" => (&[], &[ra, rb]),
        "BEQZ" | "BNEZ" | "JR" => (&[], &[ra]),
        "JAL" => (&[Register::Integer(31)], &[]),
        _ => (&[], &[]),
    };
    let architecture = program.architecture();
    let mut instruction = record.placed_at(pc);
    instruction.writes = set(architecture, writes)?;
    instruction.reads = set(architecture, reads)?;
    instruction.work = match mnemonic {
        "DADD" | "DSUB" | "SLT" | "DADDI" | "DSUBI" | "SLTI" => Work::Add,
        "DMUL" => Work::Multiply,
        "DDIV" => Work::Divide,
        "ADD.D" | "SUB.D" => Work::FloatAdd,
        "MUL.D" => Work::FloatMultiply,
        "DIV.D" => Work::FloatDivide,
        _ => Work::Logic,
    };
    instruction.access = match mnemonic {
        "LW" => Some(MemoryAccess::load(4, set(architecture, &[ra])?)),
        "L.D" => Some(MemoryAccess::load(8, set(architecture, &[ra])?)),
        "SW" => Some(MemoryAccess::store(4, set(architecture, &[ra])?, set(architecture, &[rd])?)),
        "S.D" => Some(MemoryAccess::store(8, set(architecture, &[ra])?, set(architecture, &[fd])?)),
        _ => None,
    };
    instruction.flow = match mnemonic {
        "BEQ" | "BNE" | "BEQZ" | "BNEZ" => Flow::Branch,
        "J" | "JAL" => Flow::Jump,
        "JR" => Flow::Indirect,
        "HLT" => Flow::Halt,
        _ => Flow::Next,
    };
    instruction.link = match mnemonic {
        "JAL" => Link::Call,
        "JR" if record.a == 31 => Link::Return,
        _ => Link::None,
    };
    if matches!(instruction.flow, Flow::Branch | Flow::Jump) {
        instruction.target = Some(Pc(record.imm as u32)).filter(|target| target.index() <= program.size())?;
    }
    instruction.addition = mips_addition(mnemonic, record, pc);
    Some(instruction)
}

fn mips_addition(mnemonic: &str, record: &InstructionRecord, pc: Pc) -> Option<Addition> {
    // The integer registers come first in the list, so each one's number is its place.
    let register = |number: u8| RegisterId::new(number.into()).map(Operand::Register);
    let sign = if matches!(mnemonic, "DSUB" | "SLT" | "DSUBI" | "SLTI") { Sign::Minus } else { Sign::Plus };
    let (left, right) = match mnemonic {
        "DADD" | "DSUB" | "SLT" => (register(record.a)?, register(record.b)?),
        "LW" | "SW" | "L.D" | "S.D" | "DADDI" | "DSUBI" | "SLTI" => {
            (register(record.a)?, Operand::Constant(record.imm))
        }
        "BEQ" | "BNE" | "BEQZ" | "BNEZ" => {
            let next_address = 4 * (pc.0 as i32 + 1);
            (Operand::Constant(next_address), Operand::Constant(4 * record.imm - next_address))
        }
        _ => return None,
    };
    Some(Addition { left, sign, right })
}

pub(super) fn vmips(record: &InstructionRecord, pc: Pc, program: &Program) -> Option<Instruction> {
    use Register::{Length, Mask};
    let mnemonic = *VMIPS.get(record.op as usize)?;
    let [sd, sa, sb] = [record.d, record.a, record.b].map(Register::Scalar);
    let [vd, va, vb] = [record.d, record.a, record.b].map(Register::Vector);
    let (writes, reads): (&[Register], &[Register]) = match mnemonic {
        "ADDVV" | "SUBVV" | "MULVV" | "DIVVV" => (&[vd], &[va, vb, Length, Mask]),
        "ADDVS" | "SUBVS" | "MULVS" | "DIVVS" => (&[vd], &[va, sb, Length, Mask]),
        "SEQVV" | "SNEVV" | "SGTVV" | "SLTVV" | "SGEVV" | "SLEVV" => (&[Mask], &[va, vb, Length]),
        "SEQVS" | "SNEVS" | "SGTVS" | "SLTVS" | "SGEVS" | "SLEVS" => (&[Mask], &[va, sb, Length]),
        "UNPACKLO" | "UNPACKHI" | "PACKLO" | "PACKHI" => (&[vd], &[va, vb, Length]),
        "LV" => (&[vd], &[sa, Length, Mask]),
        "LVWS" => (&[vd], &[sa, sb, Length, Mask]),
        "LVI" => (&[vd], &[sa, vb, Length, Mask]),
        "SV" => (&[], &[vd, sa, Length, Mask]),
        "SVWS" => (&[], &[vd, sa, sb, Length, Mask]),
        "SVI" => (&[], &[vd, sa, vb, Length, Mask]),
        "CVM" => (&[Mask], &[]),
        "POP" => (&[sd], &[Mask]),
        "MTCL" => (&[Length], &[sa]),
        "MFCL" => (&[sd], &[Length]),
        "LS" => (&[sd], &[sa]),
        "SS" => (&[], &[sd, sa]),
        "ADD" | "SUB" | "AND" | "OR" | "XOR" | "SLL" | "SRL" | "SRA" => (&[sd], &[sa, sb]),
        "BEQ" | "BNE" | "BGT" | "BLT" | "BGE" | "BLE" => (&[], &[sa, sb]),
        _ => (&[], &[]),
    };
    let architecture = program.architecture();
    let mut instruction = record.placed_at(pc);
    instruction.writes = set(architecture, writes)?;
    instruction.reads = set(architecture, reads)?;
    instruction.is_vector = (instruction.writes | instruction.reads).overlaps(architecture.file(RegisterFile::Vector));
    instruction.work = match mnemonic {
        "ADDVV" | "SUBVV" | "ADDVS" | "SUBVS" | "ADD" | "SUB" => Work::Add,
        "SEQVV" | "SNEVV" | "SGTVV" | "SLTVV" | "SGEVV" | "SLEVV" => Work::Add,
        "SEQVS" | "SNEVS" | "SGTVS" | "SLTVS" | "SGEVS" | "SLEVS" => Work::Add,
        "MULVV" | "MULVS" => Work::Multiply,
        "DIVVV" | "DIVVS" => Work::Divide,
        "UNPACKLO" | "UNPACKHI" | "PACKLO" | "PACKHI" => Work::Shuffle,
        _ => Work::Logic,
    };
    match mnemonic {
        "BEQ" | "BNE" | "BGT" | "BLT" | "BGE" | "BLE" => {
            instruction.flow = Flow::Branch;
            instruction.target = Pc(record.imm as u32);
        }
        "HALT" => instruction.flow = Flow::Halt,
        _ => {}
    }

    let mut operands: Vec<Register> = [writes, reads].concat();
    operands.retain(|register| !matches!(register, Length | Mask));
    if let Some(addressing) = vmips_addressing(mnemonic) {
        let address_registers = set(architecture, &operands.split_off(1))?;
        let access = match writes {
            [] => MemoryAccess::store(4, address_registers, set(architecture, &operands)?),
            _ => MemoryAccess::load(4, address_registers),
        };
        instruction.access = Some(MemoryAccess { addressing, ..access });
    }
    let disassembly = operands.iter().fold(mnemonic.to_owned(), |text, register| format!("{text} {register}"));
    instruction.disassembly = disassembly.into();
    Some(instruction)
}

fn vmips_addressing(mnemonic: &str) -> Option<Addressing> {
    match mnemonic {
        "LS" | "SS" => Some(Addressing::Scalar),
        "LV" | "SV" => Some(Addressing::Consecutive),
        "LVWS" | "SVWS" => Some(Addressing::Strided),
        "LVI" | "SVI" => Some(Addressing::Indexed),
        _ => None,
    }
}
