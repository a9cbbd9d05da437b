//! Finding and reading a program and its start state.

use std::iter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tandem_functional::{Execution, InstructionSet, Options, StartFile};
use tandem_shared::{Diagnostic, Diagnostics, Program, State, Text};

use crate::arguments::{ProgramArguments, StateSource};
use crate::console;
use crate::failure::{Failure, Result};
use crate::lookalikes::{lookalikes, unread};
use crate::paths::{find, folder_of, is_same_file};

/// Where a program and its files are.
#[derive(Debug)]
pub(crate) struct Sources {
    pub(crate) code: PathBuf,
    /// `None` if the mnemonics are to decide.
    pub(crate) isa: Option<&'static InstructionSet>,
    pub(crate) state: Vec<StateSource>,
}

impl Sources {
    /// `path` is a folder or an assembly file.
    pub(crate) fn locate(path: &Path, arguments: &ProgramArguments) -> Result<Self> {
        let mut state = arguments.start_files.named.clone();
        if !path.is_dir() {
            if state.is_empty() {
                warn_of_unread_state(path);
            }
            return Ok(Self { code: path.to_owned(), isa: arguments.isa, state });
        }

        let FoundProgram { set, code } = find_program(path, arguments.isa)?;
        for &file in set.start_files() {
            if state.iter().any(|named| named.file == file) {
                continue;
            }
            match find(path, file.file_name())? {
                Some(found) => state.push(StateSource { file, path: found }),
                None => warn_of_misnamed_state(path, file, &arguments.start_files.named),
            }
        }
        Ok(Self { code, isa: Some(set), state })
    }

    /// The files that executing reads.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        iter::once(&self.code).chain(self.state.iter().map(|source| &source.path))
    }

    /// Reads the program and its state, and gives the errors of all their files at once.
    pub(crate) fn load(&self, options: &Options) -> Result<Execution> {
        let mut errors = Diagnostics::default();
        let program = errors.keep(self.read_program(options));

        // Even if the program has errors, its state can be checked once the instruction set is known.
        let architecture = match (&program, self.isa) {
            (Some(program), _) => program.architecture().clone(),
            (None, Some(set)) => set.architecture(),
            (None, None) => return Err(errors.into()),
        };
        let mut state = State::of(architecture);
        for source in &self.state {
            errors.keep(read_state(source, &mut state));
        }

        let Some(program) = program else { return Err(errors.into()) };
        let state = errors.or(state)?;
        Ok(Execution::new(Arc::new(program), state, options)?)
    }

    fn read_program(&self, options: &Options) -> Result<Program, Diagnostics> {
        let text = Text::read(&self.code)?;
        let set = self.isa.unwrap_or_else(|| InstructionSet::likeliest(&text));
        let assembled = set.assemble(text, options)?;
        console::warn_of_all(assembled.warnings);
        Ok(assembled.program)
    }
}

fn read_state(source: &StateSource, state: &mut State) -> Result<(), Diagnostics> {
    let text = Text::read(&source.path)?;
    console::warn_of_all(source.file.load(&text, state)?);
    Ok(())
}

struct FoundProgram {
    set: &'static InstructionSet,
    code: PathBuf,
}

/// The one program in `folder`. If an instruction set was `chosen`, programs of any other do not count.
fn find_program(folder: &Path, chosen: Option<&'static InstructionSet>) -> Result<FoundProgram> {
    let mut found = Vec::new();
    for &set in InstructionSet::all() {
        let is_wanted = chosen.is_none_or(|chosen| chosen == set);
        if is_wanted && let Some(code) = find(folder, set.program_file_name())? {
            found.push(FoundProgram { set, code });
        }
    }

    if let [first, second, ..] = &found[..] {
        return Err(two_programs(folder, first.set, second.set));
    }
    found.pop().ok_or_else(|| no_program(folder, chosen))
}

/// Such as "inst.txt (MIPS)".
fn program_file(set: &InstructionSet) -> String {
    format!("{} ({set})", set.program_file_name())
}

fn two_programs(folder: &Path, first: &InstructionSet, second: &InstructionSet) -> Failure {
    let message = format!("{} holds both {} and {}", folder.display(), program_file(first), program_file(second));
    Failure::with_help(message, format!("choose one with `--isa {}` or `--isa {}`", first.name(), second.name()))
}

fn no_program(folder: &Path, chosen: Option<&InstructionSet>) -> Failure {
    let message = match chosen {
        Some(set) => format!("{} holds no {}, so no {set} program", folder.display(), set.program_file_name()),
        None => {
            let files: Vec<String> = InstructionSet::all().iter().map(|set| program_file(set)).collect();
            format!("{} holds neither {}", folder.display(), files.join(" nor "))
        }
    };

    let mut error = Diagnostic::new(message);
    for set in InstructionSet::all().iter().filter(|&&set| chosen.is_none_or(|chosen| chosen == set)) {
        for lookalike in lookalikes(folder, set.program_file_name()) {
            error =
                error.help(format!("if {} is the program, call it {}", lookalike.display(), set.program_file_name()));
        }
    }
    error.help("name the assembly file itself, or start a folder with `tandem new`").into()
}

/// `folder` lacks `file`. What an option has `named` is read, whatever it is called.
fn warn_of_misnamed_state(folder: &Path, file: &StartFile, named: &[StateSource]) {
    for lookalike in lookalikes(folder, file.file_name()) {
        if !named.iter().any(|source| is_same_file(&source.path, &lookalike)) {
            let warning = unread(&lookalike, file.file_name(), "the run begins with zeros in its place");
            console::warn(warning.help(format!("rename it, or name it with `--{}`", file.option())));
        }
    }
}

/// The instruction set whose folders have a program that is called as `code` is.
pub(crate) fn set_by_name(code: &Path) -> Option<&'static InstructionSet> {
    let name = code.file_name()?;
    InstructionSet::all().iter().copied().find(|set| name.eq_ignore_ascii_case(set.program_file_name()))
}

/// Someone who names a folder's program usually means the folder.
pub(crate) fn warn_of_unread_sibling(code: &Path, name: &str) {
    if let Ok(Some(sibling)) = find(folder_of(code), name) {
        let sibling = code.with_file_name(sibling.file_name().unwrap_or_default());
        let warning = Diagnostic::new(format!("{} is not read", sibling.display()));
        console::warn(warning.help("name the folder to read all its files"));
    }
}

fn warn_of_unread_state(code: &Path) {
    for file in set_by_name(code).map_or(&[][..], InstructionSet::start_files) {
        warn_of_unread_sibling(code, file.file_name());
    }
}
