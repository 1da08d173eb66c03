//! The `lmcmd` command.

use std::process::ExitCode;

use crate::report::{self, Failure};

/// Runs the command.
pub fn main() -> ExitCode {
    report::run(|| Err(Failure::input("lmcmd is not written yet")))
}
