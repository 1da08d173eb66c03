//! The machines, and building a boot disk for one.

mod disk;
mod layout;
mod machines;

pub use machines::MachineChoice;
