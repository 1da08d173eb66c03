//! Definitions, references and the outline.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use asm80::{Span, Symbol, SymbolKind};
use serde_json::{Value, json};

use super::position::{Cursor, Places, canonical, range_in_line, spans_of};
use super::workspace::{Analysis, is_built_in};

pub fn definition(cursor: &Cursor) -> Value {
    if let Some(library) = library_named_at(cursor) {
        let uri = cursor.workspace.uri(library);
        return json!([{ "uri": uri, "range": range_in_line(1, "", 0..0) }]);
    }
    locations(
        cursor,
        cursor.symbol().into_iter().flat_map(Symbol::definitions),
    )
}

fn library_named_at<'a>(cursor: &'a Cursor) -> Option<&'a Path> {
    let operation = cursor.line[..cursor.word.start]
        .split_whitespace()
        .next_back()?;
    let word = &cursor.line[cursor.word.clone()];
    let libraries = cursor
        .analyses
        .iter()
        .flat_map(|analysis| analysis.assembly.libraries());
    (libraries.map(Path::new))
        .find(|path| {
            path.file_stem()
                .is_some_and(|stem| stem.eq_ignore_ascii_case(word))
        })
        .filter(|_| canonical(operation) == "MACLIB")
}

pub fn references(cursor: &Cursor, with_definitions: bool) -> Value {
    let Some(symbol) = cursor.symbol() else {
        return json!([]);
    };
    let users = users_of(cursor, symbol);
    let same = same_symbol(&users, symbol);
    let spans: BTreeSet<&Span> = match with_definitions {
        true => same.flat_map(spans_of).collect(),
        false => same.flat_map(Symbol::references).collect(),
    };
    locations(cursor, spans)
}

/// Every assembly that shares `symbol`: one that a library spells belongs to all its users.
pub fn users_of(cursor: &Cursor, symbol: &Symbol) -> Vec<Analysis> {
    let files: BTreeSet<&Path> = spans_of(symbol)
        .map(|span| Path::new(span.file()))
        .collect();
    let users: BTreeMap<_, _> = (files.into_iter().filter(|file| !is_built_in(file)))
        .flat_map(|file| cursor.workspace.analyses_of(file))
        .map(|analysis| (analysis.source.clone(), analysis))
        .collect();
    users.into_values().collect()
}

pub fn same_symbol<'a>(
    users: &'a [Analysis],
    symbol: &'a Symbol,
) -> impl Iterator<Item = &'a Symbol> {
    (users.iter().flat_map(|user| user.assembly.symbols()))
        .filter(|other| other.name() == symbol.name())
}

fn locations<'a>(cursor: &Cursor, spans: impl IntoIterator<Item = &'a Span>) -> Value {
    let mut places = Places::new(cursor.workspace);
    spans
        .into_iter()
        .map(|span| places.location(span))
        .collect()
}

pub fn outline(cursor: &Cursor) -> Value {
    let first_here = |symbol| {
        let mut definitions = Symbol::definitions(symbol).iter();
        Some((
            definitions.find(|span| cursor.is_in_this_file(span))?,
            symbol,
        ))
    };
    let in_order: BTreeMap<&Span, &Symbol> = cursor.all_symbols().filter_map(first_here).collect();
    let mut places = Places::new(cursor.workspace);
    let entry = |(span, symbol): (&Span, &Symbol)| {
        // The protocol's numbers for a method, a function, a variable and a constant.
        let kind = match symbol.kind() {
            SymbolKind::Macro => 6,
            SymbolKind::Label => 12,
            SymbolKind::Variable => 13,
            _ => 14,
        };
        let name = spelling(symbol, &mut places);
        let range = places.range(span);
        json!({ "name": name, "detail": summary(symbol), "kind": kind, "range": range, "selectionRange": range })
    };
    in_order.into_iter().map(entry).collect()
}

/// The name as its definition writes it, with its case and its `$` signs.
pub fn spelling(symbol: &Symbol, places: &mut Places) -> String {
    let written = |span: &Span| places.line(span).get(span.bytes()).map(str::to_owned);
    (symbol.definitions().first().and_then(written))
        .filter(|written| canonical(written) == symbol.name())
        .unwrap_or_else(|| symbol.name().to_owned())
}

/// Such as `label 0103H`.
pub fn summary(symbol: &Symbol) -> String {
    let value = symbol.value();
    match symbol.kind() {
        SymbolKind::Macro => "macro".to_owned(),
        SymbolKind::External => "external".to_owned(),
        SymbolKind::Label => format!("label {value:04X}H"),
        SymbolKind::Variable => format!("variable, last set to {value:04X}H ({value})"),
        _ => format!("constant {value:04X}H ({value})"),
    }
}
