//! Disk formats and the CP/M file system.
//!
//! An `ImageFile` seen through a [`DiskFormat`] is a [`Disk`] of sectors, and a disk with its
//! directory read is a [`Volume`] of files.

mod check;
mod directory;
mod diskdefs;
mod dpb;
mod error;
mod format;
mod framing;
mod imd_geometry;
mod import;
mod inspect;
mod medium;
mod name;
mod placement;
mod sectors;
mod text;
mod track;
mod validate;
mod volume;

pub use check::{Problem, Severity};
pub use directory::{Attributes, FileInfo};
pub use diskdefs::{Diskdef, LARGEST_DISKDEFS, MOST_DISKDEFS};
pub use dpb::{Dpb, RECORD_SIZE};
pub use error::DiskError;
pub(crate) use error::refuse;
pub use format::{DirectoryKind, DiskFormat, LARGEST_DISK, SideOrder};
pub use framing::Framing;
pub use import::Import;
pub use inspect::{Inspection, has_whole_size, inspect};
pub use name::{FileName, Pattern};
pub use placement::skew_table;
pub use sectors::{BLANK, Disk};
pub use text::CopyMode;
pub(crate) use text::decode;
pub use track::{Recording, SectorAddress, TrackException, TrackFormat};
pub use validate::FormatFault;
pub use volume::{Salvaged, Volume};
