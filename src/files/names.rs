//! File names as CP/M users type them: in any case, and often without the extension.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use asm80::LibraryFolders;
use asm80::internal::{Finder, searching_with};

use super::io_failure;
use crate::report::Failure;

static FINDER: Finder = Finder::new();

/// Where `MACLIB` looks: beside `source`, and then in `folders`.
pub fn libraries(source: &Path, folders: &[PathBuf]) -> LibraryFolders {
    searching_with(LibraryFolders::beside(source, folders), &FINDER)
}

/// Finds the file that the user means by `typed`, trying `extensions` in order if it has none.
pub fn find(typed: &Path, extensions: &[&str]) -> Result<PathBuf, Failure> {
    find_with(&FINDER, typed, extensions)
}

/// The same for a file that may have been made since the command started.
pub fn find_afresh(typed: &Path, extensions: &[&str]) -> Result<PathBuf, Failure> {
    find_with(&Finder::new(), typed, extensions)
}

fn find_with(finder: &Finder, typed: &Path, extensions: &[&str]) -> Result<PathBuf, Failure> {
    let mut candidates = Vec::new();
    if typed.extension().is_none() {
        let lower_case = is_lower_case(typed.file_name().unwrap_or_default());
        candidates.extend(
            (extensions.iter()).map(|wanted| typed.with_extension(cased(wanted, lower_case))),
        );
    }
    candidates.push(typed.to_owned());
    for candidate in &candidates {
        let (Some(folder), Some(name)) = (candidate.parent(), candidate.file_name()) else {
            continue;
        };
        let unclear = |error| io_failure("tell which file is", candidate, &error);
        if let Some(found) = finder.find(folder, name).map_err(unclear)? {
            return Ok(found);
        }
    }
    let problem = match typed.metadata() {
        Ok(found) if found.is_dir() => format!("{} is a folder, not a file", typed.display()),
        // A pipe or a device can be read too.
        Ok(_) => return Ok(typed.to_owned()),
        Err(_) => format!("cannot find {}", candidates[0].display()),
    };
    Err(Failure::input(problem))
}

/// The output beside `input`, whose extension follows its case: `bios.asm` gives `bios.hex`.
pub fn sibling(input: &Path, extension: &str) -> PathBuf {
    let model = input.extension().or(input.file_name()).unwrap_or_default();
    input.with_extension(cased(extension, is_lower_case(model)))
}

fn is_lower_case(name: &OsStr) -> bool {
    name.as_encoded_bytes().iter().any(u8::is_ascii_lowercase)
}

fn cased(extension: &str, lower_case: bool) -> OsString {
    if lower_case {
        extension.to_ascii_lowercase().into()
    } else {
        extension.to_ascii_uppercase().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_in_any_case_and_gets_its_extension() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("BIOS.ASM"), "").unwrap();
        for typed in ["bios", "BIOS", "Bios.asm"] {
            let found = find(&folder.path().join(typed), &["ASM"]).unwrap();
            assert!(found.is_file(), "{typed}");
        }
        assert!(find(&folder.path().join("bios.mac"), &["ASM"]).is_err());
    }

    #[test]
    fn an_output_follows_the_case_of_its_input() {
        for (input, output) in [("BIOS.ASM", "BIOS.HEX"), ("bios.asm", "bios.hex")] {
            assert_eq!(sibling(Path::new(input), "HEX"), Path::new(output));
        }
    }
}
