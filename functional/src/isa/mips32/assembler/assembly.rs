//! The first pass: each statement takes its room in memory, and each label its address.

use std::rc::Rc;

use tandem_shared::{Address, Diagnostic, Diagnostics, Program, Warnings};

use super::data::{Data, List};
use super::directive::{Directive, Segment};
use super::encoding::Unlinked;
use super::expansion::expand;
use super::form::forms_of;
use super::mistake::{self, Spelt, begins_statement};
use super::operand::{Constants, Reader, integer_register};
use super::statement::Origin;
use crate::isa::mips32::memory_map::{DATA, INSTRUCTION_BYTES, KERNEL, TEXT};
use crate::standard::{Kind, Labels, Size, Token};
use crate::symbols::Element;

/// A word of code, and where it was written.
pub(super) struct Placed {
    pub(super) address: Address,
    pub(super) word: Unlinked,
    pub(super) origin: Rc<Origin>,
}

/// A name that `.extern` has given room.
pub(super) struct External {
    pub(super) name: Token,
    pub(super) address: Address,
}

/// A program between its two passes.
pub(super) struct Assembly {
    segment: Segment,
    pub(super) code: Vec<Placed>,
    next_code: Address,
    pub(super) data: Data,
    /// What a line of bare values goes on with.
    list: List,
    pub(super) labels: Labels,
    constants: Constants,
    pub(super) externals: Vec<External>,
    next_external: Address,
    /// The first instruction that was ignored for being among the data.
    pub(super) stray_instruction: Option<Token>,
    pub(super) errors: Diagnostics,
    pub(super) warnings: Warnings,
}

impl Assembly {
    pub(super) fn new() -> Self {
        Self {
            segment: Segment::Text,
            code: Vec::new(),
            next_code: Address(TEXT.start),
            data: Data::new(),
            list: List::Integers(Size::Word),
            labels: Labels::default(),
            constants: Constants::new(),
            externals: Vec::new(),
            next_external: Address(DATA.start),
            stray_instruction: None,
            errors: Diagnostics::default(),
            warnings: Warnings::default(),
        }
    }

    pub(super) fn define(&mut self, label: &Token) -> Result<(), Diagnostic> {
        if label.text().starts_with('%') || integer_register(label.text()).is_some() {
            return Err(not_a_label(label));
        }
        if self.constants.contains_key(label.text()) {
            return Err(label.error(format!("{} is already a constant", label.quoted())));
        }
        match self.segment {
            Segment::Text => self.labels.define(label, self.next_code)?,
            Segment::Data => {
                self.labels.define(label, self.data.next)?;
                self.data.waiting.push(label.clone());
            }
            Segment::Kernel => self.labels.define(label, KERNEL)?,
        }
        Ok(())
    }

    /// Reads `tokens`, a statement without its labels.
    pub(super) fn statement(&mut self, tokens: &[Token], origin: &Origin) -> Result<(), Diagnostic> {
        let mut warnings = Warnings::default();
        let read = self.read(tokens, origin, &mut warnings);
        self.warnings.extend(warnings.into_vec().into_iter().map(|warning| origin.explain(warning)));
        read.map_err(|error| origin.explain(error))
    }

    fn read(&mut self, tokens: &[Token], origin: &Origin, warnings: &mut Warnings) -> Result<(), Diagnostic> {
        let Some((head, rest)) = tokens.split_first() else { return Ok(()) };
        match (Directive::named(head), self.segment, rest) {
            (Some(Directive::Open(segment)), ..) => self.open(segment, head, rest, warnings),
            (_, Segment::Kernel, _) => Ok(()),
            (Some(directive), ..) => self.directive(directive, head, rest, origin, warnings),
            (None, _, [equals, value @ ..]) if equals.is_mark('=') => self.constant(head, equals, value, warnings),
            (None, ..) if head.is_name() && head.text().starts_with('.') => {
                warnings.push(Directive::unknown(head));
                Ok(())
            }
            (None, Segment::Data, _) => self.among_data(head, tokens, warnings),
            (None, Segment::Text, [colon, ..]) if colon.is_mark(':') => Err(not_a_label(head)),
            (None, Segment::Text, _) => self.instruction(head, rest, origin, warnings),
        }
    }

