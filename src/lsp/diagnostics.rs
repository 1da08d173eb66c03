//! The assembler's diagnostics, as an editor shows them.

use std::collections::HashSet;
use std::path::Path;

use asm80::{Diagnostic, Label, Severity};
use serde_json::{Value, json};

use super::position::{Places, range_in_line};
use super::workspace::Workspace;

/// What to show in one file. A fault inside a library's macro shows in the caller's file too.
pub fn of_file(workspace: &Workspace, path: &Path) -> Vec<Value> {
    let mut places = Places::new(workspace);
    let mut shown = Vec::new();
    for analysis in workspace.analyses_of(path) {
        for diagnostic in analysis.assembly.diagnostics() {
            let is_here = |label: &&Label| Path::new(label.span().file()) == path;
            let here = diagnostic.labels().iter().find(is_here);
            if here.is_some() || analysis.source == path {
                shown.push(convert(diagnostic, here, &mut places));
            }
        }
    }
    // Several users of a library find the same fault in it.
    let mut seen = HashSet::new();
    shown.retain(|found| seen.insert(format!("{}{}", found["range"], found["message"])));
    shown
}

fn convert(diagnostic: &Diagnostic, here: Option<&Label>, places: &mut Places) -> Value {
    let related: Vec<Value> = (diagnostic.labels().iter())
        .filter(|&label| Some(label) != here)
        .map(|label| {
            let message = [label.message(), diagnostic.message()];
            let message = message.into_iter().find(|text| !text.is_empty());
            json!({ "location": places.location(label.span()), "message": message })
        })
        .collect();
    let notes = diagnostic.notes().iter().map(String::as_str);
    let message: Vec<&str> = [diagnostic.message()].into_iter().chain(notes).collect();
    let mut converted = json!({
        "range": here.map_or(range_in_line(1, "", 0..0), |label| places.range(label.span())),
        "severity": match diagnostic.severity() {
            Severity::Error => 1,
            Severity::Warning => 2,
            _ => 3,
        },
        "source": "asm80",
        "message": message.join("\n"),
        "relatedInformation": related,
    });
    if let Some(code) = diagnostic.code() {
        converted["code"] = code.into();
    }
    converted
}
