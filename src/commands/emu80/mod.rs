//! The `emu80` command.

use std::process::ExitCode;

use crate::report::{self, Failure};

/// Runs the command.
pub fn main() -> ExitCode {
    report::run(|| Err(Failure::input("emu80 is not written yet")))
}
