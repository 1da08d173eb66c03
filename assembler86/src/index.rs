//! What ties an assembly to its source, for editors and debuggers.

use std::rc::Rc;
use std::sync::Arc;

use base::diagnostic::Span;
use base::source::ListingEntry;
use rustc_hash::FxHashMap;

use crate::files::File;
use crate::limits::INDEX_ENTRIES;
use crate::names::{Name, Names};
use crate::token::{Directive, Kind, Token};
use crate::value::{Address, Class, Segment, Value};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A place in the code.
    Label,
    /// A place in memory, with a type.
    Variable,
    /// A value from `EQU`, or from outside the source.
    Number,
    /// Another name of a register, whose number is its value.
    Register,
    /// A code-macro, or another name of an instruction. It has no value.
    Instruction,
}

/// A name that the source defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    name: String,
    kind: SymbolKind,
    value: Value,
    places: Places,
}

impl Symbol {
    /// The name in upper case, without `_` and `@`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it stands for.
    pub fn kind(&self) -> SymbolKind {
        self.kind
    }

    /// A number's value, or the offset of a label or a variable.
    pub fn value(&self) -> u16 {
        self.value.offset
    }

    /// The segment that it lies in. A variable such as `.80H` has none, and is addressed by DS.
    pub fn segment(&self) -> Option<Segment> {
        self.value.segment
    }

    /// Its segment's base, if the source gives one.
    pub fn paragraph(&self) -> Option<u16> {
        self.value.paragraph
    }

    /// What `TYPE` gives: 1, 2 or 4 for the bytes of one item, or 0 if it has no type.
    pub fn item_size(&self) -> u16 {
        self.value.size as u16
    }

    /// What `LENGTH` gives: a variable's number of items.
    pub fn length(&self) -> u16 {
        self.value.length
    }

    /// Where it is defined, if an index was asked for. Any places in skipped text come last.
    pub fn definitions(&self) -> &[Span] {
        &self.places.definitions
    }

    /// Where else it is written, if an index was asked for. Skipped text counts.
    pub fn references(&self) -> &[Span] {
        &self.places.references
    }
}

/// A line that emits bytes or reserves storage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub(crate) file: Arc<str>,
    pub(crate) number: u32,
    pub(crate) address: Address,
    pub(crate) bytes: Vec<u8>,
    pub(crate) reserved: u32,
    pub(crate) is_code: bool,
}

impl Line {
    /// The name of its file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Its number, counted from 1.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The segment that it lies in.
    pub fn segment(&self) -> Segment {
        self.address.segment
    }

    /// That segment's base, if the source gives one.
    pub fn paragraph(&self) -> Option<u16> {
        self.address.paragraph
    }

    /// The offset of its first byte.
    pub fn offset(&self) -> u16 {
        self.address.offset
    }

    /// The bytes that it emits.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The number of bytes that it reserves with `RS`, `RB` or `RW`. Then it emits none.
    pub fn reserved(&self) -> u32 {
        self.reserved
    }

    /// Whether the bytes are instructions, not data.
    pub fn is_code(&self) -> bool {
        self.is_code
    }

    pub(crate) fn is_continued_by(&self, next: &Self) -> bool {
        let offset = self.address.offset.wrapping_add(self.bytes.len() as u16);
        (self.number, self.is_code, self.reserved | next.reserved) == (next.number, next.is_code, 0)
            && next.address
                == Address {
                    offset,
                    ..self.address
                }
            && self.file == next.file
    }
}

/// The lines of an assembly with their addresses. It is recorded despite errors.
#[derive(Clone, Debug, Default)]
pub struct Index {
    pub(crate) lines: Vec<Line>,
    pub(crate) listing: Vec<ListingEntry>,
}

impl Index {
    /// The lines in the order assembled. One with several statements appears once for each
    /// unbroken run of instructions or of data.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// Where each listed line stands in [`Assembly::lst`](crate::Assembly::lst), in order.
    pub fn listing(&self) -> &[ListingEntry] {
        &self.listing
    }

