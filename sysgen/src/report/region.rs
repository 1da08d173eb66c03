//! A stretch of memory or of the system tracks.

use std::fmt;
use std::ops::Range;

/// What a [`Region`] holds. `Display` gives its usual name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// Room for programs.
    Tpa,
    /// The command processor.
    Ccp,
    /// The disk operating system.
    Bdos,
    /// The BIOS, and the room that it has.
    Bios,
    /// The cold start loader, and the room that it has.
    Loader,
    /// The rest of a loader, beyond the bytes that the boot ROM reads.
    LoaderTail,
    /// A CP/M-86 system that was given whole.
    System,
    /// Something else that the target places, such as a boot sector.
    Other,
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Tpa => "TPA",
            Self::Ccp => "CCP",
            Self::Bdos => "BDOS",
            Self::Bios => "BIOS",
            Self::Loader => "loader",
            Self::LoaderTail => "loader's tail",
            Self::System => "system",
            Self::Other => "other",
        })
    }
}

/// A stretch of memory or of the system tracks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    content: Content,
    range: Range<usize>,
    loaded: usize,
    note: String,
}

impl Region {
    /// One that its content fills.
    pub(crate) fn new(content: Content, range: Range<usize>, note: impl Into<String>) -> Self {
        Self {
            content,
            loaded: range.len(),
            range,
            note: note.into(),
        }
    }

    pub(crate) fn filled(self, loaded: usize) -> Self {
        Self { loaded, ..self }
    }

    /// Where it lies when its range counts through `places`, one after the other.
    pub(crate) fn spread(&self, places: impl Iterator<Item = Range<usize>>) -> Vec<Self> {
        let (mut pieces, mut before) = (Vec::new(), 0);
        for place in places {
            let start = self.range.start.max(before);
            let end = self.range.end.min(before + place.len());
            if start < end {
                let range = place.start + start - before..place.start + end - before;
                let loaded = (self.range.start + self.loaded).clamp(start, end) - start;
                pieces.push(Self::new(self.content, range, &self.note).filled(loaded));
            }
            before += place.len();
        }
        pieces
    }

    /// What it holds.
    pub fn content(&self) -> Content {
        self.content
    }

    /// Its addresses in memory, or its offsets in the system tracks.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// How many bytes at its start the disk supplies. On the system tracks the rest is spare. In
    /// memory a BIOS may keep its buffers there.
    pub fn loaded(&self) -> usize {
        self.loaded
    }

    /// A few words for people, such as its entry or its source. It may be empty.
    pub fn note(&self) -> &str {
        &self.note
    }
}
