//! The description of an instruction: all that a machine or a view knows of it.
//!
//! It has no opcode. Any instruction set can give one, so a machine that works from it runs them all.

use std::collections::HashSet;
use std::sync::Arc;

use crate::architecture::{Architecture, RegisterFile};
use crate::diagnostic::Diagnostic;
use crate::hardware::{Address, Pc};
use crate::printable::printable;
use crate::register_set::{RegisterId, RegisterSet};
use crate::text::Line;

/// One instruction of a program. The default is one of four bytes that does nothing.
///
/// ```
/// use tandem_shared::instruction::{Flow, Instruction, Link};
/// use tandem_shared::{Architecture, Isa, Pc, Register};
///
/// let mips = Architecture::of(Isa::Mips);
/// let mut call = Instruction::default();
/// call.text = "JAL sort".into();
/// call.writes = mips.set_of([Register::Integer(31)]);
/// call.flow = Flow::Jump;
/// call.target = Pc(12);
/// call.link = Link::Call;
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instruction {
    /// Where it lies in memory.
    pub address: Address,
    /// Its length in bytes.
    pub size: u8,
    /// Its bits, in any code that its instruction set likes. Two instructions that do the same have the same.
    pub encoding: u64,

    /// The line of the source that it came from, counted from 1; 0 if it came from none. A line may make several.
    pub line: u32,
    /// The file that has that line: 0 for the program's source, or n for the nth that it includes.
    pub file: u16,
    /// If that line uses a macro, the line of the macro that made the instruction.
    pub macro_line: Option<Location>,
    /// What a compiler made it from, if one did. Its `line` is then a line of the file that this names.
    pub origin: Option<Arc<Origin>>,
    /// As it was written: with its label, without its comment, and with single spaces.
    pub text: Box<str>,
    /// As the instruction set would print it, if its line is a pseudo-instruction or a macro, or views should show that
    /// too for another reason; otherwise empty.
    pub disassembly: Box<str>,

    /// The unit that it needs, apart from memory.
    pub work: Work,
    /// Whether it works on as many elements as the vector length says.
    pub is_vector: bool,
    /// The registers that it reads, named or not. A pair is two, and a hard-wired zero is none.
    pub reads: RegisterSet,
    /// The registers that it writes, likewise.
    pub writes: RegisterSet,
    /// The hard-wired zero, if it names that as a source. Only a machine that copies a simulator's needless wait cares.
    pub zero_reads: RegisterSet,
    /// The same, as a destination.
    pub zero_writes: RegisterSet,
    /// Whether it writes only if some condition holds, as a conditional move does. The trace says whether it did.
    pub is_conditional: bool,
    /// The sum or difference that it needs: its result, its data's address, or its target.
    pub addition: Option<Addition>,
    /// What it loads or stores.
    pub access: Option<MemoryAccess>,

    /// Where control goes after it.
    pub flow: Flow,
    /// Where a [`Flow::Branch`] or a [`Flow::Jump`] goes.
    pub target: Pc,
    /// Whether it is a call or a return.
    pub link: Link,
    /// Whether the next instruction runs before control goes.
    pub delay_slot: DelaySlot,
}

impl Default for Instruction {
    fn default() -> Self {
        Self {
            address: Address(0),
            size: 4,
            encoding: 0,
            line: 0,
            file: 0,
            macro_line: None,
            origin: None,
            text: Box::default(),
            disassembly: Box::default(),
            work: Work::Logic,
            is_vector: false,
            reads: RegisterSet::EMPTY,
            writes: RegisterSet::EMPTY,
            zero_reads: RegisterSet::EMPTY,
            zero_writes: RegisterSet::EMPTY,
            is_conditional: false,
            addition: None,
            access: None,
            flow: Flow::Next,
            target: Pc(0),
            link: Link::None,
            delay_slot: DelaySlot::None,
        }
    }
}

/// A line of one of a program's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// 0 for the program's source, or n for the nth file that it includes.
    pub file: u16,
    /// Counted from 1.
    pub line: u32,
}

/// What a compiled instruction was made from. A part that is not known is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The function that it is in.
    pub function: Arc<str>,
    /// Where that begins, which tells it from others of its name; or 0.
    pub function_start: Address,
    /// The path of the source file, as the compiler noted it.
    pub path: Arc<str>,
    /// The text of its line in that file.
    pub source: Arc<str>,
}

