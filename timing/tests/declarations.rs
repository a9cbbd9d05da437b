//! Every machine does as its declaration says. No test here names one, so a new machine is held to them too.

use std::collections::{BTreeSet, HashSet};
use std::sync::LazyLock;

use pretty_assertions::assert_eq;
use tandem_shared::{Pc, Text};
use tandem_testing::{Trace, foreign, testcase_names};
use tandem_timing::{Event, Instance, Machine, Observer, Settings, Simulation, Stage, Summary, Value};

/// The foreign tour, and the testcases that are short enough to observe whole.
static TRACES: LazyLock<Vec<Trace>> = LazyLock::new(|| {
    let mut traces: Vec<Trace> = testcase_names().iter().map(|name| Trace::testcase(name)).collect();
    traces.retain(|trace| trace.end.instructions < 10_000);
    traces.push(foreign::tour());
    traces
});

/// The presets that `key` can name, from the message for one that it cannot.
fn presets(machine: Machine, key: &str) -> Vec<String> {
    let message = Settings::new(machine).set(key, "no-such-preset").unwrap_err().to_string();
    let (_, list) = message.split_once("the presets are ").unwrap();
    list.trim().split(", ").map(str::to_owned).collect()
}

/// The machine's defaults, then those with each switch turned over, and with each preset.
fn variants(machine: Machine) -> Vec<Settings> {
    let defaults = Settings::new(machine);
    let mut variants = vec![defaults.clone()];
    for (key, value) in defaults.values() {
        let others = match value {
            Value::Switch(is_on) => vec![Value::Switch(!is_on).to_string()],
            _ if defaults.can_name_a_file(key) => presets(machine, key),
            _ => Vec::new(),
        };
        for other in others {
            let mut settings = defaults.clone();
            settings.set(key, &other).unwrap_or_else(|errors| panic!("{machine}: {errors}"));
            variants.push(settings);
        }
    }
    variants
}

/// Notes each stage that is announced, and who has been fetched and has not left.
#[derive(Default)]
struct Seen {
    stages: BTreeSet<Stage>,
    in_flight: BTreeSet<Instance>,
    retired: u64,
}

impl Observer for Seen {
    fn event(&mut self, event: &Event<'_>) {
        match *event {
            Event::Fetch { who, .. } => assert!(self.in_flight.insert(who), "{who:?} is fetched twice"),
            Event::Stage { who, stage, .. } => {
                assert!(self.in_flight.contains(&who), "{who:?} is not in the machine");
                self.stages.insert(stage);
            }
            Event::Retire { who, .. } | Event::Flush { who, .. } => {
                assert!(self.in_flight.remove(&who), "{who:?} is not in the machine");
                self.retired += u64::from(matches!(event, Event::Retire { .. }));
            }
            _ => {}
        }
    }
}

struct Run {
    settings: Settings,
    summary: Summary,
    seen: Seen,
}

fn run(trace: &Trace, settings: &Settings) -> Run {
    let mut simulation = Simulation::new(&trace.header, settings, Seen::default()).unwrap();
    for block in &trace.blocks {
        simulation.feed(block).unwrap();
    }
    let (summary, seen) = simulation.finish().unwrap();
    assert_eq!(summary.instructions, trace.end.instructions);
    Run { settings: settings.clone(), summary, seen }
}

/// Every variant of every machine, on every trace that it takes.
static RUNS: LazyLock<Vec<Run>> = LazyLock::new(|| {
    let mut runs = Vec::new();
    for &machine in Machine::ALL {
        let takes = |trace: &&Trace| machine.check(trace.header.program().architecture()).is_ok();
        let traces: Vec<&Trace> = TRACES.iter().filter(takes).collect();
        assert!(!traces.is_empty(), "{machine} takes no testcase");

        for settings in variants(machine) {
            runs.extend(traces.iter().map(|trace| run(trace, &settings)));
        }
    }
    runs
});

#[track_caller]
fn assert_distinct<'a>(names: impl Iterator<Item = &'a str>) {
    let mut seen = HashSet::new();
    for name in names {
        assert!(seen.insert(name), "`{name}` is there twice");
    }
}

#[test]
fn each_declared_figure_has_a_value() {
    for Run { settings, summary, .. } in RUNS.iter() {
        let machine = settings.machine();
        for figure in settings.declaration().figures() {
            assert!(summary.figures.value(figure).is_some(), "{machine}: {}", figure.name);
        }
    }
}

