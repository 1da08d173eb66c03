//! Assembles a plain line into the draft, in pass one.

use std::ops::Range;

use super::{Atom, Gap};
use crate::SymbolKind;
use crate::dialect::capacity;
use crate::expr::{self, Term, Verdict};
use crate::lexer::{self, Shape};
use crate::limits::LINE_BYTES;
use crate::pass::Pass;
use crate::source::line_end_length;
use crate::symbols::keywords::{self, Directive, Form, Keyword};
use crate::symbols::{Id, Key};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Word(Id),
    Number(u16),
    String,
    Mark(u8),
    End,
}

/// Every method gives `None` as soon as the line proves not to be plain.
struct Reader<'t, 'p, 'a> {
    pass: &'p mut Pass<'a>,
    text: &'t [u8],
    span: Range<usize>,
    token: Token,
    /// The size of the draft before this line.
    first_byte: usize,
    /// The originals look at no name after the first that they do not know.
    first_unknown: Option<Id>,
}

impl Pass<'_> {
    /// Drafts the line at `start` and says where the next begins, or else changes nothing.
    #[inline]
    pub(super) fn draft_line(&mut self, text: &[u8], start: usize) -> Option<usize> {
        let draft = &self.draft;
        let (bytes, gaps, atoms) = (draft.bytes.len(), draft.gaps.len(), draft.atoms.len());
        let text = &text[start..];
        let reader = Reader {
            pass: self,
            text,
            span: 0..0,
            token: Token::End,
            first_byte: bytes,
            first_unknown: None,
        };
        let length = reader.line();
        if length.is_none() {
            self.draft.bytes.truncate(bytes);
            self.draft.gaps.truncate(gaps);
            self.draft.atoms.truncate(atoms);
        }
        Some(start + length?)
    }

    /// The value of the draft's atoms from `range`, if it is sound and draws no warning.
    #[inline]
    pub(super) fn value_of_atoms(&mut self, range: Range<usize>) -> Option<u16> {
        let value = |atom| match atom {
            Atom::Known(word) => Some(word),
            Atom::Later(id) => self.symbols[id].settled_value(),
            Atom::Other(_) => None,
        };
        let atoms = &self.draft.atoms[range];
        if let [atom] = atoms {
            return value(*atom);
        }
        let scratch = &mut self.expression;
        scratch.terms.clear();
        scratch.operands.clear();
        for &atom in atoms {
            match atom {
                Atom::Other(term) => scratch.terms.push(term),
                _ => {
                    scratch.terms.push(Term::Operand);
                    scratch.operands.push(value(atom)?.into());
                }
            }
        }
        let plan = scratch.plans.of(&scratch.terms);
        match expr::evaluate(&plan.steps, &scratch.operands, &mut scratch.stack) {
            Ok((value, None)) if plan.verdict == Verdict::Regular => Some(value.word),
            _ => None,
        }
    }
}

