//! On Windows the lock is a file's sharing mode, since `File::lock` would keep readers out too.
//!
//! Only NTFS can replace an open file, so ours is closed first. For that moment the lock is a guard
//! file beside it, which Windows deletes when it is closed, even by a kill.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::{Purpose, is_in_use, refusal};
use crate::Result;
use crate::files::paths;

const GENERIC_READ: u32 = 0x8000_0000;
const GENERIC_WRITE: u32 = 0x4000_0000;
const DELETE: u32 = 0x1_0000;
const FILE_SHARE_READ: u32 = 1;
const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x400_0000;

/// Virus scanners and indexers hold each new file for a moment. A second writer waits no longer.
const WAIT_TO_LOCK: Duration = Duration::from_millis(250);
/// Once there is something to be saved, giving up costs more.
const WAIT_TO_SAVE: Duration = Duration::from_secs(3);

pub(super) fn open(path: &Path, purpose: Purpose) -> io::Result<File> {
    let guard = guard_of(path)?;
    retry(WAIT_TO_LOCK, is_in_use, || {
        let file = open_alone(path, purpose)?;
        match File::open(&guard) {
            Err(error) if is_in_use(&error) => Err(error),
            _ => Ok(file),
        }
    })
}

/// Asking to delete a file finds a reader that would prevent its replacement. It would also keep
/// most new readers out, so it is asked only of a file that is about to go.
fn open_alone(path: &Path, purpose: Purpose) -> io::Result<File> {
    let access = match purpose {
        Purpose::Change => GENERIC_READ | GENERIC_WRITE,
        Purpose::Replace => GENERIC_READ | DELETE,
    };
    (File::options().access_mode(access))
        .share_mode(FILE_SHARE_READ)
        .open(path)
}

fn guard_of(path: &Path) -> io::Result<PathBuf> {
    let place = paths::real(path)?;
    let mut name = OsString::from(".cpmforge-");
    name.extend(place.file_name());
    Ok(place.with_file_name(name))
}

/// `locked` becomes the guard, which can be neither read nor written.
pub fn make_way(locked: &mut File, path: &Path) -> Result<()> {
    let mut options = File::options();
    (options.write(true).create(true).access_mode(DELETE))
        .share_mode(0)
        .custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    *locked = guard_of(path)
        .and_then(|guard| retry(WAIT_TO_SAVE, may_pass, || options.open(&guard)))
        .map_err(|error| refusal(path, Purpose::Replace, &error))?;
    Ok(())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    retry(WAIT_TO_SAVE, may_pass, || fs::rename(from, to)).map_err(|error| match may_pass(&error) {
        true => io::Error::other("another program has it open, or it may not be replaced"),
        false => error,
    })
}

pub fn replace(
    locked: &mut File,
    path: &Path,
    new: File,
    put_in_place: impl FnOnce() -> Result<()>,
) -> Result<()> {
    drop(new);
    make_way(locked, path)?;
    let result = put_in_place();
    // After a failure this locks the old file again.
    let reopened = retry(WAIT_TO_SAVE, may_pass, || open_alone(path, Purpose::Change));
    match reopened {
        Ok(file) => *locked = file,
        Err(error) => return result.and(Err(refusal(path, Purpose::Change, &error))),
    }
    result
}

/// Access is also denied to a file that is open and would be replaced, or is being deleted.
fn may_pass(error: &io::Error) -> bool {
    is_in_use(error) || error.kind() == io::ErrorKind::PermissionDenied
}

fn retry<T>(
    longest: Duration,
    is_worth_waiting: fn(&io::Error) -> bool,
    attempt: impl Fn() -> io::Result<T>,
) -> io::Result<T> {
    let start = Instant::now();
    loop {
        match attempt() {
            Err(error) if is_worth_waiting(&error) && start.elapsed() < longest => {
                std::thread::sleep(Duration::from_millis(10));
            }
            result => return result,
        }
    }
}
