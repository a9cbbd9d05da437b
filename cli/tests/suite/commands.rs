//! The commands, when all goes well.

use pretty_assertions::assert_eq;

use crate::support::{Scratch, parse, says, testcase};

#[test]
fn nothing_is_written_unless_it_is_asked_for() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("vmips-tour"), "p");
    let before = scratch.list("p");

    for command in ["run p", "functional p", "sweep p --vary numLanes=1,2"] {
        scratch.ok(command);
    }
    assert_eq!(scratch.list("p"), before);
    assert_eq!(scratch.list("."), ["p"]);
}

#[test]
fn set_overrides_config_which_replaces_the_folders_file() {
    let scratch = Scratch::new();
    scratch.write("p/inst.txt", "HLT");
    scratch.write("p/config.txt", "Main memory: 10\nI-Cache: 3");
    scratch.write("other", "main_memory = 20");
    let cycles = |options: &str| scratch.json(&format!("run p {options}"))["cycles"].take();

    // A lone halt is fetched in one miss of 2 x (T + k) cycles, and decoded in the next. By default k is 1.
    assert_eq!(cycles(""), 2 * (10 + 3) + 1);
    assert_eq!(cycles("--config other"), 2 * (20 + 1) + 1);
    assert_eq!(cycles("--config other --set 'MAIN memory=30'"), 2 * (30 + 1) + 1);

    // `aras` does not read the folder's file, and keeps its default.
    assert_eq!(scratch.json("run p --machine aras")["settings"]["main-memory"], 80.0);
}

#[test]
fn a_pipelines_own_settings_lie_under_all_others() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("pipelines"), "d");
    scratch.write("d/mine.toml", "adder = RCA\npipeline = buffered.toml");

    // `buffered.toml` itself sets the adder to SEL8, and the handshake to 2.
    for (options, adder, handshake) in [
        ("--set pipeline=d/buffered.toml", "SEL8", 2.0),
        ("--set handshake=1 --set pipeline=d/buffered.toml", "SEL8", 1.0),
        ("--config d/mine.toml", "RCA", 2.0),
    ] {
        let settings = scratch.json(&format!("run @daxpy --machine aras {options}"))["settings"].take();
        assert_eq!(settings["adder"], adder, "{options}");
        assert_eq!(settings["handshake"], handshake, "{options}");
    }
}

#[test]
fn printed_settings_are_the_defaults_and_can_be_read_back() {
    let scratch = Scratch::new();
    for (machine, program) in [("mips", "@daxpy"), ("vmips", "@vmips-tour"), ("aras", "@daxpy")] {
        // A pipeline goes by its file's name, so the file is named after the default one.
        scratch.write("4SP", scratch.ok(&format!("settings {machine}")));
        let run = format!("run {program} --machine {machine}");
        let done = scratch.run(&format!("{run} --config 4SP --json"));
        assert_eq!(done.err, "");
        assert_eq!(parse(&done.out), scratch.json(&run));
    }
}

#[test]
fn a_printed_busy_time_goes_on_following_the_pipelines_depth() {
    let scratch = Scratch::new();
    scratch.write("printed", scratch.ok("settings vmips"));
    let json = scratch.json("run @vmips-tour --config printed --set vlsPipelineDepth=3");
    assert_eq!(json["settings"]["vdmBankBusyTime"], 3);
}

#[test]
fn a_lone_file_takes_its_state_from_options() {
    let scratch = Scratch::new();
    scratch.write("p.s", "LW R2, 0(R1)").write("r", "0\n0x104").write("d", "1\n42");
    // R1 is 0x104, which is the second word of data memory.
    assert_eq!(scratch.json("functional p.s --reg r --data d")["registers"][2], 42);
    scratch.fails("functional p.s --sdmem d", 2, &["a MIPS program has no SDMEM.txt"]);
}

#[test]
fn reports_go_to_standard_error_while_a_trace_has_standard_output() {
    let done = Scratch::new().run("run @daxpy --trace - --rows");
    says(&done.err, &["Instruction", "cycles"]);
    assert!(tandem_shared::TraceReader::new(&done.out[..]).unwrap().finish().is_ok());
}

