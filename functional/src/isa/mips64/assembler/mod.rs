//! The assembler of both simulators' MIPS64.
//!
//! The first pass, here, reads each line and notes where the labels are. The second, in `link`, fills them in.

mod data;
mod directive;
mod instruction;
mod link;
mod value;

use tandem_shared::{Address, Diagnostic, Diagnostics, Pc, Program, Text, Warnings};

use self::data::Data;
use self::directive::{Directive, Section};
use self::instruction::{Parsed, Pending};
use self::value::{Part, integer};
use super::decoded::{Decoded, INSTRUCTION_BYTES, address_of};
use super::simulator::Simulator;
use super::table::Op;
use crate::assembled::Assembled;
use crate::options::Options;
use crate::standard::{Files, Kind, Labels, Lexicon, SourceFile, Token, Written, as_written, has_slashes};

/// Assembles `source` as `simulator` does, or gives all its errors.
pub(super) fn assemble(source: Text, simulator: Simulator, options: &Options) -> Result<Assembled, Diagnostics> {
    let labels = || if simulator == Simulator::Edu { Labels::in_any_case() } else { Labels::default() };
    let mut assembly = Assembly {
        simulator,
        files: Files::new(source, options.include_folder.as_deref()),
        section: None,
        code: Vec::new(),
        code_labels: labels(),
        pending_label: String::new(),
        data: Data::new(simulator),
        data_labels: labels(),
        errors: Diagnostics::default(),
        warnings: Warnings::default(),
    };
    assembly.read_file(&assembly.files.source());
    assembly.link()
}

/// An instruction, and where it was written.
struct Placed {
    parsed: Parsed,
    written: Written,
    /// What it is, if its line does not say.
    disassembly: &'static str,
    /// Whether it names a label of data that had not been defined yet.
    looks_ahead: bool,
}

impl Placed {
    fn bare(op: Op, written: Written, disassembly: &'static str) -> Self {
        let parsed = Parsed { decoded: Decoded::bare(op), pending: Pending::Nothing };
        Self { parsed, written, disassembly, looks_ahead: false }
    }
}

/// A program between its two passes.
struct Assembly<'a> {
    simulator: Simulator,
    files: Files<'a>,
    section: Option<Section>,
    code: Vec<Placed>,
    code_labels: Labels,
    /// The label that the next instruction will carry, as it is printed.
    pending_label: String,
    data: Data,
    data_labels: Labels,
    errors: Diagnostics,
    warnings: Warnings,
}

