//! The folders behind the drives: the only part of the emulator that touches files.
//!
//! User 0 of a drive is its folder, and user 3 is the subfolder `3`. A guest sees their regular
//! files that have 8.3 names, and no link that leads elsewhere.

mod directory;
mod record_file;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use base::files::Files;

pub(super) use directory::{Directory, ListedFile};
pub(super) use record_file::RecordFile;

/// The folder that a program uses as drive A, and those of any further drives.
#[derive(Clone)]
pub struct HostFolder {
    files: Arc<dyn Files>,
    drives: BTreeMap<u8, PathBuf>,
    /// By real path, so that two drives on one folder see each other's changes.
    directories: BTreeMap<PathBuf, Directory>,
}

impl HostFolder {
    /// The folder at `path` in `files`, as drive A. The empty path is the current folder.
    pub fn new(files: impl Files + 'static, path: impl Into<PathBuf>) -> Self {
        let mut folder = Self {
            files: Arc::new(files),
            drives: BTreeMap::new(),
            directories: BTreeMap::new(),
        };
        folder.set_drive(0, path);
        folder
    }

    /// Makes the folder at `path` a drive. A is 0.
    pub fn set_drive(&mut self, drive: u8, path: impl Into<PathBuf>) {
        let path = path.into();
        (self.drives).insert(drive, self.files.real_path(&path).unwrap_or(path));
    }

    /// Goes on with the same paths in `files`, and reads the folders afresh.
    pub(crate) fn set_files(&mut self, files: impl Files + 'static) {
        self.files = Arc::new(files);
        for directory in self.directories.values_mut() {
            *directory = directory.on(self.files.clone());
        }
    }

    /// Closes the host's files. Each is opened again when the guest next uses it.
    pub(super) fn release(&mut self) {
        (self.directories.values_mut()).for_each(Directory::release_all);
    }

    pub(crate) fn has_drive(&self, drive: u8) -> bool {
        self.drives.contains_key(&drive)
    }

    /// Where a user's files lie, if the drive exists.
    pub(crate) fn path_of(&self, drive: u8, user: u8) -> Option<PathBuf> {
        let root = self.drives.get(&drive)?;
        Some(match user {
            0 => root.clone(),
            _ => root.join(user.to_string()),
        })
    }

    pub(super) fn directory(&mut self, drive: u8, user: u8) -> Option<&mut Directory> {
        let path = self.path_of(drive, user)?;
        let new = |path: &PathBuf| Directory::new(self.files.clone(), path.clone());
        Some(self.directories.entry(path).or_insert_with_key(new))
    }
}
