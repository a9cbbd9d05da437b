//! What MIPS32 programs do. The outside tests compare their arithmetic with SPIM's.

use pretty_assertions::assert_eq;
use tandem_shared::{Outcome, Pc};

use super::field::Field;
use super::memory_map::Code;
use super::services::registers_of;
use super::table::{Row, TABLE};
use super::word::Word;
use crate::testing::{Ran, lines_of, options_for, says};
use crate::{Permission, Sandbox, assemble};

fn mars(code: &str) -> Ran {
    Ran::of("mars", code, "")
}

#[test]
fn each_row_is_found_again_from_its_word_and_prints_as_it_assembles() {
    for row in TABLE {
        // Even registers, as a double needs, and a number that is not 0, or `sll` would be `nop`.
        let is_target = |field: &&Field| matches!(field, Field::Near | Field::Far);
        let operands = row.fields.iter().filter(|field| !is_target(field));
        let bits = operands.fold(row.pattern, |word, field| {
            word | field.bits().holding(2) | field.second_bits().map_or(0, |bits| bits.holding(2))
        });
        assert_eq!(Row::of(bits).unwrap().mnemonic, row.mnemonic);

        if !row.fields.iter().any(|field| is_target(&field)) {
            let text = Word::new(bits, Pc(0), Code::WHOLE_TEXT).to_string();
            let program = assemble(lines_of(&text), &options_for("mars")).unwrap();
            assert_eq!((program.size(), program.instruction(Pc(0)).unwrap().encoding), (1, bits.into()), "{text}");
        }
    }
}

#[test]
fn a_run_starts_at_main_or_else_at_the_first_instruction() {
    assert_eq!(mars("li $t0, 1 | main: addi $t0, $t0, 2").register("$t0"), 2);
    assert_eq!(mars("li $t0, 1 | start: addi $t0, $t0, 2").register("$t0"), 3);
}

#[test]
fn a_run_ends_by_a_call_a_return_from_main_or_the_end_of_the_code() {
    for (code, instructions, status) in [
        ("li $v0, 10 | syscall | break", 2, 0),
        ("li $a0, 7 | li $v0, 17 | syscall | break", 3, 7),
        ("main: jr $ra | break", 1, 0),
        ("nop | nop", 2, 0),
        ("j end | break | end:", 1, 0),
    ] {
        let end = mars(code).finished.end;
        assert_eq!((end.instructions, end.exit_status), (instructions, Some(status)), "{code}");
    }
}

#[test]
fn there_is_no_delay_slot_so_a_call_links_to_the_next_instruction() {
    let ran = mars("jal over | li $t0, 1 | over: nop");
    assert_eq!([ran.register("$ra"), ran.register("$t0")], [0x40_0004, 0]);
}

#[test]
fn memory_is_laid_out_as_in_mars() {
    let ran = mars(
        ".data | x: .byte 1 | .text | la $t0, x | li $a0, 5 | li $v0, 9 | syscall | move $t1, $v0
        li $v0, 9 | syscall",
    );
    let values = ["$t0", "$t1", "$v0", "$sp", "$gp"].map(|name| ran.register(name));
    assert_eq!(values, [0x1001_0000, 0x1004_0000, 0x1004_0008, 0x7fff_effc, 0x1000_8000]);
}

#[test]
fn each_fault_names_its_line_and_its_cause() {
    for (code, cause) in [
        ("li $t0, 0x7fffffff | addi $t0, $t0, 1", "overflows"),
        ("li $t0, 0x80000000 | neg $t0, $t0", "overflows"),
        ("li $t0, 0x10000 | mulo $t0, $t0, $t0", "overflows"),
        ("nop | div $t0, $t1, $zero", "divides by 0"),
        ("nop | teq $t0, $t1", "trap"),
        ("nop | break", "breaks"),
        ("nop | lw $t0, 2($sp)", "0x7fffeffe is not a multiple of 4"),
        ("nop | lb $t0, 4($zero)", "no memory at the address 0x4"),
        ("main: la $t0, main | sw $t0, ($t0)", "would change the code"),
        ("f: addi $sp, $sp, -64 | sw $ra, ($sp) | jal f", "the stack overflows"),
        ("nop | jr $t0", "the jump goes to 0x0"),
        ("li $t0, 6 | jr $t0", "not the address of an instruction"),
        ("nop | add.d $f1, $f2, $f4", "$f1 is odd"),
        ("li $a0, 0x400000; li $v0, 9 | syscall", "the heap cannot give"),
        ("li $v0, 99 | syscall", "no system call 99"),
        ("li $v0, 31 | syscall", "system call 31 is for sound"),
        ("li $v0, 55 | syscall", "system call 55 is for a dialogue box"),
        ("li $v0, 5 | syscall", "past the end of its input"),
    ] {
        says(mars(code).fault(), &["prog.s:2:", cause]);
    }
}

