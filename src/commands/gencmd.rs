//! The `gencmd` command.

use std::process::ExitCode;

use crate::report::{self, Failure};

/// Runs the command.
pub fn main() -> ExitCode {
    report::run(|| Err(Failure::input("gencmd is not written yet")))
}
