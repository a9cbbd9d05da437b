//! Finding and reading a program and its start state.

use std::iter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tandem_functional::{Assembled, Dialect, Execution, InstructionSet, Options, StartFile};
use tandem_shared::{Diagnostic, Diagnostics, State, Text};

use crate::arguments::{ProgramArguments, StateSource};
use crate::console;
use crate::failure::{Failure, Result};
use crate::lookalikes::{lookalikes, unread};
use crate::paths::{find, folder_of, is_plain_file, is_same_file};

/// Where a program and its files are.
#[derive(Debug)]
pub(crate) struct Sources {
    pub(crate) code: PathBuf,
    /// `None` if the text is to decide.
    pub(crate) isa: Option<&'static InstructionSet>,
    /// Likewise.
    pub(crate) dialect: Option<&'static Dialect>,
    pub(crate) state: Vec<StateSource>,
}

/// A program that is ready to run.
pub(crate) struct Loaded {
    pub(crate) execution: Execution,
    /// All that were read: the source, the state files, and what the source includes.
    pub(crate) files: Vec<PathBuf>,
}

impl Sources {
    /// `path` is a folder or an assembly file.
    pub(crate) fn locate(path: &Path, arguments: &ProgramArguments) -> Result<Self> {
        arguments.check()?;
        let mut state = arguments.start_files.named.clone();
        if !path.is_dir() {
            if state.is_empty() {
                warn_of_unread_state(path);
            }
            return Ok(Self { code: path.to_owned(), isa: arguments.isa, dialect: arguments.dialect, state });
        }

        let FoundProgram { set, code } = find_program(path, arguments)?;
        // Standard programs of any instruction set have one name.
        let isa = if set.has_host() { arguments.isa } else { Some(set) };
        for &file in set.start_files() {
            if state.iter().any(|named| named.file == file) {
                continue;
            }
            match find(path, file.file_name())? {
                Some(found) => state.push(StateSource { file, path: found }),
                None => warn_of_misnamed_state(path, file, &arguments.start_files.named),
            }
        }
        Ok(Self { code, isa, dialect: arguments.dialect, state })
    }

    /// The files that executing reads.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        iter::once(&self.code).chain(self.state.iter().map(|source| &source.path))
    }

    /// Reads the program and its state, and gives the errors of all their files at once.
    pub(crate) fn load(&self, options: &Options) -> Result<Loaded> {
        let mut errors = Diagnostics::default();
        let mut assembled = errors.keep(self.read_program(options));

        // Even if the program has errors, its state can be checked once the instruction set is known.
        let state = match (&mut assembled, self.isa) {
            (Some(assembled), _) => &mut assembled.start,
            (None, Some(set)) => &mut set.new_state(),
            (None, None) => return Err(errors.into()),
        };
        for source in &self.state {
            errors.keep(read_state(source, state));
        }

        let Some(assembled) = assembled else { return Err(errors.into()) };
        let Assembled { program, start, includes, .. } = errors.or(assembled)?;
        let files = self.files().cloned().chain(includes).collect();
        Ok(Loaded { execution: Execution::new(Arc::new(program), start, options)?, files })
    }

    fn read_program(&self, options: &Options) -> Result<Assembled, Diagnostics> {
        let text = Text::read(&self.code)?;
        let mut options = options.clone();
        options.dialect = self.dialect;
        options.include_folder = include_folder(&self.code);
        let mut assembled = match self.isa {
            Some(set) => set.assemble(text, &options)?,
            None => tandem_functional::load(text, &options)?,
        };
        console::warn_of_all(std::mem::take(&mut assembled.warnings));
        Ok(assembled)
    }
}

/// The folder that the file `code` really is in. A pipe is in none, whatever its path says.
fn include_folder(code: &Path) -> Option<PathBuf> {
    if !is_plain_file(code) {
        return None;
    }
    let real = if code.is_symlink() { code.canonicalize().ok()? } else { code.to_owned() };
    real.parent().map(Path::to_owned)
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

/// The instruction sets that `arguments` allow, but only the first of those whose programs have one name.
fn sets_to_look_for(arguments: &ProgramArguments) -> Vec<&'static InstructionSet> {
    let mut sets: Vec<&InstructionSet> =
        InstructionSet::all().iter().copied().filter(|set| arguments.allow(set)).collect();
    sets.dedup_by_key(|set| set.program_file_name());
    sets
}

/// The one program in `folder` that `arguments` allow. A course's comes before a standard one.
fn find_program(folder: &Path, arguments: &ProgramArguments) -> Result<FoundProgram> {
    let sets = sets_to_look_for(arguments);
    let mut found: Vec<FoundProgram> = Vec::new();
    for &set in &sets {
        if (found.is_empty() || !set.has_host())
            && let Some(code) = find(folder, set.program_file_name())?
        {
            found.push(FoundProgram { set, code });
        }
    }

    if let [first, second, ..] = &found[..] {
        return Err(two_programs(folder, first.set, second.set));
    }
    found.pop().ok_or_else(|| no_program(folder, &sets))
}

/// Such as "inst.txt (MIPS)".
fn program_file(set: &InstructionSet) -> String {
    if set.has_host() { set.program_file_name().to_owned() } else { format!("{} ({set})", set.program_file_name()) }
}

fn two_programs(folder: &Path, first: &InstructionSet, second: &InstructionSet) -> Failure {
    let message = format!("{} holds both {} and {}", folder.display(), program_file(first), program_file(second));
    Failure::with_help(message, format!("choose one with `--isa {}` or `--isa {}`", first.name(), second.name()))
}

fn no_program(folder: &Path, sets: &[&InstructionSet]) -> Failure {
    let message = match sets {
        [set] => format!("{} holds no {}, so no {set} program", folder.display(), set.program_file_name()),
        _ => {
            let files: Vec<String> = sets.iter().map(|set| program_file(set)).collect();
            format!("{} holds neither {}", folder.display(), files.join(" nor "))
        }
    };

    let mut error = Diagnostic::new(message);
    for set in sets {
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

/// The course's instruction set whose folders have a program that is called as `code` is.
pub(crate) fn set_by_name(code: &Path) -> Option<&'static InstructionSet> {
    let name = code.file_name()?;
    InstructionSet::all()
        .iter()
        .copied()
        .find(|set| !set.has_host() && name.eq_ignore_ascii_case(set.program_file_name()))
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