#[test]
fn each_fetch_ends_in_a_retirement_or_a_flush() {
    for Run { settings, summary, seen } in RUNS.iter() {
        let machine = settings.machine();
        assert_eq!(seen.in_flight, BTreeSet::new(), "{machine}");
        assert_eq!(seen.retired, summary.instructions, "{machine}");
    }
}

#[test]
fn the_time_that_each_instruction_lost_adds_up_to_all_the_losses() {
    for Run { summary, .. } in RUNS.iter() {
        let profile = &summary.profile;
        let by_instruction: u64 = (0..profile.executions.len() as u32).map(|pc| profile.time_lost(Pc(pc))).sum();
        assert_eq!(by_instruction, profile.losses.iter().map(|loss| loss.time).sum());
    }
}

#[test]
fn each_announced_stage_is_declared_or_is_a_block_and_has_a_name() {
    for Run { settings, seen: Seen { stages, .. }, .. } in RUNS.iter() {
        let machine = settings.machine();
        let blocks = settings.hardware().pipeline.map_or(0, |pipeline| pipeline.blocks.len());
        assert!(!stages.is_empty(), "{machine}");

        for &stage in stages {
            let is_known = match stage {
                Stage::Block(block) => usize::from(block) < blocks,
                _ => settings.declaration().stages.iter().any(|declared| declared.stage == stage),
            };
            assert!(is_known, "{machine}: {stage:?}");
            assert_ne!(settings.stage_name(stage), "", "{machine}: {stage:?}");
        }
    }
}

#[test]
fn each_cause_that_costs_cycles_is_declared_and_the_breakdown_adds_up() {
    for Run { settings, summary, .. } in RUNS.iter() {
        let machine = settings.machine();
        assert_eq!(summary.unit, settings.declaration().unit, "{machine}");
        for loss in &summary.profile.losses {
            assert!(settings.declaration().causes.contains(&loss.blame.cause), "{machine}: {loss:?}");
        }
        let total: u64 = summary.breakdown().iter().map(|(_, cycles)| cycles).sum();
        assert_eq!(total, summary.time.0, "{machine}");
    }
}

#[test]
fn machines_and_their_columns_figures_and_stages_have_distinct_names() {
    assert_distinct(Machine::ALL.iter().map(|machine| machine.name()));
    for machine in Machine::ALL {
        let declaration = machine.declaration();
        assert_distinct(declaration.columns.iter().map(|column| column.key));
        assert_distinct(declaration.figures().map(|figure| figure.name));
        assert_distinct(declaration.stages.iter().map(|stage| stage.name));
    }
}

#[test]
fn the_keys_of_the_settings_are_distinct_however_they_are_typed() {
    for &machine in Machine::ALL {
        let settings = Settings::new(machine);
        assert_distinct(settings.values().into_iter().map(|(key, _)| key));

        // Letter case and hyphens are ignored, so one key could hide another that is spelt differently.
        for (key, _) in settings.values() {
            assert_eq!(settings.spelling(key), Some(key), "{machine}");
        }
    }
}

#[test]
fn printed_settings_read_back_equal() {
    for &machine in Machine::ALL {
        for original in variants(machine) {
            let mut copy = Settings::new(machine);
            let warnings = copy.read(&Text::new("printed", &original.to_file())).unwrap();
            assert!(warnings.is_empty(), "{machine}: {warnings:?}");

            assert_eq!(copy.to_file(), original.to_file(), "{machine}");
            for (key, value) in original.values() {
                // A preset is printed in full, and the copy is then called after its file.
                if !original.can_name_a_file(key) {
                    assert_eq!(copy.value(key), Some(value), "{machine}: {key}");
                }
            }
        }
    }
}

#[test]
fn every_preset_loads_under_its_own_name() {
    let mut loaded = 0;
    for &machine in Machine::ALL {
        let mut settings = Settings::new(machine);
        for (key, _) in settings.values() {
            if !settings.can_name_a_file(key) {
                continue;
            }
            for preset in presets(machine, key) {
                settings.set(key, &preset).unwrap_or_else(|errors| panic!("{machine}: {errors}"));
                assert_eq!(settings.value(key), Some(Value::Word(preset)));
                loaded += 1;
            }
        }
    }
    // The first release had 7, so fewer means that they are no longer being found.
    assert!(loaded >= 7);
}
