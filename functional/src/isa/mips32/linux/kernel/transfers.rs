//! Reading and writing open files, and moving about in them.

use std::io::SeekFrom;

use super::call::{Answer, Call};
use super::descriptors::{ACCESS, APPEND, Descriptors, Device, Kind, MOST_DESCRIPTORS, READ_ONLY, WRITE_ONLY};
use super::errno::Errno;
use super::listing;
use super::machine::Random;
use crate::host::{Descriptor, Reply, Request};
use crate::standard::Size;

/// A transfer passes through the host in pieces of this size, so that it takes little memory there.
const PIECE: u32 = 1 << 20;
const MOST_PARTS: u32 = 1024;

/// Does `transfer` for each piece of the `count` bytes at `address`, until one falls short.
fn in_pieces(address: u32, count: u32, mut transfer: impl FnMut(u32, u32) -> Answer) -> Answer {
    let mut done = 0;
    while done < count {
        let wanted = PIECE.min(count - done);
        let piece = transfer(address.wrapping_add(done), wanted)?;
        done += piece;
        if piece < wanted {
            break;
        }
    }
    Ok(done)
}

/// Gives all the bytes that are asked for, unless the file ends. So a run does not depend on how a pipe fills.
pub(super) fn read(
    call: &mut Call<'_, '_>,
    files: &Descriptors,
    random: &mut Random,
    number: u32,
    address: u32,
    count: u32,
) -> Answer {
    let file = files.get(number)?;
    if file.flags & ACCESS == WRITE_ONLY {
        return Err(Errno::BadDescriptor.into());
    }
    in_pieces(address, count, |address, count| {
        let most = count as usize;
        let reply = match file.kind {
            Kind::Stream(_) if files.has_terminal => call.ask(Request::ReadLine { most })?,
            Kind::Stream(from) | Kind::File { host: from, .. } => call.ask(Request::Read { from, most })?,
            Kind::Folder { .. } => return Err(Errno::IsADirectory.into()),
            Kind::Device(Device::Null) => Reply::Done,
            Kind::Device(Device::Zero) => Reply::Bytes(vec![0; most]),
            Kind::Device(Device::Random) => Reply::Bytes(random.bytes(most)),
        };
        if let Reply::Bytes(bytes) = reply { call.give_bytes(address, &bytes) } else { Ok(0) }
    })
}

pub(super) fn write(call: &mut Call<'_, '_>, files: &Descriptors, number: u32, address: u32, count: u32) -> Answer {
    let file = files.get(number)?;
    if let Kind::File { host, .. } = file.kind
        && file.flags & APPEND != 0
    {
        call.ask(Request::Seek { file: host, to: SeekFrom::End(0) })?;
    }
    match file.kind {
        _ if file.flags & ACCESS == READ_ONLY => Err(Errno::BadDescriptor.into()),
        Kind::Stream(to) | Kind::File { host: to, .. } => in_pieces(address, count, |address, count| {
            let bytes = call.bytes_at(address, count)?;
            call.ask(Request::Write { to, bytes: &bytes }).map(|_| count)
        }),
        Kind::Folder { .. } | Kind::Device(_) => Ok(count),
    }
}

/// `readv` and `writev`: does `transfer` for each of so many `parts`, whose addresses and lengths are in `table`.
pub(super) fn each_part(
    call: &mut Call<'_, '_>,
    table: u32,
    parts: u32,
    mut transfer: impl FnMut(&mut Call<'_, '_>, u32, u32) -> Answer,
) -> Answer {
    if parts > MOST_PARTS {
        return Err(Errno::Invalid.into());
    }
    let mut total: u32 = 0;
    for part in 0..parts {
        let [address, count] = call.words_at(table.wrapping_add(8 * part))?;
        let done = transfer(call, address, count)?;
        total = total.saturating_add(done);
        if done < count {
            break;
        }
    }
    Ok(total)
}

/// The host's own descriptor for the plain file `number`.
pub(super) fn plain_file(files: &Descriptors, number: u32) -> Answer<Descriptor> {
    match files.get(number)?.kind {
        Kind::File { host, .. } => Ok(host),
        _ => Err(Errno::NotSeekable.into()),
    }
}

