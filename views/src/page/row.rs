//! An instruction's record as the page's script wants it.

use tandem_timing::{Class, Stall};

use super::data::{self, Changes, Culprit, Row, Visit};
use super::tables::StatusColumn;
use crate::record::Record;
use crate::subject::Subject;

/// The row of `record`, with no values yet.
pub(super) fn row<'a>(subject: Subject<'a>, record: &Record, columns: &[StatusColumn]) -> Row<'a> {
    let who = record.who;
    let flushed = !record.is_retired();

    let mut stages = Vec::with_capacity(record.visits.len());
    for visit in &record.visits {
        stages.push(Visit { stage: subject.stage_name(visit.stage), start: visit.span.start.0, end: visit.span.end.0 });
    }
    let instruction = subject.program().instruction(who.pc);
    let class = instruction.map(|instruction| Class::of(instruction).name());

    Row {
        number: who.number,
        place: subject.line_or_address(who.pc),
        text: subject.text(record),
        expansion: subject.expansion(record),
        class: if flushed { None } else { class },
        flushed,
        start: record.life.start.0,
        end: record.life.end.0,
        stages,
        stalls: record.stalls.iter().map(|each| stall(subject, each)).collect(),
        forwards: Vec::new(),
        changes: Changes::default(),
        cells: columns.iter().map(|column| (column.time_of)(&record.history()).map(|time| time.0)).collect(),
    }
}

fn stall(subject: Subject<'_>, stall: &Stall) -> data::Stall {
    data::Stall {
        start: stall.span.start.0,
        end: stall.span.end.0,
        cause: stall.cause.name(),
        reason: subject.reason(stall),
        culprit: stall.culprit.map(|culprit| Culprit { number: culprit.number, flushed: culprit.is_wrong_path() }),
    }
}
