//! The host's BDOS at the near end of the console and printer lines.

use crate::host::Console;
use crate::line::{Line, Pace};

/// A console that keeps to each key's pace, as a UART does.
pub struct LineConsole<'a> {
    console: &'a mut Line,
    printer: &'a mut Line,
    now: u64,
    /// The guest cannot go on without a key, so the next is not held back.
    is_blocked: bool,
}

impl<'a> LineConsole<'a> {
    /// The two lines at the time `now`.
    pub fn new(console: &'a mut Line, printer: &'a mut Line, now: u64) -> Self {
        Self {
            console,
            printer,
            now,
            is_blocked: false,
        }
    }

    /// Makes `call`, and makes it again for as long as it gives `needs_key` and keys are held back.
    pub fn serve<T: PartialEq>(mut self, mut call: impl FnMut(&mut Self) -> T, needs_key: &T) -> T {
        loop {
            let outcome = call(&mut self);
            if outcome != *needs_key {
                return outcome;
            }
            if self.console.unsent() == 0 || self.is_blocked {
                self.console.note_blocked();
                return outcome;
            }
            self.is_blocked = true;
        }
    }
}

impl Console for LineConsole<'_> {
    fn key_waiting(&mut self) -> bool {
        let is_ready = match self.console.next_pace() {
            Some((Pace::WhenAwaited, _)) => self.is_blocked || self.console.is_awaited(),
            next => next.is_some(),
        };
        if !is_ready {
            self.console.note_empty_poll(self.now);
        }
        is_ready
    }

    fn take_key(&mut self) -> Option<u8> {
        let is_ready = self.key_waiting();
        self.is_blocked = false;
        is_ready.then(|| self.console.take())?
    }

    fn write(&mut self, byte: u8) {
        self.console.put(byte);
    }

    fn list(&mut self, byte: u8) {
        self.printer.put(byte);
    }
}
