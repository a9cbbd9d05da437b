//! Finding and reading a program and its start state.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::iter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tandem_functional::{
    Assembled, Dialect, Execution, InstructionSet, Options, Region, StartFile, begins_like_an_executable,
};
use tandem_shared::text::quote;
use tandem_shared::trace::Detail;
use tandem_shared::{Diagnostic, Diagnostics, Program, State, Text};

use crate::arguments::{ExecutionArguments, LaunchArguments, ProgramArguments, StateSource};
use crate::console;
use crate::failure::{Failure, Result};
use crate::lookalikes::{lookalikes, unread};
use crate::paths::{find, folder_of, is_plain_file, is_same_file};

/// Why the options for a compiled program have no effect on another.
pub(crate) const IS_NOT_COMPILED: &str = "it is only for compiled programs";
/// The endings of the files that a compiler takes, and Tandem does not.
const SOURCE_ENDINGS: [&str; 5] = ["c", "cc", "cpp", "cxx", "c++"];

/// Where a program and its files are, and what it is started with.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    pub(crate) code: PathBuf,
    /// `None` if the text is to decide.
    pub(crate) isa: Option<&'static InstructionSet>,
    /// Likewise.
    pub(crate) dialect: Option<&'static Dialect>,
    pub(crate) state: Vec<StateSource>,
    /// A compiled program's own arguments.
    pub(crate) words: Vec<OsString>,
    pub(crate) launch: LaunchArguments,
    pub(crate) region: Region,
}

/// A program that is ready to run.
pub(crate) struct Loaded {
    pub(crate) execution: Execution,
    /// All that were read: the source, the state files, and what the source includes.
    pub(crate) files: Vec<PathBuf>,
}

impl Sources {
    /// `path` is a folder, an assembly file or a compiled program.
    pub(crate) fn locate(path: &Path, arguments: &ProgramArguments) -> Result<Self> {
        arguments.check()?;
        let mut state = arguments.start_files.named.clone();
        let (launch, region) = (arguments.launch.clone(), arguments.region.region());
        let given = Self { isa: arguments.isa, dialect: arguments.dialect, launch, region, ..Self::default() };
        if !path.is_dir() {
            if state.is_empty() {
                warn_of_unread_state(path);
            }
            return Ok(Self { code: path.to_owned(), state, ..given });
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
        Ok(Self { code, isa, state, ..given })
    }

    pub(crate) fn with_words(self, words: &[OsString]) -> Self {
        Self { words: words.to_vec(), ..self }
    }

    pub(crate) fn warn_unless_compiled(&self, program: &Program) {
        if !program.is_compiled() {
            self.launch.warn_of_all(IS_NOT_COMPILED);
        }
    }

    /// The files that executing reads.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        iter::once(&self.code).chain(self.state.iter().map(|source| &source.path))
    }

    /// Readies the program, for a trace that is `needed` in this detail. The first bytes tell whether it is compiled.
    pub(crate) fn load(&self, arguments: &ExecutionArguments, needed: Detail) -> Result<Loaded> {
        let mut options = arguments.options(needed);
        options.include_folder = include_folder(&self.code);
        let Loaded { execution, files } = match read_bytes(&self.code) {
            Ok(bytes) if begins_like_an_executable(&bytes) => {
                options.max_steps = arguments.step_limit(Options::COMPILED_MAX_STEPS);
                self.launch(bytes, options)?
            }
            bytes => self.assemble(bytes, options)?,
        };
        Ok(Loaded { execution: execution.with_region(self.region.clone())?, files })
    }

    fn launch(&self, bytes: Vec<u8>, mut options: Options) -> Result<Loaded> {
        let name = self.code.display().to_string();
        options.arguments.clone_from(&self.words);
        self.launch.apply_to(&mut options)?;
        let execution = Execution::of_executable(&name, bytes, &options)?;

        let other_set = self.isa.filter(|&set| set != execution.instruction_set()).map(|_| "isa");
        let start_file = self.state.first().map(|source| source.file.option());
        if let Some(option) = other_set.or(self.dialect.map(|_| "dialect")).or(start_file) {
            return Err(Failure::with_help(
                format!("{name} is compiled, and `--{option}` is for assembly"),
                "leave it out",
            ));
        }
        Ok(Loaded { execution, files: vec![self.code.clone()] })
    }

    /// Assembles the program and reads its state, and gives the errors of all their files at once.
    fn assemble(&self, bytes: io::Result<Vec<u8>>, mut options: Options) -> Result<Loaded> {
        options.dialect = self.dialect;
        let mut errors = Diagnostics::default();
        let mut assembled = errors.keep(self.read_program(bytes, &options));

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
        let Assembled { program, start, symbols, includes, .. } = errors.or(assembled)?;
        if let Some(word) = self.words.first() {
            let message = format!("unexpected argument {}", quote(&word.to_string_lossy()));
            return Err(Failure::with_help(message, "only a compiled program has arguments of its own"));
        }
        let files = self.files().cloned().chain(includes).collect();
        Ok(Loaded { execution: Execution::new(Arc::new(program), start, &options)?.with_symbols(symbols), files })
    }

    fn read_program(&self, bytes: io::Result<Vec<u8>>, options: &Options) -> Result<Assembled, Diagnostics> {
        let name = self.code.display().to_string();
        let bytes = bytes.map_err(|error| Diagnostic::new(format!("cannot read {name}: {error}")))?;
        let text = Text::decode(&name, &bytes)?;
        drop(bytes);

        let assembled = match self.isa {
            Some(set) => set.assemble(text, options),
            None => tandem_functional::load(text, options),
        };
        let ending = self.code.extension().unwrap_or_default();
        if assembled.is_err() && SOURCE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) {
            let error =
                Diagnostic::new(format!("{name} is a source for a compiler, and Tandem runs what that makes of it"));
            let error = error.help(InstructionSet::advice_on_compiling());
            return Err(if ending == "c" { error } else { error.help("for C++, put `g++` in place of `gcc`") }.into());
        }
        let mut assembled = assembled?;
        console::warn_of_all(std::mem::take(&mut assembled.warnings));
        Ok(assembled)
    }
}

/// The bytes of a program, but only one more than it may have. A pipe can be read only once, whatever it holds.
fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let most = Execution::MOST_EXECUTABLE_BYTES + 1;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether `path` is a compiled program, or a pipe that could be one.
pub(crate) fn may_be_compiled(path: &Path) -> bool {
    if !path.is_file() {
        return !path.is_dir();
    }
    let mut head = [0; 4];
    File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok() && begins_like_an_executable(&head)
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
    // Several instruction sets share an option, and each reads the file by its own rules.
    let set = InstructionSet::with_architecture(state.architecture());
    let file = set.and_then(|set| set.start_file(source.file.option())).unwrap_or(source.file);
    console::warn_of_all(file.load(&text, state)?);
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
    error.help("name the program's file itself, or start a folder with `tandem new`").into()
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
