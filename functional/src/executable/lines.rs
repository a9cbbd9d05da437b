//! The line of the source that each instruction came from, by DWARF's line tables.
//!
//! The tables are read one after another, and nothing else of DWARF is needed, so time and room are in proportion to the file.

use std::collections::HashMap;

use gimli::{
    AttributeValue, DebugLine, DebugLineOffset, EndianSlice, LineInstruction, LineProgramHeader, RunTimeEndian,
};
use tandem_shared::Address;

use super::layout::{Contents, Layout};
use super::string_at;

type Bytes<'a> = EndianSlice<'a, RunTimeEndian>;

/// Two for each instruction that a program may have.
const MOST_ROWS: usize = 1 << 21;
const MOST_PATHS: usize = 1 << 13;
/// A trace has the path for each instruction, so only the end of a longer one is kept.
const LONGEST_PATH: usize = 400;
/// A table's header lists its files. Each takes far more room once it is read.
const LONGEST_HEADER: u32 = 1 << 17;
const ADDRESS_BYTES: u8 = 4;

/// Some neighbouring instructions of one line.
#[derive(Clone, Copy, Debug)]
struct Row {
    start: u32,
    end: u32,
    /// Among [`Lines::paths`].
    path: u32,
    line: u32,
}

/// Why not all the lines are known. Each goes on a sentence that begins with the program's name.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum Trouble {
    #[error("has a damaged table of lines")]
    Damaged,
    #[error("is cut short or damaged after its code")]
    NoSections,
    #[error("has its table of lines compressed")]
    Compressed,
    #[error("has too large a table of lines")]
    TooLarge,
}

impl Trouble {
    pub(super) fn advice(self) -> &'static str {
        match self {
            Self::Damaged | Self::NoSections => "copy it again, or compile it again with `-g`",
            Self::Compressed => "compile it without `-gz`",
            Self::TooLarge => "give `-g` only for the files that matter",
        }
    }
}

impl From<gimli::Error> for Trouble {
    fn from(_: gimli::Error) -> Self {
        Self::Damaged
    }
}

#[derive(Debug, Default)]
pub(super) struct Lines {
    /// By rising address.
    rows: Vec<Row>,
    pub(super) paths: Vec<String>,
    pub(super) trouble: Option<Trouble>,
}

impl Lines {
    pub(super) fn read(bytes: &[u8], layout: &Layout) -> Self {
        let mut reader = Reader {
            layout,
            line_strings: layout.section(bytes, ".debug_line_str").or_empty(),
            strings: layout.section(bytes, ".debug_str").or_empty(),
            lines: Self::default(),
            known_paths: HashMap::new(),
        };
        let trouble = match layout.section(bytes, ".debug_line") {
            _ if layout.has_lost_its_sections(bytes) => Some(Trouble::NoSections),
            Contents::Bytes(tables) => reader.read_tables(tables).err(),
            Contents::Compressed => Some(Trouble::Compressed),
            Contents::Cut => Some(Trouble::Damaged),
        };
        reader.lines.rows.sort_by_key(|row| row.start);
        Self { trouble, ..reader.lines }
    }

    /// The path and the line of the instruction at `address`.
    pub(super) fn at(&self, address: Address) -> Option<(&str, u32)> {
        let begun = self.rows.partition_point(|row| row.start <= address.0);
        let row = self.rows[..begun].last().filter(|row| address.0 < row.end)?;
        Some((&self.paths[row.path as usize], row.line))
    }

    /// Where each piece of code begins, rising, of the first line of `path` that has any from `line` on.
    pub(super) fn first_from(&self, path: &str, line: u32) -> Vec<Address> {
        let rows = self.rows.iter().filter(|row| row.line >= line && self.paths[row.path as usize] == path);
        let first = rows.clone().map(|row| row.line).min();
        rows.filter(|row| Some(row.line) == first).map(|row| Address(row.start)).collect()
    }
}

struct Reader<'a> {
    layout: &'a Layout,
    line_strings: &'a [u8],
    strings: &'a [u8],
    lines: Lines,
    /// The place of each among [`Lines::paths`].
    known_paths: HashMap<String, u32>,
}

