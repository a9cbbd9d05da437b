//! Linux's system calls.

use std::fs;
use std::io::{Cursor, Read};

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_testing::elf::{DATA, DATA_BYTES, Order};

use super::{run, run_in, run_with_data};
use crate::testing::{Ran, says};
use crate::{Options, Permission, Sandbox};

const ENOENT: i64 = -2;
const EBADF: i64 = -9;
const ENOMEM: i64 = -12;
const EFAULT: i64 = -14;
const ENOTTY: i64 = -25;
const ENOSYS: i64 = -89;
const ETIMEDOUT: i64 = -145;

/// A call, with its result left in the register `to`, and an error there as a negative number. An argument is a
/// number or a register.
fn call(to: &str, number: u32, arguments: &str) -> String {
    let mut code = String::new();
    for (index, argument) in arguments.split_whitespace().enumerate() {
        code += &format!("{} $t9, {argument}|", if argument.starts_with('$') { "move" } else { "li" });
        code += &if index < 4 { format!("move $a{index}, $t9|") } else { format!("sw $t9, {}($sp)|", 4 * index) };
    }
    code + &format!("li $v0, {number}|syscall|negu $t9, $v0|movn $v0, $t9, $a3|move {to}, $v0|")
}

fn read(to: &str, file: &str, address: u32, count: u32) -> String {
    call(to, 4003, &format!("{file} {address} {count}"))
}

fn write(to: &str, file: &str, address: u32, count: u32) -> String {
    call(to, 4004, &format!("{file} {address} {count}"))
}

/// `mmap2` of private memory that may be read and written.
fn map(to: &str, bytes: u32) -> String {
    call(to, 4210, &format!("0 {bytes} 3 0x802 -1 0"))
}

fn results<const N: usize>(ran: &Ran) -> [i64; N] {
    std::array::from_fn(|index| ran.register(&format!("$s{index}")))
}

fn run_in_sandbox(code: &str, data: &[u8], sandbox: Sandbox) -> Ran {
    run_in(Order::Little, code, data, &Options::default(), sandbox)
}

#[test]
fn the_exit_status_is_the_low_byte() {
    assert_eq!(run("li $a0, 0x1fe").finished.end.exit_status, Some(0xfe));
}

#[test]
fn bytes_pass_through_memory_unchanged_in_either_order() {
    let code = read("$s0", "0", DATA + 1, 100) + &write("$s1", "1", DATA + 1, 7) + &read("$s2", "0", DATA, 1);
    for order in Order::ALL {
        let ran =
            run_in(order, &code, &[], &Options::default(), Sandbox::default().with_input(Cursor::new("tandem\n")));
        assert_eq!((results(&ran), ran.output.as_str()), ([7, 7, 0], "tandem\n"));
    }
}

#[test]
fn a_read_does_not_depend_on_how_its_pipe_fills() {
    let in_pieces = Cursor::new("ab").chain(Cursor::new("cd"));
    let ran = run_in_sandbox(&read("$s0", "0", DATA, 3), &[], Sandbox::default().with_input(in_pieces));
    assert_eq!(results(&ran), [3]);
}

#[test]
fn a_program_has_a_terminal_only_if_it_is_told_so_and_then_reads_by_lines() {
    let code = call("$s0", 4054, &format!("1 0x540d {DATA}")) + &read("$s1", "0", DATA, 100);
    for (has_terminal, expected) in [(false, [ENOTTY, 6]), (true, [0, 3])] {
        let sandbox = Sandbox::default().with_input(Cursor::new("ab\ncd\n"));
        let ran = run_in(Order::Little, &code, &[], &Options { has_terminal, ..Options::default() }, sandbox);
        assert_eq!(results(&ran), expected);
    }
}

#[test]
fn a_bad_address_or_descriptor_is_an_error_and_the_run_goes_on() {
    let end = DATA + DATA_BYTES;
    let code = [write("$s0", "1", end - 1, 1), write("$s1", "1", end - 1, 2), write("$s2", "9", DATA, 1)].concat();
    assert_eq!(results(&run(&(code + &write("$s3", "0", DATA, 1)))), [1, EFAULT, EBADF, EBADF]);
}