#[test]
fn main_may_return_through_a_copy_of_ra_but_a_lost_return_address_gets_a_warning() {
    let ran = mars("f: jr $ra | main: move $s7, $ra | jal f | jr $s7");
    assert_eq!((ran.finished.end.outcome, &*ran.warnings), (Outcome::Returned, ""));
    says(mars("main: jal f | f: lw $ra, ($sp) | jr $ra").warnings, &["prog.s:3:", "a call has yet to return"]);
}

#[test]
fn each_service_changes_only_the_registers_that_it_declares() {
    let folder = tempfile::tempdir().unwrap();
    for service in 0..60 {
        let run = |last: &str| {
            let mut sandbox = Sandbox::default().with_input(&b"7\n"[..]);
            sandbox.grant(folder.path(), Permission::Read).unwrap();
            let a0 = if service == 9 { 4 } else { 0x1001_0000 };
            let code = format!("li.d $f0, 0.1 | li $a0, {a0} | li $a1, 8 | li $v0, {service} | {last}");
            Ran::in_sandbox("mars", &code, sandbox).finished
        };
        let (before, after) = (run("nop").state, run("syscall"));
        let used = registers_of(service);
        assert_eq!(used.is_some(), after.end.outcome.is_success(), "{service}");

        let architecture = before.architecture();
        let changed =
            architecture.registers().map(|(id, _)| id).filter(|&id| before.value(id) != after.state.value(id));
        let declared = architecture.set_of(used.iter().flat_map(|used| used.results).copied());
        assert_eq!(changed.collect::<Vec<_>>(), declared.iter().collect::<Vec<_>>(), "{service}");
    }
}

#[test]
fn a_fault_in_a_macro_names_that_line_and_the_use() {
    says(mars(".macro stop | break | .end_macro | nop | stop").fault(), &["prog.s:2:", "prog.s:5:"]);
}

#[test]
fn a_two_operand_division_by_0_leaves_hi_and_lo_and_warns() {
    let ran = mars("li $t0, 7 | mthi $t0 | mtlo $t0 | div $t0, $zero");
    assert_eq!([ran.register("HI"), ran.register("LO")], [7, 7]);
    says(ran.warnings, &["warning", "prog.s:4:", "divides by 0"]);
}

#[test]
fn a_double_needs_only_the_alignment_of_a_word() {
    let ran = mars(".data | .word 0 | x: .word 1, 2 | .text | l.d $f2, x | mfc1.d $t0, $f2");
    assert_eq!([ran.register("$t0"), ran.register("$t1")], [1, 2]);
}

#[test]
fn rounding_to_a_word_breaks_ties_to_even_and_a_conversion_truncates() {
    for (operation, expected) in [
        ("round.w.s", [2, -4]),
        ("trunc.w.s", [2, -3]),
        ("cvt.w.s", [2, -3]),
        ("ceil.w.s", [3, -3]),
        ("floor.w.s", [2, -4]),
    ] {
        let round = |value| mars(&format!("li.s $f0, {value} | {operation} $f0, $f0 | mfc1 $t0, $f0")).register("$t0");
        assert_eq!([round("2.5"), round("-3.5")], expected, "{operation}");
    }
}

#[test]
fn each_flag_is_its_own() {
    let ran = mars("c.eq.s 3, $f0, $f0 | li $t0, 5 | movt $t1, $t0, 3 | movt $t2, $t0 | movf $t3, $t0, 2");
    assert_eq!(["$t1", "$t2", "$t3"].map(|name| ran.register(name)), [5, 0, 5]);
}

#[test]
fn an_integer_is_printed_in_each_of_five_ways() {
    let print = |service: u8| mars(&format!("li $a0, -191 | li $v0, {service} | syscall")).output;
    let binary = format!("{}01000001", "1".repeat(24));
    assert_eq!([1, 11, 34, 35, 36].map(print), ["-191", "A", "0xffffff41", &binary, "4294967105"]);
}

