//! The timing half of the Tandem simulator: it replays a trace on a machine, and executes nothing.
//!
//! [`Settings`] choose a [`Machine`] and its parameters. A [`Simulation`] takes the blocks of a trace, announces
//! [`Event`]s to an [`Observer`], and ends with a [`Summary`].
//!
//! ```no_run
//! use tandem_shared::{Block, TraceReader};
//! use tandem_timing::{Machine, Settings, Simulation};
//!
//! let mut settings = Settings::new(Machine::Mips);
//! settings.set("main-memory", "20")?;
//! let mut trace = TraceReader::new(std::fs::File::open("sort.trace")?)?;
//! let mut simulation = Simulation::new(trace.header(), &settings, ())?;
//! let mut block = Block::default();
//! while trace.read_block(&mut block)? {
//!     simulation.feed(&block)?;
//! }
//! trace.finish()?;
//! let (summary, ()) = simulation.finish()?;
//! println!("{} cycles", summary.time.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cache;
mod cause;
mod event;
mod machines;
mod observer;
mod profile;
mod settings;
mod simulation;
mod summary;
mod time;

pub use cause::Cause;
pub use event::{Activity, Cache, Event, Hazards, Instance, Stage, Stall};
pub use observer::Observer;
pub use settings::{Machine, Settings};
pub use simulation::{Simulation, TimingError};
pub use summary::Summary;
pub use time::{Span, Time};

/// What Tandem's own views need beyond the public items. It may change in any release.
#[doc(hidden)]
pub mod detail {
    pub use crate::cache::{CacheCounts, Shape};
    pub use crate::event::CacheLine;
    pub use crate::machines::aras::{Class, Design, DesignBlock};
    pub use crate::profile::{Blame, Profile};
    pub use crate::settings::Value;
    pub use crate::summary::{ArasFigures, BlockFigures, Figures, MipsFigures, VmipsFigures};
}
