//! Saving a trace.

use std::io::{self, Write};

use super::frame::{FrameWriter, Tag};
use super::wire::{self, Scratch};
use super::{Block, End, Header};
use crate::State;

/// Writes a trace block by block. What it leaves without [`TraceWriter::finish`] reads as cut short.
pub struct TraceWriter<W> {
    frames: FrameWriter<W>,
    bytes: Vec<u8>,
    scratch: [Scratch; 2],
    lean: bool,
}

impl<W: Write> TraceWriter<W> {
    /// Begins the trace of a run from the state `start`.
    pub fn new(out: W, header: &Header, start: &State) -> io::Result<Self> {
        let frames = FrameWriter::new(out)?;
        let mut writer = Self { frames, bytes: Vec::new(), scratch: Default::default(), lean: header.is_lean() };
        wire::encode_header(header, &mut writer.bytes)?;
        writer.frames.record(Tag::Header, &writer.bytes)?;
        writer.state(start)?;
        Ok(writer)
    }

    /// Appends the next block.
    pub fn write_block(&mut self, block: &Block) -> io::Result<()> {
        wire::encode_block(block, &mut self.scratch, &mut self.bytes)?;
        self.frames.record(Tag::Block, &self.bytes)?;
        if !self.lean {
            wire::encode_results(block, &mut self.scratch[0], &mut self.bytes)?;
            self.frames.record(Tag::Results, &self.bytes)?;
        }
        Ok(())
    }

    /// Ends the trace with the final `state`, and gives the output back, flushed.
    pub fn finish(mut self, end: &End, state: &State) -> io::Result<W> {
        wire::encode_end(end, &mut self.bytes)?;
        self.frames.record(Tag::End, &self.bytes)?;
        self.state(state)?;
        self.frames.finish()
    }

    fn state(&mut self, state: &State) -> io::Result<()> {
        let extents = wire::extents(state);
        wire::encode_registers(state, extents.len(), &mut self.bytes)?;
        self.frames.record(Tag::Registers, &self.bytes)?;
        extents.into_iter().try_for_each(|extent| {
            wire::encode_memory(extent, &mut self.bytes)?;
            self.frames.record(Tag::Memory, &self.bytes)
        })
    }
}
