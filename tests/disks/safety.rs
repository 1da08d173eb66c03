//! An image may be the only copy of something.

use crate::fixtures::{DIRECTORY, entry, noise, patch, refused, with_blank_disk};
use crate::support::Folder;

#[test]
fn a_full_disk_keeps_even_the_file_that_was_to_be_replaced() {
    let folder = with_blank_disk();
    folder.write("OLD.BIN", "old");
    folder.run("mkcpm put a.dsk OLD.BIN").succeeds();
    folder.write("SMALL.BIN", "fits");
    folder.write("OLD.BIN", noise(1, 241 * 1024));
    refused(
        &folder,
        "a.dsk",
        "mkcpm put a.dsk SMALL.BIN OLD.BIN",
        "OLD.BIN needs 241K, and 240K is free",
    );
    folder.run("mkcpm put a.dsk OLD.BIN").succeeds();
}

#[test]
fn a_full_directory_takes_none_of_the_files() {
    let folder = with_blank_disk();
    let names: Vec<_> = (0..65).map(|number| format!("F{number}")).collect();
    names.iter().for_each(|name| folder.write(name, ""));
    refused(
        &folder,
        "a.dsk",
        &format!("mkcpm put a.dsk {}", names.join(" ")),
        "the directory is full",
    );
}

#[test]
fn one_missing_name_stops_the_whole_command() {
    let folder = with_blank_disk();
    folder.write("A.BIN", "a");
    refused(&folder, "a.dsk", "mkcpm put a.dsk A.BIN B.BIN", "B.BIN");
    folder.run("mkcpm put a.dsk A.BIN").succeeds();
    refused(
        &folder,
        "a.dsk",
        "mkcpm rm a.dsk A.BIN B.BIN",
        "no file B.BIN",
    );
}

#[test]
fn names_that_collide_in_eight_and_three_are_an_error() {
    let folder = with_blank_disk();
    ["chapter-one.txt", "chapter-two.txt", "a;b.txt"]
        .iter()
        .for_each(|name| folder.write(name, "x"));
    refused(
        &folder,
        "a.dsk",
        "mkcpm put a.dsk chapter-one.txt chapter-two.txt",
        "both be CHAPTER-.TXT",
    );
    refused(
        &folder,
        "a.dsk",
        "mkcpm put a.dsk a;b.txt",
        "not a CP/M name",
    );
    folder
        .run("mkcpm put a.dsk chapter-one.txt")
        .succeeds()
        .says("CHAPTER-.TXT");
    refused(
        &folder,
        "a.dsk",
        "mkcpm put a.dsk chapter-two.txt",
        "already",
    );
    folder
        .run("mkcpm put a.dsk chapter-two.txt --as two.txt")
        .succeeds();
}

#[test]
fn a_damaged_directory_is_named_by_check_and_never_changed() {
    let mut unknown_user = entry(b"BAD     BIN", 0, 8, &[3]);
    unknown_user[0] = 0x55;
    for (damage, cause) in [
        (entry(b"BAD     BIN", 0, 8, &[9]), "block 9 also belongs to"),
        (
            entry(b"BAD     BIN", 0, 8, &[243]),
            "uses block 243, and the last is 242",
        ),
        (
            entry(b"BAD     BIN", 0, 8, &[1]),
            "which is in the directory",
        ),
        (entry(b"BAD     BIN", 0, 129, &[3]), "counts 129 records"),
        (entry(b"BAD     BIN", 99, 8, &[3]), "impossible extent"),
        (
            entry(b"B\x1b[2J   BIN", 0, 8, &[3]),
            "B\\x1B[2J.BIN: entry 2 has a name",
        ),
        (entry(b"OTHER   BIN", 0, 8, &[3]), "repeats extent 0"),
        (unknown_user, "entry 2 starts with 55H"),
    ] {
        let folder = with_blank_disk();
        let sound = [
            entry(b"GOOD    BIN", 0, 8, &[2]),
            entry(b"OTHER   BIN", 0, 8, &[9]),
        ];
        patch(
            &folder,
            "a.dsk",
            DIRECTORY,
            &[sound.concat(), damage].concat(),
        );
        folder.write("NEW.BIN", "new");
        folder.run("mkcpm check a.dsk").exits(1).says(cause);
        refused(&folder, "a.dsk", "mkcpm put a.dsk NEW.BIN", "damaged");
        refused(
            &folder,
            "a.dsk",
            "mkcpm rm a.dsk GOOD.BIN --target imsai",
            "damaged",
        );
        folder
            .run("mkcpm get a.dsk GOOD.BIN")
            .succeeds()
            .says("damaged");
    }
}

