//! A source as an editor shows it, and the way back to the bytes that it was stored in.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use base::Result;
use base::source::{Comments, Source};
use base::text::{decode, line_at};

use super::language::has_extension;
use crate::input::packed;

/// A source file's text, as the assemblers read it, with LF line ends.
///
/// It remembers how the file was stored, so that an edit changes no other byte: the encoding, each
/// line's end, WordStar's marks, and the padding from Ctrl-Z on.
///
/// ```
/// let stored = asm80::analysis::StoredText::read("A.ASM", b" NOP ;caf\xE9\r\n\x1A\x1A")?;
/// assert_eq!(stored.text(), " NOP ;café\n");
/// assert_eq!(stored.edited(" NOP ;café\n RET\n"), b" NOP ;caf\xE9\r\n RET\r\n\x1A\x1A");
/// # Ok::<(), asm80::analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StoredText {
    name: String,
    file: Vec<u8>,
    is_packed: bool,
    /// The file without a byte-order mark, and with UTF-16 as UTF-8.
    bytes: Vec<u8>,
    encoding: Encoding,
    /// There is one after the last line end too.
    lines: Vec<Line>,
    text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    Utf8,
    /// Bytes that are not UTF-8 are taken as Latin-1.
    Latin1,
    /// Bit 7 is WordStar's mark or a tape's parity.
    SevenBits,
}

/// Places in `StoredText::bytes`.
#[derive(Clone, Debug)]
struct Line {
    characters: Range<usize>,
    end: Range<usize>,
}

impl StoredText {
    /// Reads a file that messages call `name`. It fails if that is binary, or too large a source.
    pub fn read(name: &str, file: &[u8]) -> Result<Self> {
        let is_packed = packed::is_packed(file);
        let file = match is_packed {
            true => packed::unpack(name, file).map_err(|error| *error)?,
            false => file.to_vec(),
        };
        let comments = match has_extension(Path::new(name), "A86") {
            true => Comments::ToLineEnd,
            false => Comments::ToBang,
        };
        let source = Source::with_comments(name, file[..].into(), comments).map_err(|why| *why)?;
        let bytes = decode(file[..].into()).into_owned();
        let encoding = match (bytes.starts_with(&source.text), source.is_utf_8) {
            (false, _) => Encoding::SevenBits,
            (true, false) => Encoding::Latin1,
            (true, true) => Encoding::Utf8,
        };
        let lines = lines_of(&source.text);
        let mut text = String::with_capacity(source.text.len());
        for line in &lines {
            text.extend(characters(&source.text[line.characters.clone()]).map(|(c, _)| c));
            text.extend((!line.end.is_empty()).then_some('\n'));
        }
        Ok(Self {
            name: name.to_owned(),
            file,
            is_packed,
            bytes,
            encoding,
            lines,
            text,
        })
    }

    /// What to show. Its lines are those that diagnostics count.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the file is squeezed, crunched or CrLZH. [`Self::edited`] does not pack it again.
    pub fn is_packed(&self) -> bool {
        self.is_packed
    }

    /// The file with `text`, which has LF line ends, in place of its own. A new line ends as its
    /// neighbour does, or with CR LF.
    ///
    /// WordStar's marks are all dropped if the assemblers would no longer read them as marks.
    pub fn edited(&self, text: &str) -> Vec<u8> {
        if text == self.text {
            return self.file.clone();
        }
        let file = self.stored(text, &self.bytes);
        let reads_back = || Self::read(&self.name, &file).is_ok_and(|again| again.text == text);
        if self.encoding != Encoding::SevenBits || reads_back() {
            return file;
        }
        let unmarked = Vec::from_iter(self.bytes.iter().map(|byte| byte & 0x7F));
        self.stored(text, &unmarked)
    }

