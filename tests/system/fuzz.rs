//! Damaged command lines and input files. Whatever is typed, a prompt comes back and the disks stay
//! sound.

use crate::cpm::Cpm;
use crate::support::fuzz;

const TEXT: &[u8] = b"one\ttwo\r\n\x0Cthree\r\n";
const HEX: &[u8] = b":03010000010203F6\r\n:02020000AABB97\r\n:0000000000\r\n";
/// Ends whatever is being asked, and then boots.
const WAY_OUT: &str = "\x1A\r\x03\r\x03";

fn survives(mut cpm: Cpm, line: &[u8]) {
    let is_typable = |byte: &&u8| matches!(**byte, b' '..=b'~' | b'\t' | 0x1A);
    let line: String = (line.iter().filter(is_typable).take(126))
        .map(|&byte| char::from(byte))
        .collect();
    cpm.press(&format!("{line}\r{WAY_OUT}"));
    let is_on_the_console = cpm.harness.read(3, 1).unwrap()[0] & 3 == 0;
    assert!(!is_on_the_console || cpm.harness.transcript().ends_with('>'));
    cpm.volume(0);
    cpm.volume(1);
}

fn lines(name: &str, command: &str, samples: &[&str]) {
    let samples: Vec<_> = samples
        .iter()
        .map(|line| line.as_bytes().to_vec())
        .collect();
    fuzz::run(name, 25, &samples, |tail| {
        let cpm = Cpm::on_b(&[("B:T.TXT", TEXT), ("B:H.HEX", HEX)]);
        survives(cpm, &[command.as_bytes(), tail].concat());
    });
}

fn files(name: &str, place: &str, command: &str, sample: &[u8]) {
    fuzz::run(name, 15, &[sample.to_vec()], |file| {
        let file = &file[..file.len().min(4096)];
        survives(Cpm::on_b(&[(place, file)]), command.as_bytes());
    });
}

#[test]
fn fuzz_pip_line() {
    let samples = [
        "X=T.TXT[N2T8D20P3],H.HEX[I],EOF:",
        "A:=*.*[VG0]",
        "PRN:=T.TXT[STWO\x1AQTH\x1AUE]",
    ];
    lines("pip_line", "A:PIP ", &samples);
}

#[test]
fn fuzz_stat_line() {
    let samples = ["*.* $S", "B:T.TXT $R/O", "B:DSK:", "RDR:=PTR:,LST:=LPT:"];
    lines("stat_line", "A:STAT ", &samples);
}

#[test]
fn fuzz_load_file() {
    files("load_file", "B:X.HEX", "A:LOAD X", HEX);
}

#[test]
fn fuzz_submit_file() {
    let job = b"DIR $1\r\nTYPE $0.SUB\r\n; $$ ^Z $2\r\nUSER 0\r\n";
    files("submit_file", "B:X.SUB", "A:SUBMIT X *.* TWO", job);
}
