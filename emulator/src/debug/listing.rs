//! Reads the SYM and PRN files that the assemblers write.

use std::sync::Arc;

use super::info::{DebugInfo, SourceLine, lines, readable};
use crate::instruction::Opcode;

/// A PRN line has its address, a mark and up to five bytes in the columns before this one.
const SOURCE_COLUMN: usize = 16;

fn hex(digits: &[u8]) -> Option<u16> {
    let is_hex = digits.iter().all(u8::is_ascii_hexdigit);
    u16::from_str_radix(std::str::from_utf8(digits).ok().filter(|_| is_hex)?, 16).ok()
}

fn is_name(word: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphabetic() || "?@_".contains(c);
    word.starts_with(is_letter)
        && word
            .chars()
            .all(|c| is_letter(c) || c.is_ascii_digit() || c == '$')
}

/// A statement's label and operation. A label needs no colon, so a mnemonic is known by its name.
fn label_and_operation(source: &str) -> (Option<&str>, &str) {
    let statement = source.split([';', '!', '\'']).next().unwrap_or_default();
    let mut words =
        (statement.split(|c: char| c.is_whitespace() || c == ':')).filter(|word| !word.is_empty());
    let first = words.find(|word| !word.starts_with(|c: char| c.is_ascii_digit()));
    let Some(first) = first else {
        return (None, "");
    };
    let has_colon = statement
        .split_once(first)
        .is_some_and(|(_, rest)| rest.starts_with(':'));
    let second = words.next().unwrap_or_default();
    let is_label = has_colon || (!is_operation(first) && is_operation(second));
    match is_label {
        true => (Some(first).filter(|name| is_name(name)), second),
        false => (None, first),
    }
}

fn is_data(operation: &str) -> bool {
    (["DB", "DW", "DS"].iter()).any(|directive| directive.eq_ignore_ascii_case(operation))
}

fn is_operation(word: &str) -> bool {
    let mnemonics = (0..=u8::MAX).map(|code| Opcode(code).mnemonic());
    is_data(word)
        || (mnemonics.chain(["EQU", "SET", "ORG", "END"]))
            .any(|name| name.eq_ignore_ascii_case(word))
}

impl DebugInfo {
    /// Reads a SYM file. It does not tell labels from constants, so a name that is known stays as it is.
    pub fn add_sym(&mut self, file: &[u8]) {
        for line in lines(file) {
            let line = String::from_utf8_lossy(line);
            let mut words = line.split_whitespace();
            while let (Some(value), Some(name)) = (words.next(), words.next()) {
                let value = hex(value.as_bytes()).filter(|_| is_name(name));
                match value.filter(|_| self.value(name).is_none()) {
                    Some(value @ ..0x100) => self.add_constant(name, value),
                    Some(value) => self.add_label(name, value),
                    None => {}
                }
            }
        }
    }

    /// Reads a PRN file. Lines are numbered as they stand in it.
    pub fn add_prn(&mut self, name: &str, file: &[u8]) {
        let name: Arc<str> = readable(name.as_bytes()).into();
        self.add_text(&name, file);
        let mut is_code = false;
        for (line, number) in lines(file).zip(1..) {
            let (columns, source) = line.split_at(SOURCE_COLUMN.min(line.len()));
            let Some(address) = columns.get(1..5).and_then(hex) else {
                continue;
            };
            let text = readable(source);
            let (label, operation) = label_and_operation(&text);
            let bytes = columns.get(6..).unwrap_or_default();
            match (label, bytes.first()) {
                (Some(label), Some(b'=' | b'#')) => self.add_constant(label, address),
                (Some(label), _) => self.add_label(label, address),
                (None, _) => {}
            }
            // A line with bytes and no operation goes on from the one before.
            if !operation.is_empty() {
                is_code = !is_data(operation);
            }
            self.add_line(SourceLine {
                file: name.clone(),
                number,
                text,
                address,
                length: bytes.chunks_exact(2).map_while(hex).count() as u16,
                is_code,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PRN: &[u8] = b" 0005 =         BDOS\tEQU\t5\r\n\
        \x200100           \tORG\t100H\r\n\
        \x200100 0E09      GO$ON:\tMVI\tC,9\r\n\
        \x200102 C30500    AGAIN\tJMP\tBDOS\t;AND: BACK\r\n\
        \x200105 48492400  TEXT:\tDB\t'HI$',0\r\n\x1A";

    #[test]
    fn a_listing_gives_labels_constants_and_lines() {
        let mut info = DebugInfo::default();
        info.add_prn("X.PRN", PRN);
        info.add_sym(b"0005 BDOS\t0100 GOON\t0200 OTHER\r\n");
        assert_eq!(info.place(0x103), "X.PRN:4 (0103H, AGAIN+1)");
        assert_eq!(info.value("go$on"), Some(0x100));
        assert_eq!(info.value("OTHER"), Some(0x200));
        assert_eq!((info.label_at(5), info.name_at(5)), (None, Some("BDOS")));
        let kinds: Vec<_> = info
            .lines()
            .map(|line| (line.length, line.is_code))
            .collect();
        assert_eq!(kinds, [(2, true), (3, true), (4, false)]);
    }
}
