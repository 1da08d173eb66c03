//! The recorded output of ASM.COM and MAC.COM.

use std::fs;
use std::path::{Path, PathBuf};

use asm80::{Assembler, Assembly, Dialect, LibraryFolders};

use crate::support::checkout;

/// Recordings of accidents inside the originals, which nobody relies on.
const UNMATCHED_FILES: [&str; 2] = ["TITLETWO.SYM", "LIBLIST.PRN"];
const UNMATCHED_ERRORS: [&str; 7] = [
    "LINEENDS", "MACKEYWD", "MACSTRAY", "MACCOLON", "CTRLCHR", "PARITY", "STRLONG",
];

pub fn cases(folder: &str) -> Vec<PathBuf> {
    let entries = checkout("tests/cases/conformance").join(folder).read_dir();
    let paths = entries.unwrap().map(|entry| entry.unwrap().path());
    let mut sources: Vec<_> =
        (paths.filter(|path| path.extension() == Some("ASM".as_ref()))).collect();
    sources.sort();
    assert!(sources.len() > 80);
    sources
}

fn name(case: &Path) -> &str {
    case.file_stem().unwrap().to_str().unwrap()
}

fn is_clean(case: &Path) -> bool {
    !case.with_extension("CON").exists()
}

fn recorded(case: &Path, extension: &str) -> Option<Vec<u8>> {
    fs::read(case.with_extension(extension)).ok()
}

/// The assembly, and the HEX, PRN and SYM that its parameters ask for.
fn run(case: &Path, dialect: Option<Dialect>) -> (Assembly, [Option<Vec<u8>>; 3]) {
    let parameters = String::from_utf8(recorded(case, "OPT").unwrap_or_default());
    let controls: asm80::Controls = parameters.unwrap().parse().unwrap();
    let mut assembler = Assembler::new();
    assembler.controls(controls).listing(controls.wants_prn());
    if let Some(dialect) = dialect {
        assembler.dialect(dialect);
    }
    let mut libraries = LibraryFolders::new(case.parent());
    let assembly = assembler.assemble_with(name(case), &fs::read(case).unwrap(), &mut libraries);
    let hex = controls.wants_code().then(|| assembly.hex());
    let outputs = [hex, assembly.prn().map(<[u8]>::to_vec), assembly.sym()];
    (assembly, outputs)
}

/// Each flagged line of a listing, as its letter and its text.
fn flags(listing: Option<Vec<u8>>) -> Vec<String> {
    let listing = String::from_utf8_lossy(&listing.unwrap_or_default()).replace('\x0C', "");
    (listing.lines())
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("CP/M"))
        .map(|line| format!("{} {}", &line[..1], line.get(16..).unwrap_or("").trim()))
        .collect()
}

fn reproduces(folder: &str, dialect: Dialect) {
    for case in cases(folder) {
        let name = name(&case);
        let (assembly, outputs) = run(&case, Some(dialect));
        if is_clean(&case) {
            assert!(assembly.succeeded(), "{}", assembly.render(false));
            for (extension, ours) in ["HEX", "PRN", "SYM"].into_iter().zip(outputs) {
                let file = format!("{name}.{extension}");
                let is_matched = !UNMATCHED_FILES.contains(&&*file);
                assert!(!is_matched || ours == recorded(&case, extension), "{file}");
            }
        } else if !UNMATCHED_ERRORS.contains(&name) {
            assert!(!assembly.succeeded(), "{name}");
            let [_, listing, _] = outputs;
            assert_eq!(flags(listing), flags(recorded(&case, "PRN")), "{name}");
        }
    }
}

#[test]
fn asm_gives_the_recorded_files_and_letters() {
    reproduces("asm", Dialect::Asm);
}

#[test]
fn mac_gives_the_recorded_files_and_letters() {
    reproduces("mac", Dialect::Mac);
}

#[test]
fn the_default_gives_the_bytes_of_mac_or_else_of_asm() {
    let is_left_to_asm = |case: &PathBuf| {
        !is_clean(
            &case
                .parent()
                .unwrap()
                .join("../mac")
                .join(case.file_name().unwrap()),
        )
    };
    let of_asm = cases("asm").into_iter().filter(is_left_to_asm);
    for case in cases("mac")
        .into_iter()
        .chain(of_asm)
        .filter(|case| is_clean(case))
    {
        let (assembly, [hex, ..]) = run(&case, None);
        assert!(assembly.succeeded(), "{}", assembly.render(false));
        assert!(hex == recorded(&case, "HEX"), "{}", case.display());
    }
}
