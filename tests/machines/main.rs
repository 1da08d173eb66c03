//! The IMSAI, MDS-800 and Tarbell targets, their boards, and the ways onto real hardware.

mod bench;
mod bios;
mod fuzz;
mod generic;
mod intel;
#[cfg(unix)]
mod pseudo_terminal;
mod rig;
#[path = "../support/mod.rs"]
mod support;
mod utilities;
mod wd17xx;
mod writer;
