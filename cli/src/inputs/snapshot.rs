//! Knowing a file again. A sweep reads some of its files long after it has checked them.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use crc32fast::Hasher;

use crate::failure::{Failure, Result};

/// A file as it was when the command began.
#[derive(Debug)]
pub(crate) struct Snapshot {
    pub(crate) path: PathBuf,
    pub(crate) checksum: u32,
}

impl Snapshot {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let checksum = checksum(path).map_err(|error| Failure::unreadable(path, &error))?;
        Ok(Self { path: path.to_owned(), checksum })
    }

    /// Fails if the file has been edited, since the command's runs would then be of two different things.
    pub(crate) fn check(&self) -> Result {
        if Self::of(&self.path)?.checksum != self.checksum {
            return Err(Failure::new(format!("{} has changed since the command began", self.path.display())));
        }
        Ok(())
    }
}

fn checksum(path: &Path) -> io::Result<u32> {
    let mut reader = BufReader::new(File::open(path)?);
    let mut hasher = Hasher::new();
    loop {
        let bytes = reader.fill_buf()?;
        if bytes.is_empty() {
            return Ok(hasher.finalize());
        }
        hasher.update(bytes);
        let length = bytes.len();
        reader.consume(length);
    }
}
