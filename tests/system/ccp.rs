//! The built-in commands, and running programs.

use crate::cpm::{CCP, Cpm, RECORD, noise, program};

const TEXT: &[u8] = b"one\ttwo\r\n\x1Aunseen";
const RET: &[u8] = &[0xC9];

#[test]
fn lines_that_do_nothing() {
    Cpm::with(&[]).answers(&[("", ""), ("   ", ""), ("; DIR", ""), (": DIR", "")]);
}

#[test]
fn a_bad_word_is_repeated() {
    Cpm::on_b(&[("B:HI.COM", RET)]).answers(&[
        ("nope and more", "NOPE?\n"),
        ("HI.COM", "HI.COM?\n"),
        ("H*", "H*?\n"),
        ("B:DIR", "B:DIR?\n"),
        ("DIRECT", "DIRECT?\n"),
        ("DIR\tX", "DIR     X?\n"),
        ("DIR HI.COM spare", "B: HI       COM\nSPARE?\n"),
    ]);
}

#[test]
fn a_full_line_ends_by_itself() {
    let word = "X".repeat(127);
    assert_eq!(
        Cpm::with(&[]).press(&word),
        format!("{word}\n{word}?\n\nA>")
    );
}

#[test]
fn the_drive_and_user_outlive_a_warm_boot() {
    let mut cpm = Cpm::with(&[("B3:MINE", b"")]);
    assert_eq!(cpm.press("b:\rUSER 3\r\x03"), "b:\nB>USER 3\nB>^C\nB>");
    assert_eq!(cpm.harness.read(4, 1).unwrap(), [0x31]);
    cpm.answers(&[("DIR", "B: MINE        ")]);
}

#[test]
fn dir_lists_four_to_a_line_in_directory_order() {
    let names = [
        "B:Z.TXT",
        "B:HIDDEN S",
        "B:BARE",
        "B:A.B R",
        "B:LAST",
        "B:NEXT.COM",
        "B1:OTHER",
    ];
    let all = "B: Z        TXT : BARE         : A        B   : LAST\nB: NEXT     COM";
    Cpm::with(&names.map(|name| (name, TEXT))).answers(&[
        ("DIR B:", all),
        ("DIR B:.TXT", all),
        ("DIR B:?.*", "B: Z        TXT : A        B  "),
        ("DIR B:OTHER", "NO FILE"),
        ("DIR B:HIDDEN", ""),
    ]);
}

#[test]
fn era_erases_only_the_users_matches() {
    let mut cpm = Cpm::on_b(&[
        ("B:A.X", TEXT),
        ("B:B.X", TEXT),
        ("B:C", TEXT),
        ("B2:D.X", TEXT),
    ]);
    cpm.answers(&[("ERA *.X", ""), ("ERA *.X", "NO FILE"), ("ERA", "NO FILE")]);
    assert_eq!(cpm.names(), ["C", "2:D.X"]);
}

#[test]
fn era_of_everything_wants_a_lone_y() {
    let mut cpm = Cpm::on_b(&[("B:A", TEXT), ("B2:B", TEXT)]);
    for refusal in ["N", "YES", "", " Y"] {
        let shown = cpm.press(&format!("ERA *.*\r{refusal}\r"));
        assert_eq!(shown, format!("ERA *.*\nALL (Y/N)?{refusal}\nB>"));
        assert_eq!(cpm.names(), ["A", "2:B"]);
    }
    cpm.press("ERA *.*\ry\r");
    assert_eq!(cpm.names(), ["2:B"]);
}

#[test]
fn ren_renames_or_says_why_not() {
    let mut cpm = Cpm::with(&[("B:A", TEXT), ("B:TAKEN", TEXT)]);
    cpm.answers(&[
        ("REN B:B=A", ""),
        ("REN B:C _ B:B", ""),
        ("REN B:TAKEN=C", "FILE EXISTS"),
        ("REN B:D=NONE", "NO FILE"),
        ("REN B:D*=C", "B:D*=C?\n"),
        ("REN B:D=C?", "C??\n"),
        ("REN D=B:C", "B:C?\n"),
        ("REN B:D=A:C", "A:C?\n"),
        ("REN B:D C", "B:D?\n"),
    ]);
    assert_eq!(cpm.names(), ["C", "TAKEN"]);
}

