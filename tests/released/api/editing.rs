//! What an editor needs of the assemblers besides its answers.

use std::fmt::Debug;
use std::ops::Range;
use std::path::{Path, PathBuf};

use asm80::analysis::{Error, StoredText, Workspace};
use asm80::{Diagnostic, LibraryFolders, ListingEntry};

use super::AutoTraits;

released! {
    StoredText: [AutoTraits + Clone + Debug]
    fn read(name: &str, file: &[u8]) -> Result<Self, Error>;
    fn text(&self) -> &str;
    fn is_packed(&self) -> bool;
    fn edited(&self, text: &str) -> Vec<u8>;
}

released! {
    Workspace: [Send + Sync + Debug]
    fn programs(&self, path: impl AsRef<Path>) -> Vec<PathBuf>;
    fn command(&self, source: impl AsRef<Path>) -> &'static str;
    fn loader(&self, source: impl AsRef<Path>) -> LibraryFolders;
}

released! {
    ListingEntry: [AutoTraits + Clone + Debug + Eq]
    fn file(&self) -> &str;
    fn line(&self) -> u32;
    fn bytes(&self) -> Range<usize>;
}

released! {
    asm80::Index: [Debug]
    fn listing(&self) -> &[ListingEntry];
}

released! {
    asm86::Index: [Debug]
    fn listing(&self) -> &[asm86::ListingEntry];
}

released! {
    asm86::Assembler: [Debug]
    fn add_to(&self, workspace: &mut Workspace);
}

released! {
    link80::Error: [Debug]
    fn diagnostics(&self) -> Vec<Diagnostic>;
}
