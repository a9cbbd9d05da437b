//! `tandem search`.

mod exhaustive;

use std::collections::BTreeMap;

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::support::{Scratch, parse, says};

/// A search that is soon over.
const QUICK: &str = "search @daxpy @mips-tour --blocks 5 --tries 300 --finalists 40";

/// The text of each file in `folder`, by name.
fn contents(scratch: &Scratch, folder: &str) -> BTreeMap<String, String> {
    scratch.list(folder).into_iter().map(|name| (name.clone(), scratch.read(&format!("{folder}/{name}")))).collect()
}

fn list<'a>(json: &'a Value, key: &str) -> &'a [Value] {
    json[key].as_array().unwrap()
}

/// The names of the files that a search says that it wrote, sorted.
fn written(json: &Value) -> Vec<String> {
    let files = list(json, "front").iter().map(|pipeline| &pipeline["file"]).chain([&json["plot"]]);
    let mut names: Vec<String> = files.map(|name| name.as_str().unwrap().to_owned()).collect();
    names.sort();
    names
}

/// Each file of a search into `found` must give its figures in a sweep of `inputs`, with no settings of its own.
fn assert_sweep_agrees(scratch: &Scratch, json: &Value, inputs: &str) {
    for pipeline in list(json, "front") {
        let file = pipeline["file"].as_str().unwrap();
        let sweep = scratch.json(&format!("sweep {inputs} --machine aras --vary pipeline=found/{file}"));
        let rates: Vec<f64> = list(&sweep, "runs").iter().map(|run| run["mips"].as_f64().unwrap()).collect();
        assert_eq!(pipeline["program_mips"], serde_json::json!(rates), "{file}");
        assert_eq!(pipeline["mips"], rates.len() as f64 / rates.iter().map(|rate| 1.0 / rate).sum::<f64>());
    }
}

#[test]
fn each_file_has_the_blocks_and_the_hardware_that_are_reported_and_keeps_the_bounds() {
    let scratch = Scratch::new();
    let json = scratch.json(&format!("{QUICK} --hardware 17 --out found"));
    assert_eq!(scratch.list("found"), written(&json));
    for pipeline in list(&json, "front") {
        let text = scratch.read(&format!("found/{}", pipeline["file"].as_str().unwrap()));
        let values = |key: &'static str| text.lines().filter_map(move |line| line.strip_prefix(key));
        let ops: usize = values("ops = ").map(|ops| ops.split(',').count()).sum();
        let slots: usize = values("slots = ").map(|slots| slots.parse::<usize>().unwrap()).sum();
        let blocks = values("[[stage.block]]").count();
        assert_eq!((&pipeline["blocks"], &pipeline["hardware"]), (&blocks.into(), &(ops + slots).into()));
        assert!(blocks <= 5 && ops + slots <= 17);
    }
}

#[test]
fn the_files_carry_the_settings_and_give_the_reported_speed() {
    let scratch = Scratch::new();
    scratch.write("delays.toml", "handshake = 1.25\nadder = 'RCA'\npipeline = '8SP'");
    for settings in ["--config delays.toml --set l2-cache=yes", "--set clocked=yes"] {
        let json = scratch.json(&format!("{QUICK} {settings} --out found"));
        assert_sweep_agrees(&scratch, &json, "@daxpy @mips-tour");
    }
}

#[test]
fn a_warm_up_counts_in_the_speeds_but_stays_out_of_the_files() {
    let scratch = Scratch::new();
    let json = scratch.json("search @daxpy --blocks 2 --tries 9 --warm-up 9 --out found");
    assert_sweep_agrees(&scratch, &json, "@daxpy --warm-up 9");
    assert!(!scratch.read("found/b1-h13.toml").contains("warm-up"));
}

#[test]
fn traces_and_standard_and_compiled_programs_are_timed_in_full_as_a_sweep_times_them() {
    let scratch = Scratch::new();
    scratch.ok("functional @sieve --lean --trace lean");
    for inputs in ["lean @mars-hanoi", "@compiled/sieve.elf --skip 999 --length 9000"] {
        let json = scratch.json(&format!("search {inputs} --blocks 4 --tries 9 --finalists 4 --out found"));
        assert_sweep_agrees(&scratch, &json, inputs);
    }

    let piped = scratch.feed("search - --blocks 1 --json --out found", &std::fs::read(scratch.path("lean")).unwrap());
    assert_sweep_agrees(&scratch, &parse(&piped.out), "lean");
}

#[test]
fn the_presets_are_timed_and_drawn_and_none_that_fits_beats_the_front() {
    let scratch = Scratch::new();
    let json = scratch.json("search @daxpy --blocks 5 --tries 0 --out found");
    let sweep = scratch.json("sweep @daxpy --machine aras --vary pipeline=3SP,4PF,4SP,5SP,6SP,7SP,8SP");
    assert_eq!(list(&json, "presets").len(), 7);
    for (preset, run) in list(&json, "presets").iter().zip(list(&sweep, "runs")) {
        assert_eq!((&preset["preset"], &preset["program_mips"][0]), (&run["settings"]["pipeline"], &run["mips"]));
        says(scratch.read("found/front.svg"), &[preset["preset"].as_str().unwrap()]);
        let is_as_good = |found: &Value| {
            found["blocks"].as_u64() <= preset["blocks"].as_u64() && found["mips"].as_f64() >= preset["mips"].as_f64()
        };
        assert!(preset["blocks"].as_u64() > Some(5) || list(&json, "front").iter().any(is_as_good));
    }
}

