//! Standard programs on the command line: their input and output, and every command on them.

use std::io::{Read, Write};
use std::process::Stdio;

use pretty_assertions::assert_eq;
use serde_json::json;
use tandem_functional::Dialect;
use tandem_testing::variations;

use crate::support::{Scratch, parse, says};

/// Asks for a number, prints its double, and exits with the number.
const DOUBLE: &str = r#"
        .data
prompt: .asciiz "? "
        .text
main:   la   $a0, prompt
        li   $v0, 4
        syscall
        li   $v0, 5
        syscall
        move $s0, $v0
        add  $a0, $s0, $s0
        li   $v0, 1
        syscall
        move $a0, $s0
        li   $v0, 17
        syscall
"#;

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("double.s", DOUBLE).write("in", "21\n");
    scratch
}

#[test]
fn standard_output_is_the_programs_and_the_report_goes_to_standard_error() {
    for command in ["run", "functional"] {
        let done = scratch().feed(&format!("{command} double.s"), b"21\n");
        assert_eq!((done.code, done.text().as_str()), (Some(0), "? 42"));
        says(done.err.to_lowercase(), &["13 instructions", "dialect mars", "exit status 21"]);
    }
}

#[test]
fn an_option_that_claims_standard_output_sends_the_programs_to_standard_error_once() {
    for option in ["--json", "--rows", "--chart", "--listing", "--kanata -", "--rows --html page --machine aras"] {
        let done = scratch().feed(&format!("run double.s {option}"), b"21\n");
        assert_eq!((done.code, done.err.matches("? 42").count()), (Some(0), 1), "{option}\n{}", done.err);
        assert!(!done.text().contains("? 42"), "{option}");
    }
}

#[test]
fn stdin_and_stdout_name_files_and_the_output_outlasts_a_fault() {
    let scratch = scratch();
    assert_eq!(scratch.ok("run double.s --stdin in --stdout out"), "");
    assert_eq!(scratch.read("out"), "? 42");
    scratch.fails("run double.s --stdout out", 3, &["double.s:9:", "past the end of its input"]);
    assert_eq!(scratch.read("out"), "? ");
    scratch.fails("run double.s --stdin in --stdout in", 2, &["in"]);
    assert_eq!(scratch.read("in"), "21\n");
}

#[test]
fn the_programs_status_is_tandems_own_only_on_request() {
    let scratch = scratch();
    let report = scratch.json("run double.s --stdin in");
    assert_eq!([&report["dialect"], &report["exit_status"]], [&json!("mars"), &json!(21)]);
    assert_eq!(scratch.run("run double.s --stdin in --pass-status").code, Some(21));
}

#[test]
fn a_prompt_arrives_while_the_program_waits_for_its_answer() {
    let scratch = scratch();
    let mut command = scratch.command("run double.s --html page");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut prompt = [0; 2];
    child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    child.stdin.take().unwrap().write_all(b"4\n").unwrap();
    assert_eq!((&prompt, &child.wait_with_output().unwrap().stdout[..]), (b"? ", &b"8"[..]));
}

#[test]
fn endless_output_stops_at_the_limit_that_is_set() {
    let scratch = Scratch::new();
    scratch.write("noisy.s", "li $v0, 1\nagain: syscall\nj again");
    scratch.fails("run noisy.s --max-output 100 --stdout out", 3, &["noisy.s:2:", "--max-output"]);
    assert_eq!(scratch.read("out").len(), 100);
}

#[test]
fn a_file_is_written_only_in_a_granted_folder_and_only_once_whatever_the_command() {
    let append = r#".data
        name: .asciiz "log"
        .text
        la $a0, name; li $a1, 9; li $v0, 13; syscall
        move $a0, $v0; la $a1, name; li $a2, 1; li $v0, 15; syscall"#;
    let scratch = Scratch::new();
    scratch.write("append.s", append).write("files/other", "");
    scratch.warns("run append.s", &["append.s:4:", "--dir"]);
    scratch.warns("run append.s --read-dir files", &["append.s:4:", "--dir"]);
    assert_eq!((scratch.list(".").len(), scratch.list("files").len()), (2, 1));

    scratch.ok("run append.s --dir files --rows --html page");
    scratch.ok("functional append.s --dir files --trace saved");
    scratch.ok("sweep append.s --dir files --vary forwarding=yes,no");
    assert_eq!(scratch.read("files/log"), "lll");
}