#[test]
fn a_damaged_file_is_copied_only_on_request() {
    let folder = with_blank_disk();
    patch(
        &folder,
        "a.dsk",
        DIRECTORY,
        &entry(b"BAD     BIN", 0, 16, &[2, 250]),
    );
    folder
        .run("mkcpm get a.dsk BAD.BIN")
        .exits(1)
        .says("--keep-going");
    assert!(!folder.has("BAD.BIN"));
    folder.run("mkcpm get a.dsk BAD.BIN --keep-going").exits(1);
    assert_eq!(folder.read("BAD.BIN"), [[0xE5; 1024], [0; 1024]].concat());
}

#[test]
fn a_doubtful_format_is_refused_until_it_is_named() {
    let folder = Folder::new();
    folder.write("X.BIN", "x");
    folder.write("two.dsk", vec![0xE5; 512_512]);
    refused(
        &folder,
        "two.dsk",
        "mkcpm put two.dsk X.BIN",
        "could be any of",
    );
    folder.run("mkcpm ls two.dsk").succeeds().prints("0 files");
    refused(
        &folder,
        "two.dsk",
        "mkcpm put two.dsk X.BIN --target imsai",
        "not the size",
    );
    folder
        .run("mkcpm put two.dsk X.BIN --target mds800-dd")
        .succeeds();

    folder.write(
        "other.dsk",
        [vec![0xE5; 100_000], noise(1, 156_256)].concat(),
    );
    refused(
        &folder,
        "other.dsk",
        "mkcpm put other.dsk X.BIN",
        "in doubt",
    );
    for foreign in [
        noise(2, 256_256),
        vec![0; 256_256],
        noise(3, 1000),
        Vec::new(),
    ] {
        folder.write("foreign.dsk", foreign);
        refused(
            &folder,
            "foreign.dsk",
            "mkcpm put foreign.dsk X.BIN",
            "--diskdef",
        );
    }
}

#[test]
fn a_name_on_a_disk_never_leads_out_of_the_folder() {
    let folder = with_blank_disk();
    let names = [
        b"../UP   TXT",
        b"/ROOT      ",
        b"..         ",
        b"..\\UP      ",
    ];
    patch(
        &folder,
        "a.dsk",
        DIRECTORY,
        &names.map(|name| entry(name, 0, 0, &[])).concat(),
    );
    folder
        .run("mkcpm get a.dsk '*' -o in/out")
        .succeeds()
        .says("%2E%2E%2FUP.TXT");
    let count = |name: &str| folder.path().join(name).read_dir().unwrap().count();
    assert_eq!([count("."), count("in"), count("in/out")], [2, 1, 4]);
}

