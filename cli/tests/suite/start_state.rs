//! `--reg` and `--data` reach a program of each instruction set, and its trace.

use pretty_assertions::assert_eq;

use crate::support::Scratch;

/// The bits of 3.75, which is 1.5 + 2.25.
const SUM: &str = "400e000000000000";

#[test]
fn a_double_in_memory_is_what_each_sets_load_reads() {
    let scratch = Scratch::new();
    scratch.write("data", ".double 9, 1.5");
    for (isa, program, registers) in [
        ("mips", "L.D F0, 8(R1)\nADD.D F4, F0, F2\nHLT", "F2 = 2.25\nR1 = 0x100"),
        ("mips64", ".text\nl.d f0, 0(r1)\nadd.d f4, f0, f2\nhalt", "F2 = 2.25\nR1 = 8"),
    ] {
        scratch.write("program", program).write("registers", registers);
        let json = scratch.json(&format!("functional program --isa {isa} --reg registers --data data"));
        assert_eq!(json["float_bits"][4], SUM, "{isa}");
    }

    // The stack pointer is not named, so it is where it always is.
    scratch.write("program.s", "sw $t0, ($sp)\nl.d $f0, 8($t0)\nadd.d $f12, $f0, $f2\nli $v0, 3\nsyscall");
    scratch.write("registers", "$f2 = .double 2.25\n$t0 = 0x10010000");
    scratch.ok("run program.s --reg registers --data data --stdout printed");
    assert_eq!(scratch.read("printed"), "3.75");
}

#[test]
fn a_trace_begins_with_the_named_registers() {
    let scratch = Scratch::new();
    scratch.write("Code.asm", "ADDVS VR2 VR1 SR1\nSV VR2 SR0\nHALT").write("registers", "VR1 = 1, 2, 3\nSR1 = 10");
    let run = scratch.json("run . --reg registers --out dumps --trace saved");
    assert!(scratch.read("dumps/VDMEMOP.txt").starts_with("11\n12\n13\n10\n"));
    assert_eq!(scratch.json("timing saved")["cycles"], run["cycles"]);
    scratch.ok("diff saved dumps");
}

#[test]
fn only_the_mips_courses_folder_has_its_reg_and_data_files_read_unasked() {
    for (name, program) in [("program.s", "li $v0, 10\nsyscall"), ("Code.asm", "HALT")] {
        let scratch = Scratch::new();
        scratch.write(name, program).write("reg.txt", "some notes").write("data.txt", "the program's input");
        assert!(!scratch.run("run .").err.contains(".txt"), "{name}");
    }
}
