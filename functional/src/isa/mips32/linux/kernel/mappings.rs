//! The calls that give a process memory, and take it back. Past the limit on memory they fail, and the run goes on.

use std::ops::Range;

use tandem_shared::Address;

use super::call::{Answer, Call};
use super::descriptors::{Descriptors, Device, Kind};
use super::errno::Errno;
use super::transfers;
use crate::host::{Reply, Request};
use crate::isa::mips32::linux::fault::MemoryRefused;
use crate::isa::mips32::linux::space::{MAPPABLE, PAGE, Protection, pages_of};

const PROT_WRITE: u32 = 2;
const PROT_ANY: u32 = 7;
const MAP_SHARED: u32 = 1;
const MAP_FIXED: u32 = 0x10;
const MAP_ANONYMOUS: u32 = 0x800;
const MREMAP_MAYMOVE: u32 = 1;
const MADV_DONTNEED: u32 = 4;

/// The memory after the program's data, which grows and shrinks at its end.
#[derive(Clone, Debug)]
pub(super) struct Heap(Range<u32>);

impl Heap {
    pub(super) fn new(start: u32) -> Self {
        Self(start..start)
    }

    /// Moves its end to `end` if that can be done, and gives its end either way.
    pub(super) fn move_end(&mut self, call: &mut Call<'_, '_>, end: u32) -> u32 {
        if (self.0.start..=MAPPABLE.end).contains(&end) {
            let (old, new) = (self.0.end.next_multiple_of(PAGE), end.next_multiple_of(PAGE));
            if new <= old {
                call.space.unmap(&(new..old));
                self.0.end = end;
            } else if map_if_free(call, &(old..new), Protection::Write) {
                self.0.end = end;
            }
        }
        self.0.end
    }
}

fn map_if_free(call: &mut Call<'_, '_>, addresses: &Range<u32>, protection: Protection) -> bool {
    has_room(call, addresses.end - addresses.start)
        && call.space.pages.is_free(addresses)
        && call.space.pages.protect(addresses, protection)
}

/// The search goes through the pages from the top down.
fn find_free(call: &Call<'_, '_>, length: u32) -> Option<Range<u32>> {
    let found = call.space.pages.find_free(length);
    call.add_work((MAPPABLE.end - found.as_ref().map_or(MAPPABLE.start, |found| found.start)) / PAGE);
    found
}

/// Whether so many more `bytes` can be mapped. If not, the user is told, since the program may not look at its answer.
fn has_room(call: &mut Call<'_, '_>, bytes: u32) -> bool {
    call.add_work(bytes / PAGE);
    let has_room = bytes <= call.space.pages.room();
    if !has_room {
        call.environment.slip_once(call.pc, &MemoryRefused);
    }
    has_room
}

fn protection_of(bits: u32) -> Protection {
    match bits & PROT_ANY {
        0 => Protection::Nothing,
        bits if bits & PROT_WRITE == 0 => Protection::Read,
        _ => Protection::Write,
    }
}

fn in_whole_pages(length: u32) -> Answer {
    match length.checked_next_multiple_of(PAGE) {
        Some(0) => Err(Errno::Invalid.into()),
        rounded => Ok(rounded.ok_or(Errno::NoMemory)?),
    }
}

/// The whole pages of the `length` bytes from `start`, which begins one.
fn page_range(call: &mut Call<'_, '_>, start: u32, length: u32) -> Answer<Range<u32>> {
    call.add_work(length / PAGE);
    let end = start.checked_add(in_whole_pages(length)?).filter(|_| start.is_multiple_of(PAGE));
    Ok(start..end.ok_or(Errno::Invalid)?)
}

/// The same, for pages that are to be replaced. The code cannot be.
fn replaceable(call: &mut Call<'_, '_>, start: u32, length: u32) -> Answer<Range<u32>> {
    let addresses = page_range(call, start, length)?;
    if call.space.pages.has_code(&addresses) { Err(Errno::Invalid.into()) } else { Ok(addresses) }
}

fn check_mapped(call: &Call<'_, '_>, addresses: &Range<u32>, errno: Errno) -> Answer<()> {
    let has_gap = pages_of(addresses).any(|page| call.space.pages.protection(page) == Protection::Unmapped);
    if has_gap { Err(errno.into()) } else { Ok(()) }
}

