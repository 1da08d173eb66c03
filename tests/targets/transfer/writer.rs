//! The stand-alone writer, on a 16K machine whose UART runs at its baud rate.

use disk::medium::Medium;
use emu80::internal::Cable;
use mkcpm::internal::xmodem::{self, Abort};

use super::link::{Link, noise, random_bytes, system_disk};

const PROMPT: &str = "(W/R)? ";
const IBM_3740_BYTES: usize = 256_256;
const IBM_3740_TRACK: usize = 26 * 128;

fn writes_a_blank_diskette_that_boots_and_reads_back(target: &str) {
    let image = system_disk(target, &[]).to_bytes();
    let mut link = Link::writer(target, &[], Medium::unformatted());
    let padded = [&image[..], &[0; 300]].concat();
    link.diskette_bytes = Some(image.len());
    let transfer = link.send(&padded).unwrap();
    assert_eq!((transfer.retries, transfer.sent), (0, image.len()));
    link.expect("Done.");
    assert!(link.medium(0).to_raw() == image);

    let read = link.receive().unwrap().data;
    link.expect("Done.");
    assert_eq!(read.len(), image.len().next_multiple_of(128));
    assert!(read.starts_with(&image));
    assert_eq!(link.machine.line(Cable::Console).overruns, 0);

    let mut booted = Link::booted_from(target, &[], link.medium(0).clone());
    assert!(booted.command("STAT").contains("R/W"));
}

macro_rules! for_each_target {
    ($($test:ident: $target:literal,)*) => {$(
        #[test]
        fn $test() {
            writes_a_blank_diskette_that_boots_and_reads_back($target);
        }
    )*};
}

for_each_target! {
    imsai: "imsai",
    altair: "altair",
    altair_mini: "altair-mini",
    mds800: "mds800",
    mds800_dd: "mds800-dd",
    tarbell: "tarbell",
    ims5000: "ims5000",
}

/// Whole diskettes of these take too long, and their FORMAT has a test of its own.
#[test]
fn a_compupro_and_a_horizon_write_their_first_tracks() {
    for (target, bytes) in [("compupro", 3328 + 8192), ("northstar", 2 * 5120)] {
        let image = random_bytes(bytes + 2048);
        let mut link = Link::writer(target, &[], Medium::unformatted());
        link.cancel_after = bytes + 1024;
        link.send(&image).unwrap_err();
        assert!(link.medium(0).to_raw() == image[..bytes], "{target}");
    }
}

/// Quick for tests that are not about speed.
fn imsai_writer(medium: Medium) -> Link {
    Link::writer("imsai", &[("BAUD", 38400)], medium)
}

fn reason(result: Result<xmodem::Transfer, Abort>) -> String {
    match result {
        Err(Abort::Cancelled(_, text)) => text,
        other => panic!(
            "not cancelled: {:?}",
            other.map(|transfer| transfer.retries)
        ),
    }
}

#[test]
fn dropped_and_corrupted_bytes_are_survived_both_ways() {
    let image = random_bytes(IBM_3740_BYTES);
    let mut link = imsai_writer(Medium::unformatted());
    (link.to_machine.noise, link.from_machine.noise) = (noise(1, 8000, 10), noise(2, 150, 300));
    assert!(link.send(&image).unwrap().retries > 30);
    assert!(link.medium(0).to_raw() == image);

    let mut link = imsai_writer(link.medium(0).clone());
    (link.to_machine.noise, link.from_machine.noise) = (noise(3, 150, 10), noise(4, 8000, 300));
    let transfer = link.receive().unwrap();
    assert!(transfer.retries > 30 && transfer.data == image);
}

#[test]
fn a_line_too_fast_for_the_processor_overruns_and_the_transfer_fails() {
    let mut link = Link::writer("imsai", &[("BAUD", 60_000)], Medium::unformatted());
    link.machine.set_clock_hz(500_000);
    assert!(link.send(&random_bytes(IBM_3740_BYTES)).is_err());
    assert!(link.machine.line(Cable::Console).overruns > 0);
    assert_eq!(link.medium(0).tracks().count(), 0);
}

#[test]
fn a_cancelled_transfer_is_reported_and_only_whole_tracks_are_written() {
    let mut link = imsai_writer(Medium::unformatted());
    link.cancel_after = IBM_3740_TRACK + 1000;
    link.send(&random_bytes(IBM_3740_BYTES)).unwrap_err();
    assert!(link.expect(PROMPT).contains("The transfer was cancelled."));
    assert_eq!(link.medium(0).tracks().count(), 1);

    link.cancel_after = 1000;
    link.type_keys("\r");
    link.receive().unwrap_err();
    assert!(link.expect(PROMPT).contains("The transfer was cancelled."));
}

