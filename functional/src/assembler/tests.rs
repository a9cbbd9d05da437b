//! The assembler, under both courses' tables.

use pretty_assertions::assert_eq;
use tandem_shared::{Isa, Pc, Text};

use crate::testing::{refusal, says, try_assemble};
use crate::{BranchOffsets, InstructionSet, Options, assemble, looks_like_assembly};

fn encodings(source: &str) -> Vec<u64> {
    let program = try_assemble(source).unwrap();
    program.instructions().map(|(_, instruction)| instruction.encoding).collect()
}

fn lines_of_errors(source: &str) -> Vec<u32> {
    try_assemble(source).unwrap_err().iter().map(|error| error.line().unwrap()).collect()
}

/// Where the first instruction of `source` goes.
fn first_target(source: &str, offsets: BranchOffsets) -> i32 {
    let options = Options { branch_offsets: offsets, ..Options::default() };
    let program = assemble(Text::new("prog.s", source), &options).unwrap();
    program.instruction(Pc(0)).unwrap().target.0 as i32
}

#[test]
fn ordinary_variations_assemble_to_the_same_code() {
    let clean = encodings("L: DADDI R1, R2, -8\nLW R3, 0(R4)\nDSLL R1, R1, 3\nBNE R1, R3, L\nHLT");
    for source in [
        "l:daddi r1 r2 #-8 #8 more\nlw r3 (r4)\ndsll r1,r1,#3\nbne r1 r3 L ; back\nhalt // end",
        "\n\nL :\n# alone\n\tDADDUI\u{a0}R1, R2, \u{2212}0x8\nLW R3, #0 ( R4 )\nDSLL R01, R1, 0b11\n\
         BNE R1,R3,l\nHLT #1",
        // 2^32 - 8 has the bits of -8.
        "a: L: DADDIU R1, R2, 4294967288\nLW R3, +0(R4)\nDSLL R1, R1, 3\nBNE R1, R3, A\nHLT\nend:",
    ] {
        assert_eq!(encodings(source), clean, "{source}");
    }
}

#[test]
fn an_instruction_keeps_its_line_with_its_label_and_without_its_comment() {
    let program = try_assemble("GG:\n   L.D   F1,\t4(R4) # load\nDADDI R1, R1, #8 # step").unwrap();
    assert_eq!((program.line(Pc(0)), program.text(Pc(0))), (2, "GG: L.D F1, 4(R4)"));
    assert_eq!((program.line(Pc(1)), program.text(Pc(1))), (3, "DADDI R1, R1, #8"));
}

#[test]
fn the_operands_tell_the_instruction_set_when_the_mnemonics_cannot() {
    let isa = |source| try_assemble(source).unwrap().isa();
    assert_eq!(isa("AND R1 R2 R3\nHALT"), Isa::Mips);
    assert_eq!(isa("AND SR1 SR2 SR3\nHALT"), Isa::Vmips);
    assert_eq!(isa("CVM"), Isa::Vmips);

    // They do so even when the instruction is wrong.
    says(try_assemble("BNE SR1 SR9 -1\nHALT").unwrap_err(), &["found `SR9`"]);
    says(try_assemble("ADD R1, R2, R3\nHALT").unwrap_err(), &["write `DADD R1, R2, R3`"]);
}

#[test]
fn a_source_that_fits_both_sets_is_mips_unless_the_options_say_otherwise() {
    assert_eq!(try_assemble("HALT").unwrap().isa(), Isa::Mips);
    let options = Options { isa: Some(Isa::Vmips), ..Options::default() };
    assert_eq!(assemble(Text::new("prog.s", "HALT"), &options).unwrap().isa(), Isa::Vmips);
}

#[test]
fn a_foreign_instruction_set_cannot_be_assembled() {
    let options = Options { isa: Some(Isa::Other), ..Options::default() };
    says(assemble(Text::new("prog.s", "HLT"), &options).unwrap_err(), &["cannot assemble prog.s", "MIPS, VMIPS"]);
}

#[test]
fn data_and_settings_do_not_look_like_assembly() {
    let looks = |text| looks_like_assembly(&Text::new("file", text));
    assert!(looks("# first\nloop: NOP") && looks("CVM"));
    assert!(!looks("1\n2") && !looks("I-Cache: 1"));
}

