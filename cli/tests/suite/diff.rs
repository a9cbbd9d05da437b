//! `tandem diff`.

use crate::support::{Scratch, says, testcase};

#[test]
fn dumps_are_compared_by_value_whatever_their_form() {
    let scratch = Scratch::new();
    scratch
        .write("v/Code.asm", "LS SR1 SR0 0\nADDVS VR2 VR0 SR1")
        .write("v/SDMEM.txt", "-3")
        .ok("functional v --out ours --trace t");
    // SR1 and all of VR2 are -3, which is 4294967293 without a sign.
    let row = |value: &str| vec![value; 64].join(",") + "\r\n";
    scratch.write("theirs/vrf.txt", [row("0"), row("0"), row("-3"), row("0").repeat(5)].concat());
    scratch
        .write("theirs/SRF.txt", "0\r\n4294967293\r\n0\r\n0\r\n0\r\n0\r\n0\r\n0")
        .write("theirs/SDMEMOP.txt", format!("{:032b}", -3))
        .write("theirs/VDMEMOP.txt", "0");
    for pair in ["ours theirs", "t theirs", "theirs t", "theirs/vrf.txt ours", "t theirs/SRF.txt"] {
        says(&scratch.ok(&format!("diff {pair}")), &["They are the same."]);
    }
    scratch.write("regression.txt", "-3, 0,\n0 0").ok("diff regression.txt ours/SDMEMOP.txt");
    scratch.write("unnamed", scratch.read("ours/SDMEMOP.txt")).ok("diff unnamed t");
    scratch
        .write("no-rule", scratch.read("ours/SRF.txt").replace("-------------\n", ""))
        .ok("diff no-rule ours/SRF.txt");
    scratch.write("one-line", "0,-3,0,0,0,0,0,0").ok("diff one-line ours/SRF.txt");
}

#[test]
fn differences_are_named_and_grouped() {
    let scratch = Scratch::new();
    scratch.write("a/VDMEMOP.txt", "1\n2\n3\n4\n5\n6\n7\n8\n9").write("b/VDMEMOP.txt", "1\n0\n0\n0\n0\n0\n7\n8");
    // Words 1 to 5 differ, and so does word 8, since a memory that is cut short goes on with zeros.
    let expected = [
        "6 differences",
        "VDMEM[1] to VDMEM[5] (5 values): 2 3 4 5 ... against 0 0 0 0 ...",
        "VDMEM[8]: 9 against 0",
        "ends after 8 values",
    ];
    scratch.fails("diff a b", 1, &expected);

    scratch.write("x.s", "LI R4, 7\nSW R4, 0x200(R0)").ok("functional x.s --out x");
    scratch.write("y.s", "LI R4, 8\nSW R4, 0x200(R0)\nDIV.D F3, F0, F0").ok("functional y.s --trace y");
    scratch.fails("diff x y", 1, &["R4: 7 against 8", "memory[0x200]: 7 against 8", "F3: 0.0 against NaN"]);

    // The mask starts as 64 ones.
    scratch.write("x.s", "CVM").ok("functional x.s --out v");
    scratch.write("x.s", "POP SR1\nADDVS VR2 VR2 SR1\nADDVS VR3 VR3 SR1").ok("functional x.s --out w");
    scratch.fails("diff v w", 1, &["SR1: 0 against 64", "VR2[0] to VR2[63] (64 values)", "VR3[0] to VR3[63]"]);
}

#[test]
fn nothing_to_compare_is_never_the_same() {
    let scratch = Scratch::new();
    scratch
        .write("a/notes", "")
        .write("b/notes", "")
        .write("e/SRF.txt", "# nothing\n")
        .write("header", "Instruction FT ID EX WB\n");
    scratch.ok("functional @daxpy --out m --trace t");
    scratch.ok("functional @vmips-tour --out v --trace u");
    for pair in [
        "a b",
        "m v",
        "t v",
        "t u",
        "e e",
        "a/notes b/notes",
        "v/SRF.txt v/VRF.txt",
        "t v/SRF.txt",
        "header header",
        "header m/reg_out.txt",
        "m absent",
    ] {
        scratch.fails(&format!("diff {pair}"), 2, &["error"]);
    }
    scratch.write("part/SRF.txt", scratch.read("v/SRF.txt")).fails("diff v part", 1, &["VRF.txt: not compared"]);
    scratch.write("m/result.txt", "").ok("functional @daxpy --out n");
    scratch.fails("diff m n", 1, &["result.txt: not compared"]);
    scratch.write("part/SRF.txt", "1\n2\n").fails("diff v part", 2, &["has 2 registers, not 8"]);
}

