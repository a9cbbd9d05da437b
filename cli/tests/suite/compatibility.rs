//! The promises of the first release. Lists here may grow, and nothing may leave them.
//!
//! Two more are kept elsewhere: `golden/v1-replay.rs` is that release's example of the libraries, which `cargo test`
//! compiles and runs unchanged, and `shared/tests` opens its traces.

use pretty_assertions::assert_eq;
use serde_json::Value;

use self::Type::{Array, Count, Flag, Integer, Nullable, Number, Object, Text};
use crate::support::Scratch;
use crate::sweep::{LAYERED_SWEEP, write_layers};

// The commands and their options, from the release's `--help` pages.

const COMMANDS: [&str; 10] =
    ["new", "run", "functional", "timing", "sweep", "merge", "diff", "trace", "settings", "completions"];

const EXECUTION_OPTIONS: &[&str] = &[
    "--max-steps 1000",
    "--lean",
    "--branch-offsets instructions",
    "--branch-offsets lines",
    "--division truncate",
    "--division floor",
    "--unaligned error",
    "--unaligned round-down",
];
const MIPS_PROGRAM_OPTIONS: &[&str] = &["--isa mips", "--data empty", "--reg empty", "--registers empty"];
const VMIPS_PROGRAM_OPTIONS: &[&str] = &["--isa vmips", "--sdmem empty", "--vdmem empty"];
const SETTINGS_OPTIONS: &[&str] = &["--config empty", "--set main-memory=3"];
const MACHINE_OPTIONS: &[&str] = &["--machine mips", "--machine aras"];
const SAVE_OPTIONS: &[&str] = &["--trace saved", "--trace -", "--out dumps"];
const VIEW_OPTIONS: &[&str] = &[
    "--json",
    "--rows",
    "--chart",
    "--listing",
    "--window 1..2",
    "--html page",
    "--kanata log",
    "--perfetto slices",
    "--machine aras --twin",
    "--machine aras --vcd waves",
];
const SWEEP_OPTIONS: &[&str] = &[
    "--one-at-a-time",
    "--jobs 2",
    "-j 2",
    "--journal first",
    "--resume first",
    "--shard 1/2 --journal second",
    "--config empty --config other",
];
const SWEEP_OUTPUT_OPTIONS: &[&str] = &["--csv", "--json", "--plot figure"];

const MIPS_SWEEP: &str = "sweep mips.s --vary main-memory=1,2";
const VMIPS_SWEEP: &str = "sweep vmips.s --vary numLanes=1,2";

/// A folder with a program of each instruction set, a trace of the MIPS one, and two empty files.
fn with_programs() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("mips.s", "LI R1, 1\nHLT").write("vmips.s", "CVM\nHALT").write("empty", "").write("other", "");
    scratch.ok("functional mips.s --trace mips.trace");
    scratch
}

/// Asserts that `command` succeeds alone, and with each option of `groups` in turn.
#[track_caller]
fn assert_accepts(scratch: &Scratch, command: &str, groups: &[&[&str]]) {
    scratch.ok(command);
    for option in groups.concat() {
        scratch.ok(&format!("{command} {option}"));
    }
}

#[test]
fn every_command_still_gives_help() {
    let scratch = Scratch::new();
    for option in ["--help", "-h", "help", "--version", "-V"] {
        scratch.ok(option);
    }
    for command in COMMANDS {
        scratch.ok(&format!("{command} --help"));
        scratch.ok(&format!("{command} -h"));
        scratch.ok(&format!("help {command}"));
    }
}

#[test]
fn run_still_takes_every_option() {
    let scratch = with_programs();
    let groups =
        [MACHINE_OPTIONS, SETTINGS_OPTIONS, VIEW_OPTIONS, SAVE_OPTIONS, MIPS_PROGRAM_OPTIONS, EXECUTION_OPTIONS];
    assert_accepts(&scratch, "run mips.s", &groups);
    assert_accepts(&scratch, "run vmips.s", &[VMIPS_PROGRAM_OPTIONS, &["--machine vmips"]]);
}

#[test]
fn functional_still_takes_every_option() {
    let scratch = with_programs();
    assert_accepts(
        &scratch,
        "functional mips.s",
        &[&["--json"], SAVE_OPTIONS, MIPS_PROGRAM_OPTIONS, EXECUTION_OPTIONS],
    );
    assert_accepts(&scratch, "functional vmips.s", &[VMIPS_PROGRAM_OPTIONS]);
}

