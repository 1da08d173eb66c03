//! What all commands promise: their conventions, and that nothing is lost.

mod conventions;
mod fuzz;
#[cfg(unix)]
mod nothing_lost;
#[path = "../support/mod.rs"]
mod support;
