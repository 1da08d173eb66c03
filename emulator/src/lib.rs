//! An exact 8080 and Z80, and a harness for testing their code.
//!
//! - [`Harness`] loads code, calls routines by name, types at a console and expects output.
//!   `mkcpm` gives one for a disk that it has booted.
//! - [`Cpu`] and [`Z80`] are the processors alone, for an emulator with a [`Bus`] of your own.

// The layers, from the bottom. A module imports only from the groups before its own.

mod memory;

mod bus;
mod host;
mod processors;

mod check;
mod chips;
mod terminal;

mod boards;

mod machine;

mod session;

mod debug;

mod debugger;
mod harness;

pub use boards::PortContext;
pub use harness::{Error, ErrorKind, Harness, Location, Returned};
pub use processors::i8080::{Cpu, Flags, Registers};
pub use processors::user_bus::Bus;
pub use processors::z80::Z80;

/// What the other cpmforge crates need. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::boards::{Settings, Value, board_kinds, create_board};
    pub use crate::bus::{Cable, Device, Glyph, Io, LineFormat, LineMode, LinePort, Pace, Screen};
    pub use crate::check::Bug;
    pub use crate::debug::{Coverage, Monitor, Profile, SourceMap, Trace, flow};
    pub use crate::debug::{bug_report, start_checking};
    pub use crate::debugger::{
        AddedSite, Breakpoint, Condition, DebugStop, Debugger, Motion, Site, Trigger, Variable,
        Writer,
    };
    pub use crate::harness::{harness, harness_with_disks, machine_of};
    pub use crate::host::{Console, HostBdos, HostFolder};
    pub use crate::machine::{
        FirstUndocumented, Machine, Moment, Recorded, Recording, Stop, Undocumented,
    };
    pub use crate::memory::Address;
    pub use crate::processors::{AnyCpu, Processor};
    pub use crate::session::{Session, WaitDetector};
    pub use crate::terminal::{Arrows, Painter, Terminal, TerminalKind};
}
