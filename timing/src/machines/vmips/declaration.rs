//! What `vmips` says of itself.

use tandem_shared::Isa;

use super::config::{self, BANK_BUSY, BANKS, SCHEMA};
use super::needs::Unit;
use crate::cause::Cause;
use crate::declaration::{BankShape, Cell, Column, Declaration, Hardware, History, Role, SettingsFile, StageName};
use crate::event::Stage;
use crate::figures::Banks;
use crate::settings::Values;
use crate::time::{Span, Time};

pub(crate) static DECLARATION: Declaration = Declaration {
    name: "vmips",
    isa: Isa::Vmips,
    causes: &[
        Cause::Issue,
        Cause::Raw,
        Cause::Waw,
        Cause::War,
        Cause::FullQueue,
        Cause::BankConflict,
        Cause::Drain,
        Cause::BusyUnit,
    ],
    stages: &[
        StageName::FETCH,
        StageName::DECODE,
        StageName::new(Stage::DataQueue, "data queue", 'Q', Role::Queue),
        StageName::new(Stage::ComputeQueue, "compute queue", 'Q', Role::Queue),
        StageName::new(Stage::ScalarQueue, "scalar queue", 'Q', Role::Queue),
        StageName::new(Stage::Integer, "SCALAR", 'I', Role::Unit),
        StageName::MEMORY,
        StageName::ADDER,
        StageName::MULTIPLIER,
        StageName::DIVIDER,
        StageName::new(Stage::Shuffle, "SHUFFLE", 'S', Role::Unit),
    ],
    columns: &[
        Column::new("resolved", "", 0, Cell::Resolved),
        Column::new("fetch", "Fetch", 10, Cell::Time(|history| Some(history.life.start))),
        Column::new("decode", "Decode", 10, Cell::Time(|history| history.last_cycle_in(Stage::Decode))),
        Column::new("dispatch", "Dispatch", 10, Cell::Time(|history| Some(in_unit(history)?.start))),
        Column::new("complete", "Complete", 10, Cell::Time(|history| Some(in_unit(history)?.end))),
        Column::new("latency", "Latency", 10, Cell::Time(|history| Some(Time(history.life.length())))),
    ],
    figures: &[&Banks::FIGURES],
    settings_file: SettingsFile::Course("Config.txt"),
    schema: &SCHEMA,
    check: |values, _| config::check(values),
    hardware,
    unit_of: |instruction| Some(Unit::of(instruction).stage()),
    changes: config::changes,
    ..Declaration::PLAIN
};

/// An instruction ends in its unit, but the halt is only fetched.
fn in_unit(history: &History<'_>) -> Option<Span> {
    let last = history.visits.last().filter(|visit| visit.stage != Stage::Fetch)?;
    Some(last.span)
}

fn hardware(values: &Values) -> Hardware {
    let banks = BankShape { banks: values.get(BANKS), busy: values.get(BANK_BUSY) };
    Hardware { banks: Some(banks), ..Hardware::default() }
}
