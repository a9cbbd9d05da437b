//! What every assembler says of a label that is used and never defined.

use tandem_shared::Diagnostic;
use tandem_shared::text::{Line, nearest, quote};

/// How many of the nearest labels are tried, to find the one that was misspelt.
const MOST_LABELS_TRIED: usize = 1000;

pub(crate) struct KnownLabel<'a> {
    pub(crate) name: &'a str,
    pub(crate) line: u32,
}

/// The error for `name`, a part of `line`, with the one of `known` that may have been meant.
pub(crate) fn no_such_label<'a>(name: &str, line: Line<'_>, known: impl Iterator<Item = KnownLabel<'a>>) -> Diagnostic {
    // `loop2` is no misspelling of `loop1`.
    let mut known: Vec<KnownLabel<'_>> = known.filter(|label| digits(label.name).eq(digits(name))).collect();
    known.sort_unstable_by_key(|label| (label.line.abs_diff(line.number), label.name));
    let suggestion = nearest(name, known.iter().take(MOST_LABELS_TRIED).map(|label| label.name));
    line.error(name, format!("there is no label {}", quote(name))).suggest(suggestion)
}

fn digits(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(char::is_ascii_digit)
}
