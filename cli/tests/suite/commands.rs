//! The commands, when all goes well.

use pretty_assertions::assert_eq;

use crate::support::{Scratch, says, testcase};

#[test]
fn nothing_is_written_unless_it_is_asked_for() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("vmips-tour"), "p");
    let before = scratch.list("p");
    ["run p", "functional p", "sweep p --vary numLanes=1,2"].into_iter().for_each(|command| drop(scratch.ok(command)));
    assert_eq!((scratch.list("p"), scratch.list(".")), (before, vec!["p".to_owned()]));
}

#[test]
fn set_overrides_config_which_replaces_the_folders_file() {
    let scratch = Scratch::new();
    scratch
        .write("p/inst.txt", "HLT")
        .write("p/config.txt", "Main memory: 10\nI-Cache: 3")
        .write("other", "main_memory = 20");
    let cycles = |options: &str| scratch.json(&format!("run p {options}"))["cycles"].as_u64().unwrap() - 1;
    assert_eq!(["", "--config other", "--config other --set 'MAIN memory=30'"].map(cycles), [2 * 13, 2 * 21, 2 * 31]);
    assert_eq!(scratch.json("run p --machine aras")["settings"]["main-memory"], 80.0);
}

#[test]
fn a_pipelines_own_settings_lie_under_all_others() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("pipelines"), "d").write("d/mine.toml", "adder = RCA\npipeline = buffered.toml");
    let chosen = |options: &str| {
        let settings = scratch.json(&format!("run @daxpy --machine aras {options}"))["settings"].take();
        format!("{} {}", settings["adder"].as_str().unwrap(), settings["handshake"])
    };
    let options =
        ["--set pipeline=d/buffered.toml", "--set handshake=1 --set pipeline=d/buffered.toml", "--config d/mine.toml"];
    assert_eq!(options.map(chosen), ["SEL8 2.0", "SEL8 1.0", "RCA 2.0"]);
}

#[test]
fn printed_settings_are_the_defaults_and_can_be_read_back() {
    let scratch = Scratch::new();
    for (machine, program) in [("mips", "@daxpy"), ("vmips", "@vmips-tour"), ("aras", "@daxpy")] {
        scratch.write("4SP", scratch.ok(&format!("settings {machine}")));
        let done = scratch.run(&format!("run {program} --machine {machine} --config 4SP --json"));
        assert_eq!(
            (crate::support::parse(&done.out), done.err),
            (scratch.json(&format!("run {program} --machine {machine}")), String::new())
        );
    }
    // The bank's busy time goes on following the pipeline's depth.
    scratch.write("v", scratch.ok("settings vmips"));
    assert_eq!(scratch.json("run @vmips-tour --config v --set vlsPipelineDepth=3")["settings"]["vdmBankBusyTime"], 3);
}

#[test]
fn a_lone_file_takes_its_state_from_options() {
    let scratch = Scratch::new();
    scratch.write("p.s", "LW R2, 0(R1)").write("r", "0\n0x104").write("d", "1\n42");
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
    scratch
        .write("p/Code.asm", "LS SR1 SR0 0\nMTCL SR1\nLV VR7 SR0\nHALT")
        .write("p/SDMEM.txt", "3")
        .write("p/VDMEM.txt", "-5\n4294967295");
    // LS completes in 4, MTCL in 6, and the load is dispatched in 7 for 2 + 11 cycles.
    says(&scratch.ok("--iodir p"), &["Total cycle: 20"]);
    let cell = |value: i32| format!("{value:<13}");
    assert_eq!(
        scratch.read("p/SRF.txt"),
        [cell(0), "-".repeat(13), cell(0), cell(3)].join("\n") + &format!("\n{}", cell(0)).repeat(6) + "\n"
    );
    assert!(scratch.read("p/VRF.txt").ends_with(&format!("\n{}{}{}\n", cell(-5), cell(-1), cell(0).repeat(62))));
    assert!(scratch.read("p/VDMEMOP.txt") == format!("-5\n-1\n{}", "0\n".repeat((1 << 17) - 2)));
    assert!(scratch.read("p/SDMEMOP.txt") == format!("3\n{}", "0\n".repeat((1 << 13) - 1)));
    let latencies = scratch.read("p/instruction_latency.txt");
    assert!(latencies.starts_with("Total cycle: 20\ndataQueueDepth = 4\n"), "{latencies}");
    assert!(
        latencies
            .ends_with("LS SR1 (0) latency: 3\nMTCL SR1 latency: 4\nLV VR7 (0,1,2) latency: 16\nHALT latency: 1\n"),
        "{latencies}"
    );
}

#[test]
fn each_starter_runs_as_it_says_and_replaces_nothing() {
    for machine in ["mips", "vmips", "aras"] {
        let scratch = Scratch::new();
        let advice = scratch.ok(&format!("new {machine} 'my folder'"));
        says(&scratch.ok(advice.rsplit("tandem ").next().unwrap()), &[machine, "instructions"]);
        scratch.fails(&format!("new {machine} 'my folder'"), 2, &["already exists"]);
    }
}

#[test]
fn every_command_has_help_with_an_example_that_works() {
    let scratch = Scratch::new();
    says(&scratch.ok("--version"), &[env!("CARGO_PKG_VERSION")]);
    for command in ["new", "run", "functional", "timing", "sweep", "merge", "diff", "trace", "settings", "completions"]
    {
        let help = scratch.ok(&format!("{command} --help"));
        let example = help.split_once("Example:\n  tandem ").unwrap().1.split(" > ").next().unwrap();
        for shard in (1..=2).filter(|_| command == "merge") {
            scratch.ok(&format!("sweep demo --vary i-cache=1..3 --shard {shard}/2 --journal shard-{shard}.journal"));
        }
        assert!(example.starts_with(command) && !scratch.ok(example).is_empty());
    }
}

#[test]
fn the_twin_is_the_same_pipeline_with_a_clock() {
    let scratch = Scratch::new();
    let both = scratch.json("run @sieve --machine aras --twin");
    assert_eq!(both["twin"]["time_ns"], scratch.json("run @sieve --machine aras --set clocked=yes")["time_ns"]);
    assert_eq!((both["period_ns"].as_f64(), both["twin"]["period_ns"].as_f64()), (None, Some(26.0)));
}
