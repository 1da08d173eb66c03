//! The CP/M file system, on the sectors of any [`Disk`](crate::Disk).

mod check;
mod directory;
mod import;
#[cfg(feature = "containers")]
mod map;
#[cfg(feature = "containers")]
mod readable;
mod text;
mod volume;

pub use check::Problem;
pub(crate) use directory::EntryKind;
pub use directory::{Attributes, FileInfo};
pub use import::Import;
#[cfg(feature = "containers")]
pub use map::{Sector, SectorState, SectorUse};
#[cfg(feature = "containers")]
pub use readable::readable_text;
pub use text::CopyMode;
pub use volume::{FileContents, Volume};
