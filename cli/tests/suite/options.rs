//! Options that can have no effect. They get a warning, and are refused only if a file would go unread.

use pretty_assertions::assert_eq;

use crate::support::Scratch;

/// A folder with a program of each instruction set, and a trace `t` of the one for MIPS.
fn with_programs() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("m.s", "LI R1, 1\nHLT").write("v/Code.asm", "CVM\nHALT").write("none", "");
    scratch.ok("functional m.s --trace t");
    scratch
}

#[test]
fn an_option_with_no_effect_gets_a_warning_and_changes_nothing() {
    let scratch = with_programs();
    for (command, options) in [
        ("run m.s", &["--division floor", "--division truncate", "--branch-offsets lines", "--lean"][..]),
        ("functional m.s", &["--division floor", "--lean"]),
        ("functional v", &["--unaligned round-down"]),
        ("m.s none none none result", &["--branch-offsets lines", "--lean"]),
        ("--iodir v", &["--unaligned round-down", "--lean"]),
        ("run m.s --json", &["--window 1..2"]),
        ("timing t --json", &["--window 1..2"]),
        ("sweep m.s --config none", &["--division floor", "--lean", "--one-at-a-time"]),
        ("sweep t --config none", &["--max-steps 1", "--lean", "--unaligned round-down", "--isa mips"]),
    ] {
        scratch.is_quiet(command);
        for option in options {
            let name = option.split(' ').next().unwrap();
            scratch.warns(&format!("{command} {option}"), &[&format!("`{name}` has no effect")]);
            assert_eq!(scratch.ok(&format!("{command} {option}")), scratch.ok(command));
        }
    }
    scratch.warns("trace t --show --window 3..", &["the window is empty"]);
}

#[test]
fn an_option_that_can_have_an_effect_gets_none() {
    let scratch = with_programs();
    for command in [
        "run m.s --unaligned round-down --max-steps 9 --isa mips --machine mips",
        "run v --division floor --branch-offsets lines",
        "functional m.s --lean --trace lean",
        "run m.s --lean --html page",
        "run m.s --lean --machine aras",
        "run m.s --json --rows --window 1..2",
        "run m.s --json --kanata log --window 1..2",
        "run m.s --json --html page --window 1..2",
        "run m.s --listing --window 1..2",
        "sweep t m.s --vary i-cache=2 --one-at-a-time --data none --unaligned round-down --max-steps 9",
        "trace t --show --window 2..",
        // Settings keys are exempt.
        "run m.s --set perfect-caches=yes --set main-memory=9",
    ] {
        scratch.is_quiet(command);
    }
}

#[test]
fn an_option_that_names_a_file_which_would_not_be_read_is_refused() {
    let scratch = with_programs();
    for option in ["--data", "--reg", "--sdmem", "--vdmem"] {
        scratch.fails(&format!("sweep t --config none {option} none"), 2, &[option, "none, which would not be read"]);
    }
    scratch.fails("run m.s --vdmem none", 2, &["a MIPS program has no VDMEM.txt"]);
}
