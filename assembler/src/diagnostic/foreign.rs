//! Lets the other cpmforge crates draw their diagnostics as the assembler draws its own.

use std::ops::Range;

use super::{Diagnostic, Label, Severity};
use crate::source::{Place, Source};

/// A diagnostic whose first label is the fault itself. Each note starts with `help:` or `note:`.
pub fn diagnostic(
    severity: Severity,
    message: &str,
    labels: Vec<Label>,
    notes: Vec<String>,
) -> Diagnostic {
    Diagnostic {
        labels,
        notes,
        ..Diagnostic::new(severity, message)
    }
}

/// An error at the bytes `range` of any text file.
pub fn error_in_text(
    file: &str,
    text: &str,
    range: Range<usize>,
    message: &str,
    help: Option<&str>,
) -> Diagnostic {
    let error = Diagnostic::error(message).label(label_in_text(file, text, range, ""));
    help.into_iter().fold(error, Diagnostic::help)
}

/// Points at the bytes `range` of any text file, as far as they lie on one line.
pub fn label_in_text(file: &str, text: &str, range: Range<usize>, message: &str) -> Label {
    let before = &text.as_bytes()[..range.start.min(text.len())];
    let offset = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
    let place = Place {
        file: 0,
        line: memchr::memchr_iter(b'\n', before).count() as u32 + 1,
        offset: offset as u32,
    };
    let source = Source {
        name: file.into(),
        text: text.as_bytes().into(),
        is_unusual: true,
        is_utf_8: true,
    };
    let column = |at: usize| (at.max(before.len()) - offset).min(source.line(place).len());
    (source.label(place, column(before.len())..column(range.end))).saying(message)
}

/// Points at the statement on a line of assembler source, given as it is stored.
pub fn label_at_line(file: &str, source: &[u8], line: u32, message: &str) -> Option<Label> {
    let source = Source::new(file, source.into()).ok()?;
    let place = source.place_of_line(line.max(1), crate::source::Place::top_of(0));
    Some(source.statement_label(place).saying(message))
}
