//! Settings files: how they may be written, what is refused, and that printed ones can be read back.

use std::fs;

use pretty_assertions::assert_eq;
use tandem_shared::Text;
use tandem_testing::{Trace, says, testcase, variations};
use tandem_timing::{Machine, Settings, Simulation, Stage, Summary, Value};

const FILE: &str = "mine.txt";

/// The settings that `text` gives, which must draw no warning.
#[track_caller]
fn read(machine: Machine, text: &Text) -> Settings {
    let mut settings = Settings::new(machine);
    let warnings = settings.read(text).unwrap_or_else(|errors| panic!("{errors}"));
    assert!(warnings.is_empty(), "{warnings:?}");
    settings
}

#[track_caller]
fn assert_refused(machine: Machine, file: &str, line: u32, message: &str) {
    let errors = Settings::new(machine).read(&Text::new(FILE, file)).unwrap_err();
    says(errors, &[&format!("{FILE}:{line}:"), message]);
}

fn replay(trace: &Trace, settings: &Settings) -> Summary {
    let mut simulation = Simulation::new(&trace.header, settings, ()).unwrap();
    for block in &trace.blocks {
        simulation.feed(block).unwrap();
    }
    let (summary, ()) = simulation.finish().unwrap();
    summary
}

#[test]
fn every_variation_of_a_file_gives_the_same_settings() {
    let pipeline = fs::read_to_string(testcase("pipelines/buffered.toml")).unwrap();
    for (machine, file) in [
        (Machine::Mips, "FP adder: 3, no\nMain memory: 5\nI-Cache: 2\n"),
        (Machine::Vmips, "numLanes = 2\nchaining = yes\n"),
        (Machine::Aras, &pipeline),
    ] {
        // The names of blocks keep their letter case.
        let meaning = |text: Text| read(machine, &text).to_file().to_lowercase();
        let expected = meaning(Text::new(FILE, file));
        assert_ne!(expected, meaning(Text::new(FILE, "")));

        for variation in variations(file) {
            let text = Text::decode(FILE, &variation.bytes).unwrap();
            assert_eq!(meaning(text), expected, "{machine}: {}", variation.name);
        }
    }
}

#[test]
fn a_count_is_from_1_to_2_to_the_20th() {
    for allowed in [1, 1 << 20] {
        read(Machine::Mips, &Text::new(FILE, &format!("Main memory: {allowed}")));
    }
    for refused in [0, (1 << 20) + 1] {
        assert_refused(Machine::Mips, &format!("\nMain memory: {refused}"), 2, "from 1 to 2^20");
    }
}

#[test]
fn a_switch_takes_yes_or_no() {
    assert_refused(Machine::Mips, "\nFP adder: 4, maybe", 2, "yes or no");
    assert_refused(Machine::Mips, "\nforwarding: -1", 2, "yes or no");
}

#[test]
fn a_number_of_sets_is_a_power_of_two() {
    assert_refused(Machine::Mips, "\nicache-sets: 3", 2, "a power of two");
}

#[test]
fn a_delay_is_a_whole_number_of_picoseconds_and_only_the_handshake_may_be_zero() {
    assert_refused(Machine::Aras, "read = 0", 1, "`read` takes 0.001 to 2^20 ns");
    assert_refused(Machine::Aras, "\nhandshake = -1", 2, "`handshake` takes 0 to 2^20 ns");
    assert_refused(Machine::Aras, "handshake = 0.0001", 1, "in whole picoseconds");
    assert_refused(Machine::Aras, "handshake = nan", 1, "not `nan`");
}

#[test]
fn a_pipeline_is_a_preset_or_a_file() {
    assert_refused(Machine::Aras, "pipeline = 9SP", 1, "neither a preset pipeline nor a file");
}

#[test]
fn a_key_cannot_be_set_twice_under_any_spelling() {
    assert_refused(Machine::Mips, "FP adder: 4, yes\nfp-adder-cycles: 4", 2, "already set on line 1");
    assert_refused(Machine::Aras, "handshake = 1\nHandshake = 1", 2, "already set");
}

#[test]
fn a_line_that_could_be_misread_is_refused() {
    assert_refused(Machine::Mips, "\nFP adder: 4; no", 2, "either a second value or a comment");
    assert_refused(Machine::Mips, "\nMain memory 2", 2, "expected `key: value`");
}

#[test]
fn a_pipelines_file_is_not_taken_for_the_settings_of_mips() {
    assert_refused(Machine::Mips, "handshake = 1\n[[stage]]", 2, "--machine aras");
}