#[test]
fn save_writes_pages_from_0100h() {
    let mut cpm = Cpm::on_b(&[("B:X", TEXT)]);
    let memory = noise(3 * 256);
    cpm.harness.load(0x100, &memory).unwrap();
    cpm.answers(&[
        ("SAVE 3 X", ""),
        ("SAVE 0 EMPTY", ""),
        ("SAVE 256 Y", "256?\n"),
        ("SAVE 1H Y", "1H?\n"),
        ("SAVE 1 *", "*?\n"),
    ]);
    assert_eq!(cpm.file("B:X"), Some(memory));
    assert_eq!(cpm.file("B:EMPTY"), Some(vec![]));
    assert_eq!(cpm.names(), ["EMPTY", "X"]);
}

#[test]
fn save_on_a_full_disk_leaves_the_name() {
    let mut cpm = Cpm::on_b(&[("B:BIG", &noise(240 * 1024))]);
    cpm.answers(&[("SAVE 8 X", "NO SPACE")]);
    assert_eq!(cpm.names(), ["BIG", "X"]);
}

#[test]
fn type_shows_text_to_its_end() {
    let whole = "x".repeat(2 * RECORD);
    Cpm::on_b(&[("B:T", TEXT), ("B:WHOLE", whole.as_bytes())]).answers(&[
        ("TYPE T", "one     two\n"),
        ("TYPE WHOLE", &whole),
        ("TYPE NOPE", "NOPE?\n"),
        ("TYPE *", "*?\n"),
    ]);
}

#[test]
fn a_key_stops_dir_and_type_and_is_echoed() {
    let mut cpm = Cpm::on_b(&[("B:T", TEXT), ("B:U", TEXT)]);
    assert_eq!(cpm.type_ahead("DIR\rq"), "DIR\nB: T           q\nB>");
    assert_eq!(cpm.type_ahead("TYPE T\rq"), "TYPE T\noq\nB>");
}

#[test]
fn user_takes_0_to_15() {
    let mut cpm = Cpm::with(&[]);
    cpm.answers(&[("USER 16", "16?\n"), ("USER", "?\n"), ("USER 15", "")]);
    assert_eq!(cpm.bdos(32, 0xFF), 15);
}

#[test]
fn programs_come_from_the_current_user_only() {
    let says = program("MVI E,'*' ! MVI C,2 ! JMP 5");
    Cpm::with(&[("B:SAYS.COM S", &says)]).answers(&[
        ("B:SAYS", "*"),
        ("SAYS", "SAYS?\n"),
        ("USER 1", ""),
        ("B:SAYS", "B:SAYS?\n"),
    ]);
}

#[test]
fn a_program_must_end_a_record_below_the_ccp() {
    let room = usize::from(CCP) - 0x100;
    let (fits, too_long) = (RET.repeat(room - RECORD), RET.repeat(room));
    Cpm::on_b(&[("B:FITS.COM", &fits), ("B:LONG.COM", &too_long)])
        .answers(&[("FITS", ""), ("LONG", "BAD LOAD")]);
}

#[test]
fn after_ret_the_drive_comes_back_but_the_user_and_protection_stay() {
    let meddles = program(
        "MVI E,1 ! MVI C,14 ! CALL 5 ! MVI C,28 ! CALL 5 ! MVI E,4 ! MVI C,32 ! CALL 5 ! RET",
    );
    let mut cpm = Cpm::with(&[("P.COM", &meddles)]);
    assert_eq!(cpm.press("P\r"), "P\n\nA>");
    let state = [cpm.bdos(25, 0), cpm.bdos(32, 0xFF), cpm.bdos(29, 0)];
    assert_eq!(state, [0, 4, 0b10]);
}
