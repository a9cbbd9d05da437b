//! `tandem debug`, by scripts. `cli/tests/outside/test_debugger.py` drives it in a terminal.

use pretty_assertions::assert_eq;

use crate::support::{Done, Scratch, says};

/// The factorial of 3, by recursion. Line 2 makes two instructions.
const FACTORIAL: &str = "\
main:  li    $a0, 3
       la    $s0, result
       jal   fact
       sw    $v0, ($s0)
       li    $v0, 10
       syscall
fact:  li    $v0, 1
       beqz  $a0, done
       addiu $sp, $sp, -4
       sw    $ra, ($sp)
       addiu $a0, $a0, -1
       jal   fact
       addiu $a0, $a0, 1
       mul   $v0, $v0, $a0
       lw    $ra, ($sp)
       addiu $sp, $sp, 4
done:  jr    $ra
       .data
result: .word 0
";

/// Debugs `program` by a `script` that has `;` between its commands.
fn debug(scratch: &Scratch, program: &str, script: &str) -> Done {
    scratch.write("fact.s", FACTORIAL).feed(&format!("debug {program}"), script.replace("; ", "\n").as_bytes())
}

/// What each command of a script that must go well has printed.
#[track_caller]
fn answers(program: &str, script: &str) -> Vec<String> {
    let done = debug(&Scratch::new(), program, script);
    assert_eq!(done.code, Some(0), "{}{}", done.text(), done.err);
    done.text().split("(tandem) ").skip(1).map(|part| part.split_once('\n').unwrap().1.to_owned()).collect()
}

/// The number in the run of the instruction that is next, after each command that shows it.
#[track_caller]
fn places(program: &str, script: &str) -> Vec<u64> {
    let number = |answer: &String| {
        answer.lines().find_map(|line| line.strip_prefix("=>")?.split_whitespace().next()?.parse().ok())
    };
    answers(program, script).iter().filter_map(number).collect()
}

// In FACTORIAL, `main` has 4 instructions up to its call. Each of three levels has 6 before the next and 5 after it, and
// the innermost has 3. So the levels begin at 5, 11, 17 and 23, and are returned to at 26, 31 and 36, and `main` at 41.

#[test]
fn steps_go_by_lines_or_instructions_and_into_calls_or_over_them() {
    assert_eq!(places("fact.s", "step; step; step; back; next"), [2, 4, 5, 4, 41]);
    assert_eq!(places("fact.s", "stepi 2; nexti 2; reverse-nexti; reverse-stepi"), [3, 41, 4, 3]);
    assert_eq!(places("fact.s", "goto 41; reverse-step; goto 41; reverse-next; rn; rn"), [41, 40, 41, 4, 2, 1]);
}

#[test]
fn next_and_finish_are_not_fooled_by_a_recursion() {
    assert_eq!(
        places("fact.s", "goto 10; next; reverse-next; goto 17; finish; reverse-finish"),
        [10, 36, 10, 17, 31, 10]
    );
    says(&answers("fact.s", "goto 11; finish")[1], &["$v0 = 2"]);
}

#[test]
fn a_breakpoint_stops_the_run_either_way_where_its_test_holds() {
    assert_eq!(places("fact.s", "break fact; c; c 2; rc; delete; rc"), [5, 17, 11, 1]);
    assert_eq!(places("fact.s", "break 7 if $a0 == 1; c; goto 42; rc"), [17, 42, 17]);
    assert_eq!(places("fact.s", "break fact if *$sp == &main + 16; c"), [11]);
    assert_eq!(places("fact.s", "tbreak fact; break 4; c; c; run"), [5, 41, 41]);
    assert_eq!(places("fact.s", "break done; goto 4; next"), [4, 25]);
    assert_eq!(places("fact.s", "break main; run"), [1]);
}

#[test]
fn a_watch_stops_after_a_change_and_backwards_before_it() {
    // `$v0` is set to 1 four times and multiplied by 1, before instruction 32 doubles it.
    assert_eq!(places("fact.s", "watch $v0; c; c; rc; rc"), [6, 33, 32, 5]);
    let answers = answers("fact.s", "watch result; continue; who result; who $s1");
    says(&answers[1], &["from 0 to 6", "stores 6 at 0x10010000"]);
    says(&answers[2], &["1 instruction ago", "41  fact.s:4"]);
    says(&answers[3], &["No instruction has written $s1"]);
}

#[test]
fn a_watch_hides_no_breakpoint() {
    let answers = answers("fact.s", "tbreak fact; watch $ra; continue; info breakpoints");
    says(&answers[2], &["Watch 2", "Breakpoint 1"]);
    assert_eq!(answers[3], "Watch 2 on $ra\n");
}

