//! Traces, profiles and coverage.

use crate::{STARS, folder_with};

#[test]
fn a_trace_logs_what_it_is_asked_for() {
    let folder = folder_with("STARS", STARS);
    let ran = folder.run("emu80 --trace STARS.COM").succeeds();
    assert_eq!(
        ran.says("S=F206 P=0102 AGAIN:    CALL STAR\n").stdout,
        "***"
    );
    let ran = folder.run("emu80 --trace=bdos,bios STARS.COM").succeeds();
    assert_eq!(
        ran.stderr,
        "BDOS 2 console output '*'\n".repeat(3) + "BIOS WBOOT\n"
    );
    (folder
        .run("emu80 --trace=ports STARS.COM --start 11C")
        .exits(1))
    .says("OUT 07H <- 00H at STARS.ASM:18");
}

#[test]
fn a_traced_file_call_shows_its_name_and_result() {
    let folder = folder_with("OPEN", "\tORG 100H\n\tLXI D,5CH\n\tMVI C,15\n\tJMP 5\n");
    let ran = folder.run("emu80 OPEN --trace bdos a:no.txt").succeeds();
    assert_eq!(ran.stderr, "BDOS 15 open A:NO.TXT\nBDOS 15 open -> FFH\n");
}

#[test]
fn a_profile_gives_each_routine_its_own_cycles_and_its_callees() {
    let ran = folder_with("STARS", STARS)
        .run("emu80 --profile STARS")
        .succeeds();
    let figures = |routine: &str| {
        let row = ran
            .stderr
            .lines()
            .find(|row| row.ends_with(routine))
            .unwrap();
        let words: Vec<_> = row.split_whitespace().collect();
        [0, 2, 3].map(|column| words[column].parse::<u64>().unwrap())
    };
    let (star, put, bdos) = (
        10 + 10 + 7 + 17 + 10,
        11 + 7 + 17 + 10 + 10,
        10 + 10 + 7 + 10,
    );
    assert_eq!(figures("PUT"), [3 * put, 3 * (put + bdos), 3]);
    assert_eq!(figures("STAR"), [3 * star, 3 * (star + put + bdos), 3]);
}

#[test]
fn coverage_counts_lines_and_branches() {
    let folder = folder_with("STARS", STARS);
    folder.run("emu80 STARS --coverage lcov.info").succeeds();
    let lcov = folder.text("lcov.info");
    for part in [
        "SF:STARS.ASM\n",
        "BRDA:6,0,0,2\nBRDA:6,0,1,1\n",
        "DA:3,1\nDA:4,3\n",
        "DA:19,0\nLF:17\nLH:15\n",
    ] {
        assert!(lcov.contains(part), "no {part:?} in {lcov}");
    }
    folder
        .run("emu80 STARS --coverage STARS.ASM")
        .exits(1)
        .says("would replace");
    folder.write("BARE.COM", [0xC9]);
    folder
        .run("emu80 BARE --coverage x.info")
        .exits(1)
        .says("needs source lines");
}
