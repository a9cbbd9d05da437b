//! What the MIPS32 assembler makes of a source, and what it says of a bad one.

use std::fs;

use pretty_assertions::assert_eq;
use tandem_shared::instruction::Location;
use tandem_shared::{Address, Diagnostics, Pc, Program, Text};

use super::form::{forms_of, mnemonics};
use crate::testing::{Ran, lines_of, options_for, refusal, says};
use crate::{Assembled, Options, load};

fn assembled(code: &str) -> Assembled {
    load(lines_of(code), &options_for("mars")).unwrap_or_else(|errors| panic!("{errors}"))
}

fn mars(code: &str) -> Ran {
    Ran::of("mars", code, "")
}

/// How many instructions `statement` makes. It may name the labels `x`, of data, and `on`, of code.
fn length(statement: &str) -> usize {
    assembled(&format!(".data | x: .space 16 | .text | {statement} | on: nop")).program.size() - 1
}

/// The first `count` bytes that the directives of `code` lay out.
fn data(code: &str, count: u32) -> Vec<u8> {
    let state = assembled(&format!(".data | {code} | .text | nop")).start;
    let byte =
        |offset: u32| state.word(Address(0x1001_0000 + offset / 4 * 4)).unwrap().to_le_bytes()[offset as usize % 4];
    (0..count).map(byte).collect()
}

fn expansions(program: &Program) -> Vec<&str> {
    program.instructions().map(|(_, instruction)| &*instruction.disassembly).collect()
}

#[test]
fn every_form_of_every_mnemonic_assembles() {
    let example = |slot: &&str| match *slot {
        "rd" | "rs" | "rt" => "$t0",
        "fd" | "fs" | "ft" => "$f2",
        "flag" | "shift" | "code" => "3",
        "simm" => "-5",
        "uimm" => "40000",
        "imm" => "100000",
        "real" => "1.5",
        "label" => "on",
        "addr" | "place" => "x+4",
        "(rs)" => "($t1)",
        "simm(rs)" => "-4($t1)",
        "uimm(rs)" => "40000($t1)",
        "addr(rs)" => "x($t1)",
        other => panic!("{other}"),
    };
    for mnemonic in mnemonics() {
        for form in forms_of(mnemonic) {
            let operands: Vec<&str> = form.slots.iter().map(example).collect();
            assert!(length(&format!("{mnemonic} {}", operands.join(", "))) > 0);
        }
    }
}

#[test]
fn each_pseudo_instruction_is_as_long_as_in_mars() {
    const THREE: &[&str] = &["$t0, $t1, $t2", "$t0, $t1, 5", "$t0, $t1, 100000"];
    const NUMBERS: &[&str] = &["$t0, $t1, 5", "$t0, $t1, 100000"];
    const BRANCHES: &[&str] = &["$t0, $t1, on", "$t0, 5, on", "$t0, 100000, on"];
    const PLACES: &[&str] =
        &["$t0, ($t2)", "$t0, 8($t2)", "$t0, x+4", "$t0, 100000", "$t0, x($t2)", "$t0, 100000($t2)"];
    let families: &[(&str, &[&str], &[usize])] = &[
        ("move neg negu not", &["$t0, $t1"], &[1]),
        ("abs", &["$t0, $t1"], &[3]),
        ("mfc1.d mtc1.d", &["$t0, $f2"], &[2]),
        ("li la", &["$t0, -5", "$t0, 65535", "$t0, 65536", "$t0, -32769"], &[1, 1, 2, 2]),
        ("la", &["$t0, ($t1)", "$t0, x", "$t0, 8($t1)", "$t0, -8($t1)", "$t0, x+4($t1)"], &[1, 2, 2, 3, 3]),
        ("lw lb sh sw", PLACES, &[1, 1, 2, 2, 3, 3]),
        ("ld sd ulw usw", PLACES, &[2, 4, 4, 4, 6, 6]),
        ("ulh ulhu", PLACES, &[4, 6, 6, 6, 8, 8]),
        ("ush", PLACES, &[8, 10, 10, 10, 12, 12]),
        ("lwc1 sdc1", &["$f0, ($t1)", "$f0, 0($t1)", "$f0, x"], &[1, 1, 2]),
        ("l.s s.s l.d s.d", &["$f0, ($t1)", "$f0, 0($t1)", "$f0, x"], &[1, 3, 2]),
        ("add addi addiu and andi or ori xor xori", NUMBERS, &[1, 3]),
        ("sub subi", NUMBERS, &[2, 3]),
        ("addu subu subiu", NUMBERS, &[3, 3]),
        ("mul", THREE, &[1, 2, 3]),
        ("mulu sne", THREE, &[2, 3, 4]),
        ("mulou", THREE, &[5, 6, 7]),
        ("mulo", THREE, &[7, 8, 9]),
        ("div divu rem remu", THREE, &[4, 3, 4]),
        ("sgt sgtu", THREE, &[1, 2, 3]),
        ("seq sge sgeu sle sleu", THREE, &[3, 4, 5]),
        ("rol ror", &THREE[..2], &[4, 3]),
        ("beq bne", BRANCHES, &[1, 2, 3]),
        ("blt bltu bge bgeu", BRANCHES, &[2, 2, 4]),
        ("bgt bgtu ble bleu", BRANCHES, &[2, 3, 4]),
    ];
    for (mnemonics, forms, expected) in families {
        for mnemonic in mnemonics.split(' ') {
            let lengths: Vec<usize> = forms.iter().map(|operands| length(&format!("{mnemonic} {operands}"))).collect();
            assert_eq!(lengths, *expected, "{mnemonic}");
        }
    }
}

