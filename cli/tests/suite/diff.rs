//! `tandem diff`. It exits with 0 for the same, 1 for different, and 2 if it cannot compare.

use crate::support::{Scratch, says, testcase};

/// A folder with the dumps `ours` and the trace `t` of a run that leaves -3 in SR1, in all of VR2 and in SDMEM[0].
fn with_our_dumps() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("v/Code.asm", "LS SR1 SR0 0\nADDVS VR2 VR0 SR1");
    scratch.write("v/SDMEM.txt", "-3");
    scratch.ok("functional v --out ours --trace t");
    scratch
}

#[test]
fn dumps_are_compared_by_value_whatever_their_form() {
    let scratch = with_our_dumps();
    let row = |value: &str| vec![value; 64].join(",") + "\r\n";
    scratch.write("theirs/vrf.txt", [row("0"), row("0"), row("-3"), row("0").repeat(5)].concat());
    // Without a sign, -3 is 2^32 - 3.
    scratch.write("theirs/SRF.txt", "0\r\n4294967293\r\n0\r\n0\r\n0\r\n0\r\n0\r\n0");
    scratch.write("theirs/SDMEMOP.txt", format!("{:032b}", -3));
    scratch.write("theirs/VDMEMOP.txt", "0");

    for pair in ["ours theirs", "t theirs", "theirs t", "theirs/vrf.txt ours", "t theirs/SRF.txt"] {
        says(scratch.ok(&format!("diff {pair}")), &["They are the same."]);
    }
}

#[test]
fn a_dump_of_any_name_is_known_by_its_shape_or_by_the_other_file() {
    let scratch = with_our_dumps();
    let without_rule = scratch.read("ours/SRF.txt").replace("-------------\n", "");
    for (name, text, other) in [
        ("regression.txt", "-3, 0,\n0 0", "ours/SDMEMOP.txt"),
        ("unnamed", &scratch.read("ours/SDMEMOP.txt"), "t"),
        ("no-rule", &without_rule, "ours/SRF.txt"),
        ("one-line", "0,-3,0,0,0,0,0,0", "ours/SRF.txt"),
    ] {
        scratch.write(name, text);
        scratch.ok(&format!("diff {name} {other}"));
    }
}

#[test]
fn neighbouring_differences_are_grouped() {
    let scratch = Scratch::new();
    scratch.write("a/VDMEMOP.txt", "1\n2\n3\n4\n5\n6\n7\n8\n9");
    scratch.write("b/VDMEMOP.txt", "1\n0\n0\n0\n0\n0\n7\n8");

    // Words 1 to 5 differ, and so does word 8, since a memory that is cut short goes on with zeros.
    let expected = [
        "6 differences",
        "VDMEM[1] to VDMEM[5] (5 values): 2 3 4 5 ... against 0 0 0 0 ...",
        "VDMEM[8]: 9 against 0",
        "ends after 8 values",
    ];
    scratch.fails("diff a b", 1, &expected);
}

#[test]
fn a_difference_in_a_mips_state_is_named_by_its_register_or_address() {
    let scratch = Scratch::new();
    scratch.write("x.s", "LI R4, 7\nSW R4, 0x200(R0)");
    scratch.write("y.s", "LI R4, 8\nSW R4, 0x200(R0)\nDIV.D F3, F0, F0");
    scratch.ok("functional x.s --out x");
    scratch.ok("functional y.s --trace y");

    scratch.fails("diff x y", 1, &["R4: 7 against 8", "memory[0x200]: 7 against 8", "F3: 0.0 against NaN"]);
}

#[test]
fn a_group_of_differences_stays_within_one_vector() {
    let scratch = Scratch::new();
    scratch.write("x.s", "CVM");
    // The mask starts as 64 ones.
    scratch.write("y.s", "POP SR1\nADDVS VR2 VR2 SR1\nADDVS VR3 VR3 SR1");
    scratch.ok("functional x.s --out x");
    scratch.ok("functional y.s --out y");

    scratch.fails("diff x y", 1, &["SR1: 0 against 64", "VR2[0] to VR2[63] (64 values)", "VR3[0] to VR3[63]"]);
}

#[test]
fn nothing_to_compare_is_never_the_same() {
    let scratch = Scratch::new();
    scratch.write("a/notes", "");
    scratch.write("b/notes", "");
    scratch.write("empty/SRF.txt", "# nothing\n");
    scratch.write("header", "Instruction FT ID EX WB\n");
    scratch.ok("functional @daxpy --out mips --trace mips.trace");
    scratch.ok("functional @vmips-tour --out vmips --trace vmips.trace");

    for pair in [
        "a b",
        "mips vmips",
        "mips.trace vmips",
        "mips.trace vmips.trace",
        "empty empty",
        "a/notes b/notes",
        "vmips/SRF.txt vmips/VRF.txt",
        "mips.trace vmips/SRF.txt",
        "header header",
        "header mips/reg_out.txt",
        "mips absent",
    ] {
        scratch.fails(&format!("diff {pair}"), 2, &["error"]);
    }
}

#[test]
fn a_file_that_only_one_folder_has_is_a_difference() {
    let scratch = with_our_dumps();
    scratch.write("part/SRF.txt", scratch.read("ours/SRF.txt"));
    scratch.fails("diff ours part", 1, &["VRF.txt: not compared"]);

    scratch.ok("functional @daxpy --out with");
    scratch.ok("functional @daxpy --out without");
    scratch.write("with/result.txt", "");
    scratch.fails("diff with without", 1, &["result.txt: not compared"]);
}

