//! The host's end of an XMODEM transfer, with our stand-alone writer or any other program.
//!
//! The receiver drives retries. If both ends timed out alike, a late ACK could be taken for the
//! next block's, so the sender waits much longer.

mod dialogue;
mod receive;
mod send;
#[cfg(test)]
mod tests;

use std::{fmt, io};

use base::cpm::END_OF_FILE;
use base::crc;
use disk::DiskFormat;

use super::Port;

pub use dialogue::Dialogue;
pub use receive::receive;
pub use send::send;

/// A transfer that went through.
#[derive(Debug, Default)]
pub struct Transfer {
    /// What was received, in whole blocks. Empty after `send`.
    pub data: Vec<u8>,
    /// How many bytes were sent.
    pub sent: usize,
    /// How many times a block had to be sent again.
    pub retries: usize,
}

impl Transfer {
    /// Takes off the padding of the last block, if the rest is exactly an image in one of
    /// `formats`. Other emulators refuse an image of any other size.
    pub fn trim_to(&mut self, formats: &[DiskFormat]) {
        let is_padded = |&size: &usize| {
            let padding = self.data.get(size..).unwrap_or_default();
            (1..BLOCK).contains(&padding.len()) && padding.iter().all(|&byte| byte == END_OF_FILE)
        };
        let mut sizes = formats.iter().map(|format| format.raw_size() as usize);
        if let Some(size) = sizes.find(is_padded) {
            self.data.truncate(size);
        }
    }
}

/// Why a transfer did not go through. A caller can match on it to add advice about its own port.
#[derive(Debug)]
pub enum Abort {
    /// The port failed.
    Io(io::Error),
    /// The other end never began. The text is the last that it printed.
    NeverBegan(String),
    /// The user would not have the diskette overwritten.
    Declined,
    /// The writer has no format of so many bytes, but only these.
    NoSuchFormat(usize, Vec<String>),
    /// The other end gave up after so many bytes, and then printed this text.
    Cancelled(usize, String),
    /// The block after so many bytes failed every try.
    TooManyErrors(usize),
    /// The sender skipped a block after so many bytes.
    OutOfStep(usize),
    /// The sender went past the limit of 16 MiB.
    TooLong,
}

impl fmt::Display for Abort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(f, "{error}"),
            Self::NeverBegan(text) if text.is_empty() => write!(f, "nothing answers"),
            Self::NeverBegan(text) => write!(f, "no transfer began; the other end said `{text}`"),
            Self::Declined => write!(f, "the diskette was left as it is"),
            Self::NoSuchFormat(bytes, formats) => {
                let formats = formats.join(", ");
                write!(
                    f,
                    "the writer has no format of {bytes} bytes, but only {formats}"
                )
            }
            Self::Cancelled(bytes, text) => {
                let colon = if text.is_empty() { "" } else { ": " };
                write!(
                    f,
                    "the other end cancelled after {bytes} bytes{colon}{text}"
                )
            }
            Self::TooManyErrors(bytes) => {
                write!(f, "the block after byte {bytes} failed {MOST_TRIES} times")
            }
            Self::OutOfStep(bytes) => write!(f, "the sender skipped a block after byte {bytes}"),
            Self::TooLong => write!(f, "the sender went past {} MiB", MOST_BYTES >> 20),
        }
    }
}

impl From<Abort> for base::Error {
    fn from(abort: Abort) -> Self {
        let error = Self::new(abort.to_string());
        match abort {
            Abort::TooManyErrors(_) => error.help("try a lower baud rate at both ends"),
            _ => error,
        }
    }
}

impl From<io::Error> for Abort {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// The most that `receive` accepts.
const MOST_BYTES: usize = 16 << 20;
/// The size of a block.
const BLOCK: usize = 128;
const MOST_TRIES: usize = 10;
/// The most bytes that are read while waiting for an answer; any more are taken for noise.
const MOST_NOISE: usize = 8192;

const SOH: u8 = 0x01;
const STX: u8 = 0x02;
const EOT: u8 = 0x04;
const ACK: u8 = 0x06;
const NAK: u8 = 0x15;
const CAN: u8 = 0x18;
const WANT_CRC: u8 = b'C';
/// Two in a row are needed, and some may be lost.
const CANCEL: [u8; 5] = [CAN; 5];

#[derive(Clone, Copy, PartialEq)]
enum Check {
    Sum,
    Crc,
}

impl Check {
    fn of(self, data: &[u8]) -> Vec<u8> {
        match self {
            Self::Sum => vec![data.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte))],
            Self::Crc => crc::crc16(crc::XMODEM, data).to_be_bytes().to_vec(),
        }
    }
}

/// Tells the other end to stop. The line may be what failed, so `reason` is kept either way.
async fn cancel(port: &mut impl Port, reason: Abort) -> Abort {
    let _ = port.write(&CANCEL).await;
    reason
}

/// Tells the other end to stop if it was the user who ended the transfer.
async fn ended(port: &mut impl Port, result: Result<Transfer, Abort>) -> Result<Transfer, Abort> {
    match result {
        Err(Abort::Io(error)) if error.kind() == io::ErrorKind::Interrupted => {
            Err(cancel(port, Abort::Io(error)).await)
        }
        other => other,
    }
}

/// Reads `most` bytes, or fewer if the line falls silent for so long.
async fn read_until_gap(
    port: &mut impl Port,
    milliseconds: u32,
    most: usize,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while bytes.len() < most
        && let Some(byte) = port.read(milliseconds).await?
    {
        bytes.push(byte);
    }
    Ok(bytes)
}
