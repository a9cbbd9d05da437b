//! Each folder of `testcases/` gives what its `expected.json`, its `result.txt` and its `output.txt` say.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::Value;
use tandem_functional::InstructionSet;
use tandem_shared::{Address, Isa, State};
use tandem_testing::testcase_names;

use crate::support::{Scratch, Trace, parse, testcase};

/// Asserts that everything in `expected` is in `found`, which may have more keys.
fn assert_includes(found: &Value, expected: &Value, place: &str) {
    let Some(entries) = expected.as_object() else {
        assert_eq!(found, expected, "{place}");
        return;
    };
    for (key, value) in entries {
        assert_includes(&found[key], value, &format!("{place} {key}"));
    }
}

/// `count` words of memory from `start`, which is in decimal or begins with `0x`.
fn words(state: &State, start: &str, count: usize) -> Vec<i32> {
    let start = match start.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).unwrap(),
        None => start.parse().unwrap(),
    };
    // MIPS addresses count bytes, and VMIPS ones words.
    let step = if state.isa() == Isa::Mips { 4 } else { 1 };
    (start..).step_by(step).take(count).map(|address| state.word(Address(address)).unwrap()).collect()
}

/// `count` doubles from `start`. Each is two words, the high one first.
fn doubles(state: &State, start: &str, count: usize) -> Vec<f64> {
    let mut doubles = Vec::new();
    for pair in words(state, start, 2 * count).chunks(2) {
        let high = u64::from(pair[0] as u32);
        let low = u64::from(pair[1] as u32);
        doubles.push(f64::from_bits(high << 32 | low));
    }
    doubles
}

/// The testcase's `config.txt`, or an empty one.
fn settings_file(name: &str) -> Vec<u8> {
    fs::read(testcase(name).join("config.txt")).unwrap_or_default()
}

/// The arguments that name the testcase, and its `input.txt` if it has one.
fn with_input(name: &str) -> String {
    let has_input = testcase(name).join("input.txt").exists();
    if has_input { format!("@{name} --stdin @{name}/input.txt") } else { format!("@{name}") }
}

#[test]
fn each_standard_program_prints_its_expected_output() {
    for name in testcase_names().iter().filter(|name| testcase(name).join("program.s").exists()) {
        let expected = fs::read_to_string(testcase(name).join("output.txt")).unwrap();
        assert_eq!(Scratch::new().ok(&format!("run {}", with_input(name))), expected, "{name}");
    }
}

#[test]
fn each_gives_its_expected_results() {
    for name in testcase_names() {
        let file = fs::read(testcase(&name).join("expected.json")).unwrap();
        let expected: Value = serde_json::from_slice(&file).unwrap();
        let state = Trace::testcase(&name).state;
        let program = with_input(&name);
        let scratch = Scratch::new();

        for (part, entries) in expected.as_object().unwrap() {
            for (key, value) in entries.as_object().unwrap() {
                let count = value.as_array().map_or(0, Vec::len);
                let found: Value = match part.as_str() {
                    "json" => scratch.json(&format!("run {program}"))[key].take(),
                    "registers" => state.registers()[key.parse::<usize>().unwrap()].into(),
                    "memory" => words(&state, key, count).into(),
                    "doubles" => doubles(&state, key, count).into(),
                    machine => scratch.json(&format!("run {program} --machine {machine}"))[key].take(),
                };
                assert_includes(&found, value, &format!("{name} {part} {key}"));
            }
        }
    }
}

/// The words of each line, so that spacing does not count.
fn cells(table: &str) -> Vec<Vec<&str>> {
    table.lines().map(|line| line.split_whitespace().collect()).collect()
}

#[test]
fn each_that_has_a_table_gives_it_in_the_courses_form() {
    for name in testcase_names() {
        let Ok(expected) = fs::read_to_string(testcase(&name).join("result.txt")) else { continue };
        let scratch = Scratch::new();
        scratch.write("config.txt", settings_file(&name)).write("none", "");

        scratch.ok(&format!("@{name}/inst.txt none none config.txt result.txt"));
        let found = scratch.read("result.txt");
        assert_eq!(cells(&found), cells(&expected), "{name}");
    }
}

#[test]
fn each_gives_the_same_result_by_file_pipe_and_channel() {
    for name in testcase_names() {
        let scratch = Scratch::new();
        scratch.write("config", settings_file(&name)).write("none", "");
        let program = with_input(&name);
        scratch.ok(&format!("functional {program} --trace saved"));
        let piped = scratch.run(&format!("functional {program} --trace -")).out;
        assert!(piped == fs::read(scratch.path("saved")).unwrap(), "{name}");

        let mut machines = vec!["--config config"];
        if !testcase(&name).join("Code.asm").exists() {
            // This adder needs the trace's results too.
            machines.push("--machine aras --set adder=RCA");
            machines.extend(["--machine scoreboard --config none", "--preset modern"]);
        }
        for machine in machines {
            let options = format!("{machine} --rows --window 1..500");
            let by_channel = scratch.json(&format!("run {program} {options}"));
            let by_file = scratch.json(&format!("timing saved {options}"));
            let by_pipe = parse(&scratch.feed(&format!("timing - {options} --json"), &piped).out);
            assert_eq!(by_file, by_channel, "{name}");
            assert_eq!(by_pipe, by_channel, "{name}");
        }
    }
}

#[test]
fn the_mips_starter_is_the_first_example() {
    for file in InstructionSet::of(Isa::Mips).unwrap().starter_files() {
        let example = fs::read_to_string(testcase("daxpy").join(file.name)).unwrap();
        assert_eq!(file.text, example);
    }
}
