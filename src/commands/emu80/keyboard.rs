//! Standard input, read on a thread of its own so that the guest never has to wait for it.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use emu80::internal::Arrows;

use super::arguments::ExitKey;
#[cfg(windows)]
use super::windows_console;

const CHUNK: usize = 4096;
/// XMODEM's blocks start with one of these.
const BLOCK_STARTS: [u8; 2] = [0x01, 0x02];
/// After this much silence a transfer is over, and the exit key counts again.
const END_OF_TRANSFER: Duration = Duration::from_millis(250);

/// The bytes of one key come no further apart than this.
const WITHIN_KEY: Duration = Duration::from_millis(25);

/// What has come from standard input.
pub enum Input {
    Bytes(Vec<u8>),
    Nothing,
    Ended,
}

pub struct Keyboard {
    pub is_terminal: bool,
    pub exit_key: ExitKey,
    arrows: Option<Arrows>,
    /// Started on first use, so that a program that reads no key takes none from a script's input.
    chunks: Option<Receiver<Vec<u8>>>,
    #[cfg(windows)]
    line: Option<windows_console::Line>,
    transfer_seen: Option<Instant>,
}

impl Keyboard {
    pub fn new(exit_key: ExitKey, arrows: Option<Arrows>) -> Self {
        Self {
            is_terminal: io::stdin().is_terminal(),
            exit_key,
            arrows,
            chunks: None,
            #[cfg(windows)]
            line: windows_console::is_input().then(Default::default),
            transfer_seen: None,
        }
    }

    /// The next bytes, if they come within `patience`.
    pub fn read(&mut self, patience: Duration) -> Input {
        match self
            .chunks
            .get_or_insert_with(start_reading)
            .recv_timeout(patience)
        {
            Ok(bytes) => Input::Bytes(bytes),
            Err(RecvTimeoutError::Timeout) => Input::Nothing,
            Err(RecvTimeoutError::Disconnected) => Input::Ended,
        }
    }

    /// The same for a prompt, where a terminal gives whole lines.
    pub fn read_lines(&mut self, patience: Duration) -> Input {
        let input = self.read(patience);
        #[cfg(windows)]
        if let (Some(line), Input::Bytes(keys)) = (&mut self.line, &input) {
            return line.press(keys).map_or(Input::Ended, Input::Bytes);
        }
        input
    }

    /// Drops an unfinished line after Ctrl-C, as a Unix terminal does by itself.
    pub fn cancel_line(&mut self) {
        #[cfg(windows)]
        self.line.as_mut().map(std::mem::take);
    }

    /// The guest's codes for `bytes`, and for the rest of a key that they end within.
    pub fn translate(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        let Some(arrows) = self.arrows else {
            return bytes;
        };
        let most = bytes.len() + CHUNK;
        while Arrows::ends_within_key(&bytes)
            && bytes.len() < most
            && let Input::Bytes(more) = self.read(WITHIN_KEY)
        {
            bytes.extend(more);
        }
        arrows.translate(&bytes)
    }

    /// Whether `keys` are one key that a person has pressed, and no script or paste.
    pub fn is_by_hand(&self, keys: &[u8]) -> bool {
        let is_arrow = self.arrows.is_some() && matches!(keys, [0x1B, _]);
        self.is_terminal && (keys.len() == 1 || is_arrow)
    }

    /// Removes the exit key from the end of `bytes`, if a person has pressed it. Within a file
    /// transfer the same byte is data.
    pub fn take_exit_key(&mut self, bytes: &mut Vec<u8>) -> bool {
        let is_transfer = bytes
            .iter()
            .any(|byte| BLOCK_STARTS.contains(byte) && Some(*byte) != self.exit_key.0)
            || (self.transfer_seen).is_some_and(|seen| seen.elapsed() < END_OF_TRANSFER);
        self.transfer_seen = is_transfer.then(Instant::now);
        let is_exit_key = |key: &mut u8| Some(*key) == self.exit_key.0;
        self.is_terminal && !is_transfer && bytes.pop_if(is_exit_key).is_some()
    }
}

fn start_reading() -> Receiver<Vec<u8>> {
    let (sender, receiver) = sync_channel(1);
    std::thread::spawn(move || {
        loop {
            match read_chunk() {
                Ok(bytes) => {
                    if bytes.is_empty() || sender.send(bytes).is_err() {
                        return;
                    }
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(_) => return,
            }
        }
    });
    receiver
}

/// Waits for some bytes. There are none at the end of the input.
fn read_chunk() -> io::Result<Vec<u8>> {
    #[cfg(windows)]
    if windows_console::is_input() {
        return windows_console::read_keys();
    }
    let mut buffer = [0; CHUNK];
    let length = io::stdin().read(&mut buffer)?;
    Ok(buffer[..length].to_vec())
}
