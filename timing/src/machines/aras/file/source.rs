//! Values of a TOML file, and errors that show the line that each was written on.

use std::ops::Range;

use tandem_shared::text::{Line, nearest, printable, quote, same_name};
use tandem_shared::{Diagnostic, Text};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::settings::Contents;

/// Bytes of the strict text.
pub(super) type Span = Range<usize>;
/// Any value, and where it is.
pub(super) type Item<'i> = Spanned<DeValue<'i>>;

/// A table, and where its header is.
pub(super) struct Table<'t, 'i> {
    pub(super) entries: &'t DeTable<'i>,
    pub(super) span: Span,
}

/// A word of a list, and where it is.
pub(super) struct Word {
    text: String,
    span: Span,
}

/// A line as it was written, and where it begins in the strict text.
struct Placed<'a> {
    start: usize,
    line: Line<'a>,
}

/// A file that is being read.
pub(super) struct Source<'a> {
    /// Those that are more than a comment. There is at least one.
    lines: Vec<Placed<'a>>,
    pub(super) contents: &'a mut dyn Contents,
}

/// `item` as text, if it is one value.
pub(super) fn scalar(item: &Item<'_>) -> Option<String> {
    match item.get_ref() {
        DeValue::String(text) => Some(printable(text)),
        DeValue::Integer(number) => Some(number.to_string()),
        DeValue::Float(number) => Some(number.to_string()),
        DeValue::Boolean(switch) => Some(switch.to_string()),
        DeValue::Datetime(_) | DeValue::Array(_) | DeValue::Table(_) => None,
    }
}

/// The part of `line` that spells `word`, so that an error can underline it.
pub(super) fn as_written<'a>(line: Line<'a>, word: &str) -> Option<&'a str> {
    if word.is_empty() {
        return None;
    }
    let at = line.code().rfind(word)?;
    Some(&line.code()[at..at + word.len()])
}

impl<'a> Source<'a> {
    /// `strict` has a line for each of `text`. `None` if the file says nothing.
    pub(super) fn new(text: &'a Text, strict: &str, contents: &'a mut dyn Contents) -> Option<Self> {
        let starts = std::iter::once(0).chain(strict.match_indices('\n').map(|(end, _)| end + 1));
        let mut lines: Vec<Placed<'_>> = Vec::new();
        for (start, line) in starts.zip(text.lines()).filter(|(_, line)| !line.code().is_empty()) {
            lines.push(Placed { start, line });
        }
        if lines.is_empty() { None } else { Some(Self { lines, contents }) }
    }

    pub(super) fn line(&self, span: &Span) -> Line<'a> {
        let begun = self.lines.partition_point(|placed| placed.start <= span.start);
        self.lines[begun.saturating_sub(1)].line
    }

    /// An error that underlines `word` on the line of `span`, or else the whole line.
    pub(super) fn error(&self, span: &Span, word: &str, message: impl Into<String>) -> Diagnostic {
        let line = self.line(span);
        line.error(as_written(line, word).unwrap_or(line.code()), message)
    }

    pub(super) fn report(&mut self, error: Diagnostic) {
        self.contents.errors().push(error);
    }

    /// Reports an error about the whole line of `span`.
    pub(super) fn refuse(&mut self, span: &Span, message: impl Into<String>) {
        self.report(self.error(span, "", message));
    }

    pub(super) fn error_count(&mut self) -> usize {
        self.contents.errors().iter().count()
    }

    /// Whether there are as many errors as will be shown.
    pub(super) fn has_given_up(&mut self) -> bool {
        self.contents.errors().is_full()
    }

    /// `item` as the tables that `[[header]]`s make.
    pub(super) fn tables<'t, 'i>(&mut self, item: &'t Item<'i>, header: &str) -> Vec<Table<'t, 'i>> {
        let table = |item: &'t Item<'i>| Some(Table { entries: item.get_ref().as_table()?, span: item.span() });
        let tables: Option<Vec<Table<'_, '_>>> =
            item.get_ref().as_array().and_then(|items| items.iter().map(table).collect());
        let tables = tables.unwrap_or_default();
        if tables.is_empty() {
            self.refuse(&item.span(), format!("expected one `[[{header}]]` or more, in double brackets"));
        }
        tables
    }

    /// `item` as an array of words, or one string of them.
    pub(super) fn words(&mut self, item: &Item<'_>) -> Vec<Word> {
        if let Some(text) = scalar(item) {
            let words = text.split([' ', ',']).filter(|word| !word.is_empty());
            return words.map(|word| Word { text: word.to_owned(), span: item.span() }).collect();
        }
        let word = |item: &Item<'_>| Some(Word { text: scalar(item)?, span: item.span() });
        let words: Option<Vec<Word>> = item.get_ref().as_array().and_then(|items| items.iter().map(word).collect());
        if words.is_none() {
            self.refuse(&item.span(), "expected a list of names");
        }
        words.unwrap_or_default()
    }

    /// What each of `words` names among the `known`, which are each `what`.
    pub(super) fn choose<T: Copy + PartialEq>(&mut self, words: &[Word], known: &[(&str, T)], what: &str) -> Vec<T> {
        let names: Vec<&str> = known.iter().map(|&(name, _)| name).collect();
        let mut chosen = Vec::new();
        for Word { text, span } in words {
            if self.has_given_up() {
                break;
            }
            match known.iter().find(|(name, _)| same_name(name, text)) {
                Some((_, item)) if chosen.contains(item) => {
                    self.report(self.error(span, text, format!("{} is repeated", quote(text))));
                }
                Some(&(_, item)) => chosen.push(item),
                None => {
                    let error = self.error(span, text, format!("{} is not {what}", quote(text)));
                    self.report(match nearest(text, names.iter().copied()) {
                        None if !names.is_empty() => error.help(format!("those are {}", names.join(", "))),
                        near => error.suggest(near),
                    });
                }
            }
        }
        chosen
    }
}
