//! What goes into the listing: lines, errors, and the directives that control it.

use std::ops::Range;

use base::diagnostic::Diagnostic;
use base::source::ListingEntry;

use super::operands::Reach;
use super::reader::Reader;
use super::{Pass, Stage};
use crate::fault::{Cause, Error, Fault, Hazard};
use crate::files::past_limit;
use crate::lexer::characters;
use crate::limits::{ERRORS, INDEX_ENTRIES, LISTING_BYTES};
use crate::names::LONGEST_TOKEN;
use crate::output::listing::Layout;
use crate::report::Context;
use crate::token::{Directive, Kind};

impl Pass<'_> {
    /// Lists what has been read of the line, unless a directive hides it. An error is never hidden.
    #[inline]
    pub(super) fn list_line(&mut self, reader: &mut Reader, is_included: bool) {
        let progress = &mut self.progress;
        let has_error = std::mem::take(&mut progress.line_has_error);
        let Some(listing) = &mut self.listing else {
            return;
        };
        let (offset, start) = (reader.unlisted, listing.text.len());
        let text = reader.take_text();
        let is_skipped = progress.skipping.is_some() && progress.hides_skipped_lines;
        let is_done = std::mem::take(&mut progress.has_listed_line);
        match (progress.hides_lines || is_skipped || is_done) && !has_error {
            true => listing.drop_line(),
            false => listing.line(&self.layout, text, is_included),
        }
        if self.settings.index {
            let bytes = start..listing.text.len();
            self.index_listed(reader, offset, bytes);
        }
        self.check_listing(reader);
    }

    /// The line that holds `offset` has become these `bytes` of the listing.
    #[cold]
    fn index_listed(&mut self, reader: &Reader, offset: usize, bytes: Range<usize>) {
        if !bytes.is_empty() && self.index.listing.len() < INDEX_ENTRIES {
            let (name, line) = (&reader.file.source.name, reader.file.place(offset).line);
            (self.index.listing).push(ListingEntry::new(name.clone(), line, bytes));
        }
    }

    #[inline]
    fn check_listing(&mut self, reader: &Reader) {
        if (self.listing.as_ref()).is_some_and(|listing| listing.text.len() > LISTING_BYTES) {
            let limit = format!("{} MiB of listing", LISTING_BYTES >> 20);
            self.stop_at(reader, past_limit(&limit));
        }
    }

    /// Ends the assembly with an error at the current statement.
    #[cold]
    pub(super) fn stop_at(&mut self, reader: &Reader, error: Diagnostic) {
        if self.stop.is_none() {
            self.stop = Some(match error.labels() {
                [] => error.label(reader.file.label(reader.statement..reader.at)),
                _ => error,
            });
        }
    }

    #[cold]
    pub(super) fn warn(&mut self, reader: &Reader, hazard: Hazard, token: usize) {
        if self.is_last() {
            self.warn_at(hazard, reader.site(token));
        }
    }

    #[cold]
    pub(super) fn report(&mut self, reader: &Reader, fault: Fault) {
        if !self.is_last() {
            return;
        }
        if let Some(listing) = &mut self.listing {
            listing.error(&self.layout, fault.error, near(reader, &fault).as_deref());
        }
        self.reporter.count_error();
        self.explain(reader, fault);
    }

    /// Reports a fault that ASM-86 does not get to, and that the listing therefore lacks.
    #[cold]
    pub(super) fn explain(&mut self, reader: &Reader, fault: Fault) {
        let context = Context {
            files: self.files.all(),
            file: reader.file,
            names: &self.names,
            settings: self.settings,
            statement: reader.statement,
            operands: &self.operands,
        };
        let follows_another = std::mem::replace(&mut self.progress.line_has_error, true);
        self.reporter.error(&context, &fault, follows_another);
        if self.reporter.count() > ERRORS {
            self.stop_at(reader, past_limit(&format!("{ERRORS} errors")));
        }
    }

    pub(super) fn listing_directive(
        &mut self,
        reader: &mut Reader,
        directive: Directive,
    ) -> Result<(), Fault> {
        match directive {
            Directive::Title => self.title(reader)?,
            Directive::Pagesize | Directive::Pagewidth => self.page_size(reader, directive)?,
            Directive::Simform => self.layout.simulates_form_feed = true,
            Directive::Iflist => self.progress.hides_skipped_lines = false,
            Directive::Noiflist => self.progress.hides_skipped_lines = true,
            Directive::Eject if !self.progress.hides_lines => {
                if let Some(listing) = &mut self.listing {
                    listing.eject(&self.layout);
                }
                self.check_listing(reader);
            }
            Directive::Nolist => {
                reader.expect_end()?;
                self.list_line(reader, reader.is_included());
                self.progress.hides_lines = true;
            }
            // The line is listed without its text.
            Directive::List if self.progress.hides_lines => {
                reader.expect_end()?;
                reader.take_text();
                self.progress.hides_lines = false;
            }
            _ => {}
        }
        Ok(())
    }

    /// The last `TITLE` of a source heads every page.
    fn title(&mut self, reader: &mut Reader) -> Result<(), Fault> {
        let token = reader.token();
        if !reader.take(Kind::String) {
            return Err(reader.expected(Error::DirectiveOperand, "a string"));
        }
        if self.stage == Stage::Enter {
            let title = characters(reader.file.text(token));
            self.layout.title = title.take(Layout::LONGEST_TITLE).collect();
        }
        Ok(())
    }

    fn page_size(&mut self, reader: &mut Reader, directive: Directive) -> Result<(), Fault> {
        let start = reader.at;
        let Some(size) = self.number(reader, Error::DirectiveOperand, Reach::Anywhere)? else {
            return Ok(());
        };
        match (directive, size.offset as u8) {
            (Directive::Pagesize, lines) => self.layout.lines = lines,
            (_, width) if Layout::is_too_narrow(width) => {
                let cause = Cause::Said("a page must be 26 to 255 columns wide");
                return Err(Error::DirectiveOperand.because(cause, start..reader.at));
            }
            (_, width) => self.layout.width = width,
        }
        Ok(())
    }
}

/// The token that ASM-86 quotes with an error.
fn near(reader: &Reader, fault: &Fault) -> Option<Vec<u8>> {
    use Error as E;
    let token = reader.file.tokens[match fault.error {
        E::MissingDirective | E::NamedDirective => fault.tokens.start + 1,
        E::Mismatch | E::MissingType | E::OutOfRange | E::MissingSegment => reader.at,
        E::InstructionOperand | E::DirectiveOperand | E::DataOperand | E::IfOperand => reader.at,
        E::NestedIf | E::StrayEndif | E::NotInCode | E::MissingInstruction => reader.at,
        E::CodeMacro if fault.tokens.end == reader.at => reader.at,
        _ => fault.tokens.start,
    }];
    let text = reader.file.text(token);
    let mut near = match token.kind {
        Kind::EndOfLine => return None,
        Kind::String => characters(text).collect(),
        _ => text.to_ascii_uppercase(),
    };
    if token.kind == Kind::Name {
        near.retain(u8::is_ascii_alphanumeric);
    }
    near.truncate(LONGEST_TOKEN);
    Some(near)
}
