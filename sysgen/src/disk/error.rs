//! Why an operation on a disk or a system image is refused.

use std::fmt;

/// A refusal, in words that name the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DiskError {
    /// What is wrong.
    pub message: String,
    /// What the user can do about it.
    pub help: Option<String>,
}

impl DiskError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: None,
        }
    }

    pub(crate) fn help(mut self, advice: impl Into<String>) -> Self {
        self.help = Some(advice.into());
        self
    }

    /// Puts the thing that was being worked on before the message.
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }
}

impl fmt::Display for DiskError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for DiskError {}

/// Returns early with a [`DiskError`] whose message is formatted from the arguments.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::disk::DiskError::new(format!($($message)+)))
    };
}
pub(crate) use refuse;