impl Origin {
    /// The origin with these parts, each made safe to show.
    pub fn new(function: &str, path: &str, source: &str) -> Self {
        let [function, path, source] = [function, path, source].map(|text| printable(text).into());
        Self { function, function_start: Address(0), path, source }
    }

    /// The same, in the function of its name that begins at `start`.
    pub fn with_function_start(self, start: Address) -> Self {
        Self { function_start: start, ..self }
    }

    /// The name of the source file, without its folders.
    pub fn file_name(&self) -> &str {
        self.path.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// An error that shows its text as line `number`, if that text is known.
    pub fn error(&self, number: u32, message: String) -> Diagnostic {
        let line = Line { file: self.file_name(), number, text: &self.source };
        if line.text.is_empty() { Diagnostic::new(message) } else { line.error(line.text, message) }
    }
}

/// Keeps one copy of each text that the origins of a program have, however many instructions have it.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    texts: HashSet<Arc<str>>,
    /// The next is often the same.
    latest: Arc<Origin>,
}

impl Origins {
    /// One that equals `origin`, and is made of those copies.
    pub fn share(&mut self, mut origin: Origin) -> Arc<Origin> {
        if origin != *self.latest {
            for text in [&mut origin.function, &mut origin.path, &mut origin.source] {
                match self.texts.get(text) {
                    Some(known) => *text = known.clone(),
                    None => _ = self.texts.insert(text.clone()),
                }
            }
            self.latest = Arc::new(origin);
        }
        self.latest.clone()
    }
}

/// The class of work that an instruction needs done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// Work with no carries, or none: logic, shifts and moves. Loads, stores, branches and jumps have this too.
    Logic,
    /// Integer addition, subtraction or comparison.
    Add,
    /// Integer multiplication.
    Multiply,
    /// Integer division.
    Divide,
    /// Floating-point addition or subtraction.
    FloatAdd,
    /// Floating-point multiplication.
    FloatMultiply,
    /// Floating-point division, or a square root.
    FloatDivide,
    /// Rearranging the elements of vectors.
    Shuffle,
}

/// What an instruction gives its adder. An asynchronous adder's time depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Addition {
    /// The first operand.
    pub left: Operand,
    /// Whether the second is added or subtracted.
    pub sign: Sign,
    /// The second operand.
    pub right: Operand,
}

/// Which way an [`Addition`] takes its second operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// It adds it.
    Plus,
    /// It subtracts it.
    Minus,
}

/// Where an adder's operand comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// A register that the instruction reads, and whose results the trace holds.
    Register(RegisterId),
    /// The instruction itself.
    Constant(i32),
}

/// An instruction's load or store. Its address is in the trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryAccess {
    /// Which way the data goes.
    pub direction: Direction,
    /// How much goes, for each element: 1, 2, 4 or 8 bytes.
    pub bytes: u8,
    /// How it finds its elements.
    pub addressing: Addressing,
    /// The sources that make up the address.
    pub address_registers: RegisterSet,
    /// The sources that are stored. A machine may need them later than the address.
    pub data_registers: RegisterSet,
}

impl MemoryAccess {
    /// A load of `bytes` from an address that `address_registers` make up.
    pub fn load(bytes: u8, address_registers: RegisterSet) -> Self {
        Self {
            direction: Direction::Load,
            bytes,
            addressing: Addressing::Scalar,
            address_registers,
            data_registers: RegisterSet::EMPTY,
        }
    }

    /// A store of `bytes` of `data_registers`, to an address that `address_registers` make up.
    pub fn store(bytes: u8, address_registers: RegisterSet, data_registers: RegisterSet) -> Self {
        Self { direction: Direction::Store, data_registers, ..Self::load(bytes, address_registers) }
    }
}

/// Which way data goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From memory.
    Load,
    /// To memory.
    Store,
}

/// How a load or store finds its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addressing {
    /// It has one.
    Scalar,
    /// They are neighbours.
    Consecutive,
    /// They are a stride apart.
    Strided,
    /// A vector has the offset of each: a gather or a scatter.
    Indexed,
}

