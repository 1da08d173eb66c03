//! What every step of preparing a run shares.

use std::path::{Path, PathBuf};

use asm80::Dialect;
use base::files::Inputs;

/// Reads the files of one run.
#[derive(Clone, Debug)]
pub struct Loader {
    /// The symbols for the target, and for each source that is assembled.
    pub defines: Vec<(String, u16)>,
    /// The dialect of a program's source. Without one, the source decides.
    pub dialect: Option<Dialect>,
    /// Where `MACLIB` looks, after a source's own folder.
    pub includes: Vec<PathBuf>,
    /// The ASM, PRN and SYM files that the user has named.
    pub symbol_files: Vec<PathBuf>,
    /// Whether names and lines are looked for, which takes time.
    pub finds_symbols: bool,
    pub(super) inputs: Inputs,
    /// The images that are read under a lock, and so not through `inputs`.
    pub(super) locked: Vec<PathBuf>,
    pub(super) notes: Vec<String>,
}

impl Loader {
    /// One that reads from `inputs`. An image file that the guest may change is always the host's.
    pub fn new(inputs: Inputs) -> Self {
        Self {
            defines: Vec::new(),
            dialect: None,
            includes: Vec::new(),
            symbol_files: Vec::new(),
            finds_symbols: false,
            inputs,
            locked: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Each file that has been read, which no output may replace.
    pub fn files_read(&self) -> Vec<PathBuf> {
        [self.inputs.paths(), self.locked.clone()].concat()
    }

    /// Hands over what the user should know, though it has stopped nothing.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}

/// A file's extension in capitals, or nothing.
pub(super) fn extension(path: &Path) -> String {
    (path.extension().unwrap_or_default().to_string_lossy()).to_ascii_uppercase()
}
