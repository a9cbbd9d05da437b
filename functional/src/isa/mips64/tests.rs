//! What MIPS64 programs do under each simulator's rules.

use pretty_assertions::assert_eq;
use tandem_shared::Address;

use crate::testing::{Ran, lines_of, options_for, refusal, says};
use crate::{Options, Permission, Sandbox, load};

const EDU: &str = "edumips64";
const WIN: &str = "winmips64";

/// Runs `code` and then a halt, with `data` from the address 0.
fn run(dialect: &str, data: &str, code: &str, input: &str) -> Ran {
    Ran::of(dialect, &format!(".data | {data} | .text | {code} | halt"), input)
}

/// What `code` leaves in r3, when r1 and r2 hold `left` and `right`.
fn result(dialect: &str, left: i64, right: i64, code: &str) -> i64 {
    run(dialect, &format!(".word {left}, {right}"), &format!("ld r1, 0(r0) | ld r2, 8(r0) | {code}"), "").register("r3")
}

type Operation = fn(i64, i64) -> i64;
const OPERANDS: [i64; 5] = [i64::MIN + 1, -7, 3, 0x1_2345_6789, i64::MAX];

fn assert_computes(dialect: &str, operations: &[(&str, Operation)]) {
    for (code, operation) in operations {
        for (left, right) in OPERANDS.into_iter().flat_map(|left| OPERANDS.map(|right| (left, right))) {
            assert_eq!(result(dialect, left, right, code), operation(left, right), "{dialect} {code} {left} {right}");
        }
    }
}

#[test]
fn both_compute_alike_on_64_bits() {
    for dialect in [EDU, WIN] {
        assert_computes(
            dialect,
            &[
                ("daddu r3, r1, r2", i64::wrapping_add),
                ("dsubu r3, r1, r2", i64::wrapping_sub),
                ("dmul r3, r1, r2", i64::wrapping_mul),
                ("ddiv r3, r1, r2", |a, b| a / b),
                ("slt r3, r1, r2", |a, b| (a < b).into()),
                ("sltu r3, r1, r2", |a, b| ((a as u64) < b as u64).into()),
                ("dsllv r3, r1, r2", |a, b| a << (b & 63)),
                ("dsrlv r3, r1, r2", |a, b| (a as u64 >> (b & 63)) as i64),
                ("dsrav r3, r1, r2", |a, b| a >> (b & 63)),
                ("daddui r3, r1, -1", |a, _| a - 1),
                ("xori r3, r1, 0x7fff", |a, _| a ^ 0x7fff),
                ("lui r3, -2", |_, _| -2 << 16),
                ("movn r3, r1, r2", |a, _| a),
                ("movz r3, r1, r2", |_, _| 0),
            ],
        );
    }
}

#[test]
fn edumips64_extends_the_sign_of_32_bit_results_and_has_hi_and_lo() {
    assert_computes(
        EDU,
        &[
            ("addu r3, r1, r2", |a, b| (a as i32).wrapping_add(b as i32).into()),
            ("sra r3, r1, 4", |a, _| (a as i32 >> 4).into()),
            ("mult r1, r2 | mfhi r3", |a, b| (i64::from(a as i32) * i64::from(b as i32)) >> 32),
            ("dmult r1, r2 | mfhi r3", |a, b| ((i128::from(a) * i128::from(b)) >> 64) as i64),
            ("dmuhu r3, r1, r2", |a, b| ((u128::from(a as u64) * u128::from(b as u64)) >> 64) as i64),
            ("ddiv r1, r2 | mfhi r3", |a, b| a % b),
            ("dmod r3, r1, r2", |a, b| a % b),
        ],
    );
}

#[test]
fn a_move_to_a_floating_point_register_is_of_32_bits_in_edumips64_and_of_64_in_winmips64() {
    let there_and_back = |dialect| result(dialect, 0x1_8000_0000, 0, "mtc1 r1, f1 | mfc1 r3, f1");
    assert_eq!([EDU, WIN].map(there_and_back), [-0x8000_0000, 0x1_8000_0000]);
}