#[test]
fn a_search_starts_from_the_users_own_pipeline_too() {
    let scratch = Scratch::new();
    let first = scratch.json(&format!("{QUICK} --out first"));
    let best = list(&first, "front").last().unwrap();
    let own = format!("--set pipeline=first/{}", best["file"].as_str().unwrap());
    let second = scratch.json(&format!("search @daxpy @mips-tour --blocks 5 --tries 0 {own} --out second"));
    assert!(list(&second, "front").contains(best));
    scratch.fails(&format!("{QUICK} {own} --out first"), 2, &["is an input"]);
}

#[test]
fn a_seed_gives_the_same_files_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let [one, three] = [1, 3].map(|jobs| scratch.ok(&format!("{QUICK} --jobs {jobs} --json --out on-{jobs}")));
    assert_eq!(one, three);
    assert_eq!(contents(&scratch, "on-1"), contents(&scratch, "on-3"));
    scratch.ok(&format!("{QUICK} --seed 2 --out other"));
    assert_ne!(contents(&scratch, "on-1"), contents(&scratch, "other"));
}

#[test]
fn a_search_that_runs_out_of_time_says_how_to_repeat_its_result() {
    // Whatever the host's speed, it cannot make all these tries.
    for seconds in ["0.000001", "0.3"] {
        let scratch = Scratch::new();
        let cut = scratch.run(&format!("search @daxpy --blocks 9 --tries 1e12 --time {seconds} --json --out cut"));
        assert_eq!(parse(&cut.out)["cut_short"], true, "{}", cut.err);
        let options = cut.err.split('`').find(|part| part.starts_with("--tries")).unwrap();

        let again = scratch.json(&format!("search @daxpy --blocks 9 {options} --out again"));
        assert_eq!(again["cut_short"], false);
        assert_eq!(contents(&scratch, "cut"), contents(&scratch, "again"));
    }
}

#[test]
fn an_earlier_search_is_replaced_and_other_files_stay() {
    let scratch = Scratch::new();
    let first = written(&scratch.json(&format!("{QUICK} --out found")));
    let copy = scratch.read(&format!("found/{}", first[1]));
    scratch.write("found/kept.toml", &copy);

    says(scratch.ok("search @daxpy --blocks 1 --out found"), &["in place of an earlier"]);
    assert_eq!(scratch.list("found"), ["b1-h13.toml", "front.svg", "kept.toml"]);
    assert_eq!(scratch.read("found/kept.toml"), copy);
}

#[test]
fn a_file_that_is_only_named_like_a_result_is_refused_and_nothing_changes() {
    for name in ["b1-h13.toml", "b9-h99.toml", "front.svg"] {
        let scratch = Scratch::new();
        scratch.ok("search @daxpy --blocks 1 --out found");
        scratch.write(&format!("found/{name}"), format!("# Mine\n{}", scratch.read("found/b1-h13.toml")));
        let before = contents(&scratch, "found");
        scratch.fails(&format!("{QUICK} --out found"), 2, &[name, "not as a search left it"]);
        assert_eq!(contents(&scratch, "found"), before);
    }
}

#[test]
fn a_search_that_cannot_be_done_says_why_and_writes_nothing() {
    let scratch = Scratch::new();
    scratch.write("file", "mine").write("faults.s", "LW R1, 1(R0)\nHLT");
    scratch.write("slow/inst.txt", "HLT").write("slow/pipeline.toml", "machine = 'aras'\nhandshake = 9");
    for (arguments, code, words) in [
        ("@daxpy --blocks 0 --out found", 2, "1 to 256 blocks"),
        ("@daxpy --blocks 257 --out found", 2, "1 to 256 blocks"),
        ("@daxpy --blocks 3 --hardware 12 --out found", 2, "the least is 13"),
        ("@daxpy --blocks 3 --time=-1 --out found", 2, "a number of seconds"),
        ("@daxpy --blocks 3 --warm-up 99 --out found", 2, "leaves nothing to count"),
        ("@daxpy --blocks 3 --out file", 2, "is not a folder"),
        ("@daxpy @vmips-tour --blocks 3 --out found", 2, "is a VMIPS program"),
        ("@daxpy slow --blocks 3 --out found", 2, "differ in `handshake`"),
        ("faults.s --blocks 3 --out found", 3, "faults.s"),
    ] {
        scratch.fails(&format!("search {arguments}"), code, &[words]);
        assert_eq!(scratch.list("."), ["faults.s", "file", "slow"]);
    }
    assert_eq!(scratch.read("file"), "mine");
}
