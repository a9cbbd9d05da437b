//! The rules of `docs/architecture.md` that the compiler cannot hold the source to.

use std::fs;
use std::path::{Path, PathBuf};

use tandem_timing::Machine;

use crate::support::root;

/// Every Rust file in `folder`, at any depth.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(sources(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}

/// Asserts that no code in `files` has `words`. Comments may, and so may the tests that end a file.
#[track_caller]
fn assert_none_has(files: &[PathBuf], words: &str) {
    assert!(!files.is_empty());
    for file in files {
        let text = fs::read_to_string(file).unwrap();
        let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for (number, line) in (1..).zip(before_tests.lines()) {
            let is_comment = line.trim_start().starts_with("//");
            assert!(is_comment || !line.contains(words), "{}:{number} has `{words}`", file.display());
        }
    }
}

#[test]
fn of_views_and_commands_only_the_courses_commands_name_a_machine() {
    let mut files = sources(&root().join("cli/src"));
    files.retain(|file| !file.starts_with(root().join("cli/src/commands/course")));
    files.extend(sources(&root().join("views/src")));

    for machine in Machine::ALL {
        assert_none_has(&files, &format!("Machine::{machine:?}"));
    }
}

#[test]
fn settings_do_not_know_the_machines() {
    let files = sources(&root().join("timing/src/settings"));
    assert_none_has(&files, "machines");
    assert_none_has(&files, "Machine");
}

#[test]
fn no_library_hides_a_public_item() {
    for library in ["shared", "functional", "timing", "views"] {
        assert_none_has(&sources(&root().join(library).join("src")), "doc(hidden)");
    }
}
