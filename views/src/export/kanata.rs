//! The Kanata log, version 4, that Konata reads.

use std::collections::HashMap;
use std::io::{self, Write};

use tandem_shared::Pc;
use tandem_timing::{Machine, Stage, Time};

use super::Agenda;
use crate::Run;
use crate::record::{Fate, Record};
use crate::view::{Subject, View};

enum Command {
    Plain(String),
    /// Its retire number is known only when its turn comes.
    Retire {
        id: u64,
        is_flushed: bool,
    },
}

#[doc(hidden)]
pub struct Kanata<'a, W> {
    subject: Subject<'a>,
    out: W,
    agenda: Agenda<Command>,
    now: u64,
    opened: u64,
    retired: u64,
    /// The number in the run and the id of each instruction's latest execution.
    latest: HashMap<Pc, (u64, u64)>,
}

/// Konata takes backslash-n for a line break.
fn label(text: &str) -> String {
    text.trim().replace('\\', "/")
}

impl<'a, W: Write> Kanata<'a, W> {
    pub fn new(subject: Subject<'a>, mut out: W) -> io::Result<Self> {
        // Konata ignores the starting cycle, so time is always advanced from 0.
        out.write_all(b"Kanata\t0004\nC=\t0\n")?;
        Ok(Self { subject, out, agenda: Agenda::new(), now: 0, opened: 0, retired: 0, latest: HashMap::new() })
    }

    /// Arrows join only stages with a capital X, so every unit is EX, as in the course's table.
    fn stage_name(&self, stage: Stage) -> &'a str {
        match stage {
            Stage::Fetch | Stage::Decode | Stage::WriteBack | Stage::Block(_) => self.subject.stage_name(stage),
            Stage::DataQueue | Stage::ComputeQueue | Stage::ScalarQueue => "Q",
            _ => "EX",
        }
    }

    /// Kanata knows only cycles, so for `aras` a nanosecond stands for one.
    fn cycle(&self) -> u64 {
        if self.subject.machine() == Machine::Aras { 1000 } else { 1 }
    }

    fn write_before(&mut self, before: Time) -> io::Result<()> {
        while let Some((at, command)) = self.agenda.next_before(before) {
            let cycle = at.0 / self.cycle();
            if cycle > self.now {
                writeln!(self.out, "C\t{}", cycle - std::mem::replace(&mut self.now, cycle))?;
            }
            match command {
                Command::Plain(line) => writeln!(self.out, "{line}")?,
                Command::Retire { id, is_flushed } => {
                    writeln!(self.out, "R\t{id}\t{}\t{}", self.retired, u8::from(is_flushed))?;
                    self.retired += u64::from(!is_flushed);
                }
            }
        }
        Ok(())
    }
}

impl<W: Write> View for Kanata<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.write_before(record.life.start)?;
        let (id, who) = (self.opened, record.who);
        self.opened += 1;
        let text = label(self.subject.text(record));
        let mut lines = vec![(record.life.start, format!("I\t{id}\t{}\t0\nL\t{id}\t0\t{text}", who.number))];
        let mut current = "";
        for &(stage, span) in &record.stages {
            if std::mem::replace(&mut current, self.stage_name(stage)) != current {
                lines.push((span.start, format!("S\t{id}\t0\t{}", label(current))));
            }
        }
        for stall in &record.stalls {
            let (cause, reason) = (stall.cause.name(), self.subject.reason(stall));
            let duration = self.subject.duration(stall.span.length());
            lines.push((stall.span.start, format!("S\t{id}\t1\t{cause}\nL\t{id}\t1\t{duration}: {reason}\\n")));
            let producer = stall.culprit.filter(|_| stall.register.is_some()).and_then(|culprit| {
                self.latest.get(&culprit.pc).filter(|&&(number, _)| number == culprit.number).map(|&(_, id)| id)
            });
            lines.extend(producer.map(|producer| (stall.span.start, format!("W\t{id}\t{producer}\t0"))));
            lines.push((stall.span.end.min(record.life.end), format!("E\t{id}\t1\t{cause}")));
        }
        lines.into_iter().for_each(|(at, line)| self.agenda.add(at, Command::Plain(line)));
        // A stage that ends in the cycle in which it began is invisible.
        let end = record.stages.last().map_or(record.life.end, |(_, span)| span.end.max(span.start + self.cycle()));
        self.agenda.add(end, Command::Retire { id, is_flushed: record.fate != Fate::Retired });
        if record.fate == Fate::Retired {
            self.latest.insert(who.pc, (who.number, id));
        }
        Ok(())
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        self.write_before(Time(u64::MAX))?;
        self.out.flush()
    }
}
