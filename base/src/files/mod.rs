//! Files: a trait for where they are, names found in any case, bounded reads, and writes that lose
//! nothing.

mod finder;
mod host;
mod inputs;
mod lock;
mod locked;
mod memory;
mod native;
mod old_file;
mod outputs;
mod paths;
mod staged;

use std::ffi::OsString;
use std::fmt::Debug;
use std::io::{self, Read, Seek, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::{Error, Result};

pub use finder::{Finder, sibling};
pub use host::HostFiles;
pub use inputs::Inputs;
pub use lock::is_in_use;
pub use locked::LockedImage;
pub use memory::MemoryFiles;
pub use native::read_mark;
pub use old_file::OldFile;
pub use outputs::Outputs;
pub use paths::{is_windows_device, with_slashes, without_drive};

/// The largest file that is read.
pub const LARGEST_INPUT: u64 = 64 << 20;

/// Somewhere that holds files: [`HostFiles`] or [`MemoryFiles`]. Paths are taken letter for letter.
pub trait Files: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// What is at `path`, after any link.
    fn metadata(&self, path: &Path) -> io::Result<Metadata>;

    /// The names in a folder, in any order. The empty path is the current folder.
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>>;

    /// The path without links, `.` or `..`.
    fn real_path(&self, path: &Path) -> io::Result<PathBuf>;

    /// Opens a file at its start.
    fn open(&self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>>;

    /// Removes a file.
    fn remove(&self, path: &Path) -> io::Result<()>;

    /// Renames a file. It fails with `AlreadyExists` rather than replace anything.
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;

    /// Makes a folder. It fails with `AlreadyExists` if the name is taken.
    fn create_folder(&self, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Sets or clears [`Metadata::is_read_only`].
    fn set_read_only(&self, _: &Path, _: bool) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// When a name in a folder last came or went, if that is recorded.
    fn changed_at(&self, _folder: &Path) -> Option<SystemTime> {
        None
    }

    /// Whether a name such as `AUX.ASM` may be taken for a device, as on Windows.
    fn reserves_device_names(&self) -> bool {
        false
    }

    /// Whether a regular file is at `path`.
    fn is_file(&self, path: &Path) -> bool {
        (self.metadata(path)).is_ok_and(|found| found.kind == Kind::File)
    }

    /// Whether a folder is at `path`.
    fn is_folder(&self, path: &Path) -> bool {
        (self.metadata(path)).is_ok_and(|found| found.kind == Kind::Folder)
    }

    /// Reads a whole file, and refuses one past [`LARGEST_INPUT`], such as an endless device.
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let file = self.open(path, Access::Read);
        let file = file.map_err(|error| Error::io("read", path, &error))?;
        let length = self.metadata(path).map_or(0, |found| found.length);
        read_bounded(file, length, path)
    }
}

/// What a file is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Reading.
    Read,
    /// Reading and writing in place.
    Change,
    /// The same, for a new file. It fails with `AlreadyExists` if the name is taken.
    Create,
}

/// An open file. Each write takes effect at once.
pub trait OpenFile: Read + Write + Seek + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Drops what lies past `length`.
    fn truncate(&mut self, length: u64) -> io::Result<()>;
}

/// What is known of a file without opening it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    /// What it is.
    pub kind: Kind,
    /// Its bytes.
    pub length: u64,
    /// It may not be changed.
    pub is_read_only: bool,
    /// The path is a symbolic link to it.
    pub is_link: bool,
}

/// What a path can lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A regular file.
    File,
    /// A folder.
    Folder,
    /// A pipe or a device.
    Stream,
}

/// Whether two of the host's paths lead to one file, by any kind of link.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    // Comparing opens them, which would reset a serial port.
    let is_no_device = |path| matches!(paths::is_device(path), Ok(false));
    is_no_device(one) && is_no_device(other) && same_file::is_same_file(one, other).unwrap_or(false)
}

/// `length` is what the file's metadata says, which is 0 for a stream.
fn read_bounded(file: impl Read, length: u64, path: &Path) -> Result<Vec<u8>> {
    if length <= LARGEST_INPUT {
        let mut bytes = Vec::with_capacity(length as usize + 1);
        (file.take(LARGEST_INPUT + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::io("read", path, &error))?;
        if bytes.len() as u64 <= LARGEST_INPUT {
            return Ok(bytes);
        }
    }
    let (path, most) = (path.display(), LARGEST_INPUT >> 20);
    crate::refuse!("{path} is larger than {most} MiB, the limit for an input")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_in_memory_behave_as_the_hosts_do() {
        let folder = tempfile::tempdir().unwrap();
        let both: [&dyn Files; 2] = [&HostFiles, &MemoryFiles::new()];
        for files in both {
            let [one, two] = ["ONE", "TWO"].map(|name| folder.path().join(name));
            let mut file = files.open(&one, Access::Create).unwrap();
            file.seek(io::SeekFrom::Start(2)).unwrap();
            file.write_all(b"AB").unwrap();
            assert_eq!(files.read(&one).unwrap(), b"\0\0AB");
            let taken = files.open(&one, Access::Create).err().unwrap();
            assert_eq!(taken.kind(), io::ErrorKind::AlreadyExists);
            assert!(files.open(&one, Access::Read).unwrap().write(b"X").is_err());

            files.open(&two, Access::Create).unwrap();
            let taken = files.rename(&one, &two).unwrap_err();
            assert_eq!(taken.kind(), io::ErrorKind::AlreadyExists);
            files.remove(&two).unwrap();
            files.rename(&one, &two).unwrap();
            assert_eq!(files.list(folder.path()).unwrap(), ["TWO"]);
            assert_eq!(files.metadata(&two).unwrap().length, 4);
            assert!(files.is_folder(folder.path()) && !files.is_file(&one));
            assert!(files.read(&one).unwrap_err().message().contains("ONE"));

            let mut file = files.open(&two, Access::Change).unwrap();
            file.truncate(3).unwrap();
            assert_eq!(files.read(&two).unwrap(), b"\0\0A");
            for is_read_only in [true, false] {
                files.set_read_only(&two, is_read_only).unwrap();
                assert_eq!(files.metadata(&two).unwrap().is_read_only, is_read_only);
            }
            let taken = files.create_folder(&two).unwrap_err();
            assert_eq!(taken.kind(), io::ErrorKind::AlreadyExists);
        }
    }

    #[test]
    fn an_endless_stream_is_refused() {
        let error = read_bounded(io::repeat(0), 0, Path::new("ZERO")).unwrap_err();
        assert!(error.message().contains("larger than 64 MiB"));
    }
}
