//! Listing a folder.

use std::io::SeekFrom;

use super::call::{Answer, Call};
use super::descriptors::{Descriptors, Kind, Listing};
use super::errno::Errno;
use super::identity::inode;
use crate::host::{PathAction, Reply};

/// An entry's inode, the position after it, its length and its type, which is left unknown.
const HEAD_BYTES: usize = 19;
/// Each holds all its folder's names.
const MOST_LISTINGS: usize = 32;

/// Puts as many entries of the open folder `number` at `address` as there is `room` for.
pub(super) fn list(call: &mut Call<'_, '_>, files: &mut Descriptors, number: u32, address: u32, room: u32) -> Answer {
    let path = files.folder(number)?.to_vec();
    let listing = listing_of(call, files, number)?;
    let mut entries = Vec::new();
    for name in listing.names[listing.given..].split_inclusive(|&byte| byte == 0) {
        let length = (HEAD_BYTES + name.len()).next_multiple_of(8);
        if entries.len() + length > room as usize {
            break;
        }
        let inode = inode(&[&path, &b"/"[..], &name[..name.len() - 1]].concat());
        listing.given += name.len();
        let head = call.structure().long(inode).long(listing.given as u64).half(length as u16).zeros_to(HEAD_BYTES);
        entries.extend(head.bytes(name).zeros_to(length).into_bytes());
    }
    if entries.is_empty() && listing.given < listing.names.len() {
        return Err(Errno::Invalid.into());
    }
    call.give_bytes(address, &entries)
}

/// Moves in the open folder `number`, and gives the new position. At its start, the folder will be read afresh.
pub(super) fn seek(call: &mut Call<'_, '_>, files: &mut Descriptors, number: u32, to: SeekFrom) -> Answer<u64> {
    if to == SeekFrom::Start(0)
        && let Kind::Folder { listing, .. } = &mut files.get_mut(number)?.kind
    {
        *listing = None;
        return Ok(0);
    }
    let listing = listing_of(call, files, number)?;
    if let SeekFrom::Start(position) = to {
        listing.given = position.min(listing.names.len() as u64) as usize;
    }
    Ok(listing.given as u64)
}

/// The listing of the open folder `number`, which is begun if it has not been.
fn listing_of<'a>(call: &mut Call<'_, '_>, files: &'a mut Descriptors, number: u32) -> Answer<&'a mut Listing> {
    let listings = files.listings();
    let Kind::Folder { path, listing } = &mut files.get_mut(number)?.kind else {
        return Err(Errno::NotADirectory.into());
    };
    match listing {
        Some(begun) => Ok(begun),
        None if listings >= MOST_LISTINGS => Err(Errno::NoMemory.into()),
        None => Ok(listing.insert(begin(call, path)?)),
    }
}

fn begin(call: &mut Call<'_, '_>, path: &[u8]) -> Answer<Listing> {
    match call.ask_at(path, PathAction::List)? {
        Reply::Bytes(names) => Ok(Listing { names: [b".\0..\0", &names[..]].concat().into(), given: 0 }),
        _ => Err(Errno::InputOutput.into()),
    }
}
