//! The error that this crate's public functions give.

use std::fmt;

use base::diagnostic::Diagnostic;

/// A fault in an input, with its place and its cause.
///
/// `Display` gives it on one line. `Debug` draws it as the commands do, with the help, so that
/// `unwrap` and `?` in `main` show that too.
///
/// ```
/// let error = link80::hex::read(b":01010000C935\r\n").unwrap_err().in_file("A.HEX");
/// assert!(error.to_string().starts_with("A.HEX:1: there is no end record"));
/// assert!(format!("{error:?}").contains("help: if it is whole, add the line :00000001FF"));
/// ```
// A type of its own and not an alias, since a user may implement `From` for each crate's error.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(base::Error);

impl Error {
    /// Names the file that the bytes came from, unless the error names one already.
    #[must_use]
    pub fn in_file(self, name: impl fmt::Display) -> Self {
        Self(self.0.in_file(name))
    }

    /// The line of a text format, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line()
    }

    /// What the user can do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.advice().next()
    }

    /// The same as diagnostics, for a front end that shows them in its own way.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.0.diagnostics()
    }
}

impl From<base::Error> for Error {
    fn from(error: base::Error) -> Self {
        Self(error)
    }
}

impl From<Error> for base::Error {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl std::error::Error for Error {}