    fn open(
        &mut self,
        segment: Segment,
        name: &Token,
        rest: &[Token],
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        self.segment = segment;
        let (memory, alignment, next) = match segment {
            Segment::Text => (TEXT, INSTRUCTION_BYTES, &mut self.next_code),
            Segment::Data => {
                self.data.aligns = true;
                (DATA, 1, &mut self.data.next)
            }
            Segment::Kernel => {
                let warning = name.error("the kernel's segments are ignored, since Tandem does not model a kernel");
                warnings.push(warning.help("a trap ends the run, and reaches no handler"));
                return Ok(());
            }
        };

        let mut reader = Reader::new(name, rest, &self.constants, warnings);
        reader.takes(':');
        let Some(first) = reader.peek() else { return Ok(()) };
        if first.kind != Kind::Number && !self.constants.contains_key(first.text()) {
            reader.warnings.push(
                first.error(format!("the rest of this line is ignored, as in MARS: {} is no address", first.quoted())),
            );
            return Ok(());
        }
        let address = reader.number("an address")? as u32;
        if !memory.contains(&address) || !address.is_multiple_of(alignment) {
            let word = if alignment > 1 { "a word" } else { "a byte" };
            let message = format!(
                "{} takes the address of {word} from {:#x} to {:#x}",
                name.quoted(),
                memory.start,
                memory.end - alignment
            );
            return Err(first.error(message));
        }
        *next = Address(address);
        self.data.waiting.clear();
        reader.finish()
    }

    fn directive(
        &mut self,
        directive: Directive,
        name: &Token,
        rest: &[Token],
        origin: &Origin,
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        let mut reader = Reader::new(name, rest, &self.constants, warnings);
        match (directive, self.segment) {
            (Directive::Remark | Directive::Open(_), _) => return Ok(()),
            (Directive::Eqv | Directive::Macro | Directive::EndMacro | Directive::Include, _) => {
                return Err(name.error(format!("{} cannot come from an argument or an `.eqv`", name.quoted())));
            }
            (Directive::Extern, _) => {
                let name = reader.take("a name")?;
                let bytes = byte_count(&mut reader)?;
                if !name.is_name() || u64::from(self.next_external.0) + u64::from(bytes) > DATA.end.into() {
                    return Err(name.error("expected a name and a size, and all of those must fit in 4 MiB"));
                }
                self.externals.push(External { name: name.clone(), address: self.next_external });
                self.data.declarations.add(self.next_external..self.next_external.plus(bytes), Element::Unknown);
                self.next_external = self.next_external.plus(bytes);
            }
            (Directive::List(list), Segment::Data) => {
                self.list = list;
                self.data.list(list, &mut reader, &mut self.labels)?;
            }
            (Directive::Space, Segment::Data) => self.data.space(byte_count(&mut reader)?, reader.last)?,
            (Directive::Align, Segment::Data) => match reader.number("a power of two's exponent")? {
                0 => self.data.aligns = false,
                exponent @ 1..=22 => self.data.align(1 << exponent, reader.last, &mut self.labels)?,
                _ => return Err(reader.last.unexpected("an exponent from 0 to 22")),
            },
            // Instructions are aligned already.
            (Directive::Align, _) => _ = reader.number("a power of two's exponent")?,
            (Directive::List(List::Integers(Size::Word)), _) => {
                let mut words = Vec::new();
                while reader.peek().is_some() {
                    words.push(Unlinked::bare(reader.item()?));
                }
                return self.place(words, name, Origin { is_rewritten: true, ..origin.clone() });
            }
            (Directive::List(_) | Directive::Space, _) => return Err(among_code(name)),
        }
        reader.finish()
    }

    /// `name = value`.
    fn constant(
        &mut self,
        name: &Token,
        equals: &Token,
        value: &[Token],
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        if !name.is_name() || integer_register(name.text()).is_some() || self.labels.get(name).is_some() {
            return Err(name.unexpected("a new name for a constant"));
        }
        let mut reader = Reader::new(equals, value, &self.constants, warnings);
        let number = reader.number("a whole number")?;
        reader.finish()?;
        self.constants.insert(name.text().to_owned(), number);
        Ok(())
    }

