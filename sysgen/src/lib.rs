//! Builds CP/M boot disks and proves them by booting them.
//!
//! - [`Build`] makes a disk from a build script.
//! - [`Generator`] makes one from bytes in memory. The [`BootDisk`] has its [`Layout`].
//! - [`Target`] describes the machines that disks can be built for.
//! - [`Verifier`] proves a disk that exists.
//! - [`Computer`] boots a disk into a [`Harness`], for a test to type at.
//! - [`DiskImage`] reads and changes the files on a disk.
//! - [`Diskette`] and [`Writer`] put a disk on a real machine's diskette, through a serial [`Port`].
//!
//! What a build script seldom needs is behind a feature:
//!
//! - `containers` adds Teledisk, DSK and HFE images; `Inspector`, which opens any image, card or
//!   `Archive` and shows its sectors; and `formats`, which lists the disk formats.
//! - `cpm86` adds the 8086 assembler, which CP/M-86 needs unless its loader and its system are
//!   given whole.
//! - `emulator` adds the module of that name, which runs and debugs a guest for a front end.

// The layers, from the bottom. A module imports only from the groups before its own. Those that
// `internal` draws on are marked hidden, since they are not documented for users.

#[doc(hidden)]
mod sources;
mod version;

#[doc(hidden)]
mod program;

mod system;
#[doc(hidden)]
mod target;

mod report;

mod generate;
mod transfer;

mod proof;

#[doc(hidden)]
mod cpm86;

#[cfg(feature = "containers")]
mod description;
#[doc(hidden)]
mod format_choice;
#[doc(hidden)]
mod migration;
#[doc(hidden)]
mod new_image;
mod slice_choice;

mod request;
#[doc(hidden)]
pub mod run;

mod api;

#[cfg(feature = "emulator")]
pub use api::emulator;
pub use api::{BootDisk, Build, Computer, DiskFile, DiskImage, Error, Generator, Proof, Verifier};
pub use api::{BuildEvent, Target};
pub use api::{Diskette, Writer};
pub use base::diagnostic::{Diagnostic, Label, Severity, Span, Warning};
pub use emu80::{self, Harness};
pub use report::{Content, Layout, Region, SystemSector};
pub use target::TargetSetting;
pub use transfer::Port;
#[cfg(feature = "containers")]
pub use {
    api::{
        Archive, ArchiveFile, Container, Converted, Doubt, Extracted, HostFile, Inspected,
        Inspector,
    },
    description::{Format, formats},
    disk::{CopyMode, Sector, SectorState, SectorUse},
};

/// What the commands need. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::cpm86::LoaderTracks;
    #[cfg(feature = "containers")]
    pub use crate::description::{UNEXPLAINED, describe, free_space};
    pub use crate::format_choice::{FormatName, FormatRequest, NamedImage};
    pub use crate::migration::{Migration, require_same_order};
    pub use crate::new_image::{NewImage, Origin};
    pub use crate::proof::{Depth, Event};
    pub use crate::request::{BuildRequest, Built, Input, PatchRequest, VerifyRequest};
    pub use crate::sources::File;
    pub use crate::system::{Destination, Movcpm, SystemTracks, split_system};
    #[cfg(feature = "analysis")]
    pub use crate::target::TargetFolders;
    pub use crate::target::{
        Choices, OperatingSystem, Processor, Setup, Target, identify, known_formats,
    };
    pub use crate::transfer::{Payload, finish, xmodem};
}
