//! The commands that write and read traces. The format itself is tested in `shared/tests`.

use pretty_assertions::assert_eq;

use crate::support::{Scratch, Trace, says};

/// The version's lowest byte follows the 8 magic ones.
const VERSION_AT: usize = 8;

#[test]
fn the_command_writes_the_trace_that_the_libraries_write() {
    for name in ["mips-tour", "vmips-tour"] {
        let written = Scratch::new().run(&format!("functional @{name} --trace -")).out;
        assert!(written == Trace::testcase(name).to_bytes(), "{name}");
    }
}

#[test]
fn every_command_refuses_a_bad_trace_with_exit_2_and_shows_none_of_it() {
    let whole = Trace::testcase("mips-tour").to_bytes();
    let cut = whole[..whole.len() - 9].to_vec();
    let mut flipped = whole.clone();
    *flipped.last_mut().unwrap() ^= 0xFF;
    let mut newer = whole.clone();
    newer[VERSION_AT] += 1;
    let too_new = format!("format version {}, which is newer", newer[VERSION_AT]);

    let scratch = Scratch::new();
    scratch.write("whole", whole);
    for (bytes, message) in [(cut, "cut short"), (flipped, "checksum"), (newer, &too_new)] {
        scratch.write("bad", &bytes);
        for command in
            ["timing bad", "timing bad --rows --json", "trace bad", "diff bad whole", "sweep bad --vary i-cache=1,2"]
        {
            let done = scratch.run(command);
            assert_eq!(done.code, Some(2), "{command}");
            assert_eq!(done.text(), "", "{command}");
            says(&done.err, &["cannot read bad", message]);
        }
        assert_eq!(scratch.feed("timing -", &bytes).code, Some(2));
    }
}

#[test]
fn a_program_and_a_trace_are_not_taken_for_each_other() {
    let scratch = Scratch::new();
    scratch.fails("timing @daxpy/inst.txt", 2, &["not a Tandem trace"]);

    scratch.ok("functional @daxpy --trace saved");
    scratch.fails("run saved", 2, &["is a trace", "tandem timing"]);
}

#[test]
fn a_lean_trace_times_the_same_and_is_refused_only_where_operands_matter() {
    let scratch = Scratch::new();
    scratch.ok("functional @quicksort --trace full");
    scratch.ok("functional @quicksort --trace lean --lean");
    assert_eq!(scratch.json("trace lean")["lean"], true);

    // The default adder of `aras` takes the same time for any operands, and a clock allows for the slowest.
    for (options, key) in
        [("", "cycles"), ("--machine aras", "time_ns"), ("--machine aras --set adder=RCA --set clocked=yes", "time_ns")]
    {
        let time = |trace: &str| scratch.json(&format!("timing {trace} {options}"))[key].as_f64().unwrap();
        assert_eq!(time("lean"), time("full"), "{options}");
    }
    scratch.fails("timing lean --machine aras --set adder=SEL4", 2, &["without `--lean`"]);
}

#[test]
fn a_vmips_trace_shows_the_courses_resolved_form() {
    let source = "
        LS    SR1 SR0 0         # 3
        MTCL  SR1
        lv    vr1, sr0          # 3 words from 0
        LVWS  VR2 SR1 SR1       # 3 words from 3, 3 apart
        ADDVS VR3 VR1 SR1
        BNE   SR1 SR0 2         # instruction 5, taken to 5 + 2
        CVM
        HALT";
    let scratch = Scratch::new();
    scratch.write("p/Code.asm", source).write("p/SDMEM.txt", "3");
    scratch.ok("functional p --trace t");

    let expected =
        ["LS SR1 (0)", "MTCL SR1", "LV VR1 (0,1,2)", "LVWS VR2 (3,6,9)", "ADDVS VR3 VR1 SR1", "B (7)", "HALT"];
    assert_eq!(scratch.ok("trace t --show"), expected.join("\n") + "\n");
}

#[test]
fn a_vmips_trace_runs_on_no_other_machine() {
    let scratch = Scratch::new();
    scratch.ok("functional @vmips-tour --trace t");
    let messages = ["`aras` machine runs MIPS programs, and this is VMIPS", "--machine vmips"];
    scratch.fails("timing t --machine aras", 2, &messages);
}
