//! Looking at a program's values, for `--print` and the debugger.
//!
//! The `parser` makes an `expression` of what a user writes. That stands for a `number` or for a `place`, which is shown
//! in some `format`.

mod expression;
mod format;
mod number;
mod parser;
mod place;
#[cfg(test)]
mod tests;

use serde_json::{Value as Json, json};
use tandem_functional::DebugInfo;
use tandem_shared::text::printable;
use tandem_shared::{Diagnostic, Pc, State};
use tandem_views::layout::wrapped;

pub(crate) use self::expression::Expression;
use self::expression::{Unary, Value};
pub(crate) use self::format::{Format, Notation, Shown};
pub(crate) use self::parser::{LOCALS, parse};
pub(crate) use self::place::{Array, Place, named_address};

/// What an expression is worked out in.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) info: &'a DebugInfo,
    pub(crate) state: &'a State,
    /// The next instruction, if the run has one.
    pub(crate) pc: Option<Pc>,
}

/// Something to print, such as `total` or `0x100..0x11f:double`.
#[derive(Debug)]
pub(crate) struct Query {
    /// As it was written, without its format.
    pub(crate) text: String,
    expression: Expression,
    format: Format,
}

impl Query {
    /// A format at the end of `text` goes over the one that is `given`.
    pub(crate) fn parse(text: &str, given: Format, info: &DebugInfo) -> Result<Self, Diagnostic> {
        let (text, format) = match text.rsplit_once(':') {
            // Two colons are part of a name in C++.
            Some((what, words)) if !what.ends_with(':') => (what, given.with_words(words)?),
            _ => (text, given),
        };
        Ok(Self { text: printable(text.trim()), expression: parse(text, info)?, format })
    }

    /// The same, but that a number alone stands for the memory at that address.
    pub(crate) fn parse_place(text: &str, info: &DebugInfo) -> Result<Self, Diagnostic> {
        let mut query = Self::parse(text, Format::default(), info)?;
        if matches!(query.expression, Expression::Number(_))
            && text.trim().starts_with(|first: char| first.is_ascii_digit())
        {
            query.expression = Expression::Unary(Unary::Contents, Box::new(query.expression));
        }
        Ok(query)
    }

    pub(crate) fn answer(&self, scene: Scene<'_>) -> Result<Shown, Diagnostic> {
        Ok(match self.expression.value(scene)? {
            Value::Number(number) => self.format.number(number)?,
            Value::Place(place) => place.shown(self.format, scene)?,
        })
    }

    /// Such as `total = 55`, in lines of at most `width` columns.
    pub(crate) fn line(&self, scene: Scene<'_>, width: usize) -> Result<String, Diagnostic> {
        Ok(wrapped(&format!("{} = {}\n", self.text, self.answer(scene)?), width, 2))
    }

    pub(crate) fn json(&self, scene: Scene<'_>) -> Result<Json, Diagnostic> {
        Ok(json!({ "what": self.text, "value": self.answer(scene)?.json() }))
    }
}
