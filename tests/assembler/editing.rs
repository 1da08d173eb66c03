//! What an editor needs besides its answers: a file's text and the way back to its bytes, a
//! library's program, and a line's rows in the listing.

use std::path::PathBuf;

use asm80::analysis::{MemoryFiles, Position, StoredText, Workspace};
use asm80::{Assembler, Dialect, ListingEntry};

use crate::support::fuzz;

/// A file, a word in it, and the file once that word is `XY`.
const EDITS: &[(&[u8], &str, &[u8])] = &[
    (b"A\r\nB\r\n\x1A\x1Ajunk", "B", b"A\r\nXY\r\n\x1A\x1Ajunk"),
    (b"A\nB\r\nC\rD\r\r\nE", "C", b"A\nB\r\nXY\rD\r\r\nE"),
    (
        b"\xEF\xBB\xBFA ;\xC3\xA9\n",
        "A",
        b"\xEF\xBB\xBFXY ;\xC3\xA9\n",
    ),
    (b"\xFF\xFEA\0\r\0\n\0B\0", "B", b"\xFF\xFEA\0\r\0\n\0X\0Y\0"),
    (b"\xFE\xFF\0A\0\n\0B", "A", b"\xFE\xFF\0X\0Y\0\n\0B"),
    (
        b"A DB '\xE9' ;\xC3\xB3\xC4\n",
        "A",
        b"XY DB '\xE9' ;\xC3\xB3\xC4\n",
    ),
    (
        b" MO\xD6 A,B\x8D\n NO\xD0\r\n\x9A",
        "B",
        b" MO\xD6 A,XY\x8D\n NO\xD0\r\n\x9A",
    ),
    (
        b"\0\0\x0CA\r\n\0B\r\n\0\0",
        "B",
        b"\0\0\x0CA\r\n\0XY\r\n\0\0",
    ),
    // Without its one mark in code, the mark in the string would become a byte of the program.
    (b" NO\xD0\n DB 'I\xD4'\n", "NOP", b" XY\n DB 'IT'\n"),
];

fn read(file: &[u8]) -> StoredText {
    StoredText::read("T.ASM", file).unwrap()
}

#[test]
fn an_edit_changes_no_other_byte() {
    for &(file, word, wanted) in EDITS {
        let stored = read(file);
        assert_eq!(stored.edited(stored.text()), file);
        let edited = stored.edited(&stored.text().replace(word, "XY"));
        assert_eq!(
            edited.escape_ascii().to_string(),
            wanted.escape_ascii().to_string()
        );
    }
}

#[test]
fn new_text_is_stored_as_its_neighbours_are() {
    assert_eq!(read(b"").edited("A\nB\n"), b"A\r\nB\r\n");
    assert_eq!(read(b"A\nB").edited("A\n\nB\nC"), b"A\n\nB\nC");
    assert_eq!(read(b";\xE9\n").edited(";é\n;ü\n"), b";\xE9\n;\xFC\n");
    assert_eq!(read(b";e\n").edited(";é\n"), ";é\n".as_bytes());
}

#[test]
fn a_binary_file_has_no_text() {
    let error = StoredText::read("A.COM", b"\x0E\x09\x11\x09\x01\xCD\x05\0\xC9").unwrap_err();
    assert_eq!(
        error.message(),
        "A.COM is a binary file, not assembler source"
    );
}

#[test]
fn fuzz_stored_text() {
    let samples = Vec::from_iter(EDITS.iter().map(|edit| edit.0.to_vec()));
    fuzz::run("stored_text", 500, &samples, |input| {
        let Ok(stored) = StoredText::read("T.ASM", input) else {
            return;
        };
        let is_plain = |c: char| matches!(c, ' '..='~' | '\n');
        let mut lines = Vec::from_iter(stored.text().split('\n'));
        lines.insert(input.len() % lines.len(), "");
        lines.swap(0, input.len() % 2);
        let text = format!("; top\n{}", lines.join("\n").replace('A', "XY"));
        let edited = stored.edited(&text);
        // Moving odd bytes about may make a file look binary, or look like WordStar's.
        match StoredText::read("T.ASM", &edited) {
            Ok(again) => assert!(again.text() == text || !text.chars().all(is_plain)),
            Err(_) => assert!(!edited.iter().all(|&byte| is_plain(byte.into()))),
        }
    });
}