#[test]
fn timing_still_takes_every_option() {
    assert_accepts(&with_programs(), "timing mips.trace", &[MACHINE_OPTIONS, SETTINGS_OPTIONS, VIEW_OPTIONS]);
}

#[test]
fn sweep_and_merge_still_take_every_option() {
    let scratch = with_programs();
    let groups = [
        SWEEP_OPTIONS,
        SWEEP_OUTPUT_OPTIONS,
        MACHINE_OPTIONS,
        SETTINGS_OPTIONS,
        MIPS_PROGRAM_OPTIONS,
        EXECUTION_OPTIONS,
    ];
    assert_accepts(&scratch, MIPS_SWEEP, &groups);
    assert_accepts(&scratch, VMIPS_SWEEP, &[VMIPS_PROGRAM_OPTIONS, &["--machine vmips"]]);

    scratch.ok(&format!("{MIPS_SWEEP} --journal whole"));
    assert_accepts(&scratch, "merge whole", &[SWEEP_OUTPUT_OPTIONS]);
}

#[test]
fn the_small_commands_still_take_every_option() {
    let scratch = with_programs();
    scratch.ok("diff mips.trace mips.trace");
    assert_accepts(&scratch, "trace mips.trace", &[&["--show", "--show --window 1..2", "--json"]]);
    assert_accepts(&scratch, "settings mips", &[SETTINGS_OPTIONS]);

    for machine in ["mips", "vmips", "aras"] {
        scratch.ok(&format!("settings {machine}"));
        scratch.ok(&format!("new {machine} {machine}-starter"));
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        scratch.ok(&format!("completions {shell}"));
    }
}

#[test]
fn the_courses_forms_still_take_every_option() {
    let scratch = with_programs();
    assert_accepts(&scratch, "mips.s empty empty empty result.txt", &[&["--set main-memory=3"], EXECUTION_OPTIONS]);

    scratch.write("folder/Code.asm", "CVM\nHALT");
    assert_accepts(&scratch, "--iodir folder", &[&["--set numLanes=2"], EXECUTION_OPTIONS]);
}

// The settings, from the release's `tandem settings` and its manual. Each key has one number, or all its words.

const SWITCH: &[&str] = &["yes", "no"];

const MIPS_KEYS: &[(&str, &[&str])] = &[
    ("FP adder", &["4, yes"]),
    ("FP multiplier", &["6, yes"]),
    ("FP divider", &["20, no"]),
    ("fp-adder-cycles", &["4"]),
    ("fp-adder-pipelined", SWITCH),
    ("fp-multiplier-cycles", &["6"]),
    ("fp-multiplier-pipelined", SWITCH),
    ("fp-divider-cycles", &["20"]),
    ("fp-divider-pipelined", SWITCH),
    ("main-memory", &["2"]),
    ("i-cache", &["1"]),
    ("d-cache", &["1"]),
    ("perfect-caches", SWITCH),
    ("icache-sets", &["4"]),
    ("icache-ways", &["1"]),
    ("icache-block-words", &["4"]),
    ("dcache-sets", &["2"]),
    ("dcache-ways", &["2"]),
    ("dcache-block-words", &["4"]),
    ("memory-interleave", &["2"]),
    ("replacement", &["lru", "fifo", "random"]),
    ("seed", &["1"]),
    ("write-policy", &["write-back", "write-through"]),
    ("dirty-eviction", &["0"]),
    ("forwarding", &["yes", "no", "true", "false", "on", "off", "1", "0"]),
    ("branch-predictor", &["not-taken", "backward-taken", "two-bit"]),
    ("predictor-entries", &["16"]),
];

const VMIPS_KEYS: &[(&str, &[&str])] = &[
    ("dataQueueDepth", &["4"]),
    ("computeQueueDepth", &["4"]),
    ("scalarQueueDepth", &["4"]),
    ("vdmNumBanks", &["16"]),
    ("vlsPipelineDepth", &["11"]),
    ("numLanes", &["4"]),
    ("pipelineDepthMul", &["12"]),
    ("pipelineDepthAdd", &["2"]),
    ("pipelineDepthDiv", &["8"]),
    ("pipelineDepthShuffle", &["5"]),
    ("vdmBankBusyTime", &["6", "vlsPipelineDepth"]),
    ("bankBusyTime", &["6"]),
    ("vdmBankWait", &["6"]),
    ("vlsLanes", &["1"]),
    ("bankScheduling", &["inOrder", "firstReady"]),
    ("warHazards", SWITCH),
    ("chaining", SWITCH),
    ("model", &["decoupled", "published"]),
];

