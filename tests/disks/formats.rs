//! The built-in formats, and `diskdefs` entries, held to cpmtools where it has the format.

use std::collections::BTreeSet;
use std::process::Command;

use base::files::Inputs;
use disk::{Container, Disk, DiskFormat, Diskdef, DiskdefFiles, Framing, SectorAddress};
use disk::{catalogue, catalogued};

use crate::fixtures::{noise, refused};
use crate::support::{Folder, fuzz, have};

const CPMTOOLS_DISKDEFS: &str = "/etc/cpmtools/diskdefs";

fn format(name: &str) -> &'static DiskFormat {
    &catalogued(name).unwrap().format
}

fn diskdef(name: &str, settings: &str) -> String {
    format!("diskdef {name}\n{}\nend\n", settings.replace(';', "\n"))
}

fn read(text: &str) -> DiskFormat {
    Diskdef::parse(text.as_bytes()).unwrap()[0]
        .format()
        .unwrap()
}

fn at(cylinder: u32, head: u8, id: u32) -> SectorAddress {
    SectorAddress { cylinder, head, id }
}

#[test]
fn every_format_is_valid_and_each_name_means_one() {
    let mut names: BTreeSet<_> = (mkcpm::internal::known_formats().into_iter())
        .map(|format| format.name)
        .collect();
    for known in catalogue() {
        let own = known.format.name.as_str();
        assert_eq!(known.format.validate(), Ok(()), "{own}");
        for name in known.aliases.iter().chain([&own]) {
            assert!(names.insert(name.to_lowercase()), "{name} twice");
            let found = DiskdefFiles::None.find(&Inputs::host(), name, Vec::new);
            assert_eq!(found.unwrap().raw_size(), known.format.raw_size(), "{name}");
        }
    }
}

/// The sizes of published images, and where their directories start.
#[test]
fn raw_images_have_their_published_sizes() {
    for (name, size, directory) in [
        ("kaypro4", 409_600, 5120),
        ("dj2d-1024", 625_920, 11_520),
        ("dj2d-1024-padded", 630_784, 16_384),
        ("icom-dd", 509_184, 9984),
        ("tarbell-dd", 499_456, 9856),
        ("cromemco-5-dsdd", 406_784, 7424),
        ("itc-8-dsdd", 1_256_704, 11_520),
        ("epson-qx10", 405_504, 16_384),
        ("northstar-quad", 358_400, 10_240),
        ("cpm86-320", 327_680, 8192),
        ("simh", 1_113_536, 26_304),
        ("wbw_hd512", 8_519_680, 131_072),
    ] {
        let disk = Disk::open(Vec::new(), format(name)).unwrap();
        let start = disk.raw_offset(disk.format().locate(0).0);
        assert_eq!(
            (disk.format().raw_size(), start),
            (size, Some(directory)),
            "{name}"
        );
    }
    assert_eq!(format("altair-8mb").raw_size(), 8_978_432);
}

#[test]
fn sides_and_sector_ids_are_the_machines() {
    let sector = |name: &str, record| format(name).locate(record).0;
    assert_eq!(sector("kaypro4", 0), at(0, 1, 10));
    assert_eq!(sector("kaypro4", 40), at(1, 0, 0));
    assert_eq!(sector("cpcdata", 4), at(0, 0, 0xC2));
    assert_eq!(sector("cpm86-320", 39 * 32), at(39, 1, 1));
    assert_eq!(sector("xerox-5-dsdd", 37 * 34), at(0, 1, 1));
    assert_eq!(sector("apple-do-140", 128 * 8 + 2), at(0, 0, 6));
    // Side 1 starts at the hub, and follows side 0 in the file.
    let turn = sector("northstar-quad", 33 * 40);
    let disk = Disk::blank(format("northstar-quad")).unwrap();
    assert_eq!((turn, disk.raw_offset(turn)), (at(34, 1, 0), Some(179_200)));
}

#[test]
fn mixed_density_passes_between_imd_and_both_kinds_of_raw_image() {
    let (packed, padded) = (format("cromemco-5-ssdd"), format("cromemco-5-ssdd-padded"));
    let bytes = noise(1, 201_984);
    let convert = |bytes: &[u8], format, container| {
        let disk = Disk::open(bytes.to_vec(), format).unwrap();
        disk.export(container).unwrap()
    };
    let imd = convert(&bytes, packed, Container::Imd);
    let long = convert(&imd, padded, Container::Raw);
    assert!(long == [&bytes[..2304], &[0xE5; 2816], &bytes[2304..]].concat());
    assert!(convert(&long, padded, Container::Imd) == imd);
    assert!(convert(&imd, packed, Container::Raw) == bytes);
}

