//! When a run fails, is stopped or cannot write, no output is half-written and no earlier one is lost.
//!
//! The exit codes are those of the table in `docs/commands.md`.

use std::fs::File;
use std::io::Read;
use std::process::{Child, Command, Stdio};

use pretty_assertions::assert_eq;

use crate::support::{Scratch, says};

const MISSPELT: &str = "NOP\nNOPE";
const FAULTING: &str = "NOP\nLW R1, 0(R0)";
const ENDLESS: &str = "L: DADDI R1, R1, 1\nSW R1, 256(R0)\nJ L";

const EARLIER: [&str; 4] = ["out/page", "out/reg_out.txt", "out/result", "out/t"];
const ALL_OUTPUTS: &str = "--trace out/t --out out --html out/page";

/// A folder with `program` and outputs from an earlier run.
fn with_earlier_outputs(program: &str) -> Scratch {
    let scratch = Scratch::new();
    for file in EARLIER {
        scratch.write(file, "earlier");
    }
    scratch.write("p.s", program);
    scratch.write("none", "");
    scratch
}

#[track_caller]
fn assert_untouched(scratch: &Scratch) {
    assert_eq!(scratch.list("out"), EARLIER.map(|file| file.strip_prefix("out/").unwrap()));
    for file in EARLIER {
        assert_eq!(scratch.read(file), "earlier", "{file}");
    }
}

#[test]
fn every_command_gives_the_same_exit_code_and_leaves_earlier_outputs() {
    for (program, code, message) in [(MISSPELT, 2, "p.s:2:"), (FAULTING, 3, "p.s:2:"), (ENDLESS, 4, "--max-steps")] {
        let scratch = with_earlier_outputs(program);
        for command in [
            &format!("run p.s {ALL_OUTPUTS}"),
            "run p.s --rows --json --kanata out/page --out out/new/folder",
            "run p.s --machine aras --vcd out/page",
            "functional p.s --trace out/t --out out",
            "sweep p.s --vary i-cache=1,2 --plot out/page",
            "p.s none none none out/result",
        ] {
            let done = scratch.run(&format!("{command} --max-steps 300000"));
            assert_eq!(done.code, Some(code), "{command}");
            assert_eq!(done.text(), "", "{command}");
            says(&done.err, &[message]);
            assert_untouched(&scratch);
        }
    }
}

#[test]
fn the_reader_of_a_pipe_learns_how_the_run_ended() {
    for (program, code, message) in [(FAULTING, 3, "faulted: p.s:2: the address 0x0"), (ENDLESS, 4, "step limit")] {
        let scratch = with_earlier_outputs(program);
        let producer = scratch.run("functional p.s --trace - --max-steps 1000");
        let consumer = scratch.feed("timing - --html out/page", &producer.out);
        assert_eq!(producer.code, Some(code));
        assert_eq!(consumer.code, Some(code));
        says(&consumer.err, &[message]);
        assert_untouched(&scratch);
    }
}

#[test]
fn a_vmips_folder_keeps_its_dumps_when_the_program_or_the_settings_are_bad() {
    let scratch = Scratch::new();
    scratch.write("p/SRF.txt", "earlier");

    scratch.write("p/Code.asm", "CVM\nDIVVV VR1 VR1 VR1");
    scratch.fails("--iodir p", 3, &["Code.asm:2:", "element 0"]);

    scratch.write("p/Code.asm", "CVM");
    scratch.write("p/Config.txt", "numLanes = 0");
    scratch.fails("--iodir p", 2, &["Config.txt:1:"]);

    assert_eq!(scratch.read("p/SRF.txt"), "earlier");
    assert_eq!(scratch.list("p"), ["Code.asm", "Config.txt", "SRF.txt"]);
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let scratch = with_earlier_outputs("HLT");
    scratch.ok("functional p.s --trace t");
    scratch.write("out/reg_out.txt", "7");
    for command in [
        "functional p.s --trace ./p.s",
        "run p.s --config none --html none",
        "timing t --kanata t",
        "functional p.s --reg out/reg_out.txt --out out",
        "sweep t --vary i-cache=1 --plot t",
        "sweep p.s --config none --journal none",
        "p.s none none none p.s",
    ] {
        scratch.fails(command, 2, &["is an input"]);
    }

    let input = File::open(scratch.path("t")).unwrap();
    let redirected = scratch.command("timing - --html t").stdin(input).output().unwrap();
    says(String::from_utf8_lossy(&redirected.stderr), &["is an input"]);

    scratch.fails("run p.s --html same --kanata ./same", 2, &["two outputs have this name"]);
    assert_eq!(scratch.read("p.s"), "HLT");
    assert_eq!(scratch.read("none"), "");
}