#[test]
fn a_dump_with_too_few_registers_is_refused() {
    let scratch = with_our_dumps();
    scratch.write("part/SRF.txt", "1\n2\n");
    scratch.fails("diff ours part", 2, &["has 2 registers, not 8"]);
}

#[test]
fn two_traces_give_the_first_instruction_at_which_they_diverge() {
    let scratch = Scratch::new();
    scratch.write("p.s", "LI R1, 40000\nL: DSUBI R1, R1, 1\nBNEZ R1, L\n\nLW R2, 256(R0)\nBEQZ R2, E\nNOP\nE: HLT");
    scratch.write("one", "1");
    scratch.write("none", "");
    for (name, options) in [("a", "none"), ("again", "none"), ("b", "one"), ("lean", "one --lean")] {
        scratch.ok(&format!("functional p.s --trace {name} --data {options}"));
    }

    // The load is instruction 1 + 2 x 40,000 + 1. If it reads 0, only the branch and the halt follow it.
    says(scratch.ok("diff a again"), &["agree through all 80,004 instructions"]);
    scratch.fails("diff a b", 1, &["diverge at instruction 80002", "p.s:5: LW R2, 256(R0) (0x100), R2 = 0", "R2 = 1"]);
    // A lean trace has no results, so the difference shows only at the branch.
    scratch.fails("diff a lean", 1, &["lean is lean", "diverge at instruction 80003", "p.s:6: BEQZ R2, E (taken"]);
}

/// The table of `hazard-branch`, as another simulator might print it.
const THEIR_TABLE: &str = "\
Instruction\tIF\tID\tEX\tWB\tRAW\tWAR\tWAW\tStruct
beq r0,r0,end\t1\t2\t\t\tN\tN\tN\tN
nop 2 N N N N
end : halt 3 4 N N N N
hlt 4
I-cache accesses: 4
I-cache hits 4
D-cache accesses: 0
D-cache hits: 0
";

/// A folder with our table as `ours/result.txt`, and `table` as `theirs`.
fn with_tables(table: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.copy(&testcase("hazard-branch"), "ours");
    scratch.write("theirs", table);
    scratch
}

#[test]
fn two_tables_are_the_same_whatever_their_spacing_and_wording() {
    let (_header, without_header) = THEIR_TABLE.split_once('\n').unwrap();
    let with_title = format!("Results of test 1\n{THEIR_TABLE}");
    let reordered = THEIR_TABLE.replace("I-cache hits 4", "") + "\nI-cache hits 4";
    let reworded = THEIR_TABLE.replace("nop 2 N", "nop 2 No");

    for table in [THEIR_TABLE, without_header, &with_title, &reordered, &reworded] {
        with_tables(table).ok("diff ours/result.txt theirs");
    }
}

#[test]
fn two_tables_give_the_first_differing_cell() {
    for (right, wrong, message) in [
        ("3 4 N N", "3 5 Y N", "row 3, `HLT`, column ID: 4 (ours/result.txt:4) against 5 (theirs:4)"),
        ("4 N N N N", "4 N N N Y", "row 3, `HLT`, column Struct: N"),
        ("hlt 4\n", "", "row 4, `HLT`, is only in ours/result.txt"),
        ("hits 4", "hits 3", "I-cache hits: 4 (ours/result.txt:8) against 3 (theirs:7)"),
    ] {
        with_tables(&THEIR_TABLE.replace(right, wrong)).fails("diff ours theirs", 1, &[message]);
    }
}

#[test]
fn a_table_with_its_columns_in_another_order_is_refused() {
    let scratch = with_tables(&THEIR_TABLE.replace("RAW\tWAR", "WAR\tRAW"));
    scratch.fails("diff ours theirs", 2, &["theirs:1:", "in the order"]);
}

#[test]
fn an_operand_in_a_table_is_not_taken_for_a_cycle() {
    let table = |rows: &str| format!("Instruction FT ID EX WB\n{rows}");
    let scratch = Scratch::new();
    scratch.write("a", table("DADDI R1, R1, #8 7\nLW R1, (R2) 8"));

    scratch.write("b", table("daddi r1 r1 8 7\nlw r1 0 (r2) 8"));
    scratch.ok("diff a b");

    scratch.write("b", table("daddi r1 r1 8 9\nlw r1 0 (r2) 8"));
    scratch.fails("diff a b", 1, &["column FT: 7"]);

    scratch.write("b", table("garbage 7"));
    scratch.fails("diff a b", 2, &["b:2:"]);
}

#[test]
fn our_own_table_is_read_however_its_program_is_written() {
    let program = "DADDI R1, R1, #+256 ; 1; 2; 3\n\
                   ID: EX: WB: lw r2,,#0x100 ( r0 )\n\
                   cache: LW R3, (R1)\n\
                   BEQZ R2, r5\n\
                   N: J None\n\
                   r5: J 1.0\n\
                   1.0: J J\n\
                   J: J _\n\
                   _: None: HALT";
    let scratch = Scratch::new();
    scratch.write("inst.txt", program);
    for name in ["data.txt", "reg.txt", "config.txt"] {
        scratch.write(name, "");
    }
    scratch.ok("inst.txt data.txt reg.txt config.txt result.txt");

    // The other lines are a header, an empty one and four totals.
    let rows = scratch.read("result.txt").lines().count() - 6;
    says(scratch.ok("diff result.txt result.txt"), &[&format!("same, {rows} rows")]);
}
