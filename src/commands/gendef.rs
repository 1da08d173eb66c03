//! The `gendef` command.

use std::process::ExitCode;

use crate::report::{self, Failure};

/// Runs the command.
pub fn main() -> ExitCode {
    report::run(|| Err(Failure::input("gendef is not written yet")))
}
