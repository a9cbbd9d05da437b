//! Compiled programs, from the command line. `../outside` has those that need a cross-compiler.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tandem_testing::elf::{Order, executable};

use crate::support::{Scratch, says, testcase};

const SORT: &str = "@compiled/quicksort.elf";
/// Exits with the number of its arguments, after a loop of a hundred turns for each.
const COUNTS_ARGUMENTS: &str =
    "lw $a0, ($sp)|mul $t0, $a0, 100|again: bnez $t0, again|addiu $t0, $t0, -1|li $v0, 4001|syscall";

fn sum(items: &Value, key: &str) -> u64 {
    items.as_array().unwrap().iter().map(|item| item.pointer(key).map_or(0, |it| it.as_u64().unwrap())).sum()
}

fn named<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["functions"].as_array().unwrap().iter().find(|function| function["name"] == name).unwrap()
}

fn with_counter() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.out", executable(Order::Big, COUNTS_ARGUMENTS, &[]));
    scratch
}

#[test]
fn the_functions_and_the_lines_add_up_to_the_run_cause_by_cause() {
    for options in ["", "--preset course", "--preset winmips64", "--warm-up 5000", "--skip 77 --length 9000"] {
        let report = Scratch::new().json(&format!("run {SORT} {options}"));
        for parts in [&report["functions"], &report["source_lines"]] {
            assert_eq!(
                [sum(parts, "/cycles"), sum(parts, "/instructions")],
                [&report["cycles"], &report["instructions"]].map(|it| it.as_u64().unwrap())
            );
            for (cause, cycles) in report["breakdown"].as_object().unwrap() {
                assert_eq!(sum(parts, &format!("/breakdown/{cause}")), *cycles, "{options}: {cause}");
            }
            assert!(parts.as_array().unwrap().iter().rev().map(|part| part["cycles"].as_u64()).is_sorted());
        }
    }
}

#[test]
fn the_misses_of_a_walk_by_columns_are_charged_to_the_line_with_the_load() {
    let report = Scratch::new().json("run @compiled/matrix.elf --function sum_by_columns --set classify-misses=yes");
    // Each of the 256 x 256 words is read once, and eight share a block. A column's 256 blocks would fit in the cache.
    let misses = json!({"requests": 65_536, "hits": 0, "compulsory": 8192, "capacity": 0, "conflict": 65_536 - 8192});
    assert_eq!(report["dcache"], misses);

    let costliest = &report["source_lines"][0];
    assert_eq!([&costliest["file"], &costliest["text"]], ["matrix.c", "sum += matrix[row][column];"]);
    assert_eq!(costliest["breakdown"]["dcache_miss"], report["breakdown"]["dcache_miss"]);
    assert_eq!(
        [&report["lines"][0]["line"], &report["lines"][0]["lost"]],
        [&costliest["line"], &costliest["breakdown"]["dcache_miss"]]
    );
}

#[test]
fn a_trace_has_all_that_the_report_needs_and_remembers_the_preset() {
    for region in ["", "--function quicksort --skip 3"] {
        let scratch = Scratch::new();
        scratch.copy(&testcase("compiled"), "here");
        let direct = scratch.json(&format!("run here/quicksort.elf {region}"));
        scratch.ok(&format!("functional here/quicksort.elf {region} --lean --trace t"));
        fs::remove_dir_all(scratch.path("here")).unwrap();

        assert_eq!(scratch.json("timing t"), direct);
        says(scratch.ok("timing t"), &["Dialect elf, preset embedded"]);
    }
}

#[test]
fn the_interpreter_alone_gives_the_same_trace_and_the_same_calls_at_a_step_limit() {
    let scratch = Scratch::new();
    for program in ["events.elf", "matrix.elf --function sum_by_rows --lean"] {
        let [translated, interpreted] = ["", "--interpret"].map(|option| {
            let line = format!("functional @compiled/{program} {option}");
            scratch.ok(&format!("{line} --trace t"));
            (fs::read(scratch.path("t")).unwrap(), scratch.run(&format!("{line} --max-steps 100003")).err)
        });
        says(&translated.1, &["The calls that led there"]);
        assert!(translated == interpreted, "{program}");
    }
}

