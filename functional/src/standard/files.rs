//! A program's source, and the files that it includes.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use tandem_shared::instruction::Location;
use tandem_shared::text::quote;
use tandem_shared::{Diagnostic, Program, Text};

use super::lexer::Lexicon;
use super::token::Token;
use crate::host::{Folder, OpenMode};

const DEEPEST: usize = 16;
/// A file counts each time that it is included, so that a few small ones cannot multiply.
const MOST_BYTES: usize = 16 << 20;
/// So does an empty one.
const LEAST_BYTES_EACH: usize = 1 << 10;

/// One file of a program.
#[derive(Debug)]
pub(crate) struct SourceFile {
    /// 0 for the source, and n for the nth file included.
    number: u16,
    /// From the source's folder.
    path: PathBuf,
    text: Text,
}

impl SourceFile {
    /// The tokens of each line.
    pub(crate) fn lines(&self, lexicon: Lexicon) -> impl Iterator<Item = Result<Vec<Token>, Diagnostic>> {
        let name: Rc<str> = self.text.name().into();
        let lines = (1..).zip(self.text.as_written().split('\n')).filter(|(_, written)| !written.is_empty());
        lines.map(move |(line, written)| {
            lexicon.tokens(written, &self.text, &name, Location { file: self.number, line })
        })
    }
}

#[derive(Debug)]
pub(crate) struct Files<'a> {
    /// The only folder that files may come from.
    folder: Option<&'a Path>,
    /// By number.
    all: Vec<Rc<SourceFile>>,
    /// Those that are being read, the source first.
    open: Vec<Rc<SourceFile>>,
    bytes_included: usize,
}

impl<'a> Files<'a> {
    pub(crate) fn new(source: Text, folder: Option<&'a Path>) -> Self {
        let source = Rc::new(SourceFile { number: 0, path: source.file_name().into(), text: source });
        Self { folder, all: vec![source.clone()], open: vec![source], bytes_included: 0 }
    }

    pub(crate) fn source(&self) -> Rc<SourceFile> {
        self.all[0].clone()
    }

    /// Begins on the file `name`, which the one that is being read includes `at` some token.
    pub(crate) fn enter(&mut self, name: &str, at: &Token) -> Result<Rc<SourceFile>, Diagnostic> {
        let refusal = |why: &str| at.error(format!("cannot include {}: {why}", quote(name)));
        let outside =
            || refusal("it is outside the program's folder").help("a program reaches only its folder and below");
        let includer = self.open.last().and_then(|file| file.path.parent()).unwrap_or(Path::new(""));
        // Windows parts a path with backslashes.
        let path = beneath(&includer.join(name.replace('\\', "/"))).ok_or_else(outside)?;
        if self.open.iter().any(|file| file.path == path) {
            return Err(refusal("it would include itself"));
        }
        if self.open.len() > DEEPEST {
            return Err(refusal("that is over the limit of 16 includes inside one another"));
        }

        let file = match self.all.iter().find(|file| file.path == path) {
            Some(known) => known.clone(),
            None if self.all.len() > Program::MOST_INCLUDES => {
                return Err(refusal("that is over the limit of 255 files"));
            }
            None => {
                let folder = self.folder.ok_or_else(|| refusal("the program has no folder"))?;
                let bytes = read(folder, &path).map_err(|error| refusal(&error.to_string()))?;
                let text = Text::decode(folder.join(&path).display().to_string(), &bytes);
                let text = text.map_err(|error| refusal(error.message()))?;
                let file = Rc::new(SourceFile { number: self.all.len() as u16, path, text });
                self.all.push(file.clone());
                file
            }
        };
        self.bytes_included += file.text.as_written().len().max(LEAST_BYTES_EACH);
        if self.is_over_limit() {
            return Err(refusal("that is over the limit of 16 MiB included in all"));
        }
        self.open.push(file.clone());
        Ok(file)
    }

    /// Whether reading on is pointless.
    pub(crate) fn is_over_limit(&self) -> bool {
        self.bytes_included > MOST_BYTES
    }

    /// Goes back to the file that included the latest one.
    pub(crate) fn leave(&mut self) {
        self.open.pop();
    }

    pub(super) fn source_text(&self) -> &Text {
        &self.all[0].text
    }

    pub(super) fn included_texts(&self) -> Vec<Text> {
        self.all[1..].iter().map(|file| file.text.clone()).collect()
    }

    pub(super) fn included_paths(&self) -> Vec<PathBuf> {
        self.all[1..].iter().filter_map(|file| Some(self.folder?.join(&file.path))).collect()
    }
}

/// `path` with no `.` or `..` in it, unless it is absolute or climbs out of where it starts.
fn beneath(path: &Path) -> Option<PathBuf> {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => plain.push(name),
            Component::CurDir => {}
            Component::ParentDir if plain.pop() => {}
            Component::ParentDir | Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(plain)
}

fn read(folder: &Path, path: &Path) -> io::Result<Vec<u8>> {
    let folder = Folder::open(if folder.as_os_str().is_empty() { Path::new(".") } else { folder })?;
    let file = folder.open_file(path, OpenMode { reads: true, ..OpenMode::default() })?;
    let mut bytes = Vec::new();
    file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MOST_BYTES {
        return Err(io::Error::other("it is over the limit of 16 MiB"));
    }
    Ok(bytes)
}
