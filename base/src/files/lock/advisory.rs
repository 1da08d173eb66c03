//! An advisory lock on an open file, which can be replaced while it is open.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use same_file::Handle;

use super::{Purpose, refusal};
use crate::Result;

pub(super) fn open(path: &Path, purpose: Purpose) -> io::Result<File> {
    let will_write = purpose == Purpose::Change;
    let file = File::options().read(true).write(will_write).open(path)?;
    lock(&file)?;
    // Another writer may have renamed a new one in since it was opened.
    match Handle::from_file(file.try_clone()?)? == Handle::from_path(path)? {
        true => Ok(file),
        false => Err(io::ErrorKind::WouldBlock.into()),
    }
}

/// A file system without locks is no obstacle.
fn lock(file: &File) -> io::Result<()> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
        _ => Ok(()),
    }
}

pub fn make_way(_locked: &mut File, _: &Path) -> Result<()> {
    Ok(())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

pub fn replace(
    locked: &mut File,
    path: &Path,
    new: File,
    put_in_place: impl FnOnce() -> Result<()>,
) -> Result<()> {
    lock(&new).map_err(|error| refusal(path, Purpose::Change, &error))?;
    put_in_place()?;
    *locked = new;
    Ok(())
}
