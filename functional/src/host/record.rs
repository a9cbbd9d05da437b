//! A record of the host's replies, from which a run can be repeated without reading or writing anything again.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crc32fast::Hasher;

use super::request::{Descriptor, HostFault, Reason, Reply};

/// A longer record goes to a temporary file.
const MOST_BYTES_IN_MEMORY: usize = 64 << 10;
/// A program that reads one file over and over must not fill the disk.
const MOST_BYTES: u64 = 1 << 30;
/// Nor is a record that nobody may ever want worth more than this.
const MOST_SPARE_BYTES: u64 = 64 << 20;

// Each reply begins with one of these bytes.
const DONE: u8 = 0;
const BYTES: u8 = 1;
const OPENED: u8 = 2;
const FAILED: u8 = 3;
const NOT_GRANTED: u8 = 4;
const NUMBER: u8 = 5;
const FOLDER: u8 = 6;

/// What becomes of a run whose record cannot be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// It fails.
    Essential,
    /// It goes on without one.
    Spare,
}

#[derive(Debug)]
struct Record {
    /// The first `bytes_in_file`, and then the rest.
    file: Option<File>,
    bytes_in_file: u64,
    latest: Vec<u8>,
    hasher: Hasher,
    need: Need,
    /// What ended the run after the last reply, if the host did.
    fault: Option<HostFault>,
    is_whole: bool,
}

impl Record {
    fn length(&self) -> u64 {
        self.bytes_in_file + self.latest.len() as u64
    }

    fn add(&mut self, reply: &Reply) -> io::Result<()> {
        let start = self.latest.len();
        encode(reply, &mut self.latest);
        self.hasher.update(&self.latest[start..]);
        let limit = if self.need == Need::Essential { MOST_BYTES } else { MOST_SPARE_BYTES };
        if self.length() > limit {
            return Err(io::Error::other(format!("it is over the limit of {} MiB", limit >> 20)));
        }
        if self.latest.len() > MOST_BYTES_IN_MEMORY {
            let file = match &mut self.file {
                Some(file) => file,
                None => self.file.insert(tempfile::tempfile()?),
            };
            file.seek(SeekFrom::Start(self.bytes_in_file))?;
            file.write_all(&self.latest)?;
            self.bytes_in_file = self.length();
            self.latest.clear();
        }
        Ok(())
    }

    fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match (position.checked_sub(self.bytes_in_file), &mut self.file) {
            (Some(offset), _) => self.latest.get(offset as usize..).unwrap_or_default().read(buffer),
            (None, Some(file)) => {
                file.seek(SeekFrom::Start(position))?;
                file.read(buffer)
            }
            (None, None) => Ok(0),
        }
    }
}

fn encode(reply: &Reply, out: &mut Vec<u8>) {
    match reply {
        Reply::Done => out.push(DONE),
        Reply::Folder => out.push(FOLDER),
        Reply::Failed(reason) => out.extend([FAILED, *reason as u8]),
        Reply::Number(number) => out.extend([NUMBER].into_iter().chain(number.to_le_bytes())),
        Reply::NotGranted => out.push(NOT_GRANTED),
        Reply::Opened(descriptor) => out.extend([OPENED].into_iter().chain(descriptor.0.to_le_bytes())),
        Reply::Bytes(bytes) => {
            out.extend([BYTES].into_iter().chain((bytes.len() as u32).to_le_bytes()));
            out.extend(bytes);
        }
    }
}

/// A place in a record. A clone goes on from there by itself, and whichever comes to the end adds to it.
#[derive(Debug)]
pub(super) struct Tape(BufReader<Reader>);

impl Tape {
    /// The start of a new record.
    pub(super) fn new(need: Need) -> Self {
        let (latest, hasher) = (Vec::new(), Hasher::new());
        let record = Record { file: None, bytes_in_file: 0, latest, hasher, need, fault: None, is_whole: true };
        Self(BufReader::new(Reader { record: Arc::new(Mutex::new(record)), position: 0 }))
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.get_ref().record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn make_essential(&self) {
        self.record().need = Need::Essential;
    }

    pub(super) fn is_whole(&self) -> bool {
        self.record().is_whole
    }

    pub(super) fn checksum(&self) -> u32 {
        self.record().hasher.clone().finalize()
    }

    pub(super) fn fault(&self) -> Option<HostFault> {
        self.record().fault
    }

    pub(super) fn end_with(&self, fault: HostFault) {
        self.record().fault = Some(fault);
    }

    /// Adds `reply` to the end of the record, which is where this place is.
    pub(super) fn add(&mut self, reply: &Reply) -> io::Result<()> {
        let mut record = self.record();
        if record.is_whole
            && let Err(error) = record.add(reply)
        {
            *record = Record { file: None, latest: Vec::new(), hasher: Hasher::new(), is_whole: false, ..*record };
            if record.need == Need::Essential {
                return Err(error);
            }
        }
        let end = record.length();
        drop(record);
        self.0.get_mut().position = end;
        Ok(())
    }

    /// `None` at the end of the record.
    pub(super) fn next_reply(&mut self) -> io::Result<Option<Reply>> {
        if self.0.fill_buf()?.is_empty() {
            return Ok(None);
        }
        Ok(Some(match self.take()? {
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
                self.0.read_exact(&mut bytes)?;
                Reply::Bytes(bytes)
            }
            _ => return Err(io::ErrorKind::InvalidData.into()),
        }))
    }

    fn take<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.0.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Clone for Tape {
    fn clone(&self) -> Self {
        let Reader { record, position } = self.0.get_ref();
        Self(BufReader::new(Reader { record: record.clone(), position: position - self.0.buffer().len() as u64 }))
    }
}

/// One of several readers of a record.
#[derive(Debug)]
struct Reader {
    record: Arc<Mutex<Record>>,
    position: u64,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.record.lock().unwrap_or_else(PoisonError::into_inner).read_at(self.position, buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_record_fails_its_run_only_if_it_is_essential() {
        for (need, limit) in [(Need::Essential, MOST_BYTES), (Need::Spare, MOST_SPARE_BYTES)] {
            let mut tape = Tape::new(need);
            tape.record().bytes_in_file = limit - 1;
            assert!(tape.add(&Reply::Done).is_ok() && tape.is_whole());
            assert_eq!((tape.add(&Reply::Done).is_ok(), tape.is_whole()), (need == Need::Spare, false));
        }
    }

    #[test]
    fn a_record_is_read_back_from_its_file_and_its_memory_while_it_grows() {
        let mut writer = Tape::new(Need::Essential);
        let mut reader = writer.clone();
        let replies: Vec<Reply> = (0..40).map(|number| Reply::Bytes(vec![number; 5000])).collect();
        for batch in replies.chunks(15) {
            batch.iter().for_each(|reply| writer.add(reply).unwrap());
            let read: Vec<Reply> = std::iter::from_fn(|| reader.next_reply().unwrap()).collect();
            assert!(read == batch);
        }
    }
}
