use std::collections::VecDeque;

use super::*;
use crate::transfer::finish;

/// The other end: it sends its next reply each time that it is written to.
struct Script {
    replies: VecDeque<Vec<u8>>,
    unread: VecDeque<u8>,
    written: Vec<Vec<u8>>,
    agrees: bool,
}

fn script(replies: &[&[u8]]) -> Script {
    Script {
        replies: replies.iter().map(|reply| reply.to_vec()).collect(),
        unread: VecDeque::new(),
        written: Vec::new(),
        agrees: true,
    }
}

impl Port for Script {
    async fn read(&mut self, _: u32) -> io::Result<Option<u8>> {
        Ok(self.unread.pop_front())
    }
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.written.push(bytes.to_vec());
        self.unread
            .extend(self.replies.pop_front().unwrap_or_default());
        Ok(())
    }
    async fn confirm(&mut self, _: &str) -> bool {
        self.agrees
    }
}

fn send(port: &mut Script, data: &[u8]) -> Result<Transfer, Abort> {
    finish(super::send(port, &mut Dialogue::new(None), data))
}

fn receive(port: &mut Script) -> Result<Transfer, Abort> {
    finish(super::receive(port, &mut Dialogue::new(None)))
}

fn packet(number: u8, fill: u8, check: Check) -> Vec<u8> {
    [
        &[SOH, number, !number][..],
        &[fill; BLOCK],
        &check.of(&[fill; BLOCK]),
    ]
    .concat()
}

#[test]
fn the_crc_has_the_published_check_value() {
    assert_eq!(Check::Crc.of(b"123456789"), [0x31, 0xC3]);
}

#[test]
fn the_sender_answers_the_writer_and_repeats_a_refused_block() {
    let mut port = script(&[
        b"CP/M (W/R)? ",
        b"W\r\nSure (Y/N)? ",
        b"Y\r\nC",
        &[NAK],
        &[ACK],
        &[NAK],
        &[ACK],
    ]);
    assert_eq!(send(&mut port, &[7; BLOCK]).unwrap().retries, 1);
    let block = packet(1, 7, Check::Crc);
    assert_eq!(
        port.written,
        [b"\r", b"W", b"Y", &block[..], &block, &[EOT], &[EOT]]
    );
}

#[test]
fn nothing_is_sent_without_the_users_consent() {
    let mut port = script(&[b"(W/R)? ", b"\nSure (Y/N)? "]);
    port.agrees = false;
    assert!(matches!(send(&mut port, &[7]), Err(Abort::Declined)));
    assert_eq!(port.written, [b"\r", b"W", b"N"]);
}

#[test]
fn noise_cannot_begin_a_transfer_to_the_writer() {
    let mut port = script(&[b"(W/R)? ", b"W\x15\nSure (Y/N)? "]);
    port.agrees = false;
    let mut dialogue = finish(Dialogue::with_writer(&mut port, 1)).unwrap();
    let result = finish(super::send(&mut port, &mut dialogue, &[7]));
    assert!(matches!(result, Err(Abort::Declined)));
    assert_eq!(port.written, [b"\r", b"W", b"N"]);
}

#[test]
fn a_cancel_is_reported_with_the_writers_reason() {
    let mut port = script(&[
        &[NAK],
        &[ACK],
        b"\x18\x18\r\nBad sector: track 2\r\n(W/R)? ",
    ]);
    assert_eq!(
        send(&mut port, &[7; 300]).unwrap_err().to_string(),
        "the other end cancelled after 128 bytes: Bad sector: track 2"
    );
    assert_eq!(port.written[1], packet(1, 7, Check::Sum));
}

#[test]
fn the_receiver_survives_damage_repeats_and_a_false_end() {
    let [one, two] = [1, 2].map(|number| packet(number, number, Check::Crc));
    let mut flipped = two.clone();
    flipped[50] ^= 1;
    let mut port = script(&[
        &one,
        &one,
        &[EOT],
        &flipped,
        &two[1..],
        &two[..99],
        &two,
        &[EOT],
        &[EOT],
    ]);
    let transfer = receive(&mut port).unwrap();
    assert_eq!(transfer.data, [[1; BLOCK], [2; BLOCK]].concat());
    assert_eq!(transfer.retries, 4);
}

#[test]
fn the_receiver_falls_back_to_checksums() {
    let block = packet(1, 9, Check::Sum);
    let replies = [vec![&[][..]; 10], vec![&block, &[EOT], &[EOT]]].concat();
    assert_eq!(receive(&mut script(&replies)).unwrap().data, [9; BLOCK]);
}

#[test]
fn a_skipped_block_and_a_dead_line_are_errors() {
    let [one, three] = [1, 3].map(|number| packet(number, 0, Check::Crc));
    assert!(matches!(
        receive(&mut script(&[&one, &three])),
        Err(Abort::OutOfStep(128))
    ));
    assert!(matches!(
        receive(&mut script(&[&one])),
        Err(Abort::TooManyErrors(128))
    ));
    assert!(matches!(
        receive(&mut script(&[])),
        Err(Abort::NeverBegan(_))
    ));
    assert!(matches!(
        send(&mut script(&[]), &[1]),
        Err(Abort::NeverBegan(_))
    ));
}
