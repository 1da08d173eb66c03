//! Files and diskettes over a serial line: XMODEM, FORMAT and the stand-alone writer.

mod api;
pub mod link;
mod mixed;
#[cfg(unix)]
mod pseudo_terminal;
mod utilities;
mod writer;
