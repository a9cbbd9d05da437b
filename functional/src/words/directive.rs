//! A line such as `.double 1.5, 2.5` in a memory's file.

use tandem_shared::Diagnostic;
use tandem_shared::state::{ByteOrder, split_words};
use tandem_shared::text::{Line, is_one_slip_from, quote};

use crate::datum::{Datum, Directive};
use crate::part::Part;

/// A word, and the value of the line that it is part of.
pub(super) struct Word<'a> {
    pub(super) cell: &'a str,
    pub(super) bits: i32,
}

/// The words that the directive `name` makes of `list`, to go into `part` from `position` on.
pub(super) fn words<'a>(
    line: Line<'a>,
    name: &str,
    list: &'a str,
    part: Part,
    position: u64,
) -> Result<Vec<Word<'a>>, Diagnostic> {
    let datum = datum_of(line, name, part)?;
    let mut order = ByteOrder::Little;
    if let Part::Memory(memory) = part
        && datum.words() == 2
    {
        order = memory.order;
        // Padding would move the data from where the file seems to put it.
        if !position.is_multiple_of(memory.alignment) {
            let message = format!("a value of 64 bits cannot be loaded from {position:#x}, where this one would be");
            let aligned = position.next_multiple_of(memory.alignment);
            return Err(line.error(name, message).help(format!("put a line `@{aligned:#x}` before it")));
        }
    }

    let mut words = Vec::new();
    for cell in datum.cells(line, list)? {
        let mut both = split_words(datum.parse(line, cell)?);
        if order == ByteOrder::Big {
            both.reverse();
        }
        words.extend(both[..datum.words()].iter().map(|&bits| Word { cell, bits }));
    }
    Ok(words)
}

fn datum_of(line: Line<'_>, name: &str, part: Part) -> Result<Datum, Diagnostic> {
    let known = part.directives();
    if let Some(directive) = known.iter().find(|directive| directive.is_called(name)) {
        return Ok(directive.datum);
    }
    if known.is_empty() {
        let error = line.error(name, format!("{} is for a memory, and this is a register file", quote(name)));
        return Err(error.help("name the register, as in `F2 = 1.5`"));
    }

    let is_real = Directive::DOUBLE.is_called(name) || Directive::FLOAT.is_called(name);
    let message = if is_real && !known.iter().any(|directive| directive.datum.is_real()) {
        format!("this memory cannot hold a {}: its instruction set has no floating point", quote(name))
    } else {
        format!("{} is no directive of this memory's file", quote(name))
    };
    let slip = known.iter().map(|directive| directive.name).find(|known| is_one_slip_from(name, known));
    let names: Vec<String> = known.iter().map(|directive| quote(directive.name)).collect();
    Err(line.error(name, message).suggest(slip).help(format!("it takes {}", names.join(", "))))
}
