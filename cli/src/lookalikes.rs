//! Files with nearly the right name, such as `data.txt.txt`, `data (1).txt`, `conf.txt` or `data.csv`.

use std::fs;
use std::path::{Path, PathBuf};

use tandem_functional::{DumpFile, InstructionSet};
use tandem_shared::Diagnostic;
use tandem_shared::text::is_one_slip_from;
use tandem_timing::Machine;

use crate::paths::{LATENCY_LIST, RESULT_TABLE};

/// How people lengthen and shorten the first part of a name.
const OTHER_STEMS: [(&str, &[&str]); 6] = [
    ("data", &["mem", "memory", "dmem"]),
    ("sdmem", &["dmem", "scalarmem", "scalarmemory"]),
    ("vdmem", &["dmem", "vectormem", "vectormemory"]),
    ("inst", &["ins", "instr", "instruction", "instructions"]),
    ("reg", &["register", "registers", "regfile"]),
    ("config", &["cfg", "conf", "configuration", "settings"]),
];
/// A file that ends so is about the input, or was made from it: `data.py`, `data.png`.
const OTHER_KINDS: [&str; 22] = [
    "c", "cc", "class", "cpp", "h", "hpp", "html", "ipynb", "java", "journal", "jpg", "js", "log", "md", "o", "png",
    "py", "pyc", "rs", "sh", "svg", "trace",
];
/// People join these to a name with nothing between: `mydata`, `datafile`.
const JOINED_WORDS: [&str; 9] = ["my", "new", "test", "input", "init", "file", "mem", "memory", "copy"];
/// A name with one of these is not meant for an input: `reg_expected.txt`.
const OUTPUT_WORDS: [&str; 10] =
    ["expected", "dump", "golden", "ref", "reference", "output", "results", "stats", "notes", "sweep"];
/// A longer name is about something else, unless it says that it is a copy.
const MOST_WORDS: usize = 4;
/// The scripts from here on put no spaces between words.
const FIRST_EAST_ASIAN: char = '\u{2e80}';
/// In a stem this short, a changed letter makes another word: `ref` is no slip for `reg`.
const SHORT_STEM: usize = 3;

/// How well a file's name fits one that Tandem knows. The best comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Slip,
    /// It holds a stem of this length. So `data_out (1).txt` is taken for a dump, and not for the data.
    Whole {
        letters: usize,
    },
}

/// The files of `folder` that were probably meant to be called `wanted`, sorted.
pub(crate) fn lookalikes(folder: &Path, wanted: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if looks_like(&entry.file_name().to_string_lossy(), wanted) && entry.path().is_file() {
            found.push(entry.path());
        }
    }
    found.sort();
    found
}

/// The warning that `lookalike` is ignored, since it is not called `wanted`; `so` says what follows from that.
pub(crate) fn unread(lookalike: &Path, wanted: &str, so: &str) -> Diagnostic {
    Diagnostic::new(format!("{} is not read, as it is not called {wanted}; {so}", lookalike.display()))
}

fn looks_like(name: &str, wanted: &str) -> bool {
    if name.eq_ignore_ascii_case(wanted) || known_names().any(|known| name.eq_ignore_ascii_case(known)) {
        return false;
    }
    let words = words(name);
    let is_about_output = words.iter().any(|word| OUTPUT_WORDS.contains(&word.as_str()));
    if is_about_output && !output_names().any(|output| output == wanted) {
        return false;
    }
    let Some(own_fit) = fit(&words, wanted) else { return false };
    known_names().all(|known| fit(&words, known) <= Some(own_fit))
}

/// Every name that Tandem reads or writes in a folder.
fn known_names() -> impl Iterator<Item = &'static str> {
    let sets = InstructionSet::all().iter();
    let programs = sets.clone().map(|set| set.program_file_name());
    let start_files = sets.flat_map(|set| set.start_files()).map(|file| file.file_name());
    let settings = Machine::ALL.iter().map(|machine| machine.declaration().settings_file.name());
    programs.chain(start_files).chain(settings).chain(output_names())
}

fn output_names() -> impl Iterator<Item = &'static str> {
    DumpFile::all().map(DumpFile::file_name).chain([RESULT_TABLE, LATENCY_LIST])
}

