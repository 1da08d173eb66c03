//! Records which line puts which bytes where, and where each name is written.

use std::collections::BTreeMap;
use std::ops::Range;

use base::diagnostic::Span;
use base::source::{Place, statement_range};
use base::text::printable;
use link80::internal::Section;

use super::line::Line;
use super::pass::{Pass, Word};
use super::reader::Reader;
use super::symbols::Kind;
use super::value::Id;
use crate::index::{self, Index, Symbol};
use crate::limits::INDEX_ENTRIES;

/// The most text that is kept of one call's expansion, and of all together.
const EXPANSION_KEPT: usize = 8 << 10;
const EXPANSIONS_KEPT: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Indexer {
    pub index: Index,
    section: Section,
    /// Where the last line of the index is written, unless that line has ended.
    current: Option<Place>,
    /// Which line of the index holds the expansion of the call in progress.
    call: usize,
    expansion_bytes: usize,
    /// Whether each is a definition, and whether a macro built the name there from pieces.
    mentions: BTreeMap<(Id, Span), (bool, bool)>,
    /// With repeats, since each costs time.
    mention_count: usize,
}

impl Indexer {
    pub fn start_line(&mut self, line: &Line) {
        if !line.is_expanded {
            self.current = None;
        }
    }

    /// Names the section of the addresses that follow.
    pub fn enter(&mut self, section: Section) {
        if std::mem::replace(&mut self.section, section) != section {
            self.current = None;
        }
    }

    /// Makes sure that the last line of the index is the current one, and ends at `address`.
    pub fn record_line(&mut self, reader: &Reader, line: &Line, address: u16) {
        let (site, lines) = (reader.site(line), &mut self.index.lines);
        let end = |last: &index::Line| last.address.wrapping_add(last.bytes.len() as u16);
        let goes_on = self.current == Some(site) && lines.last().map(end) == Some(address);
        if !goes_on && lines.len() < INDEX_ENTRIES {
            self.current = Some(site);
            lines.push(index::Line {
                file: reader.file_of(site).name.clone(),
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
        if site == line.place {
            self.call = lines.len() - 1;
        }
    }

    /// `line` has become these `bytes` of the listing.
    pub fn record_listed(&mut self, reader: &Reader, line: &Line, bytes: Range<usize>) {
        let places = [reader.site(line), line.place];
        (self.index).record_listed(places, |at| &reader.file_of(at).name, bytes);
    }

    pub fn record_storage(&mut self, reader: &Reader, line: &Line, address: u16, size: u16) {
        self.record_line(reader, line, address);
        if let Some(last) = self.index.lines.last_mut() {
            last.reserved = size;
        }
        if self.index.storage.len() < INDEX_ENTRIES {
            self.index.storage.push((address, size));
        }
    }

    pub fn record_byte(&mut self, reader: &Reader, line: &Line, at: u16, byte: u8, is_code: bool) {
        self.record_line(reader, line, at);
        let has_room = self.index.lines.len() < INDEX_ENTRIES;
        let Some(last) = self.index.lines.last_mut().filter(|_| has_room) else {
            return;
        };
        let (file, number) = (&reader.file_of(line.place).name, line.place.line);
        if self.current != Some(line.place)
            && (last.body_lines.last()).is_none_or(|body| (&body.1, body.2) != (file, number))
        {
            (last.body_lines).push((last.bytes.len(), file.clone(), number));
        }
        last.bytes.push(byte);
        last.is_code |= is_code;
    }

    /// Adds a line that is about to be assembled to the expansion of its call, if it has one.
    pub fn record_expansion(&mut self, reader: &Reader, line: &Line) {
        if reader.site(line) != line.place
            && !line.text.trim_ascii().is_empty()
            && self.expansion_bytes < EXPANSIONS_KEPT
            && let Some(call) = self.index.lines.get_mut(self.call)
            && call.expansion.len() < EXPANSION_KEPT
        {
            self.expansion_bytes += line.text.len() + 1;
            call.expansion += &printable(&line.text).replace('\u{2400}', "");
            call.expansion.push('\n');
        }
    }

    pub fn record_name(
        &mut self,
        reader: &Reader,
        line: &Line,
        (id, range): (Id, std::ops::Range<usize>),
        defines: bool,
    ) {
        self.mention_count += 1;
        if self.mention_count <= 2 * INDEX_ENTRIES {
            let written = reader.written_at(line, range);
            let is_composed = written.is_none();
            let whole = || statement_range(reader.file_of(line.place).line(line.place));
            let (place, range) = written.unwrap_or_else(|| (line.place, whole()));
            let span = reader.file_of(place).span(place, range);
            let known = self.mentions.entry((id, span));
            known.or_insert((defines, is_composed)).0 |= defines;
        }
    }

    /// Gives each symbol the places where it is written.
    pub fn add_spans(&self, symbols: &mut [(Id, Symbol)]) {
        symbols.sort_unstable_by_key(|&(id, _)| id);
        for ((id, span), &(defines, is_composed)) in &self.mentions {
            if let Ok(at) = symbols.binary_search_by_key(id, |&(id, _)| id) {
                let symbol = &mut symbols[at].1;
                symbol.is_composed |= is_composed;
                match defines {
                    true => symbol.definitions.push(span.clone()),
                    false => symbol.references.push(span.clone()),
                }
            }
        }
    }
}

impl Pass<'_, '_> {
    /// Notes where a name is written.
    #[inline]
    pub fn mention(&mut self, word: &Word, defines: bool) {
        if let Some(indexer) = &mut self.indexer {
            let name = (word.id, word.range.clone());
            indexer.record_name(&self.reader, &self.line, name, defines);
        }
    }

    /// Notes the names on a line that is not assembled now, since an editor renames them too.
    pub fn mention_all(&mut self) {
        if self.indexer.is_none() || self.line.is_expanded || !self.is_last {
            return;
        }
        self.line.at = 0;
        while !self.line.is_at_end() {
            if let Some(word) = self.word() {
                let name = &self.line.text[word.range.clone()];
                let body = self.modes.definition.as_ref().map(|own| &own.body);
                let is_symbol = self.symbols[word.id].kind != Some(Kind::Common);
                if is_symbol && body.is_none_or(|body| body.number_of(name).is_none()) {
                    self.mention(&word, false);
                }
            } else if matches!(self.line.peek(), b'\'' | b'"') {
                self.line.string(drop);
            } else {
                let digits = self
                    .line
                    .rest()
                    .iter()
                    .take_while(|b| b.is_ascii_alphanumeric());
                self.line.at += digits.count().max(1);
            }
        }
    }
}
