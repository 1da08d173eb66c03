//! The location in each segment, and the statements that move it.

use super::Pass;
use super::operands::Reach;
use super::reader::Reader;
use crate::fault::{Error, Fault, Hazard};
use crate::files::past_limit;
use crate::index::Line;
use crate::limits::{CODE_BYTES, INDEX_ENTRIES};
use crate::token::Kind;
use crate::value::{Address, Segment, Size};

const SEGMENT_BYTES: u32 = 0x1_0000;

pub(super) struct Location {
    segment: Segment,
    /// Each segment's next offset. It is 10000H in one that is just full.
    offsets: [u32; 4],
    paragraphs: [Option<u16>; 4],
    /// By how much each offset may differ from that of ASM-86's first pass.
    doubts: [u8; 4],
}

impl Default for Location {
    fn default() -> Self {
        Self {
            segment: Segment::Code,
            offsets: [0; 4],
            paragraphs: [None; 4],
            doubts: [0; 4],
        }
    }
}

impl Location {
    #[inline]
    pub fn address(&self) -> Address {
        Address {
            segment: self.segment,
            paragraph: self.paragraphs[self.segment as usize],
            offset: self.offsets[self.segment as usize] as u16,
        }
    }

    #[inline]
    pub fn doubt(&self) -> u8 {
        self.doubts[self.segment as usize]
    }

    pub fn add_doubt(&mut self, bytes: u32) {
        let doubt = u32::from(self.doubt()) + bytes;
        self.doubts[self.segment as usize] = doubt.try_into().unwrap_or(u8::MAX);
    }

    #[inline]
    pub fn data_paragraph(&self) -> Option<u16> {
        self.paragraphs[Segment::Data as usize]
    }
}

impl Pass<'_> {
    #[inline]
    pub(super) fn list_address(&mut self) {
        if let Some(listing) = &mut self.listing {
            listing.address(self.progress.location.address().offset);
        }
    }

    #[inline]
    pub(super) fn emit(&mut self, reader: &Reader, bytes: &[u8], is_code: bool) {
        if self.is_last() {
            self.store(reader, bytes, is_code);
        }
        self.progress.code_bytes += bytes.len();
        if self.progress.code_bytes > CODE_BYTES {
            let limit = format!("{} MiB of code", CODE_BYTES >> 20);
            self.stop_at(reader, past_limit(&limit));
        }
        self.advance(reader, bytes.len() as u32);
    }

    fn store(&mut self, reader: &Reader, bytes: &[u8], is_code: bool) {
        let address = self.progress.location.address();
        self.code.add(address, bytes, reader.site(reader.statement));
        if let Some(listing) = &mut self.listing {
            listing.code(bytes);
        }
        if self.settings.index && !bytes.is_empty() {
            self.index_line(reader, bytes, 0, is_code);
        }
    }

    fn index_line(&mut self, reader: &Reader, bytes: &[u8], reserved: u32, is_code: bool) {
        let start = reader.file.tokens[reader.statement].start;
        let line = Line {
            file: reader.file.source.name.clone(),
            number: reader.file.place(start as usize).line,
            address: self.progress.location.address(),
            bytes: bytes.to_vec(),
            reserved,
            is_code,
        };
        let is_full = self.index.lines.len() == INDEX_ENTRIES;
        match self.index.lines.last_mut() {
            Some(last) if last.is_continued_by(&line) => last.bytes.extend(bytes),
            _ if is_full => {}
            _ => self.index.lines.push(line),
        }
    }

    #[inline]
    fn advance(&mut self, reader: &Reader, bytes: u32) {
        let location = &mut self.progress.location;
        let offset = &mut location.offsets[location.segment as usize];
        *offset += bytes;
        if *offset > SEGMENT_BYTES {
            *offset %= SEGMENT_BYTES;
            self.warn(reader, Hazard::AddressWrap, reader.statement);
        }
    }

    /// Gives the number of items.
    pub(super) fn reserve(&mut self, reader: &mut Reader, size: Size) -> Result<u16, Fault> {
        let count = self
            .number(reader, Error::DirectiveOperand, Reach::Back)?
            .map_or(0, |count| count.offset);
        let bytes = u32::from(count) * size as u32;
        if self.is_last() && self.settings.index && bytes > 0 {
            self.index_line(reader, &[], bytes, false);
        }
        self.advance(reader, bytes);
        Ok(count)
    }

    pub(super) fn origin(&mut self, reader: &mut Reader) -> Result<(), Fault> {
        if let Some(origin) = self.number(reader, Error::DirectiveOperand, Reach::Back)? {
            let location = &mut self.progress.location;
            location.offsets[location.segment as usize] = origin.offset.into();
            location.doubts[location.segment as usize] = origin.doubt;
        }
        Ok(())
    }

    /// Starts a segment at offset 0, or with `$` continues the last of its kind.
    pub(super) fn segment(&mut self, reader: &mut Reader, segment: Segment) -> Result<(), Fault> {
        if !reader.take(Kind::Dollar) {
            let paragraph = match reader.kind().ends_statement() {
                true => None,
                false => match self.number(reader, Error::DirectiveOperand, Reach::Anywhere)? {
                    None => return Ok(()),
                    Some(paragraph) => Some(paragraph.offset),
                },
            };
            let location = &mut self.progress.location;
            (
                location.offsets[segment as usize],
                location.doubts[segment as usize],
            ) = (0, 0);
            location.paragraphs[segment as usize] = paragraph;
        }
        self.progress.location.segment = segment;
        let address = self.progress.location.address();
        if let Some(paragraph) = address.paragraph.filter(|_| self.is_last()) {
            self.code.add_base(address, reader.site(reader.statement));
            if let Some(listing) = &mut self.listing {
                listing.value(paragraph);
            }
        }
        Ok(())
    }
}
