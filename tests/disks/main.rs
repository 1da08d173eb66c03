//! Disk images, the tools for them, and the systems that come off them.

mod api;
mod archives;
mod cards;
mod containers;
mod detection;
mod fixtures;
mod formats;
mod fuzz;
mod imd;
mod inspector;
mod oracles;
mod rebuild;
mod safety;
#[path = "../support/mod.rs"]
mod support;
mod systems;
mod tools;
mod trailing;