/// `mmap`, whose sixth argument counts in `offset_unit`s of bytes. A file is copied in, so it cannot be written so.
pub(super) fn map(call: &mut Call<'_, '_>, files: &Descriptors, offset_unit: u64) -> Answer {
    let [wanted, length, protection, flags] = call.arguments();
    let length = in_whole_pages(length)?;
    let file = match flags & MAP_ANONYMOUS {
        0 => match files.get(call.further_argument(0)?)?.kind {
            Kind::Device(Device::Zero) => None,
            Kind::File { host, .. } if flags & MAP_SHARED == 0 || protection & PROT_WRITE == 0 => Some(host),
            _ => return Err(Errno::NoDevice.into()),
        },
        _ => None,
    };

    let addresses = if flags & MAP_FIXED != 0 {
        let addresses = replaceable(call, wanted, length)?;
        call.space.unmap(&addresses);
        Some(addresses)
    } else if has_room(call, length) {
        let hinted = page_range(call, wanted, length).ok().filter(|hinted| call.space.pages.is_free(hinted));
        hinted.or_else(|| find_free(call, length))
    } else {
        None
    };
    let addresses = addresses.filter(|addresses| map_if_free(call, addresses, protection_of(protection)));
    let addresses = addresses.ok_or(Errno::NoMemory)?;

    if let Some(file) = file {
        call.add_work(length);
        let offset = offset_unit * u64::from(call.further_argument(1)?);
        let copied = transfers::at(call, file, offset, |call| {
            for page in pages_of(&addresses) {
                match call.ask(Request::Read { from: file, most: PAGE as usize })? {
                    Reply::Bytes(bytes) if !bytes.is_empty() => call.fill(page, &bytes),
                    _ => break,
                }
            }
            Ok(())
        });
        copied.inspect_err(|_| call.space.unmap(&addresses))?;
    }
    Ok(addresses.start)
}

pub(super) fn unmap(call: &mut Call<'_, '_>, start: u32, length: u32) -> Answer {
    let addresses = replaceable(call, start, length)?;
    call.space.unmap(&addresses);
    Ok(0)
}

pub(super) fn remap(call: &mut Call<'_, '_>, start: u32, old_length: u32, new_length: u32, flags: u32) -> Answer {
    let old = replaceable(call, start, old_length)?;
    check_mapped(call, &old, Errno::BadAddress)?;
    if flags & !MREMAP_MAYMOVE != 0 {
        return Err(Errno::Invalid.into());
    }
    let new_length = in_whole_pages(new_length)?;
    let new_end = start.saturating_add(new_length);
    let protection = call.space.pages.protection(Address(start));
    if new_end <= old.end {
        call.space.unmap(&(new_end..old.end));
        return Ok(start);
    }
    if map_if_free(call, &(old.end..new_end), protection) {
        return Ok(start);
    }

    if flags != MREMAP_MAYMOVE || !has_room(call, new_length - old.len() as u32) {
        return Err(Errno::NoMemory.into());
    }
    let new = find_free(call, new_length).ok_or(Errno::NoMemory)?;
    for (from, to) in pages_of(&old).zip(pages_of(&new)) {
        call.space.memory.move_page(from, to);
    }
    call.space.unmap(&old);
    if map_if_free(call, &new, protection) { Ok(new.start) } else { Err(Errno::NoMemory.into()) }
}

pub(super) fn protect(call: &mut Call<'_, '_>, start: u32, length: u32, protection: u32) -> Answer {
    if length == 0 {
        return Ok(0);
    }
    let addresses = page_range(call, start, length)?;
    check_mapped(call, &addresses, Errno::NoMemory)?;
    if call.space.pages.protect(&addresses, protection_of(protection)) { Ok(0) } else { Err(Errno::NoMemory.into()) }
}

/// Only the advice that pages are not needed has an effect that a program can see: they become zero.
pub(super) fn advise(call: &mut Call<'_, '_>, start: u32, length: u32, advice: u32) -> Answer {
    if advice == MADV_DONTNEED && length > 0 {
        for page in pages_of(&page_range(call, start, length)?) {
            if call.space.pages.protection(page) == Protection::Write {
                call.space.memory.release_page(page);
            }
        }
    }
    Ok(0)
}