#[test]
fn an_unknown_call_fails_and_is_named_once() {
    let ran = run(&[call("$s0", 4002, ""), call("$s1", 4002, ""), call("$s2", 4999, "")].concat());
    assert_eq!(results(&ran), [ENOSYS; 3]);
    assert_eq!(ran.warnings.matches("warning").count(), 2);
    says(&ran.warnings, &["4002 (fork)", "4999"]);
}

#[test]
fn memory_is_given_up_to_the_limit_and_again_once_it_is_given_back() {
    // The stack has 8 MiB, and the code one page.
    let room = (256 << 20) - (8 << 20) - 4096 - DATA_BYTES;
    let code = [
        map("$s0", room + 1),
        map("$s1", room),
        map("$s2", 1),
        call("$s3", 4045, &format!("{}", DATA + DATA_BYTES + 1)),
        call("$s4", 4091, "$s1 4096"),
        map("$s5", 1),
    ];
    let ran = run(&code.concat());
    says(&ran.warnings, &["limit of 256 MiB"]);
    assert_eq!(run(&code[1]).warnings, "");
    let [too_much, all, one_more, heap_end, unmapped, again] = results(&ran);
    assert_eq!([too_much, one_more, heap_end, unmapped], [ENOMEM, ENOMEM, i64::from(DATA + DATA_BYTES), 0]);
    assert!(all > 0 && again == all);
}

#[test]
fn memory_that_comes_back_is_zero() {
    let end = DATA + DATA_BYTES;
    let move_end = |by: u32| call("$t0", 4045, &format!("{}", end + by));
    let code = format!("{}sw $t0, {end}|lw $s0, {end}|{}{}lw $s1, {end}", move_end(8), move_end(0), move_end(8));
    assert_eq!(results(&run(&code)), [i64::from(end + 8), 0]);
}

#[test]
fn a_mapping_that_moves_keeps_its_bytes_and_leaves_its_old_place() {
    let grow = map("$s0", 4096) + "li $t0, 42|sw $t0, 8($s0)|" + &call("$s1", 4167, "$s0 4096 8192 1");
    let [old, new, value] = results(&run(&(grow.clone() + "lw $s2, 8($s1)")));
    assert!(old != new && value == 42);
    says(run(&(grow + "lw $s2, 8($s0)")).fault(), &["there is no memory"]);
}

#[test]
fn a_protected_page_refuses_what_it_was_told_to() {
    let protect = |protection: u32| map("$s0", 4096) + &call("$s1", 4125, &format!("$s0 4096 {protection}"));
    assert_eq!(run(&(protect(1) + "lw $t0, ($s0)")).register("$s1"), 0);
    says(run(&(protect(1) + "sw $0, ($s0)")).fault(), &["may only be read"]);
    says(run(&(protect(0) + "lw $t0, ($s0)")).fault(), &["may not be read or written"]);
}

#[test]
fn a_file_opens_only_beneath_a_granted_folder() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("given")).unwrap();
    fs::write(folder.path().join("given/in"), "abc").unwrap();
    fs::write(folder.path().join("secret"), "abc").unwrap();
    let open = |path: &str, flags: u32, permission: Option<Permission>| {
        let mut sandbox = Sandbox::default();
        if let Some(permission) = permission {
            sandbox.grant(&folder.path().join("given"), permission).unwrap();
        }
        run_in_sandbox(&call("$s0", 4005, &format!("{DATA} {flags}")), path.as_bytes(), sandbox).register("$s0")
    };

    assert_eq!(open("in", 0, Some(Permission::Read)), 3);
    assert_eq!(open("in", 1, Some(Permission::Write)), 3);
    assert_eq!(open("in", 0, None), ENOENT);
    assert!(open("in", 1, Some(Permission::Read)) < 0);
    for outside in ["../secret", "/tandem/../secret", folder.path().join("secret").to_str().unwrap()] {
        assert!(open(outside, 0, Some(Permission::Write)) < 0, "{outside}");
    }
}

