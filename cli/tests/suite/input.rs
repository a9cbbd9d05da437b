//! Every kind of text file, as it comes from other people's computers.

use std::fs::File;

use pretty_assertions::assert_eq;
use serde_json::Value;
use tandem_testing::variations;

use crate::support::{Scratch, says, testcase};

/// All that a run's files decide.
#[derive(Debug, PartialEq)]
struct Results {
    cycles: Value,
    time_ns: Value,
    settings: Value,
    /// The dumps are too long to print.
    checksum_of_dumps: u32,
}

fn results(scratch: &Scratch, command: &str) -> Results {
    let json = scratch.json(&format!("{command} --out dumps"));

    let mut dumps = String::new();
    for name in scratch.list("dumps") {
        dumps += &scratch.read(&format!("dumps/{name}"));
    }

    Results {
        cycles: json["cycles"].clone(),
        time_ns: json["time_ns"].clone(),
        settings: json["settings"].clone(),
        checksum_of_dumps: crc32fast::hash(dumps.as_bytes()),
    }
}

#[track_caller]
fn assert_no_variation_matters(scratch: &Scratch, command: &str, files: &[&str]) {
    let expected = results(scratch, command);
    for file in files {
        let clean = scratch.read(file);
        for variation in variations(&clean) {
            scratch.write(file, variation.bytes);
            assert_eq!(results(scratch, command), expected, "{file}: {}", variation.name);
        }
        scratch.write(file, clean);
    }
}

#[test]
fn every_variation_of_a_mips_folder_gives_the_same_result() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("daxpy"), "p");
    scratch.write("p/config.txt", "FP adder: 3, no\nMain memory: 5\nI-Cache: 2\n");
    assert_no_variation_matters(&scratch, "run p", &["p/inst.txt", "p/data.txt", "p/reg.txt", "p/config.txt"]);
}

#[test]
fn every_variation_of_a_vmips_folder_gives_the_same_result() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("vmips-tour"), "p");
    scratch.write("p/Config.txt", "numLanes = 2\nchaining = yes\n");
    assert_no_variation_matters(&scratch, "run p", &["p/Code.asm", "p/SDMEM.txt", "p/VDMEM.txt", "p/Config.txt"]);
}

#[test]
fn every_variation_of_a_pipeline_gives_the_same_result() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("pipelines"), ".");
    assert_no_variation_matters(&scratch, "run @daxpy --machine aras --config buffered.toml", &["buffered.toml"]);
}

#[test]
fn every_variation_of_a_dump_or_a_table_is_the_same_as_the_clean_one() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("hazard-branch"), "clean");
    scratch.ok("functional @mips-tour --out clean");
    scratch.ok("functional @vmips-tour --out clean");

    for file in ["SRF.txt", "VRF.txt", "SDMEMOP.txt", "reg_out.txt", "fpreg_out.txt", "data_out.txt", "result.txt"] {
        for variation in variations(&scratch.read(&format!("clean/{file}"))) {
            scratch.write(file, variation.bytes);
            let done = scratch.run(&format!("diff clean/{file} {file}"));
            assert_eq!(done.code, Some(0), "{file}: {}: {}{}", variation.name, done.text(), done.err);
        }
    }
}

#[test]
fn a_settings_file_that_could_be_misread_is_refused_at_its_line() {
    let scratch = Scratch::new();
    scratch.write("p/inst.txt", "HLT");
    for (text, message) in [
        ("\nFP adder: 4; no", "either a second value or a comment"),
        ("dcache-sets: 1048576\ndcache-ways: 2", "2^20 lines"),
        ("handshake = 1\n[[stage]]", "--machine aras"),
        ("FP adder: 4, yes\nfp-adder-cycles: 4", "already set on line 1"),
        ("\nMain memory: 0", "from 1 to 2^20"),
        ("\nMain memory: 1048577", "from 1 to 2^20"),
        ("\nFP adder: 4, maybe", "yes or no"),
        ("\nforwarding: -1", "yes or no"),
        ("\nicache-sets: 3", "a power of two"),
        ("\nMain memory 2", "expected `key: value`"),
    ] {
        scratch.write("p/config.txt", text);
        scratch.fails("run p", 2, &["config.txt:2:", message]);
    }
}

