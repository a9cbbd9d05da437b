//! The functions and the variables of a program, from its table of symbols.

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::OnceLock;

use cpp_demangle::DemangleOptions;
use object::read::elf::Sym;
use object::{Endianness, elf, pod};
use tandem_shared::Address;
use tandem_shared::text::{plain_name, printable};

use super::layout::Layout;
use super::{string_at, types};
use crate::symbols::{Element, Meaning, Symbol};

/// A short mangled name can stand for a huge one. The rest of that is left out.
const LONGEST_NAME: usize = 400;
/// No program that can be run has more functions, with all their aliases.
const MOST_SYMBOLS: usize = 1 << 19;

pub(super) struct Function {
    pub(super) addresses: Range<u32>,
    /// Where its name begins in the file.
    name_at: usize,
    is_global: bool,
    readable_name: OnceLock<Box<str>>,
}

/// By rising address. Where several begin at one, the best known comes last.
pub(super) struct Functions(Vec<Function>);

/// Of a function's names, the one that is greatest in this order is shown.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Renown {
    is_function: bool,
    fewness_of_underscores: isize,
    is_global: bool,
    /// A library's other names for a function are weak.
    is_strong: bool,
}

impl Functions {
    pub(super) fn read(bytes: &[u8], layout: &Layout) -> Self {
        let endian = layout.endianness();
        let names = layout.section(bytes, ".strtab").or_empty();
        let names_at = (names.as_ptr() as usize).saturating_sub(bytes.as_ptr() as usize);

        let mut found = Vec::new();
        for entry in entries(bytes, layout) {
            let (start, name) = (entry.st_value(endian), string_at(names, entry.st_name(endian) as usize));
            let is_function = entry.st_type() == elf::STT_FUNC;
            // Assembly often has only labels. The linker adds one of its own where the code begins.
            let is_label = entry.st_type() == elf::STT_NOTYPE && name != b"_ftext" && !name.starts_with(b"$");
            if (is_function || is_label) && !name.is_empty() && layout.code.contains(&start) {
                let renown = Renown {
                    is_function,
                    fewness_of_underscores: -(name.iter().take_while(|&&byte| byte == b'_').count() as isize),
                    is_global: entry.st_bind() != elf::STB_LOCAL,
                    is_strong: entry.st_bind() != elf::STB_WEAK,
                };
                let addresses = start..start.saturating_add(entry.st_size(endian));
                let name_at = names_at + entry.st_name(endian) as usize;
                found.push((
                    Function { addresses, name_at, is_global: renown.is_global, readable_name: OnceLock::new() },
                    renown,
                ));
            }
        }
        found.sort_by(|(one, first), (other, second)| {
            (one.addresses.start, first).cmp(&(other.addresses.start, second))
        });

        // A label inside a function is no function.
        let mut function = 0..0;
        found.retain(|(symbol, renown)| {
            if renown.is_function {
                function = symbol.addresses.clone();
            }
            renown.is_function || !function.contains(&symbol.addresses.start)
        });
        Self(with_ends(found.into_iter().map(|(symbol, _)| symbol).collect(), layout.code.end))
    }

    pub(super) fn at(&self, address: Address) -> Option<&Function> {
        let begun = self.0.partition_point(|symbol| symbol.addresses.start <= address.0);
        self.0[..begun].last().filter(|symbol| symbol.addresses.contains(&address.0))
    }

    /// Where each function begins that has `name` as the linker has it, as the report shows it, or in short. If there is
    /// none, those that have it inside some namespace or class.
    pub(super) fn starts_of(&self, name: &str, bytes: &[u8]) -> Vec<Address> {
        let starts_where = |is_meant: &dyn Fn(&Function) -> bool| -> Vec<Address> {
            self.0.iter().filter(|symbol| is_meant(symbol)).map(|symbol| Address(symbol.addresses.start)).collect()
        };
        let exact = starts_where(&|symbol| {
            let whole = symbol.name_under(bytes, DemangleOptions::new().no_return_type());
            symbol.raw_name(bytes) == name.as_bytes() || whole == name || symbol.short_name(bytes) == name
        });
        if !exact.is_empty() {
            return exact;
        }
        let ending = format!("::{}", plain_name(name));
        starts_where(&|symbol| format!("::{}", symbol.short_name(bytes)).ends_with(&ending))
    }

