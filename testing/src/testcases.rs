//! Where the example programs are.

use std::fs;
use std::path::{Path, PathBuf};

/// The top folder of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The path of `name` in `testcases/`.
pub fn testcase(name: &str) -> PathBuf {
    root().join("testcases").join(name)
}

/// The folders of `testcases/` that hold a program and its `expected.json`, sorted.
pub fn testcase_names() -> Vec<String> {
    let mut names = Vec::new();
    for entry in fs::read_dir(root().join("testcases")).unwrap() {
        let entry = entry.unwrap();
        if entry.path().join("expected.json").exists() {
            names.push(entry.file_name().into_string().unwrap());
        }
    }
    names.sort();

    // The first release had 18. A loop over none would pass any test.
    assert!(names.len() >= 18);
    names
}
