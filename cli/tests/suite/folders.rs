//! Which of a folder's files are read, and what is said of those that are not.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::{Scratch, root, says};

#[test]
fn a_file_with_nearly_the_right_name_is_pointed_out_by_each_command_that_would_read_it() {
    for (program, misnamed, wanted, commands) in [
        ("inst.txt", "data.txt.txt", "data.txt", &["run p", "functional p", "sweep p --vary i-cache=1,2"][..]),
        ("inst.txt", "reg (1).txt", "reg.txt", &["run p --machine aras"]),
        ("inst.txt", "conf.txt", "config.txt", &["run p", "sweep p --vary i-cache=1,2"]),
        ("Code.asm", "VDMEM.csv", "VDMEM.txt", &["run p", "--iodir p"]),
        ("Code.asm", "Config - Copy.txt", "Config.txt", &["run p", "--iodir p"]),
    ] {
        let scratch = Scratch::new();
        scratch.write(&format!("p/{program}"), "HALT").write(&format!("p/{misnamed}"), "");
        for command in commands {
            scratch.warns(command, &[misnamed, &format!("is not called {wanted}")]);
        }

        // Beside the real file, it is only a copy.
        scratch.write(&format!("p/{wanted}"), "");
        scratch.is_quiet(commands[0]);
    }
}

#[test]
fn a_misnamed_file_that_is_read_or_is_not_needed_draws_no_warning() {
    let scratch = Scratch::new();
    scratch.write("p/inst.txt", "HLT").write("p/data2.txt", "1").write("p/conf.txt", "");
    for command in ["functional p", "run p --machine aras", "run p --config p/conf.txt"] {
        scratch.is_quiet(&format!("{command} --data ./p/data2.txt"));
    }
}

#[test]
fn a_misnamed_program_or_dump_is_pointed_out() {
    let scratch = Scratch::new();
    scratch.write("p/inst.txt.rtf", "");
    scratch.fails("run p", 2, &["if p/inst.txt.rtf is the program, call it inst.txt"]);

    scratch.ok("functional @daxpy --out dumps --trace t");
    fs::rename(scratch.path("dumps/data_out.txt"), scratch.path("dumps/data_out.txt.txt")).unwrap();
    scratch.warns("diff t dumps", &["data_out.txt.txt", "not compared"]);
}

#[test]
fn naming_a_folders_program_points_out_the_settings_beside_it() {
    let scratch = Scratch::new();
    scratch.write("p/inst.txt", "HLT").write("p/CONFIG.TXT", "I-Cache: 2");
    scratch.warns("run p/inst.txt", &["p/CONFIG.TXT is not read", "name the folder"]);
    scratch.is_quiet("run p/inst.txt --config p/CONFIG.TXT");

    scratch.ok("new aras q");
    scratch.warns("run q/inst.txt", &["q/pipeline.toml is not read"]);
}

#[test]
fn no_example_draws_a_warning_even_with_its_outputs_beside_it() {
    let scratch = Scratch::new();
    scratch.copy(&root().join("testcases"), "all");
    scratch.write("in", "2\n");
    for starter in ["mips", "vmips", "aras", "mars", "spim", "edumips64", "winmips64"] {
        scratch.ok(&format!("new {starter} all/{starter}"));
    }
    for name in scratch
        .list("all")
        .iter()
        .filter(|name| !matches!(name.as_str(), "pipelines" | "compiled") && !name.contains('.'))
    {
        // Unless an option claims standard output, the report on a standard program goes to standard error.
        let is_standard = scratch.path(&format!("all/{name}/program.s")).exists();
        let streams = if is_standard { "--stdin in --stdout out --json" } else { "" };
        scratch.is_quiet(&format!("functional all/{name} --out all/{name} --trace all/{name}/data.trace {streams}"));
        scratch.is_quiet(&format!("run all/{name} {streams}"));
    }
}

