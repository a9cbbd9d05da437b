//! A value change dump of a pipeline of blocks.
//!
//! Handshakes are two-phase: `req` changes as an instruction enters a block, and `ack` follows when the handshake is
//! over.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use tandem_timing::declaration::PipelineShape;
use tandem_timing::{Activity, Event, Instance, Stage, Time, Visit};

use super::agenda::{Agenda, END_OF_TIME};
use crate::record::Record;
use crate::run::Run;
use crate::spool::Spool;
use crate::subject::Subject;
use crate::view::View;

/// The signals that each block has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Signal {
    Request,
    Acknowledge,
    Idle,
    Busy,
    Blocked,
    WrongPath,
    /// The number of the instruction in the block. It is 0 if there is none, or on the wrong path.
    Instruction,
}

impl Signal {
    const ALL: [Self; 7] =
        [Self::Request, Self::Acknowledge, Self::Idle, Self::Busy, Self::Blocked, Self::WrongPath, Self::Instruction];

    fn name(self) -> &'static str {
        match self {
            Self::Request => "req",
            Self::Acknowledge => "ack",
            Self::Idle => "idle",
            Self::Busy => "busy",
            Self::Blocked => "blocked",
            Self::WrongPath => "wrong_path",
            Self::Instruction => "instruction",
        }
    }

    fn bits(self) -> u8 {
        if self == Self::Instruction { 64 } else { 1 }
    }

    fn initial_value(self) -> u64 {
        if self == Self::Idle { 1 } else { 0 }
    }

    /// The short name by which the dump refers to this signal of `block`.
    fn code(self, block: usize) -> String {
        let letter = char::from(b'A' + self as u8);
        format!("{letter}{block}")
    }
}

/// One edge of a handshake.
struct Toggle {
    block: usize,
    signal: Signal,
}

/// A block takes up another activity.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Change {
    at: Time,
    block: usize,
    activity: Activity,
    who: Option<Instance>,
}

/// The signals of a pipeline of blocks, as a value change dump for a waveform viewer.
pub struct Vcd<W> {
    out: W,
    handshake_time: u64,
    toggles: Agenda<Toggle>,
    /// These come in the order of time, but must wait for the handshakes of the slowest instruction in flight.
    changes: Spool<Change>,
    /// An event cannot fail, so a failure to keep one waits here.
    error: Option<io::Error>,
    /// The present value of each signal of each block.
    values: Vec<[u64; Signal::ALL.len()]>,
    /// The time that the dump has reached.
    now: Time,
}

impl<W: Write> Vcd<W> {
    /// Begins the dump in `out`. It fails on a machine that is not made of blocks.
    pub fn new(subject: Subject<'_>, mut out: W) -> io::Result<Self> {
        let Some(pipeline) = subject.settings.hardware().pipeline else {
            return Err(io::Error::other("only a pipeline of blocks has signals to dump"));
        };
        write_definitions(&mut out, subject.machine.name, &pipeline)?;
        write_initial_values(&mut out, &pipeline)?;

        Ok(Self {
            out,
            handshake_time: pipeline.handshake,
            toggles: Agenda::new(),
            changes: Spool::new(),
            error: None,
            values: vec![Signal::ALL.map(Signal::initial_value); pipeline.blocks.len()],
            now: Time(0),
        })
    }

    /// Merges the changes and the toggles by time.
    fn write_before(&mut self, limit: Time) -> io::Result<()> {
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        while let Some(change) = self.changes.front()?.copied().filter(|change| change.at < limit) {
            self.changes.pop();
            self.write_toggles_before(change.at)?;
            self.set_activity(change)?;
        }
        self.write_toggles_before(limit)
    }

    fn write_toggles_before(&mut self, limit: Time) -> io::Result<()> {
        while let Some((at, Toggle { block, signal })) = self.toggles.next_before(limit) {
            let value = self.values[block][signal as usize];
            self.set(at, block, signal, value ^ 1)?;
        }
        Ok(())
    }

