//! Which format an image has. CP/M disks do not state it, so it is decided by evidence.
//!
//! `size`, `directory`, `contents` and `bios` each gather one kind, with `survey` for what needs no
//! format. A `candidate` is the image under one format. `inspect` tries the known formats and hands
//! them to `with_files` or `empty`, and `derive` looks for a better one that nobody has listed.

mod bios;
mod candidate;
mod choice;
mod contents;
mod derive;
mod directory;
mod diskdef_files;
mod empty;
mod evidence;
mod inspect;
mod inspection;
mod named;
mod order;
mod size;
mod survey;
mod with_files;

pub use directory::has_only_stray_data;
pub use diskdef_files::DiskdefFiles;
pub use inspect::inspect;
pub(crate) use inspection::Certainty;
pub use inspection::{Inspection, advised_diskdef};
pub use named::confirm;
pub use order::{Order, compare_orders};
pub use size::has_whole_size;
