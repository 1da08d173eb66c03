//! Completion of symbols, macros, instructions and directives.

use std::collections::BTreeMap;

use asm80::SymbolKind;
use serde_json::{Value, json};

use super::navigation::{spelling, summary};
use super::position::{Cursor, Places};
use super::vocabulary;

// The protocol's kinds of item.
const FUNCTION: u8 = 3;
const KEYWORD: u8 = 14;
const CONSTANT: u8 = 21;

/// Offers every name; the editor narrows them by what has been typed.
pub fn complete(cursor: &Cursor) -> Value {
    if cursor.is_in_prose() {
        return json!([]);
    }
    let typed = &cursor.line[cursor.word.start..cursor.column];
    let is_lower_case = typed.starts_with(|c: char| c.is_ascii_lowercase());
    let mut items = BTreeMap::new();
    for word in asm80::internal::reserved_words() {
        let label = if is_lower_case {
            word.to_ascii_lowercase()
        } else {
            word.to_string()
        };
        let detail = vocabulary::meaning(word).unwrap_or_default();
        items.insert(
            word.to_string(),
            json!({ "label": label, "kind": KEYWORD, "detail": detail }),
        );
    }
    let mut places = Places::new(cursor.workspace);
    for symbol in cursor.all_symbols() {
        let kind = match symbol.kind() {
            SymbolKind::Label | SymbolKind::Macro => FUNCTION,
            _ => CONSTANT,
        };
        let label = spelling(symbol, &mut places);
        let item = json!({ "label": label, "kind": kind, "detail": summary(symbol) });
        items.insert(symbol.name().to_owned(), item);
    }
    items.into_values().collect()
}
