//! What `link80` and `lib80` do with modules beyond the recorded cases, and what they say.

use link80::internal::rel::{Address, Item, Name, Segment};

use crate::inputs::{code, name, rel};
use crate::support::Folder;

/// A folder with a REL file for each source, in which `|` ends a line.
fn assembled(sources: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, source) in sources {
        let text = format!("\t{}\n", source.replace('|', "\n\t"));
        folder.write(&format!("{name}.ASM"), text);
        folder
            .run(&format!("asm80 --dialect rmac --no-sym {name}"))
            .succeeds();
    }
    folder
}

const MAIN: (&str, &str) = ("MAIN", "EXTRN SHOW|CALL SHOW|END");
const SHOW: (&str, &str) = ("SHOW", "PUBLIC SHOW|SHOW: RET|END");

#[test]
fn an_undefined_symbol_names_its_user_and_keeps_the_older_program() {
    let folder = assembled(&[MAIN]);
    folder.write("MAIN.COM", "older");
    let said = "undefined symbol SHOW, wanted by module MAIN in MAIN.REL";
    folder.run("link80 MAIN").exits(1).says(said);
    assert_eq!(
        (folder.text("MAIN.COM"), folder.has("MAIN.SYM")),
        ("older".into(), false)
    );
    folder.run("link80 --keep-going MAIN").exits(1).says(said);
    assert_eq!(folder.read("MAIN.COM")[..3], [0xCD, 0, 0]);
}

#[test]
fn each_conflict_names_both_sides() {
    let folder = assembled(&[
        SHOW,
        ("AGAIN", SHOW.1),
        ("FIXED", "ASEG|ORG 100H|DW 1|END"),
        ("GO", "GO: RET|END GO"),
        ("SMALL", "COMMON /B/|DS 1|END"),
        ("LARGE", "COMMON /B/|DS 2|END"),
    ]);
    for (tail, said) in [
        (
            "SHOW,AGAIN",
            "by module SHOW in SHOW.REL and by module AGAIN in AGAIN.REL",
        ),
        (
            "SHOW,FIXED",
            "(0100H-0101H) of module FIXED in FIXED.REL and the code (0100H-0100H)",
        ),
        (
            "GO,GO",
            "two start addresses: from module GO in GO.REL and from",
        ),
        (
            "SMALL,LARGE",
            "/B/ 2 bytes, but module SMALL in SMALL.REL has already fixed it at 1",
        ),
        (
            "SHOW[P80]",
            "(0080H-0080H) of module SHOW in SHOW.REL would begin before the file",
        ),
        ("SHOW,GO[PFFFF]", "past FFFFH"),
    ] {
        folder
            .run(&format!("link80 OUT={tail}"))
            .exits(1)
            .says(said);
        assert!(!folder.has("OUT.COM"), "{tail}");
    }
}

#[test]
fn the_map_is_link_80s() {
    let map = "SHOW     0103\n\nABSOLUTE     0000\nCODE SIZE    0004 (0100-0103)\n\
               DATA SIZE    0000\nCOMMON SIZE  0000\n";
    let folder = assembled(&[MAIN, SHOW]);
    assert_eq!(folder.run("link80 MAIN,SHOW").succeeds().stdout, map);
}

#[test]
fn a_tail_may_be_typed_in_any_way() {
    let folder = assembled(&[MAIN, SHOW]);
    folder.write("odd (1)/S,W.REL", folder.read("SHOW.REL"));
    for tail in [
        "P=MAIN,SHOW",
        "'P = B:MAIN , show.rel [ nl, nr ]'",
        "MAIN.REL SHOW.REL -o P.COM",
        "P= MAIN 'odd (1)/S,W.REL' [S]",
    ] {
        folder.write("P.COM", "");
        folder.run(&format!("link80 {tail}")).succeeds();
        assert_eq!(folder.read("P.COM")[..4], [0xCD, 3, 1, 0xC9], "{tail}");
    }
    folder.run("link80 MAIN[Z]").exits(2).says("at `MAIN[Z`");
    folder
        .run("link80 MAIN,")
        .exits(2)
        .says("expected a file name");
    folder
        .run("link80 MAIN.REL=MAIN,SHOW")
        .exits(1)
        .says("would replace the input");
}

#[test]
fn what_link_80_loses_is_kept() {
    let folder = assembled(&[
        ("LONE", "RET|ASEG|ORG 104H|DB 7|END"),
        ("FIRST", "PUBLIC LATER|FIRST: NOP|LATER: RET|END FIRST"),
    ]);
    folder.run("link80 LONE").succeeds();
    assert_eq!(folder.read("LONE.COM")[..6], [0xC9, 0, 0, 0, 7, 0x1A]);
    folder.run("link80 FIRST[GLATER]").succeeds();
    assert_eq!(folder.read("FIRST.COM")[..5], [0xC3, 4, 1, 0, 0xC9]);
}