#[test]
fn each_comparison_and_branch_agrees_with_its_name() {
    type Relation = fn(i32, i32) -> bool;
    let relations: [(&str, Relation); 10] = [
        ("eq", |a, b| a == b),
        ("ne", |a, b| a != b),
        ("lt", |a, b| a < b),
        ("le", |a, b| a <= b),
        ("gt", |a, b| a > b),
        ("ge", |a, b| a >= b),
        ("ltu", |a, b| (a as u32) < b as u32),
        ("leu", |a, b| a as u32 <= b as u32),
        ("gtu", |a, b| a as u32 > b as u32),
        ("geu", |a, b| a as u32 >= b as u32),
    ];
    let values = [i32::MIN, -1, 0, 32767, 32768, i32::MAX];
    for (name, holds) in relations {
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            let ran = mars(&format!(
                "li $t0, {a} | li $t1, {b} | s{name} $s0, $t0, $t1 | s{name} $s1, $t0, {b} | li $s2, 1 | li $s3, 1
                b{name} $t0, $t1, one | li $s2, 0 | one: b{name} $t0, {b}, two | li $s3, 0 | two:"
            ));
            let found = ["$s0", "$s1", "$s2", "$s3"].map(|name| ran.register(name));
            assert_eq!(found, [i64::from(holds(a, b)); 4], "{a} {name} {b}");
        }
    }
}

#[test]
fn a_label_whose_low_half_looks_negative_is_still_reached() {
    let ran =
        mars(".data | .space 0x8000 | x: .word 1, 2 | .text | lw $t0, x | li $t1, 4 | lw $t1, x($t1) | la $t2, x");
    assert_eq!(["$t0", "$t1", "$t2"].map(|name| ran.register(name)), [1, 2, 0x1001_8000]);
}

#[test]
fn only_a_line_that_says_something_else_has_an_expansion() {
    let program = assembled(".eqv N 3 | top: add $t0, $t1, $t2 | li $t0, 0x12345 | addi $t0, $t0, N").program;
    assert_eq!(expansions(&program), ["", "lui $at, 1", "ori $t0, $at, 0x2345", "addi $t0, $t0, 3"]);
    assert_eq!([Pc(1), Pc(2)].map(|pc| (program.line(pc), program.text(pc))), [(3, "li $t0, 0x12345"); 2]);
}

#[test]
fn values_are_aligned_to_their_size_and_a_waiting_label_moves_with_them() {
    assert_eq!(data(".byte 1 | .half 0x0302 | .byte 4:2 | x: | .word x", 12), [1, 0, 2, 3, 4, 4, 0, 0, 8, 0, 1, 0x10]);
    assert_eq!(data(".byte 1 | .align 0 | .word 2", 5), [1, 2, 0, 0, 0]);
    assert_eq!(data(".byte 1 | .space 2 | .byte 2 | 3 | .align 3 | .byte 4", 9), [1, 0, 0, 2, 3, 0, 0, 0, 4]);
    assert_eq!(data(".byte 1 | .double .5", 16)[8..], 0.5_f64.to_le_bytes());
}