#[test]
fn two_numbers_for_a_file_share_its_position_and_either_keeps_it_open() {
    const CREATE_TO_READ_AND_WRITE: u32 = 0x102;
    let folder = tempfile::tempdir().unwrap();
    let mut sandbox = Sandbox::default();
    sandbox.grant(folder.path(), Permission::Write).unwrap();
    let code = [
        call("$s0", 4005, &format!("{DATA} {CREATE_TO_READ_AND_WRITE}")),
        call("$s1", 4041, "$s0"),
        write("$t0", "$s0", DATA, 2),
        call("$t0", 4006, "$s0"),
        write("$t0", "$s1", DATA, 3),
        call("$s2", 4019, "$s1 -1 1"),
    ];
    assert_eq!(results(&run_in_sandbox(&code.concat(), b"out", sandbox)), [3, 4, 4]);
    assert_eq!(fs::read_to_string(folder.path().join("out")).unwrap(), "ouout");
}

#[test]
fn only_so_many_folders_are_listed_at_once() {
    let folder = tempfile::tempdir().unwrap();
    for (folders, last_result) in [(32, 2 * 24), (33, ENOMEM)] {
        let mut sandbox = Sandbox::default();
        sandbox.grant(folder.path(), Permission::Read).unwrap();
        // The entries for `.` and `..` take 24 bytes each.
        let list = call("$t0", 4005, &format!("{DATA} 0x10000")) + &call("$s0", 4219, &format!("$t0 {} 99", DATA + 8));
        assert_eq!(results(&run_in_sandbox(&list.repeat(folders), b".", sandbox)), [last_result]);
    }
}

#[test]
fn the_step_limit_also_ends_a_run_whose_few_calls_do_much_work() {
    // A call goes through 2^19 pages, and all may go through 2^28 and 16 for each step.
    let advise = call("$s0", 4218, "0 0x80000001 4");
    let options = Options { max_steps: Some(10_000), ..Options::default() };
    let after = |calls: usize| run_in(Order::Little, &advise.repeat(calls), &[], &options, Sandbox::default());
    assert_eq!(results(&after(512)), [0]);
    says(after(513).fault(), &["step limit", "`--max-steps`"]);
}

#[test]
fn code_that_has_been_written_is_refused_even_once_its_page_is_protected() {
    let code = map("$s0", 4096) + &call("$s1", 4125, "$s0 4096 5") + "jr $s0|nop";
    says(run(&code).fault(), &["no code that is written at run time"]);
}

#[test]
fn the_clock_counts_instructions_and_randomness_repeats() {
    // Three instructions come before the call, at a microsecond each.
    let ran = run("li $a0, 0|lui $a1, 0x1001|li $v0, 4263|syscall|lw $s0, ($a1)|lw $s1, 4($a1)");
    assert_eq!(results(&ran), [0, 3000]);

    let code = call("$t0", 4353, &format!("{DATA} 8 0")) + &format!("lw $s0, {DATA}|lw $s1, {}", DATA + 4);
    let [first, second] = [(); 2].map(|()| results::<2>(&run(&code)));
    assert!(first == second && first[0] != first[1]);
}

#[test]
fn calls_that_fail_count_towards_the_limit_on_work() {
    // Each reads a mebibyte of zeros, and has nowhere to put them. The limit is 2^28 + 16 x 10,000 bytes.
    let options = Options { max_steps: Some(10_000), ..Options::default() };
    let error_after = |reads: usize| {
        let code = call("$s0", 4005, &format!("{DATA} 0")) + &read("$s1", "$s0", 0, 1 << 20).repeat(reads);
        run_in(Order::Little, &code, b"/dev/zero", &options, Sandbox::default()).finished.error
    };
    assert!(error_after(256).is_none());
    says(error_after(257).unwrap().to_string(), &["moved more memory than its step limit allows"]);
}

#[test]
fn a_listing_goes_on_from_the_position_that_an_entry_gives() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("x"), "").unwrap();
    let mut sandbox = Sandbox::default();
    sandbox.grant(folder.path(), Permission::Read).unwrap();
    // The entries of `.`, `..` and `x` have 24 bytes each, with that position at 8 and the name at 19.
    let list = |to| call(to, 4219, &format!("$s0 {} 99", DATA + 8));
    let code = [
        call("$s0", 4005, &format!("{DATA} 0")),
        list("$s1"),
        format!("lw $t0, {}|", DATA + 8 + 24 + 8),
        call("$t0", 4019, "$s0 $t0 0"),
        list("$s2"),
        format!("lb $s3, {}", DATA + 8 + 19),
    ];
    assert_eq!(results(&run_in_sandbox(&code.concat(), b".", sandbox)), [3, 3 * 24, 24, b'x'.into()]);
}

