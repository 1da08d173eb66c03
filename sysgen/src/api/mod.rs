//! The public API: thin builders over the rest of the crate.

mod build;
mod computer;
mod generator;

pub use build::Build;
pub use computer::Computer;
pub use generator::{BootDisk, Generator};