#[test]
fn a_string_keeps_its_bytes_and_its_marks() {
    assert_eq!(data(r#".asciiz "a#;\t\"\q", "é“" | .byte '\n', '\101'"#, 15), *b"a#;\t\"q\0\xc3\xa9\xe2\x80\x9c\0\nA");
    let latin = Text::decode("prog.s", b".data\n.ascii \"\xe9\x93\"\n.text\nnop").unwrap();
    assert_eq!(load(latin, &options_for("mars")).unwrap().start.word(Address(0x1001_0000)), Some(0x93e9));
}

#[test]
fn commas_are_white_space_and_spims_forms_are_taken_too() {
    let ran = mars("N = 4 | LI, $t0,, N+1, | addi $t0 1; sll $t1 $t0 $t0 | li.d $f2, 0.5 | mfc1 $s8, $f3");
    assert_eq!(["$t0", "$t1", "$fp"].map(|name| ran.register(name)), [6, 6 << 6, 0x3fe0_0000]);
}

#[test]
fn a_macro_has_its_own_labels_and_a_body_for_each_number_of_arguments() {
    let ran = mars(
        ".eqv SUM $t0 | .macro count(%n) | li $t1, %n | top: addi SUM, SUM, 1 | addi $t1, $t1, -1 | bnez $t1, top
        .end_macro | .macro count | count(10) | .end_macro | count 3 | count",
    );
    assert_eq!(ran.register("$t0"), 13);
}

#[test]
fn an_instruction_of_a_macro_belongs_to_the_line_of_its_use() {
    let program = assembled(".macro two(%r) | nop | move %r, $t1 | .end_macro | two($t0)").program;
    let second = program.instruction(Pc(1)).unwrap();
    assert_eq!((second.line, &*second.text), (5, "two($t0)"));
    assert_eq!(second.macro_line, Some(Location { file: 0, line: 3 }));
    assert_eq!(expansions(&program), ["nop", "addu $t0, $zero, $t1"]);
}

#[test]
fn a_mistake_is_refused_with_its_place_and_its_cause() {
    for (code, parts) in [
        ("nop |addd $t0, $t1, $t2", &["prog.s:2:1", "did you mean", "`add`"][..]),
        ("add $t0, $t1", &["prog.s:1:", "lacks an integer register"]),
        ("add $t0, $t1, $t2, $t3", &["prog.s:1:20", "one operand too many"]),
        ("add $t0, $t10, $t2", &["prog.s:1:10", "$t10"]),
        ("sll $t0, $t0, 32", &["prog.s:1:15", "from 0 to 31"]),
        ("li $t0, 4294967296", &["prog.s:1:9"]),
        ("loop: j lop", &["prog.s:1:9", "`lop`", "`loop`"]),
        ("a: nop |a: nop", &["prog.s:2:1", "already"]),
        (".data |x: .word 1 |.text |j x", &["prog.s:4:3"]),
        (".data |.asciiz \"open |.text |nop", &["prog.s:2:9"]),
        (".asciiz \"hello\" |nop", &["prog.s:1:1", "put `.data` before it"]),
        (".data |main: nop", &["prog.s:2:7", "put `.text` before it"]),
        (".macro m(%a) |move %a, 5 |.end_macro |m($t0)", &["prog.s:2:10", "prog.s:4:1", "is used here"]),
        (".macro m(%a) |.end_macro |m(1, 2)", &["prog.s:3:1", "not 2"]),
        (".macro m(%a, %a) |.end_macro", &["prog.s:1:14", "already a parameter"]),
        ("m(1)", &["defined before it is used"]),
        ("mov $t0, $t1", &["write `move`"]),
        ("li t0, 1", &["write `$t0`"]),
        ("li $T0, 1", &["lower case"]),
        ("move $t0, 5", &["`li` puts"]),
        ("x: li $t0, x", &["`la` loads"]),
        ("lw $t0, $t1", &["write `($t1)`"]),
        ("li $t0, 1 // one", &["a comment begins with `#`"]),
        (".data |s: asciiz \"hi\" |.text |nop", &["prog.s:2:4", "write `.asciiz`"]),
        (".macro m |nop", &["prog.s:1:8", "no `.end_macro`"]),
    ] {
        says(refusal("mars", code), parts);
    }
}

#[test]
fn all_mistakes_are_given_at_once() {
    says(refusal("mars", "j nowhere | frob | lw $t0"), &["prog.s:1:", "prog.s:2:", "prog.s:3:"]);
}

#[test]
fn a_missing_label_is_reported_once_although_two_instructions_need_it() {
    assert_eq!(refusal("mars", "la $a0, nowhere").matches("error").count(), 1);
}

#[test]
fn a_macro_sees_a_name_that_is_defined_after_it() {
    assert_eq!(mars(".macro m | li $t0, N | .end_macro | .eqv N 7 | m").register("$t0"), 7);
}

#[test]
fn a_table_of_labels_may_lie_among_the_code() {
    let ran = mars("table: .word 5, on | main: lw $t0, table | lw $t1, table+4 | on: nop");
    // The table and each load take two words.
    assert_eq!([ran.register("$t0"), ran.register("$t1")], [5, 0x40_0000 + 4 * 6]);
}

#[test]
fn a_label_of_the_kernel_or_of_a_common_block_has_an_address() {
    let ran = mars(".comm block 8 | .kdata | text: .word 1 | .text | la $t0, block | la $t1, text");
    assert_eq!([ran.register("$t0"), ran.register("$t1")], [0x1000_0000, i32::MIN.into()]);
}

#[test]
fn a_system_call_has_only_its_own_registers_if_nothing_else_can_be_in_v0() {
    let written = |code: &str| {
        let program = assembled(code).program;
        let (_, call) = program.instructions().last().unwrap();
        call.writes.iter().map(|id| program.architecture().name_of(id)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(written("li $v0, 1 | syscall | li $a0, 2 | syscall"), "");
    assert_eq!(written("li $v0, 7 | syscall"), "$f0 $f1");
    for between in ["again:", "jal again", "addi $v0, $v0, 1", "syscall"] {
        let code = format!("{} li $v0, 5 | {between} | syscall", if between == "again:" { "" } else { "again:" });
        assert_eq!(written(&code), "$v0 $a0 $a1 $f0 $f1", "{between}");
    }
}

#[test]
fn what_mars_lets_pass_in_silence_gets_a_warning() {
    let ran = mars(".global main | .data | x: .byte 257 | .text | main: lb $t0, x | li $t1, 010");
    assert_eq!([ran.register("$t0"), ran.register("$t1")], [1, 8]);
    says(ran.warnings, &["prog.s:1:", "`.globl`", "prog.s:3:", "8 bits", "prog.s:6:", "octal"]);
}

#[test]
fn a_short_source_that_would_grow_without_end_meets_a_limit() {
    let doubling = |first: &str, next: fn(usize) -> String| first.to_owned() + &(1..40).map(next).collect::<String>();
    let macros = doubling(".macro m0 | .end_macro |", |n| format!(".macro m{n} | m{0} | m{0} | .end_macro |", n - 1));
    let names = doubling(".eqv e0 1 |", |n| format!(".eqv e{n} e{0} e{0} |", n - 1));
    for (code, limit) in [
        (".macro m | m | .end_macro | m", "uses itself"),
        (".macro a | b | .end_macro | .macro b | a | .end_macro | a", "uses itself"),
        (".eqv A B | .eqv B A | li $t0, A", "stands for itself"),
        (&format!("{macros} m39"), "2^22"),
        (&format!("{} m15", macros.replacen("m0 |", &format!("m0 | {}: |", "x".repeat(5000)), 1)), "2^22"),
        (&format!("{names} .data | .byte e39"), "2^22"),
        (".data | .space 2000000000", "limit of 4 MiB"),
        (".data | .word 0:2000000000", "limit of 4 MiB"),
    ] {
        says(refusal("mars", code), &[limit]);
    }
}

/// Assembles `code` as `inner/prog.s`, in a folder that has `files`.
fn load_among(files: &[(&str, &str)], code: &str) -> Result<Assembled, Diagnostics> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files.iter().chain([&("inner/prog.s", code)]) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.replace('|', "\n")).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", folder.path().join("inner/link")).unwrap();
    load(lines_of(code), &Options { include_folder: Some(folder.path().join("inner")), ..options_for("mars") })
}

#[test]
fn an_included_file_keeps_its_own_lines_and_includes_from_its_own_folder() {
    let files = [("inner/lib/a.s", r#".include "b.s""#), ("inner/lib/b.s", "| break")];
    let program = load_among(&files, r#"nop | .include "lib/a.s""#).unwrap().program;
    assert_eq!((program.file_name_of(program.instruction(Pc(1)).unwrap()), program.line(Pc(1))), ("b.s", 2));
}

#[test]
fn an_include_reaches_neither_itself_nor_anything_outside_the_folder() {
    let files = [("secret.s", "nop"), ("inner/a.s", r#".include "./prog.s""#)];
    for (name, why) in [
        ("a.s", "would include itself"),
        ("../secret.s", "outside the program's folder"),
        ("/secret.s", "outside the program's folder"),
        ("link/secret.s", "cannot include"),
        ("missing.s", "cannot include"),
    ] {
        says(load_among(&files, &format!(".include \"{name}\" | nop")).unwrap_err(), &[why]);
    }
}
