//! The container: a magic number, a version, then records cut into checksummed, compressed frames.

use std::io::{self, Read, Write};

use zstd::bulk::{Compressor, Decompressor};

use super::{FORMAT_VERSION, TraceError};
use crate::signature::MAGIC;

/// The most that one frame decodes to.
const FRAME_BYTES: usize = 1 << 20;
/// A frame takes at least this share of its decoded size, so a small file cannot fill the reader's memory.
const MOST_EXPANSION: usize = 128;
const COMPRESSION_LEVEL: i32 = 1;
/// Set in a frame's tag when its record goes on in the next frame.
const CONTINUES: u8 = 0x80;
/// A frame's head is its tag, two lengths, and then the checksum.
const HEAD_BYTES: usize = 13;
const CHECKSUM_AT: usize = 9;
/// No frame is added to a record that is longer than this already, unless it holds text.
const LONGEST_RECORD: usize = 4 * FRAME_BYTES;
/// Begins a part of a zstd stream that a decoder skips.
const ZSTD_SKIPPABLE: u32 = 0x184D_2A50;

/// What a record holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    Header = 1,
    Registers = 2,
    Memory = 3,
    Block = 4,
    Results = 5,
    End = 6,
    Code = 7,
    Values = 8,
}

impl Tag {
    /// Whether such a record holds a user's text, and so may have any length.
    fn holds_text(self) -> bool {
        matches!(self, Self::Header | Self::Code)
    }
}

/// Covers the frame's number too, so that frames cannot be lost, repeated or swapped.
fn checksum(number: u64, head: &[u8], payload: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&number.to_le_bytes());
    hasher.update(head);
    hasher.update(payload);
    hasher.finalize().to_le_bytes()
}

pub(super) struct FrameWriter<W> {
    out: W,
    compressor: Compressor<'static>,
    payload: Vec<u8>,
    frames: u64,
}

impl<W: Write> FrameWriter<W> {
    pub(super) fn new(mut out: W) -> io::Result<Self> {
        out.write_all(&MAGIC)?;
        out.write_all(&FORMAT_VERSION.to_le_bytes())?;
        Ok(Self { out, compressor: Compressor::new(COMPRESSION_LEVEL)?, payload: Vec::new(), frames: 0 })
    }

    pub(super) fn record(&mut self, tag: Tag, bytes: &[u8]) -> io::Result<()> {
        let mut pieces = bytes.chunks(FRAME_BYTES).peekable();
        while let Some(piece) = pieces.next() {
            let continues = if pieces.peek().is_some() { CONTINUES } else { 0 };
            self.frame(tag as u8 | continues, piece)?;
        }
        Ok(())
    }

    fn frame(&mut self, tag: u8, bytes: &[u8]) -> io::Result<()> {
        self.payload.clear();
        self.payload.reserve(zstd::zstd_safe::compress_bound(bytes.len()));
        self.compressor.compress_to_buffer(bytes, &mut self.payload)?;
        if let Some(missing) = bytes.len().div_ceil(MOST_EXPANSION).checked_sub(self.payload.len()) {
            self.payload.extend(ZSTD_SKIPPABLE.to_le_bytes());
            self.payload.extend((missing as u32).to_le_bytes());
            self.payload.resize(self.payload.len() + missing, 0);
        }
        let mut head = vec![tag];
        head.extend((self.payload.len() as u32).to_le_bytes());
        head.extend((bytes.len() as u32).to_le_bytes());
        head.extend(checksum(self.frames, &head, &self.payload));
        self.frames += 1;
        self.out.write_all(&head)?;
        self.out.write_all(&self.payload)
    }

    pub(super) fn finish(mut self) -> io::Result<W> {
        self.out.flush()?;
        Ok(self.out)
    }
}

/// A frame whose checksum has been checked, and whose payload is in the reader's buffer.
#[derive(Clone, Copy)]
struct Frame {
    tag: u8,
    continues: bool,
    decoded: usize,
}