#[test]
fn what_is_displayed_is_printed_at_each_stop_and_memory_as_it_was_declared() {
    let answers = answers("fact.s", "display $a0; until done; undisplay; back; list 3,4");
    assert!(answers[1].starts_with("=>   25") && answers[1].ends_with("$a0 = 0\n") && !answers[3].contains("$a0 ="));
    assert_eq!(answers[4], "      3         jal   fact\n      4         sw    $v0, ($s0)\n");

    let scratch = Scratch::new();
    scratch.write("float.s", ".data\ntwo: .float 2.0\n.text\nnop");
    says(debug(&scratch, "float.s", "x 0x10010000").text(), &["<two>:  2.0"]);
}

#[test]
fn a_backtrace_names_each_open_call() {
    let expected =
        "#0  fact at fact.s:7: fact: li $v0, 1\n#1  fact at fact.s:12: jal fact\n#2  main at fact.s:3: jal fact\n";
    assert_eq!(answers("fact.s", "goto 11; bt")[1], expected);
}

#[test]
fn input_is_read_once_and_output_is_not_repeated() {
    let scratch = Scratch::new();
    scratch.write("echo.s", "li $v0, 5\nsyscall\naddi $a0, $v0, 1\nli $v0, 1\nsyscall\nli $v0, 10\nsyscall");
    let done = debug(&scratch, "echo.s", "continue; 9000; back 7; continue; print $a0 - 2; run; 7000");
    assert_eq!((done.code, done.text().matches("9001").count()), (Some(0), 1));
    says(done.text(), &["= 8999", "7001"]);

    let done = debug(scratch.write("in", "70"), "echo.s --stdin in --stdout out", "continue; run; goto 1; continue");
    assert_eq!((done.code, scratch.read("out").as_str()), (Some(0), "71"));
}

#[test]
fn a_bad_command_is_named_and_the_rest_go_on() {
    let bad = [
        "stpe",
        "re",
        "step 0",
        "break 99",
        "break result",
        "print nope",
        "x/3q $sp",
        "watch $v0 == 1",
        "delete 4",
        "finish",
    ];
    let done =
        debug(&Scratch::new(), "fact.s", &format!("# A comment; {}; print 6 * 7; quit; print 5 * 5", bad.join("; ")));
    assert_eq!((done.code, done.err.matches("error:").count()), (Some(2), bad.len()));
    says(&done.err, &["standard input:2", "did you mean `step`?", "standard input:11"]);
    assert!(done.text().contains("= 42") && !done.text().contains("= 25"));
}

#[test]
fn after_a_fault_the_run_can_be_looked_at_and_taken_back() {
    let scratch = Scratch::new();
    scratch.write("bad.s", "LI R3, 5\nDSUB R3, R3, R3\nDDIV R1, R1, R3\nHLT");
    let done = debug(&scratch, "bad.s", "continue; who R3; back 1; print R3; step 9");
    says(done.text(), &["2  bad.s:2  DSUB", "R3 = 5"]);
    assert_eq!((done.code, done.text().matches("error:").count()), (Some(0), 2));
}

#[test]
fn vectors_and_their_memory_can_be_watched() {
    let scratch = Scratch::new();
    scratch.write("v.s", "POP SR1\nADDVS VR1 VR0 SR1\nSV VR1 SR1\nHALT");
    let done = debug(&scratch, "v.s", "watch VR1; watch VDMEM[127]; watch VDMEM[128]; c; c; who 64; c");
    says(
        done.text(),
        &["element 0 from 0 to 64, and 63 more", "Watch 2 on VDMEM[127]: from 0 to 64", "3  v.s:3", "halted"],
    );
}

#[test]
fn a_compiled_program_is_debugged_by_its_functions_lines_and_variables() {
    let source = std::fs::read_to_string(crate::support::testcase("compiled/quicksort.c")).unwrap();
    let line = 1 + source.lines().position(|line| line.contains("print(keys")).unwrap();
    let script = format!(
        "break quicksort; c; print $a0 == &keys; bt; delete; break quicksort.c:{line}; c; list; p keys[0] <= keys[1]; who keys[0]"
    );
    let answers = answers("@compiled/quicksort.elf", &script);
    says(&answers[2], &["= 1"]);
    says(&answers[3], &["#0  quicksort at", "#1  main at"]);
    says(&answers[7], &[&format!("=>   {line}      print(keys")]);
    says(&answers[8], &["= 1"]);
    says(&answers[9], &["stores", "quicksort.c"]);
}

#[test]
fn the_chart_is_that_of_a_whole_run_on_the_chosen_machine() {
    for options in
        ["@daxpy", "@daxpy --machine tomasulo", "@daxpy --machine aras", "@vmips-tour", "@compiled/sieve.elf"]
    {
        let chart = answers(options, "goto 32; pipeline 1").remove(1);
        let whole = Scratch::new().ok(&format!("run {options} --window 31..33"));
        let words =
            |text: &str| text.split_whitespace().filter(|&word| word != "=>").map(str::to_owned).collect::<Vec<_>>();
        assert!(chart.contains("=> 32") && words(&whole).starts_with(&words(&chart)), "{options}\n{chart}\n{whole}");
    }
}
