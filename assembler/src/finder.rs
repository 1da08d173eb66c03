//! Finds a file by its name in any letter case.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The names in a folder, in order, each after its spelling in capitals.
type Names = Vec<(OsString, OsString)>;

/// Reads each folder once, so that finding all of its files takes no quadratic time. A file that
/// is made later is found by its exact spelling only.
#[derive(Debug, Default)]
pub struct Finder(Mutex<BTreeMap<PathBuf, Names>>);

impl Finder {
    /// One that has read no folder yet.
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    /// The file in `folder` that is called `file_name` in any case. The exact spelling wins; two
    /// others are an error, since either could be meant.
    pub fn find(&self, folder: &Path, file_name: impl AsRef<OsStr>) -> io::Result<Option<PathBuf>> {
        let file_name = file_name.as_ref();
        let exact = folder.join(file_name);
        if exact.is_file() {
            return Ok(Some(exact));
        }
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let names = (known.entry(folder.to_owned())).or_insert_with(|| names_in(folder));
        let wanted = file_name.to_ascii_uppercase();
        let mut matches = names[names.partition_point(|(capitals, _)| *capitals < wanted)..]
            .iter()
            .take_while(|(capitals, _)| *capitals == wanted)
            .map(|(_, name)| folder.join(name))
            .filter(|path| path.is_file());
        match (matches.next(), matches.next()) {
            (Some(first), Some(second)) => {
                let (first, second) = (first.display(), second.display());
                Err(io::Error::other(format!("it could be {first} or {second}")))
            }
            (found, _) => Ok(found),
        }
    }
}

fn names_in(folder: &Path) -> Names {
    let entries = Path::new(".").join(folder).read_dir();
    let mut names: Names = (entries.into_iter().flatten().flatten())
        .map(|entry| (entry.file_name().to_ascii_uppercase(), entry.file_name()))
        .collect();
    names.sort_unstable();
    names
}
