//! A new image in the place of an old one.

use std::time::UNIX_EPOCH;

use crate::fixtures::noise;
use crate::support::Folder;

const BUILD: &str = "mkcpm --target imsai --no-verify -o a.dsk";

fn build(folder: &Folder, flags: &str) -> String {
    folder.run(&format!("{BUILD} {flags}")).succeeds().stderr
}

fn kept(folder: &Folder) -> Vec<String> {
    let entries = folder.path().read_dir().unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut kept: Vec<_> = names
        .filter(|name| name.contains(".old") || name.starts_with('.'))
        .collect();
    kept.sort();
    kept
}

/// Whether a build can mark its image here. If not, a changed file keeps the old image.
fn is_marked(folder: &Folder) -> bool {
    base::files::read_mark(&folder.path().join("a.dsk")).is_some()
}

#[test]
fn work_of_any_kind_keeps_the_old_image_under_a_name_of_its_own() {
    let folder = Folder::new();
    folder.write("DATA.BIN", noise(1, 256));
    folder.write("OTHER.BIN", noise(2, 256));
    build(&folder, "--add DATA.BIN");
    let works = [
        ("mkcpm put a.dsk OTHER.BIN", "OTHER.BIN"),
        ("mkcpm put a.dsk DATA.BIN --user 3", "3:DATA.BIN"),
        ("mkcpm put a.dsk OTHER.BIN --as PIP.COM", "PIP.COM"),
        ("emu80 a.dsk --run 'SAVE 1 DATA.BIN'", "DATA.BIN"),
    ];
    let mut images = Vec::new();
    for (number, (work, file)) in (1..).zip(works) {
        folder.run(work).succeeds();
        images.push(folder.read("a.dsk"));
        let note = format!("a.dsk holds {file}, so it is kept as a.old{number}.dsk");
        let said = build(&folder, "--add DATA.BIN");
        assert!(said.contains(&note), "{said}");
    }
    assert!(
        kept(&folder)
            .iter()
            .map(|name| folder.read(name))
            .eq(images)
    );
    folder.run("mkcpm ls a.old1.dsk").prints("OTHER.BIN");

    // The same work again is in a copy already.
    folder.run(works[0].0).succeeds();
    assert!(build(&folder, "--add DATA.BIN").contains("a.old1.dsk"));
    assert_eq!(kept(&folder).len(), works.len());
}

#[test]
fn a_plain_rebuild_leaves_nothing_behind() {
    let folder = Folder::new();
    folder.write("a.dsk", "");
    for flags in ["--bare", "--mem 32 --bare", "--mem 48", "--mem 48"] {
        build(&folder, flags);
    }
    // A copy has no mark, and an erased file is no loss.
    folder.run("mkcpm rm a.dsk PIP.COM").succeeds();
    build(&folder, "--mem 32");
    for seed in 0..if is_marked(&folder) { 3 } else { 1 } {
        folder.write("DATA.BIN", noise(seed, 300));
        build(&folder, "--add DATA.BIN");
        folder.run("mkcpm convert a.dsk a.imd").succeeds();
    }
    assert_eq!(kept(&folder), [""; 0]);
    assert!(build(&folder, "").contains("holds DATA.BIN"));
}

#[test]
fn the_same_image_again_gets_a_new_date_unless_it_is_read_only() {
    let folder = Folder::new();
    build(&folder, "--bare");
    let (path, before) = (folder.path().join("a.dsk"), folder.read("a.dsk"));
    let file = std::fs::File::options().write(true).open(&path).unwrap();
    file.set_modified(UNIX_EPOCH).unwrap();
    drop(file);
    build(&folder, "--bare");
    let after = path.metadata().unwrap();
    assert!(after.modified().unwrap() > UNIX_EPOCH && folder.read("a.dsk") == before);
    let mut permissions = after.permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    (folder.run(&format!("{BUILD} --bare")).exits(1)).says("read-only");
}

#[test]
fn an_old_file_of_another_format_or_of_none_is_kept() {
    let folder = Folder::new();
    folder.write("DATA.BIN", noise(1, 256));
    folder.run("mkcpm blank a.dsk -t ims5000").succeeds();
    folder.run("mkcpm put a.dsk DATA.BIN -t ims5000").succeeds();
    assert!(build(&folder, "--bare").contains("holds DATA.BIN"));
    let mut without_directory = folder.read("a.dsk");
    without_directory[100_000..][..512].copy_from_slice(&noise(2, 512));
    for old in [noise(3, 256_256), b"IMD 1.18".to_vec(), without_directory] {
        folder.write("a.dsk", &old);
        assert!(build(&folder, "--bare").contains("cannot be listed"));
        assert!(folder.read(kept(&folder).last().unwrap()) == old);
    }
}

#[test]
fn convert_and_blank_keep_what_they_would_not_write() {
    let folder = Folder::new();
    folder.run("mkcpm blank a.dsk -t imsai").succeeds();
    for (name, seed, count) in [("ONE", 1, 0), ("TWO", 2, 0), ("ONE", 3, 1)] {
        folder.write(name, noise(seed, 256));
        folder.run(&format!("mkcpm put a.dsk {name}")).succeeds();
        folder.run("mkcpm convert a.dsk b.imd").succeeds();
        assert_eq!(kept(&folder).len(), count);
    }
    folder.run("mkcpm get b.old1.imd ONE").succeeds();
    assert_eq!(folder.read("ONE"), noise(1, 256));
    let blank = folder.run("mkcpm blank a.dsk -t imsai --force");
    blank
        .succeeds()
        .says("holds ONE, TWO, so it is kept as a.old1.dsk");
}

#[test]
fn a_build_that_fails_changes_nothing() {
    let folder = Folder::new();
    folder.write("a.dsk", "the only copy");
    folder.write("BAD.ASM", " JMP NOWHERE\n");
    for flags in ["--bios BAD.ASM", "--add a.dsk"] {
        folder.run(&format!("{BUILD} {flags}")).exits(1);
        assert!(kept(&folder).is_empty() && folder.text("a.dsk") == "the only copy");
    }
}

#[test]
fn a_build_script_keeps_work_in_a_folder_of_the_users() {
    let folder = Folder::new();
    let mut script = mkcpm::Build::new();
    script.target("imsai").verify(false).file_name("a.dsk");
    script.out_dir(folder.path()).try_build().unwrap();
    script.memory(32).try_build().unwrap();
    folder.write("DATA.BIN", "work");
    folder.run("mkcpm put a.dsk DATA.BIN").succeeds();
    script.try_build().unwrap();
    assert_eq!(kept(&folder), ["a.old1.dsk"]);
}
