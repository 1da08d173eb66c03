//! The object and image formats of CP/M, and a linker that gives LINK-80's bytes.
//!
//! [`Build`] links files from a build script. Everything else takes bytes and returns bytes.
//!
//! ```
//! let image = link80::hex::read(b":03010000C3000039\r\n:00000001FF\r\n")?;
//! assert_eq!(image.get(0x100), Some(0xC3));
//! assert_eq!(image.to_com()?.len(), 128);
//! # Ok::<(), link80::Error>(())
//! ```

mod build;
pub mod cmd;
mod constants;
mod convert;
mod diskdef;
mod error;
pub mod hex;
mod image;
mod input;
mod librarian;
mod link;
mod locate;
mod overlay;
mod padding;
#[doc(hidden)]
mod rel;
mod relocate;
mod session;
mod tail;
pub mod tape;

pub use base::diagnostic::{Diagnostic, Label, Severity, Span, Warning};
pub use build::Build;
pub use error::Error;
pub use image::Image;
pub use link::{Layout, Linker, Program, ProgramKind};
pub use relocate::Relocatable;

/// What the other cpmforge crates need. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    // For the assembler.
    pub use crate::constants::rust_constants;
    pub mod hex {
        pub use crate::hex::write::{HexWriter, write_record};
    }
    pub mod rel {
        pub use crate::rel::{Address, Item, Name, RelWriter, Segment};
    }

    // For mkcpm.
    pub use crate::cmd::h86::h86_image;
    pub use crate::diskdef::Style as TablesStyle;
    pub use crate::locate::{Expectation, Linked, Location, Placement, Section, Template, locate};

    // For the commands.
    pub use crate::convert::{Conversion, ImageFormat};
    pub use crate::diskdef::Tables;
    pub use crate::input::InputFile;
    pub use crate::librarian::Library;
    pub use crate::overlay::overlay;
    pub use crate::session::{Overlay, link};
    pub use crate::tail::{GencmdTail, GendefTail, LibTail, LinkTail};
}
