//! An 8086 assembler that gives the hex file, the listing and the symbol file of Digital Research's
//! ASM-86 1.1.
//!
//! [`Assembler`] works on bytes in memory, and never panics on any input. [`Build`] assembles
//! files from a build script. An assembly's [`Index`] ties its bytes and its listing to the source.
//!
//! The feature `analysis` adds `Assembler::add_to`, by which `asm80::analysis` answers an editor for
//! these sources too. The feature `packed` reads sources that are squeezed, crunched or CrLZH.
//!
//! ```
//! let assembly = asm86::Assembler::new()
//!     .define("BDOS", 224)
//!     .library("QUIT.LIB", " MOV CL,0\n INT BDOS\n")
//!     .assemble("TINY.A86", b" ORG 100H\nGO: CLD\n INCLUDE QUIT.LIB\n");
//! assert!(assembly.succeeded(), "{}", assembly.render(false));
//! assert!(assembly.h86().ends_with(b":05010081FCB100CDE01F\r\n:00000001FF\r\n"));
//! assert_eq!(assembly.symbol("go"), Some(0x100));
//! ```

#[cfg(feature = "analysis")]
mod analysis;
mod assembler;
mod assembly;
mod build;
mod controls;
mod expr;
mod fault;
mod files;
mod index;
mod instructions;
mod lexer;
mod limits;
mod names;
mod output;
mod pass;
mod report;
mod settings;
mod token;
mod value;

pub use assembler::Assembler;
pub use assembly::Assembly;
pub use base::diagnostic::{Diagnostic, Label, Severity, Span, Warning};
pub use base::libraries::{Library, LibraryFolders, LibraryLoader};
pub use base::source::ListingEntry;
pub use build::{Build, BuildError};
pub use controls::{Controls, ControlsError, Destination, HexFormat};
pub use index::{Index, Line, Symbol, SymbolKind};
pub use link80::Error as CmdError;
pub use link80::cmd::{Generated, Parameters};
pub use value::Segment;

/// What the other cpmforge crates need. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "analysis")]
    pub use crate::analysis::Language8086;
    pub use crate::instructions::mnemonics;
    pub use crate::token::reserved_words;
}
