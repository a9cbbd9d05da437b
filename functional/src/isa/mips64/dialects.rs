//! Telling MIPS64 from other assembly, and one simulator's from the other's.

use tandem_shared::{Diagnostic, Diagnostics, Text};

use super::simulator::Simulator;
use super::table::Row;
use super::{assembler, terminal};
use crate::assembled::Assembled;
use crate::options::Options;
use crate::standard::{Outline, numbered_register, outlines};

pub(super) fn is_marked(statement: &Outline<'_>) -> bool {
    let head = statement.head.as_str();
    let is_numbered_call = head == "syscall" && !statement.operands().is_empty();
    let is_r_register = |word: &str| numbered_register(word, "r").or(numbered_register(word, "R")).is_some();
    matches!(head, ".code" | "halt")
        || head.starts_with("dadd")
        || is_numbered_call
        || statement.has_register(is_r_register)
}

/// Assembles `source` for the simulator that `options` name, or else for the one that it seems to be written for.
pub(super) fn assemble(source: Text, options: &Options) -> Result<Assembled, Diagnostics> {
    if let Some(chosen) = options.dialect.and_then(|dialect| Simulator::named(dialect.name())) {
        return assembler::assemble(source, chosen, options);
    }
    let likelier = likelier_simulator(&source);
    let errors = match assembler::assemble(source.clone(), likelier, options) {
        Ok(mut assembled) => {
            if likelier == Simulator::Edu {
                assembled.warnings.extend(unheeded_terminal(&source));
            }
            return Ok(assembled);
        }
        Err(errors) => errors,
    };
    let Ok(mut assembled) = assembler::assemble(source, likelier.other(), options) else { return Err(errors) };
    assembled.warnings.extend(errors.iter().next().map(|first| taken_for_the_other(first, likelier)));
    Ok(assembled)
}

/// The warning for a source that `likelier` refuses with `error`, and the other simulator takes.
fn taken_for_the_other(error: &Diagnostic, likelier: Simulator) -> Diagnostic {
    let other = likelier.other();
    let message = format!("the program is read as {other}'s, since {likelier} would refuse it: {}", error.message());
    let help = format!("if that is meant, `--dialect {}` says so", other.dialect());
    error.clone().reworded(message).help(help).into_warning()
}

/// The warning for a `source` that is taken for EduMIPS64's, if it names the DATA of WinMIPS64's terminal.
fn unheeded_terminal(source: &Text) -> Option<Diagnostic> {
    let address = format!("{:#x}", terminal::DATA.0);
    let (line, code) = source.statements().find(|(_, code)| code.split_whitespace().last() == Some(&address))?;
    let warning = line.error(code, "the program is read as EduMIPS64's, which has no terminal at this address");
    let help = "it has no `halt`, or something that only EduMIPS64 has; `--dialect` chooses";
    Some(warning.help(help).into_warning())
}

/// EduMIPS64 if the source has anything that only it has, or no halt, which only it supplies.
fn likelier_simulator(source: &Text) -> Simulator {
    let mut has_halt = false;
    for statement in outlines(source) {
        if statement.head == ".word64" || is_only_in_edumips64(&statement) {
            return Simulator::Edu;
        }
        has_halt |= statement.head == "halt";
    }
    if has_halt { Simulator::Win } else { Simulator::Edu }
}

/// Where both have the mnemonic, the operands tell: a flag, or a division into HI and LO.
fn is_only_in_edumips64(statement: &Outline<'_>) -> bool {
    let rows = |simulator| Row::named(&statement.head).filter(move |row| row.is_in(simulator));
    let fits =
        |simulator| rows(simulator).any(|row| row.written_operands(simulator).count() == statement.operands().len());
    if rows(Simulator::Win).next().is_none() {
        return rows(Simulator::Edu).next().is_some();
    }
    fits(Simulator::Edu) && !fits(Simulator::Win)
}
