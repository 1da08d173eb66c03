//! STAT. Its layouts are those of Digital Research's.

use crate::cpm::{Cpm, RECORD, generator, noise, program};

fn with_files() -> Cpm {
    let big = noise(300 * RECORD);
    let files = [
        ("B:Z.TXT R", b"z".as_slice()),
        ("B:BIG", &big),
        ("B:A.TXT S", b""),
        ("B12:U", b""),
    ];
    Cpm::on_b(&files)
}

#[test]
fn files_are_listed_by_name() {
    let listing = "
 Recs  Bytes  Ext Acc
    0     0k    1 R/W B:(A.TXT)
  300    38k    3 R/W B:BIG
    1     1k    1 R/O B:Z.TXT
Bytes Remaining On B: 202k
";
    with_files().answers(&[("A:STAT *.*", listing), ("A:STAT U", "\nFile Not Found")]);
}

#[test]
fn the_virtual_size_counts_holes() {
    let writes_the_last_record = program(
        "MVI C,22 ! CALL FILE ! LXI H,-1 ! SHLD 7DH ! XRA A ! STA 7FH ! MVI C,34 ! CALL FILE
         MVI C,16 ! FILE: LXI D,5CH ! JMP 5",
    );
    let listing = "
 Size  Recs  Bytes  Ext Acc
65536   128     1k    2 R/W B:X
Bytes Remaining On B: 240k
";
    Cpm::with(&[("P.COM", &writes_the_last_record)])
        .answers(&[("P B:X", ""), ("STAT B:X $S", listing)]);
}

#[test]
fn large_blocks_and_wide_maps_are_counted() {
    let mut generator = generator("ims-hd");
    generator.file("BIG.DAT", noise(700 * RECORD));
    let harness = generator.generate().unwrap().boot().unwrap();
    let mut cpm = Cpm { harness };
    cpm.press("");
    let listing = cpm.run("STAT BIG.DAT");
    assert!(
        listing.contains("\n  700    88k    2 R/W A:BIG.DAT\n"),
        "{listing}"
    );
    assert!(
        cpm.run("STAT A:DSK:")
            .contains("\n52480: 128 Byte Record Capacity\n")
    );
}

#[test]
fn attributes_are_set_one_at_a_time() {
    let mut cpm = with_files();
    cpm.answers(&[
        ("A:STAT *.TXT $R/O", "\nA.TXT set to R/O\nZ.TXT set to R/O"),
        ("A:STAT BIG $SYS", "\nBIG set to SYS"),
        ("A:STAT BIG $NO", "\nInvalid File Indicator"),
    ]);
    assert_eq!(cpm.names(), ["A.TXT R S", "BIG S", "Z.TXT R", "12:U"]);
    cpm.run("A:STAT A.TXT $DIR");
    cpm.run("A:STAT Z.TXT $R/W");
    assert_eq!(cpm.names(), ["A.TXT R", "BIG S", "Z.TXT", "12:U"]);
}

#[test]
fn a_drive_stays_protected_until_a_warm_boot() {
    let mut cpm = with_files();
    cpm.answers(&[
        ("A:STAT B:", "\nBytes Remaining On B: 202k\n"),
        ("A:STAT B:=R/W", "\nInvalid Disk Assignment"),
        ("A:STAT B:=R/O", ""),
    ]);
    let drives = cpm.run("A:STAT");
    assert!(drives.starts_with("A: R/W, Space: "), "{drives}");
    assert!(drives.ends_with("k\nB: R/O, Space: 202k\n\n"), "{drives}");
    cpm.press("\x03");
    assert!(cpm.run("A:STAT").contains("B: R/W"));
}

#[test]
fn disks_and_users_are_described() {
    let shape = "
    B: Drive Characteristics
 1944: 128 Byte Record Capacity
  243: Kilobyte Drive  Capacity
   64: 32  Byte Directory Entries
   64: Checked  Directory Entries
  128: Records/ Extent
    8: Records/ Block
   26: Sectors/ Track
    2: Reserved Tracks
";
    with_files().answers(&[
        ("A:STAT B:DSK:", shape),
        ("A:STAT DSK:", &(shape.replace("B:", "A:") + shape)),
        ("A:STAT USR:", "\nActive User : 0\nActive Files: 0 12"),
    ]);
}

#[test]
fn devices_are_assigned_and_shown() {
    let mut cpm = Cpm::with(&[]);
    cpm.answers(&[
        ("STAT RDR:=UR2:, PUN: = UP1:,LST:=CRT:", ""),
        ("STAT CON:=LPT:", "\nInvalid Assignment"),
        ("STAT CON:", "\nBad Delimiter"),
        (
            "STAT DEV:",
            "CON: is TTY:\nRDR: is UR2:\nPUN: is UP1:\nLST: is CRT:\n",
        ),
    ]);
    assert_eq!(cpm.query(7, 0), 0b01_10_11_00);
    assert!(
        cpm.run("STAT VAL:")
            .ends_with("\nLST: = TTY: CRT: LPT: UL1:")
    );
}
