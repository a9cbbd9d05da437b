//! The memories of a simulated program.

use std::collections::BTreeSet;
use std::fmt;

use crate::hardware::Address;
use crate::vector::{SCALAR_WORDS, VECTOR_WORDS};

const PAGE_BITS: u32 = 12;
const PAGE_WORDS: usize = 1 << (PAGE_BITS - 2);
const PAGES: usize = 1 << (32 - PAGE_BITS);
const MOST_PAGES: usize = Memory::MOST_BYTES as usize >> PAGE_BITS;

type Page = [i32; PAGE_WORDS];

/// A write needed more memory than a program may touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("over the limit of 256 MiB of simulated memory touched")]
pub struct MemoryFull;

/// 2^32 bytes, of which only the pages written take room.
pub struct Memory {
    /// The frame of each page. Unwritten pages share frame 0, which stays zero, so a read never branches.
    /// The host maps only the parts of this table that are used.
    table: Box<[u32; PAGES]>,
    frames: Vec<Page>,
    written: BTreeSet<u32>,
    /// The pages that have a frame, but are no part of what the memory is said to hold.
    left_out: BTreeSet<u32>,
    /// Frames of zeros that no page has.
    spare_frames: Vec<u32>,
}

/// A [`Memory`] laid open, for code that finds its words itself.
#[derive(Debug)]
#[non_exhaustive]
pub struct Paging<'a> {
    /// For each page of the address space, which page of `words` holds it.
    pub table: &'a [u32; PAGES],
    /// The first page stands for all that have never been written, and must stay zero.
    pub words: &'a mut [i32],
}

impl Memory {
    /// The bytes of one page.
    pub const PAGE_BYTES: u32 = 1 << PAGE_BITS;

    /// The most bytes that a program may touch.
    pub const MOST_BYTES: u32 = 256 << 20;

    /// The word that `address` lies in.
    #[inline]
    pub fn read(&self, address: Address) -> i32 {
        self.frames[self.table[page_of(address)] as usize][word_in_page(address)]
    }

    /// Sets the word that `address` lies in.
    #[inline(always)]
    pub fn write(&mut self, address: Address, value: i32) -> Result<(), MemoryFull> {
        let page = page_of(address);
        let frame = match self.table[page] {
            0 => self.allocate(page)?,
            frame => frame,
        };
        self.frames[frame as usize][word_in_page(address)] = value;
        Ok(())
    }

    /// Its pages, and the table that finds them.
    #[inline]
    pub fn paging(&mut self) -> Paging<'_> {
        Paging { table: &self.table, words: self.frames.as_flattened_mut() }
    }

    /// Leaves the page of `address` out of dumps, traces and comparisons. It can still be read.
    ///
    /// That is for the code and constants of a compiled program, which are large, and are in its file.
    pub fn leave_out_page(&mut self, address: Address) {
        let page = page_of(address) as u32;
        if self.written.remove(&page) {
            self.left_out.insert(page);
        }
    }

    /// Makes the page of `address` zero again, so that it takes no room.
    pub fn release_page(&mut self, address: Address) {
        let page = page_of(address);
        let frame = self.table[page];
        if frame != 0 {
            self.table[page] = 0;
            self.frames[frame as usize].fill(0);
            self.spare_frames.push(frame);
            self.written.remove(&(page as u32));
            self.left_out.remove(&(page as u32));
        }
    }

    /// Gives the page of `to` what that of `from` holds, and releases that one.
    pub fn move_page(&mut self, from: Address, to: Address) {
        self.release_page(to);
        let (from, to) = (page_of(from), page_of(to));
        if self.written.remove(&(from as u32)) || self.left_out.remove(&(from as u32)) {
            self.table[to] = std::mem::take(&mut self.table[from]);
            self.written.insert(to as u32);
        }
    }

    #[cold]
    fn allocate(&mut self, page: usize) -> Result<u32, MemoryFull> {
        self.table[page] = match self.spare_frames.pop() {
            Some(frame) => frame,
            None => self.new_frame()?,
        };
        self.written.insert(page as u32);
        Ok(self.table[page])
    }

    fn new_frame(&mut self) -> Result<u32, MemoryFull> {
        if self.frames.len() > MOST_PAGES {
            return Err(MemoryFull);
        }
        if self.frames.len() == self.frames.capacity() {
            // Doubling would ask the host for twice the limit on the last page.
            self.frames.reserve_exact(self.frames.len().min(MOST_PAGES / 16));
        }
        self.frames.push([0; PAGE_WORDS]);
        Ok(self.frames.len() as u32 - 1)
    }

    /// The bytes that its pages take.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..])
    }

    /// The pages written, by rising address.
    pub(crate) fn pages(&self) -> impl Iterator<Item = (Address, &[i32])> {
        let words = |page: u32| &self.frames[self.table[page as usize] as usize][..];
        self.written.iter().map(move |&page| (Address(page << PAGE_BITS), words(page)))
    }

    /// The words that are not zero, by rising address.
    pub fn words(&self) -> impl Iterator<Item = (Address, i32)> {
        let all = self.pages().flat_map(|(start, words)| {
            words.iter().enumerate().map(move |(index, &word)| (Address(start.0 + 4 * index as u32), word))
        });
        all.filter(|&(_, word)| word != 0)
    }
}

