//! The disk tools, genuine systems and recovery, as users run them.

mod fixtures;
mod fuzz;
mod imd;
mod oracles;
mod recovery;
mod safety;
#[path = "../support/mod.rs"]
mod support;
mod systems;
mod tools;