    fn set_activity(&mut self, Change { at, block, activity, who }: Change) -> io::Result<()> {
        let is_idle = activity == Activity::Idle;
        let is_busy = matches!(activity, Activity::Busy | Activity::Wasted);
        let is_blocked = matches!(activity, Activity::Hazard | Activity::Successor);
        let is_wrong_path = who.is_some_and(Instance::is_wrong_path);
        let number = match who {
            Some(who) if !is_wrong_path => who.number,
            _ => 0,
        };

        self.set(at, block, Signal::Idle, is_idle.into())?;
        self.set(at, block, Signal::Busy, is_busy.into())?;
        self.set(at, block, Signal::Blocked, is_blocked.into())?;
        self.set(at, block, Signal::WrongPath, is_wrong_path.into())?;
        self.set(at, block, Signal::Instruction, number)
    }

    /// Gives a signal a value. The dump holds only changes.
    fn set(&mut self, at: Time, block: usize, signal: Signal, value: u64) -> io::Result<()> {
        let present = &mut self.values[block][signal as usize];
        if *present == value {
            return Ok(());
        }
        *present = value;

        if self.now != at {
            self.now = at;
            writeln!(self.out, "#{}", at.0)?;
        }
        write_value(&mut self.out, block, signal, value)
    }
}

impl<W: Write> View for Vcd<W> {
    fn wants_hardware(&self) -> bool {
        true
    }

    fn event(&mut self, event: &Event<'_>) {
        if let Event::Block { block, at, activity, who, .. } = *event
            && let Err(error) = self.changes.push(Change { at, block: block.into(), activity, who })
        {
            self.error = Some(error);
        }
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        for &Visit { stage, span } in &record.visits {
            let Stage::Block(block) = stage else {
                continue;
            };
            let block = usize::from(block);

            // A flush cuts a handshake on the wrong path short.
            let acknowledged = span.end.min(span.start + self.handshake_time);
            self.toggles.add(span.start, Toggle { block, signal: Signal::Request });
            self.toggles.add(acknowledged, Toggle { block, signal: Signal::Acknowledge });
        }
        self.write_before(record.life.start)
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        self.write_before(END_OF_TIME)?;
        if let Some(why) = run.cut_short {
            writeln!(self.out, "$comment partial: {why} $end")?;
        }
        self.out.flush()
    }
}

/// Declares a module for each block, with a wire for each signal.
fn write_definitions(out: &mut impl Write, machine: &str, pipeline: &PipelineShape) -> io::Result<()> {
    writeln!(out, "$timescale 1ps $end")?;
    writeln!(out, "$scope module {machine} $end")?;
    for (index, block) in pipeline.blocks.iter().enumerate() {
        writeln!(out, "$scope module {} $end", identifier(&block.name, index))?;
        for signal in Signal::ALL {
            writeln!(out, "$var wire {} {} {} $end", signal.bits(), signal.code(index), signal.name())?;
        }
        writeln!(out, "$upscope $end")?;
    }
    writeln!(out, "$upscope $end")?;
    writeln!(out, "$enddefinitions $end")
}

fn write_initial_values(out: &mut impl Write, pipeline: &PipelineShape) -> io::Result<()> {
    writeln!(out, "#0")?;
    writeln!(out, "$dumpvars")?;
    for block in 0..pipeline.blocks.len() {
        for signal in Signal::ALL {
            write_value(out, block, signal, signal.initial_value())?;
        }
    }
    writeln!(out, "$end")
}

fn write_value(out: &mut impl Write, block: usize, signal: Signal, value: u64) -> io::Result<()> {
    let code = signal.code(block);
    if signal.bits() == 1 { writeln!(out, "{value}{code}") } else { writeln!(out, "b{value:b} {code}") }
}

/// A block's name as an identifier. If it had to be changed, its number keeps it apart from the others.
fn identifier(name: &str, index: usize) -> String {
    let plain = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    let begins_with_digit = name.starts_with(|first: char| first.is_ascii_digit());
    if plain == name && !begins_with_digit { plain } else { format!("_{index}_{plain}") }
}
