//! The addresses that other software relies on.

use crate::cpm::{BDOS, CCP, Cpm, program};

#[test]
fn the_entries_and_serial_numbers_are_in_place() {
    let cpm = Cpm::with(&[]);
    let read = |address: u16, length| cpm.harness.read(address, length).unwrap();
    let [page, bdos_page] = [CCP + 0x300, BDOS].map(|address| (address >> 8) as u8);
    assert_eq!(read(CCP, 7), [0xC3, 0x5C, page, 0xC3, 0x58, page, 0x7F]);
    assert_eq!(read(BDOS + 6, 3), [0xC3, 0x11, bdos_page]);
    assert_eq!(read(CCP + 0x328, 6), read(BDOS, 6));
    assert_eq!(cpm.harness.read_word(CCP + 0x88).unwrap(), CCP + 8);
}

#[test]
fn a_program_can_chain_to_a_command() {
    let (length, text, cursor) = (CCP + 7, CCP + 8, CCP + 0x88);
    let rewind = format!("LXI H,{text} ! SHLD {cursor}");
    for (entry, rewind, expected) in [
        (CCP, rewind.as_str(), "\nB: T           "),
        (CCP + 3, &rewind, ""),
        (CCP, "NOP", ""),
    ] {
        let chains = program(&format!(
            "MVI A,3 ! STA {length} ! LXI H,'DI' ! SHLD {text} ! LXI H,'R' ! SHLD {text}+2
             {rewind} ! MVI C,1 ! JMP {entry}"
        ));
        let mut cpm = Cpm::with(&[("RUN.COM", &chains), ("B:T", b"")]);
        assert_eq!(cpm.press("RUN\r"), format!("RUN\n{expected}\nB>"));
    }
}

/// CP/M 2.2 halts.
#[test]
fn unlike_cpm_the_serial_numbers_may_differ() {
    let mut cpm = Cpm::with(&[("P.COM", &[0xC9])]);
    cpm.harness.load(BDOS, b"differ").unwrap();
    cpm.answers(&[("P", "")]);
}
