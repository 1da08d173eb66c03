use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use asm80::analysis::{
    Completion, Error, Fix, Hover, Location, MemoryFiles, OutlineItem, PlacedDiagnostic, Position,
    Workspace,
};
use asm80::{Assembler, Diagnostic, SymbolKind};

use super::AutoTraits;

released! {
    Workspace: [Send + Sync + Unpin + Debug]
    fn on_host(assembler: &Assembler) -> Self;
    fn in_memory(assembler: &Assembler, files: MemoryFiles) -> Self;
    fn include(&mut self, folder: impl AsRef<Path>) -> &mut Self;
    fn open(&mut self, path: impl AsRef<Path>, text: &str);
    fn edit(&mut self, path: impl AsRef<Path>, range: Range<Position>, new_text: &str);
    fn close(&mut self, path: impl AsRef<Path>);
    fn text(&self, path: impl AsRef<Path>) -> String;
    fn diagnostics(&self, path: impl AsRef<Path>) -> Vec<PlacedDiagnostic>;
    fn fixes(&self, path: impl AsRef<Path>, lines: RangeInclusive<u32>) -> Vec<Fix>;
    fn completions(&self, path: impl AsRef<Path>, at: Position) -> Vec<Completion>;
    fn hover(&self, path: impl AsRef<Path>, at: Position) -> Option<Hover>;
    fn definition(&self, path: impl AsRef<Path>, at: Position) -> Vec<Location>;
    fn references(&self, path: impl AsRef<Path>, at: Position, with_definitions: bool) -> Vec<Location>;
    fn outline(&self, path: impl AsRef<Path>) -> Vec<OutlineItem>;
    fn prepare_rename(&self, path: impl AsRef<Path>, at: Position) -> Result<Range<Position>, Error>;
    fn rename(&self, path: impl AsRef<Path>, at: Position, new_name: &str) -> Result<Vec<Location>, Error>;
}

released! {
    MemoryFiles: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn insert(&self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>);
    fn copy(&self) -> Self;
    fn paths(&self) -> Vec<PathBuf>;
}

released! {
    Error: [AutoTraits + Clone + Debug + Eq + Display + std::error::Error + From<Diagnostic>]
    fn message(&self) -> &str;
    fn line(&self) -> Option<usize>;
    fn advice(&self) -> impl Iterator<Item = &str>;
    fn diagnostics(&self) -> Vec<Diagnostic>;
    fn in_file(self, name: impl Display) -> Self;
}

released! {
    Position: [AutoTraits + Copy + Debug + Default + Ord + Hash]
    fn new(line: u32, character: u32) -> Self;
}

released! {
    Location: [AutoTraits + Clone + Debug + Eq + Hash]
    fn is_built_in(&self) -> bool;
}

released! { Completion: [AutoTraits + Clone + Debug + Eq] }
released! { Fix: [AutoTraits + Clone + Debug + Eq] }
released! { Hover: [AutoTraits + Clone + Debug + Eq] }
released! { OutlineItem: [AutoTraits + Clone + Debug + Eq] }
released! { PlacedDiagnostic: [AutoTraits + Clone + Debug + Eq] }

fn places(position: Position, location: Location, hover: Hover, item: OutlineItem) {
    let _: [u32; 2] = [position.line, position.character];
    let _: PathBuf = location.path;
    let _: [Range<Position>; 3] = [location.range, hover.range, item.range];
    let _: [String; 3] = [hover.markdown, item.name, item.detail];
    let _: SymbolKind = item.kind;
}

fn suggestions(completion: Completion, fix: Fix) {
    let _: [String; 3] = [completion.word, completion.detail, fix.word];
    let _: Option<SymbolKind> = completion.kind;
    let placed: PlacedDiagnostic = fix.mends;
    let _: Range<Position> = placed.range;
    let _: Diagnostic = placed.diagnostic;
    let _: Vec<(Location, String)> = placed.related;
    let _: &'static str = placed.command;
}
