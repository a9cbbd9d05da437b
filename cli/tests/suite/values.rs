//! `--print`, `--show`, `--values` and `--partial`, and what a fault shows.

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::{Scratch, parse, says};

/// It doubles 1.5, stores that, and then divides by zero in its fifth instruction, inside a call.
const FAULTS: &str =
    "L.D F2, 256(R0)\nADD.D F4, F2, F2\nS.D F4, 264(R0)\nJAL half\nHLT\nhalf: DDIV R2, R1, R0\nJR R31\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("bad/inst.txt", FAULTS).write("bad/data.txt", ".double 1.5").write("bad/reg.txt", "R1 = 9");
    scratch
}

#[test]
fn a_fault_shows_the_last_instructions_and_the_calls_and_writes_nothing() {
    let scratch = scratch();
    let parts = [
        "F2 = 1.5 from 0x100",
        "F4 = 3.0",
        "stores 3.0 at 0x108 (was 0.0)",
        "with R0 = 0, R1 = 9",
        "#0  half at inst.txt:6",
        "#1  at inst.txt:4: JAL half",
    ];
    scratch.fails("functional bad --out dumps --trace t --print F4", 3, &parts);
    scratch.fails("run bad --html page.html --rows", 3, &parts);
    assert_eq!(scratch.list("."), ["bad"]);
}

#[test]
fn an_endless_recursion_is_one_line_of_its_backtrace() {
    let scratch = Scratch::new();
    scratch.write("deep.s", "main: jal down\ndown: jal down\njr $ra");
    scratch.fails("functional deep.s --max-steps 1000", 4, &["#0  down", "and the same 999 more times", "#1000 main"]);
}

