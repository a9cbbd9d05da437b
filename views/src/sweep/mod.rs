//! The results of a sweep, as a table, CSV, JSON or a plot.
//!
//! A sweep runs each of its programs under many choices of settings. Each key that it varies is an [`Axis`], and each
//! choice is a point of a [`Grid`]. [`Results`] holds the figures of every run, by a [`FigureList`], and shows them.

mod causes;
mod figures;
mod grid;
mod paths;
mod plot;
mod records;
mod results;
mod table;

pub use figures::FigureList;
pub use grid::{Axis, Grid};
pub use results::Results;
