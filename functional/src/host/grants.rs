//! The folders that a program has been granted, and where in them a path leads.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::folder::Folder;
use super::request::Permission;

#[derive(Debug)]
struct Grant {
    folder: Folder,
    permission: Permission,
}

impl Grant {
    fn allows(&self, needed: Permission) -> bool {
        needed == Permission::Read || self.permission == needed
    }
}

#[derive(Debug, Default)]
pub(super) struct Grants(Vec<Grant>);

/// A path beneath a folder.
pub(super) struct Place<'a> {
    pub(super) folder: &'a Folder,
    pub(super) path: PathBuf,
}

/// Whether `error` is for a path that would lead out of its folder. The host's own refusals have numbers.
pub(super) fn leads_out(error: &io::Error) -> bool {
    error.kind() == ErrorKind::PermissionDenied && error.raw_os_error().is_none()
}

impl Grants {
    pub(super) fn add(&mut self, path: &Path, permission: Permission) -> io::Result<()> {
        self.0.push(Grant { folder: Folder::open(path)?, permission });
        Ok(())
    }

    fn folders(&self, needed: Permission) -> impl Iterator<Item = &Folder> {
        self.0.iter().filter(move |grant| grant.allows(needed)).map(|grant| &grant.folder)
    }

    pub(super) fn allow(&self, needed: Permission) -> bool {
        self.folders(needed).next().is_some()
    }

    /// Does `action` at the first place that `path` may mean and where it is not missing.
    ///
    /// A path that leads into a folder, even one granted only for reading, means what it does on the host. Any other
    /// starts in each folder in turn, and so does one that is only to be read and is missing. If it is in none that
    /// gives the `needed` permission, the error is one that [`leads_out`].
    pub(super) fn at<T>(
        &self,
        path: &[u8],
        needed: Permission,
        mut action: impl FnMut(Place<'_>) -> io::Result<T>,
    ) -> io::Result<T> {
        let path = Path::new(str::from_utf8(path).map_err(|_| ErrorKind::NotFound)?);
        let mut places = Vec::new();
        let mut leads_into_a_folder = false;
        for grant in &self.0 {
            let Some(rest) = grant.folder.rest_of(path) else { continue };
            leads_into_a_folder = true;
            if grant.allows(needed) {
                places.push(Place { folder: &grant.folder, path: rest });
            }
        }
        if !leads_into_a_folder || needed == Permission::Read {
            places.extend(self.folders(needed).map(|folder| Place { folder, path: path.to_owned() }));
        }
        let mut failure = ErrorKind::PermissionDenied;
        for place in places {
            match action(place) {
                Err(error) if leads_out(&error) => {}
                Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::PermissionDenied) => {
                    failure = ErrorKind::NotFound;
                }
                result => return result,
            }
        }
        Err(failure.into())
    }
}
