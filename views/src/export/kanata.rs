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
//!
//! Konata draws an arrow only between stages that have a capital X in their names. So every unit is called EX, as in the
//! course's table. An instruction that uses registers and passes no such stage has `+X` added to the name of one.

use std::collections::HashMap;
use std::io::{self, Write};

use tandem_shared::Pc;
use tandem_timing::declaration::Role;
use tandem_timing::{Stage, Stall, Time, Visit};

use super::agenda::{Agenda, END_OF_TIME};
use crate::expansion::on_one_line;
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

/// A stage of one instruction, in lane 0.
struct LoggedStage {
    name: String,
    start: Time,
}

impl LoggedStage {
    fn takes_arrows(&self) -> bool {
        self.name.contains('X')
    }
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
    /// When the latest instruction was fetched.
    latest_fetch: Time,
    retired: u64,
    latest_executions: HashMap<Pc, Execution>,
    /// The blocks of a user's pipeline that do the work of a unit.
    executing_blocks: Vec<Stage>,
}

impl<'a, W: Write> Kanata<'a, W> {
    /// Begins the log in `out`.
    pub fn new(subject: Subject<'a>, mut out: W) -> io::Result<Self> {
        // Konata ignores the starting cycle, so time is always advanced from 0.
        out.write_all(b"Kanata\t0004\nC=\t0\n")?;
        let blocks = subject.settings.hardware().pipeline.map(|pipeline| pipeline.blocks).unwrap_or_default();
        let executing = (0..=u8::MAX).zip(blocks).filter(|(_, block)| block.executes);
        Ok(Self {
            subject,
            out,
            agenda: Agenda::new(),
            cycle_time: subject.time_unit().steps_per_shown_unit(),
            cycle: 0,
            next_id: 0,
            latest_fetch: Time(0),
            retired: 0,
            latest_executions: HashMap::new(),
            executing_blocks: executing.map(|(position, _)| Stage::Block(position)).collect(),
        })
    }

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
        self.add_text(record.life.start, format!("I\t{id}\t{number}\t0"));
        let text = label(&on_one_line(self.subject.text(record), self.subject.expansion(record)));
        if !text.is_empty() {
            self.add_text(record.life.start, format!("L\t{id}\t0\t{text}"));
        }
    }

    /// The stages of `record` as the log has them. Those that follow each other under one name are one.
    fn stages(&self, record: &Record) -> Vec<LoggedStage> {
        let named =
            |&Visit { stage, span }: &Visit| LoggedStage { name: label(self.stage_name(stage)), start: span.start };
        let mut stages: Vec<LoggedStage> = record.visits.iter().map(named).collect();
        if self.uses_registers(record) && !stages.iter().any(LoggedStage::takes_arrows) {
            // A branch may reach no unit, and then does its work in its last stage.
            let in_unit = record.visits.iter().rposition(|visit| self.executing_blocks.contains(&visit.stage));
            if let Some(position) = in_unit.or(stages.len().checked_sub(1)) {
                stages[position].name += "+X";
            }
        }
        stages.dedup_by(|later, earlier| later.name == earlier.name);
        stages
    }

    fn uses_registers(&self, record: &Record) -> bool {
        let instruction = self.subject.program().instruction(record.who.pc).filter(|_| record.is_retired());
        instruction.is_some_and(|instruction| !(instruction.reads | instruction.writes).is_empty())
    }

    fn add_stall(&mut self, id: u64, record: &Record, stall: &Stall) {
        let cause = stall.cause.name();
        let duration = self.subject.duration(stall.span.length());
        let reason = label(&self.subject.reason(stall));
        self.add_text(stall.span.start, format!("S\t{id}\t1\t{cause}\nL\t{id}\t1\t{duration}: {reason}\\n"));

        let end = stall.span.end.min(record.life.end);
        self.add_text(end, format!("E\t{id}\t1\t{cause}"));
    }

    /// One arrow from each instruction that `record` waits for, however many causes the wait has.
    fn add_arrows(&mut self, id: u64, record: &Record) {
        let mut producers = Vec::new();
        for stall in &record.stalls {
            if let Some(producer) = self.producer(stall).filter(|producer| !producers.contains(producer)) {
                self.add_text(stall.span.start, format!("W\t{id}\t{producer}\t0"));
                producers.push(producer);
            }
        }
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

    fn add_retirement(&mut self, id: u64, record: &Record, last_stage: Option<&LoggedStage>) {
        let end = match record.visits.last() {
            // A stage that ends in the cycle in which it began would be invisible.
            Some(Visit { span, .. }) => span.end.max(span.start + self.cycle_time),
            None => record.life.end,
        };
        // An arrow leaves from the end of a stage, and no later stage marks the end of this one.
        if let Some(stage) = last_stage.filter(|stage| stage.takes_arrows()) {
            self.add_text(end, format!("E\t{id}\t0\t{}", stage.name));
        }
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
        self.latest_fetch = record.life.start;

        self.add_fetch(id, record);
        let stages = self.stages(record);
        for LoggedStage { name, start } in &stages {
            self.add_text(*start, format!("S\t{id}\t0\t{name}"));
        }
        for stall in &record.stalls {
            self.add_stall(id, record, stall);
        }
        self.add_retirement(id, record, stages.last());

        if record.is_retired() && stages.iter().any(LoggedStage::takes_arrows) {
            self.add_arrows(id, record);
            self.latest_executions.insert(record.who.pc, Execution { number: record.who.number, id });
        }
        Ok(())
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        // The format has no comments, so the last instruction carries the remark.
        if let (Some(why), Some(id)) = (run.cut_short, self.next_id.checked_sub(1)) {
            self.add_text(self.latest_fetch, format!("L\t{id}\t0\t (partial: {why})"));
        }
        self.write_before(END_OF_TIME)?;
        self.out.flush()
    }
}

/// `text` without backslashes, since Konata takes backslash-n for a line break.
fn label(text: &str) -> String {
    text.trim().replace('\\', "/")
}
