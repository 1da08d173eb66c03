//! The answers about a word of `file`. Lines and characters count from 0.

use std::ops::Range;

use asm80::SymbolKind;
use asm80::analysis::{Position, Workspace};
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::program::{Program, Sources};
use crate::messages::Result;

#[derive(Tsify, Serialize, Deserialize)]
pub struct TextPosition {
    line: u32,
    character: u32,
}

/// Some characters of a line, and a text that goes with them.
#[derive(Tsify, Serialize)]
pub struct TextAt {
    start: TextPosition,
    end: TextPosition,
    text: String,
}

#[derive(Tsify, Serialize)]
pub struct WordCompletion {
    label: String,
    #[serde(rename = "type")]
    kind: &'static str,
    detail: String,
}

#[derive(Tsify, Serialize)]
pub struct WordDefinition {
    file: String,
    start: TextPosition,
}

impl From<Position> for TextPosition {
    fn from(
        Position {
            line, character, ..
        }: Position,
    ) -> Self {
        Self { line, character }
    }
}

impl TextAt {
    fn new(range: Range<Position>, text: String) -> Self {
        let (start, end) = (range.start.into(), range.end.into());
        Self { start, end, text }
    }
}

fn workspace(sources: Ts<Sources>) -> Result<Workspace> {
    Ok(Program::new(sources)?.into_workspace())
}

fn position(at: Ts<TextPosition>) -> Result<Position> {
    let at = at.to_rust()?;
    Ok(Position::new(at.line, at.character))
}

/// The sources that read `file`, or else itself if it is a source.
#[wasm_bindgen(js_name = programsOf)]
pub fn programs_of(sources: Ts<Sources>, file: &str) -> Result<Vec<String>> {
    let programs = workspace(sources)?.programs(file);
    Ok(programs
        .iter()
        .map(|path| path.display().to_string())
        .collect())
}

/// The text of a library that is built in, or is a machine's.
#[wasm_bindgen(js_name = libraryText)]
pub fn library_text(sources: Ts<Sources>, file: &str) -> Result<String> {
    Ok(workspace(sources)?.text(file))
}

/// The text is Markdown.
#[wasm_bindgen(js_name = hoverAt)]
pub fn hover_at(
    sources: Ts<Sources>,
    file: &str,
    at: Ts<TextPosition>,
) -> Result<Option<Ts<TextAt>>> {
    let hover = workspace(sources)?.hover(file, position(at)?);
    Ok(hover
        .map(|hover| TextAt::new(hover.range, hover.markdown).into_ts())
        .transpose()?)
}

#[wasm_bindgen(js_name = completionsAt)]
pub fn completions_at(
    sources: Ts<Sources>,
    file: &str,
    at: Ts<TextPosition>,
) -> Result<Vec<Ts<WordCompletion>>> {
    let convert = |found: asm80::analysis::Completion| {
        let kind = match found.kind {
            None => "keyword",
            Some(SymbolKind::Macro) => "function",
            Some(SymbolKind::Constant) => "constant",
            Some(_) => "variable",
        };
        let (label, detail) = (found.word, found.detail);
        Ok(WordCompletion {
            label,
            kind,
            detail,
        }
        .into_ts()?)
    };
    let found = workspace(sources)?.completions(file, position(at)?);
    found.into_iter().map(convert).collect()
}

#[wasm_bindgen(js_name = definitionAt)]
pub fn definition_at(
    sources: Ts<Sources>,
    file: &str,
    at: Ts<TextPosition>,
) -> Result<Option<Ts<WordDefinition>>> {
    let found = workspace(sources)?.definition(file, position(at)?);
    let definition = found.first().map(|place| WordDefinition {
        file: place.path.display().to_string(),
        start: place.range.start.into(),
    });
    Ok(definition.map(|found| found.into_ts()).transpose()?)
}

/// Each misspelt word, with the word that is meant.
#[wasm_bindgen(js_name = fixesIn)]
pub fn fixes_in(sources: Ts<Sources>, file: &str) -> Result<Vec<Ts<TextAt>>> {
    let fixes = workspace(sources)?.fixes(file, 0..=u32::MAX).into_iter();
    fixes
        .map(|fix| Ok(TextAt::new(fix.mends.range, fix.word).into_ts()?))
        .collect()
}
