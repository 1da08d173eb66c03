//! What a program's drives, user areas and attributes are on the host.

use crate::support::Folder;
use crate::{Running, assemble};

/// Adds a program that runs `statements`, in which FILE calls the function in C on the first name.
fn add_program(folder: &Folder, name: &str, statements: &str) {
    let source = format!(" ORG 100H! {statements}! RET!FILE: LXI D,5CH! JMP 5\n");
    folder.write(name, assemble(&source.replace('!', "\n")).binary());
}

const MAKE: &str = "MVI C,22! CALL FILE! MVI C,21! CALL FILE! MVI C,16! CALL FILE";
/// Prints `0` if the function in C succeeds, and `/` if it gives FFH.
const TRY: &str = "CALL FILE! ADI '0'! MOV E,A! MVI C,2! CALL 5";

#[test]
fn each_drive_is_a_folder() {
    let folder = Folder::new();
    add_program(&folder, "MAKE.COM", MAKE);
    folder.write("my disk/OLD", "");
    (folder.run("emu80 --drive 'p:=my disk' MAKE P:ONE")).succeeds();
    (folder.run("emu80 --drive 'A=my disk' MAKE TWO")).succeeds();
    assert!(folder.has("my disk/ONE") && folder.has("my disk/TWO") && !folder.has("TWO"));

    (folder.run("emu80 MAKE B:X").exits(1))
        .says("drive B:, which has no folder")
        .says("--drive B=FOLDER");
    (folder.run("emu80 --drive B=none MAKE").exits(1)).says("drive B: cannot read the folder none");
    for flags in [
        "--drive Q=.",
        "--drive B",
        "--drive B=",
        "--drive B=. --drive b=.",
    ] {
        folder.run(&format!("emu80 {flags} MAKE X")).exits(2);
    }
    folder.run("emu80 -t imsai --drive B=.").exits(2);
}

#[test]
fn two_drives_on_one_folder_see_the_same_files() {
    let folder = Folder::new();
    let on = |drive: u8| format!("MVI A,{drive}! STA 5CH");
    let search = format!("{}! MVI A,'?'! STA 5EH! MVI C,17! {TRY}", on(2));
    let make = format!("{}! MVI A,' '! STA 5EH! {MAKE}", on(1));
    add_program(&folder, "P.COM", &format!("{search}! {make}! {search}"));
    assert_eq!(folder.run("emu80 --drive B=. P X").succeeds().stdout, "/0");
}

#[test]
fn a_user_area_is_a_subfolder() {
    let folder = Folder::new();
    const USER_3: &str = "MVI E,3! MVI C,32! CALL 5";
    add_program(&folder, "MAKE.COM", &format!("{USER_3}! {MAKE}"));
    add_program(
        &folder,
        "OPEN.COM",
        &format!("MVI C,15! {TRY}! {USER_3}! MVI C,15! {TRY}"),
    );
    assert_eq!(folder.run("emu80 OPEN X").succeeds().stdout, "//");
    assert!(!folder.has("3"));
    folder.run("emu80 MAKE X").succeeds();
    assert!(folder.has("3/X"));
    assert_eq!(folder.run("emu80 OPEN X").succeeds().stdout, "/0");

    folder.write("b/3", "a file");
    (folder.run("emu80 --drive B=b MAKE B:X").exits(1)).says("a file or a link has that name");
    #[cfg(unix)]
    {
        folder.write("c/OTHER", "");
        std::os::unix::fs::symlink("../3", folder.path().join("c/3")).unwrap();
        assert_eq!(folder.run("emu80 --drive C=c OPEN C:X").stdout, "//");
        folder.run("emu80 --drive C=c MAKE C:Y").exits(1);
        assert!(!folder.has("3/Y"));
    }
}

#[test]
fn the_read_only_bit_is_the_hosts() {
    let folder = Folder::new();
    add_program(
        &folder,
        "LOCK.COM",
        "MVI A,0A0H! STA 65H! MVI C,30! CALL FILE",
    );
    add_program(&folder, "UNLOCK.COM", "MVI C,30! CALL FILE");
    add_program(&folder, "ERA.COM", "MVI C,19! CALL FILE");
    folder.write("x", "kept");
    let permissions = || folder.path().join("x").metadata().unwrap().permissions();
    folder.run("emu80 LOCK X").succeeds();
    assert!(permissions().readonly());
    folder.run("emu80 ERA X").exits(1).says("it is read-only");
    folder.run("emu80 UNLOCK X").succeeds();
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::PermissionsExt::mode(&permissions()) & 0o222,
        0o200
    );
    folder.run("emu80 ERA X").succeeds();
    assert!(!folder.has("x"));
}

