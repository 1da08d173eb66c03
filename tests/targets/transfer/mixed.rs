//! Disks of several formats on one machine: the BIOS, SYSGEN, FORMAT and the writer.

use disk::medium::Medium;
use disk::{Disk, DiskFormat, Volume, catalogued};
use mkcpm::internal::xmodem::Abort;
use mkcpm::internal::{Choices, identify};

use super::link::{Link, random_bytes};
use crate::rig;

fn format(name: &str) -> DiskFormat {
    catalogued(name).map_or_else(DiskFormat::ibm_3740, |known| known.format.clone())
}

fn blank(name: &str) -> Medium {
    Disk::blank(&format(name)).unwrap().to_medium()
}

fn volume(link: &mut Link, drive: usize, name: &str) -> Volume {
    Volume::mount(Disk::open(link.medium(drive).to_raw(), &format(name)).unwrap())
}

#[test]
fn each_drive_follows_its_disk_and_the_host_reads_what_is_written() {
    for (target, names) in [
        ("tarbell-dd", ["ibm-3740", "tarbell-dd-ds", "tarbell-sd-ds"]),
        (
            "cromemco",
            ["ibm-3740", "cromemco-8-dsdd", "cromemco-8-dssd"],
        ),
    ] {
        let mut link = Link::booted(target, &[]);
        let original = link.file(0, "PIP.COM").unwrap();
        for name in names {
            link.machine.set_drive(1, Some(blank(name)));
            link.command("\x03");
            link.expect("\nA>");
            link.command("PIP B:=PIP.COM");
            let copy = rig::file(&volume(&mut link, 1, name), "PIP.COM");
            assert!(copy.as_ref() == Some(&original), "{name}");
        }
    }
}

#[test]
fn a_disk_that_is_missing_or_not_what_its_label_says_is_refused_once() {
    let mut link = Link::booted("cromemco", &[]);
    let mut cromix = blank("cromemco-8-dsdd");
    let mut label = cromix.sector(0, 0, 1).unwrap().data.clone();
    label[0x78..0x7A].copy_from_slice(b"CL");
    cromix.write(0, 0, 1, &label, false).unwrap();
    for medium in [None, Some(cromix), Some(blank("itc-8-ssdd"))] {
        link.machine.set_drive(1, medium);
        link.type_keys("B:\r");
        link.expect("B: Select");
        link.command("");
    }
}

#[test]
fn sysgen_copies_both_densities_and_only_to_a_disk_of_the_same_format() {
    let mut link = Link::booted("cromemco", &[]);
    link.machine.set_drive(1, Some(blank("cromemco-8-ssdd")));
    link.machine.set_drive(2, Some(blank("cromemco-8-dsdd")));
    link.type_keys("SYSGEN\rA\rB\rC\r\r");
    link.expect("DISK FORMATS DIFFER");
    let [source, copy] = [0, 1].map(|drive| link.volume(drive).into_disk().system_tracks());
    assert!(source == copy);
}

#[test]
fn format_offers_each_format_and_labels_the_disk() {
    for (target, key, name) in [
        ("tarbell-dd", 'A', "tarbell-dd"),
        ("cromemco", 'C', "cromemco-8-dssd"),
    ] {
        let mut link = Link::booted(target, &[]);
        link.machine.set_drive(1, Some(Medium::unformatted()));
        link.type_keys(&format!("FORMAT B:\r{key}Y"));
        link.expect(&format!("Which format? {name} "));
        assert!(link.expect("\nA>").contains("Done."), "{name}");
        let expected = Disk::blank(&format(name)).unwrap().to_bytes();
        assert!(link.medium(1).to_raw() == expected, "{name}");
    }
}

#[test]
fn the_writer_is_set_to_the_images_format_and_writes_its_tracks_in_order() {
    let mut link = Link::writer("cromemco", &[("BAUD", 57_600)], Medium::unformatted());
    let image = random_bytes(26 * 128 + 2 * 16 * 512);
    link.diskette_bytes = Some(image.len());
    match link.send(&image) {
        Err(Abort::NoSuchFormat(_, formats)) => assert_eq!(formats.len(), 4),
        _ => panic!("a format was chosen"),
    }
    assert_eq!(link.medium(0).tracks().count(), 0);

    link.diskette_bytes = Some(format("cromemco-8-dsdd").raw_size() as usize);
    let refusal = link.send(&image).unwrap_err();
    assert!(refusal.to_string().contains("too short"));
    assert!(link.medium(0).to_raw() == image);
    assert_eq!(link.medium(0).track(0, 1).unwrap().sectors.len(), 16);

    link.type_keys("\r");
    let refusal = link.receive().unwrap_err().to_string();
    assert!(refusal.contains("track 1, side 1, sector 1"), "{refusal}");
}

#[test]
fn the_other_boot_disks_are_proven_and_told_from_those_of_older_machines() {
    for (target, setting, value) in [
        ("tarbell-dd", "DOUBLE", 0),
        ("tarbell-dd", "USEDMA", 0),
        ("cromemco", "FDC", 4),
        ("cromemco", "SIDES", 2),
    ] {
        let mut generator = mkcpm::Generator::new();
        generator.target(target).define(setting, value).bare(true);
        let disk = generator.generate().unwrap();
        assert_eq!(disk.diagnostics(), [], "{target} {setting}");
        let found = identify(&disk.image(), None, &Choices::default()).unwrap();
        assert_eq!(found.setup.target.name, target);
    }
}
