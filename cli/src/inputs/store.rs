//! A trace that is made or read once and replayed many times.

use std::path::PathBuf;

use tandem_shared::{Block, End, Header, Outcome, State, TraceWriter};

use super::input::{Input, Source};
use crate::executing::dry_run;
use crate::failure::{Failure, Result};
use crate::outputs::{Outputs, Temporary};
use crate::traces::{Consumer, TraceFile};
use crate::writer::{NamedWriter, Output};

pub(crate) struct Store {
    pub(crate) header: Header,
    pub(crate) instructions: u64,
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
    pub(crate) const MOST_BYTES: usize = 8 << 20;

    /// The trace of `input`. If it would take over `most_bytes` it goes to a temporary file, and each run decodes it again.
    pub(crate) fn fill(input: &Input, open_source: Option<Source>, most_bytes: usize) -> Result<Self> {
        let mut source = open_source.map_or_else(|| input.reopen(), Ok)?;
        source.fast_forward();
        // A trace may describe its program as it goes, and it is this source's header that then has it all.
        let mut filling = Filling::new(source.header(), most_bytes);
        let mut block = Block::default();
        while source.next_block(&mut block)? {
            // An endless loop should not fill the disk. A program with a host has run once already.
            if filling.overflows_with(&block)
                && let Source::Program(execution) = &mut source
                && !execution.instruction_set().has_host()
                && let Some(finished) = dry_run(execution)
            {
                Failure::check_run(&finished)?;
            }
            filling.add(&block)?;
        }
        source.finish()?;
        filling.finish()
    }

    pub(crate) fn stream(&self, consume: Consumer<'_>) -> Result {
        match &self.blocks {
            Blocks::Memory(blocks) => blocks.iter().try_for_each(consume),
            Blocks::File { path, .. } => TraceFile::open(path)?.stream(consume).map(drop),
        }
    }
}

/// A store whose blocks are still coming.
pub(crate) struct Filling {
    header: Header,
    instructions: u64,
    /// How many more bytes it may keep in memory.
    room: usize,
    in_memory: Vec<Block>,
    /// Once there is a file, it has all the blocks.
    file: Option<Spill>,
}

struct Spill {
    writer: TraceWriter<Output>,
    path: PathBuf,
    owner: Outputs,
}

impl Filling {
    pub(crate) fn new(header: &Header, most_bytes: usize) -> Self {
        Self { header: header.clone(), instructions: 0, room: most_bytes, in_memory: Vec::new(), file: None }
    }

    /// Whether `block` is the first that has no room in memory.
    fn overflows_with(&self, block: &Block) -> bool {
        self.file.is_none() && block.bytes() > self.room
    }

    pub(crate) fn add(&mut self, block: &Block) -> Result {
        self.instructions += u64::from(block.instructions());
        if self.overflows_with(block) {
            self.file = Some(self.spill()?);
        }
        match &mut self.file {
            Some(file) => file.writer.write_block(block)?,
            None => {
                self.room -= block.bytes();
                self.in_memory.push(block.unmarked());
            }
        }
        Ok(())
    }

    /// Moves the blocks so far to a temporary file.
    fn spill(&mut self) -> Result<Spill> {
        let mut owner = Outputs::default();
        let Temporary { file, path } = owner.create_scratch(&std::env::temp_dir())?;
        let mut writer = TraceWriter::new(NamedWriter::buffered(path.display(), file), &self.header, &self.no_state())?;
        for block in std::mem::take(&mut self.in_memory) {
            writer.write_block(&block)?;
        }
        Ok(Spill { writer, path, owner })
    }

    /// Only the blocks are read back, so the file needs no real state.
    fn no_state(&self) -> State {
        State::of(self.header.program().architecture().clone())
    }

    pub(crate) fn finish(mut self) -> Result<Store> {
        let blocks = match self.file.take() {
            None => Blocks::Memory(self.in_memory),
            Some(Spill { writer, path, owner }) => {
                writer.finish(&End::new(self.instructions, Outcome::Halted), &self.no_state())?;
                Blocks::File { path, _owner: owner }
            }
        };
        Ok(Store { header: self.header, instructions: self.instructions, blocks })
    }
}
