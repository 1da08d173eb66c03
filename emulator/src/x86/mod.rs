//! The 8086: its core, CP/M-86 over a host folder, and Intel's iSBC 86/12.

#![doc(hidden)]

mod cpm86;
mod cpu;

pub use cpm86::{Program86, Stop86};
pub use cpu::{Bus86, Cpu86, Undocumented};
