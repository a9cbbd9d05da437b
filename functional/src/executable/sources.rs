//! The text of a compiled program's lines.
//!
//! The program names the files, and it is a stranger's. So only source files are read, and only beneath given folders.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::host::{Folder, OpenMode};

const ENDINGS: &[&str] = &[
    "c", "cc", "cpp", "cxx", "c++", "h", "hh", "hpp", "hxx", "h++", "def", "inc", "inl", "ipp", "tcc", "tpp", "txx",
    "s",
];
/// The bytes that are read, of all files together.
const MOST_BYTES: u64 = 16 << 20;
const MOST_CHARACTERS: usize = 200;
/// How many folders of a path are kept at most, when the file is sought in another place than it was compiled in.
const DEEPEST: usize = 8;

pub(super) struct Sources {
    folders: Vec<Folder>,
    /// By the path that the program has. A file that cannot be had is empty.
    files: HashMap<String, SourceFile>,
    room: u64,
}

#[derive(Default)]
struct SourceFile {
    bytes: Vec<u8>,
    /// Where each line but the first begins.
    line_starts: Vec<u32>,
}

/// A source file that is there.
struct Found {
    file: File,
    /// Its path on this computer.
    place: PathBuf,
}

impl Sources {
    pub(super) fn new<'a>(folders: impl Iterator<Item = &'a PathBuf>) -> Self {
        let folders = folders.filter_map(|folder| Folder::open(&Path::new(".").join(folder)).ok()).collect();
        Self { folders, files: HashMap::new(), room: MOST_BYTES }
    }

    /// Line `number` of the file that the compiler knew as `path`, with single spaces; empty if it cannot be had.
    pub(super) fn line(&mut self, path: &str, number: u32) -> String {
        let line = String::from_utf8_lossy(self.file(path).line(number));
        let words: Vec<&str> = line.trim_start_matches('\u{feff}').split_whitespace().collect();
        words.join(" ").chars().take(MOST_CHARACTERS).collect()
    }

    /// The same line with its own spaces; `None` if the file cannot be had, or is not so long.
    pub(super) fn whole_line(&mut self, path: &str, number: u32) -> Option<String> {
        let file = self.file(path);
        let bytes = file.line(number);
        let line = String::from_utf8_lossy(bytes);
        let is_there = number > 0 && (!bytes.is_empty() || number as usize <= file.line_starts.len());
        is_there.then(|| line.trim_start_matches('\u{feff}').trim_end().chars().take(MOST_CHARACTERS).collect())
    }

    fn file(&mut self, path: &str) -> &SourceFile {
        if !self.files.contains_key(path) {
            let file = self.read(Path::new(path)).map(SourceFile::new).unwrap_or_default();
            self.files.insert(path.to_owned(), file);
        }
        &self.files[path]
    }

    /// Where the file that the compiler knew as `path` is read from, if it can be had.
    pub(super) fn place(&self, path: &str) -> Option<PathBuf> {
        self.find(Path::new(path)).map(|found| found.place)
    }

    fn read(&mut self, path: &Path) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        self.find(path)?.file.take(self.room).read_to_end(&mut bytes).ok()?;
        self.room -= bytes.len() as u64;
        Some(bytes)
    }

    /// The file is where it was compiled, if that is in a folder. If not, it may have come along with the program.
    fn find(&self, path: &Path) -> Option<Found> {
        path.extension().filter(|found| ENDINGS.iter().any(|ending| found.eq_ignore_ascii_case(ending)))?;
        let open = |folder: &Folder, path: &Path| {
            let file = folder.open_file(path, OpenMode { reads: true, ..OpenMode::default() }).ok()?;
            Some(Found { file, place: folder.place().join(path) })
        };
        let in_place = || {
            if path.is_relative() {
                return None;
            }
            self.folders.iter().find_map(|folder| open(folder, &folder.rest_of(path)?))
        };
        let moved = || {
            // A header of the system has not moved, and one of the user's own may have its name.
            if path.starts_with("/usr") && path.iter().any(|part| part == "include") {
                return None;
            }
            let parts: Vec<_> = path.components().collect();
            let mut endings =
                (parts.len().saturating_sub(DEEPEST)..parts.len()).map(|first| PathBuf::from_iter(&parts[first..]));
            endings.find_map(|ending| self.folders.iter().find_map(|folder| open(folder, &ending)))
        };
        in_place().or_else(moved)
    }
}

impl SourceFile {
    /// A compiler ends a line at LF, CR LF or CR.
    fn new(bytes: Vec<u8>) -> Self {
        let ends_line = |at: usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let line_starts = (0..bytes.len()).filter(|&at| ends_line(at)).map(|at| at as u32 + 1).collect();
        Self { bytes, line_starts }
    }

    /// As much of line `number` as can be shown.
    fn line(&self, number: u32) -> &[u8] {
        let start_of = |number: usize| match number.checked_sub(2) {
            Some(index) => self.line_starts.get(index).map_or(self.bytes.len(), |&start| start as usize),
            None => 0,
        };
        let start = start_of(number as usize);
        &self.bytes[start..start_of(number as usize + 1).min(start + 8 * MOST_CHARACTERS)]
    }
}
