//! Opening a saved trace.

use std::io::Read;

use super::block::Block;
use super::format1::{self, run};
use super::frame::{FrameReader, Tag};
use super::{Contents, End, Header, TraceError, format2};
use crate::program::Section;
use crate::state::State;

/// Reads a trace of any format block by block. Every checksum is checked, whether or not its record is wanted.
pub struct TraceReader<R> {
    frames: FrameReader<R>,
    header: Header,
    /// What is decoded. It is never more than the header says that there is.
    wanted: Contents,
    instructions: u64,
}

/// Whether a state's memory is decoded, or only checked.
#[derive(Clone, Copy)]
enum MemoryRecords {
    Decode,
    Skip,
}

impl<R: Read> TraceReader<R> {
    /// Reads up to the first block.
    pub fn new(input: R) -> Result<Self, TraceError> {
        let mut reader = Self::open(input)?;
        reader.read_state(MemoryRecords::Skip)?;
        Ok(reader)
    }

    /// Reads up to the first block, and also gives the state that the run started from.
    pub fn with_start_state(input: R) -> Result<(Self, State), TraceError> {
        let mut reader = Self::open(input)?;
        let start = reader.read_state(MemoryRecords::Decode)?;
        Ok((reader, start))
    }

    /// Reads up to the start state.
    fn open(input: R) -> Result<Self, TraceError> {
        let mut frames = FrameReader::new(input)?;
        let header = match frames.version() {
            1 => format1::decode_header(frames.record(Tag::Header)?)?,
            _ => format2::decode_header(frames.record(Tag::Header)?)?,
        };
        let mut reader = Self { frames, wanted: header.contents, header, instructions: 0 };
        let sections = reader.read_code()?;
        reader.header.sections.extend(sections);
        Ok(reader)
    }

    /// What the trace is of.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The version of the format that it was written in.
    pub fn format_version(&self) -> u32 {
        self.frames.version()
    }

    /// Leaves register results and any values undecoded, which is faster. Few machines and views look at them.
    pub fn skip_results(&mut self) {
        self.wanted = Contents::Lean;
    }

    /// Leaves only the values undecoded.
    pub fn skip_values(&mut self) {
        if self.wanted == Contents::Values {
            self.wanted = Contents::Results;
        }
    }

    /// Fills `block` with the next one; `false` if there are no more.
    pub fn read_block(&mut self, block: &mut Block) -> Result<bool, TraceError> {
        if self.frames.next_is(Tag::End)? {
            return Ok(false);
        }
        block.sections = self.read_code()?;
        run::decode_block(self.frames.record(Tag::Block)?, self.header.program().architecture(), block)?;
        if self.wanted != Contents::Lean {
            run::decode_results(self.frames.record(Tag::Results)?, block)?;
        } else if !self.header.is_lean() {
            self.frames.skip(Tag::Results)?;
        }
        block.leg = None;
        block.values = None;
        if self.wanted == Contents::Values {
            let (record, architecture) = (self.frames.record(Tag::Values)?, self.header.program().architecture());
            block.values = Some(Box::new(format2::values::decode_values(record, block.instructions, architecture)?));
        } else if self.header.has_values() {
            self.frames.skip(Tag::Values)?;
        }
        self.instructions += u64::from(block.instructions());
        Ok(true)
    }

    /// Reads the rest. Until this succeeds, the trace is not known to be whole.
    pub fn finish(self) -> Result<End, TraceError> {
        let (end, _) = self.close(MemoryRecords::Skip)?;
        Ok(end)
    }

    /// Like [`TraceReader::finish`], and also gives the state that the run left.
    pub fn finish_with_state(self) -> Result<(End, State), TraceError> {
        self.close(MemoryRecords::Decode)
    }

    fn close(mut self, memory: MemoryRecords) -> Result<(End, State), TraceError> {
        let mut unwanted = Block::default();
        self.skip_results();
        while self.read_block(&mut unwanted)? {}
        let end = match self.frames.version() {
            1 => run::decode_end(self.frames.record(Tag::End)?)?,
            _ => format2::decode_end(self.frames.record(Tag::End)?)?,
        };
        if end.instructions != self.instructions {
            return Err(TraceError::Damaged("its blocks do not add up to its instruction count"));
        }
        let state = self.read_state(memory)?;
        self.frames.expect_end()?;
        Ok((end, state))
    }

    /// Gives the program the descriptions that come next. Format 1 has them all in its header.
    fn read_code(&mut self) -> Result<Vec<Section>, TraceError> {
        let mut sections = Vec::new();
        while self.frames.version() > 1 && self.frames.next_is(Tag::Code)? {
            sections.extend(format2::decode_code(self.frames.record(Tag::Code)?, self.header.program())?);
        }
        Ok(sections)
    }

    fn read_state(&mut self, memory: MemoryRecords) -> Result<State, TraceError> {
        let mut state = State::of(self.header.program().architecture().clone());
        let memory_records = match self.frames.version() {
            1 => format1::decode_registers(self.frames.record(Tag::Registers)?, &mut state)?,
            _ => format2::decode_registers(self.frames.record(Tag::Registers)?, &mut state)?,
        };
        for _ in 0..memory_records {
            match memory {
                MemoryRecords::Decode => run::decode_memory(self.frames.record(Tag::Memory)?, &mut state)?,
                MemoryRecords::Skip => self.frames.skip(Tag::Memory)?,
            }
        }
        Ok(state)
    }
}