#[test]
fn a_line_of_an_included_file_is_named_with_its_file_even_from_a_trace() {
    let scratch = Scratch::new();
    scratch.write("p/main.s", ".include \"load.s\"\nadd $t1, $t0, $t0").write("p/load.s", "\nlw $t0, ($sp)");
    scratch.ok("functional p/main.s --trace saved");
    says(scratch.ok("timing saved --listing --html page"), &["waited 1 cycle for $t0 from line load.s:2"]);
    says(scratch.read("page"), &[r#""place":"load.s:2""#]);
    let rows = scratch.json("timing saved --rows")["rows"].take();
    assert_eq!([&rows[0]["file"], &rows[1]["file"]], [&json!("load.s"), &json!(null)]);
}

#[test]
fn a_trace_remembers_which_preset_its_program_takes() {
    for (dialect, preset) in
        [("mars", "textbook"), ("spim", "textbook"), ("edumips64", "edumips64"), ("winmips64", "winmips64")]
    {
        let scratch = Scratch::new();
        scratch.ok(&format!("new {dialect} demo"));
        scratch.ok(&format!("functional demo --dialect {dialect} --trace saved"));
        let replayed = scratch.json("timing saved");
        assert_eq!([&replayed["dialect"], &replayed["settings"]["model"]], [dialect, preset]);
        assert_eq!(replayed, scratch.json(&format!("timing saved --preset {preset}")));
        assert_eq!(scratch.json("trace saved")["dialect"], dialect);
    }
}

#[test]
fn a_sweep_over_models_has_the_causes_of_each_and_agrees_with_single_runs() {
    let scratch = scratch();
    let csv = scratch.feed("sweep double.s --vary model=course,textbook,winmips64 --csv", b"21\n").text();
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let cell = |row: usize, title: &str| rows[row][rows[0].iter().position(|it| *it == title).unwrap()];
    for row in 1..=3 {
        let single = scratch.json(&format!("run double.s --stdin in --set model={}", cell(row, "model")));
        let causes = rows[0].iter().filter(|title| title.ends_with("_cycles"));
        let total: u64 = causes.map(|title| cell(row, title).parse::<u64>().unwrap()).sum();
        assert_eq!(single["cycles"], total);
        assert_eq!(single["cycles"].to_string(), cell(row, "cycles"));
    }
}

#[test]
fn diff_names_the_register_in_which_two_runs_differ() {
    let scratch = scratch();
    for (folder, input) in [("first", "21\n"), ("again", "21\n"), ("other", "20\n")] {
        let done =
            scratch.feed(&format!("functional double.s --out {folder} --trace {folder}.trace"), input.as_bytes());
        assert_eq!(done.code, Some(0), "{}", done.err);
    }
    for pair in ["first again", "first.trace again"] {
        let done = scratch.feed(&format!("diff {pair}"), b"");
        assert_eq!((done.code, &*done.err), (Some(0), ""));
        assert_eq!(done.text().lines().count(), 3, "two dumps and the verdict");
    }
    scratch.fails("diff first other", 1, &["$s0", "21", "20"]);
    scratch.fails("diff first.trace other.trace", 1, &["double.s:9", "$v0 = 21", "$v0 = 20"]);
}

#[test]
fn diff_says_that_it_reads_only_the_courses_tables() {
    let scratch = scratch();
    for command in ["run double.s --stdin in --preset course", "run @hazard-raw --preset textbook"] {
        scratch.write("table", scratch.ok(&format!("{command} --rows")));
        scratch.fails("diff table table", 2, &["table:", "as plain text"]);
    }
}

#[test]
fn functional_gives_each_register_and_the_bits_of_each_real_one() {
    let scratch = Scratch::new();
    scratch.write("32.s", "li $t0, -2\nli.s $f1, 1.5");
    scratch.write("64.s", ".data\n.double 1.5\n.word -5000000000\n.text\nl.d f1, 0(r0)\nld r8, 8(r0)\nhalt");
    let bits = [format!("{:08x}", 1.5_f32.to_bits()), format!("{:016x}", 1.5_f64.to_bits())];
    for (file, integer, bits) in [("32.s", -2, &bits[0]), ("64.s", -5_000_000_000_i64, &bits[1])] {
        let report = scratch.json(&format!("functional {file}"));
        assert_eq!([&report["registers"][8], &report["float_bits"][1]], [&json!(integer), &json!(bits)]);
    }
}

#[test]
fn the_variations_of_each_starter_give_the_same_run() {
    // These change what a string says, or use a comment mark that only some dialects have.
    let unfit = [
        "upper case",
        "lower case",
        "tabs",
        "full-width forms",
        "soft hyphens",
        "Windows-1252",
        "vertical tabs",
        "semicolons",
        "slashes",
    ];
    for dialect in Dialect::all() {
        let Some(starter) = dialect.starter() else { continue };
        let scratch = Scratch::new();
        let run = |bytes: &[u8]| {
            let done = scratch.write("program.s", bytes).run("functional program.s --json");
            assert_eq!(done.code, Some(0), "{dialect}\n{}", done.err);
            (parse(&done.out), done.err)
        };
        let expected = run(starter.as_bytes());
        for variation in variations(starter) {
            if !unfit.contains(&variation.name) {
                assert_eq!(run(&variation.bytes), expected, "{dialect}: {}", variation.name);
            }
        }
    }
}