#[test]
fn each_slip_gets_a_pointed_message() {
    for (line, message) in [
        ("DADDD R1, R2, R3", "did you mean `DADD`?"),
        ("ADD_D F1, F2, F3", "did you mean `ADD.D`?"),
        ("XW R1, 0(R1)", "did you mean `LW` or `SW`?"),
        ("#NAME?", "a spreadsheet's error"),
        ("DADD R1, F2, R3", "expected an integer register (R0 to R31), found `F2`, a floating-point register"),
        ("DADD R1, R2, R32", "found `R32`"),
        ("DADD R1, R2, 5", "write `DADD Rd, Ra, Rb`"),
        ("DADD R1, R2", "`DADD` lacks `Rb`"),
        ("LI R1, 1,000", "`000` is one operand too many"),
        ("LI R1, 4294967296", "does not fit in 32 bits"),
        ("LI R1, 1.5", "expected a whole number"),
        ("LI R1, # 5", "lacks `number`"),
        ("LW R1, 4(R2", "expected `)`"),
        ("LW R1, 4 R2", "expected `(`"),
        ("J lop", "did you mean `loop`?"),
        ("J 8", "expected a label"),
        ("LOOP: NOP", "already on line 1"),
        ("again NOP", "a label ends with `:`"),
        ("a-b: NOP", "cannot be a label"),
    ] {
        let errors = try_assemble(&format!("loop: NOP\n{line}\nHLT")).unwrap_err();
        says(errors, &["prog.s:2:", line, message]);
    }
}

#[test]
fn in_vmips_a_hash_before_a_number_begins_a_comment() {
    says(try_assemble("CVM\nLS SR1 SR0 #4").unwrap_err(), &["prog.s:2:", "lacks `number`"]);
}

#[test]
fn a_source_of_only_comments_is_refused() {
    says(try_assemble("# nothing\n").unwrap_err(), &["prog.s holds no instructions"]);
}

#[test]
fn all_errors_come_at_once_in_order_up_to_a_cap() {
    // The missing label is found last, in the second pass.
    assert_eq!(lines_of_errors("J nowhere\nNOP\nNOPE\nLI R1"), [1, 3, 4]);
    // Every reader stops after 20 errors.
    assert_eq!(lines_of_errors(&"NOPE\n".repeat(1000)), Vec::from_iter(1..=20));
}

#[test]
fn a_program_may_have_2_to_the_20_instructions_and_no_more() {
    assert_eq!(try_assemble(&"NOP\n".repeat(1 << 20)).unwrap().size(), 1 << 20);
    // 2^20 + 1 = 1,048,577.
    says(try_assemble(&"NOP\n".repeat((1 << 20) + 1)).unwrap_err(), &["prog.s:1048577:", "limit of 2^20"]);
}

#[test]
fn an_offset_may_be_2_to_the_20_and_no_more() {
    assert_eq!(first_target("BEQ SR0 SR0 1048576", BranchOffsets::Instructions), 1 << 20);
    says(try_assemble("CVM\nBEQ SR0 SR0 1048577").unwrap_err(), &["prog.s:2:", "limit of 2^20"]);
}

#[test]
fn an_offset_counts_instructions_or_lines_as_asked() {
    let source = "BEQ SR0 SR0 2\n\n# gap\nCVM\nCVM\nHALT";
    // Two instructions on is the second CVM.
    assert_eq!(first_target(source, BranchOffsets::Instructions), 2);
    // Two lines on is the comment, and the first CVM follows that.
    assert_eq!(first_target(source, BranchOffsets::Lines), 1);
}

#[test]
fn an_offset_to_a_line_outside_the_file_leads_outside_the_program() {
    let target = |offset: i32| first_target(&format!("BEQ SR0 SR0 {offset}\n\nHALT"), BranchOffsets::Lines);
    // From line 1, these are line 0, line 4 (just past the file, where the program's two instructions end) and line 5.
    assert_eq!([-1, 3, 4].map(target), [-1, 2, 3]);
}

