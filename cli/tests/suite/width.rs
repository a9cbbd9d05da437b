//! Text for people fits 80 columns, or those that `COLUMNS` gives.

use pretty_assertions::assert_eq;
use tandem_views::layout::width_of;

use crate::support::{Scratch, says};

const SCALAR_MACHINES: [&str; 5] = ["mips", "mips --preset textbook", "scoreboard", "tomasulo", "aras"];
const SCALAR_PROGRAMS: [&str; 5] = [
    "@daxpy",
    "@mars-newton --stdin @mars-newton/input.txt",
    "@winmips64-horner",
    "@compiled/events.elf --length 3000",
    "wide",
];
const COMMANDS: [&str; 11] =
    ["run", "timing", "functional", "debug", "sweep", "merge", "search", "diff", "trace", "settings", "new"];

/// What `line` prints, on standard output and then on standard error.
fn printed(scratch: &Scratch, line: &str, columns: Option<&str>) -> String {
    let output = scratch.command(line).envs(columns.map(|columns| ("COLUMNS", columns))).output().unwrap();
    assert!(matches!(output.status.code(), Some(0..=4)), "tandem {line}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// The lines that give a message's cause and its place stay whole for editors.
fn is_kept_whole(line: &str) -> bool {
    ["error:", "warning:", "note:", "-->"].iter().any(|start| line.trim_start().starts_with(start))
}

/// Each of `commands` must fit, and print an error only if `errors` says so.
fn assert_all_fit(scratch: &Scratch, commands: &[String], errors: Errors) {
    for command in commands {
        for (columns, width) in [(None, 80), (Some("47"), 47)] {
            let text = printed(scratch, command, columns);
            assert_eq!(text.contains("error:"), errors == Errors::Expected, "tandem {command}\n{text}");
            let too_wide = text.lines().find(|line| width_of(line) > width && !is_kept_whole(line));
            assert_eq!(too_wide, None, "tandem {command}, in {width} columns\n{text}");
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Errors {
    Expected,
    None,
}

/// It has a folder `wide`, whose program has long lines and wide characters.
fn scratch() -> Scratch {
    let scratch = Scratch::new();
    let label = "a_long_label_".repeat(8);
    let source = format!(
        ".macro say(%text)\n.data\nwords: .asciiz %text\n.text\nla $a0, words\nlb $t0, ($a0)\nadd $t0, $t0, $t0\n.end_macro\n\
         main: say(\"{}\")\nj {label}\n{label}: li $v0, 10\nsyscall\n",
        "加法".repeat(40)
    );
    scratch.write("wide/program.s", source);
    scratch
}

#[test]
fn every_view_of_every_machine_and_kind_of_program_fits() {
    let mut runs = vec!["run @vmips-tour".to_owned(), "run @vmips-tour --set model=published".to_owned()];
    for program in SCALAR_PROGRAMS {
        runs.extend(SCALAR_MACHINES.map(|machine| format!("run {program} --machine {machine} --stdout printed")));
    }
    runs.push("run @daxpy --machine aras --set pipeline=8SP --twin".to_owned());
    runs.push("run @daxpy --set classify-misses=yes --set main-memory=1000000".to_owned());

    let views = ["", "--listing --window 1..60", "--rows --window 1..300"];
    let commands: Vec<String> = runs.iter().flat_map(|run| views.map(|view| format!("{run} {view}"))).collect();
    assert_all_fit(&scratch(), &commands, Errors::None);
}

#[test]
fn the_other_commands_and_their_help_fit() {
    let mut commands = [
        "--help",
        "run @vmips-tour --trace a-trace-with-a-rather-long-name --out the-dumps-of-the-first-run",
        "run @vmips-tour --division floor --out the-dumps-of-the-second-run",
        "timing a-trace-with-a-rather-long-name",
        "trace a-trace-with-a-rather-long-name",
        "diff the-dumps-of-the-first-run the-dumps-of-the-second-run",
        "sweep @daxpy @six-instructions @hazard-raw @hazard-structural @hazard-write-back @bus-contention --vary main-memory=1,900",
        "sweep @daxpy --vary main-memory=1,9 --vary forwarding=no --vary branch-predictor=two-bit --vary write-policy=write-through --vary classify-misses=yes",
        "search @daxpy --blocks 12 --tries 200 --out found",
        "sweep @daxpy @hazard-raw --machine aras --vary pipeline=4SP,8SP",
    ]
    .map(String::from)
    .to_vec();
    commands.extend(COMMANDS.map(|command| format!("{command} --help")));
    commands.extend(["mips", "vmips", "scoreboard", "tomasulo"].map(|machine| format!("settings {machine}")));
    assert_all_fit(&scratch(), &commands, Errors::None);
    // Its lists cannot be broken, so they fit only the usual width.
    assert!(Scratch::new().ok("settings aras").lines().all(|line| line.len() <= 80));
}

#[test]
fn values_fit_in_reports_listings_and_faults() {
    let scratch = scratch();
    scratch.write(
        "full/program.s",
        ".code\ndaddi r1, r0, -1\ndsrl r1, r1, 1\ndadd r2, r0, r1\ndadd r3, r0, r1\ndmtc1 r1, f1\nhalt",
    );
    let programs = SCALAR_PROGRAMS.iter().chain(&["@vmips-tour --print VR1:binary", "full --print 0..400"]);
    let shown: Vec<String> = programs.map(|program| format!("functional {program} --stdout printed --show")).collect();
    assert_all_fit(&scratch, &shown, Errors::None);
    let stopped: Vec<String> = shown.iter().map(|command| format!("{command} --max-steps 4 --partial")).collect();
    assert_all_fit(&scratch, &stopped, Errors::Expected);
}

#[test]
fn errors_fit_but_for_the_lines_that_editors_read() {
    let scratch = scratch();
    scratch.write("bad/inst.txt", format!("BGEZ R1, far\nDADD R1, R2, R99 # {}", "加 ".repeat(50)));
    scratch.write("bad/data.txt", "5\nfive");
    let commands = ["run bad", "run @daxpy --set nothing=1", "run @daxpy --dialect none", "sweep @daxpy --vary", "new"];
    assert_all_fit(&scratch, &commands.map(String::from), Errors::Expected);

    let cause = "error: the `mips` machine has no setting `nothing-of-this-name`\n";
    says(printed(&scratch, "run @daxpy --set nothing-of-this-name=1", Some("40")), &[cause]);
}

#[test]
fn a_width_that_makes_no_sense_is_passed_over_and_a_tiny_one_counts_as_40() {
    let scratch = Scratch::new();
    let report = |columns| printed(&scratch, "run @daxpy --window 1..9", columns);
    for columns in ["0", "-3", "wide", "", "99999999999999999999"] {
        assert_eq!(report(Some(columns)), report(None));
    }
    assert_eq!(report(Some("1")), report(Some("40")));
    assert!(report(Some("10000")).lines().any(|line| line.len() > 80));
}

#[test]
fn formats_for_programs_are_the_same_in_any_width() {
    let scratch = Scratch::new();
    for command in [
        "run @daxpy --json --rows",
        "sweep @daxpy --vary main-memory=1,2 --csv",
        "@daxpy/inst.txt @daxpy/data.txt @daxpy/reg.txt config.txt -",
    ] {
        let output =
            |columns| scratch.write("config.txt", "").command(command).env("COLUMNS", columns).output().unwrap();
        assert!(output("40").status.success(), "{command}");
        assert_eq!(output("40").stdout, output("200").stdout, "{command}");
    }
}

#[test]
fn a_settings_file_with_wrapped_comments_gives_the_same_settings() {
    let scratch = Scratch::new();
    for machine in ["mips", "aras", "scoreboard", "tomasulo"] {
        scratch.write("narrow", printed(&scratch, &format!("settings {machine}"), Some("40")));
        let run = format!("run @hazard-raw/inst.txt --machine {machine}");
        assert_eq!(scratch.json(&format!("{run} --config narrow"))["lines"], scratch.json(&run)["lines"]);
    }
}
