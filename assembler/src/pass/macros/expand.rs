//! Starts, repeats and ends the expansion of a body.

use std::ops::Range;
use std::rc::Rc;

use super::substitute::Substitution;
use super::{Binding, Body, Frame, Rounds, arguments};
use crate::Warning;
use crate::controls::ExpansionLines;
use crate::dialect::capacity;
use crate::lexer::{self, Shape};
use crate::limits::{EXPANSION_BYTES, LINE_BYTES, MACRO_DEPTH, PARAMETERS};
use crate::pass::Pass;
use crate::pass::fault::{self, Fault};
use crate::pass::input::{Fate, Line, Origin};
use crate::pass::scan::Kind;
use crate::source::{Place, is_blank};
use crate::symbols::keywords::Directive;
use crate::symbols::{Id, Key, Role};

impl Pass<'_> {
    pub(in crate::pass) fn call(&mut self, id: Id) {
        let Some(body) = self.macros.bodies.get(&id).cloned() else {
            return self.skip_statement();
        };
        let name = self.token.range();
        self.record_name(id, name.clone(), Role::Reference);
        self.check_macro_as_label();
        self.define_label(self.location);
        self.placement.here = self.location;
        if self.listing.expansions == ExpansionLines::None {
            self.listing.show_address(self.location.word);
        }
        self.record_line();
        let mut frame = self.frame(body.clone(), Rounds::Call(id), self.line.place);
        frame.visible = frame.bindings;
        self.bind_arguments(&body.parameters);
        self.drop_rest_of_line();
        if self.has_room_for_frame(name) {
            let outermost = (frame.place, self.macros.frames.len());
            self.macros.outermost_call.get_or_insert(outermost);
            self.macros.frames.push(frame);
        } else {
            self.release(&frame);
        }
    }

    fn check_macro_as_label(&mut self) {
        let next = self.next_character();
        let defines = || {
            [b"EQU", b"SET"]
                .iter()
                .any(|word| self.next_word().eq_ignore_ascii_case(*word))
        };
        if next == b':' || (matches!(next, b'E' | b'e' | b'S' | b's') && defines()) {
            self.warn(Warning::MacroAsLabel, self.token.range(), || {
                fault::say(
                    "this is a macro's name, so the line calls the macro and defines nothing",
                )
            });
        }
    }

    fn bind_arguments(&mut self, parameters: &[Key]) {
        for (index, &name) in parameters.iter().enumerate() {
            let start = self.macros.arguments.len();
            if index == 0 || self.token.kind == Kind::COMMA {
                self.argument();
                if self.token.kind != Kind::COMMA && !self.token.kind.ends_statement() {
                    self.fail(fault::AFTER_ARGUMENT);
                    self.skip_statement();
                }
            }
            let text = start..self.macros.arguments.len();
            self.macros.bindings.push(Binding { name, text });
        }
    }

    /// MAC passes over spare arguments, and over the statements after them too.
    fn drop_rest_of_line(&mut self) {
        self.statement.is_passed_over = true;
        let mut gap_start = self.token.start;
        while !self.token.kind.ends_statement() {
            gap_start = self.token.end;
            self.scan();
        }
        if self.token.kind == Kind::BANG {
            let is_in_comment = self.line.text()[gap_start..self.token.start].contains(&b';');
            let rest = &self.line.text()[self.token.end..];
            let next = rest.iter().find(|&&byte| byte != b'!' && !is_blank(byte));
            if !is_in_comment && next.is_some_and(|&byte| byte != b';') {
                self.warn(
                    Warning::DroppedStatement,
                    self.token.start..self.line.length,
                    || {
                        fault::say("what follows a macro call on its line is dropped")
                            .help("put it on a line of its own")
                    },
                );
            }
            while !matches!(self.token.kind, Kind::EndOfLine | Kind::EndOfFile) {
                self.scan();
            }
        }
        self.statement.is_passed_over = false;
    }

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
        self.raw_argument();
        let list = start..self.macros.arguments.len();
        if self.rules.folds_stored_text {
            self.macros.arguments[list.clone()].make_ascii_uppercase();
            self.check_folding(written_from..self.token.start);
        }
        match directive {
            Directive::Irp => Rounds::Items(name, Some(list)),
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

    fn frame(&self, body: Rc<Body>, rounds: Rounds, place: Place) -> Frame {
        let macros = &self.macros;
        Frame {
            body,
            next_line: 0,
            rounds,
            place,
            bindings: macros.bindings.len(),
            arguments: macros.arguments.len(),
            list: macros.arguments.len(),
            visible: macros.frames.last().map_or(0, |outer| outer.visible),
            conditions: self.conditions.depth,
            remainder: None,
        }
    }

    fn has_room_for_frame(&mut self, word: Range<usize>) -> bool {
        let depth = self.macros.frames.len();
        if depth >= MACRO_DEPTH {
            self.stop(Fault::MacrosTooDeep);
        } else if depth >= capacity::EXPANSIONS && !self.tolerates() {
            self.fail_at(word, fault::SIXTEENTH_EXPANSION);
        } else {
            return true;
        }
        false
    }

    /// Binds the next item of the innermost frame, unless it has run out.
    fn start_round(&mut self, is_first: bool) -> bool {
        let macros = &mut self.macros;
        let Some(frame) = macros.frames.last_mut() else {
            return false;
        };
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
                let text = self.next_item(list);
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
    fn next_item(&mut self, list: Range<usize>) -> Range<usize> {
        let macros = &mut self.macros;
        let text = &macros.arguments[list.clone()];
        macros.scratch.clear();
        let item = arguments::read_item(text, 0, &self.rules, &mut macros.scratch);
        let (mut fault, mut is_damaged) = (item.fault, false);
        let rest = match text.get(item.end) {
            None => None,
            Some(b',') => Some(item.end + 1),
            // MAC scans one token. Unless a comma follows that, one empty item ends the list.
            Some(_) => match lexer::next_shape(text, item.end) {
                (Shape::EndOfLine | Shape::Comment, ..) => None,
                (_, start, end) => {
                    is_damaged = text[start] == b',';
                    fault = fault.or((!is_damaged).then_some(fault::AFTER_ARGUMENT));
                    Some(if text.get(end) == Some(&b',') {
                        end + 1
                    } else {
                        text.len()
                    })
                }
            },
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
            let place = *place;
            self.check_item(place, fault, is_damaged);
        }
        value
    }

    fn check_item(&mut self, header: Place, fault: Option<Fault>, is_damaged: bool) {
        if let Some(fault) = fault {
            self.macros.item_fault = Some((fault, header));
        } else if is_damaged {
            self.warn_at_place(Warning::LostItem, header, || {
                fault::say("a blank before a comma makes MAC lose the rest of this list")
            });
        }
    }

    pub(in crate::pass) fn end_body(&mut self, directive: Directive) {
        self.define_label(self.location);
        if !self.macros.is_expanding() {
            return self.refuse_stray_end();
        }
        // MAC has read one character past the word.
        self.line.cut(self.token.end + 1);
        self.abandon_line();
        if directive == Directive::Endm && self.start_round(false) {
            self.line.fate = Fate::Merged;
            self.conditions.depth = self
                .macros
                .frames
                .last()
                .map_or(0, |frame| frame.conditions);
        } else {
            self.finish_line();
            self.leave_body();
        }
    }

    /// MAC then loses its place in the file, and flags an empty line and the next one too.
    #[cold]
    fn refuse_stray_end(&mut self) {
        self.fail(fault::STRAY_END_OF_BODY);
        if self.rules.lenient {
            return self.skip_statement();
        }
        let mut remainder = self.line.remainder(self.token.end + 1);
        (remainder.letter, remainder.cursor) = (Some(b'B'), remainder.length);
        self.line.cut(self.token.end + 1);
        self.line.origin = Origin::Expansion;
        self.finish_line();
        self.line = remainder;
        self.abandon_line();
        self.mute_next_line();
        if self.next_line() {
            self.fail_at(0..0, fault::NO_STATEMENT);
            self.abandon_line();
        }
    }

    fn leave_body(&mut self) {
        let Some(frame) = self.macros.frames.pop() else {
            return;
        };
        self.release(&frame);
        self.conditions.depth = frame.conditions;
        self.input.resumed = frame.remainder;
        let depth = self.macros.frames.len();
        self.macros
            .outermost_call
            .take_if(|(_, around)| *around == depth);
    }

    fn release(&mut self, frame: &Frame) {
        self.macros.bindings.truncate(frame.bindings);
        self.macros.arguments.truncate(frame.list);
    }

    pub(in crate::pass) fn local(&mut self) {
        self.define_label(self.location);
        let Some(first_own) = self.macros.frames.last().map(|frame| frame.bindings) else {
            self.fail(fault::STRAY_LOCAL);
            return self.skip_statement();
        };
        let first_new = self.macros.bindings.len();
        loop {
            self.scan();
            if !self.token.kind.is_word() {
                return self.fail(fault::BAD_PARAMETER);
            } else if self.macros.bindings.len() - first_own >= PARAMETERS {
                return self.stop(Fault::TooManyParameters);
            }
            self.bind_local(Key::new(self.token_text()));
            self.scan();
            if self.token.kind != Kind::COMMA {
                break;
            }
        }
        if self.token.kind == Kind::BANG {
            let rest = self.line.text()[self.line.cursor..].to_vec();
            self.line.bytes.truncate(self.line.cursor);
            self.substitute(&rest, first_new, first_new);
        }
    }

    fn bind_local(&mut self, name: Key) {
        use std::io::Write;
        let macros = &mut self.macros;
        let start = macros.arguments.len();
        macros.locals += 1;
        // Writing to memory cannot fail.
        let _ = write!(macros.arguments, "??{:04}", macros.locals);
        let text = start..macros.arguments.len();
        macros.bindings.push(Binding { name, text });
    }

    /// Makes the next line of the innermost body the current one, unless the body has ended.
    pub(in crate::pass) fn expand_line(&mut self) -> bool {
        let Some(frame) = self.macros.frames.last_mut() else {
            return false;
        };
        let (body, index) = (frame.body.clone(), frame.next_line);
        let Some(&(end, place)) = body.lines.get(index) else {
            return self.run_off_body();
        };
        frame.next_line += 1;
        let (visible, first_own) = (frame.visible, frame.bindings);
        let start = index
            .checked_sub(1)
            .map_or(0, |before| body.lines[before].0);
        let line = &mut self.line;
        line.bytes.clear();
        (line.cursor, line.place) = (0, place);
        (line.origin, line.fate) = (Origin::Expansion, Fate::Listed);
        self.substitute(&body.text[start as usize..end as usize], visible, first_own);
        if let Some((fault, header)) = self.macros.item_fault.take() {
            self.fail_at_place(header, fault);
        }
        true
    }

    /// The `ENDM` was swallowed by an error, or dropped after a call.
    #[cold]
    fn run_off_body(&mut self) -> bool {
        self.fail_unclosed(self.line.place, "the `ENDM` on this line is never reached");
        self.leave_body();
        false
    }

    /// Adds `text` to the line, with the bindings from `visible` on.
    fn substitute(&mut self, text: &[u8], visible: usize, first_own: usize) {
        let macros = &mut self.macros;
        let (bindings, underscore) = (&macros.bindings[visible..], self.rules.lenient);
        let line = &mut self.line.bytes;
        let mut substitution = Substitution::new(
            bindings,
            first_own - visible,
            &macros.arguments,
            underscore,
            line,
        );
        let result = substitution.run(text);
        let surprise = substitution.surprise;
        macros.work += substitution.work;
        self.line.seal();
        match result {
            Err(fault) => self.stop(fault),
            Ok(()) if self.line.length > LINE_BYTES => self.stop(Fault::LineTooLong),
            Ok(()) if self.macros.work > EXPANSION_BYTES => self.stop(Fault::TooMuchExpansion),
            Ok(()) => {}
        }
        if let Some((warning, name)) = surprise.filter(|_| !self.statement.is_passed_over) {
            self.warn_of_substitution(warning, name.name());
        }
    }

    #[cold]
    fn warn_of_substitution(&mut self, warning: Warning, name: String) {
        let range = crate::source::statement_range(self.line.text());
        self.warn(warning, range, || match warning {
            Warning::ArgumentRescan => fault::say(format!(
                "`{name}` in an argument is replaced, since a parameter has that name"
            ))
            .help("give the parameter a name that callers do not use, such as one with `?`"),
            _ => fault::say(format!(
                "the parameter `{name}` is replaced inside a longer word"
            ))
            .help("rename the parameter, or join it with `&` if this is meant"),
        });
    }
}
