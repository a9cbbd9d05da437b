//! The `vmips` machine.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_functional::{Options, StateFile};
use tandem_timing::{Cause, Event, Machine, Observer, Settings, Span};

use crate::plain::vmips as plain;
use crate::random;
use crate::support::{Trace, WHOLE, cycles_of, settings};

/// The first five are the ones that the published model lacks, or is chosen by.
const CHOICES: &[(&str, &str)] = &[
    ("model", "decoupled"),
    ("vdmBankBusyTime", "vlsPipelineDepth 1 4 30"),
    ("vlsLanes", "1 1 2 5"),
    ("warHazards", "no yes"),
    ("chaining", "no yes"),
    ("dataQueueDepth", "1 2 4"),
    ("computeQueueDepth", "1 2 4"),
    ("scalarQueueDepth", "1 4"),
    ("vdmNumBanks", "1 2 7 16 17 100"),
    ("vlsPipelineDepth", "1 3 11"),
    ("numLanes", "1 4 7 100"),
    ("pipelineDepthMul", "1 12"),
    ("pipelineDepthAdd", "1 2"),
    ("pipelineDepthDiv", "1 8"),
    ("pipelineDepthShuffle", "1 5"),
    ("bankScheduling", "inOrder firstReady"),
];

fn trace(source: &str) -> Trace {
    let [scalars, vectors] = random::vmips_memories();
    Trace::with(
        source,
        &[(StateFile::ScalarMemory, &scalars), (StateFile::VectorMemory, &vectors)],
        &Options::default(),
    )
}

/// Checks that every request is made while its instruction is in the memory unit.
#[derive(Default)]
struct Requests(Vec<(u64, Span)>, u64);

impl Observer for Requests {
    fn event(&mut self, event: &Event<'_>) {
        match *event {
            Event::BankRequest { who, span, .. } => self.0.push((who.number, span)),
            Event::Stage { who, stage: tandem_timing::Stage::Memory, span, .. } => {
                self.1 += self.0.len() as u64;
                assert!(
                    self.0
                        .drain(..)
                        .all(|(number, busy)| number == who.number && (span.start..span.end).contains(&busy.start))
                );
            }
            _ => {}
        }
    }
}

pub(crate) fn check_against_plain_model(trace: &Trace, settings: &Settings) {
    let (summary, rows) = trace.rows(settings, WHOLE);
    let rows = rows.iter().map(|row| ["fetch", "decode", "dispatch", "complete"].map(|cell| row[cell].as_u64()));
    assert_eq!((summary.time.0, rows.collect()), plain::run(&trace.header, &trace.blocks, settings));
    assert_eq!(summary.breakdown().iter().map(|(_, cycles)| cycles).sum::<u64>(), summary.time.0);
    assert_eq!(trace.time(settings), summary);
    assert_eq!(trace.rows(settings, 7..=20).0, summary);
    let tandem_timing::detail::Figures::Vmips(figures) = summary.figures else { panic!("not vmips") };
    assert_eq!(trace.observe(settings, Requests::default()).1.1, figures.bank_requests);
}

proptest! {
    #![proptest_config(random::seeded(700))]

    #[test]
    fn decoupled_equals_the_plain_model(program in random::vmips_program(), choices in random::assignments(CHOICES)) {
        check_against_plain_model(&trace(&program), &settings(Machine::Vmips, &choices));
    }

    #[test]
    fn published_equals_the_plain_model(program in random::vmips_program(), choices in random::assignments(&CHOICES[5..])) {
        check_against_plain_model(&trace(&program), &settings(Machine::Vmips, &format!("model=published {choices}")));
    }
}

/// The cycles from the dispatch of the last instruction of `source` to its completion.
fn duration(source: &str, assignments: &str) -> u64 {
    let (_, rows) = trace(source).rows(&settings(Machine::Vmips, assignments), WHOLE);
    rows.last().map(|row| row["complete"].as_u64().unwrap() - row["dispatch"].as_u64().unwrap()).unwrap()
}

#[test]
fn consecutive_words_stream_while_there_are_as_many_banks_as_busy_cycles() {
    assert_eq!(duration("LV VR1 SR0", ""), 63 + 11);
    assert_eq!(duration("LV VR1 SR0", "vdmNumBanks=11"), 63 + 11);
    // Ten banks lose a cycle at the start of each of the six later rounds.
    assert_eq!(duration("LV VR1 SR0", "vdmNumBanks=10"), 63 + 6 + 11);
    assert_eq!(duration("LV VR1 SR0", "vdmNumBanks=1"), 64 * 11);
    assert_eq!(duration("LV VR1 SR0", "vdmNumBanks=1 vlsPipelineDepth=1"), 64);
    assert_eq!(duration("LV VR1 SR0", "vdmNumBanks=64 vlsLanes=8"), 7 + 11);
}

