//! Where a source's lines stand in its listing.

use std::ops::Range;
use std::sync::Arc;

/// A source line, and the rows of the listing that it gave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListingEntry {
    file: Arc<str>,
    line: u32,
    bytes: Range<usize>,
}

impl ListingEntry {
    #[doc(hidden)]
    pub fn new(file: Arc<str>, line: u32, bytes: Range<usize>) -> Self {
        Self { file, line, bytes }
    }

    /// The name of the line's file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line's number, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The rows' bytes in the listing. Where a page ends, they hold the next one's heading too.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }
}
