//! Places in text. The protocol counts lines from 0 and UTF-16 units; the assembler counts lines
//! from 1 and bytes.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use asm80::{Span, Symbol};
use serde_json::{Value, json};

use super::uri;
use super::workspace::{Analysis, Workspace};

/// The bytes of each line, without its CR, LF or CR LF.
pub fn line_ranges(text: &str) -> Vec<Range<usize>> {
    let mut start = if text.starts_with('\u{FEFF}') { 3 } else { 0 };
    let mut lines = Vec::new();
    while let Some(length) = text[start..].find(['\r', '\n']) {
        lines.push(start..start + length);
        start += length + 1 + usize::from(text[start + length..].starts_with("\r\n"));
    }
    lines.push(start..text.len());
    lines
}

fn byte_offset(text: &str, position: &Value) -> Option<usize> {
    let Some(line) = line_ranges(text)
        .into_iter()
        .nth(position["line"].as_u64()? as usize)
    else {
        return Some(text.len());
    };
    let mut units_left = position["character"].as_u64()? as usize;
    let is_reached = |c: char| {
        let is_reached = units_left == 0;
        units_left = units_left.saturating_sub(c.len_utf16());
        is_reached
    };
    Some(
        text[line.clone()]
            .find(is_reached)
            .map_or(line.end, |column| line.start + column),
    )
}

pub fn byte_range(text: &str, range: &Value) -> Option<Range<usize>> {
    let start = byte_offset(text, &range["start"])?;
    Some(start..byte_offset(text, &range["end"])?.max(start))
}

/// The protocol's range for some bytes of line `number`, which reads `line`.
pub fn range_in_line(number: u32, line: &str, bytes: Range<usize>) -> Value {
    let position = |byte| {
        let before = line.char_indices().take_while(|&(at, _)| at < byte);
        let units: usize = before.map(|(_, c)| c.len_utf16()).sum();
        json!({ "line": number.saturating_sub(1), "character": units })
    };
    json!({ "start": position(bytes.start), "end": position(bytes.end) })
}

/// Turns spans into the protocol's ranges, reading each file once.
pub struct Places<'a> {
    workspace: &'a Workspace,
    files: HashMap<String, (String, Vec<Range<usize>>)>,
}

impl<'a> Places<'a> {
    pub fn new(workspace: &'a Workspace) -> Self {
        let files = HashMap::new();
        Self { workspace, files }
    }

    pub fn line(&mut self, span: &Span) -> &str {
        let (text, lines) = self.files.entry(span.file().to_owned()).or_insert_with(|| {
            let text = self.workspace.text(Path::new(span.file()));
            let lines = line_ranges(&text);
            (text, lines)
        });
        let line = lines.get((span.line() as usize).wrapping_sub(1));
        line.map_or("", |line| &text[line.clone()])
    }

    pub fn range(&mut self, span: &Span) -> Value {
        range_in_line(span.line(), self.line(span), span.bytes())
    }

    pub fn location(&mut self, span: &Span) -> Value {
        json!({ "uri": self.workspace.uri(Path::new(span.file())), "range": self.range(span) })
    }
}

pub fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || "?@_$".contains(c)
}

/// A name as the symbol table has it.
pub fn canonical(name: &str) -> String {
    name.replace('$', "").to_ascii_uppercase()
}

/// Where a request points, and what is known about that file.
pub struct Cursor<'a> {
    pub workspace: &'a Workspace,
    pub path: PathBuf,
    pub analyses: Vec<Analysis>,
    pub line_number: u32,
    pub line: String,
    /// The cursor's byte in `line`.
    pub column: usize,
    /// The bytes of the word that the cursor is in or just behind.
    pub word: Range<usize>,
}

impl<'a> Cursor<'a> {
    pub fn new(workspace: &'a Workspace, params: &Value) -> Self {
        let path = uri::to_path(params["textDocument"]["uri"].as_str().unwrap_or_default());
        let text = workspace.text(&path);
        let offset = byte_offset(&text, &params["position"]).unwrap_or(text.len());
        let lines = line_ranges(&text);
        let index = lines.partition_point(|line| line.end < offset);
        let line = &text[lines[index].clone()];
        let column = offset.saturating_sub(lines[index].start);
        let (before, after) = line.split_at(column);
        Self {
            word: before.trim_end_matches(is_name_part).len()
                ..line.len() - after.trim_start_matches(is_name_part).len(),
            line: line.to_owned(),
            line_number: index as u32 + 1,
            analyses: workspace.analyses_of(&path),
            column,
            path,
            workspace,
        }
    }

    pub fn name(&self) -> String {
        canonical(&self.line[self.word.clone()])
    }

    pub fn word_range(&self) -> Value {
        range_in_line(self.line_number, &self.line, self.word.clone())
    }

    pub fn is_in_this_file(&self, span: &Span) -> bool {
        Path::new(span.file()) == self.path
    }

    /// Whether the cursor is in a comment or a string.
    pub fn is_in_prose(&self) -> bool {
        let mut pieces = self.line[..self.column].split('\'');
        let is_in_string = pieces.clone().count().is_multiple_of(2);
        is_in_string || pieces.by_ref().step_by(2).any(|code| code.contains(';'))
    }

    pub fn all_symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.analyses
            .iter()
            .flat_map(|analysis| analysis.assembly.symbols())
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
            .filter(|symbol| spans_of(symbol).any(is_here));
        written_here.min_by_key(|symbol| symbol.name() != name)
    }
}

pub fn spans_of(symbol: &Symbol) -> impl Iterator<Item = &Span> {
    symbol.definitions().iter().chain(symbol.references())
}
