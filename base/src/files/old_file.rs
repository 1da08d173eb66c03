//! A file that an output is about to replace, and a name under which it can stay.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::lock::{self, Purpose};
use super::staged::follow_links;
use super::{Files, HostFiles, Kind, read_bounded};
use crate::{Error, Result};

/// A regular file that no other command can change until it has been replaced.
#[derive(Debug)]
pub struct OldFile {
    /// Where it lies, after any link.
    place: PathBuf,
    bytes: Option<Vec<u8>>,
    kept: Kept,
    lock: File,
}

#[derive(Debug)]
enum Kept {
    No,
    As(PathBuf),
    /// An earlier copy has the same bytes.
    Already(PathBuf),
}

impl OldFile {
    /// Locks and reads the file at `path`, if there is one.
    pub fn lock(path: &Path) -> Result<Option<Self>> {
        let Some(metadata) = (HostFiles.metadata(path).ok()).filter(|old| old.kind == Kind::File)
        else {
            return Ok(None);
        };
        let failed = |error| Error::io("replace", path, &error);
        let file = lock::open(path, Purpose::Replace)?;
        Ok(Some(Self {
            place: match path.is_symlink() {
                true => follow_links(path).map_err(failed)?,
                false => path.to_owned(),
            },
            bytes: read_bounded(&file, metadata.length, path).ok(),
            kept: Kept::No,
            lock: file,
        }))
    }

    /// Its contents, unless it is too large or cannot be read.
    pub fn bytes(&self) -> Option<&[u8]> {
        self.bytes.as_deref()
    }

    /// Has it stay beside the new file, and gives its name there: `A.DSK` becomes `A.old1.DSK`, or
    /// takes the first number that is free.
    pub fn keep(&mut self) -> &Path {
        let mut number = 0;
        loop {
            match self.kept {
                Kept::No => number += 1,
                Kept::As(ref name) | Kept::Already(ref name) => return name,
            }
            let name = self.numbered(number);
            match name.symlink_metadata() {
                Err(_) => self.kept = Kept::As(name),
                Ok(other) if other.is_file() && self.has_bytes_of(&name, other.len()) => {
                    self.kept = Kept::Already(name);
                }
                Ok(_) => {}
            }
        }
    }

    fn numbered(&self, number: u64) -> PathBuf {
        let mut name = OsString::from(self.place.file_stem().unwrap_or_default());
        name.push(format!(".old{number}"));
        if let Some(extension) = self.place.extension() {
            name.extend([".".as_ref(), extension]);
        }
        self.place.with_file_name(name)
    }

    fn has_bytes_of(&self, other: &Path, length: u64) -> bool {
        self.bytes().is_some_and(|own| {
            own.len() as u64 == length && HostFiles.read(other).is_ok_and(|other| other == own)
        })
    }

    /// Gives it its new name, if it is to stay, and calls `replace`. A failure undoes that.
    pub(super) fn replace_by(mut self, replace: impl FnOnce() -> Result<()>) -> Result<()> {
        lock::make_way(&mut self.lock, &self.place)?;
        let Kept::As(name) = &self.kept else {
            return replace();
        };
        // With a link the old name is never empty. FAT, as on a Gotek's stick, has none.
        let is_linked = fs::hard_link(&self.place, name).is_ok();
        if !is_linked {
            let failed = |error: io::Error| Error::io("keep the old file as", name, &error);
            HostFiles.rename(&self.place, name).map_err(failed)?;
        }
        replace().inspect_err(|_| {
            let _nothing_is_lost = match is_linked {
                true => fs::remove_file(name),
                false => HostFiles.rename(name, &self.place),
            };
        })
    }
}
