//! An exact 8080 with models of S-100 boards.

mod cpu;
mod devices;
mod host;
mod instruction;
mod line;
mod machine;
mod medium;
mod x86;

pub use cpu::{Bus, Cpu, Flags, Registers};

/// What the other cpmforge crates need. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::instruction::{Flow, Instruction, Opcode, Operand};
    pub use crate::line::{Cable, Line, Pace};
    pub use crate::machine::{Fault, Hang, MOST_DRIVES, Machine, Memory, PortAccess, Step, Stop};
    pub use crate::medium::{Change, Encoding, Medium, MediumError, Sector, Track};
    pub mod devices {
        pub use crate::devices::serial::{I8251, Mc6850, Uart, UartStatus};
        pub use crate::devices::*;
    }
    pub mod host {
        pub use crate::host::*;
    }
    pub mod x86 {
        pub use crate::x86::*;
    }
}
