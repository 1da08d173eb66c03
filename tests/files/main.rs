//! Nothing is lost: how the commands read and replace the host's files.

#[path = "../support/mod.rs"]
mod support;
