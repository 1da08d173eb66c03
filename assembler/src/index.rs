//! What ties an assembly to its source, for editors, debuggers and the cross-reference.

use std::ops::Range;
use std::sync::Arc;

use base::diagnostic::Span;
use base::source::{ListingEntry, Place};
use link80::internal::Section;

use crate::limits::INDEX_ENTRIES;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    /// The address of a statement.
    Label,
    /// A value from `EQU`, or from outside the source.
    Constant,
    /// A value from `SET`.
    Variable,
    /// A name from `EXTRN`, whose value the linker supplies.
    External,
    /// A macro, which has no value.
    Macro,
}

/// A name that the assembly defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub(crate) name: String,
    pub(crate) kind: SymbolKind,
    pub(crate) value: u16,
    pub(crate) section: Section,
    pub(crate) definitions: Vec<Span>,
    pub(crate) references: Vec<Span>,
    pub(crate) is_composed: bool,
    pub(crate) is_public: bool,
}

impl Symbol {
    /// The name in upper case, without `$`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it stands for.
    pub fn kind(&self) -> SymbolKind {
        self.kind
    }

    /// Its last value. In a relocatable module that is an offset in its segment.
    pub fn value(&self) -> u16 {
        self.value
    }

    /// What that is an offset in.
    #[doc(hidden)]
    pub fn section(&self) -> Section {
        self.section
    }

    /// Where it is defined, if an index was asked for.
    pub fn definitions(&self) -> &[Span] {
        &self.definitions
    }

    /// Where else it is written, if an index was asked for. Skipped text and macro bodies count.
    pub fn references(&self) -> &[Span] {
        &self.references
    }

    /// Whether a macro builds the name from pieces, so that some of its spans do not spell it.
    pub fn is_composed(&self) -> bool {
        self.is_composed
    }
}

/// A line that emits code, reserves storage or calls a macro.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub(crate) file: Arc<str>,
    pub(crate) number: u32,
    pub(crate) address: u16,
    pub(crate) section: Section,
    pub(crate) reserved: u16,
    pub(crate) bytes: Vec<u8>,
    pub(crate) is_code: bool,
    pub(crate) expansion: String,
    /// The line of a macro's body that emitted the bytes from each offset on.
    pub(crate) body_lines: Vec<(usize, Arc<str>, u32)>,
}

impl Line {
    /// Each line inside a macro that has made some of its bytes: their offset, its file and its number.
    #[doc(hidden)]
    pub fn body_lines(&self) -> &[(usize, Arc<str>, u32)] {
        &self.body_lines
    }

    /// The name of its file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Its number, counted from 1.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The address of its first byte.
    pub fn address(&self) -> u16 {
        self.address
    }

    /// What that is an offset in.
    #[doc(hidden)]
    pub fn section(&self) -> Section {
        self.section
    }

    /// The bytes that it reserves after those that it emits.
    #[doc(hidden)]
    pub fn reserved(&self) -> u16 {
        self.reserved
    }

    /// The bytes that it emits, those of the macros that it calls included.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether any of the bytes are an instruction, not data.
    pub fn is_code(&self) -> bool {
        self.is_code
    }

    /// The lines that its macro call expands to, or nothing.
    pub fn expansion(&self) -> &str {
        &self.expansion
    }
}

/// The lines of an assembly with their addresses. It is recorded despite errors.
#[derive(Clone, Debug, Default)]
pub struct Index {
    pub(crate) lines: Vec<Line>,
    pub(crate) listing: Vec<ListingEntry>,
    pub(crate) storage: Vec<(u16, u16)>,
}

impl Index {
    /// `site` is the outermost call that led to the line at `place`, or that line itself.
    pub(crate) fn record_listed<'a>(
        &mut self,
        [site, place]: [Place; 2],
        name_of: impl Fn(Place) -> &'a Arc<str>,
        bytes: Range<usize>,
    ) {
        if !bytes.is_empty() && self.listing.len() < INDEX_ENTRIES {
            let entry = |at: Place| ListingEntry::new(name_of(at).clone(), at.line, bytes.clone());
            self.listing.push(entry(site));
            self.listing.extend((place != site).then(|| entry(place)));
        }
    }

    /// The address and the size of each `DS`.
    #[doc(hidden)]
    pub fn storage(&self) -> &[(u16, u16)] {
        &self.storage
    }

    /// The lines in the order assembled. A repeated line, or a call that holds `ORG` or `DS`,
    /// appears once for each unbroken run of bytes.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// Where each listed line stands in [`Assembly::prn`](crate::Assembly::prn), in order. A row of
    /// an expansion appears for the outermost call, and then for its line in the macro's body.
    pub fn listing(&self) -> &[ListingEntry] {
        &self.listing
    }

    /// The last line that put a byte at `address`.
    pub fn line_at(&self, address: u16) -> Option<&Line> {
        let covers =
            |line: &&Line| usize::from(address.wrapping_sub(line.address)) < line.bytes.len();
        self.lines.iter().rfind(covers)
    }

    /// The file and the line inside a macro's body that put the byte at `address`, if one did.
    pub fn body_line_at(&self, address: u16) -> Option<(&str, u32)> {
        let line = self.line_at(address)?;
        let offset = usize::from(address.wrapping_sub(line.address));
        let (_, file, number) = line.body_lines.iter().rfind(|body| body.0 <= offset)?;
        Some((file, *number))
    }
}
