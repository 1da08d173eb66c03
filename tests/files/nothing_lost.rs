//! Kills, full disks, read-only folders, links and endless inputs.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::support::{self, Folder};

/// Command lines that each replace a file of more than 8K, and that file.
const WRITERS: [(&str, &str); 5] = [
    ("asm80 -D FILL=1 BIG.ASM", "BIG.HEX"),
    ("link80 BIG.HEX", "BIG.COM"),
    ("mkcpm put work.dsk BIG.COM", "work.dsk"),
    ("mkcpm --target imsai --mem 32 -o work.dsk", "work.dsk"),
    ("mkcpm convert work.dsk copy.dsk", "copy.dsk"),
];

fn workplace() -> Folder {
    let folder = Folder::new();
    folder.write(
        "BIG.ASM",
        "FILL EQU 0\n ORG 100H\n REPT 10000\n DB FILL\n ENDM\n",
    );
    folder.run("asm80 BIG.ASM").succeeds();
    folder.run("mkcpm blank work.dsk --target imsai").succeeds();
    folder.write("BIG.COM", "older");
    folder.write("copy.dsk", "older");
    folder
}

/// A limit on file size kills a command in the middle of its write.
#[test]
fn a_command_killed_while_writing_leaves_the_older_file() {
    let folder = workplace();
    for (line, file) in WRITERS {
        let before = folder.read(file);
        let ran = folder.run(&format!("sh -c 'ulimit -c 0; ulimit -f 8; exec {line}'"));
        assert_eq!(ran.status, None, "{ran}");
        assert!(folder.read(file) == before, "{line}");
    }
}

/// With its signal ignored, the same limit fails the write as a full disk does.
#[test]
fn a_full_disk_is_an_error_that_leaves_every_file_as_it_was() {
    let folder = workplace();
    for (line, file) in WRITERS {
        let before = (folder.names("."), folder.read(file));
        let line = format!("sh -c 'trap \"\" XFSZ; ulimit -f 8; exec {line}'");
        folder.run(&line).exits(1).says("cannot write");
        assert!((folder.names("."), folder.read(file)) == before, "{line}");
    }
}

#[test]
fn a_read_only_folder_is_an_error_that_leaves_every_file_as_it_was() {
    const NOBODY: u32 = 65534;
    let folder = workplace();
    let is_root = folder.path().metadata().unwrap().uid() == 0;
    for program in ["asm80", "link80", "mkcpm"] {
        // Permissions do not bind root, and another user may not be able to reach the checkout.
        let (from, to) = (
            support::binaries().join(program),
            folder.path().join(program),
        );
        assert!(
            Command::new("cp")
                .args([from, to])
                .status()
                .unwrap()
                .success()
        );
    }
    let set_mode = |name, mode| {
        fs::set_permissions(folder.path().join(name), Permissions::from_mode(mode)).unwrap()
    };
    set_mode("work.dsk", 0o666);
    set_mode(".", 0o555);
    for (line, file) in WRITERS {
        let (before, words) = (folder.read(file), support::split_words(line));
        let mut command = Command::new(folder.path().join(&words[0]));
        if is_root {
            command.uid(NOBODY);
        }
        let output = command
            .args(&words[1..])
            .current_dir(folder.path())
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{line}");
        assert!(message.contains("cannot write"), "{line}: {message}");
        assert!(folder.read(file) == before, "{line}");
    }
    set_mode(".", 0o755);
}

#[test]
fn a_replaced_image_keeps_its_permissions_and_its_link() {
    let folder = workplace();
    let (image, link) = (
        folder.path().join("work.dsk"),
        folder.path().join("link.dsk"),
    );
    fs::set_permissions(&image, Permissions::from_mode(0o640)).unwrap();
    symlink("work.dsk", &link).unwrap();
    for line in [
        "mkcpm put link.dsk BIG.COM",
        "mkcpm --target imsai -o link.dsk",
    ] {
        let before = folder.read("work.dsk");
        folder.run(line).succeeds();
        assert!(
            link.is_symlink() && folder.read("work.dsk") != before,
            "{line}"
        );
        assert_eq!(image.metadata().unwrap().mode() & 0o777, 0o640, "{line}");
    }
}

#[test]
fn an_endless_input_is_refused_in_little_memory() {
    let folder = Folder::new();
    for command in [
        "asm80",
        "link80",
        "lib80 JOINED=",
        "gencmd",
        "lmcmd",
        "gendef",
        "mkcpm ls",
        "mkcpm verify",
        "emu80",
        "dis80",
        "asm86",
    ] {
        let line = format!("sh -c 'ulimit -v 262144; exec {command} /dev/zero'");
        folder.run(&line).exits(1).says("/dev/zero");
    }
}

#[test]
fn a_run_may_write_more_files_than_it_can_hold_open() {
    let folder = Folder::new();
    let names: Vec<_> = (0..40).map(|n| format!("P{n}.ASM")).collect();
    names.iter().for_each(|name| folder.write(name, " NOP\n"));
    for _new_and_then_replaced in 0..2 {
        let line = format!("sh -c 'ulimit -n 16; exec asm80 {}'", names.join(" "));
        folder.run(&line).succeeds();
    }
    assert!(folder.text("P39.HEX").starts_with(":0100000000"));
}
