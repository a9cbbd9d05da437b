//! Saving a trace.

use std::io::{self, Write};

use super::block::Block;
use super::format1::run::{self, BlockEncoder};
use super::frame::{FrameWriter, Tag};
use super::{End, Header, format2};
use crate::program::Section;
use crate::state::State;

/// Writes a trace block by block. What it leaves without [`TraceWriter::finish`] reads as cut short.
pub struct TraceWriter<W> {
    frames: FrameWriter<W>,
    header: Header,
    /// The record that is being written.
    bytes: Vec<u8>,
    encoder: BlockEncoder,
}

impl<W: Write> TraceWriter<W> {
    /// Begins the trace of a run from the state `start`.
    pub fn new(out: W, header: &Header, start: &State) -> io::Result<Self> {
        let frames = FrameWriter::new(out)?;
        let mut writer = Self { frames, header: header.clone(), bytes: Vec::new(), encoder: BlockEncoder::default() };
        format2::encode_header(header, &mut writer.bytes)?;
        writer.frames.record(Tag::Header, &writer.bytes)?;
        writer.write_code(header.sections())?;
        writer.write_state(start)?;
        Ok(writer)
    }

    /// Appends the next block.
    pub fn write_block(&mut self, block: &Block) -> io::Result<()> {
        self.write_code(block.sections())?;
        self.encoder.encode_block(block, &mut self.bytes)?;
        self.frames.record(Tag::Block, &self.bytes)?;
        if !self.header.is_lean() {
            self.encoder.encode_results(block, &mut self.bytes)?;
            self.frames.record(Tag::Results, &self.bytes)?;
        }
        if self.header.has_values() {
            let values = block.values().ok_or_else(|| io::Error::other("a block lacks its values"))?;
            format2::values::encode_values(values, &mut self.bytes)?;
            self.frames.record(Tag::Values, &self.bytes)?;
        }
        Ok(())
    }

    /// Ends the trace with the final `state`, and gives the output back, flushed.
    pub fn finish(mut self, end: &End, state: &State) -> io::Result<W> {
        format2::encode_end(end, &mut self.bytes)?;
        self.frames.record(Tag::End, &self.bytes)?;
        self.write_state(state)?;
        self.frames.finish()
    }

    fn write_code(&mut self, sections: &[Section]) -> io::Result<()> {
        if sections.is_empty() {
            return Ok(());
        }
        format2::encode_code(self.header.program(), sections, &mut self.bytes)?;
        self.frames.record(Tag::Code, &self.bytes)
    }

    fn write_state(&mut self, state: &State) -> io::Result<()> {
        let extents = run::extents(state);
        format2::encode_registers(state, extents.len(), &mut self.bytes)?;
        self.frames.record(Tag::Registers, &self.bytes)?;
        for extent in &extents {
            run::encode_memory(extent, &mut self.bytes)?;
            self.frames.record(Tag::Memory, &self.bytes)?;
        }
        Ok(())
    }
}
