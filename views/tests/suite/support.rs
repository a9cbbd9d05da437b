//! Replays a trace before one view. No other file of these tests names a view's type.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;
use tandem_testing::{Trace, random, testcase};
use tandem_timing::{Machine, Settings, Simulation};
use tandem_views::{Chart, JsonReport, Kanata, Page, Perfetto, Rows, Run, Style, Subject, Vcd, Views};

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
    Rows,
    /// The rows, and then the listing, in so many columns.
    Fitted {
        width: usize,
    },
    Chart,
    /// The chart in so many columns, with an instruction marked.
    MarkedChart {
        width: usize,
        marked: u64,
    },
    Kanata,
    Perfetto,
    Vcd,
    Page,
}

/// A random program on a machine with random settings, before it is run.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    machine: Machine,
    source: String,
    assignments: String,
    /// Empty, or a file of `testcases/pipelines`.
    pipeline_file: &'static str,
    pub(crate) window: RangeInclusive<u64>,
}

impl Case {
    pub(crate) fn on_any_machine() -> impl Strategy<Value = Self> {
        const MIPS: &[(&str, &str)] =
            &[("forwarding", "no yes"), ("main-memory", "1 9"), ("branch-predictor", "not-taken two-bit")];
        const SCOREBOARD: &[(&str, &str)] = &[("preset", "course textbook embedded")];
        const TOMASULO: &[(&str, &str)] = &[
            ("preset", "textbook embedded modern"),
            ("reorder-buffer", "0 8"),
            ("write-policy", "write-back write-through"),
        ];
        const VMIPS: &[(&str, &str)] = &[("chaining", "no yes"), ("warHazards", "no yes"), ("dataQueueDepth", "1 4")];
        const FIVE_STAGES: &[(&str, &str)] = &[("model", "textbook edumips64 winmips64"), ("forwarding", "no yes")];
        prop_oneof![
            Self::on(Machine::Mips, random::mips_program(), MIPS, &[""]),
            Self::on(Machine::Mips, random::mips64_program(), FIVE_STAGES, &[""]),
            Self::on(Machine::Scoreboard, random::mips_program(), SCOREBOARD, &[""]),
            Self::on(Machine::Tomasulo, random::mips_program(), TOMASULO, &[""]),
            Self::on(Machine::Vmips, random::vmips_program(), VMIPS, &[""]),
            Self::on(Machine::Vmips, random::vmips_program(), &[("model", "published")], &[""]),
            Self::on_aras(),
        ]
    }

    pub(crate) fn on_aras() -> impl Strategy<Value = Self> {
        // Some of these delays are less than the nanosecond that a log counts in.
        const ARAS: &[(&str, &str)] = &[
            ("pipeline", "3SP 4SP 6SP 8SP 4PF"),
            ("handshake", "0 0.3 5"),
            ("write", "0.001 3"),
            ("adder", "RCA CSA"),
            ("clocked", "no no yes"),
        ];
        Self::on(Machine::Aras, random::mips_program(), ARAS, &["", "", "buffered.toml"])
    }

    fn on(
        machine: Machine,
        sources: impl Strategy<Value = String>,
        choices: &'static [(&str, &str)],
        pipeline_files: &'static [&'static str],
    ) -> impl Strategy<Value = Self> {
        let windows = prop_oneof![Just(WHOLE_RUN), random::window()];
        (sources, random::assignments(choices), select(pipeline_files), windows).prop_map(
            move |(source, assignments, pipeline_file, window)| Self {
                machine,
                source,
                assignments,
                pipeline_file,
                window,
            },
        )
    }

    pub(crate) fn replay(&self) -> Replay {
        let trace =
            if self.machine == Machine::Vmips { random::vmips_trace(&self.source) } else { Trace::of(&self.source) };
        let mut replay = Replay::new(trace, self.machine, &self.assignments);
        if !self.pipeline_file.is_empty() {
            replay.use_pipeline(self.pipeline_file);
        }
        replay
    }

    pub(crate) fn show(&self, output: Output) -> String {
        self.replay().show(output, self.window.clone())
    }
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

    /// Takes the pipeline in a `file` of `testcases/pipelines`.
    pub(crate) fn use_pipeline(&mut self, file: &str) {
        self.settings.set("pipeline", testcase("pipelines").join(file).to_str().unwrap()).unwrap();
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
            Output::Rows => views.add(Rows::new(subject, &mut bytes), window),
            Output::Fitted { width } => views.add(Rows::new(subject, &mut bytes).with_width(width), window),
            Output::Chart => views.add(Chart::new(subject, &mut bytes), window),
            Output::MarkedChart { width, marked } => {
                views.add(Chart::new(subject, &mut bytes).with_width(width).marking(marked), window)
            }
            Output::Kanata => views.add(Kanata::new(subject, &mut bytes).unwrap(), window),
            Output::Perfetto => views.add(Perfetto::new(subject, &mut bytes).unwrap(), window),
            Output::Vcd => views.add(Vcd::new(subject, &mut bytes).unwrap(), window),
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
            Output::Fitted { width } => {
                String::from_utf8(bytes).unwrap() + &run.fitted_report(Style { colour: false, listing: true }, width)
            }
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
