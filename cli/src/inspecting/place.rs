//! A register or some memory, and what it holds.

use std::ops::Range;

use tandem_functional::{DebugInfo, Element, Lookout, Meaning};
use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::{Cell, Space, Span, join_words};
use tandem_shared::vector::{SCALAR_WORDS, VECTOR_WORDS};
use tandem_shared::{Address, Architecture, Diagnostic, Program, RegisterId, RegisterSet};
use tandem_views::values;

use super::Scene;
use super::format::{Format, Item, Notation, Shown};

/// No more values than a vector machine's memory has are shown at once.
const MOST_VALUES: u64 = VECTOR_WORDS as u64;
const LONGEST_TEXT: u32 = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Register(RegisterId),
    /// A floating-point register of one word, as a float of 4 bytes or with the next as a double of 8.
    Real {
        register: RegisterId,
        bytes: u8,
    },
    /// Some of those of a vector register.
    Elements {
        register: RegisterId,
        elements: Range<usize>,
    },
    Memory(Array),
}

/// Values of one kind that lie next to each other in memory. There may be only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Array {
    pub(crate) space: Space,
    pub(crate) start: Address,
    pub(crate) element: Element,
    pub(crate) extent: Extent,
}

/// What stays the same if a format gives the values of an array another size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// It takes just so many addresses.
    Addresses(u64),
    /// It has each value that begins within so many.
    Reaching(u64),
    Values(u64),
}

impl Array {
    /// One value at `start`, in the memory that loads and stores use; on a vector machine, those of vectors.
    pub(crate) fn at(start: Address, architecture: &Architecture) -> Self {
        let space = if architecture.is_vector() { Space::VectorWords } else { Space::Bytes };
        Self { space, start, element: Element::Unknown, extent: Extent::Values(1) }
    }

    /// All of one of a vector machine's memories.
    pub(super) fn whole(space: Space) -> Self {
        let words = if space == Space::ScalarWords { SCALAR_WORDS } else { VECTOR_WORDS };
        Self { space, start: Address(0), element: Element::Unknown, extent: Extent::Addresses(words as u64) }
    }

    /// The same, but of what the program has declared there, if it was of nothing in particular.
    pub(crate) fn as_declared(self, info: &DebugInfo) -> Self {
        match info.symbols().data_around(self.start).map(|symbol| symbol.meaning) {
            Some(Meaning::Data { element, .. }) if self.element == Element::Unknown => Self { element, ..self },
            _ => self,
        }
    }

    pub(crate) fn of_values(self, count: u64) -> Self {
        Self { extent: Extent::Values(count), ..self }
    }

    /// Its first value, in `format`. What has no declared size is taken to be as wide as an integer register.
    pub(super) fn first(self, format: Format, architecture: &Architecture) -> Cell {
        let word = architecture.registers().next().map_or(4, |(_, register)| 4 * register.words as u8);
        let is_multiple = |bytes: u8| match self.extent {
            Extent::Addresses(addresses) => addresses.is_multiple_of(bytes.into()),
            Extent::Reaching(_) | Extent::Values(_) => true,
        };
        let bytes = match (format.bytes, format.notation, self.element) {
            _ if self.space != Space::Bytes => 4,
            (Some(bytes), ..) => bytes,
            (None, Some(Notation::Character | Notation::Text), _) => 1,
            (None, _, Element::Real(bytes)) => bytes,
            (None, Some(Notation::Real), _) => {
                if is_multiple(8) {
                    8
                } else {
                    4
                }
            }
            (None, _, Element::Integer(bytes) | Element::Unsigned(bytes)) => bytes,
            (None, _, Element::Text) => 1,
            (None, _, Element::Unknown) => [word, 4, 2].into_iter().find(|&bytes| is_multiple(bytes)).unwrap_or(1),
        };
        Cell { space: self.space, address: self.start, bytes }
    }

