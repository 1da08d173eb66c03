//! The operands of a plain line: values where pass one knows them, and gaps where it does not.

use std::ops::Range;

use super::reader::{Reader, Token};
use super::{Atom, Gap};
use crate::dialect::capacity;
use crate::expr::{self, Operator, Plans, Term, Verdict};
use crate::pass::Pass;
use crate::symbols::keywords::Keyword;

impl Pass<'_> {
    /// The value of the draft's atoms from `range`, if it is sound and draws no warning.
    #[inline]
    pub(super) fn value_of_atoms(&mut self, range: Range<usize>) -> Option<u16> {
        let value = |atom| match atom {
            Atom::Known(word) => Some(word),
            Atom::Later(id) => self.symbols[id].settled_value(),
            Atom::Other(_) => None,
        };
        let atoms = &self.draft.atoms[range];
        match *atoms {
            [atom] => return value(atom),
            [left, Atom::Other(Term::Operator(Operator::Add)), right] => {
                return Some(value(left)?.wrapping_add(value(right)?));
            }
            _ => {}
        }
        let scratch = &mut self.expression;
        scratch.terms.clear();
        scratch.operands.clear();
        for &atom in atoms {
            scratch.terms.push(atom.term());
            if atom.term() == Term::Operand {
                scratch.operands.push(value(atom)?.into());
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
    /// Where the characters of the current string are.
    pub fn characters(&self) -> Option<Range<usize>> {
        let span = &self.span;
        let inside = span.start + 1..span.end - 1;
        let is_plain = inside.len() <= capacity::TOKEN
            && !self.text[inside.clone()].contains(&b'\'')
            && !self.text.get(span.end)?.is_ascii_lowercase();
        is_plain.then_some(inside)
    }

    /// The value of the operand that starts at the current token. A gap holds 0.
    #[inline(always)]
    pub fn value(&mut self, is_byte: bool, here: u16) -> Option<u16> {
        let atom = self.atom(here)?;
        self.advance()?;
        match atom {
            Atom::Known(word) if self.ends_operand() => Some(word),
            _ => self.expression(atom, is_byte, here),
        }
    }

    /// Adds the operand that starts at the current token, or a gap for it.
    pub fn operand(&mut self, is_byte: bool, here: u16) -> Option<()> {
        let word = self.value(is_byte, here)?;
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

    /// Reads on after the first atom.
    fn expression(&mut self, first: Atom, is_byte: bool, here: u16) -> Option<u16> {
        let start = self.pass.draft.atoms.len();
        let mut is_known = !matches!(first, Atom::Later(_));
        self.pass.draft.atoms.push(first);
        while !self.ends_operand() {
            let atom = self.atom(here)?;
            is_known &= !matches!(atom, Atom::Later(_));
            self.pass.draft.atoms.push(atom);
            // The statement loop counts the work that a long expression makes.
            (self.pass.draft.atoms.len() - start <= Plans::LONGEST_KEPT).then_some(())?;
            self.advance()?;
        }
        let end = self.pass.draft.atoms.len();
        if is_known {
            let word = self.pass.value_of_atoms(start..end);
            self.pass.draft.atoms.truncate(start);
            return word;
        }
        // Pass one enters no name that follows a flaw, which decides the letter of a later error.
        let mut terms = self.pass.draft.atoms[start..]
            .iter()
            .map(|atom| atom.term());
        terms.try_fold(None, |previous, term| {
            term.flaw_after(previous).is_none().then_some(Some(term))
        })?;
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