    /// The last line that put a byte at `offset` in a segment of this kind.
    pub fn line_at(&self, segment: Segment, offset: u16) -> Option<&Line> {
        let covers =
            |line: &Line| usize::from(offset.wrapping_sub(line.offset())) < line.bytes.len();
        (self.lines.iter()).rfind(|line| line.segment() == segment && covers(line))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Places {
    definitions: Vec<Span>,
    references: Vec<Span>,
}

/// The places of each name, by its number and by whether it is written as a mnemonic there.
pub(crate) type Mentions = FxHashMap<(u32, bool), Places>;

/// Finds them by the shape of each statement, so that skipped and faulty ones count.
pub(crate) fn mentions(files: &[Rc<File>], names: &Names) -> Mentions {
    let mut mentions = Mentions::default();
    let mut room = INDEX_ENTRIES;
    for file in files {
        let (mut start, mut is_in_code_macro) = (0, false);
        for statement in file.tokens.split(|token| token.kind.ends_statement()) {
            let first = statement.first().map(|token| token.kind);
            is_in_code_macro |= first == Some(Kind::Directive(Directive::Codemacro));
            is_in_code_macro &= first != Some(Kind::Directive(Directive::Endm));
            for (at, token) in statement.iter().enumerate() {
                if token.kind == Kind::Name
                    && room > 0
                    && let Some((is_definition, is_mnemonic)) =
                        role(statement, at, names, is_in_code_macro)
                {
                    let name = &names[token.value];
                    // A name that EQU gives to an instruction is one symbol in both uses.
                    let key = (token.value, is_mnemonic && name.value.class != Class::Other);
                    let places = mentions.entry(key).or_default();
                    let is_in_force = (name.definition).is_some_and(|site| {
                        (site.file, site.token as usize) == (file.number, start + at)
                    });
                    match is_definition {
                        true if is_in_force => places.definitions.insert(0, file.span(start + at)),
                        true => places.definitions.push(file.span(start + at)),
                        false => places.references.push(file.span(start + at)),
                    }
                    room -= 1;
                }
            }
            start += statement.len() + 1;
        }
    }
    mentions
}

/// Whether a name is being defined, and whether it is a mnemonic. `None` is for a word that is no
/// symbol: a file's name, or a code-macro's parameter.
fn role(
    statement: &[Token],
    at: usize,
    names: &Names,
    is_in_code_macro: bool,
) -> Option<(bool, bool)> {
    let kind = |at: usize| statement.get(at).map(|token| token.kind);
    let is_mnemonic = names[statement[at].value].instruction.is_some();
    match (at, kind(0)?, kind(1)) {
        (1, Kind::Directive(Directive::Codemacro), _) => Some((true, true)),
        (_, Kind::Directive(Directive::Include), _) => None,
        _ if is_in_code_macro => None,
        (0, _, Some(Kind::Colon | Kind::Directive(Directive::Equ))) => Some((true, false)),
        (0, _, Some(Kind::Directive(next))) if next.makes_variable() => Some((true, false)),
        (2, _, Some(Kind::Directive(Directive::Equ))) => {
            Some((false, is_mnemonic && kind(3).is_none()))
        }
        (0, ..) | (2, _, Some(Kind::Colon)) => Some((false, is_mnemonic)),
        // After a prefix, or else an operand.
        _ => Some((
            false,
            is_mnemonic && names[statement[at].value].value().is_none(),
        )),
    }
}

pub(crate) fn symbols(names: &Names, mentions: &Mentions) -> Vec<Symbol> {
    let symbol = |id: u32, kind, value, is_mnemonic| Symbol {
        name: names.spelling(id).to_owned(),
        kind,
        value,
        places: mentions
            .get(&(id, is_mnemonic))
            .cloned()
            .unwrap_or_default(),
    };
    let is_code_macro =
        |(_, name): &(u32, &Name)| name.is_code_macro && name.value.class != Class::Other;
    let code_macros = (names.iter().filter(is_code_macro))
        .map(|(id, _)| symbol(id, SymbolKind::Instruction, Value::other(), true));
    let values = names.symbols().into_iter().map(|(_, id)| {
        let kind = match names[id].value.class {
            Class::Label => SymbolKind::Label,
            Class::Variable => SymbolKind::Variable,
            Class::Number => SymbolKind::Number,
            Class::Register => SymbolKind::Register,
            Class::Other => SymbolKind::Instruction,
        };
        symbol(id, kind, names[id].value, false)
    });
    let mut symbols: Vec<_> = values.chain(code_macros).collect();
    symbols.sort_by(|one, other| one.name.cmp(&other.name));
    symbols
}
