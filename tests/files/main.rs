//! What all commands promise: their conventions, and that nothing is lost.

mod conventions;
mod fuzz;
mod names;
#[cfg(unix)]
mod nothing_lost;
mod open_files;
#[cfg(unix)]
mod printed_for_others;
#[cfg(unix)]
mod progress;
#[path = "../support/mod.rs"]
mod support;
#[cfg(windows)]
mod windows;