impl Assembly<'_> {
    fn has_given_up(&self) -> bool {
        self.errors.is_full() || self.files.is_over_limit()
    }

    fn read_file(&mut self, file: &SourceFile) {
        let comment_marks: &[char] = if self.simulator == Simulator::Win { &[';', '#'] } else { &[';'] };
        for tokens in file.lines(Lexicon { comment_marks }) {
            let tokens = self.errors.keep(tokens).unwrap_or_default();
            if let Err(error) = self.read_line(&tokens) {
                self.errors.push(if has_slashes(&tokens) { error.help("a comment begins with `;`") } else { error });
            }
            if self.has_given_up() {
                return;
            }
        }
    }

    fn read_line(&mut self, mut tokens: &[Token]) -> Result<(), Diagnostic> {
        while let [label, colon, rest @ ..] = tokens
            && colon.is_mark(':')
        {
            let defined = self.define(label);
            self.errors.keep(defined);
            tokens = rest;
        }
        match tokens {
            [] => Ok(()),
            [hash, word, name @ ..] if hash.is_mark('#') && word.is("include") => self.include(word, name),
            [hash, ..] if hash.is_mark('#') => Err(hash.error("in EduMIPS64 a comment begins with `;`")),
            [name, operands @ ..] if name.is_name() && name.text().starts_with('.') => self.directive(name, operands),
            [mnemonic, ..] if mnemonic.is_name() => self.instruction(mnemonic, tokens),
            [other, ..] => Err(other.unexpected("an instruction or a directive")),
        }
    }

    /// The section that `token` is in.
    fn section(&self, token: &Token) -> Result<Section, Diagnostic> {
        self.section.ok_or_else(|| token.error("only comments may come before the first `.data` or `.text`"))
    }

    fn next_address(&self, section: Section) -> Address {
        match section {
            Section::Code => address_of(Pc(self.code.len() as u32)),
            Section::Data => self.data.next,
        }
    }

    fn define(&mut self, label: &Token) -> Result<(), Diagnostic> {
        if !label.is_name() {
            let error = label.error(format!("{} cannot be a label", label.quoted()));
            return Err(error.help("a label is a name of letters, digits and `_`, and begins with no digit"));
        }
        let section = self.section(label)?;
        let address = self.next_address(section);
        let defined = match section {
            Section::Code => {
                self.pending_label = format!("{}: ", label.text());
                self.code_labels.define(label, address)
            }
            Section::Data => self.data_labels.define(label, address),
        };
        match (defined, self.simulator) {
            (Err(again), Simulator::Win) => self.warnings.push(again.help("as in WinMIPS64, the first one counts")),
            (defined, Simulator::Edu | Simulator::Win) => defined?,
        }
        Ok(())
    }

    fn include(&mut self, word: &Token, name: &[Token]) -> Result<(), Diagnostic> {
        let first = name.first().ok_or_else(|| word.error_after("expected the name of a file"))?;
        let name = as_written(name);
        let name = if matches!(first.kind, Kind::String(_)) { name.trim_matches('"') } else { &name };
        let file = self.files.enter(name, first)?;
        self.read_file(&file);
        self.files.leave();
        Ok(())
    }

    fn directive(&mut self, name: &Token, operands: &[Token]) -> Result<(), Diagnostic> {
        match Directive::named(name, self.simulator)? {
            Directive::Open(section) => {
                self.section = Some(section);
                operands.first().map_or(Ok(()), |extra| Err(extra.unexpected("the end of the line")))
            }
            Directive::Data(directive) => match self.section(name)? {
                Section::Data => self.data.lay_out(directive, name, operands, &mut self.warnings),
                Section::Code => Err(name.error("this data is among the code").help("put `.data` before it")),
            },
            Directive::Origin => self.move_on(name, operands, |_, address| Some(address)),
            Directive::Align => self.move_on(name, operands, u64::checked_next_multiple_of),
        }
    }

    /// Moves the address on to what `choose` makes of it and the directive's number. Code is filled with `nop`s.
    fn move_on(
        &mut self,
        name: &Token,
        tokens: &[Token],
        choose: fn(u64, u64) -> Option<u64>,
    ) -> Result<(), Diagnostic> {
        let section = self.section(name)?;
        let token = Part { tokens, after: name }.only("a number")?;
        let here = u64::from(self.next_address(section).0);
        let number = u64::try_from(integer(token, self.simulator)?).ok();
        let Some(address) = number.and_then(|number| choose(here, number)).filter(|&address| address >= here) else {
            return Err(token.error(format!("the address is already {here}, and can only move on")));
        };
        if section == Section::Data {
            return self.data.skip_to(address, token);
        }

        let length = address.div_ceil(INSTRUCTION_BYTES.into());
        check_length(length, token)?;
        let written = Written::new(name.location(), &format!("{} {}", name.text(), token.text()));
        self.code.resize_with(length as usize, || Placed::bare(Op::Nop, written.clone(), "nop"));
        Ok(())
    }

    /// Reads the instruction `tokens`, which begin with `mnemonic`.
    fn instruction(&mut self, mnemonic: &Token, tokens: &[Token]) -> Result<(), Diagnostic> {
        let text = std::mem::take(&mut self.pending_label) + &as_written(tokens);
        let parsed = instruction::parse(mnemonic, &tokens[1..], self.simulator)?;
        if self.section(mnemonic)? == Section::Data {
            return Err(mnemonic.error("this instruction is among the data").help("put `.text` before it"));
        }
        check_length(self.code.len() as u64 + 1, mnemonic)?;

        let looks_ahead = match &parsed.pending {
            Pending::Immediate(value, _) => value.label().is_some_and(|label| self.data_labels.get(label).is_none()),
            Pending::Nothing | Pending::Target(_) => false,
        };
        self.code.push(Placed {
            parsed,
            written: Written::new(mnemonic.location(), &text),
            disassembly: "",
            looks_ahead,
        });
        Ok(())
    }
}

/// One position is kept for the halt that EduMIPS64 may add.
fn check_length(instructions: u64, at: &Token) -> Result<(), Diagnostic> {
    if instructions >= Program::MOST_INSTRUCTIONS as u64 {
        return Err(at.error("the program is over the limit of 2^20 instructions"));
    }
    Ok(())
}