pub(super) struct FrameReader<R> {
    input: R,
    version: u32,
    decompressor: Decompressor<'static>,
    payload: Vec<u8>,
    record: Vec<u8>,
    waiting: Option<Frame>,
    frames: u64,
}

impl<R: Read> FrameReader<R> {
    pub(super) fn new(mut input: R) -> Result<Self, TraceError> {
        let mut magic = Vec::new();
        input.by_ref().take(MAGIC.len() as u64).read_to_end(&mut magic)?;
        if !MAGIC.starts_with(&magic) {
            return Err(TraceError::NotATrace);
        }
        let mut version = [0; 4];
        input.read_exact(&mut version)?;
        let version = u32::from_le_bytes(version);
        match version {
            0 => return Err(TraceError::Damaged("its format version is 0")),
            1..=FORMAT_VERSION => {}
            newer => return Err(TraceError::Newer(newer)),
        }
        let decompressor = Decompressor::new()?;
        Ok(Self { input, version, decompressor, payload: Vec::new(), record: Vec::new(), waiting: None, frames: 0 })
    }

    pub(super) fn version(&self) -> u32 {
        self.version
    }

    fn peek(&mut self) -> Result<Frame, TraceError> {
        if let Some(frame) = self.waiting {
            return Ok(frame);
        }
        let mut head = [0; HEAD_BYTES];
        self.input.read_exact(&mut head)?;
        let length = |at: usize| u32::from_le_bytes([head[at], head[at + 1], head[at + 2], head[at + 3]]) as usize;
        let stored = length(1);
        let decoded = length(5);
        if stored > 2 * FRAME_BYTES || decoded > FRAME_BYTES.min(stored * MOST_EXPANSION) {
            return Err(TraceError::Damaged("a frame has an impossible length"));
        }
        self.payload.resize(stored, 0);
        self.input.read_exact(&mut self.payload)?;
        if checksum(self.frames, &head[..CHECKSUM_AT], &self.payload) != head[CHECKSUM_AT..] {
            return Err(TraceError::Damaged("a checksum does not match"));
        }
        self.frames += 1;
        Ok(*self.waiting.insert(Frame { tag: head[0] & !CONTINUES, continues: head[0] & CONTINUES != 0, decoded }))
    }

    pub(super) fn next_is(&mut self, tag: Tag) -> Result<bool, TraceError> {
        Ok(self.peek()?.tag == tag as u8)
    }

    fn take(&mut self, tag: Tag) -> Result<Frame, TraceError> {
        let frame = self.peek()?;
        self.waiting = None;
        if frame.tag != tag as u8 {
            return Err(TraceError::Damaged("its records are out of order"));
        }
        Ok(frame)
    }

    /// The next record, which must be a `tag`.
    pub(super) fn record(&mut self, tag: Tag) -> Result<&[u8], TraceError> {
        let mut length = 0;
        loop {
            let frame = self.take(tag)?;
            if !tag.holds_text() && length > LONGEST_RECORD {
                return Err(TraceError::Damaged("a record is too long"));
            }
            let end = length + frame.decoded;
            self.record.resize(self.record.len().max(end), 0);
            let decoded = self.decompressor.decompress_to_buffer(&self.payload, &mut self.record[length..end]);
            if decoded.ok() != Some(frame.decoded) {
                return Err(TraceError::Damaged("a frame does not decompress"));
            }
            length = end;
            if !frame.continues {
                return Ok(&self.record[..length]);
            }
        }
    }

    /// Checks the next record's checksums without decoding it.
    pub(super) fn skip(&mut self, tag: Tag) -> Result<(), TraceError> {
        while self.take(tag)?.continues {}
        Ok(())
    }

    pub(super) fn expect_end(&mut self) -> Result<(), TraceError> {
        match self.input.by_ref().take(1).read_to_end(&mut Vec::new())? {
            0 => Ok(()),
            _ => Err(TraceError::Damaged("something follows its end")),
        }
    }
}
