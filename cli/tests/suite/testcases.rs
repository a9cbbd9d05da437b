//! Walks `testcases/`, and checks the vector kernels against the same mathematics in plain Rust.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::Value;
use tandem_functional::{Options, StateFile};
use tandem_shared::text::word;
use tandem_shared::{Address, Isa, State};
use tandem_timing::Machine;

use crate::support::{Scratch, Trace, parse, root, settings, testcase};

fn names() -> Vec<String> {
    let folders = fs::read_dir(root().join("testcases")).unwrap().map(|entry| entry.unwrap().path());
    let names: Vec<_> = folders
        .filter(|folder| folder.join("expected.json").exists())
        .map(|folder| folder.file_name().unwrap().display().to_string())
        .collect();
    assert!(names.len() >= 18);
    names
}

/// Everything in `expected` is in `found`.
fn includes(found: &Value, expected: &Value, name: &str) {
    match expected.as_object() {
        Some(keys) => keys.iter().for_each(|(key, value)| includes(&found[key], value, &format!("{name} {key}"))),
        None => assert_eq!(found, expected, "{name}"),
    }
}

#[test]
fn each_gives_its_expected_results() {
    for name in names() {
        let expected: Value =
            serde_json::from_slice(&fs::read(testcase(&name).join("expected.json")).unwrap()).unwrap();
        let (scratch, state) = (Scratch::new(), Trace::testcase(&name).finished.state);
        let step = if state.isa() == Isa::Mips { 4 } else { 1 };
        let word_at =
            |start: &str, index: usize| state.word(Address(word(start).unwrap() as u32 + step * index as u32)).unwrap();
        for (part, wanted) in expected.as_object().unwrap() {
            for (key, value) in wanted.as_object().unwrap() {
                let indices = 0..value.as_array().map_or(0, Vec::len);
                let found: Value = match part.as_str() {
                    "json" => scratch.json(&format!("run @{name}"))[key].take(),
                    "aras" => scratch.json(&format!("run @{name} --machine aras"))[key].take(),
                    "registers" => state.registers()[key.parse::<usize>().unwrap()].into(),
                    "memory" => indices.map(|index| word_at(key, index)).collect(),
                    "doubles" => indices
                        .map(|index| {
                            f64::from_bits(
                                (word_at(key, 2 * index) as u64) << 32 | word_at(key, 2 * index + 1) as u32 as u64,
                            )
                        })
                        .collect(),
                    _ => panic!("{name}: {part}"),
                };
                includes(&found, value, &format!("{name} {part} {key}"));
            }
        }
        if let Ok(table) = fs::read_to_string(testcase(&name).join("result.txt")) {
            scratch
                .write("config.txt", fs::read(testcase(&name).join("config.txt")).unwrap_or_default())
                .write("none", "");
            scratch.ok(&format!("@{name}/inst.txt none none config.txt result.txt"));
            let cells = |table: &str| {
                table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>()
            };
            assert_eq!(cells(&scratch.read("result.txt")), cells(&table), "{name}");
        }
    }
}

#[test]
fn each_gives_the_same_result_by_file_pipe_and_channel() {
    for name in names() {
        let scratch = Scratch::new();
        scratch.write("config", fs::read(testcase(&name).join("config.txt")).unwrap_or_default());
        scratch.ok(&format!("functional @{name} --trace saved"));
        let piped = scratch.run(&format!("functional @{name} --trace -")).out;
        assert!(piped == fs::read(scratch.path("saved")).unwrap(), "{name}");
        let is_mips = testcase(&name).join("inst.txt").exists();
        for machine in ["--config config"].into_iter().chain(is_mips.then_some("--machine aras --set adder=RCA")) {
            let options = format!("{machine} --rows --window 1..500");
            let by_channel = scratch.json(&format!("run @{name} {options}"));
            assert_eq!(scratch.json(&format!("timing saved {options}")), by_channel, "{name}");
            assert_eq!(parse(&scratch.feed(&format!("timing - {options} --json"), &piped).out), by_channel, "{name}");
        }
    }
}

#[test]
fn each_is_timed_as_the_plain_model_times_it() {
    for trace in names().iter().filter(|&name| name != "convolution").map(|name| Trace::testcase(name)) {
        match trace.header.program().isa() {
            Isa::Mips => crate::mips::check_against_plain_model(&trace, "", 20..=30),
            _ => crate::vmips::check_against_plain_model(&trace, &settings(Machine::Vmips, "")),
        }
    }
    let (trace, settings) = (Trace::testcase("convolution"), settings(Machine::Vmips, ""));
    assert_eq!(trace.time(&settings).time.0, crate::plain::vmips::run(&trace.header, &trace.blocks, &settings).0);
}