#[test]
fn a_faults_history_has_what_the_program_read_and_prints_nothing_again() {
    let scratch = Scratch::new();
    scratch.write("read.s", "li $v0, 5\nsyscall\nmove $a0, $v0\nli $v0, 1\nsyscall\nlw $t0, ($a0)");
    let done = scratch.feed("functional read.s", b"41\n");
    assert_eq!((done.code, done.text().as_str()), (Some(3), "41"));
    says(&done.err, &["$v0 = 41", r#"prints "41""#, "with $a0 = 41"]);
}

#[test]
fn a_partial_run_leaves_everything_marked_and_keeps_its_exit_code() {
    let scratch = scratch();
    let outputs = "--out dumps --trace t --html page.html --kanata k --perfetto p --callgrind c";
    scratch.fails(
        &format!("run bad --partial --print 0x108:double {outputs}"),
        3,
        &["4 instructions", "Partial:", "0x108 = 3.0"],
    );
    let dumps = scratch.list("dumps").into_iter().map(|name| format!("dumps/{name}"));
    for file in dumps.chain(["page.html", "k", "p", "c"].map(String::from)) {
        says(scratch.read(&file), &["the program faulted"]);
    }
    serde_json::from_str::<serde_json::Value>(&scratch.read("p")).unwrap();
    scratch.fails("diff t dumps", 0, &["t is partial", ".txt is partial"]);
    scratch.fails(
        "functional bad --partial --print *4 --print $pc",
        3,
        &["no memory at 0x4", "$pc = 20", "divided by 0"],
    );
    scratch.fails("functional @daxpy --print 1/0 --print F0", 2, &["divides by zero", "F0 = 2.5"]);
    assert_eq!(scratch.json("trace t")["partial"], true);

    scratch.fails("timing t", 3, &["faulted"]);
    for machine in ["mips", "mips --preset textbook", "scoreboard", "tomasulo", "aras"] {
        let done = scratch.run(&format!("timing t --partial --json --rows --machine {machine}"));
        let json = parse(&done.out);
        assert_eq!((done.code, &json["partial"], &json["instructions"]), (Some(3), &json!(true), &json!(4)));
    }
    assert_eq!(scratch.json("run @daxpy --partial").get("partial"), None);
}

#[test]
fn a_run_may_be_partial_after_any_instruction_or_before_the_first() {
    let scratch = Scratch::new();
    scratch.write("first.s", "DDIV R1, R1, R0\nHLT").write("vector.s", "LS SR1 SR0 -1\nHALT");
    let machines = ["mips", "mips --preset embedded", "scoreboard", "tomasulo", "aras"];
    for machine in machines {
        scratch.fails(
            &format!("run first.s --partial --html page --machine {machine}"),
            3,
            &["Partial:", "0 instructions"],
        );
        // The seventh is a jump, whose delay slot is then missing.
        for steps in 1..9 {
            let run = format!("run @compiled/sieve.elf --partial --max-steps {steps} --chart --machine {machine}");
            scratch.fails(&run, 4, &[&format!(" {steps} instruction"), "Partial:"]);
        }
    }
    scratch.fails("run vector.s --partial --html page", 3, &["Partial:", "0 instructions"]);
    scratch.fails("run @vmips-tour --partial --max-steps 6 --html page", 4, &["Partial:", "6 instructions"]);
}

#[test]
fn print_gives_json_numbers_lists_and_text_and_refuses_a_slip_before_the_run() {
    let scratch = Scratch::new();
    scratch.write(
        "p.s",
        ".data\nn: .word -2\nx: .double 0.5, 4\ns: .asciiz \"hi\"\n.text\nl.d $f2, x\nli $v0, 11\nsyscall",
    );
    let json = scratch.json("functional p.s --print n --print x --print s --print n:hex");
    let values: Vec<_> = json["printed"].as_array().unwrap().iter().map(|printed| printed["value"].clone()).collect();
    assert_eq!(json!(values), json!([-2, [0.5, 4.0], "hi", "0xfffffffe"]));
    assert_eq!(json["doubles"][1], 0.5);

    let done = scratch.run("functional p.s --print nn");
    assert_eq!((done.code, done.out.len()), (Some(2), 0));
    says(&done.err, &["cannot print `nn`"]);
}

#[test]
fn a_trace_with_values_shows_what_its_run_did_and_is_timed_as_any_other() {
    let scratch = Scratch::new();
    let programs =
        ["@daxpy", "@vmips-tour", "@mars-hanoi", "@winmips64-horner", "@compiled/sieve.elf --skip 9 --length 9000"];
    for program in programs {
        let shown = scratch.ok(&format!("functional {program} --show --values --trace t --stdout printed"));
        let replayed = scratch.ok("trace t --show");
        assert!(replayed.lines().count() > 20 && shown.starts_with(&(replayed + "\n")), "{program}");

        scratch.ok(&format!("functional {program} --trace plain"));
        assert_eq!(scratch.json("timing t"), scratch.json("timing plain"), "{program}");
        says(scratch.ok("diff t plain"), &["They are the same."]);
    }
}

#[test]
fn only_traces_with_values_diverge_at_the_first_wrong_double() {
    let scratch = Scratch::new();
    scratch.write("p.s", "NOP\nMUL.D F4, F2, F2\nHLT").write("a.txt", "F2 = 2").write("b.txt", "F2 = 3");
    for (option, finding) in [("", "agree through all 3"), ("--values", "diverge at instruction 2")] {
        for name in ["a", "b"] {
            scratch.ok(&format!("functional p.s --reg {name}.txt --trace {name} {option}"));
        }
        scratch.fails("diff a b", 1, &[finding]);
    }
    scratch.fails("diff a b", 1, &["F4 = 4.0", "F4 = 9.0"]);
}

#[test]
fn an_endless_loop_is_shown_only_in_part_unless_its_limit_is_chosen() {
    let scratch = Scratch::new();
    scratch.write("loop.s", "L: J L");
    for (option, lines) in [("", 1000), ("--max-steps 1500", 1500)] {
        let done = scratch.run(&format!("functional loop.s --show {option}"));
        assert_eq!((done.code, done.text().lines().count()), (Some(4), lines));
    }
}
