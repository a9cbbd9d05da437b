//! `tandem sweep` and `tandem merge`.

use pretty_assertions::assert_eq;

use crate::support::{Scratch, says};

const SWEEP: &str = "sweep @daxpy @sieve --vary Main_Memory=1..16x2 --vary forwarding=no,yes";

fn column(csv: &str, index: usize) -> String {
    csv.lines()
        .map(|line| line.rsplit('/').next().unwrap().split(',').nth(index).unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn its_figures_equal_those_of_single_runs() {
    let scratch = Scratch::new();
    scratch.ok("functional @events --trace saved");
    for (inputs, machine, varied, key) in [
        ("@hazard-raw saved", "mips", "--vary fp-multiplier=2,9 --vary dcache-ways=1..2", "cycles"),
        ("@dot-product", "vmips", "--vary model=published,decoupled --vary vdmNumBanks=3,17", "cycles"),
        ("@sieve saved", "aras", "--vary pipeline=3SP,4PF --vary adder=RCA --vary handshake=0..0.5:0.5", "time_ns"),
    ] {
        let sweep = scratch.json(&format!("sweep {inputs} --machine {machine} {varied}"));
        let runs = sweep["runs"].as_array().unwrap();
        assert_eq!(runs.len(), 4 * inputs.split(' ').count());
        for run in runs {
            let sets: Vec<_> = run["settings"]
                .as_object()
                .unwrap()
                .iter()
                .map(|(key, value)| format!("--set {key}={value}"))
                .collect();
            let command = if run["program"] == "saved" { "timing" } else { "run" };
            let single = scratch.json(&format!("{command} {} --machine {machine} {}", run["program"], sets.join(" ")));
            assert_eq!((&run[key], &run["instructions"]), (&single[key], &single["instructions"]));
        }
    }
}

#[test]
fn the_order_is_fixed_whatever_the_number_of_jobs() {
    let scratch = Scratch::new();
    let csv = scratch.ok(&format!("{SWEEP} --csv --jobs 1"));
    assert!(csv.starts_with("program,Main_Memory,forwarding,instructions,cycles,cpi,speedup,"));
    assert_eq!(column(&csv, 1), format!("Main_Memory{}", " 1 1 2 2 4 4 8 8 16 16".repeat(2)));
    assert_eq!(scratch.ok(&format!("{SWEEP} --csv --jobs 7")), csv);
}

#[test]
fn speed_ups_have_a_harmonic_mean_and_the_best_is_marked() {
    let scratch = Scratch::new();
    let sweep = scratch.json(SWEEP);
    let slowdown = |run: usize| {
        sweep["runs"][run + 9]["cycles"].as_f64().unwrap() / sweep["runs"][run]["cycles"].as_f64().unwrap()
    };
    assert!((sweep["means"][9]["speedup"].as_f64().unwrap() - 2.0 / (slowdown(0) + slowdown(10))).abs() < 1e-12);
    let table = scratch.ok(SWEEP);
    let best: Vec<_> =
        table.lines().filter(|line| line.ends_with("best")).flat_map(|line| line.split_whitespace().take(2)).collect();
    assert_eq!(best, ["1", "yes"]);
}

#[test]
fn one_at_a_time_keeps_the_other_keys_at_the_base_and_measures_from_it() {
    let scratch = Scratch::new();
    let csv =
        scratch.ok("sweep @daxpy --one-at-a-time --set d-cache=3 --vary main-memory=1,2 --vary d-cache=4,5 --csv");
    assert_eq!([1, 2].map(|index| column(&csv, index)), ["main-memory 1 2 2 2", "d-cache 3 3 4 5"]);
    assert_eq!(column(&csv, 6).split(' ').nth(2), Some("1.0"));
    let csv = scratch.ok("sweep @daxpy --one-at-a-time --vary i-cache+d-cache=4,5 --csv");
    assert_eq!(column(&csv, 1), "i-cache+d-cache 1 4 5");
    assert!(
        column(&csv, 3).ends_with(&scratch.json("run @daxpy --set i-cache=5 --set d-cache=5")["cycles"].to_string())
    );
}

#[test]
fn a_held_key_that_follows_a_varied_one_shows_the_value_that_was_used() {
    let csv = Scratch::new()
        .ok("sweep @vmips-tour --one-at-a-time --vary vlsPipelineDepth=5,11 --vary vdmBankBusyTime=2 --csv");
    assert_eq!([1, 2].map(|index| column(&csv, index)), ["vlsPipelineDepth 5 11 11", "vdmBankBusyTime 5 11 2"]);
}

#[test]
fn settings_files_can_be_compared_and_their_names_stay_text() {
    let scratch = Scratch::new();
    scratch.write("=1+1", "main-memory: 1").write("<b>,\"x\"", "main-memory: 9").write("+p.s", "HLT");
    let csv = scratch.ok(r#"sweep +p.s --config =1+1 --config '<b>,"x"' --csv --plot plot.svg"#);
    says(&csv, &["\n'+p.s,'=1+1,1,5,", "\n'+p.s,\"<b>,\"\"x\"\"\",1,21,"]);
    let svg = scratch.read("plot.svg");
    says(&svg, &["&lt;b&gt;", "config", "cycles", "+p.s"]);
    assert!(!svg.contains("<b>"));
}

#[test]
fn every_value_is_checked_before_the_first_run() {
    let scratch = Scratch::new();
    scratch.write("endless.s", "L: J L").ok("functional @daxpy --trace lean --lean");
    for (options, message) in [
        ("--vary main-memory=1,2,0", "from 1 to 2^20"),
        ("--vary main-memmory=1", "did you mean `main-memory`?"),
        ("--vary i-cache=1 --vary I_Cache=2", "varied twice"),
        ("--vary icache-sets=1,1048576 --vary icache-ways=1,2", "2^20 lines"),
        ("@vmips-tour --vary i-cache=1", "different machines"),
        ("lean --machine aras --vary adder=CSA,RCA", "--lean"),
    ] {
        scratch.fails(&format!("sweep endless.s {options} --max-steps 0 --journal j"), 2, &[message]);
    }
    assert!(!scratch.path("j").exists());
}

#[test]
fn shards_merge_into_the_whole_and_no_less() {
    let scratch = Scratch::new();
    // A journal has its runs as they finish, so only with one job is the edited run on a known line.
    (1..=3).for_each(|shard| drop(scratch.ok(&format!("{SWEEP} --jobs 1 --shard {shard}/3 --journal {shard}"))));
    for form in ["", "--csv", "--json"] {
        assert_eq!(
            scratch.ok(&format!("merge 3 1 2 {form} --plot merged")),
            scratch.ok(&format!("{SWEEP} {form} --plot whole"))
        );
    }
    assert_eq!(scratch.read("merged"), scratch.read("whole"));

    scratch.ok(&format!("{SWEEP} --set i-cache=2 --shard 3/3 --journal other"));
    let third = scratch.read("3");
    scratch.write("cut", &third[..third.len() - 5]).write("edited", third.replace("\n2 34 ", "\n2 35 "));
    for (journals, message) in [
        ("1 3", "shard 2/3 is missing"),
        ("1 2 3 2", "shard 2/3 is repeated"),
        ("1 2 other", "different sweeps"),
        ("1 2 cut", "shard 3/3 is not finished"),
        ("1 2 edited", "edited:2: this line is damaged"),
        ("1 2 whole", "not a sweep's journal"),
    ] {
        scratch.fails(&format!("merge {journals}"), 2, &[message]);
    }
}

#[test]
fn a_sweep_that_was_killed_resumes_and_repeats_no_run() {
    let scratch = Scratch::new();
    let sweep = "sweep @quicksort --machine aras --set pipeline=4PF --vary handshake=0..19.9:0.1 --csv";
    let runs = || {
        std::fs::read_to_string(scratch.path("j")).map_or(0, |journal| journal.matches('\n').count().saturating_sub(1))
    };
    let mut child =
        scratch.command(&format!("{sweep} --jobs 1 --journal j")).stdout(std::process::Stdio::null()).spawn().unwrap();
    while runs() < 3 {
        assert!(child.try_wait().unwrap().is_none() || runs() >= 3);
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    // As if the kill had come in the middle of a line.
    let kept = scratch.read("j");
    scratch.write("j", format!("{kept}199 56"));
    assert_eq!(scratch.ok(&format!("{sweep} --journal j")), scratch.ok(sweep));
    assert!(runs() == 200 && scratch.read("j").starts_with(&kept));
}

#[test]
fn a_journal_is_not_resumed_after_its_inputs_change_and_no_other_file_is_taken_for_one() {
    let scratch = Scratch::new();
    let sweep = "sweep p.s --vary i-cache=1,2 --journal";
    scratch.write("p.s", "HLT").write("notes", "mine\n").ok(&format!("{sweep} j"));
    scratch.write("p.s", "NOP").fails(&format!("{sweep} j"), 2, &["its inputs have changed"]);
    scratch.fails(&format!("{sweep} notes"), 2, &["not a sweep's journal"]);
    assert_eq!(scratch.read("notes"), "mine\n");
    scratch.write("m", "300").ok(&format!("{sweep} roles --data m"));
    scratch.fails(&format!("{sweep} roles --reg m"), 2, &["its inputs have changed"]);
    scratch.fails(&format!("{sweep} new --plot new"), 2, &["two outputs have this name"]);
    assert!(!scratch.path("new").exists());
}

#[test]
fn a_trace_too_large_for_memory_gives_the_same_figures() {
    let scratch = Scratch::new();
    // Each gather keeps 64 addresses, so this passes 128 MiB.
    scratch.write(
        "p/Code.asm",
        format!("LS SR1 SR0 0\nLS SR2 SR0 1\nL: {}SUB SR1 SR1 SR2\nBNE SR1 SR0 L", "LVI VR1 SR0 VR0\n".repeat(100)),
    );
    scratch.write("p/SDMEM.txt", "5400\n1");
    assert_eq!(scratch.json("sweep p --vary numLanes=4")["runs"][0]["cycles"], scratch.json("run p")["cycles"]);
}