impl Reader<'_, '_, '_> {
    #[inline]
    fn line(mut self) -> Option<usize> {
        self.advance()?;
        let label = self.label()?;
        match self.token {
            Token::End => {}
            Token::Word(id) => match self.pass.symbols[id].keyword? {
                Keyword::Instruction(form, opcode) => self.instruction(form, opcode)?,
                Keyword::Directive(directive @ (Directive::Db | Directive::Dw)) => {
                    self.data(directive == Directive::Db)?;
                    // Data can use its own label, which is defined before it.
                    (label.is_none() || label != self.first_unknown).then_some(())?;
                }
                _ => return None,
            },
            _ => return None,
        }
        let length = self.length()?;
        self.commit(label);
        Some(length)
    }

    #[inline]
    fn label(&mut self) -> Option<Option<Id>> {
        let Token::Word(id) = self.token else {
            return Some(None);
        };
        let entry = &self.pass.symbols[id];
        if entry.keyword.is_some() {
            return Some(None);
        }
        entry.kind.is_none().then_some(())?;
        self.advance()?;
        (self.token == Token::Mark(b':')).then_some(())?;
        self.advance()?;
        Some(Some(id))
    }

    /// The length of the line, with its comment and its end.
    #[inline]
    fn length(&self) -> Option<usize> {
        (self.token == Token::End).then_some(())?;
        let mut end = self.span.start;
        if self.text[end] == b';' {
            end += memchr::memchr3(b'\r', b'\n', b'!', &self.text[end..])?;
        }
        let is_plain = self.text[end] != b'!' && end <= LINE_BYTES;
        is_plain.then(|| end + line_end_length(&self.text[end..]))
    }

    #[inline]
    fn commit(self, label: Option<Id>) {
        let pass = self.pass;
        if !pass.macros.is_expanding() {
            pass.check_layout();
        }
        if let Some(id) = label {
            pass.symbols.enter(id);
            let entry = &mut pass.symbols[id];
            (entry.kind, entry.value) = (Some(SymbolKind::Label), pass.location);
            entry.is_defined_in_this_pass = true;
        }
        if let Some(id) = self.first_unknown {
            pass.symbols.enter(id);
        }
        let size = pass.draft.bytes.len() - self.first_byte;
        pass.location.word = pass.location.word.wrapping_add(size as u16);
    }

    /// The first character of the next token, and where it is.
    #[inline(always)]
    fn peek(&self) -> Option<(u8, usize)> {
        let mut at = self.span.end;
        loop {
            match *self.text.get(at)? {
                b' ' | b'\t' => at += 1,
                character => return Some((character, at)),
            }
        }
    }

    /// Half of all tokens are delimiters, which are not worth a call of the lexer.
    #[inline(always)]
    fn advance(&mut self) -> Option<()> {
        let (character, at) = self.peek()?;
        self.span = at..at + 1;
        self.token = match character {
            b';' | b'\r' | b'\n' => Token::End,
            b'('..=b'/' | b':' => Token::Mark(character),
            _ => self.lex(at)?,
        };
        Some(())
    }

    #[inline(always)]
    fn lex(&mut self, at: usize) -> Option<Token> {
        let (shape, start, end) = lexer::next_shape(self.text, at);
        self.span = start..end;
        match (shape, self.text[start..].first_chunk()) {
            (Shape::PlainName, Some(&bytes)) if end - start <= 8 => {
                let key = Key::short(bytes, end - start);
                Some(Token::Word(self.pass.symbols.intern(key)))
            }
            (Shape::PlainName | Shape::MarkedName, _) => self.other_name(),
            (Shape::Number, _) => {
                let number = lexer::number(&self.text[start..end]);
                (!number.has_bad_digit && !number.overflows).then_some(Token::Number(number.value))
            }
            (Shape::String, _) => Some(Token::String),
            (Shape::Mark, _) => Some(Token::Mark(self.text[start])),
            _ => None,
        }
    }

    #[inline(never)]
    fn other_name(&mut self) -> Option<Token> {
        let name = &self.text[self.span.clone()];
        let has_marks = self.pass.rules.macro_language;
        let is_foreign = |&c: &u8| c == b'_' || (!has_marks && matches!(c, b'?' | b'@'));
        let is_plain = name.len() < Key::LENGTH && !name.iter().any(is_foreign);
        is_plain.then(|| Token::Word(self.pass.symbols.intern(Key::new(name))))
    }

    #[inline]
    fn instruction(&mut self, form: Form, opcode: u8) -> Option<()> {
        let registers = match form {
            Form::Bare | Form::Byte | Form::Word => 0,
            Form::Source => self.register(0b111)?,
            Form::Target | Form::TargetAndByte | Form::Move => self.register(0b111)? << 3,
            Form::Pair | Form::PairAndWord | Form::Stacked => self.register(0b110)? << 3,
            Form::Pointer => self.register(0b010)? << 3,
        };
        if matches!(form, Form::Move | Form::TargetAndByte | Form::PairAndWord) {
            let (character, at) = self.peek()?;
            (character == b',').then_some(())?;
            self.span = at..at + 1;
        }
        let source = if form == Form::Move {
            self.register(0b111)?
        } else {
            0
        };
        self.pass.draft.bytes.push(opcode | registers | source);
        self.advance()?;
        match form {
            Form::Byte | Form::TargetAndByte => self.operand(true, self.pass.location.word),
            Form::Word | Form::PairAndWord => self.operand(false, self.pass.location.word),
            _ => Some(()),
        }
    }

    /// Moves to the next token, which must name a register.
    #[inline(always)]
    fn register(&mut self, allowed_bits: u8) -> Option<u8> {
        let (letter, at) = self.peek()?;
        let code = if *self.text.get(at + 1)? < b'$' || self.text[at + 1] == b',' {
            self.span = at..at + 1;
            keywords::register_code(letter)?
        } else {
            match self.lex(at)? {
                Token::Word(id) => match self.pass.symbols[id].keyword? {
                    Keyword::Register(code) => code,
                    _ => return None,
                },
                _ => return None,
            }
        };
        (code & !allowed_bits == 0).then_some(code)
    }

    fn data(&mut self, is_byte: bool) -> Option<()> {
        loop {
            self.advance()?;
            if is_byte && self.token == Token::String && self.span.len() != "'x'".len() {
                let characters = self.characters()?;
                let bytes = &mut self.pass.draft.bytes;
                bytes.extend_from_slice(&self.text[characters]);
                self.advance()?;
            } else {
                let offset = self.pass.draft.bytes.len() - self.first_byte;
                self.operand(is_byte, self.pass.location.word.wrapping_add(offset as u16))?;
            }
            if self.token != Token::Mark(b',') {
                return Some(());
            }
        }
    }

    /// Where the characters of the current string are.
    fn characters(&self) -> Option<Range<usize>> {
        let span = &self.span;
        let inside = span.start + 1..span.end - 1;
        let is_plain = inside.len() <= capacity::TOKEN
            && !self.text[inside.clone()].contains(&b'\'')
            && !self.text.get(span.end)?.is_ascii_lowercase();
        is_plain.then_some(inside)
    }

    /// Adds the operand that starts at the current token, or a gap for it.
    fn operand(&mut self, is_byte: bool, here: u16) -> Option<()> {
        let atom = self.atom(here)?;
        self.advance()?;
        let word = match atom {
            Atom::Known(word) if self.ends_operand() => word,
            _ => self.expression(atom, is_byte, here)?,
        };
        let bytes = &mut self.pass.draft.bytes;
        bytes.push(word as u8);
        if !is_byte {
            bytes.push((word >> 8) as u8);
        }
        (!is_byte || self.pass.rules.is_byte(word)).then_some(())
    }

    #[inline(always)]
    fn ends_operand(&self) -> bool {
        matches!(self.token, Token::End | Token::Mark(b','))
    }

    /// Reads on after the first atom. A gap holds 0.
    fn expression(&mut self, first: Atom, is_byte: bool, here: u16) -> Option<u16> {
        let start = self.pass.draft.atoms.len();
        let mut is_known = !matches!(first, Atom::Later(_));
        self.pass.draft.atoms.push(first);
        while !self.ends_operand() {
            let atom = self.atom(here)?;
            is_known &= !matches!(atom, Atom::Later(_));
            self.pass.draft.atoms.push(atom);
            self.advance()?;
        }
        let end = self.pass.draft.atoms.len();
        if is_known {
            let word = self.pass.value_of_atoms(start..end);
            self.pass.draft.atoms.truncate(start);
            return word;
        }
        let (at, atoms) = (self.pass.draft.bytes.len() as u32, start as u32..end as u32);
        self.pass.draft.gaps.push(Gap { at, is_byte, atoms });
        Some(0)
    }

    #[inline(always)]
    fn atom(&mut self, here: u16) -> Option<Atom> {
        Some(match self.token {
            Token::Number(word) => Atom::Known(word),
            Token::Word(id) => {
                let entry = &mut self.pass.symbols[id];
                entry.is_used = true;
                match (entry.keyword, entry.kind) {
                    (None, Some(_)) => Atom::Known(entry.settled_value()?),
                    (None, None) if entry.supplied.is_none() => {
                        self.first_unknown.get_or_insert(id);
                        Atom::Later(id)
                    }
                    (Some(Keyword::Operator(operator)), _) => Atom::Other(Term::Operator(operator)),
                    _ => return None,
                }
            }
            Token::String => match self.text[self.characters()?] {
                [character] => Atom::Known(character.into()),
                _ => return None,
            },
            Token::Mark(b'$') => Atom::Known(here),
            Token::Mark(mark) => Atom::Other(Term::of_mark(mark)?),
            Token::End => return None,
        })
    }
}