#[test]
fn a_wait_that_times_out_moves_the_clock_by_its_timeout_or_to_it() {
    // A word that is 0, and a time of 5 seconds.
    let data = Order::Little.words(&[0, 5, 0]);
    for (operation, seconds) in [(0, 10), (9, 5)] {
        let wait = call("$s0", 4238, &format!("{DATA} {operation} 0 {}", DATA + 4));
        let ran = run_with_data(&(wait.repeat(2) + &call("$s1", 4013, "0")), &data);
        assert_eq!(results(&ran), [ETIMEDOUT, seconds]);
    }
}

#[test]
fn the_user_is_told_when_the_sandbox_keeps_a_file_from_the_program() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("given"), "").unwrap();
    let warnings = |path: &str, times: usize| {
        let mut sandbox = Sandbox::default();
        sandbox.grant(folder.path(), Permission::Read).unwrap();
        run_in_sandbox(&call("$s0", 4005, &format!("{DATA} 0")).repeat(times), path.as_bytes(), sandbox).warnings
    };
    says(warnings("../given", 1), &["`../given`", "granted no folder"]);
    says(warnings("given", 30), &["limit of 29 open files"]);
    assert_eq!([warnings("given", 29), warnings("absent", 1), warnings("/etc/localtime", 1)], ["", "", ""]);
}

#[test]
fn the_warning_for_a_refused_rename_has_both_paths() {
    let rename = call("$s0", 4038, &format!("{DATA} {}", DATA + 4));
    says(run_with_data(&rename, b"old\0new").warnings, &["cannot rename `old` to `new`"]);
}

#[test]
fn threads_and_delivered_signals_are_refused_with_what_to_do() {
    says(run(&call("$s0", 4120, "0x10100")).fault(), &["starts a thread", "do the work in one thread"]);

    let with_handler = |handler: u32| {
        let code = call("$t0", 4194, &format!("16 {DATA} 0 16")) + &call("$s0", 4037, "0 16");
        run_with_data(&code, &Order::Little.words(&[0, handler]))
    };
    says(with_handler(0).fault(), &["ends itself with signal 16"]);
    assert_eq!(results(&with_handler(1)), [0]);
    says(with_handler(0x40_0000).fault(), &["delivers no signal", "call the handler directly"]);
}

#[test]
fn a_blocked_signal_waits_until_it_is_let_through() {
    let abort_set = Order::Little.words(&[1 << 5]);
    let mask = |how: u32| call("$t0", 4195, &format!("{how} {DATA} 0 16"));
    let blocked = mask(1) + &call("$s0", 4037, "0 6");
    assert_eq!(results(&run_with_data(&blocked, &abort_set)), [0]);
    says(run_with_data(&(blocked + &mask(2)), &abort_set).fault(), &["the program aborts"]);
}

fn argument() -> impl Strategy<Value = u32> {
    let edges = [4096, 0x40_0000, DATA, DATA + DATA_BYTES - 4, 0x7700_0000, 0x7fff_ffff, 0xffff_f000, u32::MAX];
    prop_oneof![0..4u32, prop::sample::select(edges.to_vec()), any::<u32>()]
}

proptest! {
    #![proptest_config(tandem_testing::random::seeded(48))]

    #[test]
    fn any_calls_with_any_arguments_do_the_same_twice(
        calls in prop::collection::vec((4002..4440u32, prop::array::uniform6(argument())), 40),
        data in prop::collection::vec(any::<u8>(), 64),
    ) {
        let one = |(number, arguments): &(u32, [u32; 6])| call("$s0", *number, &arguments.map(|it| it.to_string()).join(" "));
        let code: String = calls.iter().map(one).collect();
        let [first, second] = [(); 2].map(|()| run_with_data(&code, &data).finished);
        prop_assert_eq!(first.end, second.end);
        prop_assert!(first.state == second.state);
    }
}
