//! Replays a trace before one view. No other file of these tests names a view's type.

use std::ops::RangeInclusive;

use serde_json::Value;
use tandem_testing::Trace;
use tandem_timing::{Machine, Settings, Simulation};
use tandem_views::{Chart, JsonReport, Kanata, Page, Perfetto, Run, Style, Subject, Views};

/// The window that holds every instruction.
pub(crate) const WHOLE_RUN: RangeInclusive<u64> = 1..=u64::MAX;

/// What is to be shown.
#[derive(Clone, Copy)]
pub(crate) enum Output {
    Report,
    /// The report, with every line of the source.
    Listing,
    /// The JSON object, with its rows.
    Json,
    Chart,
    Kanata,
    Perfetto,
    Page,
}

/// A trace, and the machine that it is replayed on.
pub(crate) struct Replay {
    trace: Trace,
    settings: Settings,
}

impl Replay {
    /// `assignments` are like `a=1 b=2`.
    pub(crate) fn new(trace: Trace, machine: Machine, assignments: &str) -> Self {
        let mut settings = Settings::new(machine);
        for assignment in assignments.split_whitespace() {
            let (key, value) = assignment.split_once('=').unwrap();
            settings.set(key, value).unwrap();
        }
        Self { trace, settings }
    }

    /// A folder of `testcases/`, without its settings file.
    pub(crate) fn testcase(name: &str, machine: Machine, assignments: &str) -> Self {
        Self::new(Trace::testcase(name), machine, assignments)
    }

    /// `hazard-raw`: a multiplication on line 2, an addition that needs its F1 on line 3, and two halts.
    ///
    /// The multiplication is in IF in cycle 1, ID in 2, the multiplier from 3 to 8, and WB in 9. The addition enters
    /// ID in 3, stalls for 6 cycles until 9, is in the adder from 10 to 13, and in WB in 14.
    pub(crate) fn raw_hazard() -> Self {
        Self::testcase("hazard-raw", Machine::Mips, "perfect-caches=yes")
    }

    pub(crate) fn instructions(&self) -> u64 {
        self.trace.end.instructions
    }

    pub(crate) fn show(&self, output: Output, window: RangeInclusive<u64>) -> String {
        let header = &self.trace.header;
        let subject = Subject::new(header, &self.settings);
        let mut bytes = Vec::new();
        let mut views = Views::new(subject);
        match output {
            Output::Report | Output::Listing => {}
            Output::Json => views.add(JsonReport::new(subject, &mut bytes).unwrap(), window),
            Output::Chart => views.add(Chart::new(subject, &mut bytes), window),
            Output::Kanata => views.add(Kanata::new(subject, &mut bytes).unwrap(), window),
            Output::Perfetto => views.add(Perfetto::new(subject, &mut bytes).unwrap(), window),
            Output::Page => {
                let page = Page::new(subject, Some(window), &mut bytes);
                let shortened = page.window();
                views.add(page, shortened);
            }
        }

        let mut simulation = Simulation::new(header, &self.settings, views).unwrap();
        for block in &self.trace.blocks {
            simulation.observer().block(block);
            simulation.feed(block).unwrap();
        }
        let (summary, views) = simulation.finish().unwrap();
        let run = Run::new(header, &self.settings, &summary);
        views.finish(&run).unwrap();

        match output {
            Output::Report => run.report(),
            Output::Listing => run.styled_report(Style { colour: false, listing: true }),
            _ => String::from_utf8(bytes).unwrap(),
        }
    }

    pub(crate) fn json(&self, window: RangeInclusive<u64>) -> Value {
        serde_json::from_str(&self.show(Output::Json, window)).unwrap()
    }

    /// The JSON rows of the whole run.
    pub(crate) fn rows(&self) -> Vec<Value> {
        serde_json::from_value(self.json(WHOLE_RUN)["rows"].take()).unwrap()
    }
}
