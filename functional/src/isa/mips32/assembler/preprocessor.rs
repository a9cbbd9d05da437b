//! From lines to statements: files are included, `.eqv` names replaced, and macros expanded.

use std::rc::Rc;

use tandem_shared::Diagnostic;

use super::assembly::Assembly;
use super::directive::Directive;
use super::macros::{DEEPEST, Definitions, Macro, listed};
use super::mistake::{begins_statement, wrong_arity};
use super::statement::{Origin, Statement, Use};
use crate::standard::{Files, Kind, Lexicon, SourceFile, Token, Written, as_written, has_slashes};

const LEXICON: Lexicon = Lexicon { comment_marks: &['#'] };

pub(super) struct Preprocessor<'a> {
    pub(super) files: Files<'a>,
    pub(super) assembly: Assembly,
    definitions: Definitions,
    /// The macro whose `.end_macro` has not come yet.
    open_macro: Option<Macro>,
    /// How many uses of macros there have been.
    scopes: u32,
    /// A label that stood alone, as it is printed before the next statement.
    pending_label: String,
}

impl<'a> Preprocessor<'a> {
    pub(super) fn new(files: Files<'a>) -> Self {
        let (assembly, definitions) = (Assembly::new(), Definitions::default());
        Self { files, assembly, definitions, open_macro: None, scopes: 0, pending_label: String::new() }
    }

    /// Reads the whole program, and says whether it came to the end of it.
    pub(super) fn read_all(&mut self) -> bool {
        self.read_file(&self.files.source());
        let is_whole = !self.has_given_up();
        if let Some(Macro { name, .. }) = self.open_macro.as_ref().filter(|_| is_whole) {
            self.assembly.errors.push(name.error(format!("the macro {} has no `.end_macro`", name.quoted())));
            return false;
        }
        is_whole
    }

    fn has_given_up(&self) -> bool {
        self.assembly.errors.is_full() || self.files.is_over_limit() || self.definitions.is_over_limit()
    }

    fn read_file(&mut self, file: &SourceFile) {
        for line in file.lines(LEXICON) {
            let tokens = self.assembly.errors.keep(line).unwrap_or_default();
            for (index, statement) in tokens.split(|token| token.is_mark(';')).enumerate() {
                if self.has_given_up() {
                    return;
                }
                let Err(mut error) = self.read_written(statement) else { continue };
                if index > 0 && !statement.first().is_some_and(begins_statement) {
                    error = error.help("`;` parts two statements; a comment begins with `#`");
                } else if has_slashes(statement) {
                    error = error.help("a comment begins with `#`");
                }
                self.assembly.errors.push(error);
            }
        }
    }

    /// Reads a statement as it stands in a file.
    fn read_written(&mut self, tokens: &[Token]) -> Result<(), Diagnostic> {
        let Some(first) = tokens.first() else { return Ok(()) };
        let statement = Statement::of(tokens);
        let directive = statement.directive();
        if let Some(directive @ (Directive::Eqv | Directive::Macro | Directive::EndMacro | Directive::Include)) =
            directive
        {
            let (labels, body) = tokens.split_at(tokens.len() - statement.body.len());
            self.read_written(labels)?;
            return self.define(directive, &body[0], &body[1..]);
        }

        let origin = Origin {
            written: self.written(first, tokens, statement),
            first: first.clone(),
            inside: None,
            is_rewritten: tokens.iter().any(|token| self.definitions.has_equivalent(token)),
        };
        let tokens = self.definitions.substitute(tokens).map_err(|error| origin.explain(error))?;
        match &mut self.open_macro {
            Some(open) => open.add(tokens),
            None => self.read_statement(&tokens, &origin)?,
        }
        Ok(())
    }

    /// What views show for the `statement` of `tokens`. A label that stands alone is shown with the next.
    fn written(&mut self, first: &Token, tokens: &[Token], statement: Statement<'_>) -> Written {
        let label = std::mem::take(&mut self.pending_label);
        let mut text = as_written(tokens);
        if statement.body.len() == tokens.len() {
            text.insert_str(0, &label);
        } else if statement.body.is_empty() && self.open_macro.is_none() {
            self.pending_label = format!("{text} ");
        }
        Written::new(first.location(), &text)
    }

