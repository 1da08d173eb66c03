//! The text around a transfer: the writer's questions before it, and its verdict after it.

use super::{Error, Line, MOST_NOISE};

const COMMAND_PROMPT: &str = "(W/R)? ";
const OVERWRITE_PROMPT: &str = "(Y/N)? ";
const SUCCESS: &str = "Done.";

/// What the other end has printed.
#[derive(Default)]
pub(super) struct Dialogue {
    text: String,
    confirmed: bool,
}

impl Dialogue {
    pub fn hear(&mut self, byte: u8) {
        if matches!(byte, b' '..=b'~' | b'\n') {
            self.text.push(byte.into());
        }
    }

    /// Answers the writer if it has just asked something; `command` is `W` or `R`.
    pub fn answer(&mut self, line: &mut impl Line, command: u8) -> Result<(), Error> {
        if self.text.ends_with(COMMAND_PROMPT) {
            line.write(&[command])?;
        } else if self.text.ends_with(OVERWRITE_PROMPT) {
            if self.confirmed {
                // The writer is back at its question, so it failed before the transfer began.
                line.write(b"N")?;
                return Err(Error::NeverBegan(self.last_remark()));
            }
            let question = self.text.lines().last().unwrap_or_default();
            self.confirmed = command == b'W' && line.confirm(question);
            line.write(if self.confirmed { b"Y" } else { b"N" })?;
            if command == b'W' && !self.confirmed {
                return Err(Error::Declined);
            }
        }
        Ok(())
    }

    pub fn reports_success(&self) -> bool {
        self.text.ends_with(SUCCESS)
    }

    /// The last line that is not one of the writer's questions.
    pub fn last_remark(&self) -> String {
        let is_remark = |line: &&str| {
            !line.trim().is_empty()
                && !line.contains(COMMAND_PROMPT)
                && !line.contains(OVERWRITE_PROMPT)
        };
        let remark = self.text.lines().rfind(is_remark).unwrap_or_default();
        remark.trim().chars().take(200).collect()
    }
}

/// The error for a cancel after `bytes`, with the reason that the other end goes on to print.
pub(super) fn cancelled(line: &mut impl Line, bytes: usize) -> Error {
    let mut dialogue = Dialogue::default();
    std::iter::from_fn(|| line.read(2500).ok().flatten())
        .take(MOST_NOISE)
        .for_each(|byte| dialogue.hear(byte));
    Error::Cancelled(bytes, dialogue.last_remark())
}
