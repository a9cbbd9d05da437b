//! A value change dump of an `aras` pipeline. Handshakes are two-phase: `req` changes as an instruction enters a
//! block, and `ack` follows when the handshake is over.

use std::io::{self, Write};

use tandem_timing::{Activity, Event, Instance, Stage, Time};

use super::Agenda;
use crate::Run;
use crate::record::Record;
use crate::view::{Subject, View};

/// Each block's signals, with their widths.
const SIGNALS: [(&str, u8); 7] =
    [("req", 1), ("ack", 1), ("idle", 1), ("busy", 1), ("blocked", 1), ("wrong_path", 1), ("instruction", 64)];
const REQ: usize = 0;
const ACK: usize = 1;
const IDLE: usize = 2;

enum Change {
    Toggle(usize),
    State(Activity, Option<Instance>),
}

#[doc(hidden)]
pub struct Vcd<W> {
    out: W,
    handshake: u64,
    agenda: Agenda<(usize, Change)>,
    values: Vec<[u64; SIGNALS.len()]>,
    now: Time,
}

/// A block's name as an identifier. If it had to be changed, its number keeps it apart from the others.
fn identifier(name: &str, index: usize) -> String {
    let plain: String = name.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' }).collect();
    if plain == name && !name.starts_with(|first: char| first.is_ascii_digit()) {
        plain
    } else {
        format!("_{index}_{plain}")
    }
}

impl<W: Write> Vcd<W> {
    pub fn new(subject: Subject<'_>, mut out: W) -> io::Result<Self> {
        let design = subject.settings.design().ok_or(io::Error::other("only `aras` has signals to dump"))?;
        writeln!(out, "$timescale 1ps $end\n$scope module aras $end")?;
        for (index, block) in design.blocks.iter().enumerate() {
            writeln!(out, "$scope module {} $end", identifier(&block.name, index))?;
            for (signal, (name, width)) in SIGNALS.into_iter().enumerate() {
                writeln!(out, "$var wire {width} {} {name} $end", code(index, signal))?;
            }
            writeln!(out, "$upscope $end")?;
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end\n#0\n$dumpvars")?;
        let values = vec![std::array::from_fn(|signal| u64::from(signal == IDLE)); design.blocks.len()];
        for (block, values) in values.iter().enumerate() {
            values.iter().enumerate().try_for_each(|(signal, &value)| write_value(&mut out, block, signal, value))?;
        }
        writeln!(out, "$end")?;
        let handshake = if subject.settings.get("clocked") == 0 { subject.settings.get("handshake") } else { 0 };
        Ok(Self { out, handshake, agenda: Agenda::new(), values, now: Time(0) })
    }

    fn set(&mut self, at: Time, block: usize, signal: usize, value: u64) -> io::Result<()> {
        if std::mem::replace(&mut self.values[block][signal], value) == value {
            return Ok(());
        }
        if std::mem::replace(&mut self.now, at) != at {
            writeln!(self.out, "#{}", at.0)?;
        }
        write_value(&mut self.out, block, signal, value)
    }

    fn write_before(&mut self, before: Time) -> io::Result<()> {
        while let Some((at, (block, change))) = self.agenda.next_before(before) {
            match change {
                Change::Toggle(signal) => self.set(at, block, signal, self.values[block][signal] ^ 1)?,
                Change::State(activity, who) => {
                    let is = |activities: [Activity; 2]| u64::from(activities.contains(&activity));
                    let values = [
                        is([Activity::Idle; 2]),
                        is([Activity::Busy, Activity::Wasted]),
                        is([Activity::Hazard, Activity::Successor]),
                        who.is_some_and(|who| who.astray > 0).into(),
                        who.filter(|who| who.astray == 0).map_or(0, |who| who.number),
                    ];
                    (IDLE..).zip(values).try_for_each(|(signal, value)| self.set(at, block, signal, value))?;
                }
            }
        }
        Ok(())
    }
}

fn code(block: usize, signal: usize) -> String {
    format!("{}{block}", char::from(b'A' + signal as u8))
}

fn write_value(out: &mut impl Write, block: usize, signal: usize, value: u64) -> io::Result<()> {
    match SIGNALS[signal] {
        (_, 1) => writeln!(out, "{value}{}", code(block, signal)),
        _ => writeln!(out, "b{value:b} {}", code(block, signal)),
    }
}

impl<W: Write> View for Vcd<W> {
    fn wants_hardware(&self) -> bool {
        true
    }

    fn event(&mut self, event: &Event<'_>) {
        if let Event::Block { block, at, activity, who, .. } = *event {
            self.agenda.add(at, (block.into(), Change::State(activity, who)));
        }
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        for &(stage, span) in &record.stages {
            if let Stage::Block(block) = stage {
                self.agenda.add(span.start, (block.into(), Change::Toggle(REQ)));
                // A flush cuts a ghost's handshake short.
                self.agenda.add(span.end.min(span.start + self.handshake), (block.into(), Change::Toggle(ACK)));
            }
        }
        self.write_before(record.life.start)
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        self.write_before(Time(u64::MAX))?;
        self.out.flush()
    }
}
