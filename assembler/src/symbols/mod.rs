//! The symbol table. Each name is interned once, and the reserved words are entries like any other.

mod catalogue;
mod key;
pub(crate) mod keywords;

use std::ops::{Index, IndexMut};

pub(crate) use catalogue::{Catalogue, Mention, Role};
pub(crate) use key::{Key, significant};
use keywords::Keyword;

use crate::SymbolKind;
use crate::dialect::Rules;
use crate::expr::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub key: Key,
    pub keyword: Option<Keyword>,
    /// `None` until the name has a value.
    pub kind: Option<SymbolKind>,
    pub value: Value,
    /// The originals enter a name when they first take it as a label or an operand. One that they
    /// have not entered gives another error letter.
    pub is_entered: bool,
    pub is_defined_in_this_pass: bool,
    pub is_used: bool,
    pub is_public: bool,
    /// Whether the name calls a macro at this point of the pass.
    pub calls_macro: bool,
    pub supplied: Option<Supplied>,
    /// An error about this name has been shown, so that others would only repeat it.
    pub is_blamed: bool,
}

impl Entry {
    /// The value, if pass two is sure to read the same one.
    #[inline]
    pub fn settled_value(&self) -> Option<u16> {
        let is_fixed = matches!(self.kind, Some(SymbolKind::Label | SymbolKind::Constant));
        (is_fixed && self.is_entered).then_some(self.value.word)
    }

    pub fn is_overridden(&self) -> bool {
        matches!(self.supplied, Some(Supplied::Override(_)))
    }
}

/// How a value comes from outside the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supplied {
    Override(u16),
    Fallback(u16),
}

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    entries: Vec<Entry>,
    /// An open-addressed table of entry numbers, counted from 1. Its size is a power of two.
    slots: Vec<u32>,
    /// The order in which names were entered, on which the SYM file depends.
    entered: Vec<Id>,
}

impl Symbols {
    pub fn new(rules: &Rules) -> Self {
        let mut symbols = Self {
            entries: Vec::with_capacity(512),
            slots: vec![0; 2048],
            entered: Vec::new(),
        };
        for (name, keyword) in keywords::reserved(rules) {
            let id = symbols.intern(Key::new(name.as_bytes()));
            symbols[id].keyword = Some(keyword);
        }
        symbols
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn find(&self, key: Key) -> Option<Id> {
        (!self.slots.is_empty()).then(|| self.probe(key).ok())?
    }

    #[inline]
    pub fn intern(&mut self, key: Key) -> Id {
        self.probe(key).unwrap_or_else(|slot| self.add(key, slot))
    }

    #[inline]
    pub fn enter(&mut self, id: Id) {
        if !std::mem::replace(&mut self[id].is_entered, true) {
            self.entered.push(id);
        }
    }

    pub fn entered(&self) -> impl Iterator<Item = (Id, &Entry)> {
        self.entered.iter().map(|&id| (id, &self[id]))
    }

    pub fn entries(&self) -> impl Iterator<Item = (Id, &Entry)> {
        (0..).map(Id).zip(&self.entries)
    }

    pub fn start_pass_two(&mut self) {
        for entry in &mut self.entries {
            entry.is_defined_in_this_pass = false;
            entry.calls_macro = false;
        }
    }

    /// The entry, or else the free slot for it.
    #[inline]
    fn probe(&self, key: Key) -> Result<Id, usize> {
        let mask = self.slots.len() - 1;
        let mut slot = key.spread() & mask;
        loop {
            match self.slots[slot].checked_sub(1).map(Id) {
                None => return Err(slot),
                Some(id) if self[id].key == key => return Ok(id),
                Some(_) => slot = (slot + 1) & mask,
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, key: Key, slot: usize) -> Id {
        let id = Id(self.entries.len() as u32);
        self.entries.push(Entry {
            key,
            ..Entry::default()
        });
        self.slots[slot] = id.0 + 1;
        if self.entries.len() * 3 > self.slots.len() {
            self.slots = vec![0; self.slots.len() * 4];
            for index in 0..self.entries.len() {
                if let Err(slot) = self.probe(self.entries[index].key) {
                    self.slots[slot] = index as u32 + 1;
                }
            }
        }
        id
    }
}

impl Index<Id> for Symbols {
    type Output = Entry;

    #[inline]
    fn index(&self, id: Id) -> &Entry {
        &self.entries[id.0 as usize]
    }
}

impl IndexMut<Id> for Symbols {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut Entry {
        &mut self.entries[id.0 as usize]
    }
}
