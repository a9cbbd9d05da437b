//! Journals that were written before their machines had all of today's causes.

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::support::Scratch;
use crate::sweep::{LAYERED_SWEEP, write_layers};

const SWEEP: &str = "sweep v.s --vary numLanes=1..4";
/// The first of two shards of [`SWEEP`], so it has runs 0 and 2. `vmips` then had no `busy_unit`.
const FIRST_SHARD: &str = include_str!("../golden/v1-vmips-shard.journal");

fn with_the_earlier_shard() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("v.s", "CVM\nHALT").write("old", FIRST_SHARD);
    scratch
}

/// What `sweep` would be if its `runs` lacked the figure with this `title`.
fn without(mut sweep: Value, runs: &[usize], title: &str) -> Value {
    for &run in runs {
        assert!(sweep["runs"][run][title].take().is_number());
    }
    sweep
}

#[test]
fn an_earlier_shard_merges_with_one_of_today_and_lacks_only_the_new_cause() {
    let scratch = with_the_earlier_shard();
    scratch.is_quiet(&format!("{SWEEP} --shard 2/2 --journal new"));

    let expected = without(scratch.json(SWEEP), &[0, 2], "busy_unit_cycles");
    for merge in ["merge old new", "merge new old"] {
        assert_eq!(scratch.json(merge), expected);
        scratch.warns(merge, &["an earlier release", "2 runs", "delete old and"]);
    }

    let csv = scratch.ok("merge old new --csv");
    let last_cells: Vec<&str> = csv.lines().map(|line| line.rsplit(',').next().unwrap()).collect();
    assert_eq!(last_cells, ["busy_unit_cycles", "", "0", "", "0"]);
    assert_eq!(scratch.read("old"), FIRST_SHARD);
}

#[test]
fn an_unfinished_earlier_journal_keeps_its_runs_and_remembers_which_they_are() {
    let scratch = with_the_earlier_shard();
    let unfinished: String = FIRST_SHARD.split_inclusive('\n').take(2).collect();
    scratch.write("old", unfinished).ok(&format!("{SWEEP} --shard 2/2 --journal new"));

    let resume = format!("{SWEEP} --shard 1/2 --journal old");
    for _ in 0..2 {
        scratch.warns(&resume, &["an earlier release", "1 run,"]);
    }
    assert_eq!(scratch.json("merge old new"), without(scratch.json(SWEEP), &[0], "busy_unit_cycles"));

    // As the warning advises.
    std::fs::remove_file(scratch.path("old")).unwrap();
    scratch.is_quiet(&resume);
    scratch.is_quiet("merge old new");
}

#[test]
fn the_breakdown_of_aras_is_in_nanoseconds_and_adds_up_unless_an_earlier_release_timed_the_run() {
    let scratch = Scratch::new();
    write_layers(&scratch, 2);
    scratch.write("journal", include_str!("../golden/v1-layered.journal"));
    let causes = |run: &Value| -> Vec<Option<f64>> {
        let figures = run.as_object().unwrap().iter();
        let of_causes = figures.filter(|(title, _)| title.ends_with("_ns") && *title != "time_ns");
        of_causes.map(|(_, time)| time.as_f64()).collect()
    };

    // The first run is kept, and the second is done again.
    let sweep = scratch.json(&format!("{LAYERED_SWEEP} --journal journal"));
    let [kept, new] = [0, 1].map(|run| causes(&sweep["runs"][run]));
    assert!(!kept.is_empty() && kept.iter().all(Option::is_none), "{kept:?}");
    let total: f64 = new.iter().map(|time| time.unwrap()).sum();
    assert!((total - sweep["runs"][1]["time_ns"].as_f64().unwrap()).abs() < 1e-9, "{new:?}");
}