#[test]
fn mars_reads_a_number_strictly_and_spim_takes_what_it_can() {
    let read = |dialect, input| Ran::of(dialect, "li $v0, 5 | syscall", input);
    assert_eq!(read("mars", " +12 \r\n").register("$v0"), 12);
    for bad in ["12abc\n", "\n", "2147483648\n"] {
        says(read("mars", bad).fault(), &["prog.s:2:", "reads an integer"]);
    }
    for (input, expected) in [("12abc\n", 12), ("abc\n", 0), ("", 0), ("4294967297\n", 1)] {
        assert_eq!(read("spim", input).register("$v0"), expected, "{input}");
    }
}

#[test]
fn mars_drops_what_a_read_leaves_of_a_line_and_spim_keeps_it() {
    let echo = "move $a0, $gp | li $a1, 4 | li $v0, 8 | syscall | li $v0, 4 | syscall";
    let twice = format!("{echo} | {echo}");
    assert_eq!(Ran::of("mars", &twice, "abcde\nf").output, "abcf\n");
    assert_eq!(Ran::of("spim", &twice, "abcde\nf").output, "abcde\n");

    let second_character = "li $v0, 12 | syscall | li $v0, 12 | syscall";
    assert_eq!(Ran::of("mars", second_character, "ab\nc\n").register("$v0"), b'c'.into());
    assert_eq!(Ran::of("spim", second_character, "ab\nc\n").register("$v0"), b'b'.into());
}

#[test]
fn random_numbers_follow_the_rule_of_java() {
    // The state is the seed xor the multiplier, and each draw takes the top bits of the next.
    let next = |state: u64| state.wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) % (1 << 48);
    let first = next(42 ^ 0x5_DEEC_E66D);
    let ran = mars(
        "li $a1, 42 | li $v0, 40 | syscall | li $v0, 41 | syscall | move $t0, $a0
        li $a0, 0 | li $a1, 100 | li $v0, 42 | syscall",
    );
    assert_eq!(ran.register("$t0"), ((first >> 16) as i32).into());
    assert_eq!(ran.register("$a0") as u64, (next(first) >> 17) % 100);
}

#[test]
fn the_clock_counts_a_thousand_instructions_as_a_millisecond_and_adds_any_sleep() {
    let ran = mars(
        "li $t0, 1500 | loop: addi $t0, $t0, -1 | bnez $t0, loop
        li $a0, 60000 | li $v0, 32 | syscall | li $v0, 30 | syscall",
    );
    assert_eq!([ran.register("$a0"), ran.register("$a1")], [60_003, 0]);
}

const WRITE_AND_READ_BACK: &str = r#".data | name: .asciiz "notes" | text: .ascii "abc" | .text
    la $a0, name | li $a1, 1 | li $v0, 13 | syscall | move $s0, $v0
    move $a0, $s0 | la $a1, text | li $a2, 3 | li $v0, 15 | syscall | li $v0, 16 | syscall
    la $a0, name | li $a1, 0 | li $v0, 13 | syscall
    move $a0, $v0 | move $a1, $gp | li $a2, 9 | li $v0, 14 | syscall | lw $t0, ($gp)"#;

#[test]
fn a_file_is_written_and_read_back_in_a_granted_folder() {
    let folder = tempfile::tempdir().unwrap();
    let mut sandbox = Sandbox::default();
    sandbox.grant(folder.path(), Permission::Write).unwrap();
    let ran = Ran::in_sandbox("mars", WRITE_AND_READ_BACK, sandbox);
    assert_eq!(["$s0", "$v0", "$t0"].map(|name| ran.register(name)), [3, 3, 0x63_62_61]);
    assert_eq!(std::fs::read(folder.path().join("notes")).unwrap(), b"abc");
}

#[test]
fn with_no_grant_each_call_on_a_file_fails_and_the_user_is_told_why() {
    let ran = mars(WRITE_AND_READ_BACK);
    assert_eq!(["$s0", "$v0"].map(|name| ran.register(name)), [-1, -1]);
    says(ran.warnings, &["`notes`", "--dir"]);
}

#[test]
fn endless_output_is_a_fault_at_the_limit() {
    let sandbox = Sandbox::default().with_max_output(Some(1000));
    let ran = Ran::in_sandbox("mars", "li $v0, 1 | again: syscall | j again", sandbox);
    assert_eq!(ran.output.len(), 1000);
    assert!(matches!(ran.finished.end.outcome, Outcome::Faulted(_)));
    says(ran.fault(), &["prog.s:2:", "limit of 1000 bytes"]);
}
