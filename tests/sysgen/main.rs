//! Building disks and proving them.

#[path = "../support/simh.rs"]
mod simh;
#[path = "../support/mod.rs"]
mod support;

mod blame;
mod building;
mod causes;
mod checker;
mod conventions;
mod cpm86;
mod deblocking;
mod devices;
mod disk_errors;
mod fuzz;
mod layout;
mod library;
mod mutation;
mod outside_tools;
mod period_parts;
mod proof86;
mod smallest;
mod targets;
mod z80;

use support::Folder;

const BUILD: &str = "mkcpm --target imsai --mem 48";

/// A folder with the recorded BIOS sources and their loader.
fn with_bios_cases() -> Folder {
    let folder = Folder::new();
    folder.copy("tests/cases/system/bios");
    folder.copy("tests/cases/system/BOOT.ASM");
    folder
}

/// Writes `to` as `from` with one passage changed.
#[track_caller]
fn edit(folder: &Folder, from: &str, to: &str, old: &str, new: &str) {
    let text = folder.text(from).replace("\r\n", "\n");
    assert_eq!(text.matches(old).count(), 1, "{old:?} in {from}");
    folder.write(to, text.replace(old, new));
}