const ARAS_KEYS: &[(&str, &[&str])] = &[
    ("pipeline", &["3SP", "4SP", "5SP", "6SP", "7SP", "8SP", "4PF"]),
    ("adder", &["RCA", "SEL2", "SEL4", "SEL8", "SEL16", "CSA"]),
    ("handshake", &["0"]),
    ("clocked", SWITCH),
    ("perfect-caches", SWITCH),
    ("pc", &["4"]),
    ("itag", &["6"]),
    ("idata", &["10"]),
    ("dec1", &["6"]),
    ("dec2", &["6"]),
    ("read", &["3"]),
    ("write", &["3"]),
    ("logic", &["4"]),
    ("resolve", &["4"]),
    ("mem", &["16"]),
    ("long-add", &["30"]),
    ("long-multiply", &["40"]),
    ("long-divide", &["150"]),
    ("main-memory", &["80"]),
    ("latch", &["3"]),
    ("adder-base", &["2"]),
    ("adder-bit", &["1"]),
    ("adder-mux", &["0.4"]),
    ("icache-sets", &["128"]),
    ("icache-ways", &["2"]),
    ("icache-block-words", &["4"]),
    ("dcache-sets", &["128"]),
    ("dcache-ways", &["2"]),
    ("dcache-block-words", &["4"]),
];

#[test]
fn every_key_is_still_accepted_on_its_machine_in_an_option_and_in_a_file() {
    let scratch = with_programs();
    for (run, keys) in [
        ("run mips.s --machine mips", MIPS_KEYS),
        ("run vmips.s --machine vmips", VMIPS_KEYS),
        ("run mips.s --machine aras", ARAS_KEYS),
    ] {
        for &(key, values) in keys {
            for value in values {
                scratch.write("config", format!("{key} = {value}"));
                let command = format!("{run} --config config --set '{key}={value}'");
                let done = scratch.run(&command);
                // In a file an unknown key would be only a warning.
                assert_eq!(done.err, "", "{command}");
                assert_eq!(done.code, Some(0), "{command}");
            }
        }
    }
}

// The JSON, from the release's `docs/commands.md` and `docs/sweeps.md`.

#[derive(Clone, Copy)]
enum Type {
    /// A whole number that is not negative.
    Count,
    Integer,
    Number,
    Text,
    Flag,
    /// This, or null.
    Nullable(&'static Type),
    /// It has at least one item, so that the items' type is put to the test.
    Array(&'static Type),
    /// It has these keys, and perhaps more.
    Object(Keys),
}

type Keys = &'static [(&'static str, Type)];

fn assert_type(value: &Value, expected: Type, place: &str) {
    match expected {
        Count => assert!(value.is_u64(), "{place} is {value}"),
        Integer => assert!(value.is_i64(), "{place} is {value}"),
        Number => assert!(value.is_number(), "{place} is {value}"),
        Text => assert!(value.is_string(), "{place} is {value}"),
        Flag => assert!(value.is_boolean(), "{place} is {value}"),
        Nullable(_) if value.is_null() => {}
        Nullable(&inner) => assert_type(value, inner, place),
        Array(&item_type) => {
            let items = value.as_array().unwrap_or_else(|| panic!("{place} is {value}"));
            assert!(!items.is_empty(), "{place} is empty");
            for item in items {
                assert_type(item, item_type, &format!("an item of {place}"));
            }
        }
        Object(keys) => {
            assert!(value.is_object(), "{place} is {value}");
            for &(key, key_type) in keys {
                let inner = value.get(key).unwrap_or_else(|| panic!("{place} has no `{key}`"));
                assert_type(inner, key_type, &format!("{place}.{key}"));
            }
        }
    }
}

/// Asserts that the object that `command` prints has the keys of all `groups`, and gives it.
fn assert_prints(scratch: &Scratch, command: &str, groups: &[Keys]) -> Value {
    let object: Value = serde_json::from_str(&scratch.ok(&format!("{command} --json"))).unwrap();
    for keys in groups {
        assert_type(&object, Object(keys), &format!("`{command}`"));
    }
    object
}

const EVERY_MACHINE: Keys =
    &[("machine", Text), ("instructions", Count), ("settings", Object(&[])), ("files", Array(&Text))];
const EVERY_LINE: Keys = &[("line", Count), ("text", Text), ("executions", Count)];
const EVERY_LOSS: Keys = &[("cause", Text), ("culprit_line", Nullable(&Count)), ("register", Nullable(&Text))];
const EVERY_ROW: Keys = &[("text", Text), ("line", Count)];
const CACHE: Type = Object(&[("requests", Count), ("hits", Count)]);

