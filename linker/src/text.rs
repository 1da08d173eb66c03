//! Text files as people really save them.

use std::borrow::Cow;

use crate::END_OF_FILE;

/// The text without what only its storage added: a byte-order mark, UTF-16, the parity bits and
/// blank leader of paper tape, and everything from Ctrl-Z on.
pub fn clean(file: &[u8]) -> Cow<'_, [u8]> {
    let narrow = |units: &[u8], unit: fn([u8; 2]) -> u16| -> Vec<u8> {
        let ascii = |pair: &[u8; 2]| u8::try_from(unit(*pair)).ok().filter(u8::is_ascii);
        (units.as_chunks().0.iter())
            .map(|pair| ascii(pair).unwrap_or(b'?'))
            .collect()
    };
    let mut text = match file {
        [0xFF, 0xFE, units @ ..] => narrow(units, u16::from_le_bytes),
        [0xFE, 0xFF, units @ ..] => narrow(units, u16::from_be_bytes),
        _ => {
            let text = before_end(file.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(file));
            if has_parity(text) {
                text.iter().map(|byte| byte & 0x7F).collect()
            } else if text.contains(&0) {
                text.to_vec()
            } else {
                return text.into();
            }
        }
    };
    text.truncate(before_end(&text).len());
    text.retain(|&byte| byte != 0);
    text.into()
}

fn before_end(text: &[u8]) -> &[u8] {
    (text.split(|&byte| byte == END_OF_FILE).next()).unwrap_or(text)
}

/// Under any parity, CR or LF has its top bit set. Accented letters in a comment do not do that.
fn has_parity(text: &[u8]) -> bool {
    !text.is_ascii()
        && str::from_utf8(text).is_err()
        && (text.windows(2)).any(|pair| matches!(pair, [0x8D, 0x0A | 0x8A] | [0x0D, 0x8A]))
}

/// The lines of a text, which end with CR LF, LF or CR.
pub fn lines(text: &[u8]) -> Lines<'_> {
    Lines(text)
}

pub struct Lines<'a>(&'a [u8]);

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        if self.0.is_empty() {
            return None;
        }
        let end = self.0.iter().position(|byte| b"\r\n".contains(byte));
        let (line, rest) = self.0.split_at(end.unwrap_or(self.0.len()));
        self.0 = match rest {
            [b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [_, rest @ ..] => rest,
            [] => rest,
        };
        Some(line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn storage_is_set_aside() {
        let stored: [&[u8]; 6] = [
            b"A\r\nB\x1Ajunk",
            b"\xEF\xBB\xBFA\nB\n",
            b"\xFF\xFEA\0\r\0B\0",
            b"\xFE\xFF\0A\0\n\0B",
            b"\xC1\x8D\x8A\xC2\x9Ajunk",
            b"\0\0A\r\r\n\0B",
        ];
        for file in stored {
            let text = clean(file);
            assert_eq!(lines(&text).collect::<Vec<_>>(), [b"A", b"B"], "{file:?}");
        }
    }
}