    /// Obeys one of the four directives that work on the text, which is the token `name`.
    fn define(&mut self, directive: Directive, name: &Token, operands: &[Token]) -> Result<(), Diagnostic> {
        match (directive, &self.open_macro) {
            (Directive::Macro, Some(open)) => {
                let error = name.error(format!("this macro begins inside {}", open.name.quoted()));
                return Err(error.help("end that one with `.end_macro` first"));
            }
            (Directive::Macro, None) => self.open_macro = Some(Macro::begin(name, operands)?),
            (Directive::EndMacro, _) => {
                let finished = self.open_macro.take().ok_or_else(|| name.error("no macro has begun"))?;
                self.definitions.add_macro(finished);
            }
            (Directive::Eqv, _) => self.definitions.add_equivalent(name, operands)?,
            _ => self.include(name, operands)?,
        }
        Ok(())
    }

    fn include(&mut self, directive: &Token, operands: &[Token]) -> Result<(), Diagnostic> {
        let wanted = "the name of a file, in quotes";
        let name = match operands {
            [] => return Err(directive.error_after(format!("expected {wanted}"))),
            [name @ Token { kind: Kind::String(_), .. }] => name,
            [Token { kind: Kind::String(_), .. }, extra, ..] => return Err(extra.unexpected("the end of the line")),
            [other, ..] => return Err(other.unexpected(wanted)),
        };
        let file = self.files.enter(name.text().trim_matches('"'), name)?;
        self.read_file(&file);
        self.files.leave();
        Ok(())
    }

    /// Reads a statement that has nothing left to replace. It may use a macro.
    fn read_statement(&mut self, tokens: &[Token], origin: &Origin) -> Result<(), Diagnostic> {
        let statement = Statement::of(tokens);
        for label in statement.labels() {
            let defined = self.assembly.define(label).map_err(|error| origin.explain(error));
            self.assembly.errors.keep(defined);
        }
        let Some((head, rest)) = statement.body.split_first() else { return Ok(()) };
        let arities = self.definitions.arities(head);
        if !arities.is_empty() {
            let arguments: Vec<&Token> = listed(rest).collect();
            if let Some(used) = self.definitions.find_macro(head, arguments.len()) {
                return self.expand(&used, head, &arguments, origin);
            }
            if !begins_statement(head) {
                return Err(origin.explain(wrong_arity(head, &arities, arguments.len())));
            }
        }
        self.assembly.statement(statement.body, origin)
    }

    /// Reads the body of `used`, for its use as `name` with `arguments`.
    fn expand(&mut self, used: &Macro, name: &Token, arguments: &[&Token], origin: &Origin) -> Result<(), Diagnostic> {
        // A macro has no conditions, so one that comes back to itself never ends.
        if origin.uses().any(|outer| outer.definition == used.name.location()) {
            return Err(origin.explain(name.error(format!("the macro {} uses itself", name.quoted()))));
        }
        if origin.uses().count() == DEEPEST {
            let message = format!("this is over the limit of {DEEPEST} macros inside one another");
            return Err(origin.explain(name.error(message)));
        }
        self.scopes += 1;
        let scope = self.scopes;
        let inside =
            Rc::new(Use { name: name.clone(), definition: used.name.location(), outer: origin.inside.clone() });

        for statement in &used.body {
            let mut written = origin.written.clone();
            written.macro_line = Some(statement[0].location());
            let origin =
                Origin { written, first: statement[0].clone(), inside: Some(inside.clone()), is_rewritten: true };
            let tokens = self.definitions.instance(used, statement, arguments, scope);
            // The first mistake ends the use, so that one cannot be repeated a million times.
            self.read_statement(&tokens.map_err(|error| origin.explain(error))?, &origin)?;
            if self.has_given_up() {
                break;
            }
        }
        Ok(())
    }
}
