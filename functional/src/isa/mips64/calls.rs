//! EduMIPS64's system calls, 1 to 5. Each finds a block of doublewords in memory, and gives one number back.

use tandem_shared::state::Memory;
use tandem_shared::{Address, Pc};

use super::fault::Fault;
use super::simulator::Simulator;
use crate::host::{Descriptor, OpenMode, Reply, Request};
use crate::interpreter::Environment;
use crate::standard::{ByteMemory, Size};

const OPEN: i32 = 1;
const CLOSE: i32 = 2;
const READ: i32 = 3;
const WRITE: i32 = 4;
pub(super) const PRINT: i32 = 5;

const FAILED: i64 = -1;

pub(super) struct Call<'a> {
    pub(super) memory: &'a mut Memory,
    pub(super) environment: &'a mut Environment,
    pub(super) pc: Pc,
    /// The address of the next argument.
    pub(super) arguments: u64,
}

impl Call<'_> {
    pub(super) fn make(mut self, number: i32) -> Result<i64, Fault> {
        match number {
            OPEN => self.open(),
            CLOSE => self.close(),
            READ => self.read(),
            WRITE => self.write(),
            PRINT => self.print(),
            _ => Ok(FAILED),
        }
    }

    fn argument(&mut self) -> Result<u64, Fault> {
        if !self.arguments.is_multiple_of(8) {
            return Err(Fault::Misaligned { address: self.arguments, bytes: 8 });
        }
        let address = check_range(self.arguments, 8)?;
        self.arguments += 8;
        Ok(self.memory.load(address, Size::Double))
    }

    fn descriptor(&mut self) -> Result<Descriptor, Fault> {
        Ok(Descriptor(i32::try_from(self.argument()?).unwrap_or(-1)))
    }

    fn string(&self, address: u64) -> Result<Vec<u8>, Fault> {
        string_at(self.memory, address, Simulator::Edu)
    }

    /// The block holds the name itself, and then the flags.
    fn open(&mut self) -> Result<i64, Fault> {
        let path = self.string(self.arguments)?;
        self.arguments = (self.arguments + path.len() as u64 + 1).next_multiple_of(8);
        let flags = self.argument()?;
        let has = |flag: u64| flags & flag != 0;
        let mode = OpenMode {
            reads: has(1),
            writes: has(2),
            creates: has(4),
            appends: has(8),
            truncates: has(16),
            must_be_new: false,
        };
        Ok(self.environment.open(self.pc, &path, mode)?.map_or(FAILED, |descriptor| descriptor.0.into()))
    }

    fn close(&mut self) -> Result<i64, Fault> {
        let descriptor = self.descriptor()?;
        Ok(if self.environment.host.ask(Request::Close(descriptor))? == Reply::Done { 0 } else { FAILED })
    }

    fn read(&mut self) -> Result<i64, Fault> {
        let (from, buffer, most) = (self.descriptor()?, self.argument()?, self.argument()?);
        let host = &mut self.environment.host;
        let most = most.min(Simulator::Edu.data_bytes().into()) as usize;
        let mut bytes = if from == Descriptor::INPUT {
            host.read_line()?.ok_or(Fault::EndOfInput)?
        } else if let Reply::Bytes(bytes) = host.ask(Request::Read { from, most })? {
            bytes
        } else {
            return Ok(FAILED);
        };
        bytes.truncate(most);
        let buffer = check_range(buffer, bytes.len() as u64)?;
        self.memory.store_bytes(buffer, &bytes)?;
        self.environment.note_fill(buffer, &bytes);
        Ok(bytes.len() as i64)
    }

    fn write(&mut self) -> Result<i64, Fault> {
        let (to, buffer, count) = (self.descriptor()?, self.argument()?, self.argument()?);
        let start = check_range(buffer, count)?;
        let bytes: Vec<u8> = (0..count as u32).map(|at| self.memory.load(start.plus(at), Size::Byte) as u8).collect();
        let reply = self.environment.host.ask(Request::Write { to, bytes: &bytes })?;
        Ok(if reply == Reply::Done { count as i64 } else { FAILED })
    }

    /// The block holds the address of a format, and then a value for each of its placeholders.
    fn print(&mut self) -> Result<i64, Fault> {
        let address = self.argument()?;
        let format = self.string(address)?;
        let mut rest = &format[..];
        let mut printed = 0;
        while !rest.is_empty() {
            let (piece, length) = match rest {
                [b'%', b'%', ..] => (b"%".to_vec(), 2),
                [b'%', b'd' | b'i', ..] => ((self.argument()? as i64).to_string().into_bytes(), 2),
                [b'%', b's', ..] => (self.argument().and_then(|address| self.string(address))?, 2),
                _ => {
                    let length = 1 + rest[1..].iter().take_while(|&&byte| byte != b'%').count();
                    (rest[..length].to_vec(), length)
                }
            };
            self.environment.host.print(&piece)?;
            printed += piece.len() as i64;
            rest = &rest[length..];
        }
        Ok(printed)
    }
}

/// Checks that `length` bytes from `start` on are in EduMIPS64's memory.
fn check_range(start: u64, length: u64) -> Result<Address, Fault> {
    let size = Simulator::Edu.data_bytes();
    if start.saturating_add(length) > size.into() {
        return Err(Fault::Absent { address: start.max(size.into()), size });
    }
    Ok(Address(start as u32))
}

/// The bytes from `address` up to a zero, in the data memory of `simulator`.
pub(super) fn string_at(memory: &Memory, mut address: u64, simulator: Simulator) -> Result<Vec<u8>, Fault> {
    let size = simulator.data_bytes();
    let mut bytes = Vec::new();
    while address < size.into() {
        match memory.load(Address(address as u32), Size::Byte) {
            0 => return Ok(bytes),
            byte => bytes.push(byte as u8),
        }
        address += 1;
    }
    Err(Fault::Absent { address, size })
}
