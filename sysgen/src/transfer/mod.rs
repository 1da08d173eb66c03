//! From an image to a real diskette, and back.

mod payload;
mod port;
mod writer;
pub mod xmodem;

pub use payload::Payload;
pub use port::{Port, finish};
