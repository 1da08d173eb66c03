//! Files that are replaced while they are open, locked or mapped. Windows allows less of that.

use std::io::Read;

use crate::support::Folder;

fn with_disk(name: &str) -> Folder {
    let folder = Folder::new();
    (folder.run(&format!("mkcpm blank {name} --target imsai"))).succeeds();
    folder.write("NOTE.TXT", "hi\n");
    folder
}

#[test]
fn a_locked_image_refuses_a_second_writer_and_no_reader() {
    let folder = with_disk("work.dsk");
    let before = folder.read("work.dsk");
    let _first_writer = folder.lock("work.dsk");
    for line in [
        "mkcpm put work.dsk NOTE.TXT",
        "mkcpm blank work.dsk --target imsai --force",
        "emu80 --target imsai work.dsk",
    ] {
        folder.run(line).exits(1).says("work.dsk is in use");
    }
    folder.run("mkcpm ls work.dsk --target imsai").succeeds();
    assert!(folder.read("work.dsk") == before);
}

#[test]
fn the_lock_outlasts_each_replacement() {
    let folder = with_disk("work.dsk");
    let mut image = folder.lock("work.dsk");
    image.replace(&[1; 2000]).unwrap();
    image.patch(&[(0, &[2]), (1999, &[3])]).unwrap();
    image.write_at(1, &[4]).unwrap();
    (folder.run("mkcpm put work.dsk NOTE.TXT").exits(1)).says("in use");
    let stored = folder.read("work.dsk");
    assert_eq!(
        [stored[0], stored[1], stored[2], stored[1999]],
        [2, 4, 1, 3]
    );
    assert_eq!(image.read().unwrap(), stored);
    assert_eq!(folder.names("."), ["NOTE.TXT", "work.dsk"]);
    drop(image);
    folder.lock("work.dsk");
}

#[test]
fn writers_at_the_same_time_lose_nothing() {
    let folder = with_disk("work.imd");
    let names = ["A.TXT", "B.TXT", "C.TXT", "D.TXT"];
    let put = |name: &'static str| {
        folder.write(name, name);
        let ran = folder.run(&format!("mkcpm put work.imd -t imsai {name}"));
        let is_put = ran.status == Some(0);
        assert!(is_put || ran.stderr.contains("in use"), "{ran}");
        is_put
    };
    let were_put = std::thread::scope(|scope| {
        (names.map(|name| scope.spawn(move || put(name)))).map(|writer| writer.join().unwrap())
    });
    let listed = folder.run("mkcpm ls work.imd -t imsai").succeeds().stdout;
    assert_eq!(
        names.map(|name| listed.contains(name)),
        were_put,
        "{listed}"
    );
    assert!(were_put.contains(&true));
}

#[test]
fn an_old_image_is_kept_beside_the_one_that_replaces_it() {
    let folder = with_disk("work.dsk");
    folder.run("mkcpm put work.dsk NOTE.TXT").succeeds();
    let before = folder.read("work.dsk");
    (folder.run("mkcpm blank work.dsk --target imsai --force")).succeeds();
    assert_eq!(folder.names("."), ["NOTE.TXT", "work.dsk", "work.old1.dsk"]);
    assert!(folder.read("work.old1.dsk") == before && folder.read("work.dsk") != before);
}

#[test]
fn one_output_in_use_keeps_all_from_being_replaced() {
    let folder = Folder::new();
    folder.write("P.ASM", "FILL EQU 0\n DB FILL\n");
    folder.run("asm80 P.ASM").succeeds();
    let outputs = || ["P.PRN", "P.HEX", "P.SYM"].map(|name| folder.read(name));
    let before = outputs();
    for held in ["P.PRN", "P.HEX", "P.SYM"] {
        let _lock = folder.lock(held);
        (folder.run("asm80 -D FILL=1 P.ASM").exits(1)).says(&format!("{held} is in use"));
        assert!(outputs() == before, "{held}");
    }
}

/// The outcome depends on the file system, but a reader never sees a mixture.
#[test]
fn an_image_that_is_being_read_is_replaced_whole_or_not_at_all() {
    let folder = with_disk("work.dsk");
    let (before, mut seen) = (folder.read("work.dsk"), Vec::new());
    let mut reader = std::fs::File::open(folder.path().join("work.dsk")).unwrap();
    let ran = folder.run("mkcpm put work.dsk NOTE.TXT");
    reader.read_to_end(&mut seen).unwrap();
    assert!(seen == before);
    match folder.read("work.dsk") == before {
        true => ran.exits(1).says("another program has it open"),
        false => ran.succeeds(),
    };
    assert_eq!(folder.names("."), ["NOTE.TXT", "work.dsk"]);
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = with_disk("work.dsk");
    let (path, before) = (folder.path().join("work.dsk"), folder.read("work.dsk"));
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    for line in [
        "mkcpm put work.dsk NOTE.TXT",
        "mkcpm blank work.dsk --target altair --force",
    ] {
        folder.run(line).exits(1).says("it is read-only");
    }
    assert!(folder.read("work.dsk") == before);
}
