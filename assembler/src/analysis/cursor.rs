//! The word and the symbol that a question is about.

use std::ops::Range;
use std::path::Path;

use base::diagnostic::Span;

use super::language::{Language, Symbol};
use super::position::{Position, line_ranges, offset_of, range_in_line};
use super::units::Unit;
use super::workspace::Workspace;

/// Where a question points, and what is known about that file.
pub(super) struct Cursor<'a> {
    pub workspace: &'a Workspace,
    pub path: &'a Path,
    /// There is one at least.
    pub units: Vec<Unit>,
    text: String,
    pub line_number: u32,
    pub line: String,
    /// The cursor's byte in `line`.
    pub column: usize,
    /// The bytes of the word that the cursor is in or just behind.
    pub word: Range<usize>,
}

impl<'a> Cursor<'a> {
    pub fn new(workspace: &'a Workspace, path: &'a Path, at: Position) -> Self {
        let mut cursor = Self {
            workspace,
            path,
            units: workspace.units_of(path),
            text: workspace.text(path),
            line_number: 0,
            line: String::new(),
            column: 0,
            word: 0..0,
        };
        cursor.move_to(at);
        cursor
    }

    pub fn move_to(&mut self, at: Position) {
        let offset = offset_of(&self.text, at);
        let lines = line_ranges(&self.text);
        let index = lines.partition_point(|line| line.end < offset);
        let line = &self.text[lines[index].clone()];
        self.column = offset.saturating_sub(lines[index].start);
        let (before, after) = line.split_at(self.column);
        let language = self.language();
        let is_name_part = |c| u8::try_from(c).is_ok_and(|byte| language.is_name_part(byte));
        self.word = before.trim_end_matches(is_name_part).len()
            ..line.len() - after.trim_start_matches(is_name_part).len();
        (self.line, self.line_number) = (line.to_owned(), index as u32 + 1);
    }

    pub fn language(&self) -> &dyn Language {
        &*self.units[0].language
    }

    pub fn name(&self) -> String {
        self.language().canonical(&self.line[self.word.clone()])
    }

    pub fn word_range(&self) -> Range<Position> {
        range_in_line(self.line_number, &self.line, self.word.clone())
    }

    pub fn is_in_this_file(&self, span: &Span) -> bool {
        Path::new(span.file()) == self.path
    }

    pub fn is_in_comment_or_string(&self) -> bool {
        let mut pieces = self.line[..self.column].split('\'');
        let is_in_string = pieces.clone().count().is_multiple_of(2);
        is_in_string || pieces.by_ref().step_by(2).any(|code| code.contains(';'))
    }

    pub fn all_symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.units.iter().flat_map(|unit| &unit.analysis.symbols)
    }

    /// The symbol that is written here. The index decides, so a macro's parameter of the same
    /// name, or a word in a comment, is none.
    pub fn symbol(&self) -> Option<&Symbol> {
        let is_here = |span: &Span| {
            let bytes = span.bytes();
            span.line() == self.line_number
                && (bytes.start..=bytes.end).contains(&self.column)
                && self.is_in_this_file(span)
        };
        let name = self.name();
        let written_here = self
            .all_symbols()
            .filter(|symbol| symbol.spans().any(is_here));
        written_here.min_by_key(|symbol| symbol.name != name)
    }
}