#[test]
fn each_directive_begins_on_a_doubleword_and_its_list_is_packed() {
    for dialect in [EDU, WIN] {
        let code = r#".data | .byte 1, 2 | .word16 3, 4 | .asciiz "a\n" | .space 1 | .word -1 | .text | halt"#;
        let start = load(lines_of(code), &options_for(dialect)).unwrap().start;
        let words = [0, 8, 16, 24, 32, 36].map(|address| start.word(Address(address)).unwrap());
        assert_eq!(words, [0x0201, 0x4_0003, 0x0a61, 0, -1, -1], "{dialect}");
    }
}

#[test]
fn code_and_data_each_begin_at_0_and_have_their_own_labels() {
    let ran = run(WIN, ".word 5 | x: .word 6", "jal x | nop | x: ld r1, x(r0) | ld r2, x-8(r0)", "");
    assert_eq!(["r31", "r1", "r2"].map(|name| ran.register(name)), [4, 6, 5]);
}

#[test]
fn where_edumips64_faults_winmips64_goes_on_with_a_warning() {
    for (code, cause, expected) in [
        ("dadd r3, r1, r1", "overflows", -2),
        ("ddiv r3, r1, r0", "divides by 0", 0),
        ("ld r3, 4(r0)", "not a multiple of 8", 0),
        ("ld r3, -8(r0)", "outside data memory", 0),
    ] {
        let code = format!("ld r1, 0(r0) | daddi r3, r0, 9 | {code}");
        let data = format!(".word {}", i64::MAX);
        says(run(EDU, &data, &code, "").fault(), &["prog.s:6:", cause]);

        let ran = run(WIN, &data, &code, "");
        assert_eq!(ran.register("r3"), expected, "{code}");
        says(ran.warnings, &["warning", "prog.s:6:", cause]);
    }
}

#[test]
fn only_edumips64_adds_a_missing_halt_and_counts_it() {
    let count = |dialect| Ran::of(dialect, ".text | nop", "").finished.end.instructions;
    assert_eq!([EDU, WIN].map(count), [2, 1]);
}

#[test]
fn edumips64_prints_a_format_and_gives_its_length() {
    let data = r#"f: .asciiz "%s %d%%" | s: .asciiz "up" | block: .word64 f, s, -12"#;
    let ran = run(EDU, data, "daddi r14, r0, block | syscall 5", "");
    assert_eq!((ran.output.as_str(), ran.register("r1")), ("up -12%", 7));
}

#[test]
fn edumips64_reads_a_line_without_its_end_and_cuts_it_to_the_count() {
    let data = "buffer: .space 8 | in: .word64 0, buffer, 3 | out: .word64 1, buffer, 4";
    let code = "daddi r14, r0, in | syscall 3 | dadd r2, r1, r0 | daddi r14, r0, out | syscall 4";
    for (input, output, length) in [("abcde\n", "abc\0", 3), ("a\r\nb", "a\0\0\0", 1)] {
        let ran = run(EDU, data, code, input);
        assert_eq!((ran.output.as_str(), ran.register("r2")), (output, length));
    }
    says(run(EDU, data, code, "").fault(), &["past the end of its input"]);
}

#[test]
fn edumips64_opens_a_file_only_in_a_granted_folder() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.txt"), "").unwrap();
    let code = r#".data | .asciiz "in.txt" | .word64 1 | .text | syscall 1"#;
    assert_eq!(Ran::of(EDU, code, "").register("r1"), -1);

    let mut sandbox = Sandbox::default();
    sandbox.grant(folder.path(), Permission::Read).unwrap();
    assert_eq!(Ran::in_sandbox(EDU, code, sandbox).register("r1"), 3);
}

