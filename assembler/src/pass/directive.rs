//! Hands each directive to its module, and holds those for data and addresses.

use super::Pass;
use super::fault::{self, Fault};
use super::input::Fate;
use super::scan::Kind;
use crate::Warning;
use crate::expr::Base;
use crate::symbols::keywords::Directive;

impl Pass<'_> {
    pub(super) fn directive(&mut self, directive: Directive) {
        use Directive::*;
        // A call can be replayed whole, since its line owns all that it emits.
        let only_expands = matches!(directive, Rept | Irp | Irpc | Local | Endm | Exitm);
        self.draft.is_spoiled |= !only_expands || self.macros.outermost_call.is_none();
        self.placement.here = self.location;
        self.placement.is_instruction = false;
        match directive {
            Db | Dw => self.data(directive),
            Ds => self.storage(),
            Org => self.origin(),
            End => self.end(),
            Equ => self.equate(),
            Set => self.set(),
            If => self.open_condition(),
            Else => self.other_branch(),
            Endif => self.close_condition(),
            Title if self.rules.heading.is_some() || self.tolerates() => self.title(),
            _ if !self.rules.macro_language => self.not_implemented(),
            Page => self.page(),
            Macro => self.define_macro(),
            Rept | Irp | Irpc => self.repeat(directive),
            Local => self.local(),
            Endm | Exitm => self.end_body(directive),
            Maclib => self.open_library(),
            Aseg | Cseg | Dseg | Common | Public | Extrn | Name => self.linkage(directive),
            Title | Inpage | Stkln => self.not_implemented(),
        }
    }

    pub(super) fn not_implemented(&mut self) {
        self.fail(Fault::NotImplemented);
        self.define_label(self.location);
        self.skip_statement();
    }

    fn data(&mut self, directive: Directive) {
        self.define_label(self.location);
        loop {
            self.placement.here = self.location;
            if directive == Directive::Db {
                self.byte_item();
            } else {
                let value = self.expression();
                self.emit_word(value);
            }
            let delimiter = self.token.kind;
            match delimiter {
                Kind::COMMA => {}
                Kind::EndOfLine | Kind::EndOfFile => return,
                Kind::BANG if self.tolerates() => return,
                Kind::BANG => return self.fail(fault::BANG_AFTER_DATA),
                _ => return self.fail(fault::AFTER_STRING),
            }
        }
    }

    /// An item that starts with a string of any length but one is that string and nothing more.
    fn byte_item(&mut self) {
        self.statement.is_in_operand = true;
        self.scan();
        if self.token.kind == Kind::String && self.expression.characters.len() != 1 {
            self.check_characters();
            for index in 0..self.expression.characters.len() {
                self.emit(self.expression.characters[index]);
            }
            self.statement.is_in_operand = false;
            return self.scan();
        }
        let value = self.expression_here();
        let byte = self.byte_of(value, self.rules.wide_data_letter);
        self.emit(byte);
    }

    fn storage(&mut self) {
        self.define_label(self.location);
        self.listing.show_address(self.location.word);
        let size = self.decisive_expression().word;
        self.record_line();
        self.reserve(size);
    }

    fn origin(&mut self) {
        let value = self.decisive_expression();
        if self.line.letter.is_none() {
            let offset = if self.settings.controls.moves_origins {
                0x100
            } else {
                0
            };
            self.move_to(value.word.wrapping_add(offset));
            self.listing.show_address(self.location.word);
        }
        self.define_label(self.location);
    }

    fn end(&mut self) {
        if self.input.library.is_some() {
            self.fail(fault::END_IN_LIBRARY);
            return self.skip_statement();
        }
        self.define_label(self.location);
        self.listing.show_address(self.location.word);
        let keyword = self.token.range();
        match self.line.letter {
            None => self.start_address(),
            Some(_) => drop(self.expression()),
        }
        if !matches!(self.token.kind, Kind::EndOfLine | Kind::EndOfFile) {
            let is_in_comment = self.statement_range().end < self.token.start;
            if !(is_in_comment && self.tolerates()) {
                // The originals go on assembling, from the statement after the next.
                self.fail(fault::AFTER_END);
                self.scan();
                return self.skip_statement();
            }
        }
        self.refuse_open_condition(keyword);
        let is_unfinished =
            std::mem::replace(&mut self.line.fate, Fate::Listed) == Fate::Unfinished;
        self.finish_line();
        if is_unfinished {
            self.listing.take_back_line_end();
        }
        self.input.has_ended = true;
        self.abandon_line();
    }

    /// The originals forget any error in it.
    fn start_address(&mut self) {
        let is_given = !matches!(self.next_character(), b'\n' | b';' | b'!');
        let was_quiet = std::mem::replace(&mut self.report.ignores_errors, true);
        let start = self.expression();
        self.report.ignores_errors = was_quiet;
        if self.line.letter.take().is_none() {
            self.module.start = start;
            let is_known = self.is_pass_two && start.base == Base::Absolute;
            self.code.start = is_known.then_some(start.word);
        } else if is_given {
            self.warn(Warning::BadStart, self.expression.range.clone(), || {
                fault::say("this has no value, so the start address is 0000H")
            });
        }
    }
}
