//! A program reaches what it was given, and nothing else.

use std::fs;
use std::io::{self, BufWriter, Read, SeekFrom};
use std::path::Path;

use pretty_assertions::assert_eq;
use tempfile::TempDir;

use super::{Descriptor, Host, HostFault, OpenMode, PathAction, Permission, Reason, Reply, Request, Sandbox};
use crate::testing::Captured;

const READ: OpenMode =
    OpenMode { reads: true, writes: false, creates: false, must_be_new: false, truncates: false, appends: false };
const WRITE: OpenMode =
    OpenMode { reads: false, writes: true, creates: true, must_be_new: false, truncates: true, appends: false };

/// A folder with the files `secret` and `granted/inner/given`, and a host that has `granted`.
fn granting(permission: Permission) -> (TempDir, Host) {
    let top = tempfile::tempdir().unwrap();
    fs::create_dir_all(top.path().join("granted/inner")).unwrap();
    fs::write(top.path().join("secret"), "secret").unwrap();
    fs::write(top.path().join("granted/inner/given"), "given").unwrap();
    let mut sandbox = Sandbox::default();
    sandbox.grant(&top.path().join("granted"), permission).unwrap();
    (top, sandbox.into())
}

fn open(host: &mut Host, path: impl AsRef<Path>, mode: OpenMode) -> Result<Reply, HostFault> {
    at(host, path, PathAction::Open(mode))
}

fn at(host: &mut Host, path: impl AsRef<Path>, action: PathAction<'_>) -> Result<Reply, HostFault> {
    host.ask(Request::AtPath { path: path.as_ref().to_str().unwrap().as_bytes(), action })
}

