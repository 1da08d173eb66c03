//! Intel HEX.
//!
//! ```
//! let image = link80::Image::from_bytes(0x100, &[0xC9])?;
//! let text = link80::hex::write(&image);
//! assert_eq!(text, b":01010000C935\r\n:00000001FF\r\n");
//! assert_eq!(link80::hex::read(&text)?, image);
//! # Ok::<(), link80::Error>(())
//! ```

pub(crate) mod read;
pub(crate) mod records;
pub(crate) mod write;

pub use read::read;
pub use write::write;