#[test]
fn a_format_prints_as_a_diskdef_unless_none_can_describe_it() {
    let small = catalogue().iter().map(|known| &known.format);
    for format in small.filter(|format| format.raw_size() < 700_000) {
        let is_beyond_diskdefs = format.track.framing != Framing::None
            || format.name.starts_with("cromemco-8-ssdd")
            || format.name.starts_with("tarbell-dd")
            || format.wraps
            || format.name == "xerox-5-dsdd";
        assert_eq!(
            format.to_diskdef().is_none(),
            is_beyond_diskdefs,
            "{}",
            format.name
        );
    }
    let expected = "seclen 256;tracks 75;sectrk 26;blocksize 2048;maxdir 128;logicalextents 1;\
                    skew 9;boottrk 0;offset 9984;os 2.2";
    let text = format("dj2d-256").to_diskdef().unwrap();
    assert_eq!(text.replace("  ", ""), diskdef("dj2d-256", expected));
}

#[test]
fn a_name_of_cpmtools_has_cpmtools_layout() {
    if !have("cpmcp") {
        return;
    }
    let Ok(file) = std::fs::read(CPMTOOLS_DISKDEFS) else {
        return;
    };
    let mut shared = 0;
    for entry in Diskdef::parse(&file).unwrap() {
        let Some(known) = catalogued(&entry.name) else {
            continue;
        };
        let (theirs, mut ours) = (entry.format().unwrap(), known.format.clone());
        if ours.track.framing == Framing::Simh {
            ours.track.framing = Framing::None;
        }
        assert!(ours.reads_like(&theirs), "{}", entry.name);
        assert_eq!(
            (ours.dpb.al0, ours.directory),
            (theirs.dpb.al0, theirs.directory)
        );
        shared += 1;
    }
    assert!(shared > 20);
}

/// The file reaches side 1 of the disks that fill side 0 first.
#[test]
fn cpmtools_reads_our_imds_under_libdsks_geometries() {
    if !have("cpmcp") {
        return;
    }
    for (drive, settings, kilobytes) in [
        ("cpcsys", "seclen 512;tracks 40;sectrk 9;blocksize 1024", 20),
        (
            "ampro400d",
            "seclen 512;tracks 40;sectrk 20;blocksize 2048;skew 3",
            30,
        ),
        (
            "pcpm320",
            "seclen 512;tracks 80;sectrk 8;blocksize 2048",
            170,
        ),
        (
            "acorn640",
            "seclen 256;tracks 160;sectrk 16;blocksize 4096",
            330,
        ),
    ] {
        let (folder, bytes) = (Folder::new(), noise(2, kilobytes * 1024));
        let settings = format!("{settings};maxdir 64;boottrk 2;os 2.2;libdsk:format {drive}");
        folder.write("diskdefs", diskdef("mine", &settings));
        folder.write("A.BIN", &bytes);
        folder.run("mkcpm blank a.imd -f mine").succeeds();
        folder.run("mkcpm put a.imd -f mine A.BIN").succeeds();
        folder
            .run("cpmcp -f mine -T imd a.imd 0:a.bin theirs")
            .succeeds();
        assert!(folder.read("theirs") == bytes, "{drive}");
    }
}

#[test]
fn a_libdsk_geometry_with_other_sectors_is_passed_over() {
    let settings = "seclen 1024;tracks 64;sectrk 128;blocksize 4096;maxdir 1024;boottrk 0";
    let with_drive = format!("{settings};libdsk:format pcw720");
    assert_eq!(
        read(&diskdef("a", &with_drive)),
        read(&diskdef("a", settings))
    );
}

#[test]
fn a_diskdef_gains_the_geometry_of_its_namesake_only_if_the_layout_is_the_same() {
    let folder = Folder::new();
    for (boot_tracks, sides) in [(1, true), (2, false)] {
        let settings = "seclen 512;tracks 80;sectrk 10;blocksize 2048;maxdir 64;dirblks 2";
        let settings = format!("{settings};boottrk {boot_tracks}");
        folder.write("diskdefs", diskdef("kpiv", &settings));
        let image = format!("{boot_tracks}.imd");
        folder
            .run(&format!("mkcpm blank {image} -f kpiv"))
            .succeeds();
        let info = folder
            .run(&format!("mkcpm info {image} -f kpiv"))
            .succeeds();
        assert_eq!(info.stdout.contains("40 tracks x 2 sides"), sides, "{info}");
    }
}

#[test]
fn a_diskdef_meets_simhs_frames_and_refuses_the_altairs() {
    let (folder, bytes) = (Folder::new(), noise(3, 5000));
    let settings = "seclen 128;sectrk 32;blocksize 2048;maxdir 256;skew 17;boottrk 6";
    let entries = [("long", 254), ("short", 77)]
        .map(|(name, tracks)| diskdef(name, &format!("{settings};tracks {tracks}")));
    folder.write("diskdefs", entries.concat());
    folder.write("A.BIN", &bytes);
    folder.write("s.dsk", Disk::blank(format("simh")).unwrap().to_bytes());
    folder.run("mkcpm put s.dsk -f long A.BIN").succeeds();
    // Block 4 starts track 8, whose second record is in sector 17.
    let image = folder.read("s.dsk");
    assert_eq!(image[(8 * 32 + 17) * 137 + 3..][..128], bytes[128..256]);
    assert_eq!(image.len(), 1_113_536);

    folder.run("mkcpm blank a.dsk -f altair-8").succeeds();
    refused(
        &folder,
        "a.dsk",
        "mkcpm put a.dsk -f short A.BIN",
        "Altair's frames",
    );
}

