//! `mkcpm::Inspector` and what it opens, held against the commands.

use mkcpm::{Container, CopyMode, DiskImage, Inspected, Inspector, SectorState, SectorUse};

use crate::archives::packing::{crunched, lbr, source};
use crate::fixtures::{DIRECTORY, entry, noise, patch, with_blank_disk};
use crate::imd::interleaved;
use crate::support::Folder;

fn inspector(folder: &Folder, name: &str) -> Inspector {
    Inspector::new(name, folder.read(name))
}

#[track_caller]
fn disk(inspector: &Inspector) -> DiskImage {
    match inspector.open().unwrap() {
        Inspected::Disk(disk) => disk,
        _ => panic!("it is not taken for a disk"),
    }
}

#[test]
fn copies_and_changes_are_the_commands() {
    let folder = with_blank_disk();
    let library = lbr(&[("A       AZM", &crunched("A.ASM", &source(20)))]);
    let files = [("long-notes.text", &b"one\ntwo\n"[..]), ("L.LBR", &library)];
    let mut disk = disk(&inspector(&folder, "a.dsk"));
    let notes = disk.add(&files, 3, CopyMode::Automatic).unwrap();
    files
        .iter()
        .for_each(|(name, bytes)| folder.write(name, bytes));
    let put = folder.run("mkcpm put a.dsk long-notes.text L.LBR -u 3");
    put.succeeds().says(notes[1].message());
    assert!(disk.image() == folder.read("a.dsk"));

    folder.run("mkcpm get a.dsk 3:* --unpack -o out").succeeds();
    let copies = (disk.extract_unpacked(&disk.files(), CopyMode::Automatic)).unwrap();
    let paths: Vec<_> = copies.files().iter().map(|file| file.path()).collect();
    assert_eq!(paths, ["L/A.ASM", "LONG-NOT.TEX"]);
    for (file, path) in copies.files().iter().zip(paths) {
        assert!(file.bytes() == folder.read(&format!("out/{path}")));
    }
    assert_eq!(copies.files()[1].text().as_deref(), Some("one\ntwo\n"));

    disk.erase(&disk.files()[..1]).unwrap();
    folder.run("mkcpm rm a.dsk 3:L.LBR").succeeds();
    assert!(disk.image() == folder.read("a.dsk"));
    folder.run("mkcpm convert a.dsk a.imd").succeeds();
    let copy = inspector(&folder, "a.dsk").convert(Container::Imd).unwrap();
    assert!(copy.image() == folder.read("a.imd"));
    let error = disk.add(&[("a.x", b""), ("A.X", b"")], 0, CopyMode::Binary);
    assert!(error.unwrap_err().message().contains("would both be A.X"));
}

#[test]
fn a_file_whose_name_is_a_pattern_is_erased_alone() {
    let folder = with_blank_disk();
    let entries = [b"*       COM", b"A       COM"].map(|name| entry(name, 0, 0, &[]));
    patch(&folder, "a.dsk", DIRECTORY, &entries.concat());
    let mut disk = disk(inspector(&folder, "a.dsk").format("imsai"));
    let [star, other] = disk.files().try_into().unwrap();
    disk.erase(std::slice::from_ref(&star)).unwrap();
    assert_eq!(disk.files(), [other]);
    assert!(disk.erase(&[star]).is_err());
}

#[test]
fn each_sector_has_its_state_and_its_use() {
    // Block 2 starts with sector 20 of track 2.
    let sound = interleaved(|_, _| 2);
    let mut written = disk(Inspector::new("a.imd", sound).format("ibm-3740"));
    written.put("X.BIN", [0xE5; 1024]).unwrap();
    let first = written.sectors()[52].bytes().to_vec();
    let flawed = interleaved(|track, id| match (track, id) {
        (2, 20) => 6,
        (9, 13) => 0,
        (70, 1) => 4,
        _ => 2,
    });
    let at = (flawed.windows(5)).position(|header| header == [0, 2, 0x80, 26, 0]);
    let (head, rest) = flawed.split_at(at.unwrap() + 5 + 2 * 26);
    let mut inspector = Inspector::new("a.imd", [head, &[1], &first, &rest[2..]].concat());
    let disk = disk(inspector.format("ibm-3740"));

    let sectors = disk.sectors();
    let flaws: Vec<_> = (sectors.iter().filter(|it| it.state() != SectorState::Sound))
        .map(|it| (it.cylinder(), it.number(), it.state(), it.usage()))
        .collect();
    let expected = [
        (2, 20, SectorState::Bad, SectorUse::File(0)),
        (9, 13, SectorState::Missing, SectorUse::Free),
        (70, 1, SectorState::Deleted, SectorUse::Free),
    ];
    assert_eq!(flaws, expected);
    let count = |usage| sectors.iter().filter(|it| it.usage() == usage).count();
    use SectorUse::{Directory, File, Free, System, Unused};
    let counts = [System, Directory, File(0), Free, Unused].map(count);
    assert_eq!(counts, [52, 16, 8, 240 * 8, 6]);

    let fault = "track 2 sector 20 was imaged with a data error";
    assert_eq!(disk.fault(&disk.files()[0]).unwrap(), fault);
    assert!(disk.check()[0].message().ends_with(fault));
    let copies = disk.extract(&disk.files(), CopyMode::Binary).unwrap();
    assert!(copies.files()[0].is_damaged() && copies.files()[0].bytes() == [0xE5; 1024]);
    let raw = inspector.convert(Container::Raw).unwrap();
    assert!(raw.diagnostics()[0].message().contains("2 faulty sectors"));
}

