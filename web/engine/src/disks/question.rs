//! The formats that a user may choose from.

use mkcpm::{DiskImage, Doubt, Inspected, Inspector, Severity};
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::messages::{Message, Result, messages};

#[derive(Tsify, Serialize)]
pub struct FormatQuestion {
    cause: Vec<Message>,
    candidates: Vec<FormatCandidate>,
    /// A cpmtools entry that has been worked out from the image.
    diskdef: Option<String>,
}

#[derive(Tsify, Serialize)]
pub struct FormatCandidate {
    name: String,
    description: String,
    /// What the disk has in this format, and not in all the others.
    differences: Vec<String>,
}

impl FormatQuestion {
    pub fn new(inspector: &Inspector, doubt: &Doubt) -> Self {
        let (names, formats) = (doubt.candidates(), mkcpm::formats());
        let facts_in = |name: &String| match inspector.clone().format(name).open() {
            Ok(Inspected::Disk(disk)) => facts(&disk),
            _ => Vec::new(),
        };
        let all: Vec<_> = names.iter().map(facts_in).collect();
        let differs = |fact: &&String| all.len() == 1 || !all.iter().all(|own| own.contains(fact));
        let candidates = names.iter().zip(&all).map(|(name, own)| {
            let format = formats.iter().find(|format| format.name() == name);
            FormatCandidate {
                name: name.clone(),
                description: format.map_or("", |format| format.description()).into(),
                differences: own.iter().filter(differs).cloned().collect(),
            }
        });
        Self {
            cause: messages(&doubt.cause().diagnostics()),
            candidates: candidates.collect(),
            diskdef: doubt.diskdef().map(str::to_owned),
        }
    }
}

fn facts(disk: &DiskImage) -> Vec<String> {
    const SKEW_SHOWN: usize = 6;
    let mut facts = Vec::new();
    for (label, text) in disk.description() {
        match label {
            "geometry" => facts.push(text),
            "DPB" => facts.extend(text.split(", ").map(str::to_owned)),
            "skew" => facts.push(match text.match_indices(' ').nth(SKEW_SHOWN - 1) {
                Some((end, _)) => format!("skew {}…", &text[..end]),
                None => format!("skew {text}"),
            }),
            "files" => facts.push(format!("files: {text}")),
            _ => {}
        }
    }
    let faults = disk.check().into_iter();
    let errors = faults.filter(|fault| fault.severity() == Severity::Error);
    facts.push(format!("faults: {}", errors.count()));
    facts
}

#[derive(Tsify, Serialize)]
pub struct ListedFormat {
    name: String,
    description: String,
    geometry: String,
}

#[wasm_bindgen(js_name = diskFormats)]
pub fn disk_formats() -> Result<Vec<Ts<ListedFormat>>> {
    let listed = mkcpm::formats().into_iter().map(|format| ListedFormat {
        name: format.name().into(),
        description: format.description().into(),
        geometry: format.geometry(),
    });
    listed.map(|format| Ok(format.into_ts()?)).collect()
}
