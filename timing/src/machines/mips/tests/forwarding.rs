//! The forwarding that `mips` declares is what its pipelines do: each result arrives after it is made, and in time.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::RegisterId;
use tandem_testing::{Trace, random};

use super::CHOICES;
use crate::declaration::{Datapath, Forward, History, Journey};
use crate::machines::tests::recorder::{WHOLE_RUN, record};
use crate::machines::tests::{settings, with_any_caches};
use crate::{Machine, Span, Stage};

fn span_in(journey: Journey<'_>, stage: Stage) -> Span {
    journey.history.visits.iter().find(|visit| visit.stage == stage).unwrap().span
}

/// The unit that follows ID, and the cycles of work that it takes.
fn unit_of(journey: Journey<'_>, datapath: &Datapath) -> (Span, u64) {
    let visit = journey.history.visits[2];
    (visit.span, datapath.stages.iter().find(|shape| shape.stage == visit.stage).unwrap().cycles)
}

fn assert_sound(forward: Forward, writer: Journey<'_>, reader: Journey<'_>, register: RegisterId, datapath: &Datapath) {
    let (in_unit, cycles) = unit_of(writer, datapath);
    assert!(in_unit.start + cycles <= forward.at, "it has not been worked out");
    if writer.instruction.access.is_some() {
        assert!(span_in(writer, Stage::Memory).start < forward.at, "it has not been loaded");
    }

    if reader.instruction.flow.is_transfer() {
        assert_eq!(forward.at, span_in(reader, Stage::Decode).last());
    } else if reader.instruction.access.is_some_and(|access| !access.address_registers.contains(register)) {
        assert!(forward.at <= span_in(reader, Stage::Memory).start, "it is too late to be stored");
    } else {
        let (in_unit, cycles) = unit_of(reader, datapath);
        assert!(in_unit.start <= forward.at && forward.at + cycles <= in_unit.end, "it is too late to be worked on");
    }

    let is_held_in_its_unit = forward.path.from == writer.history.visits[2].stage;
    assert!(is_held_in_its_unit || datapath.forwarding.as_ref().unwrap().paths.contains(&forward.path), "{forward:?}");
}

/// Checks every register that an instruction reads before it is written back, and says how many those are.
fn count_forwards(trace: &Trace, assignments: &str) -> usize {
    let settings = settings(Machine::Mips, assignments);
    let datapath = settings.hardware().datapath.unwrap();
    let program = trace.header.program();
    let mut ran = record(trace, &settings, WHOLE_RUN).journeys;
    ran.retain(|journey| !journey.who.is_wrong_path());
    let all_visits: Vec<_> = ran.iter().map(|journey| journey.visits()).collect();

    let mut writers: BTreeMap<RegisterId, Journey<'_>> = BTreeMap::new();
    let mut count = 0;
    for (journey, visits) in ran.iter().zip(&all_visits) {
        let instruction = program.instruction(journey.who.pc).unwrap();
        let reader = Journey { instruction, history: History::new(journey.life, visits) };
        if let Some(rules) = &datapath.forwarding {
            for register in rules.sources(instruction, program.architecture()).iter() {
                let Some(&writer) = writers.get(&register) else { continue };
                let is_written_back = writer.history.life.end <= span_in(reader, Stage::Decode).end;
                let forward = rules.forward(writer, reader);
                assert_eq!(forward.is_none(), is_written_back, "{}", instruction.text);
                if let Some(forward) = forward {
                    assert_sound(forward, writer, reader, register, &datapath);
                    count += 1;
                }
            }
        }
        writers.extend(instruction.writes.iter().map(|register| (register, reader)));
    }
    count
}

const MODELS: [&str; 4] = ["course", "textbook", "edumips64", "winmips64"];

#[test]
fn a_result_is_forwarded_to_the_next_two_instructions_and_only_with_forwarding() {
    let trace = Trace::of("LI R1, 1 \n DADD R2, R1, R0 \n DADD R3, R1, R0 \n DADD R4, R1, R0 \n HLT");
    for model in MODELS {
        assert_eq!(count_forwards(&trace, &format!("model={model} perfect-caches=yes forwarding=yes")), 2);
        assert_eq!(count_forwards(&trace, &format!("model={model} perfect-caches=yes forwarding=no")), 0);
    }
}

proptest! {
    #![proptest_config(random::seeded(600))]

    #[test]
    fn every_result_that_is_read_before_its_write_back_is_forwarded_in_time(
        program in prop_oneof![random::mips_program(), random::mips64_program()],
        model in select(&MODELS[..]),
        others in with_any_caches(CHOICES),
    ) {
        count_forwards(&Trace::of(&program), &format!("model={model} {others} forwarding=yes"));
    }
}