#[test]
fn values_that_do_not_go_together_are_refused_at_a_line_that_set_one() {
    // Each is allowed alone, but 2^20 sets of 2 ways are 2^21 lines.
    let settings = read(Machine::Mips, &Text::new(FILE, "dcache-sets: 1048576\ndcache-ways: 2"));
    let Err(error) = Simulation::new(&Trace::of("HLT").header, &settings, ()) else { panic!("it was accepted") };
    says(error, &[&format!("{FILE}:2:"), "2^20 lines"]);
}

#[test]
fn an_unknown_key_in_a_file_is_a_warning_that_suggests_the_nearest() {
    let warnings = Settings::new(Machine::Vmips).read(&Text::new(FILE, "\nvdmNumBank = 3")).unwrap();
    let [warning] = &warnings[..] else { panic!("{warnings:?}") };
    says(warning, &["warning", &format!("{FILE}:2:"), "did you mean `vdmNumBanks`?"]);
}

#[test]
fn setting_an_unknown_key_or_word_is_an_error_that_says_what_to_try() {
    for (machine, key, value, advice) in [
        (Machine::Mips, "pipeline", "4PF", "`--machine aras` has it"),
        (Machine::Mips, "fp-addr", "3", "did you mean `fp-adder`?"),
        (Machine::Aras, "adder", "SEL3", "did you mean `SEL2`?"),
    ] {
        let errors = Settings::new(machine).set(key, value).unwrap_err();
        says(errors, &[advice]);
    }
}

#[test]
fn a_printed_pipeline_times_a_program_as_the_original_does() {
    let trace = Trace::testcase("matrix-multiply");
    let example = testcase("pipelines/buffered.toml");
    for pipeline in ["3SP", "4SP", "5SP", "6SP", "7SP", "8SP", "4PF", example.to_str().unwrap()] {
        let mut original = Settings::new(Machine::Aras);
        original.set("pipeline", pipeline).unwrap();
        let copy = read(Machine::Aras, &Text::new(FILE, &original.to_file()));
        assert_eq!(replay(&trace, &copy), replay(&trace, &original), "{pipeline}");
    }
}

#[test]
fn any_name_of_a_block_survives_being_printed() {
    // A Thai letter with a combining vowel, a space, a quotation mark, a comment's mark and a backslash.
    let name = "\u{e14}\u{e36} \"#\\";
    let ops = "pc itag idata dec1 dec2 target read resolve logic add long mem write";
    let original = read(Machine::Aras, &Text::new(FILE, &format!("[[stage]]\nname = '{name}'\nops = '{ops}'")));

    let copy = read(Machine::Aras, &Text::new(FILE, &original.to_file()));
    assert_eq!(copy.stage_name(Stage::Block(0)), name);
    assert_eq!(copy.hardware(), original.hardware());
}

fn changed(machine: Machine, assignments: &[(&str, &str)]) -> Settings {
    let mut settings = Settings::new(machine);
    for (key, value) in assignments {
        settings.set(key, value).unwrap();
    }
    settings
}

#[test]
fn a_value_has_its_keys_type_and_is_found_under_any_spelling() {
    let mips = changed(Machine::Mips, &[("FP adder", "3, no")]);
    assert_eq!(mips.value("FP_Adder_Cycles"), Some(Value::Count(3)));
    assert_eq!(mips.value("fp-adder-pipelined"), Some(Value::Switch(false)));
    assert_eq!(mips.value("handshake"), None);

    let aras = changed(Machine::Aras, &[("handshake", "0.25"), ("adder", "rca"), ("pipeline", "4pf")]);
    assert_eq!(aras.value("handshake"), Some(Value::Nanoseconds(0.25)));
    assert_eq!(aras.value("adder"), Some(Value::Word("RCA".to_owned())));
    assert_eq!(aras.value("pipeline"), Some(Value::Word("4PF".to_owned())));
}

#[test]
fn a_twin_differs_only_in_its_clock() {
    let asynchronous = changed(Machine::Aras, &[("pipeline", "6SP"), ("read", "7")]);
    let clocked = changed(Machine::Aras, &[("pipeline", "6SP"), ("read", "7"), ("clocked", "yes")]);

    assert_eq!(asynchronous.twin().unwrap().to_file(), clocked.to_file());
    assert_eq!(clocked.twin().unwrap().to_file(), asynchronous.to_file());
    assert!(Settings::new(Machine::Mips).twin().is_none());
}

