//! What it costs to see values, and to go backwards.

use std::fs;

use crate::measure::{Bench, Cost, FEW_RUNS};
use crate::table::{Target, heading, milliseconds, row};

/// So many steps back are timed together, each to another tenth of the run.
const STEPS_BACK: u64 = 9;

/// The cost of the debugger on `program`, if it runs to the step limit and then follows `script`.
fn debugged(bench: &Bench, program: &str, script: &str) -> Cost {
    fs::write(bench.path("script"), format!("continue\n{script}")).expect("a file");
    bench.tandem(FEW_RUNS, &format!("debug {program} < script"))
}

pub(crate) fn going_back(bench: &Bench) {
    heading("The debugger, on 10^8 instructions");
    for (program, counter) in [("endless.s", "$t0"), ("endless.asm", "SR2"), ("filling.txt", "R2")] {
        let forwards = debugged(bench, program, "");
        row(
            &format!("{program}: `continue`"),
            milliseconds(forwards.cpu),
            Some(forwards.mebibytes),
            "MiB",
            Target::None,
        );
        let back = (debugged(bench, program, &"back 1e7\n".repeat(STEPS_BACK as usize)).cpu - forwards.cpu)
            / STEPS_BACK as f64;
        row("`back 1e7`", milliseconds(back), Some(back), "s", Target::AtMost(1.0));
        // Each program has its first instruction in line 2, and its loop from line 4.
        for (what, script) in [
            ("the first instruction", "break 2"),
            ("a test in the loop that never holds", &format!("break 4 if {counter} == -1")),
        ] {
            let search = debugged(bench, program, &format!("{script}\nreverse-continue")).cpu - forwards.cpu;
            row(
                &format!("`reverse-continue`, to {what}"),
                milliseconds(search),
                Some(search),
                "s",
                Target::AtMost(1.0),
            );
        }
    }
}

pub(crate) fn values(bench: &Bench) {
    heading("Values, on the sort");
    let usual = bench.tandem(FEW_RUNS, "functional sort.txt --trace usual").cpu;
    let with_values = bench.tandem(FEW_RUNS, "functional sort.txt --trace valued --values").cpu;
    row("`--trace --values`", milliseconds(with_values), Some(with_values / usual), "x the time", Target::None);
    let bytes = bench.bytes("valued");
    row("Its size", format!("{:.0} kB", bytes / 1e3), Some(bytes / bench.bytes("usual")), "x the size", Target::None);
}