fn warnings(source: &str) -> Vec<String> {
    let source = Text::new("prog.s", source);
    let assembled = InstructionSet::likeliest(&source).assemble(source, &Options::default()).unwrap();
    assembled.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_number_that_loses_bits_is_pointed_out_and_its_neighbour_that_fits_is_not() {
    for (fitting, losing, message) in [
        ("LUI R1, 0xFFFF", "LUI R1, 0x10000", "low 16 bits of `0x10000`, which are 0x0"),
        // -32769 is 0xFFFF7FFF.
        ("LUI R1, -32768", "LUI R1, -32769", "which are 32767"),
        ("DSLL R1, R1, 31", "DSLL R1, R1, 32", "low 5 bits of `32`, which are 0"),
        ("DSRL R1, R1, 0", "DSRL R1, R1, -1", "which are 31"),
        ("DSRA R1, R1, R2", "DSRA R1, R1, #33", "which are 1"),
    ] {
        assert_eq!(warnings(fitting), [""; 0]);
        says(warnings(&format!("NOP\n{losing}")).concat(), &["warning", "prog.s:2:", message]);
    }
}

#[test]
fn a_padded_number_is_pointed_out_if_its_base_matters() {
    for line in ["ANDI R1, R2, 00001111", "LI R1, #-010", "LW R1, 0100(R0)", "LS SR1 SR0 020"] {
        says(warnings(line).concat(), &["prog.s:1:", "is read as decimal"]);
    }
    assert_eq!(warnings("LI R01, 09\nLI R1, 0x010\nLI R1, 0b01111\nLI R1, 101\nLW R1, (R2)"), [""; 0]);
}

#[test]
fn an_instruction_after_a_semicolon_is_pointed_out_unless_it_reads_as_a_comment() {
    says(warnings("LI R1, 1; LI R2, 2").concat(), &["prog.s:1:", "is not run"]);
    says(warnings("CVM;POP SR1").concat(), &["prog.s:1:", "is not run"]);
    assert_eq!(warnings("LI R1, 1 ; LI R1, 2\nLI R2, 2; or not\nHLT; halt\n; LI R3, 3"), [""; 0]);
}

#[test]
fn a_word_that_is_far_from_every_mnemonic_or_a_label_with_another_number_gets_no_guess() {
    for line in
        ["SPLIT R1, R2, R3", "DMAX R1, R2, R3", "JX", "JQ loop1", "DMULH R1, R2, R3", "ANDS R1, R2, R3", "J loop2"]
    {
        let errors = try_assemble(&format!("loop1: NOP\n{line}")).unwrap_err().to_string();
        assert!(!errors.contains("help"), "{errors}");
    }
}

#[test]
fn a_directive_is_refused_if_the_courses_dialect_is_asked_for() {
    let errors = refusal("course", ".data");
    says(&errors, &["no directives"]);
    assert!(!errors.contains("did you mean"), "{errors}");
}

#[test]
fn an_instruction_of_a_neighbouring_dialect_is_told_what_to_write() {
    for (line, advice) in [
        ("MULT R3, R1, R2", "write `DMUL R3, R1, R2`"),
        ("mult R1, R2", "write `DMUL Rd, Ra, Rb` or `MUL.D Fd, Fa, Fb`"),
        ("ADD R1, R1, #4 # step", "write `DADDI R1, R1, #4`"),
        ("ADD F1, F2, F3", "write `ADD.D F1, F2, F3`"),
        ("LD F1, 0(R1)", "write `L.D F1, 0(R1)`"),
        ("LD R1, 0(R1)", "write `LW R1, 0(R1)`"),
        ("BGEZ R1, L", "write `SLTI Rt, Ra, 0` and then `BEQZ Rt, label`, where Rt is a spare register"),
        ("CALL or", "write `JAL or`"),
        ("CALL R3", "write `JAL label`"),
        ("BR R31", "write `JR R31`"),
        ("SLLV SR1 SR2 SR3", "write `SLL SR1 SR2 SR3`"),
        ("ADD.S F1, F2, F3", "no single precision"),
        ("C.LT.D F1, F2", "a double can only be"),
        ("ADDVV.D VR1 VR2 VR3", "write `ADDVV VR1 VR2 VR3`"),
        ("SLT SR1 SR2 SR3", "the branches compare"),
    ] {
        let errors = try_assemble(line).unwrap_err().to_string();
        says(&errors, &[advice]);
        assert!(!errors.contains("did you mean"), "{errors}");
    }
}
