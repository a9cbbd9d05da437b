//! Telling that two paths name one file, without asking the host.

/// `path` with no `.` in it, and no `..` that follows a name.
pub(super) fn folded(path: &[u8]) -> Vec<u8> {
    let mut parts: Vec<&[u8]> = Vec::new();
    for part in path.split(|&byte| byte == b'/') {
        match part {
            b"" | b"." => {}
            b".." if parts.last().is_some_and(|&last| last != b"..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    let root: &[u8] = if path.starts_with(b"/") { b"/" } else { b"" };
    [root, &parts.join(&b'/')].concat()
}

/// A number that tells the file at `path` from others. The host's own would make runs differ.
pub(super) fn inode(path: &[u8]) -> u64 {
    u64::from(crc32fast::hash(&folded(path))).max(1)
}