#[test]
fn the_vmips_courses_form_writes_exact_dumps_and_latencies() {
    let scratch = Scratch::new();
    scratch.write("p/Code.asm", "LS SR1 SR0 0\nMTCL SR1\nLV VR7 SR0\nHALT");
    scratch.write("p/SDMEM.txt", "3");
    scratch.write("p/VDMEM.txt", "-5\n4294967295");
    // LS completes in 4, MTCL in 6, and the load is dispatched in 7 for 2 + 11 cycles.
    says(scratch.ok("--iodir p"), &["Total cycle: 20"]);

    // A register file has a row of column numbers, a rule, and a row for each register, in cells of 13 characters.
    let cell = |value: i32| format!("{value:<13}");
    let scalars: String = [0, 3, 0, 0, 0, 0, 0, 0].map(|value| cell(value) + "\n").concat();
    assert_eq!(scratch.read("p/SRF.txt"), format!("{}\n{}\n{scalars}", cell(0), "-".repeat(13)));
    let last_vector = format!("\n{}{}{}\n", cell(-5), cell(-1), cell(0).repeat(62));
    assert!(scratch.read("p/VRF.txt").ends_with(&last_vector));

    // The memories are written whole, and are too long to print.
    assert!(scratch.read("p/VDMEMOP.txt") == format!("-5\n-1\n{}", "0\n".repeat((1 << 17) - 2)));
    assert!(scratch.read("p/SDMEMOP.txt") == format!("3\n{}", "0\n".repeat((1 << 13) - 1)));

    // The three are fetched in 1, 2 and 4, so their latencies are 4 - 1, 6 - 2 and 20 - 4. The halt's is always 1.
    let latencies = scratch.read("p/instruction_latency.txt");
    let lines = "LS SR1 (0) latency: 3\nMTCL SR1 latency: 4\nLV VR7 (0,1,2) latency: 16\nHALT latency: 1\n";
    assert!(latencies.starts_with("Total cycle: 20\ndataQueueDepth = 4\n"), "{latencies}");
    assert!(latencies.ends_with(lines), "{latencies}");
}

#[test]
fn each_starter_runs_as_it_says_and_replaces_nothing() {
    for machine in ["mips", "vmips", "aras"] {
        let scratch = Scratch::new();
        let advice = scratch.ok(&format!("new {machine} 'my folder'"));
        says(scratch.ok(advice.rsplit("tandem ").next().unwrap()), &[machine, "instructions"]);
        scratch.fails(&format!("new {machine} 'my folder'"), 2, &["already exists"]);
    }
}

#[test]
fn every_command_has_help_with_an_example_that_works() {
    let scratch = Scratch::new();
    says(scratch.ok("--version"), &[env!("CARGO_PKG_VERSION")]);

    // In this order each example finds the files that it needs, but for the shards that `merge` takes.
    for command in "new run functional timing sweep merge search diff trace settings completions".split(' ') {
        if command == "merge" {
            scratch.ok("sweep demo --vary i-cache=1..3 --shard 1/2 --journal shard-1.journal");
            scratch.ok("sweep demo --vary i-cache=1..3 --shard 2/2 --journal shard-2.journal");
        }

        let help = scratch.ok(&format!("{command} --help"));
        let (_, example) = help.split_once("Example:\n  tandem ").unwrap();
        let without_redirection = example.split(" > ").next().unwrap();
        assert!(example.starts_with(command));
        assert_ne!(scratch.ok(without_redirection), "");
    }
}

#[test]
fn the_twin_is_the_same_pipeline_with_a_clock() {
    let scratch = Scratch::new();
    let both = scratch.json("run @sieve --machine aras --twin");
    let clocked = scratch.json("run @sieve --machine aras --set clocked=yes");
    assert_eq!(both["twin"]["time_ns"], clocked["time_ns"]);

    // The period is the latch, and the addition, access and write of a load in EX.
    assert_eq!(both["twin"]["period_ns"], 3.0 + (4.0 + 16.0 + 3.0));
    assert!(both["period_ns"].is_null());
}
