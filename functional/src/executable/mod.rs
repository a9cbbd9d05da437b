//! A compiled program's file, in the format ELF: what goes into memory, and where each instruction came from.
//!
//! `layout` reads what running needs. `symbols` names the functions, `lines` reads DWARF's table of lines, and `sources`
//! finds the text of those. `types` says what variables hold. Those four are read only when they are first asked, and
//! damage there only loses names.

mod layout;
mod lines;
mod sources;
mod symbols;
#[cfg(test)]
mod tests;
mod types;

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tandem_shared::instruction::Origin;
use tandem_shared::text::{nearest, printable, quote};
use tandem_shared::{Address, Diagnostic};

pub use self::layout::begins_like_an_executable;
pub(crate) use self::layout::{Identity, Layout, Segment, Unfit};
use self::lines::Lines;
use self::sources::Sources;
use self::symbols::Functions;
use crate::options::Options;
use crate::symbols::SymbolTable;

pub(crate) struct Executable {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    pub(crate) layout: Layout,
    functions: OnceLock<Functions>,
    lines: OnceLock<Lines>,
    sources: Mutex<Sources>,
}

/// Where the instruction at some address came from.
pub(crate) struct Provenance {
    pub(crate) origin: Origin,
    /// 0 if it is not known.
    pub(crate) line: u32,
}

impl Executable {
    pub(crate) fn new(name: &str, bytes: Vec<u8>, layout: Layout, options: &Options) -> Self {
        let sources = Mutex::new(Sources::new(options.source_folders.iter().chain(&options.include_folder)));
        Self { name: printable(name), bytes, layout, functions: OnceLock::new(), lines: OnceLock::new(), sources }
    }

    fn functions(&self) -> &Functions {
        self.functions.get_or_init(|| Functions::read(&self.bytes, &self.layout))
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::read(&self.bytes, &self.layout))
    }

    fn sources(&self) -> MutexGuard<'_, Sources> {
        self.sources.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The files on this computer that the text of its lines is read from.
    pub(crate) fn source_files(&self) -> Vec<PathBuf> {
        self.lines().paths.iter().filter_map(|path| self.sources().place(path)).collect()
    }

    /// The word of code at `address`, as the file has it.
    pub(crate) fn word_at(&self, address: Address) -> Option<u32> {
        let segment = self.layout.segments.iter().find(|segment| segment.addresses.contains(&address.0))?;
        let offset = (address.0 - segment.addresses.start) as usize;
        let bytes = self.bytes[segment.in_file.clone()].get(offset..)?.first_chunk()?;
        Some(self.layout.byte_order.word(*bytes))
    }

    pub(crate) fn provenance(&self, address: Address) -> Provenance {
        let symbol = self.functions().at(address);
        let function = symbol.map_or("", |symbol| symbol.readable_name(&self.bytes));
        let start = Address(symbol.map_or(0, |symbol| symbol.addresses.start));
        let (path, line) = self.lines().at(address).unwrap_or(("", 0));
        let source = if line > 0 { self.sources().line(path, line) } else { String::new() };
        Provenance { origin: Origin::new(function, path, &source).with_function_start(start), line }
    }

    /// The addresses of the function that `address` is in.
    pub(crate) fn function_around(&self, address: Address) -> Option<Range<u32>> {
        self.functions().at(address).map(|symbol| symbol.addresses.clone())
    }

    /// Where each function begins that is called `name`.
    pub(crate) fn functions_named(&self, name: &str) -> Result<Vec<Address>, Diagnostic> {
        let symbols = self.functions();
        let starts = symbols.starts_of(name, &self.bytes);
        if !starts.is_empty() {
            return Ok(starts);
        }
        let error = Diagnostic::new(format!("{} has no function {}", self.name, quote(name)));
        let names = symbols.short_names(&self.bytes);
        if names.is_empty() {
            return Err(error.help("it has no symbols at all: link it without `-s`, and do not strip it"));
        }
        let error = error.suggest(nearest(name, names.iter().map(String::as_str)));
        Err(error.help("if the compiler has inlined it, mark it `__attribute__((noinline))`"))
    }

    pub(crate) fn symbol_table(&self) -> SymbolTable {
        let variables = symbols::variables(&self.bytes, &self.layout);
        SymbolTable::new(self.functions().symbols(&self.bytes).chain(variables).collect())
    }

    /// The paths of its source files, as the compiler noted them.
    pub(crate) fn source_paths(&self) -> &[String] {
        &self.lines().paths
    }

    /// Line `number` of the source file `path`, as it was written, if that can be had.
    pub(crate) fn source_line(&self, path: &str, number: u32) -> Option<String> {
        self.sources().whole_line(path, number)
    }

    /// Where the code of the first line of `path` that has any, from `line` on, begins in each function.
    pub(crate) fn starts_of_line(&self, path: &str, line: u32) -> Vec<Address> {
        let mut starts = self.lines().first_from(path, line);
        starts.dedup_by_key(|start| self.function_around(*start).map_or(start.0, |function| function.start));
        starts
    }

    /// What has been found wrong with its lines, if they have been read.
    pub(crate) fn warning(&self) -> Option<Diagnostic> {
        let trouble = self.lines.get()?.trouble?;
        let warning = Diagnostic::new(format!("{} {trouble}, so some instructions have no line", self.name));
        Some(warning.help(trouble.advice()).into_warning())
    }
}

impl fmt::Debug for Executable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Executable").field("name", &self.name).finish_non_exhaustive()
    }
}

/// The text that begins at `offset` in a `table` of strings, each of which a zero byte ends.
fn string_at(table: &[u8], offset: usize) -> &[u8] {
    /// A longer name is cut, so that many symbols cannot each have most of a large table.
    const LONGEST: usize = 1024;
    let rest = table.get(offset..).unwrap_or_default();
    &rest[..rest.iter().take(LONGEST).take_while(|&&byte| byte != 0).count()]
}
