//! What `scoreboard` says of itself.

use super::config::{self, SCHEMA, WAR_STALL};
use super::needs::UnitKind;
use super::pipeline::{ISSUE, READ};
use crate::cause::Cause;
use crate::declaration::{Cell, Column, Declaration, Hardware, History, Role, SettingsFile, StageName};
use crate::event::Stage;
use crate::figures::Caches;
use crate::parts::{bus, cache};
use crate::time::Time;

pub(crate) static DECLARATION: Declaration =
    Declaration { variant: |values| values.get(WAR_STALL).then_some(&WITH_WAR_COLUMN), ..COURSE };

static WITH_WAR_COLUMN: Declaration = Declaration { columns: &columns(Column::WAR), ..COURSE };

const COURSE: Declaration = Declaration {
    name: "scoreboard",
    causes: &[
        Cause::Issue,
        Cause::Raw,
        Cause::Waw,
        Cause::War,
        Cause::BusyUnit,
        Cause::Fetch,
        Cause::IcacheMiss,
        Cause::DcacheMiss,
        Cause::WriteThrough,
        Cause::BusWait,
        Cause::Branch,
        Cause::UnresolvedBranch,
        Cause::Drain,
    ],
    stages: &[
        StageName::new(Stage::Fetch, "Fetch", 'F', Role::Step),
        StageName::new(ISSUE, "Issue", 'I', Role::Step),
        StageName::new(READ, "Read", 'R', Role::Step),
        StageName::new(Stage::Integer, "INT", 'X', Role::Unit),
        StageName::MEMORY,
        StageName::ADDER,
        StageName::MULTIPLIER,
        StageName::DIVIDER,
        StageName::new(Stage::WriteBack, "Write", 'W', Role::Step),
    ],
    columns: &columns(Column::WAR.only_in_json()),
    flags_every_row: true,
    figures: &[&Caches::FIGURES],
    is_slow: false,
    settings_file: SettingsFile::Course("config.txt"),
    schema: &SCHEMA,
    check: |values, _| bus::check(values, config::BUS_USE),
    lacks: |_| None,
    resource: config::resource,
    recognises: config::recognises,
    hardware: |values| Hardware {
        caches: Some(cache::shapes(values)),
        units: config::pools(values),
        ..Hardware::default()
    },
    changes: config::changes,
    waits_for_operands: false,
    ..Declaration::PLAIN
};

/// The course's table, which has no column for `war`.
const fn columns(war: Column) -> [Column; 9] {
    [
        Column::new("fetch", "Fetch", 8, Cell::Time(|history| history.last_cycle_in(Stage::Fetch))),
        Column::new("issue", "Issue", 8, Cell::Time(|history| history.last_cycle_in(ISSUE))),
        Column::new("read", "Read", 8, Cell::Time(|history| history.last_cycle_in(READ))),
        Column::new("exec", "Exec", 8, Cell::Time(last_cycle_of_execution)),
        Column::new("write", "Write", 8, Cell::Time(|history| history.last_cycle_in(Stage::WriteBack))),
        Column::RAW,
        war,
        Column::WAW,
        Column::STRUCTURAL,
    ]
}

fn last_cycle_of_execution(history: &History<'_>) -> Option<Time> {
    history.last_cycle_in_any(&UnitKind::ALL.map(UnitKind::stage))
}
