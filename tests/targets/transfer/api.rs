//! The public `Diskette` and `Writer`.

use disk::medium::Medium;
use disk::{Container, Disk, catalogued};
use mkcpm::internal::finish;
use mkcpm::{Diskette, Writer};

use super::link::{Link, random_bytes, system_disk};
use crate::rig;

#[test]
fn a_diskette_is_written_at_once_after_a_cancel_and_read_back() {
    let image = system_disk("altair-mini", &[]).to_bytes();
    let padded = [&image[..], &[0; 1000]].concat();
    let diskette = Diskette::new(padded, "altair-mini", &[]).unwrap();
    let (writer, format) = (diskette.writer(), diskette.format());
    let ends = writer.track_ends(format).unwrap();
    assert_eq!((ends.len(), ends[0], ends[34]), (35, 16 * 137, image.len()));

    let mut link = Link::writer("altair-mini", &[], Medium::unformatted());
    link.cancel_after = 3000;
    finish(diskette.write(&mut link)).unwrap_err();
    assert_eq!(link.medium(0).tracks().count(), 1);
    link.cancel_after = usize::MAX;
    assert_eq!(finish(diskette.write(&mut link)).unwrap(), 0);
    assert!(link.medium(0).to_raw() == image);
    assert!(finish(writer.read(&mut link, format)).unwrap() == image);
}

#[test]
fn a_writer_that_was_left_in_a_transfer_is_brought_back() {
    let diskette = Diskette::new(random_bytes(256_256), "imsai", &[]).unwrap();
    for keys in ["W", "WY", "R", "RC"] {
        let mut link = Link::writer("imsai", &[], Medium::unformatted());
        link.expect("(W/R)? ");
        link.type_keys(keys);
        (0..100).for_each(|_| link.run_slice());
        link.take_arrived();
        link.medium(0).protected = true;
        let error = finish(diskette.write(&mut link)).unwrap_err();
        assert!(
            error.message().contains("write-protected"),
            "{keys}: {error}"
        );
    }
}

#[test]
fn a_running_system_is_not_taken_for_the_writer() {
    let diskette = Diskette::new(random_bytes(256_256), "imsai", &[]).unwrap();
    let mut link = Link::booted("imsai", &[]);
    link.type_keys("XMODEM R A\r");
    link.expect("now.");
    let error = finish(diskette.write(&mut link)).unwrap_err();
    assert!(error.message().starts_with("no transfer began"), "{error}");
}

#[test]
fn an_image_that_does_not_fill_a_diskette_exactly_is_refused() {
    for length in [0, 256_128, 300_000] {
        let error = Diskette::new(random_bytes(length), "imsai", &[]).unwrap_err();
        assert!(error.to_string().contains("ibm-3740 (256256 bytes)"));
    }
    let error = Writer::new("altair-hdsk", &[]).unwrap_err();
    assert_eq!(error.message(), "altair-hdsk has no writer");
    let error = Writer::new("imsai", &[("ORIGIN", 0xFF00)]).unwrap_err();
    assert_eq!(error.message(), "the writer would run on past FFFFH");
}

#[test]
fn the_format_and_the_writer_follow_the_image() {
    let blank = |name| Disk::blank(&catalogued(name).unwrap().format).unwrap();
    let two_sided = blank("cromemco-8-dsdd").export(Container::Imd).unwrap();
    let diskette = Diskette::new(&*two_sided, "cromemco", &[]).unwrap();
    assert_eq!(diskette.format(), "cromemco-8-dsdd");
    assert!(diskette.diagnostics().is_empty());
    // A CompuPro has a format of the same size, but of other sectors.
    Diskette::new(two_sided, "compupro", &[]).unwrap_err();

    let sides = [("SIDES", 2)];
    let image = Disk::blank(rig::setup_with(32, "ims5000", &sides).format()).unwrap();
    let diskette = Diskette::new(image.to_bytes(), "ims5000", &[]).unwrap();
    assert!(diskette.writer().hex() == Writer::new("ims5000", &sides).unwrap().hex());
}
