//! The directives that shape the listing.

use super::Pass;
use super::fault;
use super::input::Fate;
use super::scan::Kind;
use crate::controls::ExpansionLines;
use crate::output::sym;

impl Pass<'_> {
    /// The last title of pass one heads all pages.
    pub(super) fn title(&mut self) {
        self.define_label(self.location);
        self.scan();
        if self.token.kind != Kind::String {
            return self.fail(fault::NO_TITLE);
        }
        if !self.is_pass_two && !self.expression.characters.is_empty() {
            let mut title = self.expression.characters.clone();
            if self.rules.folds_stored_text {
                title.make_ascii_uppercase();
            }
            title.truncate(crate::dialect::capacity::TOKEN);
            self.listing.title = Some(title);
        }
        self.scan();
    }

    pub(super) fn page(&mut self) {
        self.define_label(self.location);
        self.statement.is_in_operand = true;
        self.scan();
        if !self.token.kind.ends_statement() {
            let length = self.expression_here().word;
            if self.line.letter.is_none() {
                self.listing.page_length = length as u8;
            }
            return;
        }
        self.statement.is_in_operand = false;
        self.break_listed_line(self.token.end);
        self.listing.eject();
    }

    /// `$+M`, `$-M`, `$*M`, `$+P` and `$-P`, with any letters after them.
    pub(super) fn listing_control(&mut self) {
        self.draft.is_spoiled = true;
        let at = self.line.cursor;
        let (sign, letter) = (self.line.bytes[at], self.line.bytes[at + 1]);
        match (sign, letter.to_ascii_uppercase()) {
            (b'+' | b'-' | b'*', b'M') => self.listing.expansions = ExpansionLines::from_sign(sign),
            (b'+' | b'-' | b'*', b'P') => self.listing.is_printing = sign != b'-',
            _ => return self.fail_at(self.statement_range(), fault::BAD_CONTROL),
        }
        self.line.cursor += 1;
        self.scan();
        self.scan();
    }

    pub(super) fn list_symbols(&mut self, style: sym::Style) {
        if !self.listing.is_open {
            return;
        }
        self.line.fate = Fate::Done;
        self.listing.eject();
        let table = sym::file(&self.symbols, style);
        for line in table.split_inclusive(|&byte| byte == b'\n') {
            self.listing.write_line(line.trim_ascii_end());
        }
    }
}
