//! One file's new contents on their way into its place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::lock::{self, Purpose};
use super::{OldFile, native, paths};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Durability {
    /// Enough for a file that can be built again.
    Cached,
    /// It is forced to the medium, to outlive a power cut.
    Synced,
}

/// New contents, waiting beside the file that they will replace.
#[derive(Debug)]
pub(super) struct Staged {
    pub shown: PathBuf,
    pub place: PathBuf,
    contents: Contents,
    /// The file at `place`, if it is locked already.
    pub old: Option<OldFile>,
}

#[derive(Debug)]
enum Contents {
    Temporary(Temporary),
    /// A device or a pipe cannot be replaced by a rename, and is written to in the end.
    ForDevice(Vec<u8>),
    /// The old file has them already. Writing its first byte again renews its date, for make.
    Unchanged(File, u8),
}

impl Staged {
    /// Also gives the new file, still open, unless `path` is a device.
    pub(super) fn new(
        path: &Path,
        bytes: &[u8],
        durability: Durability,
    ) -> Result<(Self, Option<File>)> {
        let stage = || -> io::Result<(PathBuf, Contents, Option<File>)> {
            let for_device = || (path.to_owned(), Contents::ForDevice(bytes.to_vec()), None);
            if paths::is_device(path)? {
                return Ok(for_device());
            }
            let old = path.metadata().ok();
            match &old {
                Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
                Some(old) if !old.is_file() => return Ok(for_device()),
                Some(old) if old.permissions().readonly() => {
                    return Err(io::Error::other("it is read-only"));
                }
                _ => {}
            }
            let place = follow_links(path)?;
            paths::require_valid_name(&place)?;
            let (mut file, name) = Temporary::create(folder_of(&place))?;
            if let Some(old) = old {
                file.set_permissions(old.permissions())?;
            }
            file.write_all(bytes)?;
            if durability == Durability::Synced {
                file.sync_all()?;
            }
            Ok((place, Contents::Temporary(name), Some(file)))
        };
        Self::from_parts(path, stage())
    }

    /// The same for a file that holds `bytes` already, if it may be written.
    pub(super) fn unchanged(path: &Path, bytes: &[u8]) -> Option<(Self, Option<File>)> {
        let file = File::options().write(true).open(path).ok()?;
        // The superuser can open a read-only file too.
        file.metadata()
            .ok()
            .filter(|old| !old.permissions().readonly())?;
        let contents = Contents::Unchanged(file.try_clone().ok()?, *bytes.first()?);
        Self::from_parts(path, Ok((follow_links(path).ok()?, contents, Some(file)))).ok()
    }

    /// The same for a regular file that `fill` takes long to write, and which is always synced. Where
    /// the host allows, it has no name until then, so that an interrupted run leaves nothing.
    pub(super) fn large(
        path: &Path,
        fill: impl FnOnce(&File) -> io::Result<()>,
    ) -> Result<(Self, Option<File>)> {
        let stage = || {
            let place = follow_links(path)?;
            let folder = folder_of(&place);
            let (file, name) = match native::create_unnamed(folder) {
                Some(file) => (file, None),
                None => Temporary::create(folder).map(|(file, name)| (file, Some(name)))?,
            };
            file.set_permissions(path.metadata()?.permissions())?;
            fill(&file)?;
            file.sync_all()?;
            let name = match name {
                Some(name) => name,
                None => Temporary::make(folder, |name| native::give_name(&file, name))?.1,
            };
            Ok((place, Contents::Temporary(name), Some(file)))
        };
        Self::from_parts(path, stage())
    }

    fn from_parts(
        path: &Path,
        parts: io::Result<(PathBuf, Contents, Option<File>)>,
    ) -> Result<(Self, Option<File>)> {
        let (place, contents, file) = parts.map_err(|error| Error::io("write", path, &error))?;
        let staged = Self {
            shown: path.to_owned(),
            place,
            contents,
            old: None,
        };
        Ok((staged, file))
    }

    /// Locks the file that is to be replaced, if there is one, for as long as the result lives.
    pub(super) fn lock_old(&self) -> Result<Option<File>> {
        if self.old.is_some() || matches!(self.contents, Contents::ForDevice(_)) {
            return Ok(None);
        }
        match self.shown.try_exists() {
            Ok(true) => lock::open(&self.shown, Purpose::Replace).map(Some),
            Ok(false) => Ok(None),
            Err(error) => Err(Error::io("replace", &self.shown, &error)),
        }
    }

    pub(super) fn put_in_place(self) -> Result<()> {
        match self.contents {
            // The older file now has the temporary name, and goes with it.
            Contents::Temporary(name) if native::exchange(&name.0, &self.place) => Ok(()),
            Contents::Temporary(name) => lock::rename(&name.0, &self.place),
            Contents::Unchanged(mut file, first) => file.write_all(&[first]),
            Contents::ForDevice(bytes) => match write_to_device(&self.place, &bytes) {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
                _ => Ok(()),
            },
        }
        .map_err(|error| Error::io("write", &self.shown, &error))
    }
}

/// The name of a staged file, which is removed with this value if it is still there.
#[derive(Debug)]
struct Temporary(PathBuf);

impl Temporary {
    fn create(folder: &Path) -> io::Result<(File, Self)> {
        Self::make(folder, |path| File::create_new(path))
    }

    /// Calls `make` with one name after another, until it finds one that is free.
    fn make<T>(folder: &Path, make: impl Fn(&Path) -> io::Result<T>) -> io::Result<(T, Self)> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        loop {
            let count = COUNT.fetch_add(1, Ordering::Relaxed);
            let path = folder.join(format!(".cpmforge-{}-{count}", std::process::id()));
            match make(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => return Ok((made?, Self(path))),
            }
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _already_gone = fs::remove_file(&self.0);
    }
}

/// Windows refuses to truncate one.
fn write_to_device(path: &Path, bytes: &[u8]) -> io::Result<()> {
    File::options().write(true).open(path)?.write_all(bytes)
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Where `path` really lies, even if it is a link to a file that does not exist yet.
pub(super) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    // Windows drops the dots and blanks at the end of a name.
    let mut place = match cfg!(windows) {
        true => std::path::absolute(path)?,
        false => path.to_owned(),
    };
    for _ in 0..MOST_LINKS {
        let Ok(target) = place.read_link() else {
            let name = place.file_name().unwrap_or_default();
            return Ok(paths::real(folder_of(&place))?.join(name));
        };
        place = folder_of(&place).join(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
