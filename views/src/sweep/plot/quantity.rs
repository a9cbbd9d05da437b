//! What the heights and colours of a plot measure.

use tandem_timing::TimeUnit;

use crate::layout::{PICOSECONDS_PER_NANOSECOND, ratio};
use crate::plot::{Better, Bounds, Multiple, colours};
use crate::sweep::results::Results;

/// Programs whose lengths differ by more than this factor cannot share a scale: the short ones would be flat.
const MOST_SPREAD: f64 = 4.0;

/// A measure of time, which can be divided among causes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Duration {
    Cycles,
    /// Each program's cycles, divided by its own at the baseline.
    RelativeCycles,
    NanosecondsEach,
}

impl Duration {
    /// The one for a scale that all the programs share.
    pub(super) fn for_all_programs(results: &Results) -> Self {
        match Self::for_one_program(results) {
            Self::Cycles if lengths_differ_widely(results) => Self::RelativeCycles,
            same => same,
        }
    }

    pub(super) fn for_one_program(results: &Results) -> Self {
        match results.time_unit() {
            TimeUnit::Cycle => Self::Cycles,
            TimeUnit::Picosecond => Self::NanosecondsEach,
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Cycles => "cycles",
            Self::RelativeCycles => "cycles, relative to the baseline",
            Self::NanosecondsEach => "ns per instruction",
        }
    }

    /// The measure of `time`, which is some or all of that of `program` at `point`.
    pub(super) fn of(self, time: u64, results: &Results, program: usize, point: usize) -> f64 {
        match self {
            Self::Cycles => time as f64,
            Self::RelativeCycles => ratio(time, results.baseline_time(program)),
            Self::NanosecondsEach => {
                ratio(time, results.run(program, point).instructions) / PICOSECONDS_PER_NANOSECOND as f64
            }
        }
    }
}

/// A measure of a whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Time(Duration),
    Mips,
    /// Over all the programs, if there are too many to show each.
    MeanSpeedup,
}

/// A program, or the mean of all.
pub(super) struct Subject {
    pub(super) program: usize,
    pub(super) name: String,
}

impl Quantity {
    /// The one that goes with a breakdown in `duration`.
    pub(super) fn new(results: &Results, duration: Duration) -> Self {
        match duration {
            _ if results.programs.len() > colours::MOST_SERIES => Self::MeanSpeedup,
            Duration::Cycles | Duration::RelativeCycles => Self::Time(duration),
            Duration::NanosecondsEach => Self::Mips,
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Time(duration) => duration.title(),
            Self::Mips => "MIPS",
            Self::MeanSpeedup => "speed-up",
        }
    }

    pub(super) fn better(self) -> Better {
        match self {
            Self::Time(_) => Better::Lower,
            Self::Mips | Self::MeanSpeedup => Better::Higher,
        }
    }

    /// All that it has a value for.
    pub(super) fn subjects(self, results: &Results) -> Vec<Subject> {
        if self == Self::MeanSpeedup {
            return vec![Subject { program: 0, name: format!("harmonic mean of {} programs", results.programs.len()) }];
        }
        let names = results.short_names().into_iter().enumerate();
        names.map(|(program, name)| Subject { program, name: name.to_owned() }).collect()
    }

    pub(super) fn value(self, results: &Results, subject: &Subject, point: usize) -> f64 {
        let program = subject.program;
        match self {
            Self::Time(duration) => duration.of(results.time(program, point), results, program, point),
            Self::Mips => results.rate(program, point),
            Self::MeanSpeedup => results.mean_speedup(point),
        }
    }

    /// `value` in a few characters, among others up to `most`.
    pub(super) fn show(self, value: f64, most: f64) -> String {
        let multiple = Multiple::for_numbers_to(most);
        match self {
            Self::Time(Duration::Cycles) if most < 1e4 => multiple.show(value, 0),
            Self::Time(Duration::RelativeCycles) if most < 100.0 => multiple.show(value, 2),
            _ => multiple.rounded(value, most),
        }
    }
}

fn lengths_differ_widely(results: &Results) -> bool {
    let programs = 0..results.programs.len();
    let lengths = Bounds::of(programs.map(|program| results.baseline_time(program) as f64));
    lengths.most > MOST_SPREAD * lengths.least
}