#[test]
fn the_list_has_the_targets_formats_and_the_catalogue() {
    let list = Folder::new().run("mkcpm formats").succeeds().stdout;
    let names: Vec<_> = list
        .lines()
        .filter_map(|line| line.split(' ').next())
        .collect();
    let expected = catalogue().iter().map(|known| known.format.name.as_str());
    for name in expected.chain(["ibm-3740", "altair-8", "ims5000"]) {
        assert_eq!(
            names.iter().filter(|&&listed| listed == name).count(),
            1,
            "{name}"
        );
    }
    assert!(list.contains("40x2x10x512      409600  Kaypro 4 and 10, 5.25-inch (also kaypro4"));
}

const LIBDSKRC: &str = "[other]\nheads = 1\n\n[mine] ; two sides\r\nSides = OutOut\ncylinders=20\n\
                        heads = 2\nsecsize = 256\nsectors = 10 # each\nsecbase = 0\nrecmode = FM\n";
const ON_MINE: &str =
    "seclen 256;tracks 40;sectrk 10;blocksize 1024;maxdir 32;boottrk 1;os 2.2;libdsk:format mine";

#[test]
fn a_geometry_comes_from_the_users_libdskrc() {
    let (folder, bytes) = (Folder::new(), noise(4, 60 * 1024));
    folder.write(".libdskrc", LIBDSKRC);
    folder.write("diskdefs", diskdef("a", ON_MINE));
    folder.write("A.BIN", &bytes);
    let at_home = |program: &str, line: &str| {
        let mut command = Command::new(program);
        command.args(line.split(' ')).current_dir(folder.path());
        let output = (command.envs(["HOME", "USERPROFILE"].map(|name| (name, folder.path()))))
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        (output.status.success(), said)
    };
    let mkcpm = |line| at_home(env!("CARGO_BIN_EXE_mkcpm"), line);
    assert!(mkcpm("blank a.imd -f a").0 && mkcpm("put a.imd -f a A.BIN").0);
    let mut entries = Diskdef::parse(&folder.read("diskdefs")).unwrap();
    Diskdef::use_libdskrc(&mut entries, LIBDSKRC.as_bytes());
    let disk = Disk::open(folder.read("a.imd"), &entries[0].format().unwrap()).unwrap();
    // Side 0 holds 19 tracks of the file system, whose first block is the directory.
    assert_eq!(
        disk.sector(at(0, 1, 0)).unwrap(),
        &bytes[19 * 2560 - 1024..][..256]
    );
    if have("cpmcp") {
        assert!(at_home("cpmcp", "-f a -T imd a.imd 0:a.bin theirs").0);
        assert!(folder.read("theirs") == bytes);
    }
    folder.write(".libdskrc", format!("{LIBDSKRC}complement = Y"));
    let (is_listed, said) = mkcpm("ls a.imd -f a");
    assert!(!is_listed && said.contains("inverts the data"), "{said}");
}

#[test]
fn fuzz_libdskrc() {
    let entries = Diskdef::parse(diskdef("a", ON_MINE).as_bytes()).unwrap();
    let samples = [
        LIBDSKRC.to_owned(),
        LIBDSKRC.replace("OutOut", "extsurface"),
    ];
    fuzz::run("libdskrc", 300, &samples.map(String::into_bytes), |bytes| {
        let mut entries = entries.clone();
        Diskdef::use_libdskrc(&mut entries, bytes);
        for format in Diskdef::usable_formats(&entries) {
            let last = format.dpb.blocks() * format.dpb.block_records() - 1;
            let (sector, _) = format.locate(last);
            assert!(sector.cylinder < format.cylinders && sector.head < format.heads);
        }
    });
}

/// The first release wrote an IMD as one side of `tracks` by `sectrk`, with sectors from 1.
#[test]
fn an_imd_of_the_release_opens_under_its_diskdef() {
    for (name, settings) in [
        ("kpiv", "tracks 80;sectrk 10;maxdir 64;dirblks 2;boottrk 1"),
        ("epsqx10", "tracks 40;sectrk 20;maxdir 128;boottrk 2"),
        ("mdsad350", "tracks 70;sectrk 10;maxdir 64;skew 5;boottrk 2"),
    ] {
        let (folder, bytes) = (Folder::new(), noise(5, 30_000));
        let settings = format!("seclen 512;blocksize 2048;{settings}");
        let entries = [diskdef("old", &settings), diskdef(name, &settings)];
        folder.write("diskdefs", entries.concat());
        folder.write("A.BIN", &bytes);
        folder.run("mkcpm blank a.imd -f old").succeeds();
        folder.run("mkcpm put a.imd -f old A.BIN").succeeds();
        folder
            .run(&format!("mkcpm get a.imd -f {name} A.BIN -o out"))
            .succeeds();
        assert!(folder.read("out/A.BIN") == bytes, "{name}");
    }
}