impl<'a> Reader<'a> {
    fn read_tables(&mut self, mut tables: &'a [u8]) -> Result<(), Trouble> {
        let endian = self.layout.dwarf_endian();
        while !tables.is_empty() {
            self.check_header(tables)?;
            let table = DebugLine::new(tables, endian).program(DebugLineOffset(0), ADDRESS_BYTES, None, None)?;
            let header = table.header();
            let length = usize::from(header.format().initial_length_size()) + header.unit_length();
            tables = tables.get(length..).ok_or(Trouble::Damaged)?;
            self.read_table(table)?;
        }
        Ok(())
    }

    /// Looks at the length of the header that `table` begins with, before anything is made of it.
    fn check_header(&self, table: &[u8]) -> Result<(), Trouble> {
        let word_at = |offset: usize| Some(self.layout.byte_order.word(*table.get(offset..)?.first_chunk()?));
        // The table's length has 4 bytes and its version 2. Version 5 has two more before the header's length.
        let is_version_5 = table.get(4..6).is_some_and(|version| version.contains(&5));
        match (word_at(0), word_at(if is_version_5 { 8 } else { 6 })) {
            (Some(u32::MAX), _) => Err(Trouble::TooLarge),
            (Some(_), Some(length)) if length <= LONGEST_HEADER => Ok(()),
            _ => Err(Trouble::Damaged),
        }
    }

    /// Each entry of a table gives the line from its address to that of the next.
    fn read_table(&mut self, table: gimli::IncompleteLineProgram<Bytes<'a>>) -> Result<(), Trouble> {
        // Even a table's instructions can add files, though no compiler's do.
        let (header, mut added_files) = (table.header(), 0);
        let mut instructions = header.instructions();
        while let Ok(Some(instruction)) = instructions.next_instruction(header) {
            added_files += usize::from(matches!(instruction, LineInstruction::DefineFile(_)));
        }
        if added_files > MOST_PATHS {
            return Err(Trouble::TooLarge);
        }

        let mut paths: HashMap<u64, Option<u32>> = HashMap::new();
        let mut previous: Option<gimli::LineRow> = None;
        let mut entries = table.rows();
        while let Some((header, &entry)) = entries.next_row()? {
            if self.lines.rows.len() == MOST_ROWS {
                return Err(Trouble::TooLarge);
            }
            let Some(first) = previous.replace(entry).filter(|first| !first.end_sequence()) else { continue };
            let (start, end) = (first.address() as u32, entry.address() as u32);
            let line = first.line().and_then(|line| u32::try_from(line.get()).ok());
            let Some(line) = line.filter(|_| start < end && self.layout.code.contains(&start)) else { continue };

            let file = first.file_index();
            if !paths.contains_key(&file) && header.file(file).is_some() {
                paths.insert(file, self.path_of(header, file).map(|path| self.add_path(path)).transpose()?);
            }
            if let Some(&Some(path)) = paths.get(&file) {
                self.lines.rows.push(Row { start, end, path, line });
            }
        }
        Ok(())
    }

    fn add_path(&mut self, path: String) -> Result<u32, Trouble> {
        if let Some(&place) = self.known_paths.get(&path) {
            return Ok(place);
        }
        if self.lines.paths.len() == MOST_PATHS {
            return Err(Trouble::TooLarge);
        }
        let place = self.lines.paths.len() as u32;
        self.lines.paths.push(path.clone());
        self.known_paths.insert(path, place);
        Ok(place)
    }

    /// A file's name may start in its folder, and that in folder 0, where the compiler ran.
    fn path_of(&self, header: &LineProgramHeader<Bytes<'a>>, file: u64) -> Option<String> {
        let file = header.file(file)?;
        let mut path = self.text(file.path_name());
        let outer_folder = header.directory(0).filter(|_| file.directory_index() != 0);
        for folder in file.directory(header).into_iter().chain(outer_folder).map(|folder| self.text(folder)) {
            if !path.starts_with('/') && !matches!(folder.as_str(), "" | ".") {
                path = format!("{}/{path}", folder.trim_end_matches('/'));
            }
        }
        let too_many = path.chars().count().saturating_sub(LONGEST_PATH);
        Some(path.chars().skip(too_many).collect())
    }

    fn text(&self, value: AttributeValue<Bytes<'a>>) -> String {
        let bytes = match value {
            AttributeValue::String(text) => string_at(text.slice(), 0),
            AttributeValue::DebugLineStrRef(offset) => string_at(self.line_strings, offset.0),
            AttributeValue::DebugStrRef(offset) => string_at(self.strings, offset.0),
            _ => &[],
        };
        String::from_utf8_lossy(bytes).into_owned()
    }
}
