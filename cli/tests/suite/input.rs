//! Every kind of text file, as it comes from other people's computers.

use pretty_assertions::assert_eq;

use crate::support::{Scratch, says, testcase};

/// `text` in the forms that must mean the same.
fn variations(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{windows}").encode_utf16().flat_map(bytes).collect();
    let commented = |mark: &str| {
        text.lines().flat_map(|line| [mark, " caf\u{e9}\n\n", line, " ", mark, " note\n"]).collect::<String>()
    };
    vec![
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last newline", text.trim_end().into()),
        ("UTF-8 with a mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16("", u16::to_le_bytes)),
        ("Windows-1252", commented("#").replace(' ', "\u{a0}").chars().map(|letter| letter as u8).collect()),
        ("upper case", text.to_uppercase().into()),
        ("lower case", text.to_lowercase().into()),
        ("tabs", text.replace(' ', "\t").replace('\n', "\t\n\t").into()),
        ("typographic minus signs", text.replace('-', "\u{2212}").into()),
        ("semicolons", commented(";").into()),
        ("slashes", commented("//").into()),
    ]
}

#[test]
fn every_variation_of_every_file_gives_the_same_result() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("daxpy"), "m").copy(&testcase("vmips-tour"), "v").copy(&testcase("pipelines"), ".");
    scratch
        .write("m/config.txt", "FP adder: 3, no\nMain memory: 5\nI-Cache: 2\n")
        .write("v/Config.txt", "numLanes = 2\nchaining = yes\n");
    let aras = "run m --machine aras --config buffered.toml";
    let result = |command: &str| {
        let json = scratch.json(&format!("{command} --out dumps"));
        let dumps: Vec<_> = scratch.list("dumps").iter().map(|name| scratch.read(&format!("dumps/{name}"))).collect();
        (
            json["cycles"].clone(),
            json["time_ns"].clone(),
            json["settings"].clone(),
            crc32fast::hash(dumps.concat().as_bytes()),
        )
    };
    let mips = ["m/inst.txt", "m/data.txt", "m/reg.txt", "m/config.txt"].map(|file| (file, "run m"));
    let vmips = ["v/Code.asm", "v/SDMEM.txt", "v/VDMEM.txt", "v/Config.txt"].map(|file| (file, "run v"));
    for (file, command) in mips.into_iter().chain(vmips).chain([("buffered.toml", aras)]) {
        let (clean, expected) = (scratch.read(file), result(command));
        for (name, bytes) in variations(&clean) {
            scratch.write(file, bytes);
            assert_eq!(result(command), expected, "{file}: {name}");
        }
        scratch.write(file, clean);
    }
}

#[test]
fn every_variation_of_a_dump_or_a_table_is_the_same_as_the_clean_one() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("hazard-branch"), "clean").ok("functional @mips-tour --out clean");
    scratch.ok("functional @vmips-tour --out clean");
    for file in ["SRF.txt", "VRF.txt", "SDMEMOP.txt", "reg_out.txt", "fpreg_out.txt", "data_out.txt", "result.txt"] {
        for (name, bytes) in variations(&scratch.read(&format!("clean/{file}"))) {
            let done = scratch.write(file, bytes).run(&format!("diff clean/{file} {file}"));
            assert_eq!(done.code, Some(0), "{file}: {name}: {}{}", done.text(), done.err);
        }
    }
}

#[test]
fn a_state_file_that_could_be_misread_is_refused_at_its_line() {
    let word = "0".repeat(31) + "1";
    for (file, text, message) in [
        ("reg.txt", format!("{word}\n{}", &word[1..]), "a binary word has 32 digits, and this has 31"),
        ("reg.txt", format!("5\n{}", &word[1..]), "this has 31"),
        ("data.txt", format!("{word}\n101"), "this has 3"),
        ("data.txt", "5\n0101".to_owned(), "this has 4"),
        ("data.txt", "5\n1,000".to_owned(), "expected one word a line"),
        ("data.txt", "5\n1;2".to_owned(), "expected one word a line"),
        ("data.txt", format!("{word}\n{}2", &word[1..]), "only the digits 0 and 1"),
        ("config.txt", "\nFP adder: 4; no".to_owned(), "either a second value or a comment"),
        ("config.txt", "dcache-sets: 1048576\ndcache-ways: 2".to_owned(), "2^20 lines"),
        ("config.txt", "handshake = 1\n[[stage]]".to_owned(), "--machine aras"),
        ("data.txt", "5\n1.5".to_owned(), "found `1.5`"),
        ("data.txt", "5\n4294967296".to_owned(), "does not fit in 32 bits"),
        ("data.txt", "5\n@0x100".to_owned(), "goes back"),
        ("data.txt", "5\n@0x202".to_owned(), "expected the address of a word"),
        ("data.txt", "@0xFFFFFFFC\n@0x100000000".to_owned(), "expected the address of a word"),
        ("config.txt", "FP adder: 4, yes\nfp-adder-cycles: 4".to_owned(), "already set on line 1"),
        ("config.txt", "\nMain memory: 0".to_owned(), "from 1 to 2^20"),
        ("config.txt", "\nMain memory: 1048577".to_owned(), "from 1 to 2^20"),
        ("config.txt", "\nFP adder: 4, maybe".to_owned(), "yes or no"),
        ("config.txt", "\nforwarding: -1".to_owned(), "yes or no"),
        ("config.txt", "\nicache-sets: 3".to_owned(), "a power of two"),
        ("config.txt", "\nMain memory 2".to_owned(), "expected `key: value`"),
    ] {
        Scratch::new().write("p/inst.txt", "HLT").write(&format!("p/{file}"), text).fails(
            "run p",
            2,
            &[&format!("{file}:2:"), message],
        );
    }
    let scratch = Scratch::new();
    scratch.write("p/inst.txt", "HLT").write("p/reg.txt", "7\n".repeat(32)).ok("run p");
    scratch.write("p/reg.txt", "7\n".repeat(33)).fails("run p", 2, &["reg.txt:33:", "too many registers"]);
    scratch.write("v/Code.asm", "HALT").write("v/SDMEM.txt", "7\n".repeat(8193)).fails(
        "run v",
        2,
        &["SDMEM.txt:8193:", "8192"],
    );
}

