//! Opening a saved trace.

use std::io::Read;

use super::frame::{FrameReader, Tag};
use super::{Block, End, Header, TraceError, wire};
use crate::State;

/// Reads a trace block by block. Every checksum is checked, whether or not its record is wanted.
pub struct TraceReader<R> {
    frames: FrameReader<R>,
    header: Header,
    reads_results: bool,
    instructions: u64,
}

impl<R: Read> TraceReader<R> {
    /// Reads up to the first block.
    pub fn new(input: R) -> Result<Self, TraceError> {
        Ok(Self::open(input, false)?.0)
    }

    /// Reads up to the first block, and also gives the state that the run started from.
    pub fn with_start_state(input: R) -> Result<(Self, State), TraceError> {
        Self::open(input, true)
    }

    fn open(input: R, with_memory: bool) -> Result<(Self, State), TraceError> {
        let mut frames = FrameReader::new(input)?;
        let header = wire::decode_header(frames.record(Tag::Header)?)?;
        let mut reader = Self { frames, reads_results: !header.is_lean(), header, instructions: 0 };
        let start = reader.state(with_memory)?;
        Ok((reader, start))
    }

    /// What the trace is of.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Leaves register results undecoded, which is faster. Only the `aras` machine looks at them.
    pub fn skip_results(&mut self) {
        self.reads_results = false;
    }

    /// Fills `block` with the next one; `false` if there are no more.
    pub fn read_block(&mut self, block: &mut Block) -> Result<bool, TraceError> {
        if self.frames.next_is(Tag::End)? {
            return Ok(false);
        }
        wire::decode_block(self.frames.record(Tag::Block)?, self.header.program().isa(), block)?;
        if self.reads_results {
            wire::decode_results(self.frames.record(Tag::Results)?, block)?;
        } else if !self.header.is_lean() {
            self.frames.skip(Tag::Results)?;
        }
        self.instructions += u64::from(block.instructions());
        Ok(true)
    }

    /// Reads the rest. Until this succeeds, the trace is not known to be whole.
    pub fn finish(self) -> Result<End, TraceError> {
        Ok(self.close(false)?.0)
    }

    /// Like [`TraceReader::finish`], and also gives the state that the run left.
    pub fn finish_with_state(self) -> Result<(End, State), TraceError> {
        self.close(true)
    }

    fn close(mut self, with_memory: bool) -> Result<(End, State), TraceError> {
        let mut unwanted = Block::default();
        self.skip_results();
        while self.read_block(&mut unwanted)? {}
        let end = wire::decode_end(self.frames.record(Tag::End)?)?;
        if end.instructions != self.instructions {
            return Err(TraceError::Damaged("its blocks do not add up to its instruction count"));
        }
        let state = self.state(with_memory)?;
        self.frames.expect_end()?;
        Ok((end, state))
    }

    fn state(&mut self, with_memory: bool) -> Result<State, TraceError> {
        let isa = self.header.program().isa();
        let (mut state, memory_records) = wire::decode_registers(self.frames.record(Tag::Registers)?, isa)?;
        for _ in 0..memory_records {
            if with_memory {
                wire::decode_memory(self.frames.record(Tag::Memory)?, &mut state)?;
            } else {
                self.frames.skip(Tag::Memory)?;
            }
        }
        Ok(state)
    }
}
