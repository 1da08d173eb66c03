//! The console at the prompt. The probes have the exact bytes of each editing key.

use crate::cpm::Cpm;

const FILES: &[(&str, &[u8])] = &[("B:T", b"text")];

#[test]
fn control_c_boots_only_on_an_empty_line() {
    let mut cpm = Cpm::with(&[]);
    for (keys, boots) in [("\x03", true), ("x\x7F\x03", true), (";\x03\r", false)] {
        cpm.run("STAT A:=R/O");
        cpm.press(keys);
        assert_eq!(cpm.query(29, 0) == 0, boots, "{keys:?}");
    }
}

#[test]
fn corrections_reach_the_command() {
    let mut cpm = Cpm::on_b(FILES);
    for keys in [
        "TYPX\x08E T",
        "TYPX\x7FE T",
        "no\x15TYPE T",
        "no\x18TYPE T",
        "TY\x05\x12PE T",
    ] {
        let shown = cpm.press(&format!("{keys}\r"));
        assert!(shown.ends_with("\ntext\nB>"), "{keys:?} gives {shown:?}");
    }
}

/// CP/M 2.2 sends 256 backspaces here.
#[test]
fn unlike_cpm_backspace_after_control_e_retypes_the_line() {
    assert_eq!(Cpm::with(&[]).press("a\x05b\x08"), "a\nb#\na");
}

#[test]
fn control_p_copies_to_the_printer_until_a_warm_boot() {
    let mut cpm = Cpm::on_b(FILES);
    cpm.press("\x10TYPE T\r\x03TYPE T\r");
    assert_eq!(cpm.harness.printed(), b"TYPE T\r\r\ntext\r\nB>^C");
}

#[test]
fn control_s_stops_output_until_a_key_that_is_dropped() {
    let mut cpm = Cpm::on_b(FILES);
    assert!(!cpm.type_ahead("TYPE T\r\x13").contains("text"));
    assert!(cpm.press("q").ends_with("text\nB>"));
}

#[test]
fn control_c_after_control_s_boots() {
    let mut cpm = Cpm::on_b(FILES);
    cpm.type_ahead("TYPE T\r\x13");
    assert_eq!(cpm.press("\x03"), "\nB>");
}
