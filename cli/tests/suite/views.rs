//! The views agree with each other and with the table.

use std::collections::BTreeMap;

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::support::{Scratch, says};

#[test]
fn the_report_and_the_json_name_the_culprit() {
    let scratch = Scratch::new();
    says(&scratch.ok("run @hazard-raw"), &["CPI 4.67", "line 3 waited 6 cycles for F1 from line 2 (RAW)"]);
    let line = scratch.json("run @hazard-raw")["lines"][0].take();
    assert_eq!(line["losses"][0].to_string(), r#"{"cause":"raw","culprit_line":2,"register":"F1","lost":6}"#);
    let listing = scratch.ok("run @sieve --listing");
    let lines = listing
        .split_once("why\n")
        .unwrap()
        .1
        .lines()
        .filter_map(|line| line.split_whitespace().nth(2)?.replace(',', "").parse().ok());
    let lost: Vec<u64> = lines.collect();
    let json = scratch.json("run @sieve");
    assert!(lost.len() == 24 && lost.is_sorted_by(|a, b| a >= b));
    assert_eq!(Some(lost.iter().sum::<u64>() + 8425), json["cycles"].as_u64());
}

#[test]
fn the_chart_has_a_column_for_each_cycle() {
    let chart = Scratch::new().ok("run @hazard-raw --window 1..2");
    let rows: Vec<_> = chart.lines().skip(1).take(2).map(|row| &row[29..]).collect();
    assert_eq!(rows, ["FD******W", " FD.....D++++W  RAW, waiting for F1 from line 2"]);
    says(&Scratch::new().run("run @hazard-raw --window 9..").err, &["the window is empty"]);
}

/// For each instruction of a Kanata log, its stages with their last cycles, and whether it retired.
fn kanata(log: &str) -> Vec<(BTreeMap<&str, u64>, bool)> {
    assert!(log.starts_with("Kanata\t0004\n"));
    let (mut cycle, mut all, mut open) = (0, Vec::<(BTreeMap<_, _>, bool)>::new(), BTreeMap::new());
    for fields in log.lines().skip(2).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let id: usize = fields[1].parse().unwrap();
        match fields[..] {
            ["C", _] => cycle += id as u64,
            ["I", ..] => {
                assert_eq!(id, all.len());
                all.push(Default::default());
                open.insert(id, None);
            }
            ["S", _, "0", stage] => {
                all[id].0.extend(open.get_mut(&id).unwrap().replace(stage).map(|ended| (ended, cycle - 1)))
            }
            ["R", _, _, flushed] => {
                all[id].0.insert(open.remove(&id).unwrap().unwrap(), cycle - 1);
                all[id].1 = flushed == "0";
            }
            _ => assert!(open.contains_key(&id), "{fields:?} is outside its instruction"),
        }
    }
    assert!(open.is_empty());
    all
}

#[test]
fn the_kanata_logs_stages_equal_the_tables() {
    let scratch = Scratch::new();
    for program in ["@quicksort", "@matrix-multiply"] {
        let json = scratch.json(&format!("run {program} --rows --kanata log"));
        let rows = json["rows"].as_array().unwrap().iter().filter(|row| !row["id"].is_null());
        let table: Vec<_> = rows.map(|row| ["if", "id", "ex", "wb"].map(|stage| row[stage].as_u64())).collect();
        let log = scratch.read("log");
        let retired = kanata(&log).into_iter().filter(|(_, retired)| *retired);
        assert!(retired.map(|(stages, _)| ["IF", "ID", "EX", "WB"].map(|stage| stages.get(stage).copied())).eq(table));
        assert!(log.contains("\nW\t"));
    }
    for options in ["@dot-product", "@daxpy --machine aras --set pipeline=4PF"] {
        let executed = scratch.json(&format!("run {options} --kanata log"))["instructions"].as_u64();
        assert_eq!(Some(kanata(&scratch.read("log")).iter().filter(|(_, retired)| *retired).count() as u64), executed);
    }
}

#[test]
fn perfetto_slices_nest_on_named_tracks() {
    let scratch = Scratch::new();
    for options in [
        "@matrix-multiply --set forwarding=yes",
        "@dot-product",
        "@daxpy --machine aras --set pipeline=4PF --set adder=SEL4",
    ] {
        scratch.ok(&format!("run {options} --perfetto p"));
        let events: Vec<Value> = serde_json::from_str(&scratch.read("p")).unwrap();
        let mut tracks: BTreeMap<u64, Vec<(i64, i64)>> = BTreeMap::new();
        for slice in events.iter().filter(|event| event["ph"] == "X") {
            let [start, length] = ["ts", "dur"].map(|key| (1000.0 * slice[key].as_f64().unwrap()).round() as i64);
            tracks.entry(slice["tid"].as_u64().unwrap()).or_default().push((start, start + length));
        }
        assert!(tracks.len() >= 5);
        for (track, slices) in tracks {
            assert!(events.iter().any(|event| event["name"] == "thread_name" && event["tid"] == track));
            assert!(slices.iter().all(|a| slices.iter().all(|b| !(a.0 < b.0 && b.0 < a.1 && a.1 < b.1))), "{options}");
        }
    }
}

#[test]
fn users_text_cannot_escape_from_the_page() {
    let scratch = Scratch::new();
    scratch.write("p.s", "HLT # </script><img src=x> <!-- /* data */ /* script */").ok("run p.s --html page");
    let page = scratch.read("page");
    assert_eq!(
        (page.matches("</script>").count(), page.matches("<img").count(), page.matches("<!--").count()),
        (2, 0, 0)
    );
    says(&page, &["\\u003c/script>\\u003cimg src=x>"]);
}

#[test]
fn a_page_of_a_long_run_is_small_and_has_the_whole_runs_totals() {
    let scratch = Scratch::new();
    scratch.write("p.s", "LI R1, 5000000\nL: DSUBI R1, R1, 1\nBNEZ R1, L").ok("run p.s --html page --window 9000000..");
    let page = scratch.read("page");
    assert!(page.len() < 4 << 20);
    // Instruction 9,000,000 is the 4,500,000th subtraction.
    says(&page, &[r#""instructions":10000001"#, r#""registers":[0,500001,"#, r#""number":9009999"#]);
}
