//! What an editor asks about a source: diagnostics and their fixes, definitions, references,
//! renames, the outline, completion and hover. It needs the `analysis` feature, and knows no
//! protocol.
//!
//! ```
//! use asm80::analysis::{MemoryFiles, Position, Workspace};
//!
//! let files = MemoryFiles::new();
//! files.insert("IO.LIB", "PORT EQU 2\n");
//! let mut workspace = Workspace::in_memory(&asm80::Assembler::new(), files);
//! workspace.open("MAIN.ASM", " MACLIB IO\n OUT PORT\n JMP NOWHERE\n");
//!
//! let port = Position::new(1, 5);
//! assert!(workspace.definition("MAIN.ASM", port)[0].path.ends_with("IO.LIB"));
//! assert!(workspace.hover("MAIN.ASM", port).unwrap().markdown.contains("0002H"));
//! assert_eq!(workspace.rename("MAIN.ASM", port, "DATA")?.len(), 2);
//! assert_eq!(workspace.diagnostics("MAIN.ASM")[0].range.start, Position::new(2, 5));
//! # Ok::<(), asm80::analysis::Error>(())
//! ```

mod completion;
mod cursor;
mod diagnostics;
mod documents;
mod fixes;
mod hover;
mod i8080;
pub(crate) mod language;
mod navigation;
mod position;
pub(crate) mod project;
mod rename;
mod sharing;
mod stored_text;
mod units;
mod workspace;

pub use base::Error;
pub use base::files::MemoryFiles;
pub use completion::Completion;
pub use diagnostics::PlacedDiagnostic;
pub use fixes::Fix;
pub use hover::Hover;
pub use navigation::OutlineItem;
pub use position::{Location, Position};
pub use stored_text::StoredText;
pub use workspace::Workspace;