fn workspace(files: &[(&str, &[u8])]) -> Workspace {
    let stored = MemoryFiles::new();
    files
        .iter()
        .for_each(|(name, bytes)| stored.insert(name, *bytes));
    let mut workspace = Workspace::in_memory(&Assembler::new(), stored);
    asm86::Assembler::new().add_to(&mut workspace);
    workspace
}

#[test]
fn a_library_belongs_to_the_programs_that_read_it() {
    let workspace = workspace(&[
        ("A.ASM", b" MACLIB IO\n"),
        ("B.A86", b" INCLUDE PART.A86\n"),
        ("PART.A86", b" CLD\n"),
        ("io.lib", b"PORT EQU 2\n"),
        ("SPARE.LIB", b""),
    ]);
    for (file, program) in [
        ("A.ASM", "A.ASM"),
        ("io.lib", "A.ASM"),
        ("PART.A86", "B.A86"),
    ] {
        assert_eq!(workspace.programs(file), [PathBuf::from(program)]);
    }
    assert!(workspace.programs("SPARE.LIB").is_empty());
    assert_eq!(
        ["A.ASM", "B.A86"].map(|name| workspace.command(name)),
        ["asm80", "asm86"]
    );
    let mut loader = workspace.loader("A.ASM");
    let assembly = Assembler::new().assemble_with("A.ASM", b" MACLIB IO\n DB PORT\n", &mut loader);
    assert_eq!(assembly.binary(), [2]);
}

#[test]
fn answers_count_a_stored_files_lines_as_the_assembler_does() {
    let text = "\u{FEFF}GO: NOP\r\r\n JMP GO\r\r\n JMP GOO\r\r\n JNP GO\r\r\n";
    let utf_16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let workspace = workspace(&[("A.ASM", &utf_16)]);
    let found = workspace.definition("A.ASM", Position::new(1, 6));
    assert_eq!(found[0].range, Position::new(0, 0)..Position::new(0, 2));
    let fix = &workspace.fixes("A.ASM", 0..=9)[0];
    assert_eq!(
        (fix.mends.range.start, &*fix.word),
        (Position::new(2, 5), "GO")
    );
}

/// The words of the rows that a line gave.
fn rows(listing: &[u8], entries: &[ListingEntry], file: &str, line: u32) -> String {
    let own = (entries.iter()).filter(|entry| (entry.file(), entry.line()) == (file, line));
    let text: String = own
        .map(|entry| String::from_utf8_lossy(&listing[entry.bytes()]))
        .collect();
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn each_line_has_its_rows_in_the_listing() {
    let source = b"; top\n MACLIB IO\n NOP\n SEND\n NOP\n END\n";
    for (dialect, body) in [
        (Dialect::Mac, "0001+D302 OUT 2"),
        (Dialect::M80, "0001' D3 02 + OUT 2"),
    ] {
        let mut assembler = Assembler::new();
        assembler.dialect(dialect).listing(true).index(true);
        assembler.library("IO", "SEND MACRO\n OUT 2\n ENDM\n");
        let assembly = assembler.assemble("T.ASM", source);
        let (prn, entries) = (assembly.prn().unwrap(), assembly.index().unwrap().listing());
        assert_eq!(rows(prn, entries, "T.ASM", 4), format!("SEND {body}"));
        assert!(rows(prn, entries, "IO", 2).ends_with(body));
        assert!(rows(prn, entries, "T.ASM", 5).starts_with("0003"));
    }
    let mut assembler = asm86::Assembler::new();
    assembler
        .listing(true)
        .index(true)
        .library("IO.A86", "\n STD\n");
    let assembly = assembler.assemble("T.A86", b" CLD\r\n\r\n INCLUDE IO\r\n CLD\r\n");
    let (lst, entries) = (assembly.lst().unwrap(), assembly.index().unwrap().listing());
    assert_eq!(rows(lst, entries, "IO.A86", 2), "=0001 FD STD");
    assert_eq!(rows(lst, entries, "T.A86", 4), "0002 FC CLD");
}
