//! Which results each instruction of the window is forwarded, by the rules that its machine declares.

use std::collections::BTreeMap;

use tandem_shared::{Instruction, RegisterId, RegisterSet};
use tandem_timing::declaration::{Forwarding, Journey};

use super::data::Forward;
use crate::record::Record;
use crate::subject::Subject;

pub(super) struct Forwards<'a> {
    subject: Subject<'a>,
    rules: Forwarding,
    /// The latest instruction of the window to write each register.
    writers: BTreeMap<RegisterId, Writer<'a>>,
}

struct Writer<'a> {
    instruction: &'a Instruction,
    record: Record,
}

impl<'a> Forwards<'a> {
    /// `None` if the machine forwards nothing.
    pub(super) fn new(subject: Subject<'a>) -> Option<Self> {
        let rules = subject.settings.hardware().datapath?.forwarding?;
        Some(Self { subject, rules, writers: BTreeMap::new() })
    }

    /// What is forwarded to the next `instruction` that ran, whose way through the machine is `record`.
    pub(super) fn received_by(&mut self, record: &Record, instruction: &'a Instruction) -> Vec<Forward<'a>> {
        let architecture = self.subject.program().architecture();
        let reader = Journey { instruction, history: record.history() };
        let mut forwards = Vec::new();
        let mut high_halves = RegisterSet::EMPTY;
        for register in self.rules.sources(instruction, architecture).iter() {
            let Some(writer) = self.writers.get(&register).filter(|_| !high_halves.contains(register)) else {
                continue;
            };
            let journey = Journey { instruction: writer.instruction, history: writer.record.history() };
            let Some(forward) = self.rules.forward(journey, reader) else { continue };
            forwards.push(Forward {
                at: forward.at.0,
                from: self.subject.stage_name(forward.path.from),
                to: self.subject.stage_name(forward.path.to),
                writer: writer.record.who.number,
                register: register.index(),
            });
            // A double in a pair of registers is one value.
            if let Some(high) = architecture.pair_of(register)
                && self.writers.get(&high).is_some_and(|other| other.record.who == writer.record.who)
            {
                high_halves |= RegisterSet::of(high);
            }
        }

        for register in instruction.writes.iter() {
            self.writers.insert(register, Writer { instruction, record: record.clone() });
        }
        forwards
    }
}
