//! The harness at the guest's console.

use super::{Error, Harness};
use crate::guest::Pause;
use crate::line::{Cable, MOST_UNREAD_OUTPUT, Pace};
use crate::machine::Stop;
use crate::waiting::WaitDetector;

/// The console is looked at after this many cycles.
const SLICE: u64 = 20_000;

/// Typing and expecting. The transcript has each byte as the character of its low seven bits, and
/// no carriage returns or NULs, so that its lines end in `\n`.
impl Harness {
    /// Queues keys. Each is pressed when the guest waits for it, so none is lost to a check for a break.
    pub fn type_text(&mut self, keys: impl AsRef<[u8]>) {
        (self.guest.machine).send(Cable::Console, keys.as_ref(), Pace::WhenAwaited);
    }

    /// Queues keys and Return.
    pub fn type_line(&mut self, line: impl AsRef<[u8]>) {
        self.type_text(line);
        self.type_text("\r");
    }

    /// Runs until the console shows `text`, and gives what it showed between the last match and this.
    pub fn expect(&mut self, text: &str) -> Result<String, Error> {
        let wanted = text.replace('\r', "");
        let end = self.cycles().saturating_add(self.cycle_limit);
        let (mut from, mut pause) = (self.seen, None);
        loop {
            if let Some(offset) = self.transcript[from..].find(&wanted) {
                let before = self.transcript[self.seen..from + offset].to_owned();
                self.seen = from + offset + wanted.len();
                return Ok(before);
            }
            if let Some(pause) = pause {
                return Err(self.failure(&format!("{text:?} does not appear"), &pause));
            }
            from = from.max(self.transcript.len().saturating_sub(wanted.len()));
            pause = self.run_slice(end);
        }
    }

    /// Runs until the guest has taken every key and waits for another, or the program ends. Gives
    /// what the console has shown since the last match.
    pub fn wait(&mut self) -> Result<String, Error> {
        let end = self.cycles().saturating_add(self.cycle_limit);
        let mut detector = WaitDetector::default();
        loop {
            let shown = self.transcript.len();
            let pause = self.run_slice(end);
            let (machine, has_shown) = (&self.guest.machine, self.transcript.len() > shown);
            detector.observe(machine.line(Cable::Console), machine.now(), has_shown);
            match pause {
                None if !detector.is_sure() => {}
                None | Some(Pause::Exited) => break,
                Some(Pause::Stop(Stop::Idle | Stop::Halted)) if self.guest.awaits_key() => break,
                Some(pause) => return Err(self.failure("no prompt comes", &pause)),
            }
        }
        let seen = std::mem::replace(&mut self.seen, self.transcript.len());
        Ok(self.transcript[seen..].to_owned())
    }

    /// Waits for the prompt, types a line, and gives all that follows up to the next wait: the
    /// echo, the output and the new prompt.
    pub fn command(&mut self, line: impl AsRef<[u8]>) -> Result<String, Error> {
        self.wait()?;
        self.type_line(line);
        self.wait()
    }

    /// All that the console has shown.
    pub fn transcript(&self) -> &str {
        &self.transcript
    }

    /// The bytes that have gone to the printer.
    pub fn printed(&self) -> &[u8] {
        self.guest.machine.line(Cable::Printer).output()
    }

    /// Runs a little, and gives the reason if there is no going on before `end`.
    fn run_slice(&mut self, end: u64) -> Option<Pause> {
        self.stack = None;
        let pause = self.run(SLICE.min(end.saturating_sub(self.cycles())));
        (pause != Pause::Stop(Stop::Limit) || self.cycles() >= end).then_some(pause)
    }

    pub(super) fn run(&mut self, cycles: u64) -> Pause {
        let pause = self.guest.run(cycles);
        let output = self.guest.machine.line_mut(Cable::Console).take_output();
        let characters = output.into_iter().map(|byte| char::from(byte & 0x7F));
        self.transcript
            .extend(characters.filter(|c| !matches!(c, '\r' | '\0')));
        match self.transcript.len() > MOST_UNREAD_OUTPUT {
            true => Pause::Failed(format!(
                "the console has shown over {} MiB",
                MOST_UNREAD_OUTPUT >> 20
            )),
            false => pause,
        }
    }
}