    /// Spells what `text` shares with the old text as `old` does.
    fn stored(&self, text: &str, old: &[u8]) -> Vec<u8> {
        let old_texts = Vec::from_iter(self.text.split('\n'));
        let mut places = HashMap::<&str, Vec<usize>>::new();
        for (place, line) in old_texts.iter().enumerate() {
            places.entry(line).or_default().push(place);
        }
        let last = self.lines.len() - 1;
        let (mut body, mut next, mut is_after_cr) = (Vec::with_capacity(old.len()), 0, false);
        let mut new_lines = text.split('\n').peekable();
        while let Some(new) = new_lines.next() {
            let same = places.get(new).and_then(|places| nearest(places, next));
            let place = same.unwrap_or(next.min(last));
            let bytes = &old[self.lines[place].characters.clone()];
            match same {
                Some(_) => body.extend(bytes),
                None => self.write_changed(bytes, old_texts[place], new, &mut body),
            }
            next = place + 1;
            if new_lines.peek().is_some() {
                let own = &old[self.lines[place.min(last.saturating_sub(1))].end.clone()];
                let end: &[u8] = match own {
                    // Any other end would join the CR before it, and the empty line would be lost.
                    _ if is_after_cr && new.is_empty() => b"\r",
                    [] => b"\r\n",
                    own => own,
                };
                is_after_cr = end.last().is_some_and(|byte| byte & 0x7F == b'\r');
                body.extend(end);
            }
        }
        body.extend(&old[self.lines[last].end.end..]);
        self.with_byte_order_mark(body)
    }

    /// Keeps the bytes of what the line still starts and ends with.
    fn write_changed(&self, bytes: &[u8], old: &str, new: &str, body: &mut Vec<u8>) {
        let widths: Vec<usize> = match self.encoding {
            Encoding::SevenBits => vec![1; bytes.len()],
            _ => characters(bytes).map(|(_, width)| width).collect(),
        };
        let new = Vec::from_iter(new.chars());
        let is_same = |(one, other): &(char, &char)| one == *other;
        let head = old.chars().zip(&new).take_while(is_same).count();
        let ends = old.chars().rev().zip(new[head..].iter().rev());
        let tail = ends.take(widths.len() - head).take_while(is_same).count();
        body.extend(&bytes[..widths[..head].iter().sum()]);
        for &character in &new[head..new.len() - tail] {
            match u8::try_from(character) {
                Ok(byte) if self.encoding == Encoding::Latin1 => body.push(byte),
                _ => body.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        body.extend(&bytes[widths[..widths.len() - tail].iter().sum()..]);
    }

    fn with_byte_order_mark(&self, body: Vec<u8>) -> Vec<u8> {
        let utf_16 = |unit: fn(u16) -> [u8; 2]| {
            let text = format!("\u{FEFF}{}", String::from_utf8_lossy(&body));
            text.encode_utf16().flat_map(unit).collect()
        };
        match &self.file[..] {
            [0xEF, 0xBB, 0xBF, ..] => [&self.file[..3], &body].concat(),
            [0xFF, 0xFE, ..] => utf_16(u16::to_le_bytes),
            [0xFE, 0xFF, ..] => utf_16(u16::to_be_bytes),
            _ => body,
        }
    }
}

fn lines_of(text: &[u8]) -> Vec<Line> {
    let (mut lines, mut start) = (Vec::new(), 0);
    loop {
        let (line, next) = line_at(text, start);
        let end = start + line.len();
        lines.push(Line {
            characters: start..end,
            end: end..next,
        });
        if end == next {
            return lines;
        }
        start = next;
    }
}

/// Each with its length in `bytes`.
fn characters(bytes: &[u8]) -> impl Iterator<Item = (char, usize)> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let latin_1 = chunk.invalid().iter().map(|&byte| (char::from(byte), 1));
        (chunk.valid().chars().map(|c| (c, c.len_utf8()))).chain(latin_1)
    })
}

/// The one of the sorted `places` that is closest to `wanted`, and of two the later.
fn nearest(places: &[usize], wanted: usize) -> Option<usize> {
    let (before, after) = places.split_at(places.partition_point(|&place| place < wanted));
    let neighbours = after.first().into_iter().chain(before.last()).copied();
    neighbours.min_by_key(|place| place.abs_diff(wanted))
}
