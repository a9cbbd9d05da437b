//! One system call: its arguments, the memory that they point to, and the host.

use std::cell::Cell;

use tandem_shared::state::ByteOrder;
use tandem_shared::{Address, Pc};

use super::errno::Errno;
use super::structure::Structure;
use crate::host::{HostFault, PathAction, Reply, Request};
use crate::interpreter::Environment;
use crate::isa::mips32::linux::fault::Fault;
use crate::isa::mips32::linux::space::{AddressSpace, Protection, pages_of};
use crate::isa::mips32::state::{A0, A1, A2, A3, Registers, SP};
use crate::standard::Size;

pub(super) const LONGEST_PATH: u32 = 4096;
/// A C library looks in these by itself, and does well without. So the user is not warned that they are not granted.
const LIBRARY_PATHS: [&str; 6] =
    ["/etc/localtime", "/usr/share/zoneinfo/", "/usr/lib/locale/", "/usr/share/locale/", "/proc/", "/sys/"];

/// Why a call has no result.
#[derive(Debug)]
pub(super) enum Refusal {
    /// The program is told, and goes on.
    Error(Errno),
    Exit(i32),
    Fault(Fault),
}

pub(super) type Answer<T = u32> = Result<T, Refusal>;

impl From<Errno> for Refusal {
    fn from(errno: Errno) -> Self {
        Self::Error(errno)
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<HostFault> for Refusal {
    fn from(fault: HostFault) -> Self {
        Self::Fault(fault.into())
    }
}

pub(crate) struct Call<'a, 'b> {
    pub(crate) registers: &'a mut Registers,
    pub(in crate::isa::mips32::linux) space: &'a mut AddressSpace<'b>,
    pub(crate) environment: &'a mut Environment,
    pub(crate) pc: Pc,
    /// How many instructions ran before it.
    pub(crate) now: u64,
    /// The bytes that it has moved so far, and the pages that it has gone through. They count even if it then fails.
    pub(crate) work: Cell<u64>,
}

impl Call<'_, '_> {
    pub(super) fn add_work(&self, amount: u32) {
        self.work.set(self.work.get() + u64::from(amount));
    }

    pub(super) fn arguments(&self) -> [u32; 4] {
        [A0, A1, A2, A3].map(|register| self.registers.integer(register) as u32)
    }

    /// The fifth argument for 0, and so on. The stack has room for the first four before them.
    pub(super) fn further_argument(&self, index: u32) -> Answer {
        self.word_at((self.registers.integer(SP) as u32).wrapping_add(16 + 4 * index))
    }

    /// The number that two `words` make, when they lie in that order in memory or in registers.
    pub(super) fn long(&self, [first, second]: [u32; 2]) -> u64 {
        match self.space.pages.byte_order {
            ByteOrder::Little => u64::from(second) << 32 | u64::from(first),
            ByteOrder::Big => u64::from(first) << 32 | u64::from(second),
        }
    }

    pub(super) fn set_thread_pointer(&mut self, address: u32) -> u32 {
        self.registers.thread_pointer = address as i32;
        0
    }

    pub(super) fn value_at(&self, address: u32, size: Size) -> Answer {
        self.add_work(size.bytes());
        Ok(self.space.load(Address(address), size).map_err(|_| Errno::BadAddress)? as u32)
    }

    pub(super) fn word_at(&self, address: u32) -> Answer {
        self.value_at(address, Size::Word)
    }

    pub(super) fn words_at<const N: usize>(&self, address: u32) -> Answer<[u32; N]> {
        let mut words = [0; N];
        for (index, word) in (0..).zip(&mut words) {
            *word = self.word_at(address.wrapping_add(4 * index))?;
        }
        Ok(words)
    }

    pub(super) fn bytes_at(&self, address: u32, count: u32) -> Answer<Vec<u8>> {
        (0..count).map(|offset| Ok(self.value_at(address.wrapping_add(offset), Size::Byte)? as u8)).collect()
    }

    /// The path at `address`, which a zero byte ends.
    pub(super) fn path_at(&self, address: u32) -> Answer<Vec<u8>> {
        let mut path = Vec::new();
        for offset in 0..LONGEST_PATH {
            match self.value_at(address.wrapping_add(offset), Size::Byte)? as u8 {
                0 => return Ok(path),
                byte => path.push(byte),
            }
        }
        Err(Errno::NameTooLong.into())
    }

    /// Checks that the program may write so many bytes at `address`.
    fn check_writable(&self, address: u32, count: u32) -> Answer<()> {
        let addresses = address..address.checked_add(count).ok_or(Errno::BadAddress)?;
        let is_writable = pages_of(&addresses).all(|page| self.space.pages.protection(page) > Protection::Read);
        if is_writable && !self.space.pages.has_code(&addresses) { Ok(()) } else { Err(Errno::BadAddress.into()) }
    }

    /// Puts `bytes` at `address`, and gives their number.
    pub(super) fn give_bytes(&mut self, address: u32, bytes: &[u8]) -> Answer {
        self.add_work(bytes.len() as u32);
        self.check_writable(address, bytes.len() as u32)?;
        self.fill(Address(address), bytes);
        Ok(bytes.len() as u32)
    }

    /// Puts `bytes` at `address`, whose pages are mapped, whatever their protection.
    pub(super) fn fill(&mut self, address: Address, bytes: &[u8]) {
        self.space.fill(address, bytes);
        self.environment.note_fill(address, bytes);
    }

    /// Puts the structure that `build` makes at `address`, and gives 0.
    pub(super) fn give(&mut self, address: u32, build: impl FnOnce(Structure) -> Structure) -> Answer {
        self.give_bytes(address, &build(self.structure()).into_bytes()).map(|_| 0)
    }

    /// The same, unless `address` is null.
    pub(super) fn give_if_wanted(&mut self, address: u32, build: impl FnOnce(Structure) -> Structure) -> Answer {
        if address == 0 { Ok(0) } else { self.give(address, build) }
    }

    pub(super) fn structure(&self) -> Structure {
        Structure::new(self.space.pages.byte_order)
    }

    pub(super) fn ask(&mut self, request: Request<'_>) -> Answer<Reply> {
        successful(self.environment.host.ask(request)?)
    }

    pub(super) fn ask_at(&mut self, path: &[u8], action: PathAction<'_>) -> Answer<Reply> {
        if LIBRARY_PATHS.iter().any(|start| path.starts_with(start.as_bytes())) {
            return self.ask(Request::AtPath { path, action });
        }
        successful(self.environment.at_path(self.pc, path, action)?)
    }

    /// The path that `path` holds, if it is a symbolic link.
    pub(super) fn link_at(&mut self, path: &[u8]) -> Answer<Option<Vec<u8>>> {
        match self.environment.host.ask(Request::AtPath { path, action: PathAction::ReadLink })? {
            Reply::Bytes(target) => Ok(Some(target)),
            _ => Ok(None),
        }
    }

    /// Asks for a position or a length.
    pub(super) fn ask_number(&mut self, request: Request<'_>) -> Answer<u64> {
        match self.ask(request)? {
            Reply::Number(number) => Ok(number),
            _ => Err(Errno::InputOutput.into()),
        }
    }
}

fn successful(reply: Reply) -> Answer<Reply> {
    match reply {
        Reply::Failed(reason) => Err(Errno::from(reason).into()),
        Reply::NotGranted => Err(Errno::NoEntry.into()),
        other => Ok(other),
    }
}
