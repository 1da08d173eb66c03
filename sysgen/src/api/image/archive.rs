//! An archive or a packed file.

use std::path::Path;

use base::diagnostic::Diagnostic;
use disk::{CopyMode, OpenArchive};

use super::{Error, Extracted};

/// An LBR or ARC archive, or a squeezed, crunched or CrLZH file, with all that is in it unpacked.
#[derive(Clone, Debug)]
pub struct Archive(pub(super) OpenArchive);

impl Archive {
    /// There is none unless the bytes start as one does. Messages call it `name`. Damage is no
    /// error; the limits on size and nesting are.
    pub fn open(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Option<Self>, Error> {
        Ok(OpenArchive::new(Path::new(name), bytes.into(), true)?.map(Self))
    }

    /// What it is, such as `an LBR library`.
    pub fn kind(&self) -> String {
        self.0.kind().to_string()
    }

    /// Whether it is one packed file, and has no directory of members.
    pub fn is_packed_file(&self) -> bool {
        !self.0.kind().is_archive()
    }

    /// The files, in the order in which they are stored.
    pub fn files(&self) -> Vec<ArchiveFile> {
        let file = |(index, member): (_, &disk::Member)| ArchiveFile {
            index,
            name: member.listed_name(),
            size: member.file.bytes.len(),
            date: member.file.date.map(|date| date.to_string()),
            packing: member.packing(),
            fault: member.file.fault.clone(),
        };
        self.0.files().enumerate().map(file).collect()
    }

    /// An error for everything that is wrong with it, as from `mkcpm check`.
    pub fn check(&self) -> Vec<Diagnostic> {
        (self.0.faults().iter().flat_map(base::Error::diagnostics)).collect()
    }

    /// Copies some of its own [`files`](Self::files), under the rules of `mkcpm get`.
    pub fn extract(&self, files: &[ArchiveFile], mode: CopyMode) -> Extracted {
        let places = files.iter().map(|file| file.index).collect();
        Extracted::new(&self.0.extract_at(&places), mode, None)
    }
}

/// A file in an [`Archive`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArchiveFile {
    index: usize,
    name: String,
    size: usize,
    date: Option<String>,
    packing: String,
    fault: Option<String>,
}

impl ArchiveFile {
    /// Its name once it is unpacked, after a folder for each inner archive that it is in.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its bytes once it is unpacked.
    pub fn size(&self) -> usize {
        self.size
    }

    /// When it was last changed, if that is recorded, as in `1986-03-09 14:05`.
    pub fn date(&self) -> Option<&str> {
        self.date.as_deref()
    }

    /// How it was packed, for people, such as `squeezed as HELLO.AQM`. It may be empty.
    pub fn packing(&self) -> &str {
        &self.packing
    }

    /// The first reason why its bytes may be wrong.
    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }
}
