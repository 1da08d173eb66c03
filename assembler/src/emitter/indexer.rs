//! Records which line puts which bytes where, for the [`Index`].

use std::ops::Range;

use base::source::Place;
use base::text::printable;
use link80::internal::Section;

use crate::index::{Index, Line};
use crate::input::{Input, Origin};
use crate::limits::INDEX_ENTRIES;

/// The most text that is kept of one call's expansion, and of all together.
const EXPANSION_KEPT: usize = 8 << 10;
const EXPANSIONS_KEPT: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Indexer {
    index: Index,
    section: Section,
    /// Where the last line of the index is written, unless its line has ended.
    current: Option<Place>,
    /// Which line of the index holds the expansion of the call in progress.
    call: usize,
    expansion_bytes: usize,
}

impl Indexer {
    pub fn finish(self) -> Index {
        self.index
    }

    /// The current line has become these `bytes` of the listing.
    pub fn record_listed(&mut self, input: &Input, bytes: Range<usize>) {
        let places = [input.site(), input.line().place()];
        (self.index).record_listed(places, |at| &input.file_of(at).name, bytes);
    }

    pub fn enter(&mut self, section: Section) {
        (self.section, self.current) = (section, None);
    }

    pub fn record_storage(&mut self, address: u16, size: u16) {
        if let Some(line) = self.index.lines.last_mut() {
            line.reserved = size;
        }
        if self.index.storage.len() < INDEX_ENTRIES {
            self.index.storage.push((address, size));
        }
    }

    /// Makes sure that the last line of the index is the current one, and ends at `address`.
    pub fn record_line(&mut self, input: &Input, address: u16) {
        let site = input.site();
        let ends_here = |line: &Line| line.address.wrapping_add(line.bytes.len() as u16) == address;
        let goes_on = self.current == Some(site) && self.index.lines.last().is_some_and(ends_here);
        if !goes_on && self.index.lines.len() < INDEX_ENTRIES {
            self.current = Some(site);
            self.index.lines.push(Line {
                file: input.file_of(site).name.clone(),
                number: site.line,
                address,
                section: self.section,
                reserved: 0,
                bytes: Vec::new(),
                is_code: false,
                expansion: String::new(),
                body_lines: Vec::new(),
            });
        }
        if input.expansions().outermost_call().is_none() {
            self.call = self.index.lines.len() - 1;
        }
    }

    pub fn record_byte(&mut self, input: &Input, address: u16, byte: u8, is_code: bool) {
        self.record_line(input, address);
        let has_room = self.index.lines.len() < INDEX_ENTRIES;
        let Some(line) = self.index.lines.last_mut().filter(|_| has_room) else {
            return;
        };
        let (place, last) = (input.line().place(), line.body_lines.last());
        let file = &input.file_of(place).name;
        if input.expansions().outermost_call().is_some()
            && last.is_none_or(|last| (&last.1, last.2) != (file, place.line))
            && line.bytes.len() <= 0xFFFF
        {
            (line.body_lines).push((line.bytes.len(), file.clone(), place.line));
        }
        line.bytes.push(byte);
        line.is_code |= is_code;
    }

    /// Adds a line that has been assembled to the expansion of its call, if it has one.
    #[inline(never)]
    pub fn finish_line(&mut self, input: &Input, was_passed_over: bool) {
        let text = input.line().text();
        if input.expansions().outermost_call().is_none() {
            self.current = None;
        } else if input.line().origin() == Origin::Expansion
            && !was_passed_over
            && !matches!(text.trim_ascii(), b"" | b"ENDM")
            && self.expansion_bytes < EXPANSIONS_KEPT
            && let Some(call) = self.index.lines.get_mut(self.call)
            && call.expansion.len() < EXPANSION_KEPT
        {
            self.expansion_bytes += text.len() + 1;
            call.expansion += &printable(text);
            call.expansion.push('\n');
        }
    }
}