    /// Each by its short name.
    pub(super) fn symbols(&self, bytes: &[u8]) -> impl Iterator<Item = Symbol> {
        self.0.iter().map(|function| Symbol {
            name: printable(&function.short_name(bytes)),
            address: Address(function.addresses.start),
            meaning: Meaning::Code,
            is_global: function.is_global,
        })
    }

    /// Enough of the names to find a misspelt one among.
    pub(super) fn short_names(&self, bytes: &[u8]) -> Vec<String> {
        self.0.iter().take(20_000).map(|symbol| symbol.short_name(bytes)).collect()
    }
}

fn entries<'a>(bytes: &'a [u8], layout: &Layout) -> impl Iterator<Item = &'a elf::Sym32<Endianness>> + use<'a> {
    let table = pod::slice_from_all_bytes(layout.section(bytes, ".symtab").or_empty());
    table.unwrap_or_default().iter().take(MOST_SYMBOLS)
}

/// The global and static variables.
pub(super) fn variables(bytes: &[u8], layout: &Layout) -> impl Iterator<Item = Symbol> {
    let (endian, names) = (layout.endianness(), layout.section(bytes, ".strtab").or_empty());
    let elements = types::elements(bytes, layout);
    entries(bytes, layout).filter(|entry| entry.st_type() == elf::STT_OBJECT).map(move |entry| Symbol {
        name: printable(&short_name(string_at(names, entry.st_name(endian) as usize))),
        address: Address(entry.st_value(endian)),
        meaning: Meaning::Data {
            bytes: entry.st_size(endian),
            element: elements.get(&Address(entry.st_value(endian))).copied().unwrap_or(Element::Unknown),
        },
        is_global: entry.st_bind() != elf::STB_LOCAL,
    })
}

/// `symbols`, of which one with no size now reaches to the next, or to the `end` of the code.
fn with_ends(mut symbols: Vec<Function>, end: u32) -> Vec<Function> {
    let mut following = end..end;
    for symbol in symbols.iter_mut().rev() {
        if symbol.addresses.start < following.start {
            following = symbol.addresses.start..following.start;
        }
        if symbol.addresses.is_empty() {
            symbol.addresses = following.clone();
        }
    }
    symbols
}

impl Function {
    fn raw_name<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        string_at(bytes, self.name_at)
    }

    /// Its name as the source has it, with the types of a C++ function's parameters.
    pub(super) fn readable_name(&self, bytes: &[u8]) -> &str {
        self.readable_name.get_or_init(|| self.name_under(bytes, DemangleOptions::new().no_return_type()).into())
    }

    fn short_name(&self, bytes: &[u8]) -> String {
        short_name(self.raw_name(bytes))
    }

    fn name_under(&self, bytes: &[u8], options: DemangleOptions) -> String {
        name_under(self.raw_name(bytes), options)
    }
}

/// A name without a C++ function's parameters or a template's, and without the ending of a copy that the compiler has
/// made, such as `.part.0`.
fn short_name(raw: &[u8]) -> String {
    let name = name_under(raw, DemangleOptions::new().no_params().no_return_type());
    plain_name(&name).split('.').next().unwrap_or_default().to_owned()
}

fn name_under(raw: &[u8], options: DemangleOptions) -> String {
    demangled(raw, options).unwrap_or_else(|| String::from_utf8_lossy(raw).into_owned())
}

fn demangled(raw: &[u8], options: DemangleOptions) -> Option<String> {
    let mangled = Some(raw).filter(|name| name.starts_with(b"_Z"))?;
    let mut name = ShortText::default();
    let written = cpp_demangle::Symbol::new(mangled).ok()?.structured_demangle(&mut name, &options);
    match written {
        Ok(()) => Some(name.0),
        Err(_) if name.0.len() > LONGEST_NAME => Some(name.0 + "..."),
        Err(_) => None,
    }
}

/// Text that takes no more once it is too long for a name.
#[derive(Default)]
struct ShortText(String);

impl Write for ShortText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() > LONGEST_NAME {
            return Err(fmt::Error);
        }
        self.0.write_str(text)
    }
}
