//! The shape of a statement: `[number] [label[:]] [operation operands]`.

use super::Pass;
use super::fault::{self, Fault};
use super::scan::Kind;
use crate::symbols::keywords::Keyword;

#[derive(Default)]
pub(super) struct Statement {
    /// Where it starts in the line.
    pub start: usize,
    /// Whether it is only skipped or stored.
    pub is_passed_over: bool,
    pub is_in_operand: bool,
    /// The line, by count, on which a `!` last cut a comment short, and the first such column.
    pub comment_end: Option<(usize, usize)>,
    /// The line, by count, whose errors only follow from one that has been shown.
    pub muted_line: Option<usize>,
}

impl Statement {
    pub fn follows_comment(&self, line: usize, column: usize) -> bool {
        (self.comment_end).is_some_and(|end| end.0 == line && end.1 < column)
    }
}

impl Pass<'_> {
    /// Runs one pass.
    pub(super) fn statements(&mut self) {
        while self.token.kind != Kind::EndOfFile {
            if self.token.kind == Kind::EndOfLine {
                self.take_shortcut();
            }
            // The first token can itself be at fault.
            self.statement.start = self.line.cursor;
            self.scan();
            self.statement.start = self.token.start;
            self.statement();
        }
        self.finish_line();
    }

    /// Leaves the token that ends the statement.
    #[inline]
    fn statement(&mut self) {
        loop {
            match self.token.kind {
                Kind::EndOfLine | Kind::EndOfFile | Kind::BANG => return self.end_lone_label(),
                Kind::Keyword(Keyword::Instruction(form, opcode)) => {
                    break self.instruction(form, opcode);
                }
                Kind::Keyword(Keyword::Directive(directive)) => break self.directive(directive),
                Kind::Name(id) if self.symbols[id].calls_macro && !self.redefines_macro() => {
                    break self.call(id);
                }
                Kind::Name(id) => self.take_label(id),
                // A line number, from the editors of other systems.
                Kind::Number(_) => self.scan(),
                Kind::Mark(b'$') if self.rules.macro_language && self.label.is_none() => {
                    break self.listing_control();
                }
                _ => break self.refuse_statement(),
            }
        }
        self.end_statement();
    }

    #[cold]
    fn refuse_statement(&mut self) {
        // A label before what passes for a reserved word goes on waiting.
        let is_word = matches!(self.token.kind, Kind::Keyword(_) | Kind::String)
            || self.token.kind == Kind::Mark(self.rules.wordlike_mark);
        if !is_word {
            self.define_label(self.location);
        }
        match self.token.kind {
            Kind::String if self.token.start == self.statement.start => self.fail(Fault::Message),
            _ => self.fail(fault::NO_STATEMENT),
        }
        self.skip_statement();
    }

    #[inline]
    pub(super) fn end_statement(&mut self) {
        if !self.token.kind.ends_statement() {
            self.fail(Fault::Surplus);
            self.skip_statement();
        }
    }

    /// Keeps quiet about the next line, which an original is about to misread.
    pub(super) fn mute_next_line(&mut self) {
        self.statement.muted_line = Some(self.input.lines_read + 1);
    }
}
