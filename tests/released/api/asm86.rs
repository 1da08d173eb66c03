use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::Path;
use std::str::FromStr;

use asm86::{
    Assembler, Assembly, Build, BuildError, CmdError, Controls, ControlsError, Destination,
    Diagnostic, Generated, HexFormat, Index, LibraryLoader, Line, Parameters, Segment, Span,
    Symbol, SymbolKind, Warning,
};

use super::AutoTraits;

released! {
    Assembler: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn define(&mut self, name: &str, value: u16) -> &mut Self;
    fn define_default(&mut self, name: &str, value: u16) -> &mut Self;
    fn library(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self;
    fn controls(&mut self, controls: Controls) -> &mut Self;
    fn listing(&mut self, wanted: bool) -> &mut Self;
    fn index(&mut self, wanted: bool) -> &mut Self;
    fn allow(&mut self, warning: Warning) -> &mut Self;
    fn deny_warnings(&mut self, deny: bool) -> &mut Self;
    fn assemble(&self, name: &str, source: &[u8]) -> Assembly;
    fn assemble_with(&self, name: &str, source: &[u8], loader: &mut dyn LibraryLoader) -> Assembly;
}

released! {
    Assembly: [AutoTraits + Clone + Debug]
    fn succeeded(&self) -> bool;
    fn diagnostics(&self) -> &[Diagnostic];
    fn render(&self, colour: bool) -> String;
    fn h86(&self) -> Vec<u8>;
    fn cmd(&self, parameters: &Parameters) -> Result<Generated, CmdError>;
    fn lst(&self) -> Option<&[u8]>;
    fn sym(&self) -> Vec<u8>;
    fn symbol(&self, name: &str) -> Option<u16>;
    fn mentions(&self, name: &str) -> bool;
    fn symbols(&self) -> &[Symbol];
    fn index(&self) -> Option<&Index>;
    fn libraries(&self) -> &[String];
}

released! {
    Build: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn file(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn files(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> &mut Self;
    fn include(&mut self, folder: impl AsRef<Path>) -> &mut Self;
    fn define(&mut self, name: &str, value: u16) -> &mut Self;
    fn controls(&mut self, controls: Controls) -> &mut Self;
    fn cmd(&mut self, parameters: &str) -> &mut Self;
    fn allow(&mut self, warning: Warning) -> &mut Self;
    fn deny_warnings(&mut self, deny: bool) -> &mut Self;
    fn out_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self;
    fn assemble(&self);
    fn try_assemble(&self) -> Result<Vec<Assembly>, BuildError>;
}

released! {
    Controls: [AutoTraits + Copy + Debug + Default + Eq + FromStr<Err = ControlsError>]
    fn format(self) -> HexFormat;
    fn h86(self) -> Destination;
    fn lst(self) -> Destination;
    fn sym(self) -> Destination;
}

released! {
    Index: [AutoTraits + Clone + Debug + Default]
    fn lines(&self) -> &[Line];
    fn line_at(&self, segment: Segment, offset: u16) -> Option<&Line>;
}

released! {
    Line: [AutoTraits + Clone + Debug + Eq]
    fn file(&self) -> &str;
    fn number(&self) -> u32;
    fn segment(&self) -> Segment;
    fn paragraph(&self) -> Option<u16>;
    fn offset(&self) -> u16;
    fn bytes(&self) -> &[u8];
    fn reserved(&self) -> u32;
    fn is_code(&self) -> bool;
}

released! {
    Symbol: [AutoTraits + Clone + Debug + Eq]
    fn name(&self) -> &str;
    fn kind(&self) -> SymbolKind;
    fn value(&self) -> u16;
    fn segment(&self) -> Option<Segment>;
    fn paragraph(&self) -> Option<u16>;
    fn item_size(&self) -> u16;
    fn length(&self) -> u16;
    fn definitions(&self) -> &[Span];
    fn references(&self) -> &[Span];
}

released! {
    Segment: [AutoTraits + Copy + Debug + Ord + Hash]
    fn register(self) -> &'static str;
}

released! { BuildError: [AutoTraits + Clone + Debug + Display + std::error::Error] }
released! { ControlsError: [AutoTraits + Clone + Debug + Eq + Display + std::error::Error] }
released! { Destination: [AutoTraits + Copy + Debug + Default + Eq] }
released! { HexFormat: [AutoTraits + Copy + Debug + Default + Eq] }
released! { SymbolKind: [AutoTraits + Copy + Debug + Ord + Hash] }

same!(asm86 = asm80: Diagnostic, Label, Severity, Span, Warning, Library, LibraryFolders);
same!(asm86 = link80::cmd: Generated, Parameters);
const _: fn(CmdError) -> link80::Error = |it| it;
const _: fn(Box<dyn LibraryLoader>) -> Box<dyn asm80::LibraryLoader> = |it| it;

const _: [SymbolKind; 5] = {
    use SymbolKind::*;
    [Label, Variable, Number, Register, Instruction]
};

/// Users match these without a wildcard, so they can have no further variant.
fn closed(segment: Segment, format: HexFormat, destination: Destination) {
    let (Segment::Extra | Segment::Code | Segment::Stack | Segment::Data) = segment;
    let (HexFormat::DigitalResearch | HexFormat::Intel) = format;
    let (Destination::File | Destination::Console | Destination::Nowhere) = destination;
}