/// Asserts that the run that `command` makes has the keys of every machine and its `own`, `row` in each of its
/// rows, and `lost` in each of its lines and their losses.
fn assert_run_prints(command: &str, own: Keys, row: Keys, lost: Keys) -> Value {
    let groups = [EVERY_MACHINE, own, &[("rows", Array(&Object(EVERY_ROW))), ("lines", Array(&Object(EVERY_LINE)))]];
    let object = assert_prints(&Scratch::new(), &format!("{command} --rows"), &groups);
    for item in object["rows"].as_array().unwrap() {
        assert_type(item, Object(row), "a row");
    }

    let mut losses = Vec::new();
    for line in object["lines"].as_array().unwrap() {
        assert_type(line, Object(lost), "a line");
        losses.extend(line["losses"].as_array().unwrap());
    }
    assert!(losses.iter().any(|loss| !loss["culprit_line"].is_null() && !loss["register"].is_null()));
    for loss in losses {
        assert_type(loss, Object(EVERY_LOSS), "a loss");
        assert_type(loss, Object(lost), "a loss");
    }
    object
}

const MIPS_CAUSES: &[&str] = &[
    "issue",
    "raw",
    "waw",
    "busy_unit",
    "write_back_port",
    "fetch",
    "icache_miss",
    "dcache_miss",
    "write_through",
    "bus_wait",
    "branch",
    "drain",
];
const VMIPS_CAUSES: &[&str] = &["issue", "raw", "waw", "war", "full_queue", "bank_conflict", "drain"];

#[test]
fn the_json_of_functional_and_of_trace_still_has_every_key() {
    const FUNCTIONAL: Keys =
        &[("isa", Text), ("instructions", Count), ("registers", Array(&Integer)), ("files", Array(&Text))];
    const TRACE: Keys = &[
        ("isa", Text),
        ("format_version", Count),
        ("program", Text),
        ("program_instructions", Count),
        ("instructions", Count),
        ("lean", Flag),
        ("ending", Text),
        ("bytes", Count),
    ];

    let scratch = Scratch::new();
    for tour in ["@mips-tour", "@vmips-tour"] {
        assert_prints(&scratch, &format!("functional {tour} --trace saved"), &[FUNCTIONAL]);
        assert_prints(&scratch, "trace saved", &[TRACE]);
    }
}

#[test]
fn the_json_of_mips_still_has_every_key() {
    const OWN: Keys = &[
        ("cycles", Count),
        ("cpi", Number),
        ("icache", CACHE),
        ("dcache", CACHE),
        ("branches", Object(&[("executed", Count), ("mispredicted", Count)])),
    ];
    const ROW: Keys = &[
        ("if", Count),
        ("id", Nullable(&Count)),
        ("ex", Nullable(&Count)),
        ("wb", Nullable(&Count)),
        ("raw", Flag),
        ("war", Flag),
        ("waw", Flag),
        ("struct", Flag),
    ];

    let object = assert_run_prints("run @daxpy", OWN, ROW, &[("lost", Count)]);
    for cause in MIPS_CAUSES {
        assert_type(&object["breakdown"][cause], Count, cause);
    }
}

#[test]
fn the_json_of_vmips_still_has_every_key() {
    const UNIT: Type = Object(&[("busy", Count), ("utilisation", Number)]);
    const UNITS: Keys =
        &[("mul", UNIT), ("div", UNIT), ("add", UNIT), ("shuffle", UNIT), ("scalar", UNIT), ("mem", UNIT)];
    const BANKS: Keys = &[("requests", Count), ("conflicted_instructions", Count), ("conflict_cycles", Count)];
    const OWN: Keys = &[("cycles", Count), ("cpi", Number), ("units", Object(UNITS)), ("banks", Object(BANKS))];
    const ROW: Keys = &[
        ("resolved", Text),
        ("fetch", Count),
        ("decode", Nullable(&Count)),
        ("dispatch", Nullable(&Count)),
        ("complete", Nullable(&Count)),
        ("latency", Count),
    ];

    let object = assert_run_prints("run @vmips-tour", OWN, ROW, &[("lost", Count)]);
    for cause in VMIPS_CAUSES {
        assert_type(&object["breakdown"][cause], Count, cause);
    }
}

