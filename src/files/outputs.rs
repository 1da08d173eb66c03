//! Writes a run's outputs whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::io_failure;
use crate::report::Failure;

/// The files that a run writes. Each is staged beside its place, and only [`Outputs::commit`]
/// renames them in, so a failure or a kill leaves every older file as it was.
#[derive(Default)]
pub struct Outputs {
    inputs: Vec<PathBuf>,
    staged: Vec<Staged>,
}

impl Outputs {
    /// Names an input of this run, which no output may replace.
    pub fn protect(&mut self, input: &Path) {
        self.inputs.push(input.to_owned());
    }

    /// Stages a file that can be built again from its sources.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
        let mut staged = Staged::new(path, bytes)?;
        if self.staged.iter().any(|other| other.place == staged.place) {
            return Err(Failure::input(format!(
                "two outputs of this run would both be {}",
                path.display()
            )));
        }
        if staged.place.is_file() {
            let old = File::open(&staged.place).map_err(|e| io_failure("replace", path, &e))?;
            lock(&old, path)?;
            staged.locked_old = Some(old);
        }
        self.staged.push(staged);
        Ok(())
    }

    /// Stages an image that may be the only copy. It is forced to the medium, to outlive a power cut.
    pub fn add_image(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
        self.add(path, bytes)?;
        self.staged.last().map_or(Ok(()), Staged::sync)
    }

    /// Puts every staged file in its place.
    pub fn commit(self) -> Result<(), Failure> {
        for staged in self.staged.iter().filter(|staged| staged.place.is_file()) {
            let is_replaced =
                |input: &&PathBuf| same_file::is_same_file(input, &staged.place).unwrap_or(false);
            if let Some(input) = self.inputs.iter().find(is_replaced) {
                return Err(Failure::input(format!(
                    "the output {} would replace the input {}",
                    staged.shown.display(),
                    input.display()
                ))
                .help("choose another name or folder for the output"));
            }
        }
        (self.staged.into_iter()).try_for_each(|staged| staged.put_in_place().map(drop))
    }
}

/// New contents, waiting beside the file that they will replace.
pub(super) struct Staged {
    shown: PathBuf,
    place: PathBuf,
    contents: Contents,
    /// Held until the rename, so that no emulator opens the old file in between.
    locked_old: Option<File>,
}

enum Contents {
    Temporary(NamedTempFile),
    /// A device or a pipe cannot be replaced by a rename, and is written to in the end.
    ForDevice(Vec<u8>),
}

impl Staged {
    pub(super) fn new(path: &Path, bytes: &[u8]) -> Result<Self, Failure> {
        let stage = || -> io::Result<(PathBuf, Contents)> {
            let old = path.metadata().ok();
            match &old {
                Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
                Some(old) if !old.is_file() => {
                    return Ok((path.to_owned(), Contents::ForDevice(bytes.to_vec())));
                }
                Some(old) if old.permissions().readonly() => {
                    return Err(io::Error::other("it is read-only"));
                }
                _ => {}
            }
            let place = follow_links(path)?;
            // `create_new` gives the permissions of any new file, where `tempfile` would give 0600.
            let mut temporary = tempfile::Builder::new()
                .prefix(".cpmforge-")
                .make_in(folder_of(&place), |name| File::create_new(name))?;
            temporary.as_file_mut().write_all(bytes)?;
            if let Some(old) = old {
                temporary.as_file().set_permissions(old.permissions())?;
            }
            Ok((place, Contents::Temporary(temporary)))
        };
        let (place, contents) = stage().map_err(|error| io_failure("write", path, &error))?;
        Ok(Self {
            shown: path.to_owned(),
            place,
            contents,
            locked_old: None,
        })
    }

    pub(super) fn file(&self) -> Option<&File> {
        match &self.contents {
            Contents::Temporary(temporary) => Some(temporary.as_file()),
            Contents::ForDevice(_) => None,
        }
    }

    pub(super) fn sync(&self) -> Result<(), Failure> {
        (self.file().map_or(Ok(()), File::sync_all))
            .map_err(|error| io_failure("write", &self.shown, &error))
    }

    pub(super) fn put_in_place(self) -> Result<Option<File>, Failure> {
        match self.contents {
            Contents::Temporary(temporary) => {
                let (file, name) = temporary.into_parts();
                // Unlike `persist`, `rename` also replaces an open file on Windows.
                fs::rename(&name, &self.place).map(|()| {
                    let _already_gone = name.keep();
                    Some(file)
                })
            }
            Contents::ForDevice(bytes) => match fs::write(&self.place, bytes) {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
                _ => Ok(None),
            },
        }
        .map_err(|error| io_failure("write", &self.shown, &error))
    }
}

/// Takes the lock that every writer of a file takes. A file system without locks is no obstacle.
pub(super) fn lock(file: &File, path: &Path) -> Result<(), Failure> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(in_use(path)),
        _ => Ok(()),
    }
}

pub(super) fn in_use(path: &Path) -> Failure {
    Failure::input(format!("{} is in use by another command", path.display()))
        .help("wait for it to end, or work on a copy")
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Where `path` really lies, even if it is a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut place = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = place.read_link() else {
            let name = place.file_name().unwrap_or_default();
            return Ok(folder_of(&place).canonicalize()?.join(name));
        };
        place = folder_of(&place).join(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
