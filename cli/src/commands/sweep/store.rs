//! A trace that is made or read once and replayed many times.

use std::path::PathBuf;

use tandem_shared::{Block, End, Header, Outcome, State, TraceWriter};

use super::input::Source;
use crate::executing::rehearse;
use crate::failure::{Failure, Result};
use crate::outputs::{Named, Outputs, unwritable};
use crate::replay::Consumer;
use crate::traces::TraceFile;

/// A trace that would take more memory than this goes to a temporary file, and each run decodes it again.
const MOST_BYTES: usize = 128 << 20;

pub(super) enum Store {
    Memory(Vec<Block>),
    /// The file goes when its `Outputs` does.
    File(PathBuf, #[allow(dead_code, reason = "it is held for its drop")] Outputs),
}

impl Store {
    pub(super) fn fill(mut source: Source, header: &Header) -> Result<Self> {
        let (mut blocks, mut block, mut bytes) = (Vec::new(), Block::default(), 0);
        while source.next_block(&mut block)? {
            bytes += block.bytes();
            blocks.push(block.clone());
            if bytes > MOST_BYTES {
                return Self::spill(blocks, source, header);
            }
        }
        source.finish().map(|()| Self::Memory(blocks))
    }

    fn spill(blocks: Vec<Block>, mut source: Source, header: &Header) -> Result<Self> {
        if let Source::Program(execution) = &source {
            rehearse(execution).as_ref().map_or(Ok(()), Failure::check_run)?;
        }
        let (mut owner, folder, no_state) =
            (Outputs::default(), std::env::temp_dir(), State::new(header.program().isa()));
        let (file, path) = owner.temporary(&folder, None).map_err(|error| unwritable(folder.display(), &error))?;
        let mut writer = TraceWriter::new(Named::buffered(path.display(), file), header, &no_state)?;
        let mut instructions = 0;
        let mut write = |block: &Block| {
            instructions += u64::from(block.instructions());
            writer.write_block(block)
        };
        blocks.into_iter().try_for_each(|block| write(&block))?;
        let mut block = Block::default();
        while source.next_block(&mut block)? {
            write(&block)?;
        }
        source.finish()?;
        writer.finish(&End::new(instructions, Outcome::Halted), &no_state)?;
        Ok(Self::File(path, owner))
    }

    pub(super) fn stream(&self, consume: Consumer<'_>) -> Result {
        match self {
            Self::Memory(blocks) => blocks.iter().try_for_each(consume),
            Self::File(path, _) => TraceFile::open(path)?.stream(consume),
        }
    }
}
