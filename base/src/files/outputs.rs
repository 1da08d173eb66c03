//! Writes a run's outputs whole or not at all.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::staged::{Durability, Staged};
use super::{OldFile, lock, native, paths};
use crate::{Error, Result};

/// The files that a run writes. Each is staged beside its place, and only [`Outputs::commit`]
/// renames them in, so a failure or a kill leaves every older file as it was.
#[derive(Debug, Default)]
pub struct Outputs {
    inputs: Vec<PathBuf>,
    /// No new file is open, since a run may write more files than a process can hold.
    waiting: Vec<Staged>,
    places: HashSet<PathBuf>,
}

impl Outputs {
    /// Names an input of this run, which no output may replace.
    pub fn protect(&mut self, input: &Path) {
        self.inputs.push(input.to_owned());
    }

    /// Stages a file that can be built again from its sources.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.add_dated(path, bytes, None)
    }

    /// The same for a file that was last changed at `modified`, if that is known.
    pub fn add_dated(
        &mut self,
        path: &Path,
        bytes: &[u8],
        modified: Option<SystemTime>,
    ) -> Result<()> {
        let (staged, file) = Staged::new(path, bytes, Durability::Cached)?;
        if let Some((file, time)) = file.zip(modified) {
            let _the_host_may_keep_no_dates = file.set_modified(time);
        }
        self.hold(staged)
    }

    /// Stages a file, such as an image, that may be the only copy.
    pub fn add_only_copy(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.hold(Staged::new(path, bytes, Durability::Synced)?.0)
    }

    /// Stages a file in the place of `old`, which was locked at `path`. A `mark` is what
    /// [`read_mark`](super::read_mark) will give, on a host that can store it.
    pub fn add_in_place_of(
        &mut self,
        old: Option<OldFile>,
        path: &Path,
        bytes: &[u8],
        is_only_copy: bool,
        mark: Option<u64>,
    ) -> Result<()> {
        let durability = match is_only_copy {
            true => Durability::Synced,
            false => Durability::Cached,
        };
        let is_same = !is_only_copy && old.as_ref().and_then(OldFile::bytes) == Some(bytes);
        let unchanged = is_same.then(|| Staged::unchanged(path, bytes)).flatten();
        let (mut staged, file) =
            unchanged.map_or_else(|| Staged::new(path, bytes, durability), Ok)?;
        if let Some((file, mark)) = file.zip(mark) {
            native::set_mark(&file, mark);
        }
        staged.old = old;
        self.hold(staged)
    }

    fn hold(&mut self, staged: Staged) -> Result<()> {
        if !self.places.insert(paths::folded(&staged.place)) {
            return Err(Error::new(format!(
                "two outputs of this run would both be {}",
                staged.shown.display()
            )));
        }
        self.waiting.push(staged);
        Ok(())
    }

    /// Puts every staged file in its place, or none if one would replace an input or is in use.
    pub fn commit(self) -> Result<()> {
        let inputs: HashMap<_, _> = (self.inputs.iter().rev())
            .filter_map(|input| Some((identity(input)?, input)))
            .collect();
        for (index, staged) in self.waiting.iter().enumerate() {
            if let Some(input) = identity(&staged.place).and_then(|old| inputs.get(&old)) {
                return Err(Error::new(format!(
                    "the output {} would replace the input {}",
                    staged.shown.display(),
                    input.display()
                ))
                .help("choose another name or folder for the output"));
            }
            // The first is locked below before anything has changed.
            if index > 0 {
                staged.lock_old()?;
            }
        }
        self.waiting.into_iter().try_for_each(|mut staged| {
            // Held over the rename, so that no emulator opens the old file in between.
            let mut locked = staged.lock_old()?;
            if let Some(locked) = &mut locked {
                lock::make_way(locked, &staged.shown)?;
            }
            match staged.old.take() {
                Some(old) => old.replace_by(|| staged.put_in_place()),
                None => staged.put_in_place(),
            }
        })
    }
}

/// What all names of one regular file have in common.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let file = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
    Some((file.dev(), file.ino()))
}

/// A hard link is missed, but a rename leaves its contents alone.
#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    let is_file = matches!(paths::is_device(path), Ok(false)) && path.is_file();
    Some(paths::folded(&is_file.then(|| paths::real(path))?.ok()?))
}
