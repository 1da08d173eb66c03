//! Files as the host is to have them.

use base::diagnostic::Diagnostic;
use disk::{CopyMode, Extraction};

/// Files that have been copied off a disk or out of an archive.
#[derive(Clone, Debug)]
pub struct Extracted {
    files: Vec<HostFile>,
    diagnostics: Vec<Diagnostic>,
}

impl Extracted {
    pub(super) fn new(extraction: &Extraction, mode: CopyMode, lack: Option<base::Error>) -> Self {
        let faults = extraction.faults().iter().chain(&lack);
        let mut diagnostics: Vec<_> = faults.flat_map(base::Error::diagnostics).collect();
        let files: Vec<_> = extraction.copies(mode).map(HostFile).collect();
        let notes = files.iter().flat_map(|file| &file.0.notes);
        diagnostics.extend(notes.map(|note| base::Error::new(note).into_note()));
        Self { files, diagnostics }
    }

    /// The copies. Those of damaged files are among them, as under `mkcpm get --keep-going`.
    pub fn files(&self) -> &[HostFile] {
        &self.files
    }

    /// An error for each file that is damaged or may be missing, and then a note of each that was
    /// converted or renamed.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// One of the [`Extracted`] files.
#[derive(Clone, Debug)]
pub struct HostFile(disk::HostFile);

impl HostFile {
    /// Its place under a folder, which it cannot leave on any host. Its parts are joined by `/`.
    pub fn path(&self) -> String {
        let parts = self.0.path.iter().map(|part| part.to_string_lossy());
        parts.collect::<Vec<_>>().join("/")
    }

    /// Its contents. A disk's file has zeros for what is lost.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// When it was last changed, if that was recorded, as in `1986-03-09 14:05`.
    pub fn date(&self) -> Option<String> {
        self.0.date.map(|date| date.to_string())
    }

    /// Whether some of its bytes may be wrong.
    pub fn is_damaged(&self) -> bool {
        self.0.is_damaged
    }

    /// The file for people to read, if it is mostly text. WordStar's top bits are dropped, and a
    /// control character is spelt out, as in `^B`.
    pub fn text(&self) -> Option<String> {
        disk::readable_text(&self.0.bytes)
    }
}
