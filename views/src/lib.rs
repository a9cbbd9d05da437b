//! What the Tandem simulator shows: reports, tables, JSON, pages, plots and other viewers' formats.
//!
//! A [`Run`] is a finished simulation. It gives the report for a person, the JSON for a program, and a profile for KCachegrind.
//!
//! A [`View`] shows single instructions, so it is made while the simulation goes on. [`Views`] observes the machine,
//! and gives each view a [`Record`] of each instruction in its [`Window`].
//!
//! | View | What it writes |
//! |---|---|
//! | [`Rows`] | A table with a row for each instruction |
//! | [`JsonReport`] | The same rows, and the run's figures, as JSON |
//! | [`Latencies`] | The VMIPS course's list of latencies |
//! | [`Chart`] | The pipeline chart, in text |
//! | [`Page`] | An interactive page |
//! | [`Kanata`], [`Perfetto`], [`Vcd`] | Files for other viewers |
//!
//! No view knows a machine by name: each is drawn from the machine's [declaration](tandem_timing::declaration), and
//! from whichever [figures](tandem_timing::figures) the run has.
//!
//! [`sweep`] compares many runs, [`search`] many pipelines, [`values`] shows what instructions did, and [`layout`] sets out numbers and columns as the reports do.

// The modules form layers. The comments name them in order, and each imports only those named before it.

// Numbers and text: `layout`, `expansion`, `resolved`, `time_unit`, `values`; and drawing: `plot`.
mod expansion;
pub mod layout;
mod plot;
mod resolved;
mod time_unit;
pub mod values;

// What there is to show: `record`, `spool`, `backlog`, `collector`, `described`, `subject`, `headings`,
// `data_label`, `advice`, `run`, `lines`, `origins`.
mod advice;
mod backlog;
mod collector;
mod data_label;
mod described;
mod headings;
mod lines;
mod origins;
mod record;
mod run;
mod spool;
mod subject;

// How a view is fed: `view`, `observer`.
mod observer;
mod view;

// The outputs: `report`, `rows`, `json`, `page`, and the rest.
mod chart;
mod export;
mod json;
mod latencies;
mod page;
mod report;
mod rows;
pub mod search;
pub mod sweep;

pub use advice::Advice;
pub use chart::Chart;
pub use data_label::DataLabel;
pub use export::{Kanata, Perfetto, Vcd};
pub use json::JsonReport;
pub use latencies::Latencies;
pub use observer::Views;
pub use page::{Page, page_window};
pub use record::Record;
pub use report::Style;
pub use resolved::{resolved, results};
pub use rows::Rows;
pub use run::{Run, why_partial};
pub use subject::Subject;
pub use view::{View, Window};