/// The words of `name` before its last extension, in lower case. A file that is surely no input has none.
fn words(name: &str) -> Vec<String> {
    let name = name.to_lowercase();
    let (stem, extension) = match name.rsplit_once('.') {
        Some(parts) => parts,
        None => (name.strip_suffix("txt").unwrap_or(&name), ""),
    };
    // Editors and file managers keep hidden files, and Word its `~$` locks, beside the real ones.
    if name.starts_with(['.', '~']) || OTHER_KINDS.contains(&extension) {
        return Vec::new();
    }
    // Japanese and Chinese join their word for a copy to the name.
    stem.split(|letter: char| !letter.is_alphabetic() || letter >= FIRST_EAST_ASIAN)
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn fit(words_of_name: &[String], known: &str) -> Option<Fit> {
    if words_of_name.len() > MOST_WORDS && !words_of_name.iter().any(|word| word == "copy") {
        return None;
    }
    let stem = words(known).concat();
    let pairs = words_of_name.windows(2).map(<[String]>::concat);
    words_of_name.iter().cloned().chain(pairs).filter_map(|word| fit_of_word(&word, &stem)).max()
}

fn fit_of_word(word: &str, stem: &str) -> Option<Fit> {
    let is_other_stem = OTHER_STEMS.iter().any(|&(usual, others)| usual == stem && others.contains(&word));
    let rest = word.strip_prefix(stem).or(word.strip_suffix(stem));
    let is_joined = rest.is_some_and(|rest| JOINED_WORDS.contains(&rest));
    if word == stem || is_joined {
        return Some(Fit::Whole { letters: stem.len() });
    }
    if is_other_stem {
        return Some(Fit::Whole { letters: word.len() });
    }
    let is_another_word = stem.len() <= SHORT_STEM && !stem.chars().all(|letter| word.contains(letter));
    if is_one_slip_from(word, stem) && !is_another_word { Some(Fit::Slip) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_that_editors_browsers_and_people_make_look_like_the_right_one() {
        for (wanted, names) in [
            ("data.txt", "data.txt.txt|Data (1).txt|data - Copy.txt|Copy of data.txt|data copy 2.txt|data.csv|data"),
            ("data.txt", "data.txt.rtf|data.xlsx|data.txt~|data.txt |data1.txt|my_data.txt|dta.txt|datatxt|data,txt"),
            ("data.txt", "mydata.txt|DataMemory.txt|datafile.txt|memory.txt|dataのコピー.txt"),
            ("data.txt", "data_final.txt|dmem.txt|Copy of Copy of data.txt|data (my laptop's conflicted copy 3).txt"),
            ("reg.txt", "regs.txt|registers.txt|rge.txt|reg.dat"),
            ("config.txt", "conf.txt|cfg.txt|confg.txt|configuration.txt|config.ini|config (final).txt"),
            ("Code.asm", "Code.asm.txt|code.s|Code.txt"),
            ("VDMEM.txt", "VDMEM.csv|vd_mem.txt|VMEM.txt|dmem.txt|vector_memory.txt"),
            ("SRF.txt", "SRF (2).txt|SRF_expected.txt"),
            ("data_out.txt", "data-out.txt|data_out.txt.txt"),
        ] {
            for name in names.split('|') {
                assert!(looks_like(name, wanted), "{name} for {wanted}");
            }
        }
    }

    #[test]
    fn outputs_other_inputs_and_unrelated_files_do_not() {
        for (wanted, names) in [
            ("data.txt", "DATA.TXT|data_out.txt|data_out (1).txt|data.py|.data.txt.swp|._data.txt|database.txt|x.dat"),
            ("reg.txt", "reg_out.txt|fpreg_out.txt|ref.txt|result.txt|regression.txt|README.md|expected.json"),
            ("reg.txt", "reg_expected.txt|reg dump.txt|região.txt|what each reg is used for.txt"),
            ("SDMEM.txt", "VDMEM.txt|VDMEM (1).txt|SDMEMOP.txt|SDMEM_OP.txt|SDMEMOP_expected.txt"),
            ("SRF.txt", "VRF.txt|VRF (1).txt"),
            ("inst.txt", "instruction_latency.txt"),
        ] {
            for name in names.split('|') {
                assert!(!looks_like(name, wanted), "{name} for {wanted}");
            }
        }
    }
}
