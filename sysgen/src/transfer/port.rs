//! The host's end of the serial line.

use std::io;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

/// A serial port that carries 8 bits with no flow control, and the user who watches the transfer.
///
/// All waiting is done here, so a transfer needs no clock, no thread and no particular executor.
/// The methods may simply block; the transfer's future is then ready when it is first polled.
// A transfer is generic over its port, so its future is `Send` whenever the port's are.
#[allow(async_fn_in_trait)]
pub trait Port {
    /// The next byte, or `None` after `milliseconds` of silence. An error of the kind
    /// [`Interrupted`](io::ErrorKind::Interrupted) cancels the transfer, at the other end too.
    async fn read(&mut self, milliseconds: u32) -> io::Result<Option<u8>>;

    /// Sends all of `bytes`.
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Whether the diskette may be overwritten. The question is the writer's, and names the drive.
    async fn confirm(&mut self, question: &str) -> bool;

    /// Tells how many bytes have been accepted so far.
    fn progress(&mut self, _bytes: usize) {}
}

/// Runs a transfer on a port whose methods block.
pub fn finish<T>(transfer: impl Future<Output = T>) -> T {
    match pin!(transfer).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("a port that blocks is never pending"),
    }
}