#[test]
fn what_another_program_does_to_the_folder_is_seen() {
    let folder = Folder::new();
    let show_first_byte = "XRA A! STA 7CH! MVI C,20! CALL FILE! LDA 80H! MOV E,A! MVI C,2! CALL 5";
    let main = format!(
        "AGAIN: MVI A,'-'! STA 80H! MVI C,15! {TRY}! {show_first_byte}! MVI C,1! CALL 5! JMP AGAIN"
    );
    add_program(&folder, "P.COM", &main);
    let mut running = Running::start(&folder, "P X.TXT");
    running.expect(b"/-");
    for text in ["a", "b"] {
        folder.write("new", text);
        std::fs::rename(folder.path().join("new"), folder.path().join("x.txt")).unwrap();
        running.press(b" ");
        running.expect(format!(" 0{text}").as_bytes());
    }
}

#[test]
fn a_job_that_an_earlier_run_has_left_is_not_run() {
    let folder = Folder::new();
    add_program(&folder, "P.COM", "JMP 0");
    folder.write("$$$.SUB", format!("{:\0<128}", "\x09ERA P.COM"));
    assert_eq!(folder.run("emu80 P").succeeds().stdout, "");
    assert!(folder.has("P.COM") && folder.has("$$$.SUB"));
}

#[test]
fn a_later_program_of_a_job_does_not_get_the_lines_of_the_first() {
    let folder = Folder::new();
    let first = format!(
        " ORG 100H!FIRST: LXI D,LINE! MVI C,26! CALL 5! {MAKE}! JMP 0!\
         FILE: LXI D,5CH! JMP 5!LINE: DB 1,'Q',0"
    );
    folder.write("P.ASM", first.replace('!', "\n"));
    add_program(&folder, "Q.COM", "JMP 2000H");

    let checked = folder.run("emu80 --check P.ASM '$$$.SUB'").exits(1);
    assert!(!checked.says("at 0100H").stderr.contains("P.ASM"));

    add_program(&folder, "Q.COM", "JMP 0");
    let ran = folder.run("emu80 --profile --coverage info P.ASM '$$$.SUB'");
    assert!(ran.succeeds().stderr.contains(" 1  0100 FIRST"));
    let coverage = std::fs::read_to_string(folder.path().join("info")).unwrap();
    assert!(coverage.contains("DA:2,1\n"), "{coverage}");

    let script = b"b 100\nc\nrc\npresent\nrestart\n";
    let ran = folder.run_with_input("emu80 --debug P.ASM '$$$.SUB'", script);
    let text = ran.succeeds().stdout;
    let stops = text.lines().filter(|line| line.contains("P=0100"));
    assert_eq!(stops.count(), 5, "{text}");
    assert_eq!(text.matches("P.ASM:2: FIRST").count(), 3, "{text}");
}

#[test]
fn a_file_may_be_renamed_erased_and_made_again_while_it_is_open() {
    let folder = Folder::new();
    let write = "MVI C,22! CALL FILE! MVI C,21! CALL FILE";
    // Making a file overwrites the second name in the FCB, so that is kept at 0F0H.
    let copy = |from: &str, to: &str| format!("LHLD {from}! SHLD {to}");
    let clear = "LXI H,2020H! SHLD 6EH! SHLD 70H! SHLD 72H! SHLD 74H! SHLD 76H";
    let rename = format!("{}! {clear}! MVI C,23! {TRY}", copy("0F0H", "6CH"));
    let save = copy("6CH", "0F0H");
    let main = format!("{save}! {write}! {write}! MVI C,19! {TRY}! {write}! {rename}");
    add_program(&folder, "P.COM", &main);
    assert_eq!(folder.run("emu80 P X Y").succeeds().stdout, "00");
    assert_eq!(folder.names("."), ["P.COM", "Y"]);
}

#[test]
fn a_program_may_use_the_name_of_a_device_of_windows() {
    let folder = Folder::new();
    add_program(&folder, "MAKE.COM", MAKE);
    add_program(&folder, "REN.COM", &format!("MVI C,23! {TRY}"));
    add_program(&folder, "ERA.COM", &format!("MVI C,19! {TRY}"));
    let run = |line| folder.run(&format!("emu80 --drive A=a {line}")).succeeds();
    let [aux, nul] = match cfg!(windows) {
        true => ["%41UX.ASM", "%4EUL"],
        false => ["AUX.ASM", "NUL"],
    };
    std::fs::create_dir(folder.path().join("a")).unwrap();
    let made = run("MAKE AUX.ASM");
    let is_told = made.stderr.contains("AUX.ASM is stored as %41UX.ASM");
    assert_eq!(is_told, cfg!(windows), "{made}");
    assert_eq!(folder.names("a"), [aux]);
    assert_eq!(run("REN AUX.ASM NUL").stdout, "0");
    assert_eq!(folder.names("a"), [nul]);
    assert_eq!(folder.read(&format!("a/{nul}")).len(), 128);
    assert_eq!(run("ERA N*").stdout, "0");
    assert!(folder.names("a").is_empty());
}
