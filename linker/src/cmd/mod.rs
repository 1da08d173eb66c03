//! CP/M-86 programs: GENCMD, LMCMD and the CMD file.

#[cfg(feature = "elf")]
mod elf;
mod file;
mod groups;
mod h86;
mod omf;

#[cfg(feature = "elf")]
pub use elf::{from_elf, is_elf};
pub use file::{CmdFile, Descriptor, Group, GroupKind};
pub use groups::{Generated, GroupValues, Parameters};
pub use h86::from_h86;
pub use omf::from_omf;
