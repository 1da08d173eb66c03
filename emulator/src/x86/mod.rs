//! The 8086: its core, CP/M-86 over a host folder, and Intel's iSBC 86/12.

#![doc(hidden)]

mod cpm86;
mod cpu;
mod sbc8612;

pub use cpm86::Program86;
pub use cpu::{Bus86, Cpu86, Undocumented};
pub use sbc8612::{Sbc8612, Wiring86};

/// Why an 8086 program or machine returns from `run`.
#[derive(Debug, PartialEq, Eq)]
pub enum Stop86 {
    /// It has run the instructions that it was given.
    Limit,
    /// It waits for a key. Run it again when there is one.
    NeedsKey,
    /// The program has ended, or the machine has halted.
    Exit,
    Fault(String),
}
