//! Errors, warnings and notes, with the source lines that they point at.

pub(crate) mod foreign;
pub(crate) mod hints;
mod render;
mod warning;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use render::printable;
pub use warning::Warning;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Information, such as the dialect that was chosen.
    Note,
    /// The code is what the original gives, but probably not what was meant.
    Warning,
    /// The assembly failed.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// A stretch of one source line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub(crate) file: Arc<str>,
    pub(crate) line: u32,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Span {
    /// The name that the source was given, or the one that its library was found under.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The bytes within the line, counted from 0.
    pub fn bytes(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// A place that a [`Diagnostic`] points at, and what it says there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub(crate) span: Span,
    pub(crate) message: String,
    pub(crate) text: Vec<u8>,
    /// The line below, which is drawn when it alone parts two labels.
    pub(crate) following: Vec<u8>,
}

impl Label {
    /// Where it points.
    pub fn span(&self) -> &Span {
        &self.span
    }

    /// The character at which it starts, counted from 1.
    pub fn column(&self) -> usize {
        self.characters_before(self.span.start) + 1
    }

    /// The character after its end, counted from 1.
    pub fn end_column(&self) -> usize {
        self.characters_before(self.span.end) + 1
    }

    /// What it says, which may be nothing.
    pub fn message(&self) -> &str {
        &self.message
    }

    fn characters_before(&self, offset: usize) -> usize {
        let before = &self.text[..offset.min(self.text.len())];
        printable(before).chars().count()
    }

    pub(crate) fn saying(mut self, message: impl Into<String>) -> Self {
        self.message = message.into();
        self
    }
}

/// An error, a warning or a note. `Display` gives it on one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) letter: Option<char>,
    pub(crate) warning: Option<Warning>,
    pub(crate) message: String,
    pub(crate) labels: Vec<Label>,
    pub(crate) notes: Vec<String>,
}

impl Diagnostic {
    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The letter that the original puts in the listing for this error.
    pub fn letter(&self) -> Option<char> {
        self.letter
    }

    /// Which warning it is.
    pub fn warning(&self) -> Option<Warning> {
        self.warning
    }

    /// The error's letter or the warning's name.
    pub fn code(&self) -> Option<String> {
        let name = || self.warning.map(|warning| warning.name().to_owned());
        self.letter.map(String::from).or_else(name)
    }

    /// One plain sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The places involved: the fault itself first, then others such as the chain of macro calls.
    /// There are none if the whole file is at fault.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Further lines, each starting with `help:` or `note:`.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Draws it with its source lines and carets, in ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        render::draw(self, colour)
    }

    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            letter: None,
            warning: None,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub(crate) fn label(mut self, label: impl Into<Option<Label>>) -> Self {
        self.labels.extend(label.into());
        self
    }

    pub(crate) fn labelled(mut self, labels: Vec<Label>) -> Self {
        self.labels.extend(labels);
        self
    }

    pub(crate) fn of_kind(mut self, warning: Warning) -> Self {
        (self.severity, self.warning) = (Severity::Warning, Some(warning));
        self
    }

    pub(crate) fn help(mut self, advice: impl fmt::Display) -> Self {
        self.notes.push(format!("help: {advice}"));
        self
    }

    pub(crate) fn note(mut self, fact: impl fmt::Display) -> Self {
        self.notes.push(format!("note: {fact}"));
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(label) = self.labels.first() {
            let file = printable(label.span.file.as_bytes());
            write!(f, "{file}:{}:{}: ", label.span.line, label.column())?;
        }
        write!(f, "{}", self.severity)?;
        if let Some(code) = self.code() {
            write!(f, "[{code}]")?;
        }
        write!(f, ": {}", printable(self.message.as_bytes()))
    }
}