/// All that changes a folder, but for opening.
const CHANGES: [PathAction<'_>; 4] =
    [PathAction::MakeFolder, PathAction::RemoveFolder, PathAction::RemoveFile, PathAction::Rename { to: b"taken" }];

#[test]
fn a_file_in_a_granted_folder_opens_by_a_relative_or_an_absolute_path() {
    let (top, mut host) = granting(Permission::Read);
    for path in [Path::new("inner/given"), Path::new("inner/../inner/given"), &top.path().join("granted/inner/given")] {
        let Ok(Reply::Opened(from)) = open(&mut host, path, READ) else { panic!("{path:?}") };
        assert_eq!(host.ask(Request::Read { from, most: 99 }), Ok(Reply::Bytes(b"given".to_vec())));
    }
}

#[test]
#[cfg(unix)]
fn no_dots_absolute_path_or_link_leads_out() {
    use std::os::unix::fs::symlink;

    let (top, mut host) = granting(Permission::Write);
    let secret = top.path().join("secret");
    symlink(&secret, top.path().join("granted/to-file")).unwrap();
    symlink("..", top.path().join("granted/to-top")).unwrap();
    symlink("../new", top.path().join("granted/dangling")).unwrap();
    let through_the_grant = top.path().join("granted/../secret");
    let relative = ["../secret", "inner/../../secret", "to-file", "to-top/secret", "to-top/new", "dangling"];
    for path in relative.map(Path::new).into_iter().chain([&*secret, &through_the_grant]) {
        for mode in [READ, WRITE] {
            assert_eq!(open(&mut host, path, mode), Ok(Reply::NotGranted), "{path:?}");
        }
        assert_eq!(at(&mut host, path, PathAction::Inspect), Ok(Reply::NotGranted), "{path:?}");
    }
    for path in ["..", "../secret", "to-top/secret", "../new", "to-top/granted", secret.to_str().unwrap()] {
        for action in CHANGES.into_iter().chain([PathAction::List, PathAction::ReadLink]) {
            let reply = at(&mut host, path, action);
            assert!(matches!(reply, Ok(Reply::NotGranted | Reply::Failed(_))), "{path} {action:?}");
        }
        let moved_out = at(&mut host, "inner/given", PathAction::Rename { to: path.as_bytes() });
        assert!(matches!(moved_out, Ok(Reply::NotGranted | Reply::Failed(_))), "{path}");
    }
    assert_eq!(fs::read_to_string(secret).unwrap(), "secret");
    assert!(!top.path().join("new").exists());
}

#[test]
fn a_file_that_is_only_missing_is_not_blamed_on_the_grant() {
    let (top, mut host) = granting(Permission::Read);
    for path in [Path::new("inner/absent"), &top.path().join("granted/absent")] {
        assert_eq!(open(&mut host, path, READ), Ok(Reply::Failed(Reason::Missing)), "{path:?}");
    }
    assert_eq!(open(&mut host, top.path().join("absent"), READ), Ok(Reply::NotGranted));
}

#[test]
#[cfg(unix)]
fn a_path_that_ends_in_a_slash_or_a_dot_names_a_folder_and_never_a_link_or_a_file() {
    let (top, mut host) = granting(Permission::Write);
    let granted = top.path().join("granted");
    std::os::unix::fs::symlink("inner", granted.join("link")).unwrap();
    for start in [Path::new(""), &granted] {
        assert_eq!(at(&mut host, start.join("link"), PathAction::ReadLink), Ok(Reply::Bytes(b"inner".to_vec())));
        for link in ["link/", "link/."].map(|path| start.join(path)) {
            assert_eq!(at(&mut host, &link, PathAction::Inspect), Ok(Reply::Folder), "{link:?}");
            for action in [PathAction::ReadLink, PathAction::RemoveFile] {
                assert!(matches!(at(&mut host, &link, action), Ok(Reply::Failed(_))), "{link:?} {action:?}");
            }
        }
        for action in [PathAction::Open(READ), PathAction::Inspect, PathAction::RemoveFile] {
            let reply = at(&mut host, start.join("inner/given/"), action);
            assert_eq!(reply, Ok(Reply::Failed(Reason::IsNoFolder)), "{start:?} {action:?}");
        }
        assert_eq!(at(&mut host, start.join("new/"), PathAction::MakeFolder), Ok(Reply::Done));
        assert_eq!(at(&mut host, start.join("new/"), PathAction::Rename { to: b"old/" }), Ok(Reply::Done));
        assert_eq!(at(&mut host, start.join("old/"), PathAction::RemoveFolder), Ok(Reply::Done));
    }
}

#[test]
fn a_grant_for_reading_changes_nothing() {
    let (top, mut host) = granting(Permission::Read);
    for mode in [WRITE, OpenMode { truncates: true, ..READ }, OpenMode { appends: true, ..READ }] {
        assert_eq!(open(&mut host, "inner/given", mode), Ok(Reply::NotGranted));
    }
    for action in CHANGES {
        assert_eq!(at(&mut host, "inner/given", action), Ok(Reply::NotGranted));
    }
    let Ok(Reply::Opened(to)) = open(&mut host, "inner/given", READ) else { panic!() };
    assert!(matches!(host.ask(Request::Write { to, bytes: b"x" }), Ok(Reply::Failed(_))));
    assert!(matches!(host.ask(Request::Resize { file: to, length: 0 }), Ok(Reply::Failed(_))));
    assert_eq!(fs::read_to_string(top.path().join("granted/inner/given")).unwrap(), "given");
}

#[test]
fn a_folder_is_listed_in_order_and_the_granted_one_cannot_be_removed() {
    let (top, mut host) = granting(Permission::Write);
    for name in ["b", "c", "a"] {
        assert_eq!(at(&mut host, name, PathAction::MakeFolder), Ok(Reply::Done));
    }
    assert_eq!(at(&mut host, "inner/given", PathAction::Rename { to: b"b/moved" }), Ok(Reply::Done));
    assert_eq!(at(&mut host, "inner", PathAction::RemoveFolder), Ok(Reply::Done));
    assert_eq!(at(&mut host, "b", PathAction::RemoveFolder), Ok(Reply::Failed(Reason::NotEmpty)));
    assert_eq!(at(&mut host, ".", PathAction::List), Ok(Reply::Bytes(b"a\0b\0c\0".to_vec())));

    let mut sandbox = Sandbox::default();
    let empty = top.path().join("granted/a");
    sandbox.grant(&empty, Permission::Write).unwrap();
    assert!(matches!(at(&mut sandbox.into(), &empty, PathAction::RemoveFolder), Ok(Reply::Failed(_))));
    assert!(empty.exists());
}

#[test]
fn the_zeros_of_a_gap_or_of_a_longer_file_count_as_output() {
    let too_much = Err(HostFault::TooMuchOutput(Sandbox::DEFAULT_MAX_OUTPUT));
    let new_file = || {
        let (top, mut host) = granting(Permission::Write);
        let Ok(Reply::Opened(file)) = open(&mut host, "new", WRITE) else { panic!() };
        (top, host, file)
    };
    let (_top, mut host, file) = new_file();
    assert_eq!(host.ask(Request::Resize { file, length: 1 << 40 }), too_much);

    let (_top, mut host, file) = new_file();
    assert_eq!(host.ask(Request::Seek { file, to: SeekFrom::Start(1 << 30) }), Ok(Reply::Number(1 << 30)));
    assert_eq!(host.ask(Request::Write { to: file, bytes: b"x" }), too_much);
}

#[test]
fn descriptors_run_from_3_to_31_and_a_closed_one_is_used_again() {
    let (_top, mut host) = granting(Permission::Read);
    for number in 3..32 {
        assert_eq!(open(&mut host, "inner/given", READ), Ok(Reply::Opened(Descriptor(number))));
    }
    assert_eq!(open(&mut host, "inner/given", READ), Ok(Reply::Failed(Reason::TooManyOpen)));
    assert_eq!(host.ask(Request::Close(Descriptor(7))), Ok(Reply::Done));
    assert_eq!(open(&mut host, "inner/given", READ), Ok(Reply::Opened(Descriptor(7))));
}

#[test]
fn both_streams_count_towards_the_limit_on_output() {
    let mut host = Host::from(Sandbox::default().with_max_output(Some(5)));
    assert_eq!(host.print(b"abc"), Ok(()));
    assert_eq!(host.ask(Request::Write { to: Descriptor::ERRORS, bytes: b"de" }), Ok(Reply::Done));
    assert_eq!(host.print(b"f"), Err(HostFault::TooMuchOutput(5)));
}

#[test]
fn an_empty_write_and_the_name_of_a_file_count_too() {
    let mut host = Host::from(Sandbox::default().with_max_output(Some(5)));
    assert_eq!(open(&mut host, "name", READ), Ok(Reply::NotGranted));
    assert_eq!(host.print(b""), Ok(()));
    assert_eq!(host.print(b""), Err(HostFault::TooMuchOutput(5)));
}

#[test]
fn a_line_may_have_a_mebibyte_but_no_more() {
    let line = |length: u64| Host::from(Sandbox::default().with_input(io::repeat(b'x').take(length))).read_line();
    assert_eq!(line(1 << 20).unwrap().unwrap().len(), 1 << 20);
    assert_eq!(line(u64::MAX), Err(HostFault::LongLine));
}

#[test]
fn a_prompt_appears_before_the_read_that_follows_it() {
    let output = Captured::default();
    let mut host = Host::from(Sandbox::default().with_output(BufWriter::new(output.clone())));
    host.print(b"? ").unwrap();
    assert_eq!(output.bytes(), b"");
    host.read_line().unwrap();
    assert_eq!(output.bytes(), b"? ");
}

#[test]
fn a_record_gives_the_same_replies_again_and_touches_nothing() {
    let output = Captured::default();
    let mut host = Host::from(Sandbox::default().with_input(&b"one\ntwo\n"[..]).with_output(output.clone()));
    let converse = |host: &mut Host| (host.print(b"? "), host.read_line());
    host.record(super::Need::Essential);
    let first = converse(&mut host.clone());
    assert_eq!(first, (Ok(()), Ok(Some(b"one".to_vec()))));
    assert_eq!(converse(&mut host.clone()), first);
    assert_eq!(converse(&mut host), first);
    assert_eq!(output.bytes(), b"? ");
}
