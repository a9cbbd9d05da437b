//! Errors and warnings that point at a line of a user's file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::printable::printable;
use crate::width::{width_of, wrapped};

/// A reader stops after this many errors: more are usually one mistake repeated.
const MOST_ERRORS: usize = 20;
/// Bytes of a long line that are shown on each side of the mistake, and of the mistake itself.
const CONTEXT: usize = 100;

/// A source line needs this much, for its number, the mistake and the dots on both sides.
const NARROWEST_SOURCE: usize = 40;
/// A tab in a source line is shown as this many spaces.
const TAB_WIDTH: usize = 4;
/// What stands before a source line and before a message, at the most, and before a help.
const SOURCE_MARGIN: usize = "12345678 | ".len();
const MESSAGE_MARGIN: usize = "warning: ".len();
const HELP_MARGIN: usize = " = help: ".len();

/// Where messages are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    /// The columns that a line may take. The line that names the file is never broken.
    pub width: usize,
    /// Whether the line that gives the cause is held to them too.
    pub first_line: FirstLine,
    /// Whether it shows terminal colours.
    pub colour: bool,
}

/// What becomes of a cause that is too long for one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstLine {
    /// It is broken at spaces, for a person.
    Wrapped,
    /// It stays whole, for an editor or `grep`.
    Unbroken,
}

impl Screen {
    /// Wider than any message.
    fn wide(colour: bool) -> Self {
        Self { width: u16::MAX.into(), first_line: FirstLine::Unbroken, colour }
    }
}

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

impl Place {
    /// What is underlined. A line is never cut inside that, so in one too long for `width` it is only the mistake's start.
    fn span_within(&self, width: usize) -> Range<usize> {
        let columns = |text: &str| width_of(text) + TAB_WIDTH * text.matches('\t').count();
        if columns(&self.text) + SOURCE_MARGIN <= width {
            return self.span.clone();
        }
        let mistake = self.text.get(self.span.clone()).unwrap_or_default();
        let ends = mistake.char_indices().map(|(at, character)| at + character.len_utf8());
        let length = ends.take_while(|&end| columns(&mistake[..end]) <= width / 3).last().unwrap_or(0);
        self.span.start..self.span.start + length
    }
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
        self.render_on(Screen::wide(colour))
    }

    /// The same, fitted to `screen`. Of a long source line, only the part around the mistake is shown.
    pub fn render_on(&self, screen: Screen) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let room = screen.width.saturating_sub(self.gutter() + HELP_MARGIN);
        let help = self.help.iter().map(|help| Level::HELP.message(wrapped(&printable(help), room, 0)));
        let mut groups = vec![self.group(level, screen).elements(help)];
        groups.extend(self.notes.iter().map(|note| note.group(Level::NOTE, screen)));
        let renderer = if screen.colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(screen.width.clamp(NARROWEST_SOURCE, u16::MAX.into())).render(&groups)
    }

    /// The room that its line numbers take.
    fn gutter(&self) -> usize {
        let last_line = self.notes.iter().map(Self::line).fold(self.line(), Option::max);
        last_line.unwrap_or(0).to_string().len()
    }

    /// Its message and its source line.
    fn group(&self, level: Level<'static>, screen: Screen) -> Group<'_> {
        // A message may quote two cells of a spreadsheet's row, with the tab between them.
        let mut message = printable(&self.message.replace('\t', " "));
        if screen.first_line == FirstLine::Wrapped {
            message = wrapped(&message, screen.width.saturating_sub(MESSAGE_MARGIN), 0);
        }
        let group = Group::with_title(level.primary_title(message));
        let Some(place) = &self.place else { return group };
        let snippet = Snippet::source(place.text.as_str()).path(place.file.as_str());
        let mark = AnnotationKind::Primary.span(place.span_within(screen.width));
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
        self.render_on(Screen::wide(colour))
    }

    /// The same, fitted to `screen`.
    pub fn render_on(&self, screen: Screen) -> String {
        let mut parts: Vec<String> = self.iter().map(|error| error.render_on(screen)).collect();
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

#[cfg(test)]
mod tests {
    use super::*;

    const CAUSE: &str = "this cause is too long for a line of forty columns";

    fn shown(error: &Diagnostic, width: usize, first_line: FirstLine) -> String {
        error.render_on(Screen { width, first_line, colour: false })
    }

    #[test]
    fn the_cause_is_broken_only_if_the_screen_asks_for_that() {
        let error = Diagnostic::new(CAUSE);
        assert_eq!(shown(&error, 40, FirstLine::Unbroken), format!("error: {CAUSE}"));
        assert_eq!(
            shown(&error, 40, FirstLine::Wrapped),
            "error: this cause is too long for a\n       line of forty columns"
        );
    }

    #[test]
    fn a_long_source_line_and_its_help_fit_wherever_the_mistake_is() {
        for text in ["ab ".repeat(60), "加".repeat(60), "\tab".repeat(60)] {
            for span in [0..3, 0..60, 0..180, 30..33, 60..120, 90..180, 177..180, 180..180] {
                let error = Diagnostic::new(CAUSE).at("file", 12_345, &text, span).help(CAUSE.repeat(3));
                for width in [40, 61, 80] {
                    let lines = shown(&error, width, FirstLine::Wrapped);
                    assert!(lines.lines().all(|line| width_of(line) <= width), "{width}\n{lines}");
                }
                for width in [0, 1, usize::MAX] {
                    assert!(shown(&error, width, FirstLine::Wrapped).starts_with("error"));
                }
            }
        }
    }
}
