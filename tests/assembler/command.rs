//! The `asm80` command.

use crate::source;
use crate::support::Folder;

fn folder_with(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        folder.write(name, source(text));
    }
    folder
}

#[test]
fn outputs_lie_beside_the_source_and_follow_its_case() {
    let folder = folder_with(&[("src/bios.asm", "GO: RET"), ("BOOT.ASM", " NOP")]);
    let ran = folder.run("asm80 src/BIOS boot").succeeds();
    assert_eq!(ran.stdout + &ran.stderr, "");
    assert_eq!(
        folder.text("src/bios.hex"),
        ":01000000C936\r\n:0000000000\r\n"
    );
    assert_eq!(folder.text("src/bios.sym"), "0000 GO\r\n");
    assert!(folder.has("src/bios.prn") && folder.has("BOOT.HEX"));
}

#[test]
fn an_error_leaves_a_flagged_listing_and_the_older_code() {
    for text in ["JMP NOWHER", "MVI A"] {
        let folder = folder_with(&[("T.ASM", text), ("GOOD.ASM", " NOP")]);
        let ran = folder.run("asm80 --message-format short T GOOD").exits(1);
        assert_eq!(ran.says("T.ASM:1:").stderr.lines().count(), 1);
        assert!(folder.text("T.PRN")[1..].starts_with(['U', 'C']));
        assert!(!folder.has("T.HEX") && folder.has("GOOD.HEX"));
        folder.write("T.HEX", "older");
        folder.run("asm80 T").exits(1);
        assert_eq!(folder.text("T.HEX"), "older");
        folder.run("asm80 --keep-going T").exits(1);
        assert!(folder.text("T.HEX").starts_with(':'));
    }
}

#[test]
fn the_format_chooses_the_code_file() {
    let folder = folder_with(&[
        ("T.ASM", " ORG 102H /  RET"),
        ("LOW.ASM", " RET"),
        ("R.ASM", " CSEG"),
    ]);
    folder
        .run("asm80 --format bin --no-prn --no-sym T")
        .succeeds();
    assert_eq!(folder.read("T.BIN"), [0xC9]);
    assert!(!folder.has("T.HEX") && !folder.has("T.PRN") && !folder.has("T.SYM"));
    folder.run("asm80 --format com T").succeeds();
    assert_eq!(folder.read("T.COM")[..4], [0, 0, 0xC9, 0]);
    folder.run("asm80 --format com LOW").exits(1).says("0100");
    folder.run("asm80 --format com R").exits(1).says("link80");
    folder.run("asm80 R").succeeds();
    assert!(folder.has("R.REL") && !folder.has("R.HEX"));
}

#[test]
fn libraries_definitions_and_the_files_about_them() {
    let folder = folder_with(&[
        (
            "T.ASM",
            " MACLIB IO / SIZE EQU 1 / GO: DB SIZE,PORT /  JMP GO",
        ),
        ("my libs/io.lib", "PORT EQU 7"),
    ]);
    folder.run("asm80 T").exits(1).says("cannot find IO.LIB");
    let command = "asm80 -I 'my libs' -o out -D size=48 --format bin --xref --deps T";
    folder.run(command).succeeds();
    assert_eq!(folder.read("out/T.BIN")[..2], [48, 7]);
    let rules = folder
        .text("out/T.D")
        .replace("\\i", "/i")
        .replace("\\T", "/T");
    assert_eq!(
        rules,
        "out/T.BIN: T.ASM my\\ libs/io.lib\nmy\\ libs/io.lib:\n"
    );
    let listing = folder.text("out/T.XRF");
    assert!(
        listing.contains("GO               0000  label     3# 4\r\n"),
        "{listing}"
    );
    assert!(listing.contains("PORT             0007  constant  3 io.lib:1#\r\n"));
    (folder.run("asm80 -I 'my libs' -D SISE=48 T").succeeds()).says("-D SISE has no effect");
}

#[test]
fn macs_parameters_are_one_argument_or_several() {
    for parameters in ["'$+M -S'", "$+M -S", "$ +M -S"] {
        let folder = folder_with(&[("T.ASM", " REPT 1 /  NOP /  ENDM")]);
        folder
            .run(&format!("asm80 --dialect mac T.ASM {parameters}"))
            .succeeds();
        assert!(folder.text("T.PRN").contains("+           ENDM") && !folder.has("T.SYM"));
        folder.run("asm80 T $PX").succeeds().prints("0000+00");
        folder.run("asm80 T $+X").exits(2).says("`+X`");
    }
}

#[test]
fn warnings_can_be_allowed_or_denied() {
    let folder = folder_with(&[("T.ASM", " NOP ;stop! RET")]);
    folder
        .run("asm80 --deny-warnings T")
        .exits(1)
        .says("warning[bang-in-comment]");
    assert!(!folder.has("T.HEX"));
    let allowed = folder.run("asm80 --deny-warnings -A bang-in-comment T");
    assert_eq!(allowed.succeeds().stderr, "");
    folder.run("asm80 -A nonsense T").exits(2);
}

#[test]
fn json_is_one_object_a_line_even_without_a_place() {
    let folder = folder_with(&[("T.ASM", " JMP NOWHER")]);
    let ran = folder.run("asm80 --message-format json T ABSENT").exits(1);
    let parse = |line| serde_json::from_str(line).unwrap();
    let objects: Vec<serde_json::Value> = ran.stderr.lines().map(parse).collect();
    let place = ["file", "line", "column", "code"].map(|key| objects[0][key].to_string());
    assert_eq!(place, ["\"T.ASM\"", "1", "6", "\"U\""]);
    assert_eq!(objects[1]["message"], "cannot find ABSENT.ASM");
}

#[test]
fn no_output_replaces_a_source() {
    let folder = folder_with(&[("T.PRN", " NOP")]);
    folder
        .run("asm80 T.PRN")
        .exits(1)
        .says("would replace the input");
    assert_eq!(folder.read("T.PRN"), source(" NOP"));
}
