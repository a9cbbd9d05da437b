//! What reaches standard output and standard error.

use std::fs::File;

use pretty_assertions::assert_eq;

use crate::support::{Scratch, parse, says};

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
fn dumps_cannot_go_to_standard_output_nor_two_outputs_to_the_file_of_standard_error() {
    let scratch = Scratch::new();
    scratch.fails("functional @daxpy --out /dev/stdout", 2, &["name a folder"]);

    let mut command = scratch.command("run @daxpy --kanata log --html log");
    assert_eq!(command.stderr(File::create(scratch.path("log")).unwrap()).status().unwrap().code(), Some(2));
    says(scratch.read("log"), &["two outputs have this name"]);
}

#[cfg(unix)]
#[test]
fn outputs_and_standard_output_can_all_be_thrown_away() {
    let scratch = Scratch::new();
    let mut command = scratch.command("run @daxpy --kanata /dev/null --html /dev/null");
    let output = command.stdout(File::create("/dev/null").unwrap()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

/// An escape, a bell, a line end, an eight-bit escape, a reversal of direction, and what XML calls no character.
const HOSTILE: &str = "a\x1b[31m\x07\n\u{9b}\u{202e}\u{ffff}z";

#[track_caller]
fn assert_harmless(what: &str, bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let is_harmful = |character: char| "\x1b\x07\u{9b}\u{202e}\u{ffff}".contains(character);
    assert!(!text.contains(is_harmful) && !text.contains("\n\u{fffd}"), "{what}: {text:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn no_control_character_of_a_name_or_a_line_comes_out_anywhere() {
    let scratch = Scratch::new();
    let comment = HOSTILE.replace('\n', "");
    let block = "a\\u001b\\u009b\\u202e\\uffff\\tz";
    let ops = "pc itag idata dec1 dec2 target read resolve logic add long mem write";
    scratch.write(&format!("{HOSTILE}/inst.txt"), format!("LUI R1, 0x12345 # {comment}\nHLT"));
    scratch
        .write(&format!("{HOSTILE}/data {HOSTILE}.txt"), "")
        .write(&format!("{HOSTILE}.s"), format!("NOP {comment}"));
    scratch.write(&format!("{HOSTILE}.toml"), format!("[[stage]]\nname = \"{block}\"\nops = \"{ops}\""));

    for command in [
        "run X --listing --rows --html out",
        "run X --json --kanata out",
        "run X --machine aras --set pipeline=X.toml --chart --perfetto out",
        "run X --machine aras --config X.toml --json --rows --vcd out",
        "run X --machine aras --config X.toml --kanata out",
        "settings aras --config X.toml",
        "functional X --trace X.trace --out X.dumps",
        "functional X --json",
        "timing X.trace",
        "trace X.trace --json",
        "trace X.trace",
        "diff X.trace X.dumps",
        "sweep X X.trace --machine aras --vary pipeline=X.toml,4SP --plot out --journal X.journal",
        "merge X.journal --csv",
        "merge X.journal --json",
        "merge X.journal X.journal",
        "new mips X.new",
        "run X.s",
        "run X.absent",
        "run X --html X/absent/page",
        "run X --set X=X",
        "run X --machine X",
        "run X --X",
        "sweep X --vary i-cache=X",
        "sweep X.trace --vary i-cache=1 --data X",
        "X",
    ] {
        scratch.write("out", "");
        let mut tandem = scratch.command("");
        // In colour, the parser of arguments would pass an escape on with its own.
        tandem.args(command.split(' ').map(|word| word.replace('X', HOSTILE))).env("CLICOLOR_FORCE", "1");
        let output = tandem.output().unwrap();
        let errors = ["0", "1", "4", "31", "32", "33"]
            .iter()
            .fold(String::from_utf8_lossy(&output.stderr).replace("a\x1b", "\x07"), |text, colour| {
                text.replace(&format!("\x1b[{colour}m"), "")
            });
        assert_harmless(command, &output.stdout);
        assert_harmless(command, errors.as_bytes());
        assert_harmless(command, scratch.read("out").as_bytes());
    }

    // JSON escapes a name, and so can keep it whole.
    let mut sweep = scratch.command("sweep --vary i-cache=1 --json");
    assert_eq!(parse(&sweep.arg(HOSTILE).output().unwrap().stdout)["runs"][0]["program"], HOSTILE);
}
