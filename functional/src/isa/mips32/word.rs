//! A machine word taken apart: for the interpreter, for machines, and for people.

use std::fmt;

use tandem_shared::instruction::{DelaySlot, Work};
use tandem_shared::{Address, Architecture, Instruction, Pc, Register};

use super::field::{Bits, Field, FloatRegisters};
use super::memory_map::Code;
use super::table::{Op, Row};
use crate::standard::{Class, NAMES, Usage};

/// An instruction as the interpreter wants it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decoded {
    pub(super) op: Op,
    /// Also fr.
    pub(super) rs: u8,
    /// Also ft.
    pub(super) rt: u8,
    /// Also fs.
    pub(super) rd: u8,
    /// Also fd.
    pub(super) shift: u8,
    pub(super) flag: u8,
    /// Its number, already extended, or the position of its target. For any other instruction, its word.
    pub(super) imm: i32,
}

impl Decoded {
    pub(super) const ABSENT: Self = Self { op: Op::Absent, rs: 0, rt: 0, rd: 0, shift: 0, flag: 0, imm: 0 };

    pub(super) const UNDECODED: Self = Self { op: Op::Undecoded, ..Self::ABSENT };

    #[inline(always)]
    pub(super) fn fr(&self) -> u8 {
        self.rs
    }

    #[inline(always)]
    pub(super) fn target(&self) -> Pc {
        Pc(self.imm as u32)
    }

    #[inline(always)]
    pub(super) fn ft(&self) -> u8 {
        self.rt
    }

    #[inline(always)]
    pub(super) fn fs(&self) -> u8 {
        self.rd
    }

    #[inline(always)]
    pub(super) fn fd(&self) -> u8 {
        self.shift
    }
}

/// A word of the code, where it lies. It displays as its instruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    bits: u32,
    pc: Pc,
    code: Code,
    /// `None` if it is no instruction, or would go outside the code.
    row: Option<&'static Row>,
    floats: FloatRegisters,
    has_delay_slots: bool,
}

impl Word {
    /// A word of a program for MARS or SPIM.
    pub(super) fn new(bits: u32, pc: Pc, code: Code) -> Self {
        Self { bits, pc, code, row: Row::of(bits), floats: FloatRegisters::Paired, has_delay_slots: false }.checked()
    }

    /// A word of a compiled program.
    pub(super) fn compiled(bits: u32, pc: Pc, code: Code, floats: FloatRegisters) -> Self {
        Self { bits, pc, code, row: Row::of_compiled(bits), floats, has_delay_slots: true }.checked()
    }

    fn checked(self) -> Self {
        let is_sound = |&field: &Field| match field {
            Field::Near | Field::Far => self.target(field).is_some(),
            Field::Width => self.number(Field::Shift) + self.number(field) < 32,
            Field::TopBit => self.number(Field::Shift) <= self.number(field),
            _ => true,
        };
        if self.fields().iter().all(is_sound) { self } else { Self { row: None, ..self } }
    }

    /// Whether it is a branch or a jump.
    pub(super) fn is_transfer(&self) -> bool {
        matches!(self.class(), Class::Branch | Class::Jump | Class::JumpRegister)
    }

    /// Whether it may stand in a delay slot.
    pub(super) fn suits_a_delay_slot(&self) -> bool {
        !self.is_transfer() && self.class() != Class::SystemCall
    }

    fn class(&self) -> Class {
        self.row.map_or(Class::Compute(Work::Logic), |row| row.class)
    }

