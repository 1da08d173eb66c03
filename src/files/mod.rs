//! The host's files: names found in any case, bounded reads, and writes that lose nothing.

mod locked;
mod names;
mod outputs;

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;

use crate::report::Failure;

pub use locked::LockedImage;
pub use names::{find, find_afresh, libraries, sibling};
pub use outputs::Outputs;

/// The largest file that any command reads.
pub const LARGEST_INPUT: u64 = 64 << 20;

/// Reads a whole file, and refuses one past [`LARGEST_INPUT`], such as an endless device.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let file = File::open(path).map_err(|error| io_failure("read", path, &error))?;
    read_open(&file, path)
}

/// A whole file for one quick look. A large one is mapped, which takes an eighth off the time to
/// assemble it.
pub fn view(path: &Path) -> Result<Box<dyn Deref<Target = [u8]>>, Failure> {
    const WORTH_MAPPING: u64 = 1 << 20;
    let file = File::open(path).map_err(|error| io_failure("read", path, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if (WORTH_MAPPING..=LARGEST_INPUT).contains(&size) {
        // SAFETY: the file must not change while it is mapped. We replace files only by renaming,
        // and the caller drops the map before it writes any output. Another program that cuts the
        // source short in that moment ends this one with a signal, and older outputs stay whole.
        #[allow(unsafe_code)]
        if let Ok(map) = unsafe { memmap2::Mmap::map(&file) } {
            return Ok(Box::new(map));
        }
    }
    Ok(Box::new(read_open(&file, path)?))
}

fn read_open(file: &File, path: &Path) -> Result<Vec<u8>, Failure> {
    let too_large = || {
        Failure::input(format!(
            "{} is larger than {} MiB, the limit for an input",
            path.display(),
            LARGEST_INPUT >> 20
        ))
    };
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > LARGEST_INPUT {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(LARGEST_INPUT + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| io_failure("read", path, &error))?;
    if bytes.len() as u64 > LARGEST_INPUT {
        return Err(too_large());
    }
    Ok(bytes)
}

/// "cannot VERB PATH: CAUSE", without the system's error number.
pub fn io_failure(verb: &str, path: &Path, error: &io::Error) -> Failure {
    let cause = error.to_string();
    let cause = cause.split(" (os error").next().unwrap_or_default();
    Failure::input(format!("cannot {verb} {}: {cause}", path.display()))
}
