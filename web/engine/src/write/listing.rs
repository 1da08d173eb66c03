//! A program's listing as rows of text, each with the source line that it comes from.

use std::ops::Range;

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::program::{Assembly, Detail, Program, Sources};
use crate::messages::Result;

const FORM_FEED: char = '\x0C';

#[derive(Tsify, Serialize)]
pub struct SourceListing {
    /// With LF line ends, and no form feeds.
    text: String,
    files: Vec<String>,
    /// Three numbers each: a row, the place in `files` of its source, and the line there. Rows and
    /// lines count from 1. A macro's row comes for the call first, and then for the body.
    entries: Vec<u32>,
}

#[wasm_bindgen(js_name = listSources)]
pub fn list_sources(sources: Ts<Sources>) -> Result<Ts<SourceListing>> {
    let assembly = Program::new(sources)?.assemble(Detail::IndexedListing);
    let bytes = assembly.listing().unwrap_or_default();
    let listed = match &assembly {
        Assembly::I8080(assembly) => assembly.index().map(asm80::Index::listing),
        Assembly::I8086(assembly) => assembly.index().map(asm86::Index::listing),
    };
    let ends = Vec::from_iter((0..bytes.len()).filter(|&at| bytes[at] == b'\n'));
    let (mut files, mut entries) = (Vec::<String>::new(), Vec::new());
    for entry in listed.unwrap_or_default() {
        let file = files
            .iter()
            .position(|name| name == entry.file())
            .unwrap_or_else(|| {
                files.push(entry.file().to_owned());
                files.len() - 1
            });
        for row in rows_in(&ends, entry.bytes()) {
            entries.extend([row as u32 + 1, file as u32, entry.line()]);
        }
    }
    let text = String::from_utf8_lossy(bytes).replace(['\r', FORM_FEED], "");
    Ok(SourceListing {
        text,
        files,
        entries,
    }
    .into_ts()?)
}

/// The rows that end within `bytes`.
fn rows_in(ends: &[usize], bytes: Range<usize>) -> Range<usize> {
    let before = |offset| ends.partition_point(|&end| end < offset);
    before(bytes.start)..before(bytes.end)
}