#[test]
fn nothing_is_written_without_a_yes_or_after_control_c() {
    let mut link = imsai_writer(Medium::unformatted());
    link.expect(PROMPT);
    link.type_keys("dw\r");
    link.expect("Overwrite everything on the diskette in drive B (Y/N)? N");
    link.type_keys("wy\x03");
    link.expect("The transfer was cancelled.");
    assert_eq!(link.medium(0).tracks().count(), 0);
}

#[test]
fn a_bad_sector_is_reported_by_track_and_number() {
    for (target, code) in [("imsai", "96H"), ("mds800-dd", "02H"), ("tarbell", "08H")] {
        let expected = format!("Bad sector: track 1, sector 17 (read error {code})");
        let mut medium = Medium::unformatted();
        medium.worn.insert((1, 0, 17));
        let mut link = Link::writer(target, &[("BAUD", 38400)], medium);
        assert_eq!(reason(link.send(&random_bytes(20_000))), expected);
        link.type_keys("\r");
        assert_eq!(reason(link.receive()), expected);
    }
}

#[test]
fn a_first_track_that_later_ones_have_overwritten_is_noticed() {
    let mut link = imsai_writer(Medium::unformatted());
    link.on_progress = |machine, bytes| {
        if bytes == 2 * IBM_3740_TRACK {
            let medium = machine.drive_mut(0).unwrap();
            medium.set_track(0, 0, medium.track(1, 0).unwrap().clone());
        }
    };
    assert_eq!(
        reason(link.send(&random_bytes(IBM_3740_BYTES))),
        "Bad sector: track 0, sector 1 (it reads back wrong)"
    );
}

#[test]
fn a_protected_diskette_and_an_empty_drive_are_reported() {
    for target in ["imsai", "mds800", "tarbell"] {
        let mut link = Link::writer(target, &[("BAUD", 38400)], Medium::unformatted());
        link.medium(0).protected = true;
        let image = random_bytes(2 * IBM_3740_TRACK);
        assert!(reason(link.send(&image)).starts_with("Bad track: track 0"));
        link.machine.set_drive(0, None);
        assert!(reason(link.send(&image)).contains("no diskette"));
    }
}

#[test]
fn an_altair_sector_with_a_wrong_checksum_is_not_sent_as_sound() {
    let mut medium = system_disk("altair", &[]).to_medium();
    let mut frame = medium.sector(1, 0, 5).unwrap().data.clone();
    frame[50] ^= 1;
    medium.write(1, 0, 5, &frame, false).unwrap();
    let mut link = Link::writer("altair", &[], medium);
    assert!(reason(link.receive()).starts_with("Bad sector: track 1, sector 5"));
}

#[test]
fn an_image_of_the_wrong_size_is_refused() {
    for (length, word) in [(5000, "too short"), (IBM_3740_BYTES + 128, "too long")] {
        let mut link = imsai_writer(Medium::unformatted());
        assert!(reason(link.send(&random_bytes(length))).contains(word));
    }
}

#[test]
fn a_host_that_knows_the_size_refuses_before_anything_is_written() {
    const ALTAIR_BYTES: usize = 77 * 32 * 137;
    for (target, size, length, is_refused) in [
        ("imsai", IBM_3740_BYTES, 5000, true),
        ("imsai", IBM_3740_BYTES, IBM_3740_BYTES + 1, true),
        ("altair", ALTAIR_BYTES, ALTAIR_BYTES - 1, true),
        ("altair", ALTAIR_BYTES, ALTAIR_BYTES + 96, false),
        ("altair", ALTAIR_BYTES, ALTAIR_BYTES + 97, true),
    ] {
        let mut link = Link::writer(target, &[], Medium::unformatted());
        (link.diskette_bytes, link.cancel_after) = (Some(length), 4500);
        let mut image = system_disk(target, &[]).to_bytes();
        image.resize(length, 0x1A);
        let error = link.send(&image).unwrap_err().to_string();
        let refusal = format!("no format of {length} bytes, but only one of {size} bytes");
        assert_eq!(error.ends_with(&refusal), is_refused, "{error}");
        link.expect(PROMPT);
        assert_eq!(link.medium(0).tracks().count() == 0, is_refused);
    }
}

#[test]
fn the_writer_takes_the_console_settings_and_can_be_moved() {
    let defines = [
        ("CONUART", 6850),
        ("CONSTAT", 0x10),
        ("CONDATA", 0x11),
        ("CONRXMASK", 1),
        ("CONTXMASK", 2),
        ("ORIGIN", 0x2000),
    ];
    let mut link = Link::writer("imsai", &defines, Medium::unformatted());
    assert_eq!(link.machine.registers().pc, 0x2000);
    let image = random_bytes(IBM_3740_TRACK);
    assert!(reason(link.send(&image)).contains("too short"));
    assert_eq!(link.medium(0).to_raw(), image);
}
