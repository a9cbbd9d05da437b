//! An instruction with its fields apart, as the assembler makes it and the interpreter runs it.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::{Address, Architecture, Instruction, Pc, Register};

use super::table::{Op, Operand, Row, TABLE};
use crate::standard::{Class, Usage};

pub(super) const INSTRUCTION_BYTES: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decoded {
    pub(super) op: Op,
    /// The destination and the two sources.
    pub(super) d: u8,
    pub(super) a: u8,
    pub(super) b: u8,
    /// Its number, already extended, or the position of its target.
    pub(super) imm: i32,
}

/// Code has a memory of its own, which begins at 0.
pub(super) fn address_of(pc: Pc) -> Address {
    Address(pc.0 * INSTRUCTION_BYTES)
}

impl Decoded {
    pub(super) const fn bare(op: Op) -> Self {
        Self { op, d: 0, a: 0, b: 0, imm: 0 }
    }

    #[inline(always)]
    pub(super) fn target(&self) -> Pc {
        Pc(self.imm as u32)
    }

    /// The two simulators encode instructions differently, and no program can see that, so this is Tandem's own code.
    fn encoding(&self) -> u64 {
        let fields = u32::from_be_bytes([self.op as u8, self.d, self.a, self.b]);
        u64::from(fields) << 32 | u64::from(self.imm as u32)
    }

    /// The inverse of [`Decoded::encoding`], in a program of `size` instructions.
    pub(super) fn from_encoding(encoding: u64, size: usize) -> Option<Self> {
        let [op, d, a, b] = ((encoding >> 32) as u32).to_be_bytes();
        let row = TABLE.iter().find(|row| row.op as u8 == op)?;
        let decoded = Self { op: row.op, d, a, b, imm: encoding as i32 };
        let goes_outside = row.operands.contains(&Operand::Label) && decoded.target().index() > size;
        if goes_outside { None } else { Some(decoded) }
    }

    /// Its description, if it is at `pc`. Rows of one `op` differ only in their names.
    pub(super) fn describe(&self, pc: Pc, architecture: &Architecture) -> Instruction {
        let row = TABLE.iter().find(|row| row.op == self.op);
        let class = row.map_or(Class::Halt, |row| row.class);
        let usage = row.map(|row| self.usage(row)).unwrap_or_default();
        let mut instruction = usage.describe(class, pc, address_of(pc), architecture);
        instruction.encoding = self.encoding();
        instruction
    }

    fn usage(&self, row: &Row) -> Usage {
        let mut usage = Usage { number: self.imm, ..Usage::default() };
        for &operand in row.operands {
            match operand {
                Operand::Dest(file) => usage.writes.push(file.register(self.d)),
                Operand::A(file) => usage.reads.push(file.register(self.a)),
                Operand::B(file) => usage.reads.push(file.register(self.b)),
                Operand::FlagDest => usage.writes.push(Register::Flag(self.d)),
                Operand::FlagB => usage.reads.push(Register::Flag(self.b)),
                Operand::Displacement => usage.base = Some(RegisterFile::Integer.register(self.a)),
                Operand::Label => usage.target = self.target(),
                Operand::Reads(register) => usage.reads.push(register),
                Operand::Writes(register) => usage.writes.push(register),
                Operand::Signed | Operand::Unsigned | Operand::Upper | Operand::Shift | Operand::CallNumber => {}
            }
        }
        usage
    }
}
