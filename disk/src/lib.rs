//! Disk images, their formats, and the CP/M file system.
//!
//! Each layer uses only those before it:
//!
//! 1. [`medium`]: tracks and sectors, as a controller meets them.
//! 2. `format`: a [`DiskFormat`] says which tracks a disk has, and where CP/M's records lie on them.
//! 3. `container`: an [`ImageFile`] is a medium that was read from a file and can be written back.
//! 4. `sectors`: a [`Disk`] is an image file with a format.
//! 5. `filesystem`: a [`Volume`] is a disk with its directory read.
//! 6. `detection`: which format an image has.
//! 7. [`card`]: the disks of a memory card.
//! 8. `operations`: what a user does to an [`OpenDisk`], with the rules that keep it safe.

pub mod card;
mod container;
mod detection;
mod filesystem;
mod format;
pub mod medium;
mod operations;
mod sectors;

pub use container::{Container, ImageFile};
pub use detection::{
    DiskdefFiles, Inspection, Order, advised_diskdef, compare_orders, confirm, has_only_stray_data,
    has_whole_size, inspect,
};
pub use filesystem::{Attributes, CopyMode, FileContents, FileInfo, Import, Problem, Volume};
#[cfg(feature = "containers")]
pub use filesystem::{Sector, SectorState, SectorUse, readable_text};
pub use format::{
    BLANK, DirectoryKind, DiskFormat, Diskdef, FormatFault, FormatId, Framing, KnownFormat,
    LARGEST_DISK, RawLayout, SideOrder, TrackException, TrackFormat, catalogue, catalogue_formats,
    catalogued, is_uniform,
};
pub use medium::SectorAddress;
pub use operations::{Conversion, OpenDisk, Selection, losses_as_raw};
#[cfg(feature = "containers")]
pub use operations::{Extraction, HostFile, Member, OpenArchive};
pub use sectors::Disk;
