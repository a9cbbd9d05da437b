//! The machine's short cuts change nothing: it gives the plain model's table, whoever observes it.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_shared::Isa;
use tandem_testing::{Trace, random, testcase_names};

use super::plain::{self, Table};
use super::{CHOICES, DECOUPLED_CHOICES, row};
use crate::machines::tests::recorder::{WHOLE_RUN, assert_observing_changes_nothing, record};
use crate::machines::tests::{assert_breakdown_adds_up, observe, replay, settings};
use crate::{Event, Instance, Machine, Observer, Stage, Time};

/// Counts the requests to the banks, and checks that each is made while its instruction is in the memory unit.
#[derive(Default)]
struct RequestChecker {
    /// Who made each request and when, since the last instruction left the memory unit.
    unchecked: Vec<(Instance, Time)>,
    checked: u64,
}

impl Observer for RequestChecker {
    fn event(&mut self, event: &Event<'_>) {
        match *event {
            Event::BankRequest { who, span, .. } => self.unchecked.push((who, span.start)),
            Event::Stage { who, stage: Stage::Memory, span, .. } => {
                for (requester, made) in self.unchecked.drain(..) {
                    assert_eq!(requester, who);
                    assert!(span.start <= made && made < span.end);
                    self.checked += 1;
                }
            }
            _ => {}
        }
    }
}

fn assert_equals_plain_model(trace: &Trace, assignments: &str) {
    let settings = settings(Machine::Vmips, assignments);
    let whole = record(trace, &settings, WHOLE_RUN);

    let table = Table { cycles: whole.summary.time.0, rows: whole.journeys.iter().map(row).collect() };
    assert_eq!(table, plain::run(&trace.header, &trace.blocks, &settings));

    assert_breakdown_adds_up(&whole.summary);
    assert_observing_changes_nothing(trace, &settings, &whole, 7..=20);

    let (_, checker) = observe(trace, &settings, RequestChecker::default());
    assert_eq!(checker.checked, whole.summary.figures.banks.unwrap().requests);
}

proptest! {
    #![proptest_config(random::seeded(700))]

    #[test]
    fn the_decoupled_model_times_any_program_as_the_plain_model_does(
        program in random::vmips_program(),
        common in random::assignments(CHOICES),
        decoupled in random::assignments(DECOUPLED_CHOICES),
    ) {
        assert_equals_plain_model(&random::vmips_trace(&program), &format!("model=decoupled {common} {decoupled}"));
    }

    #[test]
    fn the_published_model_times_any_program_as_the_plain_model_does(
        program in random::vmips_program(),
        common in random::assignments(CHOICES),
    ) {
        assert_equals_plain_model(&random::vmips_trace(&program), &format!("model=published {common}"));
    }
}

#[test]
fn each_testcase_is_timed_as_the_plain_model_times_it() {
    for name in testcase_names() {
        // The convolution is too long to record, and has the next test.
        if name == "convolution" {
            continue;
        }
        let trace = Trace::testcase(&name);
        if trace.header.program().isa() == Isa::Vmips {
            assert_equals_plain_model(&trace, "");
        }
    }
}

#[test]
fn the_convolution_takes_as_many_cycles_as_on_the_plain_model() {
    let trace = Trace::testcase("convolution");
    let settings = settings(Machine::Vmips, "");
    assert_eq!(replay(&trace, &settings).time.0, plain::run(&trace.header, &trace.blocks, &settings).cycles);
}
