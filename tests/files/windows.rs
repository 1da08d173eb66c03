//! What only Windows has: drive letters, devices, sharing modes, and no wildcards in the shell.

use std::os::windows::fs::OpenOptionsExt;

use crate::support::Folder;

const PROGRAM: &str = " ORG 100H\n RET\n";

#[test]
fn wildcards_are_the_hosts_only_where_they_name_its_files() {
    let folder = Folder::new();
    folder.write("src/ONE.ASM", PROGRAM);
    folder.write("src/two.asm", " ORG 101H\n NOP\n");
    folder.run(r"asm80 src\*.ASM -o .").succeeds();
    folder.run("link80 *.HEX -o BOTH.COM").succeeds();
    assert_eq!(folder.read("BOTH.COM")[..2], [0xC9, 0]);
    (folder.run("mkcpm --target imsai -o d.dsk --add *.com")).succeeds();
    folder.run("mkcpm put d.dsk ???.HEX").succeeds();
    (folder.run("mkcpm ls d.dsk *.*").succeeds())
        .prints("BOTH.COM")
        .prints("TWO.HEX")
        .prints("PIP.COM");
    folder.run("mkcpm get d.dsk *.COM -o out").succeeds();
    assert!(folder.has("out/PIP.COM"));
    (folder.run(r"emu80 out\STAT.COM *.HEX").succeeds())
        .prints("ONE.HEX")
        .prints("TWO.HEX");
    folder.run("asm80 *.MAC").exits(1).says("cannot find *.MAC");
}

#[test]
fn a_drive_letter_is_no_cpm_drive_or_user() {
    let folder = Folder::new();
    let plain = folder.path().display().to_string();
    let verbatim = folder.path().canonicalize().unwrap().display().to_string();
    folder.write("lib/N.LIB", "N EQU 0C9H\n");
    folder.write(
        "P.ASM",
        format!(" INCLUDE '{plain}\\lib\\N.LIB'\n ORG 100H\n DB N\n"),
    );
    folder.write("ROM.BIN", [0x76]);
    for root in [&plain, &plain.replace('\\', "/"), &verbatim] {
        let slash = if root.contains('/') { '/' } else { '\\' };
        for line in [
            "asm80 '#P'",
            "link80 '#P.HEX' '#ROM.BIN@101' -o '#P.COM'",
            "mkcpm blank '#d.imd' -t imsai --force",
            "mkcpm put '#d.imd' -t imsai -u 3 '#P.C*'",
            "mkcpm get '#d.imd' 3:P.COM -o '#out'",
            "emu80 --drive 'B=#out' '#P.COM'",
        ] {
            (folder.run(&line.replace('#', &format!("{root}{slash}")))).succeeds();
        }
        assert_eq!(folder.read("out/P.COM")[..2], [0xC9, 0x76]);
        std::fs::remove_dir_all(folder.path().join("out")).unwrap();
    }
}

#[test]
fn a_real_path_is_spelt_as_users_spell_it() {
    use base::files::{Files, HostFiles};
    let real = HostFiles.real_path(Folder::new().path()).unwrap();
    assert_eq!(real.to_str().unwrap().get(1..3), Some(r":\"));
}

#[test]
fn an_output_is_never_a_file_that_windows_cannot_name() {
    let folder = Folder::new();
    folder.write("P.ASM", PROGRAM);
    folder.run("asm80 P --no-prn --no-sym").succeeds();
    folder.run("link80 P.HEX -o NUL").succeeds();
    folder.run("link80 P.HEX -o 'A.COM. '").succeeds();
    (folder.run("link80 P.HEX -o P.ASM:HIDDEN").exits(1)).says("Windows allows no ':'");
    (folder.run("link80 P.HEX -o p.hex.").exits(1)).says("would replace the input");
    assert_eq!(folder.names("."), ["A.COM", "P.ASM", "P.HEX"]);
    // Windows 11 has such files.
    match folder.run("link80 P.HEX -o NUL.COM") {
        ran if ran.status == Some(0) => assert!(folder.names(".").contains(&"NUL.COM".into())),
        ran => _ = ran.says("Windows takes that name for the device NUL"),
    }
}

#[test]
fn two_outputs_that_differ_only_in_case_are_refused() {
    let folder = Folder::new();
    folder.write("a/P.ASM", PROGRAM);
    folder.write("b/p.asm", PROGRAM);
    (folder.run("asm80 a/P.ASM b/p.asm -o .").exits(1)).says("two outputs of this run");
    assert_eq!(folder.names("."), ["a", "b"]);
}

/// Most programs open a file so, since the C library does.
#[test]
fn an_output_that_a_viewer_holds_keeps_all_from_being_replaced() {
    const FILE_SHARE_READ_AND_WRITE: u32 = 3;
    let folder = Folder::new();
    folder.write("P.ASM", PROGRAM);
    for held in ["P.PRN", "P.HEX"] {
        folder.write("P.PRN", "older");
        folder.write("P.HEX", "older");
        let mut options = std::fs::File::options();
        options.read(true).share_mode(FILE_SHARE_READ_AND_WRITE);
        let _viewer = options.open(folder.path().join(held)).unwrap();
        (folder.run("asm80 P").exits(1)).says(&format!("{held} is in use by another program"));
        assert_eq!(folder.text("P.PRN") + &folder.text("P.HEX"), "olderolder");
    }
}

#[test]
fn single_quotes_from_cmd_exe_are_explained() {
    let output = Folder::new().command("lib80").arg("'A=B'").output();
    assert!(String::from_utf8_lossy(&output.unwrap().stderr).contains("use double ones"));
}
