//! The machines, a folder each.
//!
//! A folder has a `DECLARATION` and a [`Model`](crate::model::Model) with the machine's name. The first machine here
//! that runs an instruction set is that set's own.

mod aras;
mod mips;
mod registry;
mod scoreboard;
mod tomasulo;
mod vmips;

registry::machines! {
    /// A pipeline of four or five stages, with caches on a shared bus.
    Mips in mips,
    /// A vector processor with banked memory.
    Vmips in vmips,
    /// Asynchronous pipelines that the user designs.
    Aras in aras,
    /// Issue in order and execution out of order, as in the CDC 6600.
    Scoreboard in scoreboard,
    /// Reservation stations and renaming, with or without a reorder buffer.
    Tomasulo in tomasulo,
}

#[cfg(test)]
pub(crate) mod tests;