    fn fields(&self) -> &'static [Field] {
        self.row.map_or(&[], |row| row.fields)
    }

    fn register(&self, bits: Bits) -> u8 {
        bits.of(self.bits) as u8
    }

    /// The number in `field`, with its sign if it has one.
    fn number(&self, field: Field) -> i32 {
        let value = field.bits().of(self.bits);
        if matches!(field, Field::Signed | Field::Offset | Field::Near) { (value as i16).into() } else { value as i32 }
    }

    /// Where `field` sends control, if it is a target.
    fn target_address(&self, field: Field) -> Option<Address> {
        let next = self.code.address_of(self.pc.plus(1));
        let bytes = (self.number(field) << 2) as u32;
        match field {
            Field::Near => Some(next.plus(bytes)),
            Field::Far => Some(Address(next.0 & 0xf000_0000 | bytes)),
            _ => None,
        }
    }

    fn target(&self, field: Field) -> Option<Pc> {
        self.code.position_at(self.target_address(field)?)
    }

    pub(super) fn decoded(&self) -> Decoded {
        let mut decoded = Decoded {
            op: self.row.map_or(Op::Reserved, |row| row.op),
            rs: self.register(Bits::RS),
            rt: self.register(Bits::RT),
            rd: self.register(Bits::RD),
            shift: self.register(Bits::SHIFT),
            flag: 0,
            imm: self.bits as i32,
        };
        for &field in self.fields() {
            match field {
                Field::Signed | Field::Unsigned | Field::Offset | Field::Code => decoded.imm = self.number(field),
                Field::Near | Field::Far => decoded.imm = self.target(field).unwrap_or_default().0 as i32,
                Field::FlagIn | Field::FlagOut => decoded.flag = self.register(field.bits()),
                _ => {}
            }
        }
        for &field in self.fields().iter().filter(|field| field.precision().is_some()) {
            let low_word = self.floats.low_word(self.register(field.bits()));
            if field.is_double() && low_word % 2 == 1 {
                return Decoded { op: Op::OddDouble, imm: self.number(field), ..decoded };
            }
            match field.bits() {
                Bits::RS => decoded.rs = low_word,
                Bits::RT => decoded.rt = low_word,
                Bits::RD => decoded.rd = low_word,
                _ => decoded.shift = low_word,
            }
        }
        decoded
    }

    /// What machines and views are told of it, apart from its line.
    pub(super) fn describe(&self, architecture: &Architecture) -> Instruction {
        let mut usage = Usage::default();
        for &field in self.fields() {
            self.add_use(field, &mut usage);
        }
        let mut instruction = usage.describe(self.class(), self.pc, self.code.address_of(self.pc), architecture);
        instruction.encoding = self.bits.into();
        if self.has_delay_slots && self.is_transfer() {
            let annuls = self.fields().contains(&Field::Annuls);
            instruction.delay_slot = if annuls { DelaySlot::IfTaken } else { DelaySlot::Always };
        }
        instruction
    }

    fn add_use(&self, field: Field, usage: &mut Usage) {
        let number = self.register(field.bits());
        let is_pair = field.is_double() && self.floats == FloatRegisters::Paired;
        let mut floats = (number..=number + u8::from(is_pair)).map(Register::Float);
        let flags = (0..8).map(Register::Flag);
        match field {
            Field::Rs | Field::Rt => usage.reads.push(Register::Integer(number)),
            Field::Rd | Field::RdTwice | Field::RtOut => usage.writes.push(Register::Integer(number)),
            Field::RtInOut => {
                usage.reads.push(Register::Integer(number));
                usage.writes.push(Register::Integer(number));
            }
            Field::Fr(_) | Field::Fs(_) | Field::Ft(_) => usage.reads.extend(floats),
            Field::FsHigh => usage.reads.extend(floats.next_back()),
            Field::FsHighOut => usage.writes.extend(floats.next_back()),
            Field::FlagsIn => usage.reads.extend(flags),
            Field::FlagsOut => usage.writes.extend(flags),
            Field::Fd(_) | Field::FsOut | Field::FtOut(_) => usage.writes.extend(floats),
            Field::FlagIn => usage.reads.push(Register::Flag(number)),
            Field::FlagOut => usage.writes.push(Register::Flag(number)),
            Field::Signed | Field::Unsigned => usage.number = self.number(field),
            Field::Offset => {
                usage.number = self.number(field);
                usage.base = Some(Register::Integer(self.register(Bits::RS)));
            }
            Field::Index => {
                usage.index = Some(Register::Integer(number));
                usage.base = Some(Register::Integer(self.register(Bits::RS)));
            }
            Field::Near | Field::Far => usage.target = self.target(field).unwrap_or_default(),
            Field::Reads(register) => usage.reads.push(register),
            Field::Writes(register) => usage.writes.push(register),
            Field::Kernel | Field::Shift | Field::Width | Field::TopBit | Field::Code => {}
            Field::Annuls | Field::Unused(_) => {}
        }
    }

    fn operand_text(&self, field: Field) -> String {
        let name = |bits| NAMES[usize::from(self.register(bits))];
        let number = self.number(field);
        match field {
            Field::Rs | Field::Rt | Field::Rd | Field::RdTwice | Field::RtOut | Field::RtInOut => {
                name(field.bits()).into()
            }
            Field::Fs(_) | Field::Ft(_) | Field::Fd(_) | Field::FsOut | Field::FtOut(_) => format!("$f{number}"),
            Field::Fr(_) | Field::FsHigh | Field::FsHighOut => format!("$f{number}"),
            Field::Kernel => format!("${number}"),
            // Both are written as a number of bits.
            Field::Width => (number + 1).to_string(),
            Field::TopBit => (number + 1 - self.number(Field::Shift)).to_string(),
            Field::Index => format!("{}({})", name(Bits::RT), name(Bits::RS)),
            Field::Unsigned if number > 9 => format!("{number:#x}"),
            Field::FlagIn | Field::FlagOut | Field::Shift | Field::Signed | Field::Unsigned | Field::Code => {
                number.to_string()
            }
            Field::Offset => format!("{number}({})", name(Bits::RS)),
            Field::Near | Field::Far => self.target_address(field).unwrap_or_default().to_string(),
            Field::Reads(_)
            | Field::Writes(_)
            | Field::FlagsIn
            | Field::FlagsOut
            | Field::Annuls
            | Field::Unused(_) => String::new(),
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(row) = self.row else { return write!(f, ".word {:#010x}", self.bits) };
        f.write_str(row.mnemonic)?;
        for (index, &field) in row.fields.iter().filter(|field| field.is_named()).enumerate() {
            write!(f, "{}{}", if index == 0 { " " } else { ", " }, self.operand_text(field))?;
        }
        Ok(())
    }
}