#[cfg(unix)]
#[test]
fn get_follows_no_link_and_replaces_no_input() {
    let folder = with_blank_disk();
    folder.write("kept", "kept");
    patch(
        &folder,
        "a.dsk",
        DIRECTORY,
        &[b"LINK       ", b"A       DSK"]
            .map(|name| entry(name, 0, 0, &[]))
            .concat(),
    );
    std::os::unix::fs::symlink("kept", folder.path().join("LINK")).unwrap();
    refused(&folder, "kept", "mkcpm get a.dsk LINK", "symbolic link");
    folder.write("A.DSK", folder.read("a.dsk"));
    refused(
        &folder,
        "A.DSK",
        "mkcpm get A.DSK A.DSK",
        "would replace the input",
    );
    refused(
        &folder,
        "a.dsk",
        "mkcpm convert a.dsk a.dsk",
        "would replace the input",
    );
    refused(
        &folder,
        "a.dsk",
        "mkcpm blank a.dsk --target imsai",
        "exists",
    );
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let folder = with_blank_disk();
    let huge = "diskdef huge\nseclen 1024\ntracks 1000\nsectrk 1000\nblocksize 16384\nmaxdir 64\nboottrk 0\nend\n";
    folder.write("diskdefs", huge);
    folder
        .run("mkcpm blank b.dsk --diskdef huge")
        .exits(1)
        .says("limit of 64 MiB");
    folder.write("diskdefs", "diskdef a\n".repeat(4097));
    folder
        .run("mkcpm ls a.dsk --diskdef a")
        .exits(1)
        .says("line 4097: there are more than 4096");
    folder.write("diskdefs", vec![b'\n'; (1 << 20) + 1]);
    folder
        .run("mkcpm ls a.dsk --diskdef a")
        .exits(1)
        .says("larger than 1 MiB");
    folder.write("diskdefs", "");

    // Twenty entries that each claim the last extent of a 32 MiB file.
    let mut image = folder.read("a.dsk");
    for number in 0..20 {
        let mut sparse = entry(b"SPARSE  DAT", 31, 128, &[]);
        (sparse[0], sparse[14]) = (number as u8, 63);
        image[DIRECTORY + number / 4 * 6 * 128 + number % 4 * 32..][..32].copy_from_slice(&sparse);
    }
    folder.write("a.dsk", image);
    folder
        .run("mkcpm get a.dsk '*:*' --target imsai")
        .exits(1)
        .says("512 MiB");
}

#[test]
fn a_short_image_grows_unless_it_ends_inside_a_file() {
    let folder = with_blank_disk();
    folder.write("a.dsk", &folder.read("a.dsk")[..3 * 26 * 128]);
    folder.write("X.BIN", noise(1, 30_000));
    folder
        .run("mkcpm put a.dsk X.BIN --target imsai")
        .succeeds();
    folder
        .run("mkcpm get a.dsk X.BIN -o out --target imsai")
        .succeeds();
    assert!(folder.read("out/X.BIN") == noise(1, 30_000));
    folder.write("a.dsk", &folder.read("a.dsk")[..20_000]);
    let line = "mkcpm put a.dsk X.BIN --as Y.BIN --target imsai";
    refused(&folder, "a.dsk", line, "lacks a part of X.BIN");
}

#[test]
fn an_empty_name_is_not_every_file() {
    let folder = with_blank_disk();
    folder.write("A.BIN", "a");
    folder.run("mkcpm put a.dsk A.BIN").succeeds();
    let mut empty = folder.command("mkcpm");
    let status = empty.args(["rm", "a.dsk", ""]).output().unwrap().status;
    assert_eq!(status.code(), Some(2));
    folder
        .run("mkcpm rm a.dsk 0:")
        .exits(2)
        .says("0:* names every file");
    refused(&folder, "a.dsk", "mkcpm rm a.dsk A", "there is A.BIN");
}

#[test]
fn one_name_erases_one_of_two_files_that_differ_in_case() {
    let folder = with_blank_disk();
    let entries = [
        entry(b"GAME    BAS", 0, 1, &[2]),
        entry(b"game    BAS", 0, 1, &[3]),
    ];
    patch(&folder, "a.dsk", DIRECTORY, &entries.concat());
    refused(
        &folder,
        "a.dsk",
        "mkcpm rm a.dsk game.bas",
        "GAME.BAS or game.BAS",
    );
    folder.run("mkcpm rm a.dsk game.BAS").succeeds();
    folder
        .run("mkcpm ls a.dsk game.bas")
        .succeeds()
        .prints("0:GAME.BAS");
}

#[test]
fn convert_says_what_an_image_of_the_wrong_size_loses() {
    let folder = with_blank_disk();
    folder.write("BIG.BIN", noise(1, 100_000));
    folder.run("mkcpm put a.dsk BIG.BIN").succeeds();
    let image = folder.read("a.dsk");
    folder.write("short.dsk", &image[..50_000]);
    folder.write("long.dsk", [image, noise(2, 1000)].concat());
    for (line, warning) in [
        ("short.dsk b.dsk", "lacks a part of BIG.BIN"),
        ("short.dsk b.imd", "lacks a part of BIG.BIN"),
        ("long.dsk b.imd", "the last 1000 bytes"),
    ] {
        folder
            .run(&format!("mkcpm convert {line} --diskdef ibm-3740"))
            .succeeds()
            .says(warning);
    }
}
