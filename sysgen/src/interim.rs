//! Stands in for parts of `asm80::internal` that are about to arrive.

use std::path::{Path, PathBuf};

use asm80::internal::error_in_text;
use asm80::{Diagnostic, Label, Severity};

pub fn label_in_text(file: &str, text: &str, range: std::ops::Range<usize>, _: &str) -> Label {
    error_in_text(file, text, range, "", None).labels()[0].clone()
}

pub fn label_at_line(file: &str, source: &[u8], line: u32, _: &str) -> Option<Label> {
    let text = String::from_utf8_lossy(source);
    let start = text.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
    Some(label_in_text(file, &text, start..start + 1, ""))
}

pub fn diagnostic(severity: Severity, message: &str, labels: Vec<Label>, notes: Vec<String>) -> Diagnostic {
    let places: Vec<_> = labels.iter().map(|l| format!("{}:{}", l.span().file(), l.span().line())).collect();
    error_in_text("-", " ", 0..0, &format!("({severity}) {message} {places:?}"), Some(&notes.join("; ")))
}

pub fn find_in(folder: &Path, name: &str) -> std::io::Result<Option<PathBuf>> {
    Ok(Some(folder.join(name)).filter(|path| path.is_file()))
}
