//! RMAC's relocatable module, and its REL file.

use std::collections::HashMap;

use link80::internal::rel::{Address, Item, Name, RelWriter, Segment};

use crate::SymbolKind;
use crate::expr::{Base, Value};
use crate::symbols::{Id, Symbols};

/// The characters of a name that RMAC writes.
pub(crate) const NAME_LENGTH: usize = 6;

pub(crate) fn short_name(name: &[u8]) -> Name {
    Name::new(&name[..name.len().min(NAME_LENGTH)])
}

#[derive(Default)]
pub(crate) struct Module {
    pub name: Name,
    /// Whether `NAME` has given the name.
    pub is_named: bool,
    /// For each external, the last word that refers to it.
    pub externals: Vec<Value>,
    /// One block for each `COMMON` statement, with its size.
    pub commons: Vec<(Name, u16)>,
    pub commons_in_this_pass: usize,
    /// The first public or external that each short name stands for.
    pub linked_as: HashMap<Name, Id>,
    pub start: Value,
    /// The location counters of ASEG, CSEG and DSEG, as they were last left.
    counters: [u16; 3],
    selected_common: Option<u16>,
    body: Vec<Item>,
}

impl Module {
    pub fn new(name: Name) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    pub fn start_pass_two(&mut self) {
        self.counters = [0; 3];
        self.commons_in_this_pass = 0;
    }

    /// The location counter of a segment that is not the current one.
    pub fn counter(&mut self, base: Base) -> &mut u16 {
        match base {
            Base::Absolute | Base::External(_) => &mut self.counters[0],
            Base::Code => &mut self.counters[1],
            Base::Data => &mut self.counters[2],
            Base::Common(block) => &mut self.commons[usize::from(block)].1,
        }
    }

    pub fn items(&self) -> usize {
        self.body.len()
    }

    pub fn byte(&mut self, byte: u8) {
        self.body.push(Item::Byte(byte));
    }

    /// Adds the word `value`, which lies at `place`.
    pub fn word(&mut self, value: Value, place: Value) {
        let stored = match value.base {
            Base::External(index) => {
                if value.word != 0 {
                    let offset = Address::new(Segment::Absolute, value.word);
                    self.body.push(Item::ExternalPlus(offset));
                }
                std::mem::replace(&mut self.externals[usize::from(index)], place)
            }
            _ => value,
        };
        self.select(stored.base);
        self.body.push(Item::Word(address(stored)));
    }

    pub fn set_location(&mut self, location: Value) {
        self.body.push(Item::SetLocation(address(location)));
    }

    /// A `COMMON` statement selects its block even if that is selected already.
    pub fn enter(&mut self, base: Base) {
        if let Base::Common(_) = base {
            self.selected_common = None;
            self.select(base);
        }
    }

    fn select(&mut self, base: Base) {
        if let Base::Common(block) = base
            && self.selected_common.replace(block) != Some(block)
        {
            let name = self.commons[usize::from(block)].0;
            self.body.push(Item::SelectCommon(name));
        }
    }

    pub fn finish(mut self, symbols: &Symbols) -> Vec<u8> {
        let name = |id: Id| short_name(&symbols[id].key.bytes()[..symbols[id].key.length()]);
        let absolute = |size| Address::new(Segment::Absolute, size);
        // Both lists are in the order in which the names were first met.
        let publics = symbols
            .entered()
            .filter(|(_, entry)| entry.is_public && entry.kind.is_some());
        let publics: Vec<_> = publics.map(|(id, _)| id).collect();
        let mut writer = RelWriter::default();
        writer.push(Item::ModuleName(self.name));
        for &public in &publics {
            writer.push(Item::Entry(name(public)));
        }
        for &(block, size) in &self.commons {
            writer.push(Item::CommonSize(absolute(size), block));
        }
        let [_, code_size, data_size] = self.counters;
        writer.push(Item::DataSize(absolute(data_size)));
        writer.push(Item::CodeSize(Address::new(Segment::Code, code_size)));
        for public in publics {
            let value = symbols[public].value;
            self.select(value.base);
            self.body.push(Item::Public(address(value), name(public)));
        }
        for (external, entry) in symbols.entered() {
            let (Some(SymbolKind::External), Base::External(index)) =
                (entry.kind, entry.value.base)
            else {
                continue;
            };
            let last = self.externals[usize::from(index)];
            self.select(last.base);
            self.body
                .push(Item::ExternalChain(address(last), name(external)));
        }
        self.body.into_iter().for_each(|item| writer.push(item));
        writer.push(Item::EndModule(address(self.start)));
        writer.finish()
    }
}

fn address(value: Value) -> Address {
    let segment = match value.base {
        Base::Absolute | Base::External(_) => Segment::Absolute,
        Base::Code => Segment::Code,
        Base::Data => Segment::Data,
        Base::Common(_) => Segment::Common,
    };
    Address::new(segment, value.word)
}
