//! The memories of a simulated program.

use std::collections::BTreeSet;
use std::fmt;

use crate::hardware::Address;
use crate::vector::{SCALAR_WORDS, VECTOR_WORDS};

const PAGE_BITS: u32 = 12;
const PAGE_WORDS: usize = 1 << (PAGE_BITS - 2);
const PAGES: usize = 1 << (32 - PAGE_BITS);
const MOST_PAGES: usize = (256 << 20) >> PAGE_BITS;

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
}

impl Memory {
    /// The word that `address` lies in.
    #[inline]
    pub fn read(&self, address: Address) -> i32 {
        self.frames[self.table[page_of(address)] as usize][word_in_page(address)]
    }

    /// Sets the word that `address` lies in.
    #[inline]
    pub fn write(&mut self, address: Address, value: i32) -> Result<(), MemoryFull> {
        let page = page_of(address);
        let frame = match self.table[page] {
            0 => self.allocate(page)?,
            frame => frame,
        };
        self.frames[frame as usize][word_in_page(address)] = value;
        Ok(())
    }

    #[cold]
    fn allocate(&mut self, page: usize) -> Result<u32, MemoryFull> {
        if self.written.len() == MOST_PAGES {
            return Err(MemoryFull);
        }
        if self.frames.len() == self.frames.capacity() {
            // Doubling would ask the host for twice the limit on the last page.
            self.frames.reserve_exact(self.frames.len().min(MOST_PAGES / 16));
        }
        self.table[page] = self.frames.len() as u32;
        self.frames.push([0; PAGE_WORDS]);
        self.written.insert(page as u32);
        Ok(self.table[page])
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
        Self { table: zeros(), frames: vec![[0; PAGE_WORDS]], written: BTreeSet::new() }
    }
}

impl Clone for Memory {
    /// Copies only the table's entries that are in use.
    fn clone(&self) -> Self {
        let mut copy = Self { frames: self.frames.clone(), written: self.written.clone(), ..Self::default() };
        for &page in &self.written {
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
