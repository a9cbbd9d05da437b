//! `tandem sweep` and `tandem merge`.

use pretty_assertions::assert_eq;

use crate::support::{Scratch, says};

/// Two programs, each under 5 x 2 choices of settings, with `forwarding` varying fastest.
const SWEEP: &str = "sweep @daxpy @sieve --vary Main_Memory=1..16x2 --vary forwarding=no,yes";

/// The cells of the column of `csv` that has the `title`, with spaces between.
fn column(csv: &str, title: &str) -> String {
    // Cells are counted from the right, since a program's path may hold a comma.
    let mut lines = csv.lines();
    let position = lines.next().unwrap().rsplit(',').position(|cell| cell == title).unwrap();
    let cells: Vec<&str> = lines.map(|line| line.rsplit(',').nth(position).unwrap()).collect();
    cells.join(" ")
}

#[test]
fn its_figures_equal_those_of_single_runs() {
    let scratch = Scratch::new();
    scratch.ok("functional @events --trace saved");
    for (inputs, machine, varied, time) in [
        ("@hazard-raw saved", "mips", "--vary fp-multiplier=2,9 --vary dcache-ways=1..2", "cycles"),
        ("@dot-product", "vmips", "--vary model=published,decoupled --vary vdmNumBanks=3,17", "cycles"),
        ("@sieve saved", "aras", "--vary pipeline=3SP,4PF --vary adder=RCA --vary handshake=0..0.5:0.5", "time_ns"),
    ] {
        let sweep = scratch.json(&format!("sweep {inputs} --machine {machine} {varied}"));
        let runs = sweep["runs"].as_array().unwrap();
        // Each grid has 2 x 2 choices.
        assert_eq!(runs.len(), 4 * inputs.split(' ').count());

        for run in runs {
            let verb = if run["program"] == "saved" { "timing" } else { "run" };
            let mut command = format!("{verb} {} --machine {machine}", run["program"]);
            for (key, value) in run["settings"].as_object().unwrap() {
                command += &format!(" --set {key}={value}");
            }

            let single = scratch.json(&command);
            assert_eq!(run[time], single[time], "{command}");
            assert_eq!(run["instructions"], single["instructions"], "{command}");
        }
    }
}

#[test]
fn the_order_is_fixed_whatever_the_number_of_jobs() {
    let scratch = Scratch::new();
    let csv = scratch.ok(&format!("{SWEEP} --csv --jobs 1"));
    assert!(csv.starts_with("program,Main_Memory,forwarding,instructions,cycles,cpi,speedup,"));
    assert_eq!(column(&csv, "Main_Memory"), ["1 1 2 2 4 4 8 8 16 16"; 2].join(" "));
    assert_eq!(scratch.ok(&format!("{SWEEP} --csv --jobs 7")), csv);
}

#[test]
fn speed_ups_have_a_harmonic_mean() {
    let sweep = Scratch::new().json(SWEEP);
    let cycles = |run: usize| sweep["runs"][run]["cycles"].as_f64().unwrap();

    // Runs 0 to 9 are of one program and 10 to 19 of the other. The first of each is its baseline.
    let first_speedup = cycles(0) / cycles(9);
    let second_speedup = cycles(10) / cycles(19);
    let harmonic_mean = 2.0 / (1.0 / first_speedup + 1.0 / second_speedup);
    assert!((sweep["means"][9]["speedup"].as_f64().unwrap() - harmonic_mean).abs() < 1e-12);
}

#[test]
fn the_best_settings_are_marked() {
    let table = Scratch::new().ok(SWEEP);
    let marked: Vec<&str> = table.lines().filter(|line| line.ends_with("best")).collect();
    let [best] = marked[..] else { panic!("{table}") };

    // The quickest memory, with forwarding.
    assert_eq!(best.split_whitespace().take(2).collect::<Vec<_>>(), ["1", "yes"]);
}

