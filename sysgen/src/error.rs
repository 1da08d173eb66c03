//! What goes wrong, drawn as the assembler draws its own errors.

use std::fmt;
use std::ops::Range;

use asm80::internal::{diagnostic, label_in_text};
use asm80::{Diagnostic, Label, Severity};

use crate::disk::DiskError;
use crate::sources::File;

/// Why a disk cannot be built, booted or proven.
///
/// `Display` draws it with the source lines at fault, as the `mkcpm` command does.
#[derive(Clone)]
pub struct Error(Box<Parts>);

#[derive(Clone)]
struct Parts {
    message: String,
    labels: Vec<Label>,
    notes: Vec<String>,
    /// The assembler's own errors, which are drawn first.
    causes: Vec<Diagnostic>,
}

impl Error {
    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Parts {
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            causes: Vec::new(),
        }))
    }

    pub(crate) fn caused_by(mut self, causes: &[Diagnostic]) -> Self {
        self.0.causes.extend_from_slice(causes);
        self
    }

    /// Points at some bytes of a text file.
    pub(crate) fn at(self, file: &File, bytes: Range<usize>) -> Self {
        let text = String::from_utf8_lossy(&file.bytes);
        self.label(Some(label_in_text(&file.name, &text, bytes, "")))
    }

    pub(crate) fn label(mut self, label: Option<Label>) -> Self {
        let is_new = |label: &Label| self.0.labels.iter().all(|old| old.span() != label.span());
        let label = label.filter(is_new);
        self.0.labels.extend(label);
        self
    }

    pub(crate) fn note(mut self, fact: impl fmt::Display) -> Self {
        self.0.notes.push(format!("note: {fact}"));
        self
    }

    pub(crate) fn help(mut self, advice: impl fmt::Display) -> Self {
        self.0.notes.push(format!("help: {advice}"));
        self
    }

    /// Puts what was being done before the message.
    pub(crate) fn within(mut self, activity: impl fmt::Display) -> Self {
        self.0.message = format!("{activity}: {}", self.0.message);
        self
    }

    /// The same words, for something that is only unusual.
    pub(crate) fn into_warning(self) -> Diagnostic {
        self.diagnostic(Severity::Warning)
    }

    pub(crate) fn into_note(self) -> Diagnostic {
        self.diagnostic(Severity::Note)
    }

    fn diagnostic(&self, severity: Severity) -> Diagnostic {
        let Parts {
            message,
            labels,
            notes,
            ..
        } = &*self.0;
        diagnostic(severity, message, labels.clone(), notes.clone())
    }
}

/// An error as the diagnostics that draw it.
pub fn diagnostics(error: &Error) -> Vec<Diagnostic> {
    [&error.0.causes[..], &[error.diagnostic(Severity::Error)]].concat()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let drawn: String = diagnostics(self)
            .iter()
            .map(|each| each.render(false))
            .collect();
        f.write_str(drawn.trim_end())
    }
}

/// The same as `Display`, so that `unwrap` shows the source lines.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<DiskError> for Error {
    fn from(error: DiskError) -> Self {
        error
            .help
            .into_iter()
            .fold(Self::new(error.message), Self::help)
    }
}

/// Advice for a word that is none of `known`: the nearest of them, or else all.
pub(crate) fn did_you_mean(word: &str, known: &[&str]) -> String {
    let word = word.to_ascii_lowercase();
    let distance = |name: &str| strsim::osa_distance(&word, &name.to_ascii_lowercase());
    let nearest = known.iter().map(|name| (distance(name), name)).min();
    match nearest {
        Some((distance, name)) if distance <= name.len().max(3) / 3 => {
            format!("did you mean `{name}`?")
        }
        Some(_) => format!("expected one of {}", known.join(", ")),
        None => "there are none".to_owned(),
    }
}