#[inline]
fn page_of(address: Address) -> usize {
    (address.0 >> PAGE_BITS) as usize
}

#[inline]
fn word_in_page(address: Address) -> usize {
    (address.0 / 4) as usize % PAGE_WORDS
}

/// An array of zeros that is too large to be made on the stack first.
fn zeros<T: Copy + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].into_boxed_slice().try_into().ok().expect("the vector has the array's length")
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            table: zeros(),
            frames: vec![[0; PAGE_WORDS]],
            written: BTreeSet::new(),
            left_out: BTreeSet::new(),
            spare_frames: Vec::new(),
        }
    }
}

impl Clone for Memory {
    /// Copies only the table's entries that are in use.
    fn clone(&self) -> Self {
        let mut copy = Self {
            table: zeros(),
            frames: self.frames.clone(),
            written: self.written.clone(),
            left_out: self.left_out.clone(),
            spare_frames: self.spare_frames.clone(),
        };
        for &page in self.written.iter().chain(&self.left_out) {
            copy.table[page as usize] = self.table[page as usize];
        }
        copy
    }
}

impl PartialEq for Memory {
    fn eq(&self, other: &Self) -> bool {
        self.words().eq(other.words())
    }
}

impl Eq for Memory {}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.words()).finish()
    }
}

/// The two memories of the vector instruction set. An address counts words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VectorMemories {
    /// What scalar loads and stores reach.
    pub scalar: Box<[i32; SCALAR_WORDS]>,
    /// What vector loads and stores reach.
    pub vector: Box<[i32; VECTOR_WORDS]>,
}

impl Default for VectorMemories {
    fn default() -> Self {
        Self { scalar: zeros(), vector: zeros() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIRST: Address = Address(0x1008);
    const SECOND: Address = Address(0x5008);

    fn holding(value: i32) -> Memory {
        let mut memory = Memory::default();
        memory.write(FIRST, value).unwrap();
        memory
    }

    #[test]
    fn a_page_that_is_left_out_can_be_read_in_a_copy_too_but_is_not_listed() {
        let mut memory = holding(7);
        memory.leave_out_page(FIRST);
        assert_eq!((memory.clone().read(FIRST), memory.words().count()), (7, 0));
    }

    #[test]
    fn a_released_page_is_zero_and_so_is_the_next_to_take_its_room() {
        let mut memory = holding(7);
        memory.release_page(FIRST);
        memory.write(SECOND.plus(4), 1).unwrap();
        assert_eq!(memory.words().collect::<Vec<_>>(), [(SECOND.plus(4), 1)]);
        assert_eq!((memory.read(FIRST), memory.frames.len()), (0, 2));
    }

    #[test]
    fn a_moved_page_is_only_at_its_new_place() {
        let mut memory = holding(7);
        memory.move_page(FIRST, SECOND);
        assert_eq!((memory.read(FIRST), memory.words().collect::<Vec<_>>()), (0, vec![(SECOND, 7)]));
    }
}
