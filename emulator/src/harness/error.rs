//! A failed step of a test.

use std::fmt;

/// A failure shows this many of the transcript's last lines.
const LINES_SHOWN: usize = 40;

/// What kind of thing has gone wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No symbol has that name.
    UnknownName,
    /// The bytes do not fit in RAM.
    DoesNotFit,
    /// The cycle limit has run out.
    CycleLimit,
    /// The guest has halted, ended, or come to wait for something that will not happen.
    Stopped,
    /// The guest has done something that would lose data on the real machine.
    Fault,
}

/// Why a step has failed, where the CPU was, and what the console showed.
///
/// Its `Debug` form is the same text, so `?` and `unwrap` in a test print it in full.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    pub(super) kind: ErrorKind,
    pub(super) message: String,
    pub(super) transcript: String,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: String) -> Self {
        Self {
            kind,
            message,
            transcript: String::new(),
        }
    }

    /// What kind of thing has gone wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// All that the console had shown.
    pub fn transcript(&self) -> &str {
        &self.transcript
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        let lines: Vec<_> = self.transcript.lines().collect();
        if !lines.is_empty() {
            f.write_str("\ntranscript:")?;
        }
        for line in &lines[lines.len().saturating_sub(LINES_SHOWN)..] {
            f.write_str("\n    ")?;
            line.chars()
                .try_for_each(|c| match c.is_control() && c != '\t' {
                    true => write!(f, "\\x{:02X}", u32::from(c)),
                    false => write!(f, "{c}"),
                })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
