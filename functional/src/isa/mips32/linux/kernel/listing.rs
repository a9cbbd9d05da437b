//! Listing a folder.

use super::call::{Answer, Call};
use super::descriptors::{Descriptors, Kind, Listing};
use super::errno::Errno;
use super::paths::inode;
use crate::host::{PathAction, Reply};

/// An entry's inode, the position after it, its length and its type, which is left unknown.
const HEAD_BYTES: usize = 19;
/// Each holds all its folder's names.
const MOST_LISTINGS: usize = 32;

/// Puts as many entries of the open folder `number` at `address` as there is `room` for.
pub(super) fn list(call: &mut Call<'_, '_>, files: &mut Descriptors, number: u32, address: u32, room: u32) -> Answer {
    let listings = files.listings();
    let Kind::Folder { path, listing } = &mut files.get_mut(number)?.kind else {
        return Err(Errno::NotADirectory.into());
    };
    let listing = match listing {
        Some(begun) => begun,
        None if listings >= MOST_LISTINGS => return Err(Errno::NoMemory.into()),
        None => listing.insert(begin(call, path)?),
    };

    let mut entries = Vec::new();
    for name in listing.names[listing.given..].split_inclusive(|&byte| byte == 0) {
        let length = (HEAD_BYTES + name.len()).next_multiple_of(8);
        if entries.len() + length > room as usize {
            break;
        }
        let inode = inode(&[path, &b"/"[..], &name[..name.len() - 1]].concat());
        listing.given += name.len();
        let head = call.structure().long(inode).long(listing.given as u64).half(length as u16).zeros_to(HEAD_BYTES);
        entries.extend(head.bytes(name).zeros_to(length).into_bytes());
    }
    if entries.is_empty() && listing.given < listing.names.len() {
        return Err(Errno::Invalid.into());
    }
    call.give_bytes(address, &entries)
}

fn begin(call: &mut Call<'_, '_>, path: &[u8]) -> Answer<Listing> {
    match call.ask_at(path, PathAction::List)? {
        Reply::Bytes(names) => Ok(Listing { names: [b".\0..\0", &names[..]].concat().into(), given: 0 }),
        _ => Err(Errno::InputOutput.into()),
    }
}
