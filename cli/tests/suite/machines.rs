//! How the scoreboard and Tomasulo's machine are chosen, and sweeps that compare machines.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{Scratch, says};

const PROGRAM: &str = "LI R1, 256\nL.D F1, 0(R1)\nHLT\nHLT\n";
const SCOREBOARD_SETTINGS: &str = "FP adder: 3, 2\nFP Multiplier: 2, 30\nFP divider: 1, 50\nI-Cache: 4, 4\n";
const PIPELINE_SETTINGS: &str = "FP adder: 4, yes\nI-Cache: 1\n";

fn folder_with(settings: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("inst.txt", PROGRAM).write("data.txt", "").write("config.txt", settings);
    scratch
}

#[test]
fn four_files_write_the_scoreboards_table_with_flags_in_every_row_and_diff_reads_it() {
    let scratch = folder_with(SCOREBOARD_SETTINGS);
    scratch.ok("inst.txt data.txt config.txt result.txt");
    // The first fetch misses for 12 cycles, and so does the load's first word.
    scratch.write(
        "expected.txt",
        "Instruction Fetch Issue Read Exec Write RAW WAW Struct
         LI R1, 256     13 14 15 16 17 N N N
         L.D F1, 0(R1)  14 15 18 32 33 Y N N
         HLT            15 16          N N N
         HLT            16             N N N

         Total number of access requests for instruction cache: 4
         Number of instruction cache hits: 3
         Total number of access requests for data cache: 2
         Number of data cache hits: 1",
    );
    let words = |name| scratch.read(name).split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words("result.txt"), words("expected.txt"));
    says(scratch.ok("diff result.txt expected.txt"), &["same, 4 rows"]);
}

#[test]
fn the_files_of_one_form_in_the_other_are_refused_and_nothing_is_replaced() {
    let scratch = folder_with(PIPELINE_SETTINGS);
    scratch.write("reg.txt", "").write("empty", "");
    scratch.write("board.txt", SCOREBOARD_SETTINGS).write("plain.txt", "main-memory: 4");
    for (files, sign) in [
        ("inst.txt data.txt reg.txt config.txt", "the last, config.txt, looks like the settings"),
        ("inst.txt data.txt empty config.txt", "the last, config.txt, looks like the settings"),
        ("inst.txt data.txt board.txt reg.txt", "the last, reg.txt, looks like the registers"),
        ("inst.txt reg.txt plain.txt out", "reg.txt looks like the registers"),
        ("inst.txt data.txt config.txt out", "4 files, as for `scoreboard`, but config.txt is written for `mips`"),
        (
            "inst.txt data.txt reg.txt board.txt out",
            "5 files, as for `mips`, but board.txt is written for `scoreboard`",
        ),
    ] {
        scratch.fails(files, 2, &[sign]);
        assert_eq!(scratch.read("config.txt"), PIPELINE_SETTINGS);
    }
}

#[test]
fn a_starter_folder_runs_on_its_machine_and_overrides_no_preset() {
    let scratch = Scratch::new();
    for (machine, preset) in [("scoreboard", "textbook"), ("tomasulo", "modern")] {
        scratch.ok(&format!("new {machine} {machine}"));
        let in_folder = scratch.json(&format!("run {machine} --preset {preset}"));
        let alone = scratch.json(&format!("run @six-instructions --machine {machine} --preset {preset}"));
        assert_eq!(in_folder["settings"], alone["settings"]);
    }
}

#[test]
fn a_settings_file_chooses_the_scoreboard_only_if_mips_would_refuse_it_or_it_says_so() {
    for (settings, machine) in [
        ("I-Cache: 4, 1", "scoreboard"),
        ("FP divider: 1, 2", "scoreboard"),
        ("machine: scoreboard\nFP adder: 4, 1", "scoreboard"),
        ("FP adder: 4, 1", "mips"),
        ("FP adder: 4, 0", "mips"),
        (PIPELINE_SETTINGS, "mips"),
    ] {
        for command in ["run .", "run @daxpy --config config.txt"] {
            assert_eq!(folder_with(settings).json(command)["machine"], machine, "{settings}");
        }
    }
}

#[test]
fn neither_courses_machine_reads_the_folders_file_of_the_other_but_both_read_one_that_could_be_either() {
    for (settings, machine, other) in
        [(PIPELINE_SETTINGS, "scoreboard", "mips"), (SCOREBOARD_SETTINGS, "mips", "scoreboard")]
    {
        let warning = format!("is written for `{other}`, so `{machine}` does not read it");
        folder_with(settings).warns(&format!("run . --machine {machine}"), &[&warning]);
    }
    let scratch = folder_with("FP adder: 3, 1");
    assert_eq!(scratch.json("run . --machine scoreboard")["settings"]["fp-adder-units"], 3);
    assert_eq!(scratch.json("run . --machine mips")["settings"]["fp-adder-cycles"], 3);
}

