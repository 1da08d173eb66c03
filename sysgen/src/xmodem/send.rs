//! Sending.

use super::dialogue::{Dialogue, cancelled};
use super::{
    ACK, BLOCK, CAN, Check, EOT, Error, Line, MOST_NOISE, MOST_TRIES, NAK, PADDING, SOH, Transfer,
    WANT_CRC, cancel,
};

/// Long enough for a receiver to format a diskette before it asks for the first block.
const START_SECONDS: usize = 180;
/// Long enough for a receiver to write and verify a track, with retries.
const REPLY_MILLISECONDS: u32 = 60_000;

/// Sends `data`. If the other end is our writer, it is first told to write a diskette.
pub fn send(line: &mut impl Line, data: &[u8]) -> Result<Transfer, Error> {
    let check = wait_for_receiver(line)?;
    let mut transfer = Transfer::default();
    for (index, chunk) in data.chunks(BLOCK).enumerate() {
        let mut block = [PADDING; BLOCK];
        block[..chunk.len()].copy_from_slice(chunk);
        let number = (index + 1) as u8;
        let packet = [&[SOH, number, !number][..], &block, &check.of(&block)].concat();
        transfer.retries += deliver(line, &packet, index * BLOCK)?;
        line.progress(index * BLOCK + chunk.len());
    }
    deliver(line, &[EOT], data.len())?;
    Ok(transfer)
}

fn wait_for_receiver(line: &mut impl Line) -> Result<Check, Error> {
    let mut dialogue = Dialogue::default();
    let (mut silent_seconds, mut previous) = (0, None);
    for _ in 0..MOST_NOISE {
        // A `C` is a request only if it ends a burst; otherwise it is part of a message.
        let wait = if previous == Some(WANT_CRC) {
            200
        } else {
            1000
        };
        let byte = line.read(wait)?;
        match (previous, byte) {
            (_, Some(NAK)) => return Ok(Check::Sum),
            (Some(WANT_CRC), None) => return Ok(Check::Crc),
            (Some(CAN), Some(CAN)) => return Err(cancelled(line, 0)),
            (_, Some(byte)) => {
                dialogue.hear(byte);
                dialogue.answer(line, b'W')?;
            }
            (_, None) if silent_seconds == START_SECONDS => break,
            (_, None) => {
                // A writer that printed its prompt before we listened prints it again.
                if silent_seconds % 15 == 0 {
                    line.write(b"\r")?;
                }
                silent_seconds += 1;
            }
        }
        previous = byte;
    }
    Err(Error::NeverBegan(dialogue.last_remark()))
}

/// Sends a packet until it is acknowledged, and returns how often it was sent again.
fn deliver(line: &mut impl Line, packet: &[u8], bytes_done: usize) -> Result<usize, Error> {
    for retries in 0..MOST_TRIES {
        discard_stale_replies(line, bytes_done)?;
        line.write(packet)?;
        if is_accepted(line, packet, bytes_done)? {
            return Ok(retries);
        }
    }
    Err(cancel(line, Error::TooManyErrors(bytes_done)))
}

fn discard_stale_replies(line: &mut impl Line, bytes_done: usize) -> Result<(), Error> {
    let mut previous = None;
    for _ in 0..MOST_NOISE {
        match (previous, line.read(0)?) {
            (Some(CAN), Some(CAN)) => return Err(cancelled(line, bytes_done)),
            (_, None) => break,
            (_, byte) => previous = byte,
        }
    }
    Ok(())
}

fn is_accepted(line: &mut impl Line, packet: &[u8], bytes_done: usize) -> Result<bool, Error> {
    let mut dialogue = Dialogue::default();
    let mut previous = None;
    for _ in 0..MOST_NOISE {
        let Some(byte) = line.read(REPLY_MILLISECONDS)? else {
            break;
        };
        dialogue.hear(byte);
        match byte {
            ACK => return Ok(true),
            // The last ACK was lost, but the writer says that all is well.
            _ if packet == [EOT] && dialogue.reports_success() => return Ok(true),
            NAK => break,
            WANT_CRC if bytes_done == 0 => break,
            CAN if previous == Some(CAN) => return Err(cancelled(line, bytes_done)),
            _ => previous = Some(byte),
        }
    }
    Ok(false)
}
