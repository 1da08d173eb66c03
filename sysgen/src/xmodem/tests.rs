use std::collections::VecDeque;

use super::*;

/// The other end: it says the next of its speeches each time that it is written to.
struct Script {
    speeches: VecDeque<Vec<u8>>,
    unread: VecDeque<u8>,
    heard: Vec<Vec<u8>>,
    agrees: bool,
}

fn script(speeches: &[&[u8]]) -> Script {
    Script {
        speeches: speeches.iter().map(|speech| speech.to_vec()).collect(),
        unread: VecDeque::new(),
        heard: Vec::new(),
        agrees: true,
    }
}

impl Line for Script {
    fn read(&mut self, _: u32) -> io::Result<Option<u8>> {
        Ok(self.unread.pop_front())
    }
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.heard.push(bytes.to_vec());
        self.unread
            .extend(self.speeches.pop_front().unwrap_or_default());
        Ok(())
    }
    fn confirm(&mut self, _: &str) -> bool {
        self.agrees
    }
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
    assert_eq!(crc16(b"123456789"), 0x31C3);
}

#[test]
fn the_sender_answers_the_writer_and_repeats_a_refused_block() {
    let mut line = script(&[
        b"CP/M (W/R)? ",
        b"W\r\nSure (Y/N)? ",
        b"Y\r\nC",
        &[NAK],
        &[ACK],
        &[NAK],
        &[ACK],
    ]);
    assert_eq!(send(&mut line, &[7; BLOCK]).unwrap().retries, 1);
    let block = packet(1, 7, Check::Crc);
    assert_eq!(
        line.heard,
        [b"\r", b"W", b"Y", &block[..], &block, &[EOT], &[EOT]]
    );
}

#[test]
fn nothing_is_sent_without_the_users_consent() {
    let mut line = script(&[b"(W/R)? ", b"\nSure (Y/N)? "]);
    line.agrees = false;
    assert!(matches!(send(&mut line, &[7]), Err(Error::Declined)));
    assert_eq!(line.heard, [b"\r", b"W", b"N"]);
}

#[test]
fn a_cancel_is_reported_with_the_writers_reason() {
    let mut line = script(&[
        &[NAK],
        &[ACK],
        b"\x18\x18\r\nBad sector: track 2\r\n(W/R)? ",
    ]);
    assert_eq!(
        send(&mut line, &[7; 300]).unwrap_err().to_string(),
        "the other end cancelled after 128 bytes: Bad sector: track 2"
    );
    assert_eq!(line.heard[1], packet(1, 7, Check::Sum));
}

#[test]
fn the_receiver_survives_damage_repeats_and_a_false_end() {
    let [one, two] = [1, 2].map(|number| packet(number, number, Check::Crc));
    let mut flipped = two.clone();
    flipped[50] ^= 1;
    let mut line = script(&[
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
    let transfer = receive(&mut line).unwrap();
    assert_eq!(transfer.data, [[1; BLOCK], [2; BLOCK]].concat());
    assert_eq!(transfer.retries, 4);
}

#[test]
fn the_receiver_falls_back_to_checksums() {
    let block = packet(1, 9, Check::Sum);
    let speeches = [vec![&[][..]; 10], vec![&block, &[EOT], &[EOT]]].concat();
    assert_eq!(receive(&mut script(&speeches)).unwrap().data, [9; BLOCK]);
}

#[test]
fn a_skipped_block_and_a_dead_line_are_errors() {
    let [one, three] = [1, 3].map(|number| packet(number, 0, Check::Crc));
    assert!(matches!(
        receive(&mut script(&[&one, &three])),
        Err(Error::OutOfStep(128))
    ));
    assert!(matches!(
        receive(&mut script(&[&one])),
        Err(Error::TooManyErrors(128))
    ));
    assert!(matches!(
        receive(&mut script(&[])),
        Err(Error::NeverBegan(_))
    ));
    assert!(matches!(
        send(&mut script(&[]), &[1]),
        Err(Error::NeverBegan(_))
    ));
}