/// Where control goes after an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// To the next instruction.
    Next,
    /// To the target, if the trace says that it is taken.
    Branch,
    /// To the target.
    Jump,
    /// To a place that only the trace knows.
    Indirect,
    /// To the operating system, and then to the next instruction, unless the call ends the run.
    SystemCall,
    /// Nowhere: the run ends.
    Halt,
}

impl Flow {
    /// Whether it is a branch or a jump of either kind.
    #[inline]
    pub fn is_transfer(self) -> bool {
        matches!(self, Self::Branch | Self::Jump | Self::Indirect)
    }
}

/// What a branch or jump has to do with subroutines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// Nothing.
    None,
    /// It calls one.
    Call,
    /// It returns from one.
    Return,
}

/// Whether the instruction after a branch or jump runs before control goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DelaySlot {
    /// It does not.
    None,
    /// It does.
    Always,
    /// It does if the branch is taken, and is annulled, that is skipped, if not.
    IfTaken,
}

impl Instruction {
    /// The line that it came from.
    #[inline]
    pub fn location(&self) -> Location {
        Location { file: self.file, line: self.line }
    }

    /// The compiled function that it is in, if that is known.
    pub fn function(&self) -> Option<&str> {
        self.origin.as_ref().map(|origin| &*origin.function).filter(|name| !name.is_empty())
    }

    /// Checks all that machines and views rely on.
    pub(crate) fn check(&self, architecture: &Architecture) -> Result<(), &'static str> {
        if self.size == 0 {
            return Err("an instruction has no bytes");
        }
        if self.text.chars().chain(self.disassembly.chars()).any(char::is_control) {
            return Err("an instruction's text has a control character");
        }
        let named = self.reads | self.writes | self.zero_reads | self.zero_writes;
        if named.iter().any(|register| architecture.definition(register).is_none()) {
            return Err("an instruction uses a register that its instruction set does not have");
        }
        if self.is_conditional && (self.flow != Flow::Next || self.access.is_some() || architecture.is_vector()) {
            return Err("a conditional move transfers control, loads, stores or is in a vector program");
        }
        if self.is_vector && !architecture.is_vector() || self.work == Work::Shuffle && !self.is_vector {
            return Err("a scalar instruction works on vectors");
        }
        if !self.flow.is_transfer() && (self.link != Link::None || self.delay_slot != DelaySlot::None) {
            return Err("an instruction that is no branch or jump calls, returns or has a delay slot");
        }
        if !matches!(self.flow, Flow::Branch | Flow::Jump) && self.target != Pc(0) {
            return Err("an instruction that is no branch or direct jump has a target");
        }
        if architecture.is_vector() && self.flow == Flow::Indirect {
            return Err("the vector instruction set has no jump through a register");
        }
        if self.is_vector && self.writes.overlaps(architecture.file(RegisterFile::Length)) {
            return Err("a vector instruction sets the vector length");
        }
        if let Some(addition) = &self.addition {
            self.check_operand(addition.left, architecture)?;
            self.check_operand(addition.right, architecture)?;
        }
        self.access.map_or(Ok(()), |access| self.check_access(&access))
    }

    fn check_operand(&self, operand: Operand, architecture: &Architecture) -> Result<(), &'static str> {
        match operand {
            Operand::Register(register) if !self.reads.contains(register) => {
                Err("an adder's operand is not among its instruction's sources")
            }
            Operand::Register(register) if !architecture.is_recorded(register) => {
                Err("an adder's operand is a register whose results are not recorded")
            }
            Operand::Register(_) | Operand::Constant(_) => Ok(()),
        }
    }

    fn check_access(&self, access: &MemoryAccess) -> Result<(), &'static str> {
        if !matches!(access.bytes, 1 | 2 | 4 | 8) {
            return Err("a load or store is not of 1, 2, 4 or 8 bytes");
        }
        if self.flow != Flow::Next || self.work != Work::Logic {
            return Err("a load or store also transfers control, or needs another unit");
        }
        if self.is_vector == (access.addressing == Addressing::Scalar) {
            return Err("a load or store has the wrong kind of addressing");
        }
        if access.direction == Direction::Load && !access.data_registers.is_empty() {
            return Err("a load has registers to store");
        }
        if !((access.address_registers | access.data_registers) - self.reads).is_empty() {
            return Err("the address or the data of a load or store is not among its sources");
        }
        Ok(())
    }
}
