//! Damaged input never makes a parser panic.

use base::cpm::FileName;
use disk::{Attributes, Container, Disk, DiskFormat, Diskdef, ImageFile, Volume, confirm, inspect};
use mkcpm::internal::{Destination, File, Movcpm, SystemTracks, split_system};

use crate::fixtures::{OWN_SYSTEM, entry, movcpm, noise};
use crate::support::fuzz;

const DISKDEFS: &[u8] = b"diskdef a\n seclen 128\n tracks 8\n sectrk 26\n blocksize 1024\n maxdir 32\n skew 6\n boottrk 2\n os 2.2\nend
diskdef b # two\n seclen 256\n tracks 300\n sectrk 8\n blocksize 2048\n maxdir 64\n dirblks 2\n skewtab 0,2,4,6,1,3,5,7\n bootsec 3\n offset 1trk\n logicalextents 1\n os 3\nend\n";

fn small_formats() -> Vec<DiskFormat> {
    Diskdef::usable_formats(&Diskdef::parse(DISKDEFS).unwrap())
}

/// Reads everything. If the volume takes a change, the change must read back and harm nothing.
fn exercise(mut volume: Volume) {
    volume.check();
    let small = volume.files().filter(|file| file.records < 4096);
    let before: Vec<_> = small
        .map(|file| (file.clone(), volume.salvage(file)))
        .collect();
    for (file, contents) in &before {
        assert_eq!(volume.fault(file), contents.fault);
        let text = disk::readable_text(&contents.bytes[..contents.bytes.len().min(256)]);
        let is_harmful = |c: char| c.is_control() && !"\t\n".contains(c);
        assert!(!text.unwrap_or_default().contains(is_harmful));
    }
    if volume.format().cylinders < 10 {
        assert_eq!(volume.sector_map().len(), volume.format().sectors().count());
    }
    let (name, bytes) = (FileName::parse("FUZZ.NEW").unwrap(), noise(1, 3000));
    if volume
        .write(9, &name, &bytes, Attributes::default())
        .is_ok()
    {
        let volume = Volume::mount(volume.into_disk());
        assert_eq!(volume.read(9, &name).as_ref(), Ok(&bytes));
        for (file, old) in before.iter().filter(|(_, old)| old.fault.is_none()) {
            assert_eq!(volume.salvage(file), *old);
        }
    }
}

#[test]
fn fuzz_imd() {
    let formats = small_formats();
    let mut volume = Volume::mount(Disk::blank(&formats[0]).unwrap());
    volume
        .write(
            0,
            &FileName::parse("A.B").unwrap(),
            &noise(2, 200),
            Attributes::default(),
        )
        .unwrap();
    let samples = [
        volume.disk().export(Container::Imd).unwrap(),
        crate::imd::interleaved(|_, id| id % 5 * 2)[..1500].to_vec(),
    ];
    fuzz::run("imd", 1500, &samples, |bytes| {
        let Ok(image) = ImageFile::parse(bytes.to_vec()) else {
            return;
        };
        assert!(bytes.starts_with(&image.to_bytes()));
        if let Some(disk) = Disk::with_own_geometry(&image) {
            let _ = (
                disk.export(Container::Raw),
                disk.surplus_sectors(),
                disk.faulty_sectors().count(),
            );
        }
        let _ = inspect(&image, &[&formats]);
        if let Ok(disk) = Disk::new(image, &formats[0]) {
            let _ = (
                split_system(&disk),
                disk.clone().update_from(&disk.to_medium()),
            );
            exercise(Volume::mount(disk));
        }
    });
}

/// The input lies over the system tracks, the directory and the first files of a raw image.
#[test]
fn fuzz_detection() {
    let formats = small_formats();
    let mut volume = Volume::mount(Disk::blank(&formats[0]).unwrap());
    for (name, bytes) in [("A.ASM", DISKDEFS.repeat(9)), ("B.COM", noise(2, 2000))] {
        let name = FileName::parse(name).unwrap();
        (volume.write(0, &name, &bytes, Attributes::default())).unwrap();
    }
    let mut sample = volume.disk().to_bytes();
    sample[6000..6015].copy_from_slice(&formats[0].dpb.to_bytes());
    let (start, end) = (5900, 14_000);
    fuzz::run("detection", 100, &[sample[start..end].to_vec()], |bytes| {
        let image = [&sample[..start], bytes, &sample[end..]].concat();
        let Ok(image) = ImageFile::parse(image) else {
            return;
        };
        if let Ok(found) = inspect(&image, &[&formats]) {
            exercise(found.volume);
        }
        let named = Disk::new(image, &formats[0]).unwrap();
        confirm(Volume::mount(named), || formats.clone());
    });
}

#[test]
fn fuzz_directory() {
    let entries = [
        entry(b"ONE     TXT", 0, 128, &[2, 0, 3]),
        entry(b"ONE     TXT", 1, 3, &[4]),
        entry(b"TWO     COM", 0, 9, &[5, 0, 6]),
    ];
    let sample = [entries.concat(), vec![0x21; 32], vec![0xE5; 128]].concat();
    let blanks: Vec<_> = small_formats()
        .iter()
        .map(|format| Disk::blank(format).unwrap())
        .collect();
    fuzz::run("directory", 1000, &[sample], |bytes| {
        for mut disk in blanks.iter().cloned() {
            for (number, record) in bytes.as_chunks().0.iter().enumerate().take(8) {
                disk.write_record(number, record).unwrap();
            }
            exercise(Volume::mount(disk));
        }
    });
}

#[test]
fn fuzz_diskdefs() {
    let raw = ImageFile::parse(vec![0xE5; 26_624]).unwrap();
    let imd = ImageFile::parse(crate::imd::interleaved(|_, _| 2)).unwrap();
    fuzz::run("diskdefs", 1000, &[DISKDEFS.to_vec()], |bytes| {
        let formats = Diskdef::usable_formats(&Diskdef::parse(bytes).unwrap_or_default());
        for image in [&raw, &imd] {
            let _ = inspect(image, &[&formats]);
            let disks = formats
                .iter()
                .take(2)
                .filter_map(|format| Disk::new(image.clone(), format).ok());
            disks.map(Volume::mount).for_each(exercise);
        }
    });
}

#[test]
fn fuzz_movcpm() {
    let ends = movcpm(&[0x21, 0x02, 0x0A, 0x34, 0xC3, 0, 0]);
    let saved = [vec![0; 0x880], OWN_SYSTEM.moved_by(0xA4)].concat();
    fuzz::run("movcpm", 150, &[movcpm(&[0x76]), ends, saved], |bytes| {
        let mut disk = Disk::blank(&DiskFormat::ibm_3740()).unwrap();
        let _ = SystemTracks::put(
            &File::new("CPM.COM", bytes.to_vec()),
            &mut disk,
            "a.dsk",
            true,
        );
        if let Ok(Some(program)) = Movcpm::parse(bytes) {
            let _ = program.moved(Destination::TopPage(64 + bytes.len() as u16 % 193));
        }
        let mut generator = mkcpm::Generator::new();
        let _ = generator
            .target("imsai")
            .system(bytes)
            .verify(false)
            .generate();
    });
}
