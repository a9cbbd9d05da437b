//! What `tomasulo` says of itself.

use super::config::{self, SCHEMA};
use super::needs::UnitKind;
use super::schedule::{OTHERS_FULL, STATIONS_FULL};
use super::stages::{COMMIT, IN_BUFFER, IN_QUEUE, IN_STATION, ISSUE};
use crate::cause::Cause;
use crate::declaration::{Cell, Column, Declaration, History, Role, SettingsFile, StageName};
use crate::event::Stage;
use crate::figures::{Branches, Caches};
use crate::parts::bus;
use crate::time::Time;

pub(crate) static DECLARATION: Declaration = Declaration {
    name: "tomasulo",
    causes: &[
        Cause::Issue,
        Cause::Execution,
        Cause::Raw,
        Cause::FullStations,
        Cause::FullReorderBuffer,
        Cause::BusyUnit,
        Cause::ResultBus,
        Cause::Order,
        Cause::MemoryOrder,
        Cause::IcacheMiss,
        Cause::DcacheMiss,
        Cause::FullMissBuffers,
        Cause::BusWait,
        Cause::Branch,
        Cause::UnresolvedBranch,
        Cause::Drain,
    ],
    stages: &[
        StageName::new(IN_QUEUE, "queue", '.', Role::Queue),
        StageName::new(ISSUE, "Issue", 'I', Role::Step),
        StageName::new(IN_STATION, "station", '.', Role::Queue),
        StageName::new(UnitKind::Address.stage(), "ADDR", 'A', Role::Unit),
        StageName::new(UnitKind::Integer.stage(), "INT", 'X', Role::Unit),
        StageName::new(UnitKind::Branch.stage(), "BR", 'B', Role::Unit),
        StageName::ADDER,
        StageName::MULTIPLIER,
        StageName::DIVIDER,
        StageName::MEMORY,
        StageName::new(Stage::WriteBack, "Write", 'W', Role::Step),
        StageName::new(IN_BUFFER, "reorder buffer", '-', Role::Queue),
        StageName::new(COMMIT, "Commit", 'C', Role::Step),
    ],
    columns: &[
        Column::new("issue", "Issue", 8, Cell::Time(|history| history.last_cycle_in(ISSUE))),
        Column::new("exec", "Exec", 8, Cell::Time(last_cycle_of_execution)),
        Column::new("memory", "Memory", 8, Cell::Time(|history| history.last_cycle_in(Stage::Memory))),
        Column::new("write", "Write", 8, Cell::Time(|history| history.last_cycle_in(Stage::WriteBack))),
        Column::new("commit", "Commit", 8, Cell::Time(|history| history.last_cycle_in(COMMIT))),
    ],
    figures: &[&Caches::FIGURES, &Branches::FIGURES, &STATIONS_FULL, &OTHERS_FULL],
    settings_file: SettingsFile::Named("tomasulo.txt"),
    schema: &SCHEMA,
    check: |values, _| bus::check(values, config::BUS_USE),
    lacks: |_| None,
    resource: config::resource,
    hardware: config::hardware,
    changes: config::changes,
    waits_for_operands: false,
    ..Declaration::PLAIN
};

fn last_cycle_of_execution(history: &History<'_>) -> Option<Time> {
    history.last_cycle_in_any(&UnitKind::ALL.map(UnitKind::stage))
}
