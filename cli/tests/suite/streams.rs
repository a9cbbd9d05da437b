//! What reaches standard output and standard error.

use std::fs::File;

use pretty_assertions::assert_eq;

use crate::support::{Scratch, says};

const NAMES: &[&str] = if cfg!(unix) { &["-", "/dev/stdout", "/dev/fd/1"] } else { &["-"] };

#[test]
fn an_output_that_goes_to_standard_output_has_it_alone() {
    let scratch = Scratch::new();
    scratch.write("p.s", "LI R1, 1\nHLT").write("none", "").ok("functional p.s --trace t");
    for command in [
        "run p.s --html",
        "run p.s --rows --kanata",
        "run p.s --json --rows --perfetto",
        "timing t --machine aras --chart --vcd",
        "run p.s --trace",
        "functional p.s --json --trace",
        "sweep t --vary i-cache=1,2 --csv --plot",
        "p.s none none none",
    ] {
        let report = scratch.ok(&format!("{command} file"));
        let file = std::fs::read(scratch.path("file")).unwrap();
        for name in NAMES {
            let done = scratch.run(&format!("{command} {name}"));
            assert!(done.code == Some(0) && done.out == file, "{command} {name}: {}", done.err);
            assert_eq!(done.err, report, "{command} {name}");
        }
    }
    assert_eq!(scratch.list("."), ["file", "none", "p.s", "t"]);
}

#[test]
fn an_output_has_the_file_that_standard_output_is_redirected_to_alone() {
    let scratch = Scratch::new();
    scratch.ok("run @daxpy --kanata expected");
    let output = scratch.command("run @daxpy --kanata log").stdout(File::create(scratch.path("log")).unwrap()).output();
    says(String::from_utf8_lossy(&output.unwrap().stderr), &["Where the cycles went"]);
    assert_eq!(scratch.read("log"), scratch.read("expected"));
}

#[test]
fn standard_output_takes_neither_two_outputs_nor_a_journal() {
    let scratch = Scratch::new();
    for name in NAMES {
        let done = scratch.run(&format!("run @daxpy --kanata - --perfetto {name}"));
        assert_eq!(done.code, Some(2));
        says(done.err, &["two outputs go to standard output"]);
        scratch.fails(&format!("sweep @daxpy --vary i-cache=1 --journal {name}"), 2, &["cannot be read back"]);
    }
    scratch.warns("functional @daxpy --out -", &["`-` is a folder's name"]);
}

#[cfg(unix)]
#[test]
fn outputs_and_standard_output_can_all_be_thrown_away() {
    let scratch = Scratch::new();
    let mut command = scratch.command("run @daxpy --kanata /dev/null --html /dev/null");
    let output = command.stdout(File::create("/dev/null").unwrap()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
