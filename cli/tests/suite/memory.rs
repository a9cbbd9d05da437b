//! Memory does not grow with the length of a run, even while one instruction is overtaken by all the others.

use std::process::Stdio;

use pretty_assertions::assert_eq;
use wait4::Wait4;

use crate::support::{Scratch, says};

/// Under `model=published` the scalar unit goes first, so the store makes no progress until the loop is over.
const STARVED_STORE: &str = "LS SR1 SR0 0\nLS SR2 SR0 1\nSV VR1 SR0\nL: SUB SR2 SR2 SR1\nBGT SR2 SR0 L\nHALT";
/// The loop goes round a slow division, on its own block.
const PARALLEL_DIVIDER: &str = r#"
    handshake = 0
    perfect-caches = yes
    long-divide = 1000000
    pc = 0.01
    itag = 0.01
    idata = 0.01
    dec1 = 0.01
    dec2 = 0.01
    read = 0.01
    write = 0.01
    resolve = 0.01
    [[stage]]
    ops = "pc itag idata dec1 dec2 target read resolve"
    [[stage]]
    [[stage.block]]
    ops = "logic add mem write"
    accepts = "logic add load store jump"
    [[stage.block]]
    ops = "long write"
    accepts = "long""#;

/// A folder with the programs `v` and `m`, whose loops go round so many `times`.
fn with_loops(times: u32) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("v/Code.asm", STARVED_STORE).write("v/SDMEM.txt", format!("1\n{times}"));
    scratch.write("m/inst.txt", format!("LI R1, {times}\nDIV.D F1, F2, F3\nL: DSUBI R1, R1, 1\nBNEZ R1, L\nHLT"));
    scratch.write("parallel.toml", PARALLEL_DIVIDER);
    scratch
}

fn peak_mebibytes(scratch: &Scratch, command: &str) -> u64 {
    let mut child = scratch.command(command).stdout(Stdio::null()).spawn().unwrap();
    let done = child.wait4().unwrap();
    assert!(done.status.success(), "{command}");
    done.rusage.maxrss >> 20
}

#[test]
fn a_run_three_times_as_long_takes_no_more_memory() {
    let (short, long) = (with_loops(40_000), with_loops(120_000));
    for command in [
        "run v --set model=published --rows",
        "--iodir v --set model=published",
        "run m --set fp-divider-cycles=1000000",
        "run m --machine scoreboard --set fp-divider-cycles=1000000",
        "run m --machine tomasulo --set fp-divider-cycles=1000000 --html out --window 1..5",
        "run m --preset modern --html out --window 79000..79010",
        "run m --machine aras --config parallel.toml --vcd out --window 1..5",
        "run m --machine aras --config parallel.toml --html out",
    ] {
        // Kept in memory, the 160,000 further instructions would take at least 100 bytes each.
        assert!(peak_mebibytes(&long, command) < peak_mebibytes(&short, command) + 8, "{command}");
    }
}

#[test]
fn rows_that_waited_on_disk_come_whole_and_in_order() {
    let times = 20_000;
    let json = with_loops(times).json("run v --set model=published --rows");
    let rows = json["rows"].as_array().unwrap();
    let cell = |row: usize, key: &str| rows[row][key].as_u64().unwrap();

    assert_eq!(rows.len() as u32, 3 + 2 * times + 1);
    // Nothing completes after the store.
    assert_eq!(cell(2, "complete"), json["cycles"]);
    for row in 3..rows.len() - 1 {
        assert_eq!(cell(row, "line"), if row % 2 == 1 { 4 } else { 5 });
        assert!(cell(row - 1, "fetch") < cell(row, "fetch") && cell(row, "complete") < cell(2, "complete"));
        assert_eq!(cell(row, "complete") - cell(row, "dispatch"), 1);
    }
    assert_eq!(rows[10_001]["resolved"], rows[3]["resolved"]);
}

#[cfg(unix)]
#[test]
fn a_temporary_file_that_cannot_be_made_stops_the_run() {
    let scratch = with_loops(20_000);
    for command in ["run v --set model=published --kanata out", "run m --machine aras --config parallel.toml --vcd out"]
    {
        let output = scratch.command(command).env("TMPDIR", "absent").output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        says(String::from_utf8_lossy(&output.stderr), &["cannot use a temporary file in absent"]);
        assert!(!scratch.path("out").exists());
    }
}
