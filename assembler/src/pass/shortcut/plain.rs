//! Assembles a plain line into the draft, in pass one.

use logos::{Lexer, Logos};

use super::{Atom, Gap};
use crate::SymbolKind;
use crate::dialect::capacity;
use crate::expr::{self, Term, Verdict};
use crate::lexer::{self, Shape};
use crate::limits::LINE_BYTES;
use crate::pass::Pass;
use crate::source::line_end_length;
use crate::symbols::keywords::{Directive, Form, Keyword};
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
    lexer: Lexer<'t, Shape>,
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
            lexer: Shape::lexer(text),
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
    pub(super) fn value_of_atoms(&mut self, range: std::ops::Range<usize>) -> Option<u16> {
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
        let mut end = self.lexer.span().start;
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

    #[inline(always)]
    fn advance(&mut self) -> Option<()> {
        let shape = self.lexer.next()?.ok()?;
        let span = self.lexer.span();
        self.token = match shape {
            Shape::PlainName if span.len() <= 8 && span.start + 8 <= self.text.len() => {
                let key = Key::short(*self.text[span.start..].first_chunk()?, span.len());
                Token::Word(self.pass.symbols.intern(key))
            }
            Shape::PlainName | Shape::MarkedName => self.other_name()?,
            Shape::Mark => Token::Mark(self.text[span.start]),
            Shape::Comment | Shape::EndOfLine => Token::End,
            Shape::Number => {
                let number = lexer::number(&self.text[span]);
                (!number.has_bad_digit && !number.overflows)
                    .then_some(Token::Number(number.value))?
            }
            Shape::String => Token::String,
            Shape::OpenString => return None,
        };
        Some(())
    }

    #[inline(never)]
    fn other_name(&mut self) -> Option<Token> {
        let name = self.lexer.slice();
        let has_marks = self.pass.rules.macro_language;
        let is_foreign = |&c: &u8| c == b'_' || (!has_marks && matches!(c, b'?' | b'@'));
        let is_plain = name.len() < Key::LENGTH && !name.iter().any(is_foreign);
        is_plain.then(|| Token::Word(self.pass.symbols.intern(Key::new(name))))
    }

    #[inline]
    fn instruction(&mut self, form: Form, opcode: u8) -> Option<()> {
        let here = self.pass.location.word;
        self.advance()?;
        let registers = match form {
            Form::Bare | Form::Byte | Form::Word => 0,
            Form::Source => self.register(0b111)?,
            Form::Target | Form::TargetAndByte | Form::Move => self.register(0b111)? << 3,
            Form::Pair | Form::PairAndWord | Form::Stacked => self.register(0b110)? << 3,
            Form::Pointer => self.register(0b010)? << 3,
        };
        if matches!(form, Form::Move | Form::TargetAndByte | Form::PairAndWord) {
            (self.token == Token::Mark(b',')).then_some(())?;
            self.advance()?;
        }
        let source = if form == Form::Move {
            self.register(0b111)?
        } else {
            0
        };
        self.pass.draft.bytes.push(opcode | registers | source);
        match form {
            Form::Byte | Form::TargetAndByte => self.operand(true, here),
            Form::Word | Form::PairAndWord => self.operand(false, here),
            _ => Some(()),
        }
    }

    #[inline]
    fn register(&mut self, allowed_bits: u8) -> Option<u8> {
        let Token::Word(id) = self.token else {
            return None;
        };
        let Keyword::Register(code) = self.pass.symbols[id].keyword? else {
            return None;
        };
        self.advance()?;
        (code & !allowed_bits == 0).then_some(code)
    }

    fn data(&mut self, is_byte: bool) -> Option<()> {
        loop {
            self.advance()?;
            if is_byte && self.token == Token::String && self.lexer.span().len() != "'x'".len() {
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
    fn characters(&self) -> Option<std::ops::Range<usize>> {
        let span = self.lexer.span();
        let inside = span.start + 1..span.end - 1;
        let is_plain = inside.len() <= capacity::TOKEN
            && !self.text[inside.clone()].contains(&b'\'')
            && !self.text.get(span.end)?.is_ascii_lowercase();
        is_plain.then_some(inside)
    }

    /// Adds the operand that starts at the current token, or a gap for it.
    fn operand(&mut self, is_byte: bool, here: u16) -> Option<()> {
        let first = self.pass.draft.atoms.len();
        let mut is_known = true;
        while !matches!(self.token, Token::End | Token::Mark(b',')) {
            let atom = self.atom(here)?;
            is_known &= !matches!(atom, Atom::Later(_));
            self.pass.draft.atoms.push(atom);
            self.advance()?;
        }
        let end = self.pass.draft.atoms.len();
        let mut word = 0;
        if is_known {
            word = self.pass.value_of_atoms(first..end)?;
            self.pass.draft.atoms.truncate(first);
        } else {
            let at = self.pass.draft.bytes.len() as u32;
            let atoms = first as u32..end as u32;
            self.pass.draft.gaps.push(Gap { at, is_byte, atoms });
        }
        let bytes = &mut self.pass.draft.bytes;
        bytes.push(word as u8);
        if !is_byte {
            bytes.push((word >> 8) as u8);
        }
        (!is_byte || self.pass.rules.is_byte(word)).then_some(())
    }

    #[inline]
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
