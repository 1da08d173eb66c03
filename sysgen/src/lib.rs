//! Builds CP/M boot disks and proves them by booting them.

mod container;
mod disk;
mod genuine;
mod recover;
mod writer;
mod xmodem;

/// What the commands need. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::container::*;
    pub use crate::disk::*;
    pub use crate::genuine::*;
    pub use crate::recover::*;
    pub use crate::writer::*;
    pub mod xmodem {
        pub use crate::xmodem::*;
    }
}