#[test]
fn the_caches_have_the_shapes_that_their_keys_give() {
    let keys = [("icache-sets", "8"), ("dcache-ways", "3"), ("dcache-block-words", "16")];
    let hardware = changed(Machine::Mips, &keys).hardware();

    // The other three are the defaults of `docs/mips.md`.
    let caches = hardware.caches.unwrap();
    assert_eq!([caches.icache.sets, caches.icache.ways, caches.icache.block_words], [8, 1, 4]);
    assert_eq!([caches.dcache.sets, caches.dcache.ways, caches.dcache.block_words], [2, 3, 16]);
    assert!(hardware.banks.is_none() && hardware.pipeline.is_none());
}

#[test]
fn a_bank_is_busy_for_the_depth_of_the_memory_pipeline_unless_that_is_set_apart() {
    let banks = |keys: &[(&str, &str)]| changed(Machine::Vmips, keys).hardware().banks.unwrap();
    assert_eq!(banks(&[("vdmNumBanks", "17")]).banks, 17);
    assert_eq!(banks(&[("vlsPipelineDepth", "9")]).busy, 9);
    assert_eq!(banks(&[("vlsPipelineDepth", "9"), ("vdmBankBusyTime", "4")]).busy, 4);
}

#[test]
fn a_pipeline_has_its_presets_blocks_and_no_handshake_under_a_clock() {
    let settings = changed(Machine::Aras, &[("pipeline", "3SP"), ("handshake", "2")]);
    let pipeline = settings.hardware().pipeline.unwrap();

    // By the table of presets in `docs/aras.md`.
    let ops: Vec<String> = pipeline.blocks.iter().map(|block| block.ops.join(" ")).collect();
    assert_eq!(ops, ["pc itag idata", "dec1 dec2 target read resolve", "logic add long mem write"]);
    assert_eq!(pipeline.blocks[0].links, [1]);

    assert_eq!(pipeline.handshake, 2000);
    assert_eq!(settings.twin().unwrap().hardware().pipeline.unwrap().handshake, 0);
}

#[test]
fn a_stage_has_its_machines_name_or_none() {
    let mips = Settings::new(Machine::Mips);
    assert_eq!(mips.stage_name(Stage::Integer), "IU");
    assert_eq!(mips.stage_name(Stage::Shuffle), "");
    assert_eq!(mips.stage_name(Stage::Block(0)), "");

    // 4SP has IF1, IF2, ID and EX.
    let aras = Settings::new(Machine::Aras);
    assert_eq!(aras.stage_name(Stage::Block(3)), "EX");
    assert_eq!(aras.stage_name(Stage::Block(4)), "");
    assert_eq!(aras.stage_name(Stage::Fetch), "");
}

#[test]
fn a_pipelines_own_file_is_not_told_to_name_another_pipeline() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let file = folder.join("misspelt.toml");
    std::fs::write(&file, "pipelin = 2\n").unwrap();

    let in_that_file = Settings::new(Machine::Aras).set("pipeline", file.to_str().unwrap()).unwrap_err();
    assert!(!in_that_file.to_string().contains("did you mean"), "{in_that_file}");
    let on_its_own = Settings::new(Machine::Aras).set("pipelin", "2").unwrap_err();
    assert!(on_its_own.to_string().contains("did you mean `pipeline`"), "{on_its_own}");
}

#[test]
fn a_spreadsheets_error_is_refused_in_place_of_a_setting_or_a_value() {
    assert_refused(Machine::Mips, "I-Cache: 1\n#REF!", 2, "a spreadsheet's error");
    assert_refused(Machine::Mips, "FP adder: 4,#N/A", 1, "a spreadsheet's error");
    assert_refused(Machine::Aras, "\nread = #DIV/0!", 2, "a spreadsheet's error");
    read(Machine::Mips, &Text::new(FILE, "FP divider: 20, no #N/A"));
}

#[test]
fn a_comment_that_could_be_a_value_is_pointed_out() {
    for (machine, file, advice) in [
        (Machine::Mips, "FP adder: 3 ; no", "write `3, no`"),
        (Machine::Mips, "FP divider: 9 # yes", "write `9, yes`"),
        (Machine::Mips, "Main memory: 3 ; 20", "the value is `3`"),
        (Machine::Vmips, "chaining = no ; yes", "the value is `no`"),
        (Machine::Aras, "handshake = 2 ; 0.5", "the value is `2`"),
    ] {
        let warnings = Settings::new(machine).read(&Text::new(FILE, file)).unwrap();
        says(&warnings[0], &["warning", &format!("{FILE}:1:"), "is not read", advice]);
    }
}

#[test]
fn an_ordinary_comment_draws_no_warning() {
    let file = "FP adder: 3, no ; no forwarding\n; FP divider: 4\nMain memory: 3 # 20\nI-Cache: 0x2 ; 2\nD-Cache: 1 ;";
    read(Machine::Mips, &Text::new(FILE, file));
}