#[test]
fn a_quirk_that_can_do_harm_draws_a_warning() {
    let folder = assembled(&[
        MAIN,
        ("FIXED", "PUBLIC SHOW|SHOW EQU 5|END"),
        ("BACK", "DB 1,2,3|ORG 1|END"),
        ("OVER", "DW $|ORG 0|DB 1,2|END"),
        ("ROM", "ASEG|ORG 100H|DB 1|END"),
    ]);
    for (tail, said) in [
        ("MAIN,FIXED[OP]", "the absolute SHOW will move"),
        ("BACK", "loads 3 bytes of code but declares 1"),
        ("OVER", "over the relocatable word at 0100H"),
        ("ROM,ROM", "overwrites module ROM in ROM.REL from 0100H"),
    ] {
        folder.run(&format!("link80 {tail}")).succeeds().says(said);
    }
}

#[test]
fn a_rom_leaves_out_the_ram_that_it_reserves() {
    let folder = assembled(&[("MON", "LDA CELL|DSEG|CELL: DS 9|END")]);
    folder.run("link80 MON[L0,D8000] -o MON.BIN").succeeds();
    assert_eq!(folder.read("MON.BIN"), [0x3A, 0, 0x80]);
}

#[test]
fn m80s_expressions_and_subtracted_offsets_are_worked_out() {
    let extension = |field: &[u8]| Item::Extension(Name::new(field));
    let items = [
        extension(b"BTABLE"),
        extension(b"A\x03"),
        extension(b"A\x01"),
        Item::Byte(0),
        Item::ExternalMinus(Address::new(Segment::Absolute, 2)),
        Item::Byte(0),
        Item::Byte(0),
        Item::ExternalChain(code(1), name("TABLE")),
        Item::Public(code(0x234), name("TABLE")),
    ];
    let folder = Folder::new();
    folder.write("A.REL", rel(&[(3, &items)]));
    folder.run("link80 A[OP]").succeeds();
    assert_eq!(folder.read("A.PRL")[256..260], [3, 0x32, 3, 0b1010_0000]);
}

#[test]
fn a_requested_library_cannot_be_a_path() {
    let folder = Folder::new();
    folder.write("X.REL", rel(&[(0, &[])]));
    folder.write(
        "sub/A.REL",
        rel(&[(1, &[Item::SearchLibrary(name("../X"))])]),
    );
    folder
        .run("link80 sub/A")
        .exits(1)
        .says("cannot find ../X.REL");
}

#[test]
fn modules_are_selected_replaced_and_listed() {
    let folder = assembled(&[MAIN, SHOW, ("LONGNAME", "NOP|END"), ("NEW", "NOP|END")]);
    folder.run("lib80 L[I]=MAIN,SHOW,LONGNAME").succeeds();
    for (tail, listed) in [
        ("L[P]", "MAIN\nSHOW\n   SHOW\nLONGNA\n"),
        ("L(SHOW-)[M]", "SHOW\nLONGNA\n"),
        ("L(longname,-MAIN)[M]", "LONGNA\nMAIN\n"),
        ("L<MAIN=,SHOW=NEW>[M]", "NEW\nLONGNA\n"),
    ] {
        assert_eq!(
            folder.run(&format!("lib80 {tail}")).succeeds().stdout,
            listed
        );
    }
    folder
        .run("lib80 X=L<NONE=>")
        .exits(1)
        .says("L.IRL has no module NONE");
    folder
        .run("lib80 X=L(SHOW-MAIN)")
        .exits(1)
        .says("MAIN comes before SHOW");
    folder.run("lib80 L").exits(2);
    assert!(!folder.has("X.REL"));
}

#[test]
fn a_library_replaces_its_input_only_on_request() {
    let folder = assembled(&[MAIN, SHOW]);
    folder
        .run("lib80 MAIN=MAIN,SHOW")
        .exits(1)
        .says("--in-place");
    folder.run("lib80 --in-place MAIN=MAIN,SHOW").succeeds();
    folder.run("lib80 MAIN[M]").prints("MAIN\nSHOW\n");
}

#[test]
fn a_link_gives_hex_under_that_name_and_a_com_file_under_any_other() {
    let folder = assembled(&[MAIN, SHOW]);
    folder.run("link80 P.HEX=MAIN,SHOW").succeeds();
    assert!(folder.text("P.HEX").starts_with(":04010000CD0301C9"));
    folder
        .run("link80 P.BIN=MAIN,SHOW --fill FF")
        .succeeds()
        .says("--fill has no effect");
    assert_eq!(folder.read("P.BIN").len(), 128);
}
