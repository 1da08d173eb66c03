//! A file as text for people to read. Unlike a copy as text, this loses bytes.

use base::cpm::RECORD_SIZE;

use super::text::{is_padding, split_at_end};

/// WordStar's codes for a hyphen that is not printed, for one at a line's end, and for a blank at
/// which a line may not break.
const UNUSED_HYPHEN: u8 = 0x1E;
const SOFT_HYPHEN: u8 = 0x1F;
const BINDING_BLANK: u8 = 0x0F;

/// The text of a file, if that is what most of it is. It has no control characters but TAB and LF.
pub fn readable_text(file: &[u8]) -> Option<String> {
    let (stored, rest) = split_at_end(file);
    // Editors leave old bytes after the ^Z, and a program may have that byte near its start.
    let is_whole = stored.len() > rest.len()
        || is_padding(rest)
        || (stored.ends_with(b"\n") && rest.len() <= RECORD_SIZE);
    let text: Vec<u8> = match str::from_utf8(stored) {
        Ok(_) => stored.to_vec(),
        Err(_) => stored.iter().map(|byte| byte & 0x7F).collect(),
    };
    let is_odd = |byte: &&u8| byte.is_ascii_control() && !b"\t\n\x0C\r".contains(byte);
    // A quarter of all bytes are control characters once their top bit is dropped.
    if !is_whole || text.iter().filter(is_odd).count() * 12 > text.len() {
        return None;
    }
    let mut plain = Vec::with_capacity(text.len());
    for byte in text {
        match byte {
            0 | UNUSED_HYPHEN => {}
            SOFT_HYPHEN => plain.push(b'-'),
            BINDING_BLANK => plain.push(b' '),
            b'\t' | b'\n' | b'\r' => plain.push(byte),
            _ if byte.is_ascii_control() => plain.extend([b'^', byte ^ 0x40]),
            _ => plain.push(byte),
        }
    }
    let lines = base::text::lines(&plain).map(|line| base::text::printable(line) + "\n");
    Some(lines.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wordstar_is_text_and_a_program_is_not() {
        let letter =
            b"Dea\xF2 \x02Sir\x02,\x8D\nthi\xF3 i\xF3 \xE1 let\x1Eter to you all\r\n\x1A\x1A";
        let text = "Dear ^BSir^B,\nthis is a letter to you all\n";
        assert_eq!(readable_text(letter).as_deref(), Some(text));
        assert_eq!(readable_text(b"\x0E\x09\x11\x09\x01\xCD\x05\x00\xC9"), None);
        assert_eq!(readable_text(b"\xC3\x1A\x01 and a long message"), None);
    }
}
