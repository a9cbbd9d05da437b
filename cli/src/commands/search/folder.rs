//! The folder of a search's results.
//!
//! Each file ends in a *seal*, a comment with a checksum of its name and its text. So a later search can tell a result,
//! which it replaces, from a file that the user has written or edited, which it never touches.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use tandem_timing::search::Cost;
use tandem_views::search::{PLOT_FILE, file_name};

use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::writer::unwritable;

/// No search writes a larger file.
const MOST_BYTES: u64 = 16 << 20;

pub(super) struct Folder<'a> {
    path: &'a Path,
}

/// A file of results, without its seal.
pub(super) struct File {
    pub(super) name: String,
    pub(super) text: String,
}

impl<'a> Folder<'a> {
    /// Makes the folder if need be, and refuses now whatever would keep the results from being written there.
    pub(super) fn prepare(path: &'a Path, outputs: &mut Outputs) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            return Err(Failure::with_help(
                format!("{} is not a folder", path.display()),
                "name a folder with `--out`",
            ));
        }
        outputs.create_folder(path)?;
        Outputs::default().create_scratch(path)?;
        let folder = Self { path };
        folder.earlier_results(outputs)?;
        Ok(folder)
    }

    /// Writes `files` and commits `outputs`, and removes what is left of an earlier search. Says how many files that had.
    pub(super) fn write(&self, files: &[File], mut outputs: Outputs) -> Result<usize> {
        // One may have been edited while the search ran.
        let earlier = self.earlier_results(&outputs)?;
        for File { name, text } in files {
            let mut out = outputs.create(&self.path.join(name))?;
            out.write_all(text.as_bytes())?;
            out.write_all(seal(name, text).as_bytes())?;
            out.flush()?;
        }
        outputs.commit()?;

        for stale in earlier.iter().filter(|path| files.iter().all(|file| !path.ends_with(&file.name))) {
            fs::remove_file(stale).map_err(|error| unwritable(stale.display(), &error))?;
        }
        Ok(earlier.len())
    }

    /// The files that are named like results, all of which must be just that.
    fn earlier_results(&self, outputs: &Outputs) -> Result<Vec<PathBuf>> {
        let entries = fs::read_dir(self.path).map_err(|error| Failure::unreadable(self.path, &error))?;
        let mut names: Vec<String> =
            entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
        names.retain(|name| is_name_of_result(name));
        names.sort();

        let mut paths = Vec::new();
        for name in names {
            let path = self.path.join(&name);
            if !is_sealed(&path, &name) {
                let message = format!("{} is named like a result, but is not as a search left it", path.display());
                return Err(Failure::with_help(message, "rename it, or name another folder with `--out`"));
            }
            outputs.check_not_an_input(&path)?;
            paths.push(path);
        }
        Ok(paths)
    }
}

/// In any letter case, since some file systems ignore that.
fn is_name_of_result(name: &str) -> bool {
    let mut numbers = name.split(|character: char| !character.is_ascii_digit()).filter_map(|part| part.parse().ok());
    match (numbers.next(), numbers.next()) {
        (Some(blocks), Some(hardware)) => name.eq_ignore_ascii_case(&file_name(Cost { blocks, hardware })),
        _ => name.eq_ignore_ascii_case(PLOT_FILE),
    }
}

/// The last line of the file `name`, after its `text`. Its length depends only on the name.
fn seal(name: &str, text: &str) -> String {
    let checksum = crc32fast::hash(format!("{name}\n{text}").as_bytes());
    let words = format!("Written by `tandem search`, which replaces it unless it is edited or renamed: {checksum:08x}");
    if name == PLOT_FILE { format!("<!-- {words} -->\n") } else { format!("\n# {words}\n") }
}

fn is_sealed(path: &Path, name: &str) -> bool {
    if !path.symlink_metadata().is_ok_and(|file| file.is_file() && file.len() <= MOST_BYTES) {
        return false;
    }
    let whole = fs::read_to_string(path).unwrap_or_default();
    let parts = whole.len().checked_sub(seal(name, "").len()).and_then(|end| whole.split_at_checked(end));
    parts.is_some_and(|(text, last_line)| last_line == seal(name, text))
}