#[test]
fn a_preset_that_one_machine_alone_has_chooses_it() {
    let scratch = Scratch::new();
    assert_eq!(scratch.json("run @daxpy --preset modern")["machine"], "tomasulo");
    assert_eq!(scratch.json("run @daxpy --preset textbook")["machine"], "mips");
    scratch.fails("run @daxpy --machine mips --preset modern", 2, &["`--machine tomasulo` has it"]);
}

/// The cycles of each run of `sweep`.
fn cycles(scratch: &Scratch, sweep: &str) -> Vec<Value> {
    let json = scratch.json(&format!("sweep @six-instructions {sweep}"));
    json["runs"].as_array().unwrap().iter().map(|run| run["cycles"].clone()).collect()
}

fn alone(scratch: &Scratch, options: &[&str]) -> Vec<Value> {
    options.iter().map(|options| scratch.json(&format!("run @six-instructions {options}"))["cycles"].take()).collect()
}

#[test]
fn a_sweep_over_machines_or_presets_gives_what_each_gives_alone() {
    let scratch = Scratch::new();
    scratch.warns(
        "sweep @six-instructions --vary preset=embedded,modern",
        &["`embedded` on `mips`, `modern` on `tomasulo`"],
    );
    assert_eq!(cycles(&scratch, "--vary machine=scoreboard:textbook,tomasulo"), [json!(62), json!(57)]);
    assert_eq!(
        cycles(&scratch, "--vary preset=embedded,modern"),
        alone(&scratch, &["--preset embedded", "--preset modern"])
    );
    assert_eq!(
        cycles(&scratch, "--vary preset=textbook,embedded --vary machine=mips,tomasulo"),
        alone(
            &scratch,
            &["--preset textbook", "--machine tomasulo", "--preset embedded", "--machine tomasulo --preset embedded"]
        )
    );
}

#[test]
fn a_key_that_one_machine_lacks_is_explained_and_is_set_for_the_other() {
    let scratch = Scratch::new();
    for option in ["--set", "--vary"] {
        let sweep = format!("--vary machine=mips,tomasulo {option} reorder-buffer=2");
        assert_eq!(cycles(&scratch, &sweep), alone(&scratch, &["", "--machine tomasulo --set reorder-buffer=2"]));
        scratch.warns(
            &format!("sweep @six-instructions {sweep}"),
            &["`reorder-buffer` is a setting of `tomasulo`, and not of `mips`"],
        );
    }
}

#[test]
fn a_sweep_over_machines_refuses_what_cannot_be_compared() {
    for (sweep, message) in [
        ("--vary machine=mips,scoreboard --set reorder-buffer=2", "`--machine tomasulo` has it"),
        ("--vary machine=mips,tomasulo --vary preset=textbook,modern", "`mips` cannot take every value of `preset`"),
        ("--vary machine=mips,tomasulo:modern --vary preset=textbook", "`preset` is varied twice"),
        ("--vary machine=mips --vary machine=tomasulo", "`machine` is varied twice"),
        (
            "--vary machine=mips,scoreboard --set fp-adder=4,1",
            "is `fp-adder-cycles` on `mips`, but `fp-adder-units` on",
        ),
        (
            "--vary machine=mips,scoreboard --vary i-cache=1,2",
            "is `i-cache` on `mips`, but `icache-sets` on `scoreboard`",
        ),
        ("--vary machine=mips,aras", "do not count time in the same unit"),
        ("--vary machine=mips,pentium", "`pentium` is not a machine"),
    ] {
        Scratch::new().fails(&format!("sweep @six-instructions {sweep}"), 2, &[message]);
    }
}

#[test]
fn shards_of_a_sweep_over_machines_merge_into_the_same_table() {
    let scratch = Scratch::new();
    let sweep = "sweep @six-instructions --vary machine=mips,scoreboard,tomasulo:modern --vary main-memory=2,9";
    for shard in 1..=2 {
        scratch.ok(&format!("{sweep} --shard {shard}/2 --journal {shard}.journal"));
    }
    let table = scratch.ok(&format!("{sweep} --csv"));
    assert_eq!(scratch.ok("merge 1.journal 2.journal --csv"), table);
    says(&table, &["war_cycles", "write_back_port_cycles", "reorder_buffer_full"]);
}

#[test]
fn the_functions_of_a_compiled_program_share_out_the_cycles_even_if_several_instructions_share_one() {
    for options in ["--machine scoreboard", "--machine tomasulo", "--preset modern"] {
        let json = Scratch::new().json(&format!("run @compiled/matrix.elf --length 50000 --stdout out {options}"));
        let sum: u64 = json["functions"].as_array().unwrap().iter().map(|it| it["cycles"].as_u64().unwrap()).sum();
        assert_eq!(json["cycles"], sum, "{options}");
    }
}