    pub(super) fn count(self, format: Format, architecture: &Architecture) -> u64 {
        match self.extent {
            Extent::Values(count) => count,
            Extent::Addresses(addresses) | Extent::Reaching(addresses) => {
                addresses.div_ceil(self.first(format, architecture).length().into()).max(1)
            }
        }
    }

    /// Each of its values, with the cell that holds it.
    pub(crate) fn items(self, format: Format, scene: Scene<'_>) -> Result<Vec<(Cell, Item)>, Diagnostic> {
        let architecture = scene.state.architecture();
        let (first, count) = (self.first(format, architecture), self.count(format, architecture));
        if count > MOST_VALUES {
            return Err(Diagnostic::new(format!(
                "that is {count} values, and at most {MOST_VALUES} are shown at once"
            )));
        }
        if format.bytes.is_some_and(|bytes| bytes != first.bytes) {
            return Err(Diagnostic::new("a vector machine's memories hold only words"));
        }
        let notation = format.notation.or(match self.element {
            Element::Real(_) => Some(Notation::Real),
            Element::Text => Some(Notation::Character),
            Element::Unsigned(_) => Some(Notation::Unsigned),
            Element::Integer(_) | Element::Unknown => None,
        });
        check_real(notation, first.bytes)?;
        let item = |index| {
            let cell = first.plus(index).ok_or_else(|| Diagnostic::new("that goes past the last address"))?;
            Ok((cell, Item::new(read(cell, scene)?, cell.bytes, notation)))
        };
        (0..count as u32).map(item).collect()
    }

    /// Its characters up to the first zero. If it is only one value, they may go on after that.
    pub(crate) fn text(self, scene: Scene<'_>) -> Result<Vec<u8>, Diagnostic> {
        let first = self.first(Format { notation: None, bytes: Some(1) }, scene.state.architecture());
        let most = match self.extent {
            Extent::Values(1) | Extent::Addresses(0) => LONGEST_TEXT,
            Extent::Values(count) | Extent::Addresses(count) | Extent::Reaching(count) => count.min(MOST_VALUES) as u32,
        };
        let bytes = (0..most).map_while(|index| first.plus(index)).map(|cell| read(cell, scene).map(|bits| bits as u8));
        bytes.take_while(|byte| *byte != Ok(0)).collect()
    }

    fn shown(self, format: Format, scene: Scene<'_>) -> Result<Shown, Diagnostic> {
        let is_one = self.count(format, scene.state.architecture()) == 1;
        let is_declared_text =
            format == Format::default() && self.element == Element::Text && self.extent != Extent::Values(1);
        if format.notation == Some(Notation::Text) || is_declared_text {
            return Ok(Shown::Text(self.text(scene)?));
        }
        let items: Vec<Item> = self.items(format, scene)?.into_iter().map(|(_, item)| item).collect();
        Ok(if is_one { Shown::One(items[0]) } else { Shown::Many(items) })
    }

    fn span(self, architecture: &Architecture) -> Span {
        let first = self.first(Format::default(), architecture);
        let (start, length) = (u64::from(self.start.0), u64::from(first.length()));
        let end = start.saturating_add(self.count(Format::default(), architecture).saturating_mul(length));
        Span { space: self.space, addresses: start..end }
    }
}

fn read(cell: Cell, scene: Scene<'_>) -> Result<u64, Diagnostic> {
    let bits = scene.state.read(cell, scene.info.byte_order());
    bits.ok_or_else(|| Diagnostic::new(format!("there is no memory at {}", values::place(cell))))
}

fn check_real(notation: Option<Notation>, bytes: u8) -> Result<(), Diagnostic> {
    if notation == Some(Notation::Real) && bytes < 4 {
        return Err(Diagnostic::new("a floating-point number has 4 or 8 bytes"));
    }
    Ok(())
}