    /// Reads a line of the data that has no directive: the rest of a list, as a rule.
    fn among_data(&mut self, head: &Token, tokens: &[Token], warnings: &mut Warnings) -> Result<(), Diagnostic> {
        if begins_statement(head) && self.labels.get(head).is_none() {
            warnings.push(stray_instruction(head, "is among the data, so it is ignored, as in MARS"));
            self.stray_instruction.get_or_insert_with(|| head.clone());
            return Ok(());
        }
        if head.is_name() && tokens.get(1).is_some_and(|next| Directive::named(next).is_some()) {
            return Err(head.error_after("expected `:` after a label"));
        }
        let has_value = tokens.get(1).is_some_and(|next| matches!(next.kind, Kind::Number | Kind::String(_)));
        if has_value && Directive::lacks_its_dot(head) && self.labels.get(head).is_none() {
            return Err(head.error(format!("a directive begins with a dot: write `.{}`", head.text())));
        }
        let mut reader = Reader::new(head, tokens, &self.constants, warnings);
        self.data.list(self.list, &mut reader, &mut self.labels)
    }

    fn instruction(
        &mut self,
        name: &Token,
        rest: &[Token],
        origin: &Origin,
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        let mnemonic = name.text().to_lowercase();
        let forms = forms_of(&mnemonic);
        if !name.is_name() {
            return Err(name.unexpected("an instruction or a directive"));
        }
        if forms.is_empty() {
            return Err(mistake::unknown_mnemonic(name, rest.first()));
        }

        let mut reader = Reader::new(name, rest, &self.constants, warnings);
        let (mut operands, mut spellings) = (Vec::new(), Vec::new());
        while let Some(first) = reader.peek() {
            operands.push(reader.operand()?);
            spellings.push(Spelt { first, last: reader.last });
        }
        let Some(form) = forms.iter().find(|form| form.takes(&operands)) else {
            return Err(mistake::misfit(name, forms, &operands, &spellings));
        };
        let reals = expand(form, operands)
            .ok_or_else(|| name.error(format!("{} uses the next register too, and there is none", name.quoted())))?;

        let is_real = matches!(&reals[..], [only] if only.row.mnemonic == mnemonic);
        let origin = Origin { is_rewritten: origin.is_rewritten || !is_real, ..origin.clone() };
        self.place(reals.into_iter().map(Unlinked::of).collect(), name, origin)
    }

    /// Appends `words`, which the token `at` has made, to the code.
    fn place(&mut self, words: Vec<Unlinked>, at: &Token, origin: Origin) -> Result<(), Diagnostic> {
        let origin = Rc::new(origin);
        for word in words {
            if !TEXT.contains(&self.next_code.0) || self.code.len() == Program::MOST_INSTRUCTIONS {
                return Err(
                    at.error(format!("the code is over the limit of 4 MiB, which ends at {}", Address(TEXT.end)))
                );
            }
            self.code.push(Placed { address: self.next_code, word, origin: origin.clone() });
            self.next_code = self.next_code.plus(INSTRUCTION_BYTES);
        }
        Ok(())
    }
}

fn byte_count(reader: &mut Reader<'_>) -> Result<u32, Diagnostic> {
    let number = reader.number("a number of bytes")?;
    if reader.last.text().starts_with('-') && number < 0 {
        return Err(reader.last.unexpected("a number of bytes"));
    }
    Ok(number as u32)
}

fn not_a_label(token: &Token) -> Diagnostic {
    let error = token.error(format!("{} cannot be a label", token.quoted()));
    error.help("a label is a name of letters, digits, `_`, `.` and `$` that begins with no digit, and is no register")
}

fn among_code(token: &Token) -> Diagnostic {
    token.error("this data is among the code").help("put `.data` before it")
}

/// Says `what` of the instruction `mnemonic`.
pub(super) fn stray_instruction(mnemonic: &Token, what: &str) -> Diagnostic {
    mnemonic.error(format!("this instruction {what}")).help("put `.text` before it")
}
