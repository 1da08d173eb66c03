//! Sending.

use super::dialogue::{Dialogue, cancelled};
use super::{
    ACK, Abort, BLOCK, CAN, Check, END_OF_FILE, EOT, MOST_NOISE, MOST_TRIES, NAK, Port, SOH,
    Transfer, WANT_CRC, cancel, ended,
};

/// Long enough for a receiver to format a diskette before it asks for the first block.
const START_SECONDS: usize = 180;
/// Long enough for a receiver to write and verify a track, with retries.
const REPLY_MILLISECONDS: u32 = 60_000;

/// Sends `data`. If the other end is our writer, it is first told to write a diskette.
pub async fn send(
    port: &mut impl Port,
    dialogue: &mut Dialogue,
    data: &[u8],
) -> Result<Transfer, Abort> {
    let result = send_blocks(port, dialogue, data).await;
    ended(port, result).await
}

async fn send_blocks(
    port: &mut impl Port,
    dialogue: &mut Dialogue,
    data: &[u8],
) -> Result<Transfer, Abort> {
    let check = wait_for_receiver(port, dialogue).await?;
    let data = dialogue.part_for_receiver(data);
    let mut transfer = Transfer::default();
    for (index, chunk) in data.chunks(BLOCK).enumerate() {
        let mut block = [END_OF_FILE; BLOCK];
        block[..chunk.len()].copy_from_slice(chunk);
        let number = (index + 1) as u8;
        let packet = [&[SOH, number, !number][..], &block, &check.of(&block)].concat();
        transfer.retries += deliver(port, &packet, index * BLOCK).await?;
        port.progress(index * BLOCK + chunk.len());
    }
    deliver(port, &[EOT], data.len()).await?;
    transfer.sent = data.len();
    Ok(transfer)
}

async fn wait_for_receiver(port: &mut impl Port, dialogue: &mut Dialogue) -> Result<Check, Abort> {
    dialogue.answer(port, b'W').await?;
    let (mut silent_seconds, mut previous) = (0, None);
    for _ in 0..MOST_NOISE {
        // A `C` is a request only if it ends a burst; otherwise it is part of a message.
        let wait = if previous == Some(WANT_CRC) {
            200
        } else {
            1000
        };
        let byte = port.read(wait).await?;
        match (previous, byte) {
            (_, Some(NAK)) if dialogue.may_begin(b'W') => return Ok(Check::Sum),
            (Some(WANT_CRC), None) if dialogue.may_begin(b'W') => return Ok(Check::Crc),
            (Some(CAN), Some(CAN)) => return Err(cancelled(port, 0).await),
            (_, Some(byte)) => {
                dialogue.record(byte);
                dialogue.answer(port, b'W').await?;
            }
            (_, None) if silent_seconds == START_SECONDS => break,
            (_, None) => {
                // A writer that printed its prompt before we listened prints it again.
                if silent_seconds % 15 == 0 {
                    port.write(b"\r").await?;
                }
                silent_seconds += 1;
            }
        }
        previous = byte;
    }
    Err(Abort::NeverBegan(dialogue.last_message()))
}

/// Sends a packet until it is acknowledged, and returns how often it was sent again.
async fn deliver(port: &mut impl Port, packet: &[u8], bytes_done: usize) -> Result<usize, Abort> {
    for retries in 0..MOST_TRIES {
        discard_stale_replies(port, bytes_done).await?;
        port.write(packet).await?;
        if is_accepted(port, packet, bytes_done).await? {
            return Ok(retries);
        }
    }
    Err(cancel(port, Abort::TooManyErrors(bytes_done)).await)
}

async fn discard_stale_replies(port: &mut impl Port, bytes_done: usize) -> Result<(), Abort> {
    let mut previous = None;
    for _ in 0..MOST_NOISE {
        match (previous, port.read(0).await?) {
            (Some(CAN), Some(CAN)) => return Err(cancelled(port, bytes_done).await),
            (_, None) => break,
            (_, byte) => previous = byte,
        }
    }
    Ok(())
}

async fn is_accepted(
    port: &mut impl Port,
    packet: &[u8],
    bytes_done: usize,
) -> Result<bool, Abort> {
    let mut dialogue = Dialogue::default();
    let mut previous = None;
    for _ in 0..MOST_NOISE {
        let Some(byte) = port.read(REPLY_MILLISECONDS).await? else {
            break;
        };
        dialogue.record(byte);
        match byte {
            ACK => return Ok(true),
            // The last ACK was lost, but the writer says that all is well.
            _ if packet == [EOT] && dialogue.reports_success() => return Ok(true),
            NAK => break,
            WANT_CRC if bytes_done == 0 => break,
            CAN if previous == Some(CAN) => return Err(cancelled(port, bytes_done).await),
            _ => previous = Some(byte),
        }
    }
    Ok(false)
}