impl Place {
    /// What a debugger must look out for, to hear of each write to it.
    pub(crate) fn lookout(&self, architecture: &Architecture) -> Lookout {
        let mut lookout = Lookout::default();
        match *self {
            Self::Real { register, bytes: 4 } | Self::Elements { register, .. } => {
                lookout.registers = RegisterSet::of(register);
            }
            Self::Register(register) | Self::Real { register, .. } => {
                lookout.registers = std::iter::once(register).chain(second_of_pair(register, architecture)).collect();
            }
            Self::Memory(array) => lookout.memory.push(array.span(architecture)),
        }
        lookout
    }

    pub(crate) fn shown(&self, format: Format, scene: Scene<'_>) -> Result<Shown, Diagnostic> {
        let architecture = scene.state.architecture();
        let (register, bytes) = match self {
            Self::Memory(array) => return array.shown(format, scene),
            _ if format.notation == Some(Notation::Text) => {
                return Err(Diagnostic::new("a register holds no string")
                    .help("`*` before it gives the memory that it points to"));
            }
            Self::Elements { register, elements } => {
                let words = &scene.state.register(*register)[elements.clone()];
                let item = |&word: &i32| Item::new(word as u64, 4, format.notation);
                return Ok(if let [word] = words {
                    Shown::One(item(word))
                } else {
                    Shown::Many(words.iter().map(item).collect())
                });
            }
            Self::Real { register, bytes } => (*register, Some(*bytes)),
            Self::Register(register) => (*register, format.bytes),
        };

        let second = second_of_pair(register, architecture).map_or(&[][..], |second| scene.state.register(second));
        let words = [scene.state.register(register), second].concat();
        let (bits, room) = (join_words(words[0], words.get(1).copied().unwrap_or(0)), size_of_val(&words[..]) as u8);
        let notation = format.notation.or(match architecture.definition(register).map(|it| it.file) {
            Some(RegisterFile::Float) => Some(Notation::Real),
            Some(RegisterFile::Mask) => Some(Notation::Hexadecimal),
            _ => None,
        });
        let item = |bytes| Item::new(bits, bytes, notation);
        match bytes {
            Some(bytes) if bytes > room => {
                Err(Diagnostic::new(format!("{} has only {room} bytes", architecture.name_of(register))))
            }
            Some(bytes) => check_real(notation, bytes).map(|()| Shown::One(item(bytes))),
            None if second.is_empty() => Ok(Shown::One(item(room))),
            None if notation == Some(Notation::Real) => Ok(match width_in_use(register, scene.info.program()) {
                Some(bytes) => Shown::One(item(bytes)),
                None => Shown::FloatOrDouble { float: item(4), double: item(8) },
            }),
            None => Ok(Shown::One(item(4))),
        }
    }
}

/// The register that has the high word of a double in `register`, if that is an even one of one word.
fn second_of_pair(register: RegisterId, architecture: &Architecture) -> Option<RegisterId> {
    architecture.pair_of(register).filter(|_| architecture.register(register).is_some_and(|it| it.number() % 2 == 0))
}

/// The bytes of what an assembled `program` keeps in the even `register`, if that is only floats or only doubles.
fn width_in_use(register: RegisterId, program: &Program) -> Option<u8> {
    let second = program.architecture().pair_of(register).filter(|_| !program.is_compiled())?;
    let uses = program.instructions().flat_map(|(_, instruction)| [instruction.reads, instruction.writes]);
    let mut widths = uses.filter(|set| set.contains(register)).map(|set| if set.contains(second) { 8 } else { 4 });
    let first = widths.next()?;
    widths.all(|width| width == first).then_some(first)
}

/// Where `cell` is, with the label of its data if it has one: `0x10010008 <table+8>`.
pub(crate) fn named_address(cell: Cell, info: &DebugInfo) -> String {
    match info.symbols().data_around(cell.address) {
        Some(symbol) if symbol.address == cell.address => format!("{} <{}>", cell.address, symbol.name),
        Some(symbol) => format!("{} <{}+{}>", cell.address, symbol.name, cell.address.0 - symbol.address.0),
        None => values::place(cell),
    }
}
