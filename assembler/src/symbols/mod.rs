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
use crate::quick_map::QuickMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

/// It is kept to 32 bytes, since a large assembly spends an eighth of its time fetching entries.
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
        self.supplied == Some(Supplied::Override)
    }
}

/// How a value comes from outside the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supplied {
    Override,
    Fallback,
}

/// An entry's number, counted from 1, below the top bits of its hash. With those a search passes
/// over other names without fetching their entries, which in a large table are not in the cache.
#[derive(Clone, Copy, Debug, Default)]
struct Slot(u32);

impl Slot {
    /// Room for far more than the limit on names.
    const NUMBER: u32 = (1 << 22) - 1;

    fn new(id: Id, hash: u32) -> Self {
        Self(hash & !Self::NUMBER | (id.0 + 1))
    }

    fn id(self) -> Option<Id> {
        (self.0 & Self::NUMBER).checked_sub(1).map(Id)
    }

    fn may_hold(self, hash: u32) -> bool {
        self.0 ^ hash <= Self::NUMBER
    }
}

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    entries: Vec<Entry>,
    /// An open-addressed table whose size is a power of two.
    slots: Vec<Slot>,
    /// The order in which names were entered, on which the SYM file depends.
    entered: Vec<Id>,
    supplied_values: QuickMap<Id, u16>,
}

impl Symbols {
    pub fn new(rules: &Rules) -> Self {
        let mut symbols = Self {
            entries: Vec::with_capacity(512),
            slots: vec![Slot::default(); 1024],
            ..Self::default()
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

    #[inline(always)]
    pub fn intern(&mut self, key: Key) -> Id {
        match self.probe(key) {
            Ok(id) => id,
            Err(at) => self.add(key, at),
        }
    }

    #[inline]
    pub fn enter(&mut self, id: Id) {
        if !std::mem::replace(&mut self[id].is_entered, true) {
            self.entered.push(id);
        }
    }

    pub fn supply(&mut self, id: Id, how: Supplied, value: u16) {
        self[id].supplied = Some(how);
        self.supplied_values.insert(id, value);
    }

    /// The value that `id` is given from outside, if it is given `how`.
    #[inline]
    pub fn supplied(&self, id: Id, how: Supplied) -> Option<u16> {
        (self[id].supplied == Some(how)).then(|| self.supplied_values[&id])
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
    #[inline(always)]
    fn probe(&self, key: Key) -> Result<Id, usize> {
        let (hash, mask) = (key.spread(), self.slots.len() - 1);
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots[at];
            match slot.id() {
                None => return Err(at),
                Some(id) if slot.may_hold(hash) && self[id].key == key => return Ok(id),
                Some(_) => at = (at + 1) & mask,
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, key: Key, at: usize) -> Id {
        let id = Id(self.entries.len() as u32);
        self.entries.push(Entry {
            key,
            ..Entry::default()
        });
        self.slots[at] = Slot::new(id, key.spread());
        if self.entries.len() * 2 > self.slots.len() {
            self.grow();
        }
        id
    }

    fn grow(&mut self) {
        self.slots = vec![Slot::default(); self.slots.len() * 4];
        for id in (0..self.entries.len() as u32).map(Id) {
            let key = self[id].key;
            if let Err(at) = self.probe(key) {
                self.slots[at] = Slot::new(id, key.spread());
            }
        }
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
