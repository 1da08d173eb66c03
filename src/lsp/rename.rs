//! Renaming, which is refused unless every source still assembles to the same code.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use asm80::{Assembly, Severity, Span, Symbol};
use serde_json::{Map, Value, json};

use super::navigation::{same_symbol, users_of};
use super::position::{Cursor, Places, canonical, is_name_part, line_ranges, spans_of};
use super::workspace::{Texts, is_built_in};

pub fn prepare(cursor: &Cursor) -> Result<Value, String> {
    renamable(cursor).map(|_| cursor.word_range())
}

fn renamable<'a>(cursor: &'a Cursor) -> Result<&'a Symbol, String> {
    let symbol = cursor.symbol().ok_or("there is no symbol here")?;
    let name = symbol.name();
    if symbol.is_composed() {
        return Err(format!("a macro builds the name {name} from pieces"));
    }
    if spans_of(symbol).any(|span| is_built_in(Path::new(span.file()))) {
        return Err(format!("the built-in DISKDEF library uses the name {name}"));
    }
    Ok(symbol)
}

pub fn rename(cursor: &Cursor, new_name: &str) -> Result<Value, String> {
    let symbol = renamable(cursor)?;
    let users = users_of(cursor, symbol);
    let starts_well = new_name.starts_with(|c: char| !c.is_ascii_digit() && c != '$');
    if !starts_well || !new_name.chars().all(is_name_part) {
        return Err(format!("`{new_name}` is not a name"));
    }
    let is_taken = users.iter().any(|user| {
        (user.assembly.symbols().iter()).any(|other| other.name() == canonical(new_name))
    });
    if is_taken && canonical(new_name) != symbol.name() {
        return Err(format!("{new_name} is already defined"));
    }

    let mut by_file: BTreeMap<PathBuf, BTreeSet<&Span>> = BTreeMap::new();
    for span in same_symbol(&users, symbol).flat_map(spans_of) {
        by_file.entry(span.file().into()).or_default().insert(span);
    }
    let edit = |(path, spans): (&PathBuf, _)| {
        let text = replaced(cursor.workspace.text(path), spans, new_name);
        Some((path.clone(), text?))
    };
    let edited: Option<Texts> = by_file.iter().map(edit).collect();
    let edited = edited.ok_or("a file's text is not as the assembler read it")?;
    for user in &users {
        if outcome(&cursor.workspace.analyse(&user.source, &edited).assembly)
            != outcome(&user.assembly)
        {
            let source = user.source.display();
            return Err(format!(
                "with the name {new_name}, {source} would assemble differently"
            ));
        }
    }

    let mut places = Places::new(cursor.workspace);
    let mut changes = Map::new();
    for (path, spans) in by_file {
        let edit = |span| json!({ "range": places.range(span), "newText": new_name });
        changes.insert(
            cursor.workspace.uri(&path),
            spans.into_iter().map(edit).collect(),
        );
    }
    Ok(json!({ "changes": changes }))
}

fn replaced(mut text: String, spans: &BTreeSet<&Span>, new_name: &str) -> Option<String> {
    let lines = line_ranges(&text);
    for span in spans.iter().rev() {
        let line_start = lines.get(span.line() as usize - 1)?.start;
        let bytes = line_start + span.bytes().start..line_start + span.bytes().end;
        text.get(bytes.clone())?;
        text.replace_range(bytes, new_name);
    }
    Some(text)
}

/// The bytes of each line, and the number of errors.
fn outcome(assembly: &Assembly) -> (Vec<(u16, Vec<u8>)>, usize) {
    let lines = assembly.index().into_iter().flat_map(|index| index.lines());
    let diagnostics = assembly.diagnostics().iter();
    (
        lines
            .map(|line| (line.address(), line.bytes().to_vec()))
            .collect(),
        diagnostics
            .filter(|found| found.severity() == Severity::Error)
            .count(),
    )
}
