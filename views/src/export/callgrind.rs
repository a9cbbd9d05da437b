//! The profile in Callgrind's format, which KCachegrind and `callgrind_annotate` read.
//!
//! It is flat: each instruction has its own costs, and a call has none of its callee's.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};

use tandem_shared::{Instruction, Program};
use tandem_timing::{Cause, TimeUnit};

use crate::origins::{self, Group};
use crate::report::machine_name;
use crate::run::Run;

/// What the format calls a file that is not known.
const UNKNOWN_FILE: &str = "???";

/// One of the costs that each instruction has.
#[derive(Clone, Copy)]
enum Event {
    Cycles,
    Instructions,
    Lost(Cause),
}

impl Event {
    /// It may have only letters and digits.
    fn name(self) -> String {
        match self {
            Self::Cycles => "Cycles".to_owned(),
            Self::Instructions => "Instructions".to_owned(),
            Self::Lost(cause) => cause.name().split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect(),
        }
    }

    fn of(self, instruction: &Group<'_>) -> u64 {
        match self {
            Self::Cycles => instruction.cost(),
            Self::Instructions => instruction.instructions(),
            Self::Lost(cause) => instruction.by_cause().get(&cause).copied().unwrap_or(0),
        }
    }
}

impl Run<'_> {
    /// Writes the profile for KCachegrind and `callgrind_annotate`.
    pub fn write_callgrind(&self, mut out: impl Write) -> io::Result<()> {
        let program = self.subject.program();
        let events = events(self);
        write_header(self, &events, &mut out)?;

        let mut files = Names::default();
        let mut totals = vec![0; events.len()];
        for (number, function) in (1..).zip(origins::functions(self)) {
            let mut file = file_of(function.code.first, program);
            writeln!(out, "\nfl={}\nfn=({number}) {}", files.short(file), function.name())?;
            for instruction in function.code.singles(program) {
                // The line of an inlined function may be in another file.
                if file != file_of(instruction.first, program) {
                    file = file_of(instruction.first, program);
                    writeln!(out, "fi={}", files.short(file))?;
                }
                let costs: Vec<u64> = events.iter().map(|event| event.of(&instruction)).collect();
                writeln!(out, "{} {} {}", instruction.first.address, instruction.first.line, spaced(&costs))?;
                totals.iter_mut().zip(costs).for_each(|(total, cost)| *total = cost.saturating_add(*total));
            }
        }
        writeln!(out, "\ntotals: {}", spaced(&totals))?;
        out.flush()
    }
}

/// Only the causes that the run has lost anything to are among them.
fn events(run: &Run<'_>) -> Vec<Event> {
    let causes: BTreeSet<Cause> = run.summary.profile.losses.iter().map(|loss| loss.blame.cause).collect();
    let cycles = (run.subject.time_unit() == TimeUnit::Cycle).then_some(Event::Cycles);
    cycles.into_iter().chain([Event::Instructions]).chain(causes.into_iter().map(Event::Lost)).collect()
}

fn write_header(run: &Run<'_>, events: &[Event], out: &mut impl Write) -> io::Result<()> {
    let name = run.subject.program().file_name();
    writeln!(
        out,
        "# callgrind format\nversion: 1\ncreator: Tandem\ncmd: {name}\ndesc: Machine: {}",
        machine_name(run)
    )?;
    if let Some(why) = run.cut_short {
        writeln!(out, "desc: Partial: {why}")?;
    }
    writeln!(out, "positions: instr line")?;
    let unit = match run.subject.time_unit() {
        TimeUnit::Cycle => "Cycles",
        TimeUnit::Picosecond => "Picoseconds",
    };
    for event in events {
        if let Event::Lost(cause) = event {
            writeln!(out, "event: {} : {unit} lost to {}", event.name(), cause.label())?;
        }
    }
    let names: Vec<String> = events.iter().map(|event| event.name()).collect();
    writeln!(out, "events: {}\nob=(1) {name}", names.join(" "))
}

fn file_of<'a>(instruction: &'a Instruction, program: &'a Program) -> &'a str {
    match &instruction.origin {
        _ if instruction.line == 0 => UNKNOWN_FILE,
        Some(origin) => &origin.path,
        None => program.file_name_of(instruction),
    }
}

fn spaced(numbers: &[u64]) -> String {
    numbers.iter().map(u64::to_string).collect::<Vec<String>>().join(" ")
}

/// The number of each name that has been written.
#[derive(Default)]
struct Names<'a>(HashMap<&'a str, usize>);

impl<'a> Names<'a> {
    /// `name` after its number the first time, and from then on the number alone.
    fn short(&mut self, name: &'a str) -> String {
        let next = self.0.len() + 1;
        match *self.0.entry(name).or_insert(next) {
            number if number == next => format!("({number}) {name}"),
            number => format!("({number})"),
        }
    }
}
