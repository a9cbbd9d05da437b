//! The names of the directives, and which simulator has each.

use tandem_shared::Diagnostic;
use tandem_shared::text::nearest;

use super::data::DataDirective;
use crate::isa::mips64::simulator::Simulator;
use crate::standard::{Size, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Code,
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Directive {
    Open(Section),
    Data(DataDirective),
    /// Moves the address on to a number.
    Origin,
    /// Moves it on to a multiple of one.
    Align,
}

struct Row {
    name: &'static str,
    directive: Directive,
    only_in: Option<Simulator>,
}

const fn both(name: &'static str, directive: Directive) -> Row {
    Row { name, directive, only_in: None }
}

const fn integers(size: Size) -> Directive {
    Directive::Data(DataDirective::Integers(size))
}

const DIRECTIVES: &[Row] = &[
    both(".data", Directive::Open(Section::Data)),
    both(".text", Directive::Open(Section::Code)),
    both(".code", Directive::Open(Section::Code)),
    both(".byte", integers(Size::Byte)),
    both(".word16", integers(Size::Half)),
    both(".word32", integers(Size::Word)),
    both(".word", integers(Size::Double)),
    Row { name: ".word64", directive: integers(Size::Double), only_in: Some(Simulator::Edu) },
    both(".double", Directive::Data(DataDirective::Doubles)),
    both(".space", Directive::Data(DataDirective::Space)),
    both(".ascii", Directive::Data(DataDirective::String(b""))),
    both(".asciiz", Directive::Data(DataDirective::String(b"\0"))),
    Row { name: ".org", directive: Directive::Origin, only_in: Some(Simulator::Win) },
    Row { name: ".align", directive: Directive::Align, only_in: Some(Simulator::Win) },
];

impl Directive {
    pub(super) fn named(name: &Token, simulator: Simulator) -> Result<Self, Diagnostic> {
        let error = || name.error(format!("{} is not a directive of {simulator}", name.quoted()));
        match DIRECTIVES.iter().find(|row| name.is(row.name)) {
            Some(Row { only_in: Some(other), .. }) if *other != simulator => {
                Err(error().help(format!("only {other} has it")))
            }
            Some(row) if simulator == Simulator::Win && row.name != name.text() => {
                Err(error().help("its directives are in lower case"))
            }
            Some(row) => Ok(row.directive),
            None if name.is(".globl") || name.is(".global") => {
                Err(error().help("leave it out: a run begins at the first instruction"))
            }
            None => Err(error().suggest(nearest(name.text(), DIRECTIVES.iter().map(|row| row.name)))),
        }
    }
}
