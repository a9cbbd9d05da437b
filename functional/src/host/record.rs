//! A record of the host's replies, from which a run can be repeated without reading or writing anything again.

use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use crc32fast::Hasher;
use tempfile::SpooledTempFile;

use super::request::{Descriptor, Reason, Reply};

/// A longer record goes to a temporary file.
const MOST_BYTES_IN_MEMORY: usize = 64 << 10;
/// A program that reads one file over and over must not fill the disk.
const MOST_BYTES: usize = 1 << 30;

// Each reply begins with one of these bytes.
const DONE: u8 = 0;
const BYTES: u8 = 1;
const OPENED: u8 = 2;
const FAILED: u8 = 3;
const NOT_GRANTED: u8 = 4;
const NUMBER: u8 = 5;
const FOLDER: u8 = 6;

/// A record that is being made.
#[derive(Debug)]
pub(super) struct Recording {
    file: BufWriter<SpooledTempFile>,
    hasher: Hasher,
    room: usize,
}

impl Recording {
    pub(super) fn new() -> Self {
        let file = BufWriter::new(SpooledTempFile::new(MOST_BYTES_IN_MEMORY));
        Self { file, hasher: Hasher::new(), room: MOST_BYTES }
    }

    pub(super) fn add(&mut self, reply: &Reply) -> io::Result<()> {
        match reply {
            Reply::Done => self.put(&[DONE]),
            Reply::Folder => self.put(&[FOLDER]),
            Reply::Failed(reason) => self.put(&[FAILED, *reason as u8]),
            Reply::Number(number) => {
                self.put(&[NUMBER])?;
                self.put(&number.to_le_bytes())
            }
            Reply::NotGranted => self.put(&[NOT_GRANTED]),
            Reply::Opened(descriptor) => {
                self.put(&[OPENED])?;
                self.put(&descriptor.0.to_le_bytes())
            }
            Reply::Bytes(bytes) => {
                self.put(&[BYTES])?;
                self.put(&(bytes.len() as u32).to_le_bytes())?;
                self.put(bytes)
            }
        }
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        let room = self.room.checked_sub(bytes.len());
        self.room = room.ok_or_else(|| io::Error::other("it is over the limit of 1 GiB"))?;
        self.hasher.update(bytes);
        self.file.write_all(bytes)
    }

    pub(super) fn finish(self) -> io::Result<Playback> {
        let file = Arc::new(Mutex::new(self.file.into_inner()?));
        Ok(Playback { reader: BufReader::new(SharedFile { file, position: 0 }), checksum: self.hasher.finalize() })
    }
}

/// A place in a finished record. A clone goes on from there by itself.
#[derive(Debug)]
pub(super) struct Playback {
    reader: BufReader<SharedFile>,
    pub(super) checksum: u32,
}

impl Playback {
    pub(super) fn next_reply(&mut self) -> io::Result<Reply> {
        Ok(match self.take()? {
            [DONE] => Reply::Done,
            [FOLDER] => Reply::Folder,
            [FAILED] => {
                let [reason] = self.take()?;
                Reply::Failed(*Reason::ALL.get(usize::from(reason)).ok_or(io::ErrorKind::InvalidData)?)
            }
            [NUMBER] => Reply::Number(u64::from_le_bytes(self.take()?)),
            [NOT_GRANTED] => Reply::NotGranted,
            [OPENED] => Reply::Opened(Descriptor(i32::from_le_bytes(self.take()?))),
            [BYTES] => {
                let mut bytes = vec![0; u32::from_le_bytes(self.take()?) as usize];
                self.reader.read_exact(&mut bytes)?;
                Reply::Bytes(bytes)
            }
            _ => return Err(io::ErrorKind::InvalidData.into()),
        })
    }

    fn take<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.reader.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Clone for Playback {
    fn clone(&self) -> Self {
        let SharedFile { file, position } = self.reader.get_ref();
        let position = position - self.reader.buffer().len() as u64;
        Self { reader: BufReader::new(SharedFile { file: file.clone(), position }), checksum: self.checksum }
    }
}

/// One of several readers of a file.
#[derive(Debug)]
struct SharedFile {
    file: Arc<Mutex<SpooledTempFile>>,
    position: u64,
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        let length = file.read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_takes_replies_until_it_is_full() {
        let mut recording = Recording { room: 2, ..Recording::new() };
        assert_eq!([(); 3].map(|()| recording.add(&Reply::Done).is_ok()), [true, true, false]);
    }
}
