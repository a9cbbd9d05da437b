//! What the page needs for the textbook's tables: each instruction that is in the machine during the window.

use std::collections::BTreeMap;

use tandem_shared::instruction::{Direction, Flow, Operand};
use tandem_shared::text::integer;
use tandem_shared::{Architecture, Instruction, Program, RegisterId, RegisterSet};
use tandem_timing::declaration::{Cell, Column, History};
use tandem_timing::{Instance, Milestone, Time};

use super::data::{Occupant, RegisterName};
use crate::subject::Subject;
use crate::view::Window;

/// Without a reorder buffer any number can issue while one slow instruction holds the window open.
const MOST_AFTER_WINDOW: u64 = 5000;

/// A column of the table of instruction status.
pub(super) struct StatusColumn {
    pub(super) title: &'static str,
    pub(super) time_of: fn(&History<'_>) -> Option<Time>,
}

/// The columns of the machine's rows that hold times, if it has the textbook's tables.
pub(super) fn status_columns(subject: Subject<'_>) -> Vec<StatusColumn> {
    let hardware = subject.settings.hardware();
    if hardware.units.is_empty() && hardware.stations.is_empty() {
        return Vec::new();
    }
    let with_time = |column: &Column| match column.cell {
        Cell::Time(time_of) => Some(StatusColumn { title: column.title, time_of }),
        Cell::Flag(_) | Cell::Stages | Cell::Resolved => None,
    };
    subject.machine.columns.iter().filter_map(with_time).collect()
}

/// The occupants so far, by their numbers in the run.
#[derive(Default)]
pub(super) struct Occupants<'a> {
    pub(super) all: BTreeMap<u64, Occupant<'a>>,
    /// When the first issued that was not kept, if there was one.
    pub(super) cut_off: Option<u64>,
}

impl<'a> Occupants<'a> {
    pub(super) fn observe(
        &mut self,
        who: Instance,
        milestone: Milestone,
        at: Time,
        program: &'a Program,
        window: &Window,
    ) {
        if let Milestone::Issue { pool, .. } = milestone {
            if who.number.saturating_sub(*window.end()) > MOST_AFTER_WINDOW {
                self.cut_off.get_or_insert(at.0);
            } else if let Some(instruction) = program.instruction(who.pc) {
                let occupant = Occupant { number: who.number, pool, issue: at.0, ..describe(instruction, program) };
                self.all.insert(who.number, occupant);
            }
        }
        let Some(occupant) = self.all.get_mut(&who.number) else { return };
        match milestone {
            Milestone::Start { address, .. } => {
                occupant.start = Some(at.0);
                occupant.address = address.map(|address| address.0);
            }
            Milestone::Finish => occupant.finish = Some(at.0),
            Milestone::Write => occupant.write = Some(at.0),
            Milestone::Release => occupant.release = Some(at.0),
            Milestone::Commit => occupant.commit = Some(at.0),
            _ => {}
        }
    }
}

/// `instruction` as an occupant that has done nothing yet.
fn describe<'a>(instruction: &'a Instruction, program: &'a Program) -> Occupant<'a> {
    let text: &str = if instruction.disassembly.is_empty() { &instruction.text } else { &instruction.disassembly };
    let text = text.rsplit_once(':').map_or(text, |(_label, rest)| rest).trim();
    let named = named_registers(text, instruction.reads | instruction.writes, program.architecture());

    let destinations = instruction.writes.iter();
    let sources = match instruction.access {
        Some(access) => {
            let others = (instruction.reads - access.address_registers) | access.data_registers;
            access.address_registers.iter().chain(others.iter()).collect()
        }
        None => {
            // A destination that is named comes first.
            let has_named_destination = named.first().is_some_and(|first| {
                first.map_or(!instruction.writes.is_empty(), |id| instruction.writes.contains(id))
            });
            let old_value = if instruction.is_conditional { instruction.writes } else { RegisterSet::EMPTY };
            in_order_of(&named[usize::from(has_named_destination)..], instruction.reads | old_value)
        }
    };
    let name = |id: RegisterId| RegisterName { id: id.index(), name: program.architecture().name_of(id) };
    Occupant {
        text,
        operation: text.split_whitespace().next().unwrap_or_default(),
        immediate: if instruction.flow == Flow::Next { last_number(text) } else { None },
        access: instruction.access.map(|access| if access.direction == Direction::Load { "load" } else { "store" }),
        offset: match instruction.addition.map(|addition| addition.right) {
            Some(Operand::Constant(offset)) if instruction.access.is_some() => Some(offset),
            _ => None,
        },
        destinations: destinations.map(name).collect(),
        sources: sources.into_iter().map(name).collect(),
        ..Occupant::default()
    }
}

/// The last operand in `text`, if that is a number.
fn last_number(text: &str) -> Option<&str> {
    let last = text.rsplit([' ', ',']).next()?.trim_start_matches('#');
    integer(last).is_ok().then_some(last)
}

/// For each operand in `text`, which of `registers` it names, if that can be told. A description has only sets, but
/// the tables have a j and a k.
fn named_registers(text: &str, registers: RegisterSet, architecture: &Architecture) -> Vec<Option<RegisterId>> {
    // A register goes by its name, or as the courses write it, or after a dollar sign by its number.
    let is_called = |id: RegisterId, word: &str| {
        let Some(register) = architecture.register(id) else { return false };
        let names = [
            architecture.name_of(id).to_owned(),
            register.to_string(),
            format!("${register}"),
            format!("${}", register.number()),
        ];
        names.iter().any(|name| name.eq_ignore_ascii_case(word))
    };
    let words = text.split([' ', ',']).filter(|word| !word.is_empty()).skip(1);
    words.map(|word| registers.iter().find(|&id| is_called(id, word))).collect()
}

/// The `registers` as often as they are `named`, and in that order. The others take the places of the unknown
/// operands, and then follow.
fn in_order_of(named: &[Option<RegisterId>], registers: RegisterSet) -> Vec<RegisterId> {
    let mut unnamed = (registers - named.iter().flatten().copied().collect()).iter();
    let mut ordered: Vec<RegisterId> = named.iter().filter_map(|operand| operand.or_else(|| unnamed.next())).collect();
    ordered.retain(|&id| registers.contains(id));
    ordered.extend(unnamed);
    ordered
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use tandem_shared::Pc;
    use tandem_testing::Trace;

    use super::*;

    #[test]
    fn sources_are_in_the_order_of_the_text_however_they_are_spelt_but_a_base_comes_first() {
        for (source, expected) in [
            ("SUB.D F8, F6, F2", &["F6", "F2"][..]),
            ("top: sub.d f8, f06, f2", &["F6", "F2"]),
            ("ADD.D F1, F1, F1", &["F1", "F1"]),
            ("S.D F1, 256(R9)", &["R9", "F1"]),
            (".text\nsub $t0, $s8, $16", &["$fp", "$s0"]),
            (".text\nmult $t1, $t0", &["$t1", "$t0"]),
        ] {
            let trace = Trace::of(source);
            let program = trace.header.program();
            let occupant = describe(program.instruction(Pc(0)).unwrap(), program);
            assert_eq!(occupant.sources.iter().map(|source| source.name).collect::<Vec<_>>(), expected, "{source}");
        }
    }
}
