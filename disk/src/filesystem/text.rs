//! Text files: CR LF and a closing ^Z on CP/M, LF on the host.

use base::cpm::{END_OF_FILE, FileName, RECORD_SIZE};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
const TEXT_TYPES: &str = "1ST A86 ASC ASM AZM BAS C CBL COB CSV DEF DOC FOR H H86 HEX INC LIB \
                          LOG LST MAC MAP MD ME PAS PLI PLM PRN SRC SUB SYM TEX TXT Z80";

/// Whether a copy converts line ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CopyMode {
    /// Only if the extension is a known text type and the bytes agree.
    #[default]
    Automatic,
    /// Always.
    Text,
    /// Never.
    Binary,
}

#[doc(hidden)]
impl CopyMode {
    /// A host file as CP/M text, or `None` if it is to be copied as it is.
    pub fn to_cpm(self, name: &FileName, bytes: &[u8]) -> Option<Vec<u8>> {
        let decoded = is_utf16(bytes).then(|| base::text::to_string(bytes));
        let bytes = decoded.as_ref().map_or(bytes, |text| text.as_bytes());
        let (text, rest) = split_at_end(bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes));
        if !self.takes_as_text(name, text, rest) {
            return None;
        }
        // Without any LF, a lone CR is an old Macintosh's line end; otherwise it overprints.
        let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        let mut converted = Vec::with_capacity(text.len() + text.len() / 8);
        for line in text.split_inclusive(|&byte| byte == line_end) {
            match line.strip_suffix(&[line_end]) {
                Some(line) => {
                    converted.extend(line.strip_suffix(b"\r").unwrap_or(line));
                    converted.extend(b"\r\n");
                }
                None => converted.extend(line),
            }
        }
        converted.push(END_OF_FILE);
        Some(converted)
    }

    /// A CP/M file as host text, or `None` if it is to be copied as it is.
    pub fn to_host(self, name: &FileName, bytes: &[u8]) -> Option<Vec<u8>> {
        let (text, rest) = split_at_end(bytes);
        // Editors leave old bytes after the ^Z in its own record.
        let rest = rest.get(RECORD_SIZE..).unwrap_or_default();
        let ends_line = |at: usize| text[at..].starts_with(b"\r\n");
        (self.takes_as_text(name, text, rest)).then(|| {
            (0..text.len())
                .filter(|&at| !ends_line(at))
                .map(|at| text[at])
                .collect()
        })
    }

    fn takes_as_text(self, name: &FileName, text: &[u8], after_end: &[u8]) -> bool {
        match self {
            Self::Automatic => is_text_type(name) && looks_like_text(text) && is_padding(after_end),
            _ => self == Self::Text,
        }
    }
}

/// Tokenised BASIC may open with the same two bytes, so most of it must also be ASCII.
fn is_utf16(file: &[u8]) -> bool {
    let unit = match file {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => return false,
    };
    let (units, odd) = file[2..].as_chunks::<2>();
    let is_ascii = |pair: &&[u8; 2]| (1..0x80).contains(&unit(**pair));
    odd.is_empty() && 2 * units.iter().filter(is_ascii).count() > units.len()
}

/// The text, and what follows it: a ^Z and the rest, or the NULs that pad a last record.
pub(super) fn split_at_end(bytes: &[u8]) -> (&[u8], &[u8]) {
    let unpadded = || {
        bytes
            .iter()
            .rposition(|&byte| byte != 0)
            .map_or(0, |last| last + 1)
    };
    let end = bytes.iter().position(|&byte| byte == END_OF_FILE);
    bytes.split_at(end.unwrap_or_else(|| match bytes.len() - unpadded() {
        1..RECORD_SIZE if bytes.len().is_multiple_of(RECORD_SIZE) => unpadded(),
        _ => bytes.len(),
    }))
}

fn is_text_type(name: &FileName) -> bool {
    (TEXT_TYPES.split(' ')).any(|known| known.as_bytes().eq_ignore_ascii_case(name.extension()))
}

/// Tokenised BASIC, WordStar documents and object libraries share extensions with text.
fn looks_like_text(text: &[u8]) -> bool {
    const SOFT_RETURN: &[u8] = b"\x8D\n";
    let is_plain = |byte: &u8| !byte.is_ascii_control() || b"\x07\x08\t\n\x0C\r\x1B".contains(byte);
    text.iter().all(is_plain)
        && (str::from_utf8(text).is_ok() || !text.windows(2).any(|pair| pair == SOFT_RETURN))
}

pub(super) fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| [0, END_OF_FILE].contains(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn to_cpm(name: &str, bytes: &[u8]) -> Option<Vec<u8>> {
        CopyMode::Automatic.to_cpm(&FileName::parse(name).unwrap(), bytes)
    }

    #[test]
    fn every_way_of_saving_a_text_gives_the_same_file() {
        for saved in [
            &b"hi\n"[..],
            b"hi\r\n",
            b"hi\r",
            b"\xEF\xBB\xBFhi\n",
            b"hi\r\n\x1A\x1A",
            b"\xFF\xFEh\0i\0\r\0\n\0",
            b"\xFE\xFF\0h\0i\0\n",
        ] {
            assert_eq!(to_cpm("A.TXT", saved).unwrap(), b"hi\r\n\x1A", "{saved:?}");
        }
    }

    #[test]
    fn the_extension_and_the_bytes_must_agree() {
        assert_eq!(to_cpm("A.COM", b"hi\n"), None);
        assert_eq!(to_cpm("A.BAS", b"\xFF\x0A\x62\x0A\x00\x91\x00"), None);
        assert_eq!(to_cpm("A.BAS", b"\xFF\xFE\x62\x0A\x00\x91\x00\x00"), None);
        assert_eq!(to_cpm("A.TXT", b"one\x1Atwo\n"), None);
    }
}
