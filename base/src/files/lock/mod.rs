//! The lock that every writer of a file takes, and how it lasts while the file is replaced.
//!
//! It keeps other writers out, and no reader. Each host's module has the same functions:
//!
//! - `open` opens and locks a file, and fails with `WouldBlock` if it is locked already.
//! - `make_way` lets another file be renamed over a locked one, and keeps writers out meanwhile.
//! - `rename` does that renaming.
//! - `replace` calls a function that puts a new file in place, and moves the lock to that file.

#[cfg(not(windows))]
mod advisory;
#[cfg(windows)]
mod windows;

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(not(windows))]
use advisory as host;
pub(super) use host::{make_way, rename, replace};
#[cfg(windows)]
use windows as host;

use crate::{Error, Result};

/// What is to be done to a locked file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// It is read and written for some time.
    Change,
    /// It is read, and soon replaced.
    Replace,
}

/// Opens the file at `path`, which is locked until it is closed. A second writer is refused.
pub(super) fn open(path: &Path, purpose: Purpose) -> Result<File> {
    host::open(path, purpose).map_err(|error| refusal(path, purpose, &error))
}

/// Whether a file could not be opened only because another program has it open.
pub fn is_in_use(error: &io::Error) -> bool {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    error.kind() == io::ErrorKind::WouldBlock
        || (cfg!(windows) && error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
}

fn refusal(path: &Path, purpose: Purpose, error: &io::Error) -> Error {
    match purpose {
        _ if is_in_use(error) => {
            let other = if cfg!(windows) { "program" } else { "command" };
            Error::new(format!("{} is in use by another {other}", path.display()))
                .help("wait for it to end, or work on a copy")
        }
        Purpose::Change => Error::io("change", path, error),
        Purpose::Replace => Error::io("replace", path, error),
    }
}
