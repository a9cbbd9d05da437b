//! What the page's script is given. `page/types.d.ts` declares the same shapes.
//!
//! Times are cycles, or picoseconds. An `end` is the first time that is not included. Small things of which
//! there are many are written as arrays, without their fields' names, to keep the page small.

use serde::{Serialize, Serializer};

/// One fetched instruction.
#[derive(Serialize)]
pub(super) struct Row<'a> {
    pub(super) number: u64,
    /// That of its [`SourceLine`].
    pub(super) place: String,
    pub(super) text: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) expansion: Option<&'a str>,
    pub(super) class: Option<&'static str>,
    pub(super) flushed: bool,
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) stages: Vec<Visit<'a>>,
    pub(super) stalls: Vec<Stall>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) forwards: Vec<Forward<'a>>,
    #[serde(flatten)]
    pub(super) changes: Changes,
    /// The times in its machine's table of rows, if the page draws that.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) cells: Vec<Option<u64>>,
}

/// An instruction in a machine that schedules dynamically, with the cycle of each of its milestones that is known.
#[derive(Default, Serialize)]
pub(super) struct Occupant<'a> {
    pub(super) number: u64,
    /// Without its label.
    pub(super) text: &'a str,
    pub(super) operation: &'a str,
    pub(super) destinations: Vec<RegisterName<'a>>,
    /// In the order of its text, but with a load's or a store's base first.
    pub(super) sources: Vec<RegisterName<'a>>,
    /// The number that an operation ends with, as it is written.
    pub(super) immediate: Option<&'a str>,
    /// `load` or `store`, and then what it adds to its base, and the sum.
    pub(super) access: Option<&'static str>,
    pub(super) offset: Option<i32>,
    pub(super) address: Option<u32>,
    /// The pool that its unit or station is in.
    pub(super) pool: Option<usize>,
    pub(super) issue: u64,
    pub(super) start: Option<u64>,
    pub(super) finish: Option<u64>,
    pub(super) write: Option<u64>,
    pub(super) release: Option<u64>,
    pub(super) commit: Option<u64>,
}

pub(super) struct RegisterName<'a> {
    /// Its place among its instruction set's registers.
    pub(super) id: usize,
    pub(super) name: &'a str,
}

impl Serialize for RegisterName<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.id, self.name).serialize(serializer)
    }
}

/// A result that an instruction took from another, and not from the register file.
#[derive(Serialize)]
pub(super) struct Forward<'a> {
    pub(super) at: u64,
    /// The stages of the writer and of the reader.
    pub(super) from: &'a str,
    pub(super) to: &'a str,
    /// The writer's number in the run.
    pub(super) writer: u64,
    /// Its place among its instruction set's registers. A pair goes by its first.
    pub(super) register: usize,
}

/// A register as the window opened.
#[derive(Serialize)]
pub(super) struct RegisterStart<'a> {
    pub(super) name: &'a str,
    pub(super) file: &'static str,
    /// The lowest first, since the script's numbers cannot hold 64 bits. `None` if the trace does not have them.
    pub(super) words: Option<Vec<i32>>,
    /// Whether any instruction of the window reads or writes it.
    #[serde(rename = "isUsed")]
    pub(super) is_used: bool,
    /// Whether it holds a double together with the next register.
    #[serde(rename = "isPair")]
    pub(super) is_pair: bool,
}

/// What an instruction did to the registers, the memory and the output.
#[derive(Default, Serialize)]
pub(super) struct Changes {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) writes: Vec<RegisterWrite>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) memory: Option<MemoryUse>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) filled: Vec<Filled>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) printed: Option<Passage>,
}

/// A value that an instruction wrote.
pub(super) struct RegisterWrite {
    /// Its place among its instruction set's registers.
    pub(super) register: usize,
    pub(super) words: Vec<i32>,
}

impl Serialize for RegisterWrite {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.register, &self.words).serialize(serializer)
    }
}

/// An instruction's loads and stores.
#[derive(Serialize)]
pub(super) struct MemoryUse {
    /// When they are over.
    pub(super) at: u64,
    /// Whether the values come from, or go to, floating-point registers.
    #[serde(rename = "isFloat")]
    pub(super) is_float: bool,
    pub(super) cells: Vec<CellUse>,
}

