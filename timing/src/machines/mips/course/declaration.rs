//! What `mips` says of itself under the course's model.

use crate::cause::Cause;
use crate::declaration::{Cell, Column, Declaration, History, Role, StageName};
use crate::event::Stage;
use crate::machines::mips::declaration::COMMON;
use crate::time::Time;

pub(crate) const DECLARATION: Declaration = Declaration {
    causes: &[
        Cause::Issue,
        Cause::Raw,
        Cause::Waw,
        Cause::BusyUnit,
        Cause::WriteBackPort,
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
        StageName::new(Stage::Integer, "IU", 'I', Role::Unit),
        StageName::MEMORY,
        StageName::ADDER,
        StageName::MULTIPLIER,
        StageName::DIVIDER,
        StageName::WRITE_BACK,
    ],
    // The course's table. Operands are read in order, so its WAR flag is never set.
    columns: &[
        Column::new("if", "FT", 8, Cell::Time(|history| history.last_cycle_in(Stage::Fetch))),
        Column::new("id", "ID", 8, Cell::Time(|history| history.last_cycle_in(Stage::Decode))),
        Column::new("ex", "EX", 8, Cell::Time(last_cycle_of_execution)),
        Column::new("wb", "WB", 8, Cell::Time(cycle_of_write_back)),
        Column::RAW,
        Column::WAR,
        Column::WAW,
        Column::STRUCTURAL,
    ],
    ..COMMON
};

/// Branches, jumps and the halt finish in decode, and have no write-back.
fn cycle_of_write_back(history: &History<'_>) -> Option<Time> {
    let last = history.visits.last().filter(|visit| visit.stage == Stage::WriteBack)?;
    Some(last.span.start)
}

/// An instruction stays in its unit until the write-back port is its own.
fn last_cycle_of_execution(history: &History<'_>) -> Option<Time> {
    cycle_of_write_back(history).map(Time::previous)
}
