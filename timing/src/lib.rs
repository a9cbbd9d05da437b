//! The timing half of the Tandem simulator: it replays a trace on a machine, and executes nothing.
//!
//! [`Settings`] choose a [`Machine`] and its parameters. A [`Simulation`] takes the blocks of a trace, announces
//! [`Event`]s to an [`Observer`], and ends with a [`Summary`], which has the run's [`figures`]. A machine's
//! [`declaration`] says what there is to show of it. A [`search`] finds fast pipelines for a machine that lets the user
//! design them. An [`Ensemble`] replays a trace under several settings at once.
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
//! if let Some(caches) = summary.figures.caches {
//!     println!("{} misses in the data cache", caches.dcache.misses());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod advice;
mod by_position;
mod cause;
mod class;
pub mod declaration;
mod ensemble;
mod error;
mod event;
pub mod figures;
mod in_order;
mod machines;
mod model;
mod observer;
mod parts;
mod profile;
pub mod search;
mod settings;
mod setup;
mod simulation;
mod summary;
mod time;

pub use cause::Cause;
pub use class::Class;
pub use ensemble::{CommonGround, Ensemble};
pub use error::TimingError;
pub use event::{Activity, ActivityTimes, Cache, CacheLine, Event, Hazards, Instance, Milestone, Stage, Stall, Visit};
pub use machines::Machine;
pub use observer::Observer;
pub use profile::{Blame, Loss, Profile};
pub use settings::Value;
pub use setup::Settings;
pub use simulation::Simulation;
pub use summary::Summary;
pub use time::{Span, Time, TimeUnit};
