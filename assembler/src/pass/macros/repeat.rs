//! `REPT`, `IRP` and `IRPC`.

use std::ops::Range;
use std::rc::Rc;

use super::substitute::Substitution;
use super::{Binding, Frame, Rounds, arguments};
use crate::Warning;
use crate::lexer::{self, Shape};
use crate::pass::input::{Fate, Line, Origin};
use crate::pass::scan::Kind;
use crate::pass::{Pass, fault};
use crate::symbols::Key;
use crate::symbols::keywords::Directive;

impl Pass<'_> {
    pub(in crate::pass) fn repeat(&mut self, directive: Directive) {
        let (place, list) = (self.line.place, self.macros.arguments.len());
        let keyword = self.token.range();
        let rounds = match directive {
            Directive::Rept => Rounds::Count(self.decisive_expression().word),
            _ => self.repeat_list(directive),
        };
        self.end_statement();
        let has_room = self.has_room_for_frame(keyword);
        // The label of a REPT waits for the first statement of the body.
        if directive != Directive::Rept {
            self.define_label(self.location);
        }
        let name = match rounds {
            Rounds::Items(name, _) | Rounds::Characters(name, _) => vec![name],
            _ => Vec::new(),
        };
        let Some(body) = self.read_body(name, false) else {
            return;
        };
        let mut frame = self.frame(Rc::new(body), rounds, place);
        (frame.list, frame.remainder) = (list, self.leave_repeat_line());
        self.macros.frames.push(frame);
        if !(has_room && self.start_round(true)) {
            // A repeat that does not run leaves an empty line of expansion.
            self.finish_line();
            self.line.cut(0);
            (self.line.origin, self.line.fate) = (Origin::Expansion, Fate::Listed);
            self.abandon_line();
            self.leave_body();
        }
    }

    fn repeat_list(&mut self, directive: Directive) -> Rounds {
        self.scan();
        let name = Key::new(self.token_text());
        let is_named = self.token.kind.is_word();
        if is_named {
            self.scan();
        }
        if !is_named || self.token.kind != Kind::COMMA {
            self.fail(fault::BAD_REPEAT);
            return Rounds::Count(0);
        }
        let start = self.macros.arguments.len();
        let written_from = self.line.cursor;
        if self.next_character() == b';' && !self.tolerates() {
            self.fail(fault::BAD_REPEAT);
        }
        self.raw_argument();
        let list = start..self.macros.arguments.len();
        if self.rules.folds_stored_text {
            self.macros.arguments[list.clone()].make_ascii_uppercase();
            self.check_folding(written_from..self.token.start);
        }
        match directive {
            Directive::Irp => Rounds::Items(name, Some(self.rescan_list(list))),
            _ => Rounds::Characters(name, list),
        }
    }

    /// MAC expects the line to end with the `ENDM`. The statements after it have to wait.
    fn leave_repeat_line(&mut self) -> Option<Line> {
        let end = self.token.end;
        if end == self.line.length {
            self.abandon_line();
            return None;
        }
        let is_strict = !self.tolerates();
        if is_strict {
            self.fail_at(end..self.line.length, fault::AFTER_REPEAT);
        }
        self.scan();
        self.end_statement();
        let remainder =
            (self.token.kind == Kind::BANG).then(|| self.line.remainder(self.token.end));
        if is_strict {
            self.line.cut(end + 1);
        }
        self.abandon_line();
        remainder
    }

    /// Binds the next item of the innermost frame, unless it has run out.
    pub(super) fn start_round(&mut self, is_first: bool) -> bool {
        let macros = &mut self.macros;
        let Some(frame) = macros.frames.last_mut() else {
            return false;
        };
        self.conditions.depth = frame.conditions;
        macros.bindings.truncate(frame.bindings);
        macros.arguments.truncate(frame.arguments);
        let next_line = std::mem::replace(&mut frame.next_line, 0);
        let binding = match &mut frame.rounds {
            Rounds::Count(count @ 1..) => {
                *count -= 1;
                return true;
            }
            // An empty list runs once.
            Rounds::Characters(name, rest) if is_first || rest.start < rest.end => {
                let text = rest.next().map_or(0..0, |at| at..at + 1);
                Binding { name: *name, text }
            }
            Rounds::Items(name, rest @ Some(_)) => {
                let (name, list) = (*name, rest.take().unwrap_or_default());
                let text = self.next_item(list, is_first);
                Binding { name, text }
            }
            _ => {
                frame.next_line = next_line;
                return false;
            }
        };
        self.macros.bindings.push(binding);
        true
    }

    /// Reads the first item of `list`, and leaves the rest in the innermost frame.
    fn next_item(&mut self, list: Range<usize>, is_first: bool) -> Range<usize> {
        let macros = &mut self.macros;
        let text = &macros.arguments[list.clone()];
        macros.scratch.clear();
        let item = arguments::read_item(text, 0, &self.rules, &mut macros.scratch);
        let (shape, start, end) = lexer::next_shape(text, item.end);
        let (rest, fault, is_damaged) = match shape {
            Shape::EndOfLine => (None, item.fault, false),
            _ if text[start] == b',' && (start == item.end || is_first) => {
                (Some(end), item.fault, false)
            }
            // After a blank, MAC loses its place: one empty item ends the list.
            _ if text[start] == b',' => (Some(text.len()), item.fault, true),
            _ => {
                let rest = if is_first {
                    text.len().min(end + 1)
                } else {
                    text.len()
                };
                (
                    Some(rest),
                    item.fault.or(Some(fault::AFTER_ARGUMENT)),
                    false,
                )
            }
        };
        let start = macros.arguments.len();
        macros.arguments.extend_from_slice(&macros.scratch);
        let value = start..macros.arguments.len();
        if let Some(Frame {
            rounds: Rounds::Items(_, next),
            place,
            ..
        }) = macros.frames.last_mut()
        {
            *next = rest.map(|rest| list.start + rest..list.end);
            let header = *place;
            macros.item_fault = fault.map(|fault| (fault, header));
            if is_damaged {
                self.warn_at_place(Warning::LostItem, header, || {
                    fault::say("a blank before a comma makes MAC lose the rest of this list")
                });
            }
        }
        value
    }

    /// MAC reads the items as it reads a body, so the parameters around it are replaced again.
    fn rescan_list(&mut self, list: Range<usize>) -> Range<usize> {
        let macros = &mut self.macros;
        let Some(visible) = macros.frames.last().map(|outer| outer.visible) else {
            return list;
        };
        macros.scratch.clear();
        let (bindings, arguments) = (&macros.bindings[visible..], &macros.arguments);
        let mut substitution = Substitution::new(
            bindings,
            bindings.len(),
            arguments,
            self.rules.lenient,
            &mut macros.scratch,
        );
        let result = substitution.run(&arguments[list.clone()]);
        let (work, surprise) = (substitution.work, substitution.surprise);
        macros.arguments.truncate(list.start);
        macros.arguments.extend_from_slice(&macros.scratch);
        self.account_for(result, work, surprise);
        list.start..self.macros.arguments.len()
    }
}
