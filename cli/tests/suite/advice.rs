//! `--advise`.

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::support::{Scratch, parse, says};

#[test]
fn each_gain_is_what_its_options_give_on_every_machine() {
    let scratch = Scratch::new();
    for run in [
        "run @daxpy",
        "run @daxpy --machine scoreboard",
        "run @daxpy --preset modern",
        "run @sieve --machine aras --set handshake=7 --warm-up 100",
        "run @dot-product --set vdmNumBanks=4",
    ] {
        let advised = scratch.json(&format!("{run} --advise"));
        let key = if advised["cycles"].is_null() { "time_ns" } else { "cycles" };
        let changes = advised["advice"]["machine"].as_array().unwrap();
        assert!(!changes.is_empty() && changes.is_sorted_by_key(|change| change[key].as_f64()), "{run}");

        for change in changes {
            let options: String = change["set"].as_array().unwrap().iter().map(|set| format!(" --set {set}")).collect();
            let time = &scratch.json(&format!("{run}{options}"))[key];
            assert_eq!(&change[key], time, "{run}{options}");
            let speedup = advised[key].as_f64().unwrap() / time.as_f64().unwrap();
            assert!(speedup > 1.0 && (change["speedup"].as_f64().unwrap() - speedup).abs() < 1e-9);
        }
    }
}

#[test]
fn another_preset_keeps_the_settings_of_the_file_that_it_replaces() {
    let scratch = Scratch::new();
    scratch.ok("search @daxpy --blocks 1 --set main-memory=400.5 --set adder=RCA --out found");
    let advised = scratch.json("run @daxpy --machine aras --set pipeline=found/b1-h13.toml --advise");
    let mut changes = advised["advice"]["machine"].as_array().unwrap().iter();
    let change = changes.find(|change| change["part"] == "pipeline").unwrap();

    let preset = &change["set"][0];
    let alike =
        scratch.json(&format!("run @daxpy --machine aras --set {preset} --set main-memory=400.5 --set adder=RCA"));
    assert_eq!(change["time_ns"], alike["time_ns"]);
    says(change["set"].to_string(), &["main-memory=400.5", "adder=RCA"]);
}

#[test]
fn a_trace_in_a_pipe_gets_the_same_advice_and_the_run_itself_is_unchanged() {
    let scratch = Scratch::new();
    let trace = scratch.run("functional @quicksort --trace -").out;
    let piped = parse(&scratch.feed("timing - --advise --json --rows --window 1..2", &trace).out);
    let mut advised = scratch.json("run @quicksort --advise");
    assert_eq!(piped["advice"], advised["advice"]);

    advised.as_object_mut().unwrap().remove("advice");
    assert_eq!(advised, scratch.json("run @quicksort"));
}

#[test]
fn arrays_that_fight_for_a_set_are_called_by_their_labels_and_the_program_prints_once() {
    let scratch = Scratch::new();
    scratch.write(
        "dot.asm",
        ".data\nxs: .space 256\nys: .space 256\n.text\nla $t0, xs\nla $t1, ys\nli $t2, 64\n\
         next: lw $t3, ($t0)\nlw $t4, ($t1)\naddi $t0, $t0, 4\naddi $t1, $t1, 4\naddi $t2, $t2, -1\nbnez $t2, next\n\
         li $a0, 7654321\nli $v0, 1\nsyscall\n",
    );
    let done = scratch.run("run dot.asm --advise --set perfect-caches=no --set dcache-ways=1");
    let words = done.text().split_whitespace().collect::<Vec<_>>().join(" ");
    // A block has four words, and only the first access to each must miss.
    says(&words, &["96 conflict misses", "`xs` in line 8", "`ys` in line 9", "by a block (16 bytes)"]);
    assert_eq!(done.err.matches("7654321").count(), 1);
}

#[test]
fn one_load_that_serves_two_arrays_is_not_said_to_fight_itself() {
    let scratch = Scratch::new();
    scratch.write(
        "one.asm",
        ".data\nxs: .space 256\nys: .space 256\n.text\nla $t0, xs\nli $t2, 64\n\
         next: lw $t3, ($t0)\nxori $t0, $t0, 256\naddi $t2, $t2, -1\nbnez $t2, next\n",
    );
    let advised = scratch.json("run one.asm --advise --set perfect-caches=no --set dcache-ways=1");
    says(advised["advice"]["program"][0]["text"].as_str().unwrap(), &["`xs`", "`ys`", "evicting each other"]);
}

#[test]
fn where_nothing_helps_nothing_is_advised() {
    let scratch = Scratch::new();
    scratch.write("inst.txt", "NOP\nHLT\n");
    let run = "run inst.txt --preset textbook --advise";
    says(scratch.ok(run), &["none saves"]);
    let advice = &scratch.json(run)["advice"];
    assert_eq!([&advice["machine"], &advice["program"]], [&Value::Array(Vec::new()); 2]);
}
