//! Finding and reading a program and its start state.

use std::iter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tandem_functional::{Execution, Options, StateFile, assemble};
use tandem_shared::{Diagnostic, Diagnostics, Isa, Program, State, Text};

use crate::arguments::ProgramArguments;
use crate::console;
use crate::failure::Result;
use crate::instruction_sets::{self, PROGRAM_FILES};
use crate::paths::find;

/// Where a program and its files are.
#[derive(Debug)]
pub(crate) struct Sources {
    pub(crate) code: PathBuf,
    /// `None` if the mnemonics are to decide.
    pub(crate) isa: Option<Isa>,
    pub(crate) state: Vec<StateSource>,
    /// The settings file that comes with the program.
    pub(crate) config: Option<PathBuf>,
}

/// Where one part of the start state is.
#[derive(Debug)]
pub(crate) struct StateSource {
    pub(crate) file: StateFile,
    pub(crate) path: PathBuf,
}

impl Sources {
    /// `path` is a folder or an assembly file.
    pub(crate) fn locate(path: &Path, arguments: &ProgramArguments) -> Result<Self> {
        let mut state = named_state_files(arguments);
        if !path.is_dir() {
            if state.is_empty() {
                warn_of_unread_state(path);
            }
            return Ok(Self { code: path.to_owned(), isa: arguments.isa, state, config: None });
        }

        let FoundProgram { isa, code } = find_program(path, arguments.isa)?;
        for &file in StateFile::of(isa) {
            let is_named = state.iter().any(|named| named.file == file);
            if !is_named && let Some(found) = find(path, file.file_name())? {
                state.push(StateSource { file, path: found });
            }
        }
        let config = find(path, "config.txt")?;
        Ok(Self { code, isa: Some(isa), state, config })
    }

    /// The files that executing reads.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        iter::once(&self.code).chain(self.state.iter().map(|source| &source.path))
    }

    /// Reads the program and its state, and gives the errors of all their files at once.
    pub(crate) fn load(&self, mut options: Options) -> Result<Execution> {
        options.isa = self.isa;
        let mut errors = Diagnostics::default();
        let program = errors.keep(read_program(&self.code, &options));

        // Even if the program has errors, its state can be checked once the instruction set is known.
        let isa = match &program {
            Some(program) => Some(program.isa()),
            None => self.isa,
        };
        let Some(isa) = isa else { return Err(errors.into()) };
        let mut state = State::new(isa);
        for source in &self.state {
            errors.keep(source.load(&mut state));
        }

        let Some(program) = program else { return Err(errors.into()) };
        let state = errors.or(state)?;
        Ok(Execution::new(Arc::new(program), state, &options)?)
    }
}

impl StateSource {
    fn load(&self, state: &mut State) -> Result<(), Diagnostics> {
        let text = Text::read(&self.path)?;
        self.file.load(&text, state)
    }
}

fn read_program(path: &Path, options: &Options) -> Result<Program, Diagnostics> {
    let text = Text::read(path)?;
    assemble(text, options)
}

/// The state files that options name.
fn named_state_files(arguments: &ProgramArguments) -> Vec<StateSource> {
    let options = [
        (StateFile::Data, &arguments.data),
        (StateFile::Registers, &arguments.reg),
        (StateFile::ScalarMemory, &arguments.sdmem),
        (StateFile::VectorMemory, &arguments.vdmem),
    ];
    let mut named = Vec::new();
    for (file, path) in options {
        if let Some(path) = path {
            named.push(StateSource { file, path: path.clone() });
        }
    }
    named
}

struct FoundProgram {
    isa: Isa,
    code: PathBuf,
}

/// The one program in `folder`. If an instruction set was `chosen`, programs of any other do not count.
fn find_program(folder: &Path, chosen: Option<Isa>) -> Result<FoundProgram> {
    let mut found = Vec::new();
    for file in PROGRAM_FILES {
        let is_wanted = chosen.is_none_or(|isa| isa == file.isa);
        if is_wanted && let Some(code) = find(folder, file.name)? {
            found.push(FoundProgram { isa: file.isa, code });
        }
    }

    if found.len() > 1 {
        return Err(instruction_sets::several_programs(folder));
    }
    found.pop().ok_or_else(|| instruction_sets::no_program(folder, chosen))
}

/// Someone who names a folder's program usually means the folder.
fn warn_of_unread_state(code: &Path) {
    let Some(name) = code.file_name() else { return };
    let Some(program) = PROGRAM_FILES.iter().find(|file| name.eq_ignore_ascii_case(file.name)) else { return };

    for file in StateFile::of(program.isa) {
        let neighbour = code.with_file_name(file.file_name());
        if neighbour.is_file() {
            let warning = Diagnostic::new(format!("{} is not read", neighbour.display()));
            console::warn(warning.help("name the folder to read all its files"));
            return;
        }
    }
}