#[test]
fn an_unknown_key_is_a_warning_in_a_file_and_an_error_on_the_command_line() {
    let scratch = Scratch::new();
    scratch.write("config", "\nvdmNumBank = 3");
    let done = scratch.run("run @vmips-tour --config config");
    assert_eq!(done.code, Some(0));
    says(&done.err, &["warning", "config:2:", "did you mean `vdmNumBanks`?"]);

    scratch.fails("run @daxpy --set pipeline=4PF", 2, &["`--machine aras` has it"]);
    scratch.fails("run @daxpy --set fp-addr=3", 2, &["did you mean `fp-adder`?"]);
    scratch.fails("run @daxpy --machine aras --set adder=SEL3", 2, &["did you mean `SEL2`?"]);
}

#[test]
fn a_folder_is_read_in_any_letter_case() {
    let scratch = Scratch::new();
    scratch.write("p/INST.TXT", "HLT");
    scratch.write("p/Reg.txt", "7");
    says(scratch.ok("functional p"), &["INST.TXT, Reg.txt", "R0   7"]);
}

#[test]
fn a_folder_must_hold_one_program() {
    let scratch = Scratch::new();
    scratch.fails("run p", 2, &["cannot read p"]);

    scratch.write("p/notes.txt", "");
    scratch.fails("run p", 2, &["neither inst.txt (MIPS) nor Code.asm (VMIPS)"]);

    scratch.write("p/INST.TXT", "HLT");
    scratch.write("p/code.asm", "HALT");
    scratch.fails("run p", 2, &["both inst.txt (MIPS) and Code.asm (VMIPS)", "--isa"]);
    assert_eq!(scratch.json("run p --isa vmips")["machine"], "vmips");
}

#[test]
fn a_program_that_faults_without_its_folder_says_what_was_not_read() {
    Scratch::new().fails("run @daxpy/inst.txt", 3, &["data.txt is not read", "name the folder"]);
}

#[test]
fn course_files_in_the_wrong_order_are_recognised_by_name() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("daxpy"), ".");
    scratch.write("config.txt", "I-Cache: 1\n");

    let advice = ["wrong order", "inst.txt data.txt reg.txt config.txt result.txt"];
    scratch.fails("inst.txt reg.txt data.txt config.txt result.txt", 2, &advice);
    scratch.fails("inst.txt data.txt reg.txt result.txt config.txt", 2, &advice);
    assert_eq!(scratch.read("config.txt"), "I-Cache: 1\n");
}

#[test]
fn course_files_in_the_wrong_order_are_recognised_by_contents() {
    let scratch = Scratch::new();
    for (name, text) in [("a", "HLT"), ("b", "1"), ("c", "1"), ("d", "I-Cache: 1")] {
        scratch.write(name, text);
    }

    scratch.fails("b a c d e", 2, &["a looks like the program, in the place of the data"]);
    scratch.fails("a b d c e", 2, &["d looks like the settings"]);
    scratch.fails("a b c d", 2, &["there are 4 files"]);
    scratch.fails("rnu a", 2, &["did you mean `run`?"]);
    scratch.fails("--max-steps 5 run a", 2, &["`run` must come before its options"]);
}

#[test]
fn each_limit_is_named_when_it_is_passed() {
    let scratch = Scratch::new();
    let huge = File::create(scratch.path("huge.txt")).unwrap();
    huge.set_len((64 << 20) + 1).unwrap();

    scratch.fails("run huge.txt", 2, &["limit of 64 MiB"]);
    scratch.fails("run @daxpy --set dcache-sets=1048576 --set dcache-ways=2", 2, &["limit of 2^20 lines"]);
    scratch.fails("sweep @daxpy --vary main-memory=1..1001 --vary i-cache=1..1000", 2, &["limit of 10^6 runs"]);
}
