//! An instruction's record as the page's script wants it.

use tandem_shared::program::Code;
use tandem_shared::{Pc, Program};
use tandem_timing::Stall;
use tandem_timing::detail::Class;

use super::data::{self, Culprit, Row, Visit};
use super::registers::Registers;
use crate::record::{Record, is_on_wrong_path};
use crate::subject::Subject;

pub(super) fn row<'a>(subject: Subject<'a>, record: &Record, registers: &Registers) -> Row<'a> {
    let who = record.who;
    let flushed = !record.is_retired();

    let mut stages = Vec::with_capacity(record.stages.len());
    for &(stage, span) in &record.stages {
        stages.push(Visit { stage: subject.stage_name(stage), start: span.start.0, end: span.end.0 });
    }

    Row {
        number: who.number,
        line: subject.program().line(who.pc),
        text: subject.text(record),
        class: if flushed { None } else { class_name(subject.program(), who.pc) },
        flushed,
        start: record.life.start.0,
        end: record.life.end.0,
        stages,
        stalls: record.stalls.iter().map(|each| stall(subject, each)).collect(),
        writes: if flushed { None } else { registers.result(who.number) },
    }
}

fn stall(subject: Subject<'_>, stall: &Stall) -> data::Stall {
    data::Stall {
        start: stall.span.start.0,
        end: stall.span.end.0,
        cause: stall.cause.name(),
        reason: subject.reason(stall),
        culprit: stall.culprit.map(|culprit| Culprit { number: culprit.number, flushed: is_on_wrong_path(culprit) }),
    }
}

/// The class by which an `aras` pipeline would route the instruction at `pc`.
fn class_name(program: &Program, pc: Pc) -> Option<&'static str> {
    match program.code() {
        Code::Mips(code) => Some(Class::of(code[pc.index()].kind()).name()),
        Code::Vmips(_) => None,
    }
}
