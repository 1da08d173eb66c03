//! `link80` on HEX files and other images: overlays, ROMs and tapes.

use crate::inputs::{HEX_END, hex_record};
use crate::support::{Folder, have};

fn folder_with(files: &[(&str, u16, &[u8])]) -> Folder {
    let folder = Folder::new();
    for (name, address, bytes) in files {
        folder.write(name, hex_record(0, *address, bytes) + HEX_END);
    }
    folder
}

#[test]
fn a_later_file_wins_and_the_collision_is_named() {
    let folder = folder_with(&[("A.HEX", 0x100, &[1, 1, 1]), ("B.HEX", 0x102, &[2, 2])]);
    let ran = folder.run("link80 A.HEX B.HEX").succeeds();
    ran.says("B.HEX overwrites A.HEX at 0102H-0102H");
    assert_eq!(folder.read("A.COM")[..5], [1, 1, 2, 2, 0]);
}

#[test]
fn a_faulty_file_writes_nothing() {
    let folder = folder_with(&[("LOW.HEX", 0x80, &[1])]);
    folder.write("SUM.HEX", "\n:01010000C936\n");
    folder.write("CUT.HEX", hex_record(0, 0x100, &[1]));
    for (name, said) in [
        ("LOW", "LOW.HEX: there is a byte at 0080H"),
        ("SUM", "SUM.HEX:2: bad checksum"),
        ("CUT", "CUT.HEX:1: there is no end record"),
    ] {
        folder.run(&format!("link80 {name}")).exits(1).says(said);
        assert!(!folder.has(&format!("{name}.COM")));
    }
    folder.run("link80 --keep-going CUT").exits(1);
    assert!(folder.has("CUT.COM"));
}

#[test]
fn data_after_the_end_record_is_not_dropped_in_silence() {
    let folder = Folder::new();
    folder.write("TWO.HEX", (hex_record(0, 0x100, &[1]) + HEX_END).repeat(2));
    folder
        .run("link80 TWO")
        .succeeds()
        .says("TWO.HEX:3: data after the end record");
}

#[test]
fn a_binary_takes_an_offset_a_size_and_a_fill() {
    let folder = folder_with(&[("M.HEX", 0xF801, &[1, 2])]);
    for (options, wanted) in [
        ("", &[1, 2][..]),
        ("--offset F800", &[0, 1, 2]),
        ("--offset 0xF800 --size 4", &[0xFF, 1, 2, 0xFF]),
        ("--size 3 --fill E5", &[1, 2, 0xE5]),
        ("--offset F802 --crop", &[2]),
    ] {
        folder
            .run(&format!("link80 M --format bin {options}"))
            .succeeds();
        assert_eq!(folder.read("M.BIN"), wanted, "{options}");
    }
    folder
        .run("link80 M --size 1")
        .exits(1)
        .says("do not fit in F801H-F801H");
    folder
        .run("link80 M --size 2K")
        .exits(1)
        .says("run past FFFFH");
    folder
        .run("link80 M.BIN -o X.HEX")
        .exits(2)
        .says("M.BIN@F800");
}

#[test]
fn a_rom_is_split_into_whole_chips() {
    let folder = folder_with(&[("M.HEX", 0xFBFF, &[1, 2])]);
    folder.run("link80 M --split 1K").succeeds();
    assert_eq!(
        folder.read("M-F800.BIN"),
        [&[0xFF; 1023][..], &[1]].concat()
    );
    assert_eq!(
        folder.read("M-FC00.BIN"),
        [&[2], &[0xFF; 1023][..]].concat()
    );
    folder.run("link80 M --split 1K --format hex").succeeds();
    assert!(folder.text("M-FC00.HEX").starts_with(":1000000002FF"));
}

#[test]
fn a_tape_is_written_and_read() {
    let folder = folder_with(&[("P.HEX", 0x200, &[5])]);
    folder.run("link80 P --format tape --start 234").succeeds();
    assert!(
        folder
            .read("P.TAP")
            .ends_with(&[0, 0x3C, 1, 0, 2, 5, 7, 0x78, 0x34, 2])
    );
    folder.write("ANY.DAT", folder.read("P.TAP"));
    folder.run("link80 ANY.DAT -o BACK.HEX").succeeds();
    assert_eq!(folder.read("BACK.HEX"), folder.read("P.HEX"));
}

#[test]
fn srecord_reads_our_hex_and_we_read_its() {
    if !have("srec_cat") {
        return;
    }
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(4));
    let bytes: Vec<u8> = (0..3000).map(|_| rng.u8(..)).collect();
    folder.write("ROM.BIN", &bytes);
    folder.run("link80 ROM.BIN@E001 -o OURS.HEX").succeeds();
    let read = folder.run("srec_cat OURS.HEX -intel -offset -0xE001 -o THEIRS.BIN -binary");
    assert_eq!(
        (read.succeeds().stderr, folder.read("THEIRS.BIN")),
        (String::new(), bytes.clone())
    );
    for width in [2, 3, 4] {
        let written =
            format!("-execution-start-address 0xE001 -o S.HEX -intel -address-length={width}");
        folder
            .run(&format!(
                "srec_cat ROM.BIN -binary -offset 0xE001 {written}"
            ))
            .succeeds();
        folder
            .run("link80 S.HEX -o S.BIN")
            .succeeds()
            .prints("E001H-EBB8H");
        assert_eq!(folder.read("S.BIN"), bytes);
    }
}

#[test]
fn an_output_named_in_the_tail_has_the_format_of_its_extension() {
    let folder = folder_with(&[("A.HEX", 0x100, b"a"), ("B.HEX", 0x102, b"b")]);
    folder.run("link80 ALL.HEX=A,B").succeeds();
    folder.run("link80 ALL.BIN=ALL.HEX").succeeds();
    assert_eq!(folder.read("ALL.BIN"), b"a\0b");
    folder
        .run("link80 A.HEX -o A.PRL")
        .succeeds()
        .says("will be a COM file");
}

#[test]
fn an_option_takes_effect_or_says_that_it_does_not() {
    let folder = folder_with(&[("A.HEX", 0x102, b"a")]);
    folder.run("link80 A.HEX --fill FF").succeeds();
    assert!(folder.read("A.COM").starts_with(b"\xFF\xFFa"));
    folder
        .run("link80 A.HEX --start 102")
        .succeeds()
        .says("--start has no effect");
    folder
        .run("gencmd A.HEX CODE[X10]")
        .succeeds()
        .says("more than its X");
}
