//! The cpmforge libraries as the page calls them. It uses only their public APIs, and turns their
//! answers into plain objects, whose TypeScript types are generated from the structs here.

#![cfg(target_family = "wasm")]

mod advice;
mod build;
mod disks;
mod files;
mod machine;
mod messages;
mod send;
mod write;