#[test]
fn the_json_of_aras_still_has_every_key() {
    const BLOCK: Keys = &[
        ("name", Text),
        ("instructions", Count),
        ("mips", Number),
        ("idle_ns", Number),
        ("busy_ns", Number),
        ("wasted_ns", Number),
        ("hazard_ns", Number),
        ("successor_ns", Number),
    ];
    const OWN: Keys = &[
        ("time_ns", Number),
        ("mips", Number),
        ("period_ns", Nullable(&Number)),
        ("blocks", Array(&Object(BLOCK))),
        ("bottleneck", Text),
        ("icache", CACHE),
        ("dcache", CACHE),
        ("addition_times", Array(&Object(&[("ns", Number), ("count", Count)]))),
        ("carry_chains", Array(&Count)),
    ];
    const VISIT: Keys = &[("name", Text), ("enter_ns", Number), ("leave_ns", Number)];
    const ROW: Keys = &[("admit_ns", Number), ("retire_ns", Number), ("blocks", Array(&Object(VISIT)))];

    let object = assert_run_prints("run @daxpy --machine aras --twin", OWN, ROW, &[("lost_ns", Number)]);
    for class in ["logic", "add", "long", "load", "store", "branch", "jump", "halt"] {
        assert_type(&object["mix"][class], Count, class);
    }
    assert_type(&object["twin"], Object(OWN), "the twin");
    assert_type(&object["twin"]["period_ns"], Number, "the twin's period");
}

#[test]
fn the_json_of_a_sweep_still_has_every_key() {
    const MEAN: Type = Object(&[("settings", Object(&[])), ("speedup", Number)]);
    const RUN: Type = Object(&[("program", Text), ("instructions", Count), ("speedup", Number)]);
    const SWEEP: Keys = &[("machine", Text), ("runs", Array(&RUN)), ("means", Array(&MEAN)), ("best", MEAN)];

    const CYCLES: Keys = &[("cycles", Count), ("cpi", Number)];
    const NANOSECONDS: Keys = &[("time_ns", Number), ("mips", Number)];
    const CACHES: Keys =
        &[("icache_requests", Count), ("icache_hits", Count), ("dcache_requests", Count), ("dcache_hits", Count)];
    const BANKS: Keys = &[("bank_requests", Count), ("conflict_cycles", Count)];

    let scratch = with_programs();
    for (input, key, figures, causes) in [
        ("mips.s", "main-memory", [CYCLES, CACHES], MIPS_CAUSES),
        ("vmips.s", "numLanes", [CYCLES, BANKS], VMIPS_CAUSES),
        ("mips.s --machine aras", "handshake", [NANOSECONDS, CACHES], &[]),
    ] {
        let sweep = assert_prints(&scratch, &format!("sweep {input} --vary {key}=1,2"), &[SWEEP]);
        for run in sweep["runs"].as_array().unwrap() {
            // A value is given as it was typed.
            assert_type(&run["settings"][key], Text, key);
            for keys in figures {
                assert_type(run, Object(keys), input);
            }
            for cause in causes {
                assert_type(&run[format!("{cause}_cycles")], Count, cause);
            }
        }
    }
}

// The journal.

#[test]
fn the_golden_journal_still_merges_and_resumes() {
    let scratch = Scratch::new();
    scratch.write("journal", include_bytes!("../golden/v1.journal")).write("halt.s", "HLT\n");

    let merged = scratch.json("merge journal");
    let resumed = scratch.json("sweep halt.s --vary main-memory=1,2 --journal journal");
    assert_eq!(resumed, merged);

    // A lone halt is fetched in one miss of 2 x (T + 1) cycles, and decoded in the next cycle.
    assert_eq!(merged["runs"][0]["cycles"], 2 * (1 + 1) + 1);
    assert_eq!(merged["runs"][1]["cycles"], 2 * (2 + 1) + 1);
}

#[test]
fn a_released_journal_resumes_without_the_runs_that_its_checksum_did_not_cover() {
    let golden = include_str!("../golden/v1-layered.journal");
    let sweep = format!("{LAYERED_SWEEP} --journal journal");
    // The journal was written with a handshake of 2.
    for handshake in [2, 20] {
        let scratch = Scratch::new();
        write_layers(&scratch, handshake);
        scratch.write("journal", golden).ok("merge journal");
        assert_eq!(scratch.ok(&sweep), scratch.ok(LAYERED_SWEEP));
        // The first run is kept, with whichever figures have been added since.
        let (kept, _checksum) = golden.lines().nth(1).unwrap().rsplit_once(' ').unwrap();
        assert!(scratch.read("journal").lines().nth(1).unwrap().starts_with(kept));

        write_layers(&scratch, 3);
        scratch.fails(&sweep, 2, &["its inputs have changed"]);
    }
}
