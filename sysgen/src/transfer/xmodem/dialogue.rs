//! The text around a transfer: the writer's questions before it, and its result after it.

use super::{Abort, BLOCK, CANCEL, MOST_NOISE, Port};

const COMMAND_PROMPT: &str = "(W/R)? ";
const OVERWRITE_PROMPT: &str = "(Y/N)? ";
const NEXT_FORMAT: u8 = b'F';
const SUCCESS: &str = "Done.";

/// In a transfer the writer acts only after a second of silence.
const SILENCE_MILLISECONDS: u32 = 2000;
/// More than a block and some prompts.
const LONGEST_BURST: usize = 1024;

/// What the other end has printed.
#[derive(Default)]
pub struct Dialogue {
    /// The size of the diskette's raw image, by which one of the writer's formats is chosen.
    diskette_bytes: Option<usize>,
    /// The format that the writer has named, and is about to use.
    pub format: Option<String>,
    /// The other end is known to be the writer, so that nothing else can begin a transfer.
    is_writer: bool,
    text: String,
    is_commanded: bool,
    confirmed: bool,
    /// The formats that it has offered, and that were of another size.
    declined: Vec<String>,
}

impl Dialogue {
    /// With our writer or any other program. Without a size, the writer keeps its format.
    pub fn new(diskette_bytes: Option<usize>) -> Self {
        Self {
            diskette_bytes,
            ..Self::default()
        }
    }

    /// With our writer alone, which is brought back to its question from whatever it was doing.
    pub async fn with_writer(port: &mut impl Port, diskette_bytes: usize) -> Result<Self, Abort> {
        let mut dialogue = Self::new(Some(diskette_bytes));
        dialogue.is_writer = true;
        for keys in [&b"\r"[..], &CANCEL, &CANCEL] {
            port.write(keys).await?;
            let mut is_asked = false;
            for _ in 0..LONGEST_BURST {
                // Each key that is no command brings one more prompt, close behind.
                let wait = if is_asked { 300 } else { SILENCE_MILLISECONDS };
                match port.read(wait).await? {
                    Some(byte) => dialogue.record(byte),
                    None if is_asked => return Ok(dialogue),
                    None => break,
                }
                is_asked = dialogue.text.ends_with(COMMAND_PROMPT);
            }
        }
        Err(Abort::NeverBegan(dialogue.last_message()))
    }

    /// Whether a request for a block, or a block, is to be believed. Noise can look like either.
    pub(super) fn may_begin(&self, command: u8) -> bool {
        !self.is_writer || (self.is_commanded && (command == b'R' || self.confirmed))
    }

    pub(super) fn record(&mut self, byte: u8) {
        if matches!(byte, b' '..=b'~' | b'\n') {
            self.text.push(byte.into());
        }
    }

    /// Answers the writer if it has just asked something; `command` is `W` or `R`.
    pub(super) async fn answer(&mut self, port: &mut impl Port, command: u8) -> Result<(), Abort> {
        if self.text.ends_with(COMMAND_PROMPT) {
            self.is_commanded = self.takes_format()?;
            let key = if self.is_commanded {
                command
            } else {
                NEXT_FORMAT
            };
            port.write(&[key]).await?;
            // The writer does not echo every key, and one prompt must get one answer.
            self.text.push(key.into());
        } else if self.text.ends_with(OVERWRITE_PROMPT) {
            if self.confirmed {
                // The writer is back at its question, so it failed before the transfer began.
                port.write(b"N").await?;
                return Err(Abort::NeverBegan(self.last_message()));
            }
            if !self.takes_format()? {
                return Ok(port.write(b"N").await?);
            }
            if let Err(abort) = self.require_stated_size() {
                port.write(b"N").await?;
                return Err(abort);
            }
            let question = self.text.lines().last().unwrap_or_default();
            self.confirmed = command == b'W' && port.confirm(question).await;
            port.write(if self.confirmed { b"Y" } else { b"N" }).await?;
            if command == b'W' && !self.confirmed {
                return Err(Abort::Declined);
            }
        }
        Ok(())
    }

    /// Whether the format that the writer's prompt names, if any, has the diskette's size.
    fn takes_format(&mut self) -> Result<bool, Abort> {
        let Some(format) = named_format(self.text.lines().last().unwrap_or_default()) else {
            return Ok(true);
        };
        let is_other = |bytes: &usize| !format.ends_with(&format!("({bytes} bytes)"));
        match self.diskette_bytes.filter(is_other) {
            None => self.format = Some(format.to_owned()),
            Some(bytes) if self.declined.iter().any(|it| it == format) => {
                return Err(Abort::NoSuchFormat(
                    bytes,
                    std::mem::take(&mut self.declined),
                ));
            }
            Some(_) => {
                self.declined.push(format.to_owned());
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A writer of one format states its size on the line before its question. It would itself find
    /// an image too short or too long only once it had overwritten the diskette.
    fn require_stated_size(&self) -> Result<(), Abort> {
        let stated = self.text.lines().nth_back(1).and_then(stated_size);
        match self.diskette_bytes.zip(stated) {
            // An image that XMODEM has brought may end in its last block's padding.
            Some((bytes, size)) if bytes < size || bytes.div_ceil(BLOCK) > size.div_ceil(BLOCK) => {
                let format = format!("one of {size} bytes");
                Err(Abort::NoSuchFormat(bytes, vec![format]))
            }
            _ => Ok(()),
        }
    }

    /// The part of `data` to send. The writer has no place for bytes after the last sector.
    pub(super) fn part_for_receiver<'a>(&self, data: &'a [u8]) -> &'a [u8] {
        let length = self.diskette_bytes.filter(|_| self.confirmed);
        length.and_then(|length| data.get(..length)).unwrap_or(data)
    }

    pub(super) fn reports_success(&self) -> bool {
        self.text.ends_with(SUCCESS)
    }

    /// The last line that is not one of the writer's questions.
    pub(super) fn last_message(&self) -> String {
        let is_message = |line: &&str| {
            !line.trim().is_empty()
                && !line.contains(COMMAND_PROMPT)
                && !line.contains(OVERWRITE_PROMPT)
                && stated_size(line).is_none()
        };
        let message = self.text.lines().rfind(is_message).unwrap_or_default();
        message.trim().chars().take(200).collect()
    }
}

/// The words such as "ibm-3740 (256256 bytes)" in the writer's prompt.
fn named_format(prompt: &str) -> Option<&str> {
    let (_, rest) = prompt.split_once(" the ")?;
    Some(rest.split_once(" diskette in ")?.0)
}

/// The bytes in "The image must have 77 tracks of 3328 bytes."
fn stated_size(line: &str) -> Option<usize> {
    let shape = line.strip_prefix("The image must have ")?;
    let (tracks, bytes) = shape.strip_suffix(" bytes.")?.split_once(" tracks of ")?;
    usize::checked_mul(tracks.parse().ok()?, bytes.parse().ok()?)
}

/// The error for a cancel after `bytes`, with the reason that the other end goes on to print.
pub(super) async fn cancelled(port: &mut impl Port, bytes: usize) -> Abort {
    let mut dialogue = Dialogue::default();
    for _ in 0..MOST_NOISE {
        let Ok(Some(byte)) = port.read(2500).await else {
            break;
        };
        dialogue.record(byte);
    }
    Abort::Cancelled(bytes, dialogue.last_message())
}
