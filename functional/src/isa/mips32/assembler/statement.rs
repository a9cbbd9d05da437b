//! A statement, and where it came from.

use std::rc::Rc;

use tandem_shared::Diagnostic;
use tandem_shared::instruction::Location;

use super::directive::Directive;
use crate::standard::{Token, Written};

/// Of macros that use one another, an error shows the innermost uses and the outermost.
const MOST_INNER_USES: usize = 3;

/// The tokens of one statement, in their two parts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Statement<'a> {
    /// Each label and its colon.
    labels: &'a [Token],
    /// The rest, from the mnemonic or the directive on.
    pub(super) body: &'a [Token],
}

impl<'a> Statement<'a> {
    pub(super) fn of(tokens: &'a [Token]) -> Self {
        let mut body = tokens;
        // `.data:` is a directive, and `5:3` a value.
        while let [name, colon, rest @ ..] = body
            && colon.is_mark(':')
            && name.is_name()
            && Directive::named(name).is_none()
        {
            body = rest;
        }
        Self { labels: &tokens[..tokens.len() - body.len()], body }
    }

    pub(super) fn labels(self) -> impl Iterator<Item = &'a Token> {
        self.labels.iter().step_by(2)
    }

    pub(super) fn directive(self) -> Option<Directive> {
        Directive::named(self.body.first()?)
    }
}

/// The use of a macro, which may itself be in one.
#[derive(Debug)]
pub(super) struct Use {
    pub(super) name: Token,
    /// Where the macro is defined.
    pub(super) definition: Location,
    pub(super) outer: Option<Rc<Use>>,
}

/// Where a statement came from.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    /// The line outside any macro, as views show it.
    pub(super) written: Written,
    /// Its first token, as it stands in its own line.
    pub(super) first: Token,
    pub(super) inside: Option<Rc<Use>>,
    /// Whether it has become other than it was written, so that views show its instructions beneath its line.
    pub(super) is_rewritten: bool,
}

impl Origin {
    /// The uses of macros that it is inside, the innermost first.
    pub(super) fn uses(&self) -> impl Iterator<Item = &Use> {
        std::iter::successors(self.inside.as_deref(), |inner| inner.outer.as_deref())
    }

    /// Adds to `error` the other lines that have led to it.
    pub(super) fn explain(&self, mut error: Diagnostic) -> Diagnostic {
        if !error.is_on_line_of(&self.first.error("")) {
            error = error.note(self.first.error("it stands in this statement"));
        }
        for (depth, Use { name, outer, .. }) in self.uses().enumerate() {
            let note = name.error(format!("the macro {} is used here", name.quoted()));
            if (depth < MOST_INNER_USES || outer.is_none()) && !error.is_on_line_of(&note) {
                error = error.note(note);
            }
        }
        error
    }
}
