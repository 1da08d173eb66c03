//! The public API: thin builders over the rest of the crate.

mod boot_disk;
mod build;
mod computer;
#[cfg(feature = "emulator")]
pub mod emulator;
mod error;
mod generator;
mod image;
mod target;
mod transfer;
mod verifier;

pub use boot_disk::{BootDisk, BuildEvent};
pub use build::Build;
pub use computer::Computer;
pub use error::Error;
pub use generator::Generator;
#[cfg(feature = "containers")]
pub use image::{
    Archive, ArchiveFile, Container, Converted, Doubt, Extracted, HostFile, Inspected, Inspector,
};
pub use image::{DiskFile, DiskImage};
pub use target::Target;
pub use transfer::{Diskette, Writer};
pub use verifier::{Proof, Verifier};
