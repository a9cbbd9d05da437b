//! A trace that is made or read once and replayed many times.

use std::path::PathBuf;

use tandem_shared::{Block, End, Header, Outcome, State, TraceWriter};

use super::input::Source;
use crate::executing::dry_run;
use crate::failure::{Failure, Result};
use crate::outputs::{Outputs, Temporary};
use crate::traces::{Consumer, TraceFile};
use crate::writer::NamedWriter;

/// A trace that would take more memory than this goes to a temporary file, and each run decodes it again.
const MOST_BYTES: usize = 128 << 20;

pub(super) enum Store {
    Memory(Vec<Block>),
    File {
        path: PathBuf,
        /// Dropping this removes the file.
        _owner: Outputs,
    },
}

impl Store {
    pub(super) fn fill(mut source: Source, header: &Header) -> Result<Self> {
        let mut blocks = Vec::new();
        let mut bytes = 0;
        let mut block = Block::default();
        while source.next_block(&mut block)? {
            bytes += block.bytes();
            blocks.push(block.clone());
            if bytes > MOST_BYTES {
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

    pub(super) fn stream(&self, consume: Consumer<'_>) -> Result {
        match self {
            Self::Memory(blocks) => {
                for block in blocks {
                    consume(block)?;
                }
                Ok(())
            }
            Self::File { path, .. } => TraceFile::open(path)?.stream(consume).map(drop),
        }
    }
}
