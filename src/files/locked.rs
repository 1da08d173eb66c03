//! A disk image that one command has open for changing.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::outputs::{Staged, in_use, lock};
use super::{io_failure, read_open};
use crate::report::Failure;

/// An image that no other cpmforge command can change for as long as this value lives.
pub struct LockedImage {
    path: PathBuf,
    file: File,
}

impl LockedImage {
    /// Locks the image and reads it. A second writer is refused, not made to wait.
    pub fn open(path: &Path) -> Result<(Self, Vec<u8>), Failure> {
        let failed = |error| io_failure("change", path, &error);
        let metadata = path.metadata().map_err(failed)?;
        if !metadata.is_file() {
            return Err(failed(std::io::Error::other("it is not a regular file")));
        }
        if metadata.permissions().readonly() {
            return Err(failed(std::io::Error::other("it is read-only")));
        }
        let file = (File::options().read(true).write(true).open(path)).map_err(failed)?;
        lock(&file, path)?;
        // Another writer may have renamed a new image in between our open and our lock.
        let opened = file
            .try_clone()
            .and_then(Handle::from_file)
            .map_err(failed)?;
        if opened != Handle::from_path(path).map_err(failed)? {
            return Err(in_use(path));
        }
        let bytes = read_open(&file, path)?;
        let path = path.to_owned();
        Ok((Self { path, file }, bytes))
    }

    /// Replaces the whole image in one step, keeping the lock, the permissions and any link.
    pub fn replace(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let staged = Staged::new(&self.path, bytes)?;
        staged.sync()?;
        if let Some(new) = staged.file() {
            lock(new, &self.path)?;
        }
        if let Some(new) = staged.put_in_place()? {
            self.file = new;
        }
        Ok(())
    }

    /// Writes one sector in place, as a drive does, so that it survives a killed emulator.
    pub fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<(), Failure> {
        (self.file.seek(SeekFrom::Start(offset)))
            .and_then(|_| self.file.write_all(bytes))
            .map_err(|error| io_failure("write", &self.path, &error))
    }
}
