//! Target folders and disks as each release wrote them. `record.sh` makes the archives.

use std::path::Path;

use crate::support::{Folder, cases, checkout};

const RELEASES: [&str; 2] = ["031bdcc", "0e3b69e"];

/// The folder `part` of a release's archive.
pub fn unpack(release: &str, part: &str) -> Folder {
    let mut folder = Folder::new();
    let archive = std::fs::File::open(checkout(&format!("tests/released/{release}.tar.gz")));
    let mut archive = tar::Archive::new(flate2::read::GzDecoder::new(archive.unwrap()));
    let is_wanted = |entry: &tar::Entry<_>| entry.path().unwrap().starts_with(part);
    let entries = archive.entries().unwrap().map(Result::unwrap);
    // The archive is sorted by name.
    for mut entry in entries
        .skip_while(|it| !is_wanted(it))
        .take_while(is_wanted)
    {
        entry.unpack_in(folder.path()).unwrap();
    }
    folder.enter(part);
    folder
}

/// Calls `check` inside each case folder of one `kind`, with the case's name.
fn each_case(releases: &[&str], kind: &str, check: impl Fn(&Folder, &str)) {
    for release in releases {
        let folder = unpack(release, kind);
        let names = folder.path().read_dir().unwrap();
        let names: Vec<_> = (names.map(|entry| entry.unwrap().file_name())).collect();
        cases::each(names, |name| {
            let mut inside = folder.clone();
            let name = Path::new(name).to_str().unwrap();
            inside.enter(name);
            check(&inside, name);
        });
    }
}

fn images(folder: &Folder) -> impl Iterator<Item = &'static str> {
    (["disk.dsk", "disk.imd"].into_iter()).filter(|image| folder.has(image))
}

/// `flags` name the format, or are empty.
pub fn reads_whole(folder: &Folder, image: &str, flags: &str) {
    let listing = folder.run(&format!("mkcpm ls {image} {flags}")).succeeds();
    let names = |listing: &str| -> Vec<String> {
        let words = listing.split_whitespace();
        (words.filter(|word| word.contains(':')).map(str::to_owned)).collect()
    };
    assert_eq!(names(&listing.stdout), names(&folder.text("listing")));

    folder
        .run(&format!(
            "mkcpm get {image} FILL.DAT 3:USER.TXT --binary -o out {flags}"
        ))
        .succeeds();
    let records: usize = folder.text("records").trim().parse().unwrap();
    let wanted: String = (0..records).map(|at| format!("{at:0127}\n")).collect();
    cases::same("FILL.DAT", folder.read("out/FILL.DAT"), wanted);
    assert!(folder.read("out/3/USER.TXT").starts_with(b"In user 3\r\n"));
    std::fs::remove_dir_all(folder.path().join("out")).unwrap();
}

#[test]
fn a_boot_disk_is_read_whole_with_or_without_its_target() {
    each_case(&RELEASES, "boot", |folder, _| {
        let by_name = format!("--target {}", folder.text("target-name").trim());
        for image in images(folder) {
            for flags in ["", &by_name, "--target ./folder"] {
                reads_whole(folder, image, flags);
            }
        }
    });
}

#[test]
fn a_data_disk_is_read_whole_under_its_formats_name() {
    each_case(&RELEASES, "data", |folder, name| {
        let format = name.split_once('+').map_or(name, |(format, _)| format);
        reads_whole(folder, "disk.dsk", &format!("--diskdef {format}"));
    });
}

/// The BIOS on the disk is the release's, so it judges both our layout and our machine.
#[test]
fn a_boot_disk_boots_and_reads_what_is_put_on_it_today() {
    each_case(&RELEASES, "boot", |folder, _| {
        let text: String = (0..60).map(|at| format!("{at:070}\r\n")).collect();
        folder.write("NEW.TXT", &text);
        for image in images(folder) {
            folder.run(&format!("mkcpm put {image} NEW.TXT")).succeeds();
            match folder.has("SYSTEM.CMD") {
                // That sample system has no commands.
                true => folder.run(&format!("mkcpm verify {image}")).succeeds(),
                false => (folder.run(&format!("emu80 {image} --run 'TYPE NEW.TXT'")))
                    .succeeds()
                    .prints(&text),
            };
        }
    });
}

fn builds_a_proven_disk(folder: &Folder) {
    let files = ["settings", "parts"]
        .into_iter()
        .filter(|it| folder.has(it));
    let flags: String = files.map(|it| folder.text(it)).collect();
    let build = format!("mkcpm --target ./folder {flags} -o new.dsk");
    folder.run(&build).succeeds().prints("proof");
}

#[test]
fn a_target_folder_builds_a_proven_disk() {
    each_case(&RELEASES, "boot", |folder, _| {
        builds_a_proven_disk(folder);
        assert_eq!(folder.read("new.dsk").len(), folder.read("disk.dsk").len());
    });
    each_case(&RELEASES[1..], "folders", |folder, _| {
        builds_a_proven_disk(folder)
    });
}

#[test]
fn the_keys_that_no_archive_has_are_taken() {
    let folder = Folder::new();
    folder.write("keys/target.toml", include_str!("keys.toml"));
    folder.write("keys/BIOS.ASM", "");
    folder.write("keys/ROM.BIN", [0; 0x100]);
    folder.run("mkcpm targets ./keys").succeeds();
}

/// Each name that `mkcpm formats` lists, with its geometry and its size.
fn formats(listing: &str) -> Vec<[&str; 3]> {
    let mut formats = Vec::new();
    for row in listing.lines() {
        let words: Vec<_> = row.split_whitespace().collect();
        let others = row
            .split_once("(also ")
            .map(|(_, names)| names.trim_end_matches(')'));
        let names = others.into_iter().flat_map(|names| names.split(", "));
        formats.extend(
            names
                .chain([words[0]])
                .map(|name| [name, words[1], words[2]]),
        );
    }
    formats
}

#[test]
fn a_built_in_format_keeps_its_names_and_its_geometry() {
    for release in &RELEASES[1..] {
        let folder = unpack(release, "formats");
        let listing = folder.run("mkcpm formats").succeeds().stdout;
        let today = formats(&listing);
        cases::each(formats(&folder.text("listing")), |format| {
            assert!(today.contains(format))
        });
    }
}
