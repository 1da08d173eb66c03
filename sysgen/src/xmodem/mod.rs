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

pub use receive::receive;
pub use send::send;

/// A serial line and the person who watches it.
pub trait Line {
    /// The next byte, or `None` after `milliseconds` of silence.
    fn read(&mut self, milliseconds: u32) -> io::Result<Option<u8>>;

    /// Sends all of `bytes`.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Puts the writer's question to the user before a diskette is overwritten.
    fn confirm(&mut self, question: &str) -> bool;

    /// Tells how many bytes have been accepted so far.
    fn progress(&mut self, _bytes: usize) {}
}

/// A transfer that went through.
#[derive(Debug, Default)]
pub struct Transfer {
    /// What was received, in whole blocks. Empty after `send`.
    pub data: Vec<u8>,
    /// How many times a block had to be sent again.
    pub retries: usize,
}

/// Why a transfer did not go through.
#[derive(Debug)]
pub enum Error {
    /// The port failed.
    Port(io::Error),
    /// The other end never began. The text is the last that it printed.
    NeverBegan(String),
    /// The user would not have the diskette overwritten.
    Declined,
    /// The other end gave up after so many bytes, and then printed this text.
    Cancelled(usize, String),
    /// The block after so many bytes failed every try.
    TooManyErrors(usize),
    /// The sender skipped a block after so many bytes.
    OutOfStep(usize),
    /// The sender went past [`MOST_BYTES`].
    TooLong,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Port(error) => write!(f, "{error}"),
            Self::NeverBegan(text) if text.is_empty() => write!(f, "nothing answers"),
            Self::NeverBegan(text) => write!(f, "no transfer began; the other end said `{text}`"),
            Self::Declined => write!(f, "the diskette was left as it is"),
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

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Port(error)
    }
}

/// The most that `receive` accepts.
pub const MOST_BYTES: usize = 16 << 20;
/// The size of a block.
pub const BLOCK: usize = 128;
/// What fills a file's last block.
pub const PADDING: u8 = 0x1A;
const MOST_TRIES: usize = 10;
/// More than this without a pause is no answer to anything that we sent.
const MOST_NOISE: usize = 8192;

const SOH: u8 = 0x01;
const STX: u8 = 0x02;
const EOT: u8 = 0x04;
const ACK: u8 = 0x06;
const NAK: u8 = 0x15;
const CAN: u8 = 0x18;
const WANT_CRC: u8 = b'C';

#[derive(Clone, Copy, PartialEq)]
enum Check {
    Sum,
    Crc,
}

impl Check {
    fn of(self, data: &[u8]) -> Vec<u8> {
        match self {
            Self::Sum => vec![data.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte))],
            Self::Crc => crc16(data).to_be_bytes().to_vec(),
        }
    }
}

fn crc16(data: &[u8]) -> u16 {
    data.iter().fold(0, |crc, &byte| {
        (0..8).fold(crc ^ (u16::from(byte) << 8), |crc, _| {
            (crc << 1) ^ if crc & 0x8000 == 0 { 0 } else { 0x1021 }
        })
    })
}

/// Tells the other end to stop. The line may be what failed, so `reason` is kept either way.
fn cancel(line: &mut impl Line, reason: Error) -> Error {
    let _ = line.write(&[CAN; 5]);
    reason
}