#[test]
fn an_unknown_key_is_a_warning_in_a_file_and_an_error_on_the_command_line() {
    let scratch = Scratch::new();
    let done = scratch.write("config", "\nvdmNumBank = 3").run("run @vmips-tour --config config");
    assert_eq!(done.code, Some(0));
    says(&done.err, &["warning", "config:2:", "did you mean `vdmNumBanks`?"]);
    scratch.fails("run @daxpy --set pipeline=4PF", 2, &["`--machine aras` has it"]);
    scratch.fails("run @daxpy --set fp-addr=3", 2, &["did you mean `fp-adder`?"]);
    scratch.fails("run @daxpy --machine aras --set adder=SEL3", 2, &["did you mean `SEL2`?"]);
}

#[test]
fn a_folder_is_read_in_any_letter_case_and_must_hold_one_program() {
    let scratch = Scratch::new();
    says(
        &scratch.write("p/INST.TXT", "HLT").write("p/Reg.txt", "7").ok("functional p"),
        &["INST.TXT, Reg.txt", "R0   7"],
    );
    scratch.write("p/code.asm", "HALT").fails("run p", 2, &["both inst.txt (MIPS) and Code.asm (VMIPS)", "--isa"]);
    assert_eq!(scratch.json("run p --isa vmips")["machine"], "vmips");
    scratch.write("q/notes.txt", "").fails("run q", 2, &["neither inst.txt (MIPS) nor Code.asm (VMIPS)"]);
    scratch.fails("run @daxpy/inst.txt", 3, &["data.txt is not read", "name the folder"]);
    scratch.fails("run absent", 2, &["cannot read absent"]);
}

#[test]
fn course_files_in_the_wrong_order_are_recognised_by_name_or_by_contents() {
    let scratch = Scratch::new();
    scratch.copy(&testcase("daxpy"), ".").write("config.txt", "I-Cache: 1\n");
    for files in ["inst.txt reg.txt data.txt config.txt result.txt", "inst.txt data.txt reg.txt result.txt config.txt"]
    {
        scratch.fails(files, 2, &["wrong order", "inst.txt data.txt reg.txt config.txt result.txt"]);
    }
    scratch.write("a", "HLT").write("b", "1").write("c", "1").write("d", "I-Cache: 1");
    scratch.fails("b a c d e", 2, &["a looks like the program, in the place of the data"]);
    scratch.fails("a b d c e", 2, &["d looks like the settings"]);
    scratch.fails("a b c d", 2, &["five files, and there are 4"]);
    scratch.fails("rnu a", 2, &["did you mean `run`?"]);
    assert_eq!(scratch.read("config.txt"), "I-Cache: 1\n");
}

#[test]
fn each_limit_is_named_when_it_is_passed() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("huge.txt")).unwrap().set_len((64 << 20) + 1).unwrap();
    scratch.fails("run huge.txt", 2, &["limit of 64 MiB"]);
    scratch.write("greedy.s", "L: SW R1, 4096(R1)\nDADDI R1, R1, 4096\nJ L").fails(
        "functional greedy.s",
        3,
        &["greedy.s:1:", "limit of 256 MiB"],
    );
    scratch.write("row", "1,".repeat(1 << 20)).fails("diff row row", 2, &["too many words"]);
    scratch.fails("run @daxpy --set dcache-sets=1048576 --set dcache-ways=2", 2, &["limit of 2^20 lines"]);
    scratch.fails("sweep @daxpy --vary main-memory=1..1001 --vary i-cache=1..1000", 2, &["limit of 10^6 runs"]);
}
