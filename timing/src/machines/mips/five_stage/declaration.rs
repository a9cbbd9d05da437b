//! What `mips` says of itself under a five-stage model.

use crate::cause::Cause;
use crate::declaration::{Cell, Column, Declaration, History, Role, StageName};
use crate::event::Stage;
use crate::machines::mips::declaration::COMMON;
use crate::parts::units::Unit;
use crate::time::Time;

pub(crate) static DECLARATION: Declaration = Declaration {
    causes: &[
        Cause::Issue,
        Cause::Raw,
        Cause::Waw,
        Cause::War,
        Cause::BusyUnit,
        Cause::MemoryStage,
        Cause::Order,
        Cause::Fetch,
        Cause::IcacheMiss,
        Cause::DcacheMiss,
        Cause::WriteThrough,
        Cause::BusWait,
        Cause::Branch,
        Cause::Drain,
    ],
    stages: &[
        StageName::FETCH,
        StageName::DECODE,
        StageName::new(Stage::Integer, "EX", 'X', Role::Unit),
        StageName::ADDER,
        StageName::MULTIPLIER,
        StageName::DIVIDER,
        StageName { role: Role::Step, ..StageName::MEMORY },
        StageName::WRITE_BACK,
    ],
    columns: &[
        Column::new("if", "IF", 8, Cell::Time(|history| history.last_cycle_in(Stage::Fetch))),
        Column::new("id", "ID", 8, Cell::Time(|history| history.last_cycle_in(Stage::Decode))),
        Column::new("ex", "EX", 8, Cell::Time(last_cycle_in_a_unit)),
        Column::new("mem", "MEM", 8, Cell::Time(|history| history.last_cycle_in(Stage::Memory))),
        Column::new("wb", "WB", 8, Cell::Time(|history| history.last_cycle_in(Stage::WriteBack))),
        Column::RAW,
        Column::WAR,
        Column::WAW,
        Column::STRUCTURAL,
    ],
    ..COMMON
};

fn last_cycle_in_a_unit(history: &History<'_>) -> Option<Time> {
    Unit::ALL.into_iter().find_map(|unit| history.last_cycle_in(unit.stage()))
}