#[test]
fn a_warm_up_leaves_out_exactly_the_instructions_that_a_trace_of_its_length_has() {
    let scratch = Scratch::new();
    let [whole, first, rest] =
        ["", "--length 20,000", "--warm-up 2e4"].map(|it| scratch.json(&format!("run {SORT} {it}")));
    for key in ["/instructions", "/dcache/requests", "/dcache/hits", "/branches/executed"] {
        let [whole, first, rest] = [&whole, &first, &rest].map(|it| it.pointer(key).unwrap().as_u64().unwrap());
        assert_eq!(first + rest, whole, "{key}");
    }
    says(scratch.run(&format!("run {SORT} --skip 10 --warm-up 5 --length 20")).err, &["Counted instructions 16 to 30"]);
}

#[test]
fn the_step_limit_is_written_like_any_other_number_of_instructions() {
    // The program has 207.
    with_counter().fails("run a.out --max-steps 2e2", 4, &["step limit of 200 instructions"]);
    with_counter().ok("run a.out --max-steps 1,000");
}

#[test]
fn a_program_that_is_stopped_after_its_traced_part_has_no_status_to_pass() {
    let scratch = with_counter();
    for (options, code) in
        [("--max-steps 206", 0), ("--max-steps 206 --pass-status", 4), ("--max-steps 207 --pass-status", 1)]
    {
        assert_eq!(scratch.run(&format!("run a.out --length 10 {options}")).code, Some(code), "{options}");
    }
}

#[test]
fn with_no_symbols_the_report_goes_by_address_with_a_disassembly() {
    let done = with_counter().run("run a.out");
    says(&done.err, &["Costliest instructions with no line", "0x40000c  bne $t0, $zero, 0x40000c", "compile with -g"]);
    assert_eq!(named(&with_counter().json("run a.out"), "(unknown)")["instructions"], 3 + 2 * 101 + 2);
}

#[test]
fn a_line_has_its_text_only_if_its_source_is_found() {
    let scratch = Scratch::new();
    scratch.write("moved", fs::read(testcase("compiled/sieve.elf")).unwrap());
    let [without, with] =
        ["", "--source-dir @compiled"].map(|it| scratch.json(&format!("run moved {it}"))["source_lines"][0].take());
    assert_eq!((&without["line"], &without["text"]), (&with["line"], &json!("")));

    says(scratch.run("run moved").err, &["in main", "--source-dir"]);
    let source = fs::read_to_string(testcase("compiled/sieve.c")).unwrap();
    assert_eq!(with["text"], source.lines().nth(with["line"].as_u64().unwrap() as usize - 1).unwrap().trim());
}

#[test]
fn no_output_replaces_a_source_file_of_the_program() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("compiled"), "here");
    for command in [
        "run here/sieve.elf --callgrind here/sieve.c",
        "functional here/sieve.elf --stdout here/tiny.h",
        "sweep here/sieve.elf --vary forwarding=no,yes --plot here/sieve.c",
    ] {
        scratch.fails(command, 2, &["is an input"]);
    }
    // This one is another program's.
    scratch.ok("run here/sieve.elf --stdout here/matrix.c");
}

#[test]
fn words_after_two_dashes_are_a_compiled_programs_own() {
    let scratch = with_counter();
    assert_eq!(scratch.run("run a.out --pass-status -- --json two").code, Some(3));
    assert_eq!(scratch.json("functional a.out")["exit_status"], 1);
    // Before a program, they only end the options.
    scratch.ok("run -- @daxpy");
    scratch.ok("sweep --vary forwarding=no,yes -- @daxpy @sieve");
}