/// One load or store. Its bits are in hexadecimal, since the script's numbers cannot hold 64 of them.
pub(super) struct CellUse {
    /// 0 for the memory of bytes, 1 for the scalar memory of words, and 2 for the vector memory.
    pub(super) space: u8,
    pub(super) address: u32,
    pub(super) bytes: u8,
    pub(super) before: u64,
    /// What a store left there.
    pub(super) after: Option<u64>,
}

impl Serialize for CellUse {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digits = |bits: u64| format!("{bits:x}");
        (self.space, self.address, self.bytes, digits(self.before), self.after.map(digits)).serialize(serializer)
    }
}

/// Bytes that the system put into memory.
#[derive(Serialize)]
pub(super) struct Filled {
    pub(super) address: u32,
    pub(super) bytes: Passage,
}

/// Some bytes, of which the first are kept.
#[derive(Serialize)]
pub(super) struct Passage {
    /// A character for each byte, since one instruction may print only a part of a UTF-8 sequence.
    pub(super) kept: String,
    pub(super) length: u64,
}

/// An instruction's stay in a stage.
pub(super) struct Visit<'a> {
    pub(super) stage: &'a str,
    pub(super) start: u64,
    pub(super) end: u64,
}

impl Serialize for Visit<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.stage, self.start, self.end).serialize(serializer)
    }
}

#[derive(Serialize)]
pub(super) struct Stall {
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) cause: &'static str,
    pub(super) reason: String,
    pub(super) culprit: Option<Culprit>,
}

/// The instruction that a stall waits for.
pub(super) struct Culprit {
    pub(super) number: u64,
    pub(super) flushed: bool,
}

impl Serialize for Culprit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.number, self.flushed).serialize(serializer)
    }
}

/// What the machine's own parts did during the window.
#[derive(Default, Serialize)]
pub(super) struct Parts {
    /// What the caches held as the window opened.
    pub(super) resident: Vec<CacheLine>,
    pub(super) accesses: Vec<Access>,
    pub(super) requests: Vec<BankRequest>,
    /// For each block, the time that it had spent in each activity as the window opened.
    pub(super) history: Vec<Vec<u64>>,
    /// For each block, each change of activity since then.
    pub(super) activities: Vec<Vec<ActivityChange>>,
    /// How many changes those are in all.
    #[serde(skip)]
    pub(super) changes: usize,
    /// When the changes, or the occupants, became too many to keep, if they did.
    #[serde(rename = "cutOff")]
    pub(super) cut_off: Option<u64>,
}

/// A line of a cache, and what it holds.
pub(super) struct CacheLine {
    pub(super) cache: usize,
    pub(super) index: u32,
    pub(super) block_address: u32,
    pub(super) dirty: bool,
}

impl Serialize for CacheLine {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.cache, self.index, self.block_address, self.dirty).serialize(serializer)
    }
}

/// An access to a cache.
#[derive(Serialize)]
pub(super) struct Access {
    pub(super) cache: usize,
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) address: u32,
    pub(super) hit: bool,
    /// When it gave the bus up, if it used it.
    pub(super) bus: Option<u64>,
    /// The line that holds the address afterwards.
    pub(super) line: Option<CacheLine>,
}

/// A request to a memory bank.
pub(super) struct BankRequest {
    /// The number of the instruction that made it.
    pub(super) number: u64,
    pub(super) bank: u32,
    pub(super) cycle: u64,
}

impl Serialize for BankRequest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.number, self.bank, self.cycle).serialize(serializer)
    }
}

/// A block takes up an activity.
pub(super) struct ActivityChange {
    pub(super) time: u64,
    pub(super) activity: usize,
}

impl Serialize for ActivityChange {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.time, self.activity).serialize(serializer)
    }
}

/// A line of the source, and what it cost.
#[derive(Serialize)]
pub(super) struct SourceLine<'a> {
    /// The line's number, after its file unless that is the program's own. An instruction with no line has its address.
    pub(super) place: String,
    pub(super) text: &'a str,
    /// `None` if the line holds no instruction.
    pub(super) executions: Option<u64>,
    pub(super) lost: u64,
    pub(super) why: Vec<String>,
    /// For a compiled instruction with no line, its function.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) function: Option<&'a str>,
    /// The real instructions, if the line says something else.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) expansion: Vec<&'a str>,
}