#[test]
fn the_mips_starter_is_the_first_example() {
    for file in ["inst.txt", "data.txt", "reg.txt"] {
        assert_eq!(
            fs::read(root().join("cli/starters/mips").join(file)).unwrap(),
            fs::read(testcase("daxpy").join(file)).unwrap()
        );
    }
}

fn words(state: &State, start: u32, count: u32) -> Vec<i32> {
    (start..start + count).map(|address| state.word(Address(address)).unwrap()).collect()
}

fn dot(a: &[i32], b: &[i32]) -> i32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[test]
fn the_dot_product_is_right() {
    let state = Trace::testcase("dot-product").finished.state;
    assert_eq!(words(&state, 2048, 1), [dot(&words(&state, 0, 450), &words(&state, 450, 450))]);
    assert_eq!(words(&state, 2048, 1), [30_273_825]);
}

#[test]
fn the_layer_is_right_with_its_own_weights_and_with_a_dense_matrix() {
    let dense: String =
        (0..512 + 65_536_u32).map(|n| format!("{}\n", (n.wrapping_mul(2_654_435_761) >> 24) as i8)).collect();
    let files = [(StateFile::ScalarMemory, "64\n1\n256\n256"), (StateFile::VectorMemory, &dense)];
    let source = fs::read_to_string(testcase("fully-connected").join("Code.asm")).unwrap();
    for (trace, apart) in
        [(Trace::testcase("fully-connected"), 1), (Trace::with(&source, &files, &Options::default()), 256)]
    {
        let state = trace.finished.state;
        let expected: Vec<_> =
            (0..256).map(|row| dot(&words(&state, 512 + apart * row, 256), &words(&state, 0, 256))).collect();
        assert_eq!(words(&state, 256, 256), expected);
    }
}

#[test]
fn the_convolution_is_right() {
    let state = Trace::testcase("convolution").finished.state;
    let (kernel, mut image) = (words(&state, 0, 64), words(&state, 128, 64));
    (64..128 * 128).for_each(|pixel| image.push((37 * image[pixel - 64] + 1) % 251));
    let output = |at: usize| {
        (0..8).map(|row| dot(&kernel[8 * row..][..8], &image[128 * (at / 121 + row) + at % 121..][..8])).sum()
    };
    assert!(words(&state, 20_000, 121 * 121) == (0..121 * 121).map(output).collect::<Vec<i32>>());
}

#[test]
fn the_tour_uses_every_vector_instruction_and_is_right() {
    use tandem_shared::isa::{Opcode, vmips};
    let trace = Trace::testcase("vmips-tour");
    let tandem_shared::program::Code::Vmips(code) = trace.header.program().code() else { panic!("not VMIPS") };
    assert!(vmips::Op::TABLE.iter().all(|row| code.iter().any(|instruction| instruction.op == row.op)));

    let state = &trace.finished.state;
    let (a, b) = (words(state, 0, 8), words(state, 8, 8));
    let each = |f: &dyn Fn(i32, i32) -> i32| a.iter().zip(&b).map(|(&a, &b)| f(a, b)).collect::<Vec<_>>();
    assert_eq!(words(state, 16, 8), each(&|a, b| ((((a + b) * a - b) / 2 + 2) * -7 - 8) / 2));
    let masked = |a: i32, b: i32| {
        [b, 2].into_iter().fold(0, |mut x, other| {
            x = if a == other { x + 2 } else { x * -7 };
            x += if a > other {
                a
            } else if a < other {
                -b
            } else {
                0
            };
            x *= if a >= other { 2 } else { 1 };
            x + if a <= other { 8 } else { 0 }
        })
    };
    assert_eq!(words(state, 24, 8), each(&masked));
    assert_eq!(words(state, 32, 8), (0..4).flat_map(|k| [a[k], b[k]]).collect::<Vec<_>>());
    assert_eq!(words(state, 40, 16), [&a[..], &b].concat().chunks(2).flat_map(|pair| [pair[0], 0]).collect::<Vec<_>>());
    assert_eq!(a.iter().map(|&index| words(state, 56 + index as u32, 1)[0]).collect::<Vec<_>>(), b);
    let State::Vmips(state) = state else { panic!("not VMIPS") };
    assert_eq!(state.vectors[4][..8], a.iter().map(|&index| b[index as usize]).collect::<Vec<_>>());
    assert_eq!(state.scalar_memory[8], a.iter().filter(|&&a| a >= 2).count() as i32);
}
