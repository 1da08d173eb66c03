//! Getting a program or a disk ready to run: its machine, its names and lines, and the files that
//! keep what it writes. It knows no terminal and no command line.

mod coverage;
mod debug_info;
mod diagnostics;
mod drive_format;
mod images;
#[cfg(feature = "emulator")]
mod in_memory;
mod loader;
mod machine;
mod memory_image;
mod modules;
mod program;
mod program86;
mod program_symbols;
mod slices;
#[cfg_attr(not(feature = "cpm86"), path = "no_source86.rs")]
mod source86;
mod symbols;
mod symbols86;

pub use coverage::add_coverage;
pub(crate) use drive_format::disk_for_drive;
pub use images::KeptImages;
pub use loader::Loader;
pub(crate) use machine::harness;
#[cfg(feature = "emulator")]
pub(crate) use machine::most_disks;
pub use machine::{DiskOptions, MachinePlan, StartOptions};
pub use memory_image::MemoryImage;
pub use program::{ProgramKind, ProgramOptions};
pub use slices::{Activity, Slices, keys_for, pace_of};
pub use symbols::assemble_line;
