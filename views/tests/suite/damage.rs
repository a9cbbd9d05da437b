//! No trace that the reader accepts makes any view of any machine panic or hang.

use std::error::Error;
use std::io::sink;
use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use tandem_shared::{Block, TraceReader};
use tandem_testing::frames::{self, Unpacked};
use tandem_testing::{Trace, foreign, random};
use tandem_timing::{Machine, Settings, Simulation, Time};
use tandem_views::{
    Chart, JsonReport, Kanata, Latencies, Page, Perfetto, Rows, Run, Style, Subject, Vcd, Views, Window,
};

const WINDOW: Window = 3..=40;

/// A tour, and a machine that takes it.
struct Pairing {
    tour: Unpacked,
    machine: Machine,
}

static PAIRINGS: LazyLock<Vec<Pairing>> = LazyLock::new(|| {
    let mut pairings = Vec::new();
    for trace in [Trace::testcase("mips-tour"), Trace::testcase("vmips-tour"), foreign::tour()] {
        for &machine in Machine::ALL {
            if machine.check(trace.header.program().architecture()).is_ok() {
                pairings.push(Pairing { tour: frames::unpack(&trace.to_bytes()), machine });
            }
        }
    }
    pairings
});

fn all_views(subject: Subject<'_>) -> Views<'_> {
    let mut views = Views::new(subject);
    views.add(Rows::new(subject, sink()), WINDOW);
    views.add(JsonReport::new(subject, sink()).unwrap(), WINDOW);
    views.add(Latencies::new(subject, Time(0), sink()).unwrap(), WINDOW);
    views.add(Chart::new(subject, sink()), WINDOW);
    views.add(Kanata::new(subject, sink()).unwrap(), WINDOW);
    views.add(Perfetto::new(subject, sink()).unwrap(), WINDOW);
    views.add(Page::new(subject, Some(WINDOW), sink()), WINDOW);
    // Only a pipeline of blocks has this one.
    if let Ok(vcd) = Vcd::new(subject, sink()) {
        views.add(vcd, WINDOW);
    }
    views
}

/// Replays the trace in `bytes` before every view, as it is read. It is an error if the trace is refused.
fn show(bytes: &[u8], machine: Machine) -> Result<(), Box<dyn Error>> {
    let mut reader = TraceReader::new(bytes)?;
    let header = reader.header().clone();
    let settings = Settings::new(machine);

    let mut simulation = Simulation::new(&header, &settings, all_views(Subject::new(&header, &settings)))?;
    let mut block = Block::default();
    while reader.read_block(&mut block)? {
        simulation.observer().block(&block);
        simulation.feed(&block)?;
    }
    reader.finish()?;

    let (summary, views) = simulation.finish()?;
    let run = Run::new(&header, &settings, &summary);
    views.finish(&run).unwrap();
    for listing in [false, true] {
        assert!(run.styled_report(Style { colour: false, listing }).starts_with(machine.name()));
    }
    Ok(())
}

#[test]
fn every_tour_is_shown_when_it_has_no_damage() {
    // Otherwise the test below would pass on refusals alone.
    for Pairing { tour, machine } in PAIRINGS.iter() {
        show(&frames::pack(tour), *machine).unwrap();
    }
}

proptest! {
    #![proptest_config(random::seeded(5000))]

    #[test]
    fn damage_behind_valid_checksums_is_refused_or_shown(
        pairing in 0..PAIRINGS.len(),
        edits in vec(any::<u8>(), 5..15),
    ) {
        let Pairing { tour, machine } = &PAIRINGS[pairing];
        let mut damaged = tour.clone();
        frames::damage(&mut damaged, &edits);

        if let Err(refusal) = show(&frames::pack(&damaged), *machine) {
            assert!(!refusal.to_string().is_empty());
        }
    }
}
