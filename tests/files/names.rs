//! Names mean the same on every host, though Windows ignores case and reserves some.

use std::path::Path;

use crate::support::{Folder, checkout};

#[test]
fn outputs_and_rules_have_the_stored_spelling() {
    let folder = Folder::new();
    folder.write("src/BIOS.ASM", " MACLIB PORTS\n DB N\n");
    folder.write("lib/ports.lib", "N EQU 1\n");
    folder.run("asm80 src/bios -I lib -o out --deps").succeeds();
    assert_eq!(
        folder.names("out"),
        ["BIOS.D", "BIOS.HEX", "BIOS.PRN", "BIOS.SYM"]
    );
    assert_eq!(
        folder.text("out/BIOS.D"),
        "out/BIOS.HEX: src/BIOS.ASM lib/ports.lib\nlib/ports.lib:\n"
    );
}

#[test]
fn a_devices_name_comes_off_a_disk_as_a_file() {
    let folder = Folder::new();
    folder.run("mkcpm blank d.dsk --target imsai").succeeds();
    let names = [
        ("AUX.BIN", "%41UX.BIN"),
        ("COM1.COM", "%43OM1.COM"),
        ("NUL", "%4EUL"),
        ("COM25.COM", "COM25.COM"),
    ];
    for (name, _) in names {
        folder.write("DATA", [name.as_bytes(), &[0; 128][name.len()..]].concat());
        (folder.run(&format!("mkcpm put d.dsk -t imsai DATA --as {name}"))).succeeds();
    }
    (folder.run("mkcpm get d.dsk *.* -o out").succeeds()).says("AUX.BIN is copied as %41UX.BIN");
    assert_eq!(folder.names("out"), names.map(|(_, on_host)| on_host));
    for (name, on_host) in names {
        assert!((folder.read(&format!("out/{on_host}"))).starts_with(name.as_bytes()));
    }
}

/// One such name makes Git, and so `cargo install --git`, fail there.
#[test]
fn windows_can_hold_each_name_in_the_repository() {
    fn check(folder: &Path) {
        let mut seen = std::collections::HashSet::new();
        for entry in folder.read_dir().unwrap().map(Result::unwrap) {
            let (path, name) = (entry.path(), entry.file_name().into_string().unwrap());
            let is_valid = !base::files::is_windows_device(&name)
                && !name.contains(['<', '>', ':', '"', '\\', '|', '?', '*'])
                && !name.ends_with(['.', ' '])
                && seen.insert(name.to_lowercase());
            assert!(is_valid, "{}", path.display());
            if path.is_dir() && !["target", "node_modules", ".git"].contains(&&*name) {
                check(&path);
            }
        }
    }
    check(&checkout(""));
}