/// Gives the terminal each of `commands`, with the doubleword `first` in DATA. The address 8 has a string.
fn terminal(first: &str, commands: &[u8], input: &str) -> Ran {
    let mut code = "lui r9, 1 | ld r1, 0(r0) | sd r1, 8(r9)".to_owned();
    for command in commands {
        code += &format!("| daddi r1, r0, {command} | sd r1, 0(r9)");
    }
    run(WIN, &format!(r#"{first} | .asciiz "hi""#), &code, input)
}

#[test]
fn the_terminal_prints_each_number_on_a_line_of_its_own() {
    assert_eq!(terminal(".word -1", &[1, 2], "").output, format!("{}\n-1\n", u64::MAX));
    assert_eq!(terminal(".double 2.5", &[3], "").output, "2.500000\n");
    assert_eq!(terminal(".word 8", &[4, 6, 4], "").output, "hihi");
}

#[test]
fn the_terminal_reads_an_integer_a_double_or_a_key() {
    assert_eq!(terminal(".word 0", &[8, 2, 8, 3], "-4\n1.5\n").output, "-4\n1.500000\n");
    assert_eq!(terminal(".word 0", &[9, 1, 9, 1, 9, 1], "a\r\nb").output, "97\n13\n98\n");
    says(terminal(".word 0", &[8], "four\n").fault(), &["reads a number", "`four`"]);
}

#[test]
fn the_terminal_draws_nothing_and_says_so() {
    says(terminal(".word 0", &[5], "").warnings, &["command 5 is for graphics"]);
}

#[test]
fn each_refuses_what_only_the_other_has_and_says_whose_that_is() {
    for (dialect, statement, parts) in [
        (WIN, "syscall 0", &["only EduMIPS64", "--dialect edumips64"][..]),
        (EDU, "c.le.d 0, f1, f2", &["only WinMIPS64"]),
        (EDU, ".org 16", &["only WinMIPS64"]),
        (WIN, "li r1, 5", &["write `daddi rd, r0, number`"]),
        (WIN, "dadd r1 r2 r3", &["`dadd rd, ra, rb`"]),
        (EDU, "daddi r1, r0, 65535", &["65535"]),
        (WIN, "ld r1, 8", &["write `(r0)`"]),
        (WIN, "daddi r1, r0, r2", &["found the register `r2`"]),
        (WIN, "nop // idle", &["a comment begins with `;`"]),
        (EDU, "j nowhere", &["`nowhere`"]),
    ] {
        let errors = refusal(dialect, &format!(".text | {statement} | halt"));
        says(&errors, &["prog.s:2:"]);
        says(&errors, parts);
    }
}

#[test]
fn data_may_fill_memory_but_no_more() {
    for (dialect, size) in [(EDU, 640_000), (WIN, 4096)] {
        let code = |bytes: u32| format!(".data | .space {bytes} | .text | halt");
        assert!(load(lines_of(&code(size)), &options_for(dialect)).is_ok());
        says(refusal(dialect, &code(size + 1)), &["prog.s:2:", &format!("limit of {size} bytes")]);
    }
}

#[test]
fn a_source_that_the_likelier_simulator_refuses_is_read_as_the_others_with_a_warning() {
    let assembled = load(lines_of(".text | daddi r1, r0, #8 | halt"), &Options::default()).unwrap();
    assert_eq!(assembled.program.dialect(), Some(EDU));
    says(&assembled.warnings[0], &["read as EduMIPS64's", "--dialect edumips64"]);
}

#[test]
fn a_program_that_needs_the_other_simulators_memory_is_told_so() {
    says(run(WIN, "", "sd r0, 8000(r0)", "").warnings, &["--dialect edumips64"]);

    let assembled = load(lines_of(".data | data: .word32 0x10008 | .code | nop"), &Options::default()).unwrap();
    says(&assembled.warnings[0], &["prog.s:2:", "has no terminal"]);
}
