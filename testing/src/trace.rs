//! Assembles a program, executes it, and keeps its trace in memory.

use std::fs;
use std::io::Cursor;
use std::sync::Arc;

use tandem_functional::{Assembled, Execution, Host, InstructionSet, Options, Sandbox, StateFile, assemble, load};
use tandem_shared::trace::{Detail, Step, Stepper};
use tandem_shared::{Block, End, Header, Program, State, Text, TraceError, TraceReader, TraceWriter};

use crate::testcases::testcase;

const STATE_FILES: [StateFile; 4] =
    [StateFile::Data, StateFile::Registers, StateFile::ScalarMemory, StateFile::VectorMemory];

/// A whole run of a program.
#[derive(Clone, PartialEq)]
pub struct Trace {
    /// The program, and what else a trace begins with.
    pub header: Header,
    /// The state before the first instruction.
    pub start: State,
    /// What the instructions did.
    pub blocks: Vec<Block>,
    /// How the run ended.
    pub end: End,
    /// The state that it left.
    pub state: State,
}

impl Trace {
    /// Runs `source` from a state of zeros, but for any data that it declares.
    pub fn of(source: &str) -> Self {
        Self::with(source, &[], &Options::default())
    }

    /// Runs `source` under `options`, from the state that the texts of `files` give.
    pub fn with(source: &str, files: &[(StateFile, &str)], options: &Options) -> Self {
        let files: Vec<_> = files.iter().map(|&(file, text)| (file, Text::new("state", text))).collect();
        Self::run(Text::new("program", source), &files, options, Host::default())
    }

    /// Runs the folder `name` of `testcases/`, on its `input.txt` if it has one.
    pub fn testcase(name: &str) -> Self {
        let folder = testcase(name);
        let read = |file: &str| Text::read(folder.join(file)).unwrap();

        let mut files = Vec::new();
        for file in STATE_FILES {
            if folder.join(file.file_name()).exists() {
                files.push((file, read(file.file_name())));
            }
        }

        let mut names = InstructionSet::all().iter().map(|set| set.program_file_name());
        let source = read(names.find(|name| folder.join(name).exists()).unwrap());
        let mut options = Options::default();
        let input = fs::read(folder.join("input.txt")).unwrap_or_default();
        options.include_folder = Some(folder);
        Self::run(source, &files, &options, Sandbox::default().with_input(Cursor::new(input)).into())
    }

    fn run(source: Text, files: &[(StateFile, Text)], options: &Options, host: Host) -> Self {
        let Assembled { program, mut start, .. } = load(source, options).unwrap_or_else(|errors| panic!("{errors}"));
        for (file, text) in files {
            file.load(text, &mut start).unwrap();
        }
        Self::execute(Arc::new(program), start, options, host)
    }

    /// Runs `program`, which is already assembled, from the state `start`.
    pub fn of_program(program: Arc<Program>, start: &State) -> Self {
        Self::execute(program, start.clone(), &Options::default(), Host::default())
    }

    /// Assembles its source anew, and runs that from the same start.
    pub fn rerun(&self) -> Self {
        let source = self.header.program().source().clone();
        let program = assemble(source, &Options::default()).unwrap_or_else(|errors| panic!("{errors}"));
        Self::of_program(Arc::new(program), &self.start)
    }

    fn execute(program: Arc<Program>, start: State, options: &Options, host: Host) -> Self {
        let mut execution = Execution::new(program, start.clone(), options).unwrap().with_host(host);
        let mut blocks = Vec::new();
        let mut block = Block::default();
        while execution.next_block(&mut block) {
            blocks.push(block.clone());
        }

        let header = execution.header().clone();
        let finished = execution.finish();
        Self { header, start, blocks, end: finished.end, state: finished.state }
    }

    /// Reads all that the `bytes` of a file hold.
    pub fn read(bytes: &[u8]) -> Result<Self, TraceError> {
        let (mut reader, start) = TraceReader::with_start_state(bytes)?;
        let header = reader.header().clone();

        let mut blocks = Vec::new();
        let mut block = Block::default();
        while reader.read_block(&mut block)? {
            blocks.push(block.clone());
        }

        let (end, state) = reader.finish_with_state()?;
        Ok(Self { header, start, blocks, end, state })
    }

    /// Calls `visit` with each executed instruction. It is an error if the blocks contradict the program.
    pub fn walk(&self, mut visit: impl FnMut(&Step<'_>)) -> Result<(), TraceError> {
        let mut stepper = Stepper::new(&self.header, Detail::Full);
        for block in &self.blocks {
            stepper.walk(block, &mut visit)?;
        }
        stepper.finish()
    }

    /// The trace as a file holds it.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut writer = TraceWriter::new(Vec::new(), &self.header, &self.start).unwrap();
        for block in &self.blocks {
            writer.write_block(block).unwrap();
        }
        writer.finish(&self.end, &self.state).unwrap()
    }
}
