//! Runs and debugs a program or a machine a slice at a time, as the `emu80` command does.
//!
//! All is in memory, and nothing here reads a clock, sleeps or touches a file, so it also works in
//! WebAssembly. The front end decides when to run, and waits as each [`Status`] tells it to.
//!
//! ```
//! use mkcpm::emulator::{Emulator, Motion, Status};
//!
//! let source = "\tORG 100H\n\tMVI E,'!'\n\tMVI C,2\n\tCALL 5\n\tRET\n";
//! let mut guest = Emulator::new().file("BANG.ASM", source).load("BANG.ASM", "")?;
//! guest.break_at_line("BANG.ASM", 4)?;
//! assert!(matches!(guest.run(1000), Status::Breakpoint));
//! assert_eq!(guest.place().line(), Some(("BANG.ASM", 4)));
//!
//! guest.resume(Motion::Continue)?;
//! assert!(matches!(guest.run(1000), Status::Ended));
//! assert_eq!(guest.take_output(), b"!");
//! # Ok::<(), mkcpm::Error>(())
//! ```

mod builder;
mod console;
mod control;
mod guest;
mod inspection;
mod storage;

pub use builder::{Emulator, possible_targets};
pub use console::Terminal;
pub use control::{Motion, Status};
pub use guest::Guest;
pub use inspection::{Place, Register};