#[test]
fn two_traces_give_the_first_instruction_at_which_they_diverge() {
    let scratch = Scratch::new();
    scratch
        .write("p.s", "LI R1, 40000\nL: DSUBI R1, R1, 1\nBNEZ R1, L\n\nLW R2, 256(R0)\nBEQZ R2, E\nNOP\nE: HLT")
        .write("one", "1")
        .write("none", "");
    for (name, options) in [("a", "none"), ("again", "none"), ("b", "one"), ("lean", "one --lean")] {
        scratch.ok(&format!("functional p.s --trace {name} --data {options}"));
    }

    // The load is instruction 1 + 2 x 40,000 + 1. If it reads 0, only the branch and the halt follow it.
    says(&scratch.ok("diff a again"), &["agree through all 80,004 instructions"]);
    scratch.fails("diff a b", 1, &["diverge at instruction 80002", "p.s:5: LW R2, 256(R0) (0x100), R2 = 0", "R2 = 1"]);
    // A lean trace has no results, so the difference shows only at the branch.
    scratch.fails("diff a lean", 1, &["lean is lean", "diverge at instruction 80003", "p.s:6: BEQZ R2, E (taken"]);
}

#[test]
fn two_tables_give_the_first_differing_cell_whatever_their_spacing() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("hazard-branch"), "ours");
    let theirs = "Instruction\tIF\tID\tEX\tWB\tRAW\tWAR\tWAW\tStruct\nbeq r0,r0,end\t1\t2\t\t\tN\tN\tN\tN\nnop 2 N N N N\nend : halt 3 4 N N N N\nhlt 4\n\
        I-cache accesses: 4\nI-cache hits 4\nD-cache accesses: 0\nD-cache hits: 0\n";
    scratch.write("theirs", theirs).ok("diff ours/result.txt theirs");
    for (from, to, message) in [
        ("3 4 N N", "3 5 Y N", "row 3, `HLT`, column ID: 4 (ours/result.txt:4) against 5 (theirs:4)"),
        ("4 N N N N", "4 N N N Y", "row 3, `HLT`, column Struct: N"),
        ("hlt 4\n", "", "row 4, `HLT`, is only in ours/result.txt"),
        ("hits 4", "hits 3", "I-cache hits: 4 against 3"),
    ] {
        scratch.write("theirs", theirs.replace(from, to)).fails("diff ours theirs", 1, &[message]);
    }
    let reordered = format!(
        "Results of test 1\n{}\nI-cache hits 4",
        theirs.replace("I-cache hits 4", "").replace("nop 2 N", "nop 2 No")
    );
    scratch.write("theirs", reordered).ok("diff ours/result.txt theirs");
    scratch.write("theirs", theirs.split_once('\n').unwrap().1).ok("diff ours/result.txt theirs");
    scratch.write("theirs", theirs.replace("RAW\tWAR", "WAR\tRAW")).fails(
        "diff ours theirs",
        2,
        &["theirs:1:", "in the order"],
    );
    // An operand is not a cycle.
    let table = |row: &str| format!("Instruction FT ID EX WB\n{row}");
    scratch
        .write("a", table("DADDI R1, R1, #8 7\nLW R1, (R2) 8"))
        .write("b", table("daddi r1 r1 8 9\nlw r1 0 (r2) 8"))
        .fails("diff a b", 1, &["column FT: 7"]);
    scratch.write("b", table("daddi r1 r1 8 7\nlw r1 0 (r2) 8")).ok("diff a b");
    scratch.write("b", table("garbage 7")).fails("diff a b", 2, &["b:2:"]);
}