#[test]
fn an_output_that_cannot_be_made_stops_all_the_others() {
    let scratch = with_earlier_outputs("HLT");
    for path in ["absent/log", "p.s/log", "out"] {
        scratch.fails(&format!("run p.s {ALL_OUTPUTS} --kanata {path}"), 2, &[&format!("cannot write {path}")]);
        assert_untouched(&scratch);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_in_either_half_stops_the_other() {
    let scratch = with_earlier_outputs(ENDLESS);
    for outputs in ["--trace /dev/full --html out/page", "--trace out/t --kanata /dev/full"] {
        scratch.fails(&format!("run p.s --max-steps 0 --out out {outputs}"), 2, &["cannot write /dev/full"]);
        assert_untouched(&scratch);
    }

    // This is small enough to fail only when it is flushed.
    scratch.write("p.s", "HLT");
    scratch.fails(&format!("run p.s {ALL_OUTPUTS} --perfetto /dev/full"), 2, &["cannot write /dev/full"]);
    assert_untouched(&scratch);
}

/// Starts an endless `command`, and waits until it has printed `bytes`.
fn start(scratch: &Scratch, command: &str, bytes: usize) -> (Child, Vec<u8>) {
    let mut child = scratch
        .command(&format!("{command} --max-steps 0"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();

    let mut head = vec![0; bytes];
    child.stdout.as_mut().unwrap().read_exact(&mut head).unwrap();
    (child, head)
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let scratch = with_earlier_outputs(ENDLESS);
    for command in [&format!("run p.s --rows {ALL_OUTPUTS}"), "functional p.s --trace - --out out"] {
        let (mut child, _) = start(&scratch, command, 100);
        drop(child.stdout.take());

        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(0));
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        assert_untouched(&scratch);
    }
}

#[test]
fn a_killed_producer_is_not_taken_for_a_finished_one() {
    let scratch = with_earlier_outputs(ENDLESS);
    let (mut producer, head) = start(&scratch, "functional p.s --trace -", 20_000);
    producer.kill().unwrap();
    producer.wait().unwrap();

    let consumer = scratch.feed("timing - --html out/page", &head);
    assert_eq!(consumer.code, Some(2));
    says(&consumer.err, &["cut short"]);
    assert_untouched(&scratch);
}

#[cfg(target_os = "linux")]
fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// Starts an endless run with every output, and with the signals' dispositions that the options of `env` give.
#[cfg(target_os = "linux")]
fn start_with_signals(scratch: &Scratch, options: &[&str]) -> Child {
    let mut command = Command::new("env");
    command.args(options).arg(env!("CARGO_BIN_EXE_tandem")).current_dir(scratch.path("."));
    command.args(format!("run p.s --rows --max-steps 0 {ALL_OUTPUTS}").split(' '));
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert!(scratch.list("out").len() > EARLIER.len());
    child
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_that_ends_the_run_removes_what_was_being_written() {
    let scratch = with_earlier_outputs(ENDLESS);
    for signal in ["INT", "HUP", "QUIT", "TERM", "USR1", "XCPU"] {
        // Whatever runs the tests may be ignoring some.
        let mut child = start_with_signals(&scratch, &["--default-signal"]);
        send(signal, &child);
        assert_eq!(child.wait().unwrap().code(), Some(130), "{signal}");
        assert_untouched(&scratch);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_under_nohup_outlives_a_hang_up() {
    let scratch = with_earlier_outputs(ENDLESS);
    let mut child = start_with_signals(&scratch, &["--ignore-signal=HUP"]);
    send("HUP", &child);

    // This is far more than the pipe held when the signal came.
    let mut rows = child.stdout.take().unwrap();
    rows.read_exact(&mut vec![0; 16 << 20]).unwrap();
    drop(rows);
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[cfg(unix)]
#[test]
fn a_limit_on_file_size_is_a_failure_to_write() {
    let scratch = with_earlier_outputs("HLT");
    let script = format!("ulimit -f 8; exec \"$0\" run p.s {ALL_OUTPUTS}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_tandem")]);
    shell.current_dir(scratch.path("."));

    let output = shell.output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    says(String::from_utf8_lossy(&output.stderr), &["cannot write out/page"]);
    assert_untouched(&scratch);
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let scratch = with_earlier_outputs("HLT");
    std::os::unix::fs::symlink("out/result", scratch.path("link")).unwrap();
    scratch.ok("p.s none none none link");
    assert!(scratch.path("link").is_symlink());
    assert!(scratch.read("out/result").starts_with("Instruction"));

    std::fs::remove_file(scratch.path("out/result")).unwrap();
    scratch.ok("p.s none none none link");
    assert!(scratch.path("link").is_symlink());
    assert!(scratch.path("out/result").exists());

    let log = File::options().append(true).open(scratch.path("out/t")).unwrap();
    assert!(scratch.command("p.s none none none /dev/stdout").stdout(log).status().unwrap().success());
    assert!(scratch.read("out/t").starts_with("earlierInstruction"));
}