#[test]
fn the_aras_starter_runs_on_aras_with_its_own_pipeline() {
    let scratch = Scratch::new();
    assert!(scratch.ok("new aras p").ends_with("tandem run p\n"));
    // An adder other than the default needs register results, which `mips` would leave out.
    let edited =
        scratch.read("p/pipeline.toml").replace("handshake = 5", "handshake = 1").replace("\"CSA\"", "\"SEL4\"");
    scratch.write("p/pipeline.toml", edited);

    let expected = scratch.json("run p/inst.txt --machine aras --set handshake=1 --set adder=SEL4")["time_ns"].clone();
    scratch.ok("functional p --trace t");
    for command in [
        "run p",
        "run p --machine aras",
        "timing t --config p/pipeline.toml",
        "timing t --machine aras --set pipeline=p/pipeline.toml",
    ] {
        assert_eq!(scratch.json(command)["time_ns"], expected, "{command}");
    }
    assert_eq!(scratch.json("sweep p --vary read=3")["runs"][0]["time_ns"], expected);
    assert_eq!(scratch.json("run p --config @pipelines/buffered.toml")["machine"], "aras");
    scratch.is_quiet("run p --machine mips");
    assert_eq!(scratch.json("run p --machine mips")["machine"], "mips");

    fs::rename(scratch.path("p/pipeline.toml"), scratch.path("p/pipeline.toml.txt")).unwrap();
    scratch.warns("run p", &["pipeline.toml.txt is not read"]);
}

#[test]
fn only_the_edited_keys_of_the_aras_starter_override_another_pipelines() {
    let scratch = Scratch::new();
    scratch.ok("new aras p");
    scratch.write("other.toml", scratch.ok("settings aras --set handshake=2 --set write=7"));
    scratch.write("p/pipeline.toml", scratch.read("p/pipeline.toml").replace("handshake = 5", "handshake = 1"));

    let settings = &scratch.json("run p --set pipeline=other.toml")["settings"];
    assert_eq!([&settings["handshake"], &settings["write"]], [1.0, 7.0]);
}

#[test]
fn a_folders_pipeline_is_not_for_a_program_that_its_machine_cannot_run() {
    let scratch = Scratch::new();
    scratch.ok("new aras p");
    scratch.write("p/Code.asm", "HALT");
    assert_eq!(scratch.json("run p --isa vmips")["machine"], "vmips");
}

#[test]
fn a_pipeline_that_names_no_machine_is_read_only_when_it_is_asked_for() {
    // The first release's `tandem new aras` wrote what `tandem settings aras` prints.
    let scratch = Scratch::new();
    scratch.write("p/inst.txt", "HLT").write("p/pipeline.toml", scratch.ok("settings aras"));
    scratch.is_quiet("run p");
    scratch.is_quiet("run p --machine aras");
    assert_eq!(scratch.json("run p")["machine"], "mips");

    scratch.write("p/pipeline.toml", scratch.ok("settings aras --set handshake=1"));
    scratch.is_quiet("run p");
    scratch.is_quiet("run p --machine aras --config p/pipeline.toml");
    scratch.warns("run p --machine aras", &["pipeline.toml is not read", "machine = \"aras\""]);
    assert_eq!(scratch.json("run p --machine aras")["settings"]["handshake"], 5.0);
}

#[test]
fn a_line_that_names_another_machine_or_none_is_a_warning() {
    let scratch = Scratch::new();
    for line in ["Machine: aras", "machine = \"aras\""] {
        scratch.write("p/inst.txt", "HLT").write("p/config.txt", line);
        scratch.warns("run p", &["config.txt:1:", "this file is for `aras`, and the machine is `mips`"]);
    }

    scratch.write("p/config.txt", "Machine: MIPS").write("p/pipeline.toml", "machine = \"arras\"");
    scratch.warns("run p", &["pipeline.toml:1:", "`arras` is not a machine"]);
    says(scratch.run("run p --set machine=aras").err, &["`--machine` chooses"]);
}
