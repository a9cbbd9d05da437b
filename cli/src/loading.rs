//! Finding and reading a program, its start state and its settings.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tandem_functional::{Execution, Options, StateFile, assemble};
use tandem_shared::text::printable;
use tandem_shared::{Diagnostic, Diagnostics, Isa, State, Text};
use tandem_timing::{Machine, Settings};

use crate::arguments::{MachineArguments, ProgramArguments};
use crate::console;
use crate::failure::{Failure, Result};

/// The name of the program in a folder, for each instruction set.
const PROGRAMS: [(Isa, &str); 2] = [(Isa::Mips, "inst.txt"), (Isa::Vmips, "Code.asm")];

/// The file in `folder` that is called `name`, in any letter case.
pub(crate) fn find(folder: &Path, name: &str) -> Result<Option<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|error| Failure::unreadable(folder, &error))?;
    let mut found: Vec<PathBuf> = entries
        .flatten()
        .filter(|entry| entry.file_name().eq_ignore_ascii_case(name))
        .map(|entry| entry.path())
        .collect();
    found.sort();
    match &found[..] {
        [first, second, ..] => {
            let message = format!("{} and {} differ only in letter case", first.display(), second.display());
            Err(Failure::with_help(message, "remove or rename one of them"))
        }
        _ => Ok(found.pop()),
    }
}

/// Someone who names a folder's program usually means the folder.
fn warn_of_unread_state(code: &Path) {
    let own =
        PROGRAMS.into_iter().filter(|(_, name)| code.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name)));
    let mut beside = own.flat_map(|(isa, _)| StateFile::of(isa)).map(|file| code.with_file_name(file.file_name()));
    if let Some(unread) = beside.find(|path| path.is_file()) {
        console::warn(
            Diagnostic::new(format!("{} is not read", unread.display())).help("name the folder to read all its files"),
        );
    }
}

/// Where a program and its files are.
#[derive(Debug)]
pub(crate) struct Sources {
    pub(crate) code: PathBuf,
    pub(crate) isa: Option<Isa>,
    pub(crate) state: Vec<(StateFile, PathBuf)>,
    pub(crate) config: Option<PathBuf>,
}

impl Sources {
    /// `path` is a folder or an assembly file.
    pub(crate) fn locate(path: &Path, arguments: &ProgramArguments) -> Result<Self> {
        let ProgramArguments { isa, data, reg, sdmem, vdmem } = arguments.clone();
        let files = [StateFile::Data, StateFile::Registers, StateFile::ScalarMemory, StateFile::VectorMemory];
        let mut state: Vec<(StateFile, PathBuf)> =
            files.into_iter().zip([data, reg, sdmem, vdmem]).filter_map(|(file, path)| Some((file, path?))).collect();
        if !path.is_dir() {
            if state.is_empty() {
                warn_of_unread_state(path);
            }
            return Ok(Self { code: path.to_owned(), isa, state, config: None });
        }
        let mut programs = Vec::new();
        for (own, name) in PROGRAMS.into_iter().filter(|&(own, _)| isa.is_none_or(|isa| isa == own)) {
            programs.extend(find(path, name)?.map(|code| (own, code)));
        }
        let (isa, code) = match (programs.pop(), programs.is_empty()) {
            (Some(program), true) => program,
            (Some(_), false) => {
                let message = format!("{} holds both inst.txt (MIPS) and Code.asm (VMIPS)", path.display());
                return Err(Failure::with_help(message, "choose one with `--isa mips` or `--isa vmips`"));
            }
            (None, _) => {
                let message = match PROGRAMS.into_iter().find(|&(own, _)| isa == Some(own)) {
                    Some((isa, name)) => format!("{} holds no {name}, so no {isa} program", path.display()),
                    None => format!("{} holds neither inst.txt (MIPS) nor Code.asm (VMIPS)", path.display()),
                };
                return Err(Failure::with_help(
                    message,
                    "name the assembly file itself, or start a folder with `tandem new`",
                ));
            }
        };
        for &file in StateFile::of(isa) {
            if state.iter().all(|&(named, _)| named != file) {
                state.extend(find(path, file.file_name())?.map(|path| (file, path)));
            }
        }
        Ok(Self { code, isa: Some(isa), state, config: find(path, "config.txt")? })
    }

    /// The files that executing reads.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.code].into_iter().chain(self.state.iter().map(|(_, path)| path))
    }

    /// Reads the program and its state, and gives the errors of all their files at once.
    pub(crate) fn load(&self, mut options: Options) -> Result<Execution> {
        options.isa = self.isa;
        let mut errors = Diagnostics::default();
        let program = errors.keep(Text::read(&self.code)).and_then(|text| errors.keep(assemble(text, &options)));
        let Some(isa) = program.as_ref().map(|program| program.isa()).or(self.isa) else { return Err(errors.into()) };
        let mut state = State::new(isa);
        for (file, path) in &self.state {
            errors.keep(Text::read(path)).and_then(|text| errors.keep(file.load(&text, &mut state)));
        }
        match program {
            Some(program) => Ok(Execution::new(Arc::new(program), errors.or(state)?, &options)?),
            None => Err(errors.into()),
        }
    }
}

/// Settings, and the files that they came from.
#[derive(Clone, Debug)]
pub(crate) struct Configured {
    pub(crate) settings: Settings,
    pub(crate) files: Vec<PathBuf>,
}

impl MachineArguments {
    /// The settings for a program of `isa`, whose folder has the settings file `own`.
    pub(crate) fn configure(&self, isa: Isa, own: Option<&PathBuf>) -> Result<Configured> {
        let machine = self.machine.unwrap_or(Machine::for_isa(isa));
        machine.check(isa)?;
        // A folder's file is for the course's machine.
        let file = self.config.as_ref().or(own.filter(|_| machine != Machine::Aras));
        let (mut settings, mut errors) = (Settings::new(machine), Diagnostics::default());
        if let Some(file) = file {
            errors.keep(settings.read(&Text::read(file)?)).into_iter().flatten().for_each(console::warn);
        }
        for (key, value) in &self.set {
            errors.keep(settings.set(key, value));
        }
        let files = file.into_iter().chain(settings.pipeline_files()).cloned().collect();
        Ok(errors.or(Configured { settings, files })?)
    }
}

/// `paths` as a report lists them: a folder is named only where it changes.
pub(crate) fn listed<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Vec<String> {
    let mut folder = None;
    let name = |path: &'a PathBuf| {
        let is_beside_last = folder.replace(path.parent()) == Some(path.parent());
        printable(&path.file_name().filter(|_| is_beside_last).unwrap_or(path.as_os_str()).to_string_lossy())
    };
    paths.into_iter().map(name).collect()
}
