//! File names as CP/M users type them: in any case, and often without the extension.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Files, Kind};
use crate::{Error, Result, refuse};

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

    /// The file that the user means by `typed`, trying `extensions` in order if it has none.
    pub fn find(&self, files: &dyn Files, typed: &Path, extensions: &[&str]) -> Result<PathBuf> {
        let mut candidates = Vec::new();
        if typed.extension().is_none() {
            candidates.extend(extensions.iter().map(|wanted| sibling(typed, wanted)));
        }
        candidates.push(typed.to_owned());
        for candidate in &candidates {
            let (Some(folder), Some(name)) = (candidate.parent(), candidate.file_name()) else {
                continue;
            };
            let unclear = |error| Error::io("tell which file is", candidate, &error);
            if let Some(found) = self.find_in(files, folder, name).map_err(unclear)? {
                return Ok(found);
            }
        }
        let has_no_wildcard = !typed.to_string_lossy().contains(['*', '?']);
        match files.metadata(typed).map(|found| found.kind) {
            Ok(Kind::Folder) => refuse!("{} is a folder, not a file", typed.display()),
            Ok(Kind::File | Kind::Stream) => Ok(typed.to_owned()),
            Err(error) if error.kind() == io::ErrorKind::InvalidFilename && has_no_wildcard => {
                Err(Error::io("read", typed, &error))
            }
            Err(_) => refuse!("cannot find {}", candidates[0].display()),
        }
    }

    /// The file in `folder` that is called `name` in any case. The exact spelling wins; two others
    /// are an error, since either could be meant.
    pub fn find_in(
        &self,
        files: &dyn Files,
        folder: &Path,
        name: impl AsRef<OsStr>,
    ) -> io::Result<Option<PathBuf>> {
        let exact = folder.join(name.as_ref());
        let is_there = files.is_file(&exact);
        // Windows opens any spelling, but outputs follow the stored one, and editors know only that.
        if is_there && cfg!(not(windows)) {
            return Ok(Some(exact));
        }
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let names = (known.entry(folder.to_owned())).or_insert_with(|| names_in(files, folder));
        let wanted = name.as_ref().to_ascii_uppercase();
        let mut matches = names[names.partition_point(|(capitals, _)| *capitals < wanted)..]
            .iter()
            .take_while(|(capitals, _)| *capitals == wanted)
            .map(|(_, name)| folder.join(name))
            .filter(|path| files.is_file(path));
        match (matches.next(), matches.next()) {
            (None, _) | (_, Some(_)) if is_there => Ok(Some(exact)),
            (Some(first), Some(second)) => {
                let (first, second) = (first.display(), second.display());
                Err(io::Error::other(format!("it could be {first} or {second}")))
            }
            (found, _) => Ok(found),
        }
    }
}

fn names_in(files: &dyn Files, folder: &Path) -> Names {
    let mut names: Names = (files.list(folder).unwrap_or_default().into_iter())
        .map(|name| (name.to_ascii_uppercase(), name))
        .collect();
    names.sort_unstable();
    names
}

/// The file beside `input`, whose extension follows its case: `bios.asm` gives `bios.hex`.
pub fn sibling(input: &Path, extension: &str) -> PathBuf {
    let model = input.extension().or(input.file_name()).unwrap_or_default();
    match model.as_encoded_bytes().iter().any(u8::is_ascii_lowercase) {
        true => input.with_extension(extension.to_ascii_lowercase()),
        false => input.with_extension(extension.to_ascii_uppercase()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::HostFiles;

    #[test]
    fn a_name_is_found_in_any_case_and_gets_its_extension() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("BIOS.ASM"), "").unwrap();
        let find = |typed| Finder::new().find(&HostFiles, &folder.path().join(typed), &["ASM"]);
        for typed in ["bios", "BIOS", "Bios.asm"] {
            assert!(find(typed).unwrap().is_file(), "{typed}");
        }
        assert!(find("bios.mac").is_err());
    }

    #[test]
    fn an_output_follows_the_case_of_its_input() {
        for (input, output) in [("BIOS.ASM", "BIOS.HEX"), ("bios.asm", "bios.hex")] {
            assert_eq!(sibling(Path::new(input), "HEX"), Path::new(output));
        }
    }
}