#[test]
fn a_length_of_zero_still_takes_the_depth() {
    assert_eq!(duration("MTCL SR0\nLV VR1 SR0", ""), 11);
    assert_eq!(duration("MTCL SR0\nMULVV VR1 VR1 VR1", ""), 12);
    assert_eq!(duration("MTCL SR0\nADDVV VR1 VR1 VR1", "model=published pipelineDepthAdd=1"), 1);
}

#[test]
fn chaining_overlaps_a_consumer_with_all_but_the_start_of_its_producer() {
    let cycles =
        |assignments| trace("MULVV VR1 VR2 VR3\nADDVV VR4 VR1 VR5").time(&settings(Machine::Vmips, assignments)).time.0;
    // The textbook's example: depths of 7 and 6 and 64 elements, after the two cycles of fetch and decode.
    let textbook = "pipelineDepthMul=7 pipelineDepthAdd=6 numLanes=1";
    assert_eq!(cycles(textbook), 2 + 7 + 64 + 6 + 64);
    assert_eq!(cycles(&format!("{textbook} chaining=yes")), 2 + 7 + 6 + 64 + 1);
}

#[test]
fn first_ready_gains_nothing_on_the_convolution_at_16_banks_and_gains_at_13() {
    let trace = Trace::testcase("convolution");
    let cycles = |banks, order| {
        trace.time(&settings(Machine::Vmips, &format!("vdmNumBanks={banks} bankScheduling={order}"))).time
    };
    assert_eq!(cycles(16, "firstReady"), cycles(16, "inOrder"));
    assert!(cycles(13, "firstReady") < cycles(13, "inOrder"));
}

#[test]
fn a_program_built_to_suffer_one_cause_is_blamed_on_it() {
    let rotating: String = (0..42).map(|n| format!("MULVV VR{} VR0 VR0\n", 1 + n % 7)).collect();
    for (source, assignments, cause) in [
        ("MULVV VR1 VR1 VR1\n".repeat(40), "", Cause::Raw),
        ("MULVV VR1 VR2 VR2\n".repeat(40), "", Cause::Waw),
        ("MULVV VR1 VR2 VR2\nSV VR3 SR0\nADD SR0 SR1 SR1\n".repeat(40), "warHazards=yes", Cause::War),
        (rotating, "computeQueueDepth=1", Cause::FullQueue),
        ("LVWS VR1 SR0 SR0\nADDVV VR2 VR1 VR1\n".repeat(40), "", Cause::BankConflict),
        ("MULVS VR1 VR1 SR0".to_owned(), "", Cause::Drain),
    ] {
        let summary = trace(&source).time(&settings(Machine::Vmips, assignments));
        assert!(
            10 * cycles_of(&summary, cause) > 8 * (summary.time.0 - summary.instructions),
            "{cause:?}: {:?}",
            summary.breakdown()
        );
    }
}

#[test]
fn every_key_changes_some_result() {
    let source = "LS SR1 SR0 0\nLV VR7 SR0\nLVI VR1 SR0 VR7\nSV VR0 SR0\nSV VR0 SR0\nSV VR0 SR0\nMULVV VR2 VR0 VR0\nMULVV VR3 VR0 VR0\nMULVV VR4 VR0 VR0\n\
        DIVVS VR5 VR1 SR1\nADDVV VR1 VR0 VR0\nPACKLO VR6 VR5 VR1\nADD SR0 SR2 SR2\nADD SR3 SR2 SR2";
    let trace = trace(source);
    for (key, _) in settings(Machine::Vmips, "").values() {
        let values =
            if key == "model" { "decoupled published" } else { CHOICES.iter().find(|(own, _)| *own == key).unwrap().1 };
        // The decoupled scalar unit is never busy for long enough to fill its queue.
        let (trace, context) = match key {
            "scalarQueueDepth" => {
                (&self::trace(&format!("MULVV VR1 VR1 VR1\n{}", "BNE SR0 SR0 1\n".repeat(9))), "model=published")
            }
            _ => (&trace, ""),
        };
        let all: Vec<_> = values
            .split(' ')
            .map(|value| trace.rows(&settings(Machine::Vmips, &format!("{context} {key}={value}")), WHOLE).1)
            .collect();
        assert!(all.iter().any(|rows| *rows != all[0]), "{key}");
    }
}

#[test]
fn the_published_model_refuses_what_its_program_lacks() {
    let header = trace("LV VR1 SR0").header;
    for assignment in ["bankBusyTime=5", "vlsLanes=2", "warHazards=yes", "chaining=on"] {
        assert!(
            settings(Machine::Vmips, &format!("model=published {assignment}")).check(&header).is_err(),
            "{assignment}"
        );
    }
    assert!(settings(Machine::Vmips, "model=published vlsPipelineDepth=5 vdmBankWait=5").check(&header).is_ok());
}
