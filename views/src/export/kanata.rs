//! The Kanata log, version 4, that Konata reads.
//!
//! Each line is a command, and most name an instruction by an id that the log gives it.
//!
//! | Command | Meaning |
//! |---|---|
//! | `C` | So many cycles pass. |
//! | `I` | An instruction is fetched. |
//! | `L` | It gets a label: type 0 is its text, and type 1 a note. |
//! | `S`, `E` | It starts or ends a stage. Lane 0 has the pipeline's stages, and lane 1 the stalls. |
//! | `W` | It waits for another's result. |
//! | `R` | It retires, or is flushed. |

use std::collections::HashMap;
use std::io::{self, Write};

use tandem_shared::Pc;
use tandem_timing::declaration::Role;
use tandem_timing::{Stage, Stall, Time, Visit};

use super::agenda::{Agenda, END_OF_TIME};
use crate::record::Record;
use crate::run::Run;
use crate::subject::Subject;
use crate::time_unit::ShowTime;
use crate::view::View;

enum Command {
    /// Lines that are ready to write.
    Text(String),
    /// Its retire number is known only when its turn comes.
    Retire { id: u64, is_flushed: bool },
}

/// One execution of an instruction of the program.
struct Execution {
    /// Its number in the run.
    number: u64,
    /// Its id in the log.
    id: u64,
}

/// A log for the pipeline viewer Konata. Konata knows only cycles, so without a clock a nanosecond stands for one.
pub struct Kanata<'a, W> {
    subject: Subject<'a>,
    out: W,
    agenda: Agenda<Command>,
    /// How much of the machine's time makes one cycle of the log.
    cycle_time: u64,
    /// The cycle that the log has reached.
    cycle: u64,
    next_id: u64,
    retired: u64,
    latest_executions: HashMap<Pc, Execution>,
}

impl<'a, W: Write> Kanata<'a, W> {
    /// Begins the log in `out`.
    pub fn new(subject: Subject<'a>, mut out: W) -> io::Result<Self> {
        // Konata ignores the starting cycle, so time is always advanced from 0.
        out.write_all(b"Kanata\t0004\nC=\t0\n")?;
        Ok(Self {
            subject,
            out,
            agenda: Agenda::new(),
            cycle_time: subject.time_unit().steps_per_shown_unit(),
            cycle: 0,
            next_id: 0,
            retired: 0,
            latest_executions: HashMap::new(),
        })
    }

    /// Arrows join only stages with a capital X, so every unit is EX, as in the course's table.
    fn stage_name(&self, stage: Stage) -> &'a str {
        match self.subject.declared(stage).map(|declared| declared.role) {
            Some(Role::Step) | None => self.subject.stage_name(stage),
            Some(Role::Queue) => "Q",
            Some(Role::Unit) => "EX",
        }
    }

    fn add_text(&mut self, at: Time, text: String) {
        self.agenda.add(at, Command::Text(text));
    }

    fn add_fetch(&mut self, id: u64, record: &Record) {
        let number = record.who.number;
        let text = label(self.subject.text(record));
        self.add_text(record.life.start, format!("I\t{id}\t{number}\t0\nL\t{id}\t0\t{text}"));
    }

    /// Stages that follow each other under one name are shown as one.
    fn add_stages(&mut self, id: u64, record: &Record) {
        let mut previous_name = "";
        for &Visit { stage, span } in &record.visits {
            let name = self.stage_name(stage);
            if name != previous_name {
                self.add_text(span.start, format!("S\t{id}\t0\t{}", label(name)));
            }
            previous_name = name;
        }
    }

    fn add_stall(&mut self, id: u64, record: &Record, stall: &Stall) {
        let cause = stall.cause.name();
        let duration = self.subject.duration(stall.span.length());
        let reason = self.subject.reason(stall);
        self.add_text(stall.span.start, format!("S\t{id}\t1\t{cause}\nL\t{id}\t1\t{duration}: {reason}\\n"));

        if let Some(producer) = self.producer(stall) {
            self.add_text(stall.span.start, format!("W\t{id}\t{producer}\t0"));
        }

        let end = stall.span.end.min(record.life.end);
        self.add_text(end, format!("E\t{id}\t1\t{cause}"));
    }

    /// The id of the instruction whose register `stall` waits for, if there is one and it is in the log.
    fn producer(&self, stall: &Stall) -> Option<u64> {
        let (Some(culprit), Some(_)) = (stall.culprit, stall.register) else {
            return None;
        };
        match self.latest_executions.get(&culprit.pc) {
            Some(latest) if latest.number == culprit.number => Some(latest.id),
            _ => None,
        }
    }

    fn add_retirement(&mut self, id: u64, record: &Record) {
        let end = match record.visits.last() {
            // A stage that ends in the cycle in which it began would be invisible.
            Some(Visit { span, .. }) => span.end.max(span.start + self.cycle_time),
            None => record.life.end,
        };
        self.agenda.add(end, Command::Retire { id, is_flushed: !record.is_retired() });
    }

    fn write_before(&mut self, limit: Time) -> io::Result<()> {
        while let Some((at, command)) = self.agenda.next_before(limit) {
            self.advance_to(at)?;
            match command {
                Command::Text(text) => writeln!(self.out, "{text}")?,
                Command::Retire { id, is_flushed } => {
                    writeln!(self.out, "R\t{id}\t{}\t{}", self.retired, u8::from(is_flushed))?;
                    if !is_flushed {
                        self.retired += 1;
                    }
                }
            }
        }
        Ok(())
    }

    fn advance_to(&mut self, time: Time) -> io::Result<()> {
        let cycle = time.0 / self.cycle_time;
        if cycle > self.cycle {
            writeln!(self.out, "C\t{}", cycle - self.cycle)?;
            self.cycle = cycle;
        }
        Ok(())
    }
}

impl<W: Write> View for Kanata<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.write_before(record.life.start)?;

        let id = self.next_id;
        self.next_id += 1;

        self.add_fetch(id, record);
        self.add_stages(id, record);
        for stall in &record.stalls {
            self.add_stall(id, record, stall);
        }
        self.add_retirement(id, record);

        if record.is_retired() {
            self.latest_executions.insert(record.who.pc, Execution { number: record.who.number, id });
        }
        Ok(())
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        self.write_before(END_OF_TIME)?;
        self.out.flush()
    }
}

/// `text` without backslashes, since Konata takes backslash-n for a line break.
fn label(text: &str) -> String {
    text.trim().replace('\\', "/")
}