#[test]
fn removing_a_missing_file_spares_its_namesake_in_another_granted_folder() {
    let scratch = Scratch::new();
    let unlink = "lui $a0, 0x1001|li $v0, 4010|syscall|move $a0, $a3|li $v0, 4001|syscall";
    scratch.write("a.out", executable(Order::Little, unlink, b"notes")).write("other/notes", "kept");
    for grant in ["--dir", "--read-dir"] {
        assert_eq!(scratch.json(&format!("functional a.out {grant} . --dir other"))["exit_status"], 1);
        assert_eq!(scratch.read("other/notes"), "kept");
    }
    assert_eq!(scratch.json("functional a.out --dir other")["exit_status"], 0);
}

#[test]
fn a_sweep_gives_what_single_runs_give_on_either_machine() {
    let scratch = Scratch::new();
    for (options, key, values, figure) in [
        ("--function quicksort --warm-up 100", "l2-cycles", ["8", "20"], "cycles"),
        ("--machine aras --length 5000", "pipeline", ["4SP", "4PF"], "time_ns"),
    ] {
        let sweep = scratch.json(&format!("sweep {SORT} {options} --vary {key}={}", values.join(",")));
        assert_ne!(sweep["runs"][0][figure], sweep["runs"][1][figure]);
        for (index, value) in values.into_iter().enumerate() {
            let single = scratch.json(&format!("run {SORT} {options} --set {key}={value}"));
            assert_eq!(sweep["runs"][index][figure], single[figure], "{value}");
        }
    }
}

#[test]
fn a_journal_is_not_taken_for_other_arguments_or_another_part_of_the_run() {
    let scratch = with_counter();
    let sweep = "sweep a.out --vary forwarding=no,yes --journal j";
    assert_eq!(scratch.ok(&format!("{sweep} -- one")), scratch.ok(&format!("{sweep} -- one")));
    for other in ["-- two", "--skip 1 -- one", "--env A=b -- one"] {
        scratch.fails(&format!("{sweep} {other}"), 2, &["another sweep"]);
    }
}

#[test]
fn the_profile_has_the_runs_totals_and_each_instruction_once() {
    let scratch = Scratch::new();
    let report = scratch.json(&format!("run {SORT} --callgrind profile"));
    let profile = scratch.read("profile");
    says(
        &profile,
        &["events: Cycles Instructions ", &format!("totals: {} {} ", report["cycles"], report["instructions"])],
    );

    let of_sort = profile.split("\n\n").find(|part| part.contains(") quicksort\n")).unwrap();
    let cycles = of_sort.lines().filter(|line| line.starts_with("0x")).map(|line| line.split(' ').nth(2).unwrap());
    assert_eq!(cycles.map(|it| it.parse::<u64>().unwrap()).sum::<u64>(), named(&report, "quicksort")["cycles"]);
}

#[test]
fn what_cannot_be_done_is_refused_with_what_to_do() {
    let scratch = with_counter();
    scratch.write("cut", &fs::read(scratch.path("a.out")).unwrap()[..60]);
    scratch.ok("functional a.out --trace t");
    for (command, parts) in [
        ("run @compiled/sieve.c", &["mipsel-linux-gnu-gcc -O2 -g -static"][..]),
        ("run cut", &["cut is cut short or damaged"]),
        ("run a.out --function main", &["no symbols at all"]),
        ("run a.out --skip 207", &["every instruction is skipped", "under 207"]),
        ("run a.out --skip 1e6", &["under 207"]),
        ("run a.out --warm-up 207", &["warm-up"]),
        ("run a.out --env NAME", &["NAME=VALUE"]),
        ("run @daxpy -- word", &["argument"]),
        ("sweep t --vary forwarding=no,yes --skip 1", &["name the program in place of its trace"]),
        ("run a.out --callgrind a.out", &["a.out", "input"]),
        ("run a.out --length 0", &["at least one instruction"]),
        ("run a.out --skip 1,5", &["expected a whole number"]),
    ] {
        scratch.fails(command, 2, parts);
    }
}
