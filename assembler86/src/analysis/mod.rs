//! ASM-86 as a language of `asm80::analysis`, which answers an editor's questions.

mod vocabulary;

use std::path::Path;

use asm80::analysis::Workspace;
use asm80::internal::analysis::{
    Analysis, Explanation, Language, Line, Source, Symbol, has_extension,
};
use base::debug_info::asm86_name;
use base::i8086::Instruction;
use base::libraries::LibraryLoader;
use base::text;

use crate::assembler::Assembler;
use crate::index::{self, Index, SymbolKind};
use crate::instructions::mnemonics;
use crate::token::reserved_words;

impl Assembler {
    /// Makes `workspace` answer for `.A86` sources too, and for the files that they include, with
    /// these settings. It needs the `analysis` feature.
    ///
    /// ```
    /// use asm80::analysis::{MemoryFiles, Workspace};
    ///
    /// let mut workspace = Workspace::in_memory(&asm80::Assembler::new(), MemoryFiles::new());
    /// asm86::Assembler::new().add_to(&mut workspace);
    /// workspace.open("A.A86", " MOV AX,NOWHERE\n");
    /// assert_eq!(workspace.diagnostics("A.A86")[0].command, "asm86");
    /// ```
    pub fn add_to(&self, workspace: &mut Workspace) {
        workspace.add_language(Language8086::new(self), false);
    }
}

/// The language, with the settings of an assembler.
#[derive(Debug)]
pub struct Language8086(Assembler);

impl Language8086 {
    /// One that assembles as `assembler` does.
    pub fn new(assembler: &Assembler) -> Self {
        Self(assembler.clone().index(true).listing(false).clone())
    }
}

impl Language for Language8086 {
    fn command(&self) -> &'static str {
        "asm86"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["A86"]
    }

    fn include_directives(&self) -> &'static [&'static str] {
        &["INCLUDE"]
    }

    fn can_be_included(&self, path: &Path) -> bool {
        !["ASM", "MAC", "Z80"]
            .iter()
            .any(|own| has_extension(path, own))
    }

    /// An included file includes no other, so the source itself must name it.
    fn may_include(&self, source: &[u8], library: &Path) -> bool {
        let stem = library.file_stem().unwrap_or_default().to_string_lossy();
        (text::to_string(source).to_ascii_uppercase()).contains(&stem.to_ascii_uppercase())
    }

    fn analyse(&self, source: &Source, libraries: &mut dyn LibraryLoader) -> Analysis {
        let mut assembler = self.0.clone();
        for (name, value) in source.supplied {
            assembler.define_default(name, *value);
        }
        for (name, value) in source.forced {
            assembler.define(name, *value);
        }
        let assembly = assembler.assemble_with(source.name, source.bytes, libraries);
        let lines = assembly.index().into_iter().flat_map(Index::lines);
        Analysis {
            dialect: None,
            diagnostics: assembly.diagnostics().to_vec(),
            symbols: assembly.symbols().iter().map(symbol).collect(),
            lines: lines.map(line).collect(),
            libraries: assembly.libraries().to_vec(),
        }
    }

    fn canonical(&self, name: &str) -> String {
        asm86_name(name)
    }

    fn is_name(&self, word: &str) -> bool {
        let is_name_part = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '@');
        word.starts_with(|c: char| c.is_ascii_alphabetic()) && word.chars().all(is_name_part)
    }

    fn reserved_words(&self) -> Vec<&'static str> {
        reserved_words().chain(mnemonics()).collect()
    }

    fn meaning(&self, word: &str) -> Option<String> {
        vocabulary::meaning(word).map(str::to_owned)
    }

    fn explain(&self, word: &str, line: Option<&Line>) -> Option<Explanation> {
        let flags = Some(vocabulary::flags(word)?).filter(|flags| !flags.is_empty());
        let found = (line.filter(|line| line.is_code).into_iter())
            .flat_map(instructions)
            .find(|(_, _, instruction)| {
                vocabulary::is_same_instruction(word, instruction.mnemonic)
            });
        let length = match found.as_ref().map(|(_, bytes, _)| bytes.len()) {
            None => String::new(),
            Some(1) => "1 byte. ".to_owned(),
            Some(length) => format!("{length} bytes. "),
        };
        Some(Explanation {
            assembled: found.map(|(at, bytes, text)| (at, bytes.to_vec(), text.to_string())),
            cost: format!("{length}Flags: {}.", flags.unwrap_or("none")),
        })
    }
}

fn symbol(symbol: &index::Symbol) -> Symbol {
    Symbol {
        name: symbol.name().to_owned(),
        kind: match symbol.kind() {
            SymbolKind::Label => asm80::SymbolKind::Label,
            SymbolKind::Variable => asm80::SymbolKind::Variable,
            SymbolKind::Number | SymbolKind::Register => asm80::SymbolKind::Constant,
            SymbolKind::Instruction => asm80::SymbolKind::Macro,
        },
        summary: summary(symbol),
        definitions: symbol.definitions().to_vec(),
        references: symbol.references().to_vec(),
        is_composed: false,
        linked_name: None,
    }
}

fn line(line: &index::Line) -> Line {
    Line {
        file: line.file().to_owned(),
        number: line.number(),
        address: line.offset(),
        bytes: line.bytes().to_vec(),
        is_code: line.is_code(),
        expansion: String::new(),
    }
}

/// Such as `4 words at DS:0100H`.
fn summary(symbol: &index::Symbol) -> String {
    let value = symbol.value();
    let place = match (symbol.paragraph(), symbol.segment()) {
        (Some(paragraph), _) => format!("{paragraph:04X}H:{value:04X}H"),
        (None, Some(segment)) => format!("{}:{value:04X}H", segment.register()),
        (None, None) => format!("{value:04X}H"),
    };
    let item = match symbol.item_size() {
        1 => "byte",
        2 => "word",
        4 => "double word",
        _ => "variable",
    };
    match (symbol.kind(), symbol.length()) {
        (SymbolKind::Label, _) => format!("label {place}"),
        (SymbolKind::Variable, ..=1) => format!("{item} at {place}"),
        (SymbolKind::Variable, count) => format!("{count} {item}s at {place}"),
        (SymbolKind::Number, _) => format!("constant {value:04X}H ({value})"),
        (SymbolKind::Register, _) => "register".to_owned(),
        (SymbolKind::Instruction, _) => "code-macro or instruction".to_owned(),
    }
}

/// A line holds several instructions if `!` joins them.
fn instructions(line: &Line) -> impl Iterator<Item = (u16, &[u8], Instruction)> {
    let (mut offset, mut rest) = (line.address, &line.bytes[..]);
    std::iter::from_fn(move || {
        let instruction = Instruction::decode(rest, offset)?;
        let (start, bytes);
        (bytes, rest) = rest.split_at(instruction.length.into());
        (start, offset) = (offset, offset.wrapping_add(instruction.length));
        Some((start, bytes, instruction))
    })
}
