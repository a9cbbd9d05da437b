//! What the Tandem simulator shows: reports, tables, JSON, pages, plots and other viewers' formats.
//!
//! A [`Run`] words a finished simulation. The detailed views listen to its events, and are reached through the
//! `tandem` command.

mod chart;
mod export;
mod json;
mod layout;
mod lines;
mod page;
mod record;
mod report;
mod resolved;
mod rows;
mod run;
mod sweep;
mod view;

pub use run::Run;

/// What the `tandem` command needs beyond the public items. It may change in any release.
#[doc(hidden)]
pub mod detail {
    pub use crate::chart::Chart;
    pub use crate::export::{Kanata, Perfetto, Vcd};
    pub use crate::json::JsonReport;
    pub use crate::layout::{Table, count, grouped};
    pub use crate::page::Page;
    pub use crate::report::Style;
    pub use crate::resolved::resolved;
    pub use crate::rows::{Latencies, Rows};
    pub use crate::sweep::{Axis, Grid, Results, figure_names, figures};
    pub use crate::view::{Subject, View, Views, Window};
}
