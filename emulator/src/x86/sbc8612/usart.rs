//! The console's 8251. It is mute until it is set up, and its line takes no time.

use crate::host::Console;
use crate::x86::Stop86;

const TRANSMIT_ENABLE: u8 = 0x01;
const RECEIVE_ENABLE: u8 = 0x04;
const INTERNAL_RESET: u8 = 0x40;

/// TxRDY, TxEMPTY and DSR.
const CAN_SEND: u8 = 0x85;
const HAS_RECEIVED: u8 = 0x02;

/// This many status reads, each so few instructions after the last, are a wait for a key.
const IDLE_POLLS: u32 = 64;
const TIGHT_LOOP: u64 = 16;

#[derive(Clone, Copy, Default)]
enum Expected {
    #[default]
    Mode,
    SyncCharacters(u8),
    Command,
}

#[derive(Default)]
pub struct Usart {
    expected: Expected,
    command: u8,
    received: Option<u8>,
    polls: u32,
    last_poll: u64,
}

impl Usart {
    pub fn control(&mut self, byte: u8) {
        self.expected = match self.expected {
            Expected::Mode if byte & 3 == 0 => Expected::SyncCharacters(2 - (byte >> 7)),
            Expected::SyncCharacters(2) => Expected::SyncCharacters(1),
            Expected::Mode | Expected::SyncCharacters(_) => Expected::Command,
            Expected::Command if byte & INTERNAL_RESET != 0 => {
                self.command = 0;
                Expected::Mode
            }
            Expected::Command => {
                self.command = byte;
                Expected::Command
            }
        };
    }

    /// The status, and a reason to stop if the guest only waits.
    pub fn status(&mut self, now: u64, console: &mut dyn Console) -> (u8, Option<Stop86>) {
        self.polls = if now - self.last_poll <= TIGHT_LOOP {
            self.polls + 1
        } else {
            0
        };
        self.last_poll = now;
        let is_idle = self.polls >= IDLE_POLLS;
        let can_receive = self.command & RECEIVE_ENABLE != 0;
        if can_receive && self.received.is_none() && (is_idle || console.key_waiting()) {
            self.received = console.take_key();
        }
        let status = if self.command & TRANSMIT_ENABLE == 0 {
            0
        } else {
            CAN_SEND
        };
        if is_idle {
            self.polls = 0;
        }
        match self.received {
            Some(_) => (status | HAS_RECEIVED, None),
            None if !is_idle => (status, None),
            None if can_receive && status != 0 => (status, Some(Stop86::NeedsKey)),
            None => {
                let reason = "the CPU waits for the 8251, which has not been initialised";
                (status, Some(Stop86::Fault(reason.to_owned())))
            }
        }
    }

    pub fn receive(&mut self) -> u8 {
        self.polls = 0;
        self.received.take().unwrap_or(0)
    }

    pub fn send(&mut self, byte: u8, console: &mut dyn Console) {
        self.polls = 0;
        if self.command & TRANSMIT_ENABLE != 0 {
            console.write(byte & 0x7F);
        }
    }
}
