use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use asm80::{
    Assembler, Assembly, Build, BuildError, Controls, ControlsError, Diagnostic, Dialect,
    DialectError, Index, Label, Library, LibraryFolders, LibraryLoader, Line, Severity, Span,
    Symbol, SymbolKind, Warning,
};
use link80::Image;

use super::AutoTraits;

released! {
    Assembler: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn dialect(&mut self, dialect: Dialect) -> &mut Self;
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
    Assembly: [AutoTraits + Debug + Clone]
    fn succeeded(&self) -> bool;
    fn dialect(&self) -> Dialect;
    fn diagnostics(&self) -> &[Diagnostic];
    fn render(&self, colour: bool) -> String;
    fn hex(&self) -> Vec<u8>;
    fn rel(&self) -> Option<&[u8]>;
    fn prn(&self) -> Option<&[u8]>;
    fn sym(&self) -> Option<Vec<u8>>;
    fn image(&self) -> Image;
    fn origin(&self) -> Option<u16>;
    fn binary(&self) -> Vec<u8>;
    fn symbol(&self, name: &str) -> Option<u16>;
    fn mentions(&self, name: &str) -> bool;
    fn symbols(&self) -> &[Symbol];
    fn index(&self) -> Option<&Index>;
    fn libraries(&self) -> &[String];
    fn is_for_z80(&self) -> bool;
    fn is_absolute(&self) -> bool;
}

released! {
    Build: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn file(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn include(&mut self, folder: impl AsRef<Path>) -> &mut Self;
    fn define(&mut self, name: &str, value: u16) -> &mut Self;
    fn dialect(&mut self, dialect: Dialect) -> &mut Self;
    fn allow(&mut self, warning: Warning) -> &mut Self;
    fn deny_warnings(&mut self, deny: bool) -> &mut Self;
    fn out_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self;
    fn assemble(&self);
    fn try_assemble(&self) -> Result<Vec<Assembly>, BuildError>;
    fn files(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> &mut Self;
}

released! {
    BuildError: [AutoTraits + Clone + Display + Debug + std::error::Error]
}

released! {
    Controls: [AutoTraits + Copy + Debug + Eq + Default + FromStr<Err = ControlsError>]
    fn wants_code(&self) -> bool;
    fn wants_prn(&self) -> bool;
    fn wants_prn_on_console(&self) -> bool;
    fn wants_sym(&self) -> bool;
}

released! {
    ControlsError: [AutoTraits + Clone + Debug + Eq + Display + std::error::Error]
}

released! {
    Diagnostic: [AutoTraits + Clone + Debug + Eq + Display]
    fn severity(&self) -> Severity;
    fn letter(&self) -> Option<char>;
    fn warning(&self) -> Option<Warning>;
    fn code(&self) -> Option<String>;
    fn message(&self) -> &str;
    fn labels(&self) -> &[Label];
    fn notes(&self) -> &[String];
    fn render(&self, colour: bool) -> String;
    fn number(&self) -> Option<u8>;
    fn advice(&self) -> impl Iterator<Item = &str>;
    fn name_settings(self, words: impl Fn(&str, &str) -> Option<String>) -> Self;
}

released! {
    Label: [AutoTraits + Clone + Debug + Eq]
    fn span(&self) -> &Span;
    fn column(&self) -> usize;
    fn end_column(&self) -> usize;
    fn message(&self) -> &str;
}

released! {
    Severity: [AutoTraits + Copy + Debug + Ord + Display]
}

released! {
    Span: [AutoTraits + Clone + Debug + Ord + Hash]
    fn file(&self) -> &str;
    fn line(&self) -> u32;
    fn bytes(&self) -> Range<usize>;
}

released! {
    Warning: [AutoTraits + Copy + Debug + Eq + Hash + Display]
    fn name(self) -> &'static str;
    fn summary(self) -> &'static str;
    fn from_name(name: &str) -> Option<Self>;
}

released! {
    Dialect: [AutoTraits + Copy + Debug + Eq + Hash + Display + FromStr<Err = DialectError>]
}

released! {
    DialectError: [AutoTraits + Clone + Debug + Eq + Display + std::error::Error]
}

released! {
    Index: [AutoTraits + Clone + Debug + Default]
    fn lines(&self) -> &[Line];
    fn line_at(&self, address: u16) -> Option<&Line>;
    fn body_line_at(&self, address: u16) -> Option<(&str, u32)>;
}

released! {
    Line: [AutoTraits + Clone + Debug + Eq]
    fn file(&self) -> &str;
    fn number(&self) -> u32;
    fn address(&self) -> u16;
    fn bytes(&self) -> &[u8];
    fn is_code(&self) -> bool;
    fn expansion(&self) -> &str;
}

released! {
    Symbol: [AutoTraits + Clone + Debug + Eq]
    fn name(&self) -> &str;
    fn kind(&self) -> SymbolKind;
    fn value(&self) -> u16;
    fn definitions(&self) -> &[Span];
    fn references(&self) -> &[Span];
    fn is_composed(&self) -> bool;
}

released! {
    SymbolKind: [AutoTraits + Copy + Debug + Eq + Hash]
}

released! {
    Library: [AutoTraits + Clone + Debug]
    fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self;
}

released! {
    LibraryFolders: [AutoTraits + Clone + Debug + Default + LibraryLoader]
    fn new(folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self;
    fn beside(source: &Path, folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self;
    fn files_read(&self) -> &[PathBuf];
}

struct Loader;

impl LibraryLoader for Loader {
    fn load(&mut self, _: &str) -> io::Result<Option<Library>> {
        Ok(None)
    }
}

fn a_closure_is_a_loader(mut load: impl FnMut(&str) -> io::Result<Option<Library>>) {
    let _: &mut dyn LibraryLoader = &mut load;
}

same!(asm80 = link80: Image);
const _: fn(asm80::ImageError) -> link80::Error = |it| it;

const _: &[Dialect] = Dialect::ALL;
const _: [Dialect; 4] = [Dialect::Asm, Dialect::Mac, Dialect::Rmac, Dialect::M80];
const _: [Severity; 3] = [Severity::Note, Severity::Warning, Severity::Error];
const _: [SymbolKind; 5] = {
    use SymbolKind::*;
    [Label, Constant, Variable, External, Macro]
};
const _: &[Warning] = Warning::ALL;
const _: [Warning; 43] = {
    use Warning::*;
    [
        BangInComment,
        LoneWord,
        IfBitZero,
        OperatorOrder,
        NegatedOperand,
        DivisionByZero,
        NumberOverflow,
        AddressWrap,
        Overlap,
        NameCollision,
        BadStart,
        DialectDifference,
        HighLowScope,
        DroppedStatement,
        ArgumentRescan,
        ParameterInWord,
        LostItem,
        MacroAsLabel,
        LibrarySet,
        LibraryCode,
        NonAscii,
        FoldedString,
        TruncatedName,
        LoneLineEnd,
        AbsoluteSet,
        SegmentSize,
        UnclosedIf,
        Questionable,
        LongLine,
        SignedDivision,
        LostRelocation,
        MisreadArgument,
        PhaseError,
        UncertainLength,
        MisreadOperand,
        GuessedSize,
        ByteOverflow,
        LongString,
        ShiftCount,
        NoBase,
        CodeMacro,
        DeepParentheses,
        IfLowByte,
    ]
};
