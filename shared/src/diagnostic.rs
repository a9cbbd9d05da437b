//! Errors and warnings that point at a line of a user's file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::printable::printable;

/// A reader stops after this many errors: more are usually one mistake repeated.
const MOST_ERRORS: usize = 20;
/// Bytes of a long line that are shown on each side of the mistake, and of the mistake itself.
const CONTEXT: usize = 100;

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    place: Option<Box<Place>>,
    /// Other lines that have a part in it.
    notes: Vec<Diagnostic>,
    help: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    file: String,
    line: u32,
    text: String,
    span: Range<usize>,
}

impl Diagnostic {
    /// An error that belongs to no line.
    pub fn new(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), place: None, notes: Vec::new(), help: Vec::new() }
    }

    /// Points at the bytes `span` of `text`, which is line `line` of `file`.
    pub(crate) fn at(mut self, file: &str, line: u32, text: &str, span: Range<usize>) -> Self {
        let boundary = |at: usize| (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let mistake = boundary(span.start)..boundary(span.end.min(span.start + CONTEXT));
        let shown = boundary(mistake.start.saturating_sub(CONTEXT))..boundary(mistake.end + CONTEXT);
        let span = mistake.start - shown.start..mistake.end - shown.start;
        self.place = Some(Box::new(Place { file: file.to_owned(), line, text: text[shown].to_owned(), span }));
        self
    }

    /// Adds the message and the line of `other`, such as the use of the macro that has the mistake.
    pub fn note(mut self, other: Self) -> Self {
        self.notes.push(other);
        self
    }

    /// Adds something to try.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Adds "did you mean", if there is a `name` to offer.
    pub fn suggest(self, name: Option<&str>) -> Self {
        match name {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Another message, at the same place.
    pub fn reworded(self, message: impl Into<String>) -> Self {
        Self { message: message.into(), ..self }
    }

    /// Makes this a warning.
    pub fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line that it concerns, counted from 1.
    pub fn line(&self) -> Option<u32> {
        self.place.as_ref().map(|place| place.line)
    }

    /// Whether it and `other` concern the same line of the same file.
    pub fn is_on_line_of(&self, other: &Self) -> bool {
        matches!((&self.place, &other.place), (Some(ours), Some(theirs)) if (&ours.file, ours.line) == (&theirs.file, theirs.line))
    }

    /// The message with its source line, in terminal colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let help = self.help.iter().map(|help| Level::HELP.message(printable(help)));
        let mut groups = vec![self.group(level).elements(help)];
        groups.extend(self.notes.iter().map(|note| note.group(Level::NOTE)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&groups)
    }

    /// Its message and its source line.
    fn group(&self, level: Level<'static>) -> Group<'_> {
        // A message may quote two cells of a spreadsheet's row, with the tab between them.
        let message = printable(&self.message.replace('\t', " "));
        let group = Group::with_title(level.primary_title(message));
        let Some(place) = &self.place else { return group };
        let snippet = Snippet::source(place.text.as_str()).path(place.file.as_str());
        let mark = AnnotationKind::Primary.span(place.span.clone());
        group.element(snippet.line_start(place.line as usize).annotation(mark))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

/// Every error in some input, up to a cap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Keeps `error`, unless there are enough already.
    pub fn push(&mut self, error: Diagnostic) {
        if !self.is_full() {
            self.0.push(error);
        }
    }

    /// Whether reading on is pointless.
    pub fn is_full(&self) -> bool {
        self.0.len() >= MOST_ERRORS
    }

    /// The value of `result`; its errors are kept.
    pub fn keep<T>(&mut self, result: Result<T, impl Into<Diagnostics>>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(errors) => {
                for error in errors.into().0 {
                    self.push(error);
                }
                None
            }
        }
    }

    /// `value` if there were no errors.
    pub fn or<T>(self, value: T) -> Result<T, Self> {
        if self.0.is_empty() { Ok(value) } else { Err(self) }
    }

    /// Puts the errors of one file in the order of its lines.
    pub fn sorted(mut self) -> Self {
        self.0.sort_by_key(Diagnostic::line);
        self
    }

    /// The errors, one by one.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    /// All the messages, in terminal colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        let mut parts: Vec<String> = self.iter().map(|error| error.render(colour)).collect();
        if self.is_full() {
            parts.push(format!("stopped after {MOST_ERRORS} errors"));
        }
        parts.join("\n\n")
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostics {}

/// The warnings about a file that can be read, but may not mean what it seems to. There is a cap on them too.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Warnings(Vec<Diagnostic>);

impl Warnings {
    /// Keeps `doubt` as a warning, unless there are enough already.
    pub fn push(&mut self, doubt: Diagnostic) {
        if !self.is_full() {
            self.0.push(doubt.into_warning());
        }
    }

    /// Whether any more would be dropped.
    pub fn is_full(&self) -> bool {
        self.0.len() >= MOST_ERRORS
    }

    /// The warnings, in the order of their lines.
    pub fn into_vec(mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(Diagnostic::line);
        self.0
    }
}

impl Extend<Diagnostic> for Warnings {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, doubts: I) {
        for doubt in doubts {
            self.push(doubt);
        }
    }
}
