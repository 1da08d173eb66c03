//! A file's text, and the file that an edit of it gives.

use asm80::analysis::StoredText;
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::messages::{Failure, Result};

/// A file as the editor shows it.
#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SourceText {
    text: String,
    is_packed: bool,
}

fn read(name: &str, bytes: &[u8]) -> Result<StoredText> {
    StoredText::read(name, bytes).map_err(|error| Failure::of(&error.diagnostics()))
}

/// Fails for a file that is not text.
#[wasm_bindgen(js_name = readSource)]
pub fn read_source(name: &str, bytes: &[u8]) -> Result<Ts<SourceText>> {
    let stored = read(name, bytes)?;
    let (text, is_packed) = (stored.text().to_owned(), stored.is_packed());
    Ok(SourceText { text, is_packed }.into_ts()?)
}

/// The file `bytes`, with `text` in place of its own.
#[wasm_bindgen(js_name = editSource)]
pub fn edit_source(name: &str, bytes: &[u8], text: &str) -> Result<Vec<u8>> {
    Ok(read(name, bytes)?.edited(text))
}
