//! The interactive page: one file that holds its script, its styles and its data.

mod changes;
mod data;
mod document;
mod forwards;
mod hardware;
mod labels;
mod row;
mod source;
mod state;
mod tables;

use std::io::{self, Write};

use serde_json::{Value as Json, json};
use tandem_shared::Block;
use tandem_shared::state::ByteOrder;
use tandem_timing::declaration::Role;
use tandem_timing::{Event, Time, TimeUnit};

use self::data::{Occupant, Parts, Row};
use self::forwards::Forwards;
use self::state::ProgramState;
use self::tables::{Occupants, StatusColumn};
use crate::data_label::DataLabel;
use crate::record::Record;
use crate::run::Run;
use crate::subject::Subject;
use crate::time_unit::ShowTime;
use crate::view::{View, Window};
use crate::{json, report};

const DEFAULT_INSTRUCTIONS: u64 = 2000;
const MOST_INSTRUCTIONS: u64 = 10_000;
/// About what a stage or a stall adds to the page.
const DETAIL_BYTES: usize = 100;
/// A deep pipeline has so many, and vectors or long output are worth so many, that the window ends sooner.
const MOST_DETAILS: usize = 60_000;

/// The most that a [`Page`] shows of the instructions that are `wanted`.
pub fn page_window(wanted: Option<Window>) -> Window {
    let wanted = wanted.unwrap_or(1..=DEFAULT_INSTRUCTIONS);
    let first = *wanted.start();
    first..=first.saturating_add(MOST_INSTRUCTIONS - 1).min(*wanted.end())
}

/// An interactive page: one HTML file that holds its script, its styles and its data.
pub struct Page<'a, W> {
    subject: Subject<'a>,
    out: W,
    window: Window,
    state: ProgramState<'a>,
    forwards: Option<Forwards<'a>>,
    labels: Vec<DataLabel>,
    rows: Vec<Row<'a>>,
    parts: Parts,
    status_columns: Vec<StatusColumn>,
    occupants: Occupants<'a>,
    /// How many stages and stalls the rows have, with their values counted as the like.
    details: usize,
    /// When the window's last instruction and all before it had gone.
    closed: Option<Time>,
}

impl<'a, W: Write> Page<'a, W> {
    /// A page of as much of `wanted` as stays quick to open. By default it shows the start of the run.
    pub fn new(subject: Subject<'a>, wanted: Option<Window>, out: W) -> Self {
        let window = page_window(wanted);
        let state = ProgramState::new(subject.header, window.clone());
        Self {
            subject,
            out,
            window,
            state,
            forwards: Forwards::new(subject),
            labels: Vec::new(),
            rows: Vec::new(),
            parts: Parts::default(),
            status_columns: tables::status_columns(subject),
            occupants: Occupants::default(),
            details: 0,
            closed: None,
        }
    }

    /// The same page, with `labels` to name the memory that it shows. A trace has none.
    pub fn with_labels(self, labels: Vec<DataLabel>) -> Self {
        Self { labels, ..self }
    }

    /// The instructions that it shows, which is the window to give to [`Views::add`](crate::Views::add).
    pub fn window(&self) -> Window {
        self.window.clone()
    }

    fn is_full(&self) -> bool {
        self.details > MOST_DETAILS
    }

    /// Ends the window with the instruction whose number is `last`.
    fn close_window(&mut self, last: u64) {
        self.window = *self.window.start()..=last;
        self.closed = self.rows.iter().map(|row| Time(row.end)).max();
    }

    /// What the page says of the run as a whole.
    fn about(&self, run: &Run<'_>) -> Json {
        let mut breakdown = Vec::new();
        for (cause, time) in run.summary.breakdown() {
            breakdown.push(json!([cause.name(), cause.label(), run.summary.unit.json(time)]));
        }
        let mut counts = Vec::new();
        for count in &run.summary.figures.own {
            counts.push(json!([count.figure.label, count.value]));
        }

        let queues = self.subject.machine.stages.iter().filter(|stage| stage.role == Role::Queue);

        json!({
            "file": self.subject.program().source().name(),
            "machine": report::machine_name(run),
            "summary": json::summary(run),
            "breakdown": breakdown,
            "hardware": hardware::dimensions(self.subject),
            "registers": self.state.registers(),
            "labels": labels::touched(&self.labels, &self.rows),
            "hasValues": self.state.has_values(),
            "isBigEndian": self.state.byte_order() == ByteOrder::Big,
            "beginsMidRun": *self.window.start() > 1 || self.subject.header.excerpt().is_some_and(|it| it.skipped > 0),
            "counts": counts,
            "statusColumns": self.status_columns.iter().map(|column| column.title).collect::<Json>(),
            "queues": queues.map(|stage| stage.name).collect::<Json>(),
            "hasCycles": self.subject.time_unit() == TimeUnit::Cycle,
        })
    }
}

impl<W: Write> View for Page<'_, W> {
    fn wants_hardware(&self) -> bool {
        true
    }

    fn block(&mut self, block: &Block) {
        self.state.block(block);
    }

    fn event(&mut self, event: &Event<'_>) {
        hardware::observe(&mut self.parts, event, &self.window, self.closed);
        if let Event::Milestone { who, milestone, at, .. } = *event {
            self.occupants.observe(who, milestone, at, self.subject.program(), &self.window);
        }
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        if self.is_full() {
            return Ok(());
        }

        let mut row = row::row(self.subject, record, &self.status_columns);
        if record.is_retired()
            && let Some(instruction) = self.subject.program().instruction(record.who.pc)
        {
            let effects = self.state.next_effects(instruction);
            row.changes = changes::changes(self.subject, record, instruction, effects);
            if let Some(forwards) = &mut self.forwards {
                row.forwards = forwards.received_by(record, instruction);
            }
        }
        self.details += row.stages.len() + row.stalls.len() + changes::bytes(&row.changes) / DETAIL_BYTES;
        self.rows.push(row);

        let number = record.who.number;
        if number == *self.window.end() || self.is_full() {
            self.close_window(number);
        }
        Ok(())
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        self.parts.cut_off = self.parts.cut_off.or(self.occupants.cut_off);
        let occupants: Vec<&Occupant<'_>> = self.occupants.all.values().collect();
        let data = (self.about(run), source::listing(run), &self.rows, &self.parts, occupants);
        document::write(&mut self.out, &data)?;
        self.out.flush()
    }
}
