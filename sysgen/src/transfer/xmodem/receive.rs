//! Receiving.

use super::dialogue::{Dialogue, cancelled};
use super::{
    ACK, Abort, BLOCK, CAN, Check, EOT, MOST_BYTES, MOST_NOISE, MOST_TRIES, NAK, Port, SOH, STX,
    Transfer, WANT_CRC, cancel, ended, read_until_gap,
};

/// Requests go out three seconds apart: first for CRCs, and then for the older checksums.
const CRC_REQUESTS: usize = 10;
const ALL_REQUESTS: usize = 40;
/// A gap this long ends a packet.
const GAP_MILLISECONDS: u32 = 1000;
/// Long enough for a sender to read a track.
const BLOCK_MILLISECONDS: u32 = 10_000;

enum Packet {
    Block(u8, Vec<u8>),
    End,
    Cancel,
    Damaged,
}

/// Receives a file. If the other end is our writer, it is first told to read a diskette.
pub async fn receive(port: &mut impl Port, dialogue: &mut Dialogue) -> Result<Transfer, Abort> {
    let result = receive_blocks(port, dialogue).await;
    ended(port, result).await
}

async fn receive_blocks(port: &mut impl Port, dialogue: &mut Dialogue) -> Result<Transfer, Abort> {
    let (first_byte, mut check) = wait_for_sender(port, dialogue).await?;
    let mut header = Some(first_byte);
    let mut transfer = Transfer::default();
    let (mut expected, mut failures, mut end_was_seen) = (1_u8, 0, false);
    loop {
        let done = transfer.data.len();
        let packet = read_packet(port, header, &mut check).await?;
        let is_end = matches!(packet, Packet::End);
        let reply = match packet {
            Packet::Block(number, data) if number == expected => {
                if done >= MOST_BYTES {
                    return Err(cancel(port, Abort::TooLong).await);
                }
                transfer.data.extend(data);
                transfer.retries += std::mem::take(&mut failures);
                port.progress(transfer.data.len());
                expected = expected.wrapping_add(1);
                ACK
            }
            // Our ACK was lost, so the sender repeats the last block.
            Packet::Block(number, _) if number.wrapping_add(1) == expected && done > 0 => {
                failures += 1;
                ACK
            }
            Packet::Block(..) => return Err(cancel(port, Abort::OutOfStep(done)).await),
            Packet::Cancel => return Err(cancelled(port, done).await),
            // One byte of noise must not cut a disk short, so the sender has to say it twice.
            Packet::End if end_was_seen => {
                port.write(&[ACK]).await?;
                return Ok(transfer);
            }
            Packet::End => NAK,
            Packet::Damaged => {
                failures += 1;
                NAK
            }
        };
        if failures >= MOST_TRIES {
            return Err(cancel(port, Abort::TooManyErrors(done)).await);
        }
        end_was_seen = is_end;
        port.write(&[reply]).await?;
        header = port.read(BLOCK_MILLISECONDS).await?;
    }
}

/// Gives the first byte of the first packet, and the kind of check if only one was asked for.
async fn wait_for_sender(
    port: &mut impl Port,
    dialogue: &mut Dialogue,
) -> Result<(u8, Option<Check>), Abort> {
    dialogue.answer(port, b'R').await?;
    let (mut requests, mut previous) = (0, None);
    for _ in 0..MOST_NOISE {
        let is_settled = requests > 0 && previous.is_none();
        let byte = port.read(if is_settled { 3000 } else { 300 }).await?;
        match byte {
            Some(header @ (SOH | STX | EOT)) if requests > 0 && dialogue.may_begin(b'R') => {
                return Ok((header, (requests <= CRC_REQUESTS).then_some(Check::Crc)));
            }
            Some(CAN) if previous == byte => return Err(cancelled(port, 0).await),
            Some(byte) => {
                dialogue.record(byte);
                dialogue.answer(port, b'R').await?;
            }
            None if requests == ALL_REQUESTS => break,
            None => {
                requests += 1;
                port.write(&[if requests <= CRC_REQUESTS {
                    WANT_CRC
                } else {
                    NAK
                }])
                .await?;
            }
        }
        previous = byte;
    }
    Err(Abort::NeverBegan(dialogue.last_message()))
}

/// Reads what follows `header`. An unknown `check` is settled by the first sound block's length.
async fn read_packet(
    port: &mut impl Port,
    header: Option<u8>,
    check: &mut Option<Check>,
) -> Result<Packet, Abort> {
    let size = match header {
        Some(SOH) => BLOCK,
        Some(STX) => 8 * BLOCK,
        None => return Ok(Packet::Damaged),
        Some(other) => {
            return Ok(match (other, port.read(GAP_MILLISECONDS / 4).await?) {
                (CAN, Some(CAN)) => Packet::Cancel,
                // With more behind it, an EOT is the number of a block that lost its header.
                (EOT, None) => Packet::End,
                _ => read_until_gap(port, GAP_MILLISECONDS, MOST_NOISE)
                    .await
                    .map(|_| Packet::Damaged)?,
            });
        }
    };
    let check_size = if *check == Some(Check::Sum) { 1 } else { 2 };
    let packet = read_until_gap(port, GAP_MILLISECONDS, 2 + size + check_size).await?;
    if let Some(([number, complement, data @ ..], sent)) = packet.split_at_checked(2 + size) {
        let kind = check.unwrap_or(if sent.len() == 1 {
            Check::Sum
        } else {
            Check::Crc
        });
        if *number == !complement && sent == kind.of(data) {
            *check = Some(kind);
            return Ok(Packet::Block(*number, data.to_vec()));
        }
    }
    read_until_gap(port, GAP_MILLISECONDS, MOST_NOISE).await?;
    Ok(Packet::Damaged)
}
