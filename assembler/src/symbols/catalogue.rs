//! The symbol table as a finished assembly keeps it.

use std::collections::{BTreeMap, HashMap};

use super::{Entry, Id, Key, Symbols};
use crate::{Span, Symbol, SymbolKind};

/// What a name does where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Reference,
    Definition,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mention {
    pub role: Role,
    /// The span holds the pieces from which a macro built the name.
    pub is_composed: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Catalogue {
    pub table: Symbols,
    /// The whole spelling of each name that is longer than its key.
    pub long_names: HashMap<Id, String>,
    pub mentions: BTreeMap<(Id, Span), Mention>,
}

impl Catalogue {
    pub fn value_of(&self, name: &str) -> Option<u16> {
        let entry = self.entry(name)?;
        let has_value = !matches!(entry.kind?, SymbolKind::Macro | SymbolKind::External);
        has_value.then_some(entry.value.word)
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.entry(name).is_some_and(|entry| entry.is_entered)
    }

    pub fn symbols(&self) -> Vec<Symbol> {
        let mut mentions = self.mentions.iter().peekable();
        let mut symbols = Vec::new();
        for (id, entry) in self.table.entries() {
            let own = std::iter::from_fn(|| mentions.next_if(|((owner, _), _)| *owner == id));
            let own: Vec<_> = own.collect();
            let Some(kind) = entry
                .kind
                .filter(|_| entry.is_entered && !entry.key.is_local())
            else {
                continue;
            };
            let spans = |role| {
                let in_role = own.iter().filter(|(_, mention)| mention.role == role);
                in_role.map(|((_, span), _)| span.clone()).collect()
            };
            let long_name = self.long_names.get(&id).cloned();
            symbols.push(Symbol {
                name: long_name.unwrap_or_else(|| entry.key.name()),
                kind,
                value: entry.value.word,
                definitions: spans(Role::Definition),
                references: spans(Role::Reference),
                is_composed: own.iter().any(|(_, mention)| mention.is_composed),
            });
        }
        symbols.sort_by(|a, b| a.name.cmp(&b.name));
        symbols
    }

    fn entry(&self, name: &str) -> Option<&Entry> {
        Some(&self.table[self.table.find(Key::new(name.as_bytes()))?])
    }
}
