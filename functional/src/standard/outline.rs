//! A rough reading of a source, which is enough to tell its dialect.

use std::collections::HashSet;
use std::rc::Rc;

use tandem_shared::Text;
use tandem_shared::text::opens_comment;

use super::registers::{dollar_register, numbered_register};

/// A statement without its labels, its strings and its comment.
#[derive(Clone, Debug)]
pub(crate) struct Outline<'a> {
    /// Its mnemonic or directive, in lower case.
    pub(crate) head: String,
    /// The words that follow, without the marks between them.
    operands: Vec<&'a str>,
    /// Every label of the source.
    labels: Rc<HashSet<&'a str>>,
}

impl<'a> Outline<'a> {
    /// The words after its head, labels included.
    pub(crate) fn operands(&self) -> &[&'a str] {
        &self.operands
    }

    /// Whether any operand that is no label `is_register`.
    pub(crate) fn has_register(&self, is_register: impl Fn(&str) -> bool) -> bool {
        self.operands.iter().any(|word| is_register(word) && !self.labels.contains(word))
    }

    /// Whether it is a directive or has a `$` register, as no statement of the courses' does.
    pub(crate) fn is_standard(&self) -> bool {
        let is_directive = self.head.strip_prefix('.').is_some_and(|name| name.starts_with(char::is_alphabetic));
        is_directive || self.has_register(|word| dollar_register(word).or(numbered_register(word, "$f")).is_some())
    }
}

pub(crate) fn outlines(source: &Text) -> impl Iterator<Item = Outline<'_>> {
    let lines = || source.lines().map(|line| before_strings_and_comments(line.text));
    let labels = lines().filter_map(|code| Some(code.rsplit_once(':')?.0)).flat_map(|labels| labels.split(':'));
    let labels: Rc<HashSet<&str>> = Rc::new(labels.map(str::trim).collect());
    lines().filter_map(move |code| {
        let statement = code.rsplit(':').next()?;
        let mut words = statement.split([' ', '\t', ',', '(', ')']).filter(|word| !word.is_empty());
        Some(Outline { head: words.next()?.to_lowercase(), operands: words.collect(), labels: labels.clone() })
    })
}

/// Nothing after a string or a character tells one dialect from another.
fn before_strings_and_comments(line: &str) -> &str {
    let bytes = line.as_bytes();
    let end = (0..bytes.len()).find(|&at| matches!(bytes[at], b'"' | b'\'') || opens_comment(&bytes[at..]));
    &line[..end.unwrap_or(line.len())]
}
