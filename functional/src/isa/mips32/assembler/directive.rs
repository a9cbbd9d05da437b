//! The names of the directives.

use tandem_shared::Diagnostic;
use tandem_shared::text::nearest;

use super::data::List;
use crate::standard::{Size, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Segment {
    Text,
    Data,
    /// An exception handler or its data.
    Kernel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Directive {
    Open(Segment),
    List(List),
    Space,
    Align,
    Extern,
    /// It is for a linker or a debugger, and changes nothing here.
    Remark,
    Eqv,
    Macro,
    EndMacro,
    Include,
}

const DIRECTIVES: &[(&str, Directive)] = &[
    (".text", Directive::Open(Segment::Text)),
    (".data", Directive::Open(Segment::Data)),
    (".rdata", Directive::Open(Segment::Data)),
    (".sdata", Directive::Open(Segment::Data)),
    (".ktext", Directive::Open(Segment::Kernel)),
    (".kdata", Directive::Open(Segment::Kernel)),
    (".byte", Directive::List(List::Integers(Size::Byte))),
    (".half", Directive::List(List::Integers(Size::Half))),
    (".word", Directive::List(List::Integers(Size::Word))),
    (".float", Directive::List(List::Floats)),
    (".double", Directive::List(List::Doubles)),
    (".asciiz", Directive::List(List::Strings(b"\0"))),
    (".ascii", Directive::List(List::Strings(b""))),
    (".space", Directive::Space),
    (".align", Directive::Align),
    (".extern", Directive::Extern),
    (".comm", Directive::Extern),
    (".lcomm", Directive::Extern),
    (".globl", Directive::Remark),
    (".ent", Directive::Remark),
    (".end", Directive::Remark),
    (".set", Directive::Remark),
    (".frame", Directive::Remark),
    (".mask", Directive::Remark),
    (".fmask", Directive::Remark),
    (".eqv", Directive::Eqv),
    (".macro", Directive::Macro),
    (".end_macro", Directive::EndMacro),
    (".include", Directive::Include),
];

impl Directive {
    pub(super) fn named(name: &Token) -> Option<Self> {
        let mut known = DIRECTIVES.iter().filter(|_| name.text().starts_with('.'));
        known.find(|(known, _)| name.is(known)).map(|&(_, directive)| directive)
    }

    /// Whether `name` would be one, with a dot before it.
    pub(super) fn lacks_its_dot(name: &Token) -> bool {
        DIRECTIVES.iter().any(|(known, _)| name.is(&known[1..]))
    }

    /// The warning for `name`, which is none of them.
    pub(super) fn unknown(name: &Token) -> Diagnostic {
        let warning = name.error(format!("{} is not a directive, so its line is ignored, as in MARS", name.quoted()));
        warning.suggest(nearest(name.text(), DIRECTIVES.iter().map(|&(known, _)| known)))
    }
}
