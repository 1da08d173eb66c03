//! An exact 8080 with models of S-100 boards.

mod host;
mod x86;

/// What the other cpmforge crates need. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    pub mod host {
        pub use crate::host::*;
    }
    pub mod x86 {
        pub use crate::x86::*;
    }
}