#[test]
fn a_doubt_names_the_candidates_and_refuses_changes() {
    let Ok(Inspected::Doubt(doubt)) = Inspector::new("two.dsk", vec![0xE5; 512_512]).open() else {
        panic!("no doubt is raised");
    };
    assert!(doubt.candidates().len() > 1);
    assert!(doubt.cause().message().contains(&doubt.candidates()[1]));
    let refused = doubt.disk().unwrap().clone().put("X", "x").unwrap_err();
    assert_eq!(refused.message(), doubt.cause().message());
}

#[test]
fn a_format_that_is_worked_out_opens_the_disk() {
    let folder = Folder::new();
    let own =
        "diskdef own\nseclen 256\ntracks 37\nsectrk 13\nblocksize 1024\nmaxdir 32\nboottrk 3\nend";
    folder.write("own", own);
    folder.write("A.ASM", source(400));
    folder.run("mkcpm blank a.dsk -f own").succeeds();
    folder
        .run("mkcpm put a.dsk -f own A.ASM --binary")
        .succeeds();
    let mut inspector = inspector(&folder, "a.dsk");
    let Ok(Inspected::Doubt(doubt)) = inspector.open() else {
        panic!("no doubt is raised");
    };
    let disk = disk(inspector.diskdef(doubt.diskdef().unwrap()));
    assert!(disk.get("A.ASM").unwrap() == source(400));
    // It is a name, and never a path on the host.
    let error = inspector.format("Cargo.toml").open().unwrap_err();
    assert!(error.message().contains("no target or format"));
}

#[test]
fn a_slice_is_changed_within_its_card() {
    let folder = Folder::new();
    folder.write("card.img", vec![0xE5; 3 * 256_256]);
    folder.write("X.BIN", noise(1, 3000));
    let mut inspector = inspector(&folder, "card.img");
    let mut disk = disk(inspector.format("ibm-3740").slice(1));
    assert_eq!(inspector.slices(), Some(3));
    disk.put("X.BIN", noise(1, 3000)).unwrap();
    (folder.run("mkcpm put card.img -f ibm-3740 --slice 1 X.BIN")).succeeds();
    assert!(disk.image() == folder.read("card.img"));

    let mut inspector = Inspector::new("card.img", vec![0xE5; 72 << 20]);
    let Ok(Inspected::Doubt(doubt)) = inspector.open() else {
        panic!("no doubt is raised");
    };
    assert_eq!(doubt.candidates(), ["wbw_hd1k", "wbw_hd512"]);
    assert_eq!(inspector.format("wbw_hd1k").slices(), Some(9));
}

#[test]
fn a_damaged_archive_gives_what_is_left() {
    let mut library = lbr(&[("A       TXT", &[b'a'; 128]), ("B       TXT", &[b'b'; 128])]);
    *library.last_mut().unwrap() = b'c';
    let Ok(Inspected::Archive(archive)) = Inspector::new("L.LBR", library).open() else {
        panic!("it is not taken for an archive");
    };
    let files = archive.files();
    assert!(mkcpm::Archive::open("A.TXT", "text").unwrap().is_none());
    assert!(files[0].fault().is_none() && files[1].fault().unwrap().contains("CRC"));
    assert_eq!(archive.check().len(), 1);
    let copies = archive.extract(&files[1..], CopyMode::Binary);
    let [copy] = copies.files() else {
        panic!("{copies:?}");
    };
    assert!(copy.is_damaged() && copy.path() == "B.TXT" && copy.bytes().ends_with(b"bc"));
}
