//! The tokens of a plain line.

use std::ops::Range;

use super::Shown;
use crate::lexer::{self, Shape};
use crate::pass::Pass;
use crate::symbols::{Id, Key};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Word(Id),
    Number(u16),
    String,
    Mark(u8),
    End,
}

/// Every method gives `None` as soon as the line proves not to be plain.
pub(super) struct Reader<'t, 'p, 'a> {
    pub pass: &'p mut Pass<'a>,
    pub text: &'t [u8],
    pub span: Range<usize>,
    pub token: Token,
    /// The size of the draft before this line.
    pub first_byte: usize,
    /// The originals look at no name after the first that they do not know.
    pub first_unknown: Option<Id>,
}

impl Reader<'_, '_, '_> {
    /// The first character of the next token, and where it is.
    #[inline(always)]
    pub fn peek(&self) -> Option<(u8, usize)> {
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
    pub fn advance(&mut self) -> Option<()> {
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
    pub fn lex(&mut self, at: usize) -> Option<Token> {
        let name = lexer::short_name(&self.text[at..], self.pass.rules.macro_language);
        let Some((bytes, length)) = name else {
            return self.other_token(at);
        };
        self.span = at..at + length;
        let key = Key::short(bytes, length);
        Some(Token::Word(self.pass.symbols.intern(key)))
    }

    #[inline(never)]
    fn other_token(&mut self, at: usize) -> Option<Token> {
        let (shape, start, end) = lexer::next_shape(self.text, at);
        self.span = start..end;
        match shape {
            Shape::PlainName | Shape::MarkedName => self.other_name(),
            Shape::Number => {
                let number = lexer::number(&self.text[start..end]);
                (!number.has_bad_digit && !number.overflows).then_some(Token::Number(number.value))
            }
            Shape::String => {
                self.pass
                    .draft
                    .show(Shown::String(start as u16, end as u16));
                Some(Token::String)
            }
            Shape::Mark => Some(Token::Mark(self.text[start])),
            _ => None,
        }
    }

    fn other_name(&mut self) -> Option<Token> {
        let name = &self.text[self.span.clone()];
        let has_marks = self.pass.rules.macro_language;
        let is_foreign = |&c: &u8| c == b'_' || (!has_marks && matches!(c, b'?' | b'@'));
        let is_plain = name.len() < Key::LENGTH && !name.iter().any(is_foreign);
        is_plain.then(|| Token::Word(self.pass.symbols.intern(Key::new(name))))
    }
}
