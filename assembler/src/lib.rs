//! An 8080 macro assembler that gives the bytes and the listings of Digital Research's ASM, MAC
//! and RMAC, and of Microsoft's MACRO-80, which also reads the Z80's mnemonics.
//!
//! [`Assembler`] works on bytes in memory, and never panics on any input. [`Build`] assembles
//! files from a build script. An assembly's [`Index`] ties its bytes and its listing to the source.
//!
//! The feature `analysis` adds the module of that name, with what an editor asks about a source.
//! The feature `packed` reads sources that are squeezed, crunched or CrLZH.
//!
//! ```
//! let assembly = asm80::Assembler::new().assemble("TINY.ASM", b"\tORG 100H\n\tJMP 0\n");
//! assert!(assembly.succeeded());
//! assert_eq!(assembly.hex(), b":03010000C3000039\r\n:0000000000\r\n");
//! ```

#[cfg(feature = "analysis")]
pub mod analysis;
mod assembler;
mod assembly;
mod build;
mod choice;
mod conditions;
mod controls;
mod dialect;
mod emitter;
mod encoder;
mod expr;
mod fault;
mod hints;
mod i8086_source;
mod index;
mod input;
mod lexer;
mod libraries;
mod limits;
mod m80;
mod macros;
mod output;
mod pass;
mod report;
mod scanner;
mod settings;
mod shortcut;
mod statements;
mod symbols;

pub use assembler::Assembler;
pub use assembly::Assembly;
pub use base::diagnostic::{Diagnostic, Label, Severity, Span, Warning};
pub use base::libraries::{Library, LibraryFolders, LibraryLoader};
pub use base::source::ListingEntry;
pub use build::{Build, BuildError};
pub use controls::{Controls, ControlsError};
pub use dialect::{Dialect, DialectError};
pub use index::{Index, Line, Symbol, SymbolKind};
pub use link80::{Error as ImageError, Image};

/// What the other cpmforge crates need. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "analysis")]
    pub mod analysis {
        pub use crate::analysis::language::{
            Analysis, Explanation, Language, Line, Source, Symbol, has_extension,
        };
        pub use crate::analysis::project::{Project, Projects};
    }
    pub use crate::build::cross_reference_of;
    pub use crate::symbols::keywords::reserved_words;
}
