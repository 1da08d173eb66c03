//! XMODEM and FORMAT on a running system.

use disk::medium::Medium;
use mkcpm::Port;
use mkcpm::internal::finish;
use mkcpm::internal::xmodem::{self, Abort};

use super::link::{Link, noise, random_bytes};

const TARGETS: [&str; 6] = [
    "imsai",
    "altair",
    "altair-mini",
    "mds800",
    "mds800-dd",
    "tarbell",
];

fn upload(link: &mut Link, name: &str, data: &[u8]) -> Result<xmodem::Transfer, Abort> {
    link.type_keys(&format!("XMODEM R {name}\r"));
    link.expect(name);
    link.send(data)
}

#[test]
fn format_makes_a_diskette_that_xmodem_fills_and_reads_on_every_target() {
    let data = random_bytes(17 * 1024);
    for target in TARGETS {
        let mut link = Link::booted(target, &[]);
        link.machine.set_drive(1, Some(Medium::unformatted()));
        link.type_keys("FORMAT B:\rY");
        assert!(link.expect("\nA>").contains("Done."), "{target}");
        assert_eq!(link.volume(1).files().len(), 0, "{target}");

        upload(&mut link, "B:DATA.BIN", &data).unwrap();
        assert!(link.expect("\nA>").contains("Done."), "{target}");
        assert!(link.file(1, "DATA.BIN") == Some(data.clone()), "{target}");

        link.type_keys("XMODEM S B:DATA.BIN\r");
        link.expect("now.");
        assert!(link.receive().unwrap().data == data, "{target}");
        assert!(link.expect("\nA>").contains("Done."), "{target}");
    }
}

#[test]
fn xmodem_works_on_the_ims_board() {
    let (data, mut link) = (random_bytes(1024), Link::booted("ims5000", &[]));
    upload(&mut link, "DATA.BIN", &data).unwrap();
    link.expect("\nA>");
    link.type_keys("XMODEM S DATA.BIN\r");
    link.expect("now.");
    assert!(link.receive().unwrap().data == data);
}

#[test]
fn a_time_limit_lasts_as_long_at_any_clock() {
    let [slow, fast] = [2, 4].map(|megahertz| {
        let mut link = Link::writer("tarbell-dd", &[("MHZ", megahertz)], Medium::unformatted());
        link.type_keys("WY");
        link.expect("now.");
        let mut request = || {
            link.expect("C");
            link.machine.now() as f64 / link.machine.clock_hz() as f64
        };
        let first = request();
        request() - first
    });
    assert!((5.0..7.0).contains(&slow), "{slow}");
    assert!((slow - fast).abs() < 0.1, "{slow} and {fast}");
}

#[test]
fn a_failed_transfer_leaves_the_older_file_and_nothing_else() {
    let (old, new) = (random_bytes(256), random_bytes(4096));
    let mut link = Link::booted("imsai", &[]);
    upload(&mut link, "X.DAT", &old).unwrap();
    link.expect("\nA>");
    link.cancel_after = 2000;
    upload(&mut link, "X.DAT", &new).unwrap_err();
    assert!(link.expect("\nA>").contains("The transfer was cancelled."));
    assert_eq!(
        (link.file(0, "X.DAT"), link.file(0, "X.$$$")),
        (Some(old), None)
    );

    link.cancel_after = usize::MAX;
    link.to_machine.noise = noise(5, 1000, 0);
    assert!(upload(&mut link, "X.DAT", &new).unwrap().retries > 0);
    link.expect("\nA>");
    assert_eq!(
        (link.file(0, "X.DAT"), link.file(0, "X.$$$")),
        (Some(new), None)
    );
}

#[test]
fn a_sender_that_knows_only_checksums_is_served() {
    let block = random_bytes(128);
    let sum = block
        .iter()
        .fold(0, |sum: u8, &byte| sum.wrapping_add(byte));
    let mut link = Link::booted("imsai", &[]);
    link.type_keys("XMODEM R OLD\r");
    link.expect("now.\r\nCCCCCCCC\x15");
    for number in [1, 2] {
        finish(link.write(&[&[0x01, number, !number][..], &block, &[sum]].concat())).unwrap();
        assert_eq!(link.expect("\x06"), "\x06");
    }
    for reply in ["\x15", "\x06"] {
        finish(link.write(&[0x04])).unwrap();
        link.expect(reply);
    }
    link.expect("A>");
    assert_eq!(link.file(0, "OLD"), Some(block.repeat(2)));
}

#[test]
fn a_full_disk_cancels_the_transfer() {
    let mut link = Link::booted("imsai", &[("BAUD", 38400)]);
    link.command("SAVE 255 A");
    link.command("SAVE 255 B");
    link.command("SAVE 255 C");
    let too_much = random_bytes(link.volume(0).free_bytes() + 128);
    assert!(matches!(
        upload(&mut link, "X", &too_much),
        Err(Abort::Cancelled(..))
    ));
    link.command("");
    assert_eq!((link.file(0, "X"), link.file(0, "X.$$$")), (None, None));
}

#[test]
fn wrong_command_lines_get_a_message() {
    let mut link = Link::booted("imsai", &[("DRIVES", 2)]);
    link.command("STAT PIP.COM $R/O");
    let cases = [
        ("XMODEM", "Usage"),
        ("XMODEM R", "Usage"),
        ("XMODEM R *.COM", "Usage"),
        ("XMODEM Q X", "Usage"),
        ("XMODEM S NOPE", "No such file."),
        ("XMODEM R X.$$$", "kept for unfinished files"),
        ("XMODEM R PIP.COM", "read-only"),
        ("FORMAT", "from A to B"),
        ("FORMAT C:", "from A to B"),
        ("FORMAT B:X", "from A to B"),
    ];
    for (line, message) in cases {
        assert!(link.command(line).contains(message), "{line}");
    }
}

#[test]
fn format_asks_first_and_names_a_bad_sector() {
    let mut link = Link::booted("tarbell", &[]);
    let mut medium = Medium::unformatted();
    medium.worn.insert((2, 0, 9));
    link.machine.set_drive(1, Some(medium));
    link.type_keys("FORMAT B:\rn");
    link.expect("\nA>");
    assert_eq!(link.medium(1).tracks().count(), 0);
    link.type_keys("FORMAT B:\ry");
    assert!(
        link.expect("\nA>")
            .contains("Bad sector: track 2, sector 9")
    );
}

#[test]
fn the_clock_can_be_given_for_another_processor() {
    let folder = crate::support::Folder::new();
    let build = |options: &str| {
        let line = format!("mkcpm --target imsai --no-verify -o x.dsk {options}");
        assert_eq!(folder.run(&line).succeeds().stderr, "");
        folder.read("x.dsk")
    };
    assert!(build("") != build("-D CPUKHZ=6000"));
}