#[test]
fn one_at_a_time_keeps_the_other_keys_at_the_base_and_measures_from_it() {
    let sweep = "sweep @daxpy --one-at-a-time --set d-cache=3 --vary main-memory=1,2 --vary d-cache=4,5 --csv";
    let csv = Scratch::new().ok(sweep);

    // The base has the default `main-memory` of 2, so it is the second run.
    assert_eq!(column(&csv, "main-memory"), "1 2 2 2");
    assert_eq!(column(&csv, "d-cache"), "3 3 4 5");
    assert_eq!(column(&csv, "speedup").split(' ').nth(1), Some("1.0"));
}

#[test]
fn joined_keys_vary_together_and_a_base_that_no_list_has_gets_its_own_run() {
    let scratch = Scratch::new();
    let csv = scratch.ok("sweep @daxpy --one-at-a-time --vary i-cache+d-cache=4,5 --csv");
    // Both are 1 by default.
    assert_eq!(column(&csv, "i-cache+d-cache"), "1 4 5");

    let last = scratch.json("run @daxpy --set i-cache=5 --set d-cache=5");
    assert!(column(&csv, "cycles").ends_with(&format!(" {}", last["cycles"])));
}

#[test]
fn a_held_key_that_follows_a_varied_one_shows_the_value_that_was_used() {
    let sweep = "sweep @vmips-tour --one-at-a-time --vary vlsPipelineDepth=5,11 --vary vdmBankBusyTime=2 --csv";
    let csv = Scratch::new().ok(sweep);

    // The default depth is 11, and the busy time follows the depth until it is varied itself.
    assert_eq!(column(&csv, "vlsPipelineDepth"), "5 11 11");
    assert_eq!(column(&csv, "vdmBankBusyTime"), "5 11 2");
}

