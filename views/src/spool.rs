//! A queue that keeps its middle in a temporary file, so that it takes little memory however long it grows.

use std::collections::VecDeque;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Items go to the file, and come back, so many at a time.
const BATCH: usize = 4096;

#[derive(Debug)]
pub(crate) struct Spool<T> {
    /// The oldest items.
    front: VecDeque<T>,
    /// It is made when it is first needed.
    middle: Option<BatchFile>,
    /// The newest items.
    back: Vec<T>,
}

impl<T: Serialize + DeserializeOwned> Spool<T> {
    pub(crate) fn new() -> Self {
        Self { front: VecDeque::new(), middle: None, back: Vec::new() }
    }

    pub(crate) fn push(&mut self, item: T) -> io::Result<()> {
        self.back.push(item);
        if self.back.len() < BATCH {
            return Ok(());
        }

        let batch = postcard::to_stdvec(&std::mem::take(&mut self.back)).map_err(failure)?;
        let middle = match &mut self.middle {
            Some(middle) => middle,
            none => none.insert(BatchFile::new().map_err(failure)?),
        };
        middle.push(&batch).map_err(failure)
    }

    /// The oldest item, if there is any.
    pub(crate) fn front(&mut self) -> io::Result<Option<&mut T>> {
        if self.front.is_empty() {
            match self.middle.as_mut().filter(|middle| !middle.is_empty()) {
                Some(middle) => self.front = postcard::from_bytes(&middle.pop().map_err(failure)?).map_err(failure)?,
                None => self.front.extend(self.back.drain(..)),
            }
        }
        Ok(self.front.front_mut())
    }

    /// Drops the item that [`Spool::front`] gave.
    pub(crate) fn pop(&mut self) {
        self.front.pop_front();
    }
}

fn failure(error: impl Display) -> io::Error {
    let folder = std::env::temp_dir();
    io::Error::other(format!("cannot use a temporary file in {}: {error}", folder.display()))
}

/// A queue of byte strings, each after its length. The file has no name, so it goes however the process ends.
#[derive(Debug)]
struct BatchFile {
    file: File,
    /// Where the oldest begins.
    start: u64,
    /// Where the next will.
    end: u64,
}

impl BatchFile {
    fn new() -> io::Result<Self> {
        Ok(Self { file: tempfile::tempfile()?, start: 0, end: 0 })
    }

    fn is_empty(&self) -> bool {
        self.start == self.end
    }

    fn push(&mut self, batch: &[u8]) -> io::Result<()> {
        if self.is_empty() {
            self.start = 0;
            self.end = 0;
        }
        self.file.seek(SeekFrom::Start(self.end))?;
        self.file.write_all(&batch.len().to_le_bytes())?;
        self.file.write_all(batch)?;
        self.end = self.file.stream_position()?;
        Ok(())
    }

    fn pop(&mut self) -> io::Result<Vec<u8>> {
        self.file.seek(SeekFrom::Start(self.start))?;
        let mut length = [0; size_of::<usize>()];
        self.file.read_exact(&mut length)?;
        let mut batch = vec![0; usize::from_le_bytes(length)];
        self.file.read_exact(&mut batch)?;
        self.start = self.file.stream_position()?;
        Ok(batch)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use tandem_testing::random::seeded;

    use super::*;

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn it_is_a_queue_that_holds_two_batches_at_most(turns in vec((0..4 * BATCH, 0..5 * BATCH), 1..6)) {
            let mut spool = Spool::new();
            let mut plain = VecDeque::new();
            let mut numbers = 0_u64..;
            for (pushes, pops) in turns {
                for number in numbers.by_ref().take(pushes) {
                    spool.push(number).unwrap();
                    plain.push_back(number);
                }
                prop_assert!(spool.front.len() + spool.back.len() <= 2 * BATCH);
                for _ in 0..pops {
                    prop_assert_eq!(spool.front().unwrap().copied(), plain.pop_front());
                    spool.pop();
                }
            }
        }
    }
}
