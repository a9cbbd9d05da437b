//! The manual's commands run, and print what it says.
//!
//! In a `console` block, a line that begins with `$ tandem` is run, and those after it are its output, in which
//! `...` stands for any lines. A figure that a command draws must equal the one in the manual.
//! `$ cat FILE` shows a file that the reader has written, so it is written here, and a `diff` block is an edit to make
//! in one. What follows the debugger's prompt is its input.

use std::fs;
use std::path::PathBuf;

use crate::support::{Scratch, root};

struct Page {
    path: PathBuf,
    text: String,
}

fn pages() -> Vec<Page> {
    let mut paths = vec![root().join("README.md")];
    for entry in fs::read_dir(root().join("docs")).unwrap() {
        paths.push(entry.unwrap().path());
    }
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.into_iter().map(|path| Page { text: fs::read_to_string(&path).unwrap(), path }).collect()
}

/// Each command of the `console` blocks of `page` with the lines that follow it, and each `diff` block.
fn examples(page: &Page) -> Vec<String> {
    let joined = page.text.replace("\\\n", "");
    let mut examples = Vec::new();
    for block in joined.split("```").skip(1).step_by(2) {
        if block.starts_with("console") {
            examples.extend(block.split("\n$ ").skip(1).map(|example| example.trim_end().to_owned()));
        }
        examples.extend(block.strip_prefix("diff\n").map(str::to_owned));
    }
    examples
}

/// Makes the change to `file` that the `lines` of a diff show.
fn edit(scratch: &Scratch, file: &str, lines: &[&str]) {
    let without = |mark: char| -> String {
        lines.iter().filter(|line| !line.starts_with(mark)).map(|line| format!("{}\n", &line[1..])).collect()
    };
    let text = scratch.read(file);
    assert_eq!(text.matches(&without('+')).count(), 1, "{lines:?}");
    scratch.write(file, text.replace(&without('+'), &without('-')));
}

/// Whether `lines` are those of `pattern`, in which `...` stands for any lines.
fn matches(pattern: &[&str], lines: &[&str]) -> bool {
    match pattern {
        [] => lines.is_empty(),
        ["...", rest @ ..] => (0..=lines.len()).any(|skipped| matches(rest, &lines[skipped..])),
        [first, rest @ ..] => lines.first() == Some(first) && matches(rest, &lines[1..]),
    }
}

/// Runs a line of commands joined by `|`, perhaps ending in `> FILE`. Gives what a terminal would show.
fn shell(scratch: &Scratch, line: &str, input: &str) -> String {
    let (commands, file) = match line.split_once(" > ") {
        Some((commands, file)) => (commands, Some(file)),
        None => (line, None),
    };

    let mut shown = String::new();
    let mut piped = input.as_bytes().to_vec();
    for command in commands.split(" | ") {
        let done = scratch.feed(command.strip_prefix("tandem ").unwrap(), &piped);
        shown += &done.err;
        piped = done.out;
    }

    if let Some(file) = file {
        scratch.write(file, piped);
    } else {
        shown += &String::from_utf8(piped).unwrap();
    }
    shown
}

#[test]
fn each_command_prints_what_the_manual_shows() {
    let mut commands = 0;
    for page in pages() {
        let scratch = Scratch::new();
        scratch.copy(&root().join("testcases"), "testcases");

        for example in examples(&page) {
            let lines: Vec<&str> = example.lines().collect();
            let (command, expected) = lines.split_first().unwrap();
            if let Some(file) = command.strip_prefix("cat ") {
                scratch.write(file, expected.join("\n"));
                continue;
            }
            if let Some(file) = command.strip_prefix("--- ") {
                edit(&scratch, file, expected);
                continue;
            }
            let typed: Vec<&str> = expected.iter().filter_map(|line| line.strip_prefix("(tandem) ")).collect();
            let printed = shell(&scratch, command, &typed.join("\n"));

            let context = format!("{}: {command}\n{printed}", page.path.display());
            assert!(matches(expected, &printed.lines().collect::<Vec<_>>()), "{context}");
            // An error cannot hide behind `...`.
            assert_eq!(printed.contains("error:"), example.contains("error:"), "{context}");
            commands += 1;
        }

        for file in scratch.list(".") {
            if page.text.contains(&format!("](images/{file})")) {
                let shown = fs::read_to_string(root().join("docs/images").join(&file)).unwrap();
                assert!(scratch.read(&file) == shown, "{file} is out of date");
            }
        }
    }
    // The first release's manual had more than this, so fewer means that they are no longer being found.
    assert!(commands >= 25);
}

#[test]
fn each_link_leads_to_a_file_and_any_heading_that_it_names() {
    for page in pages() {
        let folder = page.path.parent().unwrap();
        for rest in page.text.split("](").skip(1) {
            let file = rest.split([')', '#']).next().unwrap();
            assert!(folder.join(file).exists(), "{}: {file}", page.path.display());
            if let Some((_, heading)) = rest.split(')').next().unwrap().split_once('#') {
                let text =
                    if file.is_empty() { page.text.clone() } else { fs::read_to_string(folder.join(file)).unwrap() };
                assert!(anchors(&text).any(|anchor| anchor == heading), "{}: {file}#{heading}", page.path.display());
            }
        }
    }
}

/// What links call the headings of `text`.
fn anchors(text: &str) -> impl Iterator<Item = String> {
    text.lines().filter(|line| line.starts_with('#')).map(|line| {
        let words = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&character| character.is_alphanumeric() || matches!(character, '-' | '_')).collect()
    })
}

#[test]
fn each_machines_page_names_all_its_settings() {
    for (machine, program) in [("mips", "@daxpy"), ("vmips", "@vmips-tour"), ("aras", "@daxpy")] {
        let page = fs::read_to_string(root().join(format!("docs/{machine}.md"))).unwrap();
        let json = Scratch::new().json(&format!("run {program} --machine {machine}"));
        for key in json["settings"].as_object().unwrap().keys() {
            assert!(page.contains(&format!("`{key}`")), "{machine}: {key}");
        }
    }
}