#[test]
fn settings_files_can_be_compared_and_their_names_stay_text() {
    let scratch = Scratch::new();
    scratch.write("=1+1", "main-memory: 1").write("<b>,\"x\"", "main-memory: 9").write("+p.s", "HLT");
    let csv = scratch.ok(r#"sweep +p.s --config =1+1 --config '<b>,"x"' --csv --plot plot.svg"#);
    // A lone halt takes 2 x (T + 1) + 1 cycles: 5 and 21.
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
    for shard in 1..=3 {
        scratch.ok(&format!("{SWEEP} --jobs 1 --shard {shard}/3 --journal {shard}"));
    }
    for form in ["", "--csv", "--json"] {
        assert_eq!(
            scratch.ok(&format!("merge 3 1 2 {form} --plot merged")),
            scratch.ok(&format!("{SWEEP} {form} --plot whole"))
        );
    }
    assert_eq!(scratch.read("merged"), scratch.read("whole"));

    scratch.ok(&format!("{SWEEP} --set i-cache=2 --shard 3/3 --journal other"));
    // The third shard begins with run 2, which is of the 34 instructions of `daxpy`.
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
    // A journal has a line that says which sweep it is, and then one for each run.
    let finished_runs = || {
        let journal = std::fs::read_to_string(scratch.path("j")).unwrap_or_default();
        journal.matches('\n').count().saturating_sub(1)
    };

    let mut command = scratch.command(&format!("{sweep} --jobs 1 --journal j"));
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    while finished_runs() < 3 {
        if child.try_wait().unwrap().is_some() {
            assert!(finished_runs() >= 3, "the sweep ended too soon");
        }
    }
    child.kill().unwrap();
    child.wait().unwrap();

    // As if the kill had come in the middle of a line.
    let kept = scratch.read("j");
    scratch.write("j", format!("{kept}199 56"));

    assert_eq!(scratch.ok(&format!("{sweep} --journal j")), scratch.ok(sweep));
    assert!(scratch.read("j").starts_with(&kept));
    // From 0 to 19.9 in tenths.
    assert_eq!(finished_runs(), 200);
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
    // Each gather keeps 64 addresses, so 1,400 rounds of 100 take 1,400 x 100 x 64 x 4 bytes, which is over 32 MiB.
    scratch.write(
        "p/Code.asm",
        format!("LS SR1 SR0 0\nLS SR2 SR0 1\nL: {}SUB SR1 SR1 SR2\nBNE SR1 SR0 L", "LVI VR1 SR0 VR0\n".repeat(100)),
    );
    scratch.write("p/SDMEM.txt", "1400\n1");
    assert_eq!(scratch.json("sweep p --vary numLanes=4")["runs"][0]["cycles"], scratch.json("run p")["cycles"]);
}

/// A sweep in which the first settings file hides the pipeline's handshake, and the second does not.
pub(crate) const LAYERED_SWEEP: &str =
    "sweep halt.s --machine aras --config a.toml --config b.toml --vary pipeline=p.toml";

/// The files of [`LAYERED_SWEEP`], with a pipeline of one block that has this `handshake`.
pub(crate) fn write_layers(scratch: &Scratch, handshake: u32) {
    let ops = "pc itag idata dec1 dec2 target read resolve logic add long mem write";
    scratch.write("p.toml", format!("handshake = {handshake}\n[[stage]]\nops = \"{ops}\"\n"));
    scratch.write("halt.s", "HLT\n").write("a.toml", "handshake = 5\n").write("b.toml", "read = 3\n");
}

#[test]
fn a_journal_knows_of_an_edit_that_only_a_later_settings_file_lets_through() {
    let scratch = Scratch::new();
    write_layers(&scratch, 2);
    scratch.ok(&format!("{LAYERED_SWEEP} --journal j"));
    scratch.ok(&format!("{LAYERED_SWEEP} --journal first --shard 1/2"));

    // A comment changes no result.
    scratch.write("p.toml", scratch.read("p.toml") + "# mine\n").ok(&format!("{LAYERED_SWEEP} --journal j"));

    write_layers(&scratch, 20);
    scratch.fails(&format!("{LAYERED_SWEEP} --journal j"), 2, &["its inputs have changed"]);
    scratch.ok(&format!("{LAYERED_SWEEP} --journal second --shard 2/2"));
    scratch.fails("merge first second", 2, &["different sweeps"]);
}

#[test]
fn a_journal_knows_of_an_edit_to_any_file_of_a_folder() {
    let sweep = "sweep p --vary i-cache=1 --journal j";
    for (file, edited) in [("data.txt", "9"), ("reg.txt", "9"), ("config.txt", "Main memory: 9")] {
        let scratch = Scratch::new();
        scratch.write("p/inst.txt", "HLT").write(&format!("p/{file}"), "").ok(sweep);
        scratch.write(&format!("p/{file}"), edited).fails(sweep, 2, &["its inputs have changed"]);
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_is_edited_during_a_sweep_stops_it() {
    use std::io::{Read, Write};
    use std::process::{Command, Stdio};

    for edited in ["p/data.txt", "p.toml"] {
        let scratch = Scratch::new();
        write_layers(&scratch, 2);
        scratch.write("p/inst.txt", "HLT").write("p/data.txt", "1").ok("functional p --trace t");
        assert!(Command::new("mkfifo").arg(scratch.path("plot")).status().unwrap().success());
        let mut sweep = scratch.command("sweep - p --machine aras --vary pipeline=p.toml --plot plot");
        let mut child = sweep.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();

        // The sweep opens its plot once it has checked every input, and then waits for the last byte of the first.
        let trace = std::fs::read(scratch.path("t")).unwrap();
        let (start, end) = trace.split_at(trace.len() - 1);
        let mut input = child.stdin.take().unwrap();
        input.write_all(start).unwrap();
        let mut plot = std::fs::File::open(scratch.path("plot")).unwrap();
        scratch.write(edited, scratch.read(edited) + "\n# edited");
        input.write_all(end).unwrap();
        drop(input);
        plot.read_to_end(&mut Vec::new()).unwrap();

        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        says(String::from_utf8_lossy(&output.stderr), &[&format!("{edited} has changed since the command began")]);
    }
}
