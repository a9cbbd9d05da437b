//! A trace that is made or read once and replayed many times.

use std::path::PathBuf;

use tandem_shared::{Block, End, Header, Outcome, State, TraceWriter};

use super::input::{Input, Source};
use crate::executing::dry_run;
use crate::failure::{Failure, Result};
use crate::outputs::{Outputs, Temporary};
use crate::traces::{Consumer, TraceFile};
use crate::writer::NamedWriter;

pub(crate) struct Store {
    pub(crate) header: Header,
    blocks: Blocks,
}

enum Blocks {
    Memory(Vec<Block>),
    File {
        path: PathBuf,
        /// Dropping this removes the file.
        _owner: Outputs,
    },
}

impl Store {
    /// The memory for all the traces that a command holds at one time.
    pub(crate) const MOST_BYTES: usize = 128 << 20;

    /// The trace of `input`. If it would take over `most_bytes` it goes to a temporary file, and each run decodes it again.
    pub(crate) fn fill(input: &Input, open_source: Option<Source>, most_bytes: usize) -> Result<Self> {
        let mut source = open_source.map_or_else(|| input.reopen(), Ok)?;
        source.fast_forward();
        // A trace may describe its program as it goes, and it is this source's header that then has it all.
        let header = source.header().clone();
        let blocks = Blocks::read(source, &header, most_bytes)?;
        Ok(Self { header, blocks })
    }

    pub(crate) fn stream(&self, consume: Consumer<'_>) -> Result {
        match &self.blocks {
            Blocks::Memory(blocks) => blocks.iter().try_for_each(consume),
            Blocks::File { path, .. } => TraceFile::open(path)?.stream(consume).map(drop),
        }
    }
}

impl Blocks {
    fn read(mut source: Source, header: &Header, most_bytes: usize) -> Result<Self> {
        let mut blocks = Vec::new();
        let mut bytes = 0;
        let mut block = Block::default();
        while source.next_block(&mut block)? {
            bytes += block.bytes();
            blocks.push(block.clone());
            if bytes > most_bytes {
                return Self::spill(blocks, source, header);
            }
        }
        source.finish()?;
        Ok(Self::Memory(blocks))
    }

    /// Writes the `blocks` so far, and then the rest of `source`, to a temporary file.
    fn spill(blocks: Vec<Block>, mut source: Source, header: &Header) -> Result<Self> {
        // An endless loop should not fill the disk. A program with a host has run once already.
        if let Source::Program(execution) = &mut source
            && !execution.instruction_set().has_host()
            && let Some(finished) = dry_run(execution)
        {
            Failure::check_run(&finished)?;
        }

        let mut owner = Outputs::default();
        let Temporary { file, path } = owner.create_scratch(&std::env::temp_dir())?;
        // Only the blocks are read back, so the file needs no real state.
        let empty_state = State::of(header.program().architecture().clone());
        let mut writer = TraceWriter::new(NamedWriter::buffered(path.display(), file), header, &empty_state)?;

        let mut instructions = 0;
        for block in blocks {
            instructions += u64::from(block.instructions());
            writer.write_block(&block)?;
        }
        let mut block = Block::default();
        while source.next_block(&mut block)? {
            instructions += u64::from(block.instructions());
            writer.write_block(&block)?;
        }

        source.finish()?;
        writer.finish(&End::new(instructions, Outcome::Halted), &empty_state)?;
        Ok(Self::File { path, _owner: owner })
    }
}