/// Does `work` at `offset` in `file`, whose position then is as it was.
pub(super) fn at<T>(
    call: &mut Call<'_, '_>,
    file: Descriptor,
    offset: u64,
    work: impl FnOnce(&mut Call<'_, '_>) -> Answer<T>,
) -> Answer<T> {
    let position = call.ask_number(Request::Seek { file, to: SeekFrom::Current(0) })?;
    call.ask(Request::Seek { file, to: SeekFrom::Start(offset) })?;
    let result = work(call);
    call.ask(Request::Seek { file, to: SeekFrom::Start(position) })?;
    result
}

/// `pread64` and `pwrite64`: does `transfer` at the offset that the fifth and sixth arguments make.
pub(super) fn at_offset(
    call: &mut Call<'_, '_>,
    files: &Descriptors,
    number: u32,
    transfer: impl FnOnce(&mut Call<'_, '_>) -> Answer,
) -> Answer {
    let offset = call.long([call.further_argument(0)?, call.further_argument(1)?]);
    at(call, plain_file(files, number)?, offset, transfer)
}

/// Moves in the file `number` by `offset`, from its start, its position or its end, and gives the new position.
fn move_position(call: &mut Call<'_, '_>, files: &mut Descriptors, number: u32, offset: i64, from: u32) -> Answer<u64> {
    let to = match from {
        0 => SeekFrom::Start(offset.try_into().map_err(|_| Errno::Invalid)?),
        1 => SeekFrom::Current(offset),
        2 => SeekFrom::End(offset),
        _ => return Err(Errno::Invalid.into()),
    };
    match &mut files.get_mut(number)?.kind {
        &mut Kind::File { host, .. } => call.ask_number(Request::Seek { file: host, to }),
        Kind::Stream(_) => Err(Errno::NotSeekable.into()),
        Kind::Folder { .. } => listing::seek(call, files, number, to),
        Kind::Device(_) => Ok(0),
    }
}

pub(super) fn seek(call: &mut Call<'_, '_>, files: &mut Descriptors, number: u32, offset: u32, from: u32) -> Answer {
    let position = move_position(call, files, number, (offset as i32).into(), from)?;
    Ok(i32::try_from(position).map_err(|_| Errno::Overflow)? as u32)
}

/// The same with 64 bits, the high word first in either byte order. The new position is put at `result`.
pub(super) fn seek_far(
    call: &mut Call<'_, '_>,
    files: &mut Descriptors,
    number: u32,
    [high, low]: [u32; 2],
    result: u32,
) -> Answer {
    let offset = i64::from(high as i32) << 32 | i64::from(low);
    let position = move_position(call, files, number, offset, call.further_argument(0)?)?;
    call.give(result, |it| it.long(position))
}

pub(super) fn resize(call: &mut Call<'_, '_>, files: &Descriptors, number: u32, length: u64) -> Answer {
    match files.get(number)? {
        file if file.flags & ACCESS == READ_ONLY => Err(Errno::Invalid.into()),
        _ => call.ask(Request::Resize { file: plain_file(files, number)?, length }).map(|_| 0),
    }
}

/// Every file is ready at once, since a read or a write waits for as long as it must.
pub(super) fn poll(call: &mut Call<'_, '_>, table: u32, count: u32) -> Answer {
    const IN_OR_OUT: u16 = 0b101;
    if count > MOST_DESCRIPTORS {
        return Err(Errno::Invalid.into());
    }
    let mut ready_files = 0;
    for entry in (0..count).map(|index| table.wrapping_add(8 * index)) {
        let is_ignored = (call.word_at(entry)? as i32) < 0;
        let ready = if is_ignored { 0 } else { call.value_at(entry.wrapping_add(4), Size::Half)? as u16 & IN_OR_OUT };
        call.give(entry.wrapping_add(6), |it| it.half(ready))?;
        ready_files += u32::from(ready != 0);
    }
    Ok(ready_files)
}
