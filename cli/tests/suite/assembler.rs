//! Both assemblers.

use pretty_assertions::assert_eq;
use tandem_functional::{BranchOffsets, Options, assemble};
use tandem_shared::{Diagnostics, Isa, Pc, Program, Text};

use crate::support::{Trace, says};

fn program(source: &str) -> Result<Program, Diagnostics> {
    assemble(Text::new("prog.s", source), &Options::default())
}

#[test]
fn ordinary_variations_assemble_to_the_same_code() {
    let clean = program("L: DADDI R1, R2, -8\nLW R3, 0(R4)\nDSLL R1, R1, 3\nBNE R1, R3, L\nHLT").unwrap();
    for source in [
        "l:daddi r1 r2 #-8 #8 more\nlw r3 (r4)\ndsll r1,r1,#3\nbne r1 r3 L ; back\nhalt // end",
        "\n\nL :\n# alone\n\tDADDUI\u{a0}R1, R2, \u{2212}0x8\nLW R3, #0 ( R4 )\nDSLL R01, R1, 0b11\nBNE R1,R3,l\nHLT #1",
        "a: L: DADDIU R1, R2, 4294967288\nLW R3, +0(R4)\nDSLL R1, R1, 3\nBNE R1, R3, A\nHLT\nend:",
    ] {
        assert_eq!(program(source).unwrap().code(), clean.code(), "{source}");
    }
}

#[test]
fn a_row_repeats_the_line_with_its_label_and_without_its_comment() {
    let program = program("GG:\n   L.D   F1,\t4(R4) # load\nDADDI R1, R1, #8 # step").unwrap();
    assert_eq!(
        [0, 1].map(|pc| (program.line(Pc(pc)), program.text(Pc(pc)))),
        [(2, "GG: L.D F1, 4(R4)"), (3, "DADDI R1, R1, #8")]
    );
}

#[test]
fn the_operands_tell_the_instruction_set_when_the_mnemonics_cannot() {
    let isa = |source| program(source).unwrap().isa();
    assert_eq!(["AND R1 R2 R3\nHALT", "AND SR1 SR2 SR3\nHALT", "CVM"].map(isa), [Isa::Mips, Isa::Vmips, Isa::Vmips]);
    says(&program("BNE SR1 SR9 -1\nHALT").unwrap_err().to_string(), &["found `SR9`"]);
    says(&program("ADD R1, R2, R3\nHALT").unwrap_err().to_string(), &["did you mean `DADD`?"]);
}

#[test]
fn each_slip_gets_a_pointed_message() {
    for (line, message) in [
        ("DADDD R1, R2, R3", "did you mean `DADD`?"),
        ("ADDD F1, F2, F3", "did you mean `ADD.D`?"),
        ("LD F1, 0(R1)", "did you mean `L.D`?"),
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
        let errors = program(&format!("loop: NOP\n{line}\nHLT")).unwrap_err();
        says(&errors.to_string(), &["prog.s:2:", line, message]);
    }
    says(&program("CVM\nBEQ SR0 SR0 1048577").unwrap_err().to_string(), &["prog.s:2:", "limit of 2^20"]);
    says(&program("CVM\nLS SR1 SR0 #4").unwrap_err().to_string(), &["prog.s:2:", "lacks `number`"]);
    says(&program("# nothing\n").unwrap_err().to_string(), &["prog.s holds no instructions"]);
}

#[test]
fn all_errors_come_at_once_in_order_up_to_a_cap() {
    let lines =
        |source: &str| program(source).unwrap_err().iter().map(|error| error.line().unwrap()).collect::<Vec<_>>();
    assert_eq!(lines("J nowhere\nNOP\nNOPE\nLI R1"), [1, 3, 4]);
    assert_eq!(lines(&"NOPE\n".repeat(1000)), (1..=20).collect::<Vec<_>>());
}

#[test]
fn a_program_may_have_2_to_the_20_instructions_and_no_more() {
    assert_eq!(program(&"NOP\n".repeat(1 << 20)).unwrap().size(), 1 << 20);
    says(&program(&"NOP\n".repeat((1 << 20) + 1)).unwrap_err().to_string(), &["prog.s:1048577:", "limit of 2^20"]);
}

#[test]
fn an_offset_counts_instructions_or_lines_as_asked() {
    let executed = |offsets| {
        let mut options = Options::default();
        options.branch_offsets = offsets;
        Trace::with("BEQ SR0 SR0 2\n\n# gap\nCVM\nCVM\nHALT", &[], &options).finished.end.instructions
    };
    assert_eq!([BranchOffsets::Instructions, BranchOffsets::Lines].map(executed), [3, 4]);
}
