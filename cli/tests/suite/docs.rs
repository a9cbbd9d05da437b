//! The manual's commands run, and print what it says.
//!
//! In a `console` block, a line that begins with `$ tandem` is run, and those after it are its output, in which
//! `...` stands for any lines. A figure that a command draws must equal the one in the manual.

use std::fs;

use tandem_timing::{Machine, Settings};

use crate::support::{Scratch, root};

fn pages() -> Vec<(String, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([root().join("README.md")]).filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    pages.map(|path| (path.display().to_string(), fs::read_to_string(path).unwrap())).collect()
}

fn matches(pattern: &[&str], lines: &[&str]) -> bool {
    match pattern {
        [] => lines.is_empty(),
        ["...", rest @ ..] => (0..=lines.len()).any(|skipped| matches(rest, &lines[skipped..])),
        [first, rest @ ..] => lines.first() == Some(first) && matches(rest, &lines[1..]),
    }
}

/// Runs a line of commands joined by `|`, perhaps ending in `> FILE`.
fn shell(scratch: &Scratch, line: &str) -> String {
    let (line, file) = line.split_once(" > ").map_or((line, None), |(line, file)| (line, Some(file)));
    let (mut out, mut err) = (Vec::new(), String::new());
    for command in line.split(" | ") {
        let done = scratch.feed(command.strip_prefix("tandem ").unwrap(), &out);
        (out, err) = (done.out, err + &done.err);
    }
    file.into_iter().for_each(|file| _ = scratch.write(file, std::mem::take(&mut out)));
    err + &String::from_utf8(out).unwrap()
}

#[test]
fn each_command_prints_what_the_manual_shows() {
    let mut commands = 0;
    for (name, page) in pages() {
        let scratch = Scratch::new();
        scratch.copy(&root().join("testcases"), "testcases");
        for block in page.replace("\\\n", "").split("```console").skip(1).map(|rest| rest.split("```").next().unwrap())
        {
            for entry in block.split("\n$ ").skip(1) {
                let lines: Vec<_> = entry.trim_end().lines().collect();
                let printed = shell(&scratch, lines[0]);
                let is_right = matches(&lines[1..], &printed.lines().collect::<Vec<_>>());
                assert!(
                    is_right && printed.contains("error:") == entry.contains("error:"),
                    "{name}: {}\n{printed}",
                    lines[0]
                );
                commands += 1;
            }
        }
        for figure in scratch.list(".").iter().filter(|file| page.contains(&format!("](images/{file})"))) {
            assert!(
                scratch.read(figure) == fs::read_to_string(root().join("docs/images").join(figure)).unwrap(),
                "{figure} is out of date"
            );
        }
    }
    assert!(commands >= 25);
}

#[test]
fn each_link_leads_to_a_file() {
    for (name, page) in pages() {
        for link in page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                std::path::Path::new(&name).with_file_name(if link.is_empty() { "." } else { link }).exists(),
                "{name}: {link}"
            );
        }
    }
}

#[test]
fn each_machines_page_names_all_its_settings() {
    for machine in [Machine::Mips, Machine::Vmips, Machine::Aras] {
        let page = fs::read_to_string(root().join(format!("docs/{machine}.md"))).unwrap();
        Settings::new(machine)
            .values()
            .iter()
            .for_each(|(key, _)| assert!(page.contains(&format!("`{key}`")), "{machine}: {key}"));
    }
}
